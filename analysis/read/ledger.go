package read

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/ledger"
)

// Fate is what became of a number in a file.
type Fate string

// The fates.
const (
	// Counted numbers have each death once. In a file without deaths, they have each person once.
	Counted = Fate(ledger.Counted)
	// Total is a sum of counted numbers.
	Total = Fate(ledger.Total)
	// Labelling numbers are years, weeks, ages, codes and the like.
	Labelling = Fate(ledger.Label)
	// Other is a population beside deaths, a rate, an average or a count of something else.
	Other = Fate(ledger.Other)
	// Dropped numbers are left out by an option.
	Dropped = Fate(ledger.Dropped)
	// Unexplained numbers are not read, and nothing says what they are.
	Unexplained = Fate(ledger.Unexplained)
)

// Ledger accounts for every number of some files, once.
type Ledger struct {
	Entries []Entry
	// Corner is the top left of the first sheet that was read. Of a list of people it has only the headers.
	Corner Corner
	// IsLineList says that some file has a row for each death.
	IsLineList bool
}

// Entry is the numbers in a range of cells that share a fate.
type Entry struct {
	File, Sheet string
	// Cells is a range such as B5:K20. A text file's lines are its rows.
	Cells string
	Fate  Fate
	// Count is how many numbers there are. Sum is theirs as written, or NaN where they may be about one person.
	Count  int
	Sum    float64
	Reason string
}

// Corner is some rows of a sheet.
type Corner struct {
	File, Sheet string
	// Columns are the sheet's letters for them, and FirstRow its number for the first row.
	Columns  []string
	FirstRow int
	Rows     [][]Cell
}

// Cell is one of a [Corner]. One that holds no number has no fate.
type Cell struct {
	Text   string
	Fate   Fate
	Reason string
}

// LedgerOf reads the files, and says what became of each of their numbers.
func LedgerOf(inputs ...Input) (*Ledger, error) {
	reading, err := explain(inputs, forLedger)
	if err != nil {
		return nil, withRemedies(err, inputs)
	}
	return reading.ledger(), nil
}

func (r *Reading) ledger() *Ledger {
	l := &Ledger{}
	totals := map[*analysis.Table]*ledger.Totals{}
	for _, a := range r.attempts {
		for _, book := range slices.Concat(a.books, a.outside) {
			if a.whole != nil && totals[a.whole] == nil {
				totals[a.whole] = ledger.TotalsOf(a.whole)
			}
			if a.whole != nil {
				book.MarkTotals(totals[a.whole])
			}
			l.IsLineList = l.IsLineList || book.IsPrivate
			for _, e := range book.Entries() {
				l.Entries = append(l.Entries, Entry{a.File, a.Sheet, e.Area.String(), Fate(e.Fate), e.Count, e.Sum, e.Why})
			}
		}
		if l.Corner.File == "" && a.table != nil && len(a.books) > 0 {
			l.Corner = a.corner()
		}
	}
	return l
}

func (a attempt) corner() Corner {
	const mostRows, mostColumns = 24, 12
	book := a.books[0]
	grid := book.Grid
	c := Corner{File: a.File, Sheet: a.Sheet, FirstRow: grid.Top + 1}
	var names []Cell
	for column := range min(len(grid.Columns), mostColumns) {
		if c.Columns = append(c.Columns, cells.ColumnName(grid.Left+column)); grid.Names != nil {
			names = append(names, Cell{Text: grid.Names[column]})
		}
	}
	if names != nil {
		c.Rows = append(c.Rows, names)
	}
	for row := range min(grid.Rows, mostRows) {
		line := make([]Cell, len(c.Columns))
		for column := 0; column < len(line) && (!book.IsPrivate || row == a.block.Header); column++ {
			if line[column].Text = grid.Text(row, column); grid.Kind(row, column) == cells.Number {
				reason := book.At(row, column)
				line[column].Fate, line[column].Reason = Fate(reason.Fate), reason.Why
			}
		}
		if c.Rows = append(c.Rows, line); book.IsPrivate && row >= a.block.Header {
			break
		}
	}
	return c
}
