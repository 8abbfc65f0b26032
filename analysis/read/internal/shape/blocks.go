package shape

import (
	"errors"
	"slices"

	"example.org/graunt/analysis/read/internal/cells"
)

// mostBlocks keeps the work in proportion to the grid. The last block has all that is left.
const mostBlocks = 200

// Block is a part of a grid with its table, or with why it has none.
type Block struct {
	*Table
	Err error
}

// Find returns the blocks of a grid, one under another. Those with the same header are one, with sections.
func Find(grid *cells.Grid) []Block {
	var blocks []Block
	for rest := grid; rest != nil; {
		f := newFinder(rest)
		rest = nil
		if end := f.endOfBlock(); end < f.Rows && len(blocks) < mostBlocks {
			rest = f.Part(cells.Area{Top: end, Bottom: f.Rows, Right: len(f.Columns)})
			rest.Titles = nil
			f = newFinder(f.Part(cells.Area{Bottom: end - 1, Right: len(f.Columns)}))
		}
		table, err := f.find()
		if err != nil {
			table = &Table{Grid: f.Grid, Header: -1}
		}
		if len(blocks) > 0 {
			table.Earlier = blocks[0].Titles
		}
		blocks = append(blocks, Block{table, err})
	}
	return blocks
}

// HasNone reports a block without numbers under a header, as against one with a fault.
func (b Block) HasNone() bool { return errors.Is(b.Err, ErrNoTable) }

// endOfBlock returns the row at which the titles of a block with another header start.
func (f *finder) endOfBlock() int {
	first := f.firstDataRow()
	if first < 0 || f.Names != nil {
		return f.Rows
	}
	headers := f.headerRows(first)
	probe, last := f.probeColumn(f.Filled(first)), first
	for row := first + 1; row < f.Rows; row++ {
		if row == last+1 && probe.Cells[row] < 0 {
			last = row
			continue
		}
		filled, figures := f.count(row)
		isRepeat := slices.ContainsFunc(headers, func(header int) bool { return f.areSame(row, header) })
		switch {
		case filled < 2 && (figures == 0 || f.width > 1) || isRepeat:
		case row > last+1 && !f.IsContinued(row-1) && f.startsBlock(row, headers[len(headers)-1]):
			return f.afterFootnotes(last+1, row)
		case figures > 0:
			last = row
		}
	}
	return f.Rows
}

// startsBlock reports a row of words or of years, which is set apart from the data above and has figures below.
func (f *finder) startsBlock(row, header int) bool {
	if above, _ := f.count(row - 1); above > 1 {
		return false
	}
	rest := newFinder(f.Part(cells.Area{Top: row, Bottom: row + 30, Right: len(f.Columns)}))
	first := rest.firstDataRow()
	const mostHeaderRows = 5
	if first < 1 || first > mostHeaderRows {
		return false
	}
	if fitting, _ := rest.tally(0); fitting > 0 {
		return f.isRowOfYears(row) || f.Text(row, 0) == f.Text(header, 0) && rest.isRowOfLabels(0, -1)
	}
	// A heading may have its code beside it, and a row of data only remarks. A header has distinct words over numbers.
	var over []string
	for column := 1; column < rest.Filled(0); column++ {
		if rest.numeric[column] && rest.Kind(0, column) != cells.Empty {
			over = append(over, rest.Text(0, column))
		}
	}
	return len(over) == 1 && (rest.width == 2 || first > 1) || len(slices.Compact(over)) > 1
}

func (f *finder) isRowOfYears(row int) bool {
	var years []float64
	for column := range f.Filled(row) {
		if c := f.Columns[column]; f.Kind(row, column) == cells.Number {
			years = append(years, c.Value(c.Cells[row]))
		}
	}
	return len(years) > 1 && slices.Min(years) >= 1600 && slices.Max(years) <= 2200 && isRegular(years)
}

// afterFootnotes divides the rows between two blocks. Lines that touch the upper one, and end at a blank, are its own.
func (f *finder) afterFootnotes(from, header int) int {
	title := header - 1
	for title >= from && f.Filled(title) == 0 {
		title--
	}
	for row := from; row < title; row++ {
		if f.Filled(row) == 0 {
			return row
		}
	}
	return from
}

func (f *finder) areSame(row, other int) bool {
	same := f.Filled(row) == f.Filled(other)
	for column := 0; same && column < f.Filled(row); column++ {
		same = f.Columns[column].Cells[row] == f.Columns[column].Cells[other]
	}
	return same
}
