// Package ledger accounts for every number of a grid, once. Whatever no rule has claimed is unexplained,
// so a rule that is missing shows as a remainder.
package ledger

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
)

// Fate is what became of a number.
type Fate string

// The fates.
const (
	Counted     Fate = "counted"
	Total       Fate = "total"
	Label       Fate = "label"
	Other       Fate = "other"
	Dropped     Fate = "dropped"
	Unexplained Fate = "unexplained"
)

// Reason is a fate with why. Its zero value claims nothing.
type Reason struct {
	Fate Fate
	Why  string
}

// Count says where a counted cell went, so that the finished table can tell whether it is a total of others.
type Count struct {
	analysis.Stratum
	Year int
	// IsOfYear marks a sum over the year's periods.
	IsOfYear bool
}

// The reasons of the cells that are read. People are counted only in a table without deaths.
var (
	Deaths      = Reason{Counted, "deaths"}
	People      = Reason{Counted, "people"}
	Denominator = Reason{Other, "the population"}
)

type claim struct {
	Reason
	Count
}

// Book holds the claims on one grid. That on a cell comes first, then that on its column if its row holds data,
// and last that on its row.
type Book struct {
	Grid   *cells.Grid
	claims []claim
	ids    map[claim]int32
	// These hold positions in claims, of which the first is none.
	rows, columns []int32
	cells         map[int][]int32
	isData        []bool
	// IsPrivate says that rows are about people, and that none may be shown.
	IsPrivate bool
	// Records counts those of the rows that are each one death.
	Records int
}

// New returns a book in which the given rows hold data.
func New(grid *cells.Grid, dataRows []int32) *Book {
	b := &Book{Grid: grid, claims: []claim{{Reason: Reason{Unexplained, "no rule accounts for it"}}},
		ids: map[claim]int32{{}: 0}, cells: map[int][]int32{},
		rows: make([]int32, grid.Rows), columns: make([]int32, len(grid.Columns)), isData: make([]bool, grid.Rows)}
	for _, row := range dataRows {
		b.isData[row] = true
	}
	return b
}

// Whole returns a book that gives every number of a grid one reason.
func Whole(grid *cells.Grid, r Reason) *Book {
	b := New(grid, nil)
	b.claims[0].Reason = r
	return b
}

func (b *Book) id(c claim) int32 {
	id, isKnown := b.ids[c]
	if !isKnown {
		id = int32(len(b.claims))
		b.ids[c], b.claims = id, append(b.claims, c)
	}
	return id
}

// Rows claims some.
func (b *Book) Rows(r Reason, rows ...int32) {
	id := b.id(claim{Reason: r})
	for _, row := range rows {
		b.rows[row] = id
	}
}

// Column claims one's cells in the rows of data.
func (b *Book) Column(r Reason, column int) { b.columns[column] = b.id(claim{Reason: r}) }

// Cell claims one. count is zero unless it is counted.
func (b *Book) Cell(r Reason, count Count, row, column int) {
	if b.cells[column] == nil {
		b.cells[column] = make([]int32, b.Grid.Rows)
	}
	b.cells[column][row] = b.id(claim{r, count})
}

// MarkTotals turns into totals the counted cells that hold others.
func (b *Book) MarkTotals(totals *Totals) {
	for i, c := range b.claims {
		if c.Fate == Counted {
			b.claims[i].Reason = cmp.Or(totals.reason(c.Count), c.Reason)
		}
	}
}

// At returns the reason of a cell.
func (b *Book) At(row, column int) Reason {
	var ofCell, ofColumn int32
	if own := b.cells[column]; own != nil {
		ofCell = own[row]
	}
	if b.isData[row] {
		ofColumn = b.columns[column]
	}
	return b.claims[cmp.Or(ofCell, ofColumn, b.rows[row])].Reason
}

// Strays returns the unexplained numbers that lie outside the data, or to the right of so many columns.
func (b *Book) Strays(width int) (strays Entry) {
	for row, isData := range b.isData {
		from := 0
		if isData && width >= len(b.Grid.Columns) {
			continue
		} else if isData {
			from = width
		}
		for column := from; column < b.Grid.Filled(row); column++ {
			if b.Grid.Kind(row, column) != cells.Number || b.At(row, column).Fate != Unexplained {
				continue
			}
			if one := b.entryAt(row, column); strays.Count == 0 {
				strays = one
			} else {
				strays.absorb(one)
			}
		}
	}
	return strays
}

func (b *Book) entryAt(row, column int) Entry {
	top, left, c := b.Grid.Top+row, b.Grid.Left+column, b.Grid.Columns[column]
	if b.Grid.Names != nil {
		top++ // as a spreadsheet shows it, under its names
	}
	one := Entry{Reason: b.At(row, column), Area: cells.Area{Top: top, Left: left, Bottom: top, Right: left}, Count: 1}
	if x := c.Value(c.Cells[row]); b.IsPrivate {
		one.Sum = math.NaN()
	} else if !math.IsNaN(x) {
		one.Sum = x
	}
	return one
}

// Entry is the numbers of an area that share a reason.
type Entry struct {
	Reason
	// Area has the positions in the whole sheet.
	Area  cells.Area
	Count int
	Sum   float64
}

func (e *Entry) absorb(other Entry) {
	e.Area = cells.Area{Top: min(e.Area.Top, other.Area.Top), Left: min(e.Area.Left, other.Area.Left),
		Bottom: max(e.Area.Bottom, other.Area.Bottom), Right: max(e.Area.Right, other.Area.Right)}
	e.Count += other.Count
	e.Sum += other.Sum
}

// mostRuns is how often a column's reason may change before its entries stand for some of their rows only.
const mostRuns = 60

// Entries returns areas that together have every number, in the order of reading.
func (b *Book) Entries() []Entry {
	var entries []Entry
	lastColumn := map[Entry]int{}
	for column := range b.Grid.Columns {
		thisColumn := map[Entry]int{}
		for _, run := range b.runs(column) {
			key := Entry{Reason: run.Reason, Area: cells.Area{Top: run.Area.Top, Bottom: run.Area.Bottom}}
			at, continues := lastColumn[key]
			if continues {
				entries[at].absorb(run)
			} else {
				at, entries = len(entries), append(entries, run)
			}
			thisColumn[key] = at
		}
		lastColumn = thisColumn
	}
	if first := slices.Index(b.isData, true); b.Records > 0 {
		all := Entry{Reason: Reason{Counted, "each row is one death, and no number is counted"}, Sum: float64(b.Records)}
		all.Area = b.entryAt(first, 0).Area
		all.Area.Right, all.Area.Bottom = all.Area.Left+len(b.Grid.Columns)-1, all.Area.Top+b.Grid.Rows-first-1
		entries = append(entries, all)
	}
	slices.SortStableFunc(entries, func(x, y Entry) int { return x.Area.Top - y.Area.Top })
	return entries
}

// runs returns those of one column. Cells without a number neither end a run nor count in it.
func (b *Book) runs(column int) []Entry {
	var runs []Entry
	c := b.Grid.Columns[column]
	firstOf, isMixed := map[Reason]int{}, false
	for row, cell := range c.Cells {
		if c.Kind(cell) != cells.Number {
			continue
		}
		one := b.entryAt(row, column)
		at, isKnown := firstOf[one.Reason]
		switch {
		case isMixed && isKnown:
			runs[at].absorb(one)
		case len(runs) > 0 && runs[len(runs)-1].Reason == one.Reason:
			runs[len(runs)-1].absorb(one)
		default:
			firstOf[one.Reason], runs = len(runs), append(runs, one)
		}
		if len(runs) > mostRuns && !isMixed {
			runs, isMixed = mergedByReason(runs, firstOf), true
		}
	}
	for i := 0; isMixed && i < len(runs); i++ {
		runs[i].Why += " (some of these rows)"
	}
	return runs
}

// mergedByReason leaves one run for each reason, and its position in at.
func mergedByReason(runs []Entry, at map[Reason]int) (merged []Entry) {
	clear(at)
	for _, run := range runs {
		if i, isKnown := at[run.Reason]; isKnown {
			merged[i].absorb(run)
		} else {
			at[run.Reason], merged = len(merged), append(merged, run)
		}
	}
	return merged
}
