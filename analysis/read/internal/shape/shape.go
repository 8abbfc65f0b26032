// Package shape is the second stage of reading. It finds a grid's blocks of numbers, and the labels
// above and beside each, filled along merged or blank cells. It knows no mortality.
package shape

import (
	"errors"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/lazy"
)

// Table is one block of a grid. Each number has the headers of
// its column, and the cells of its row in the other columns.
type Table struct {
	// Grid is the part of the sheet from the block's titles to its footnotes.
	Grid            *cells.Grid
	Titles, Footers []string
	// Earlier are the titles of the sheet's first block, which may speak for those below it.
	Earlier []string
	// Header is the grid's last row of headers, or −1.
	Header int
	// Rows are those of the grid that hold data.
	Rows    []int32
	Columns []Column
	// Labels are the rows of headers and headings, and Remarks those of prose with a number such as a footnote's.
	Labels, Remarks []int32
	// Unfit are the rows among the data that have some values, and yet too few or a comment's sign.
	Unfit []int32
}

// Column is one column of the block.
type Column struct {
	*cells.Column
	// Headers has a cell for each row of headers, from the top.
	Headers []string
	// Written are the headers with their line breaks.
	Written []string
	// IsNumeric says that its cells are mostly numbers, or all missing.
	IsNumeric bool
	// IsSection marks a column that is made of the headings between the rows.
	IsSection bool
}

// ErrNoTable says that a grid has no block of numbers or dates under a header.
var ErrNoTable = errors.New("there is no table, with a header above rows of numbers or dates")

var digits = lazy.Regexp(`\d+`)

// MaxTitleRows is how far down a grid its header is looked for.
const MaxTitleRows = 60

// finder holds what a sample of the rows says.
type finder struct {
	*cells.Grid
	// numeric says which columns mostly hold numbers, and dated which dates.
	numeric, dated []bool
	// width is the usual number of cells that a row fills.
	width int
}

// find returns the table of a grid that has one block.
func (f *finder) find() (*Table, error) {
	grid := f.Grid
	t := &Table{Grid: grid, Header: -1, Titles: slices.Clone(grid.Titles)}
	if grid.Names != nil {
		t.Rows = make([]int32, grid.Rows)
		for row := range t.Rows {
			t.Rows[row] = int32(row)
		}
		for i, column := range grid.Columns {
			name := []string{grid.Names[i]}
			t.Columns = append(t.Columns, Column{Column: column, Headers: name, Written: name})
		}
		t.markNumeric()
		return t, nil
	}
	first := f.firstDataRow()
	if first < 0 {
		return nil, ErrNoTable
	}
	headers := f.headerRows(first)
	t.Header = headers[len(headers)-1]
	for row := range headers[0] {
		if line := grid.Line(row); line != "" && !isMarkup(line) {
			t.Titles = append(t.Titles, line)
		}
		if _, figures := f.count(row); figures == 1 || f.isRemark(row) {
			t.Remarks = append(t.Remarks, int32(row))
		}
	}
	for _, row := range headers {
		t.Labels = append(t.Labels, int32(row))
	}
	t.Columns = f.columns(headers, first)
	if err := f.readBody(t); err != nil {
		return nil, err
	}
	t.markNumeric()
	return t, nil
}

// isMarkup reports a line for a program to read, such as a spreadsheet's sep=; or a fence around pasted text.
func isMarkup(line string) bool {
	return strings.HasPrefix(line, "sep=") || strings.HasPrefix(line, "```")
}

// sample returns up to so many positions from 0 to n, the first ones and then evenly spread.
func sample(n, most int) []int {
	var positions []int
	for i := 0; i < n; i++ {
		positions = append(positions, i)
		if len(positions) > most/4 {
			i += n / most
		}
	}
	return positions
}

func newFinder(grid *cells.Grid) *finder {
	columns := len(grid.Columns)
	f := &finder{Grid: grid, numeric: make([]bool, columns), dated: make([]bool, columns)}
	var rows, widths []int
	for _, row := range sample(grid.Rows, 200) {
		if filled, figures := f.count(row); figures > 0 && filled >= min(2, columns) {
			rows, widths = append(rows, row), append(widths, filled)
		}
	}
	if len(rows) == 0 {
		return f
	}
	slices.Sort(widths)
	f.width = widths[len(widths)/2]
	if len(rows) > 1 {
		rows = rows[1:] // which may be a header of years
	}
	for column := range columns {
		var kinds [cells.Date + 1]int
		for _, row := range rows {
			kinds[grid.Kind(row, column)]++
		}
		numbers := kinds[cells.Number] + kinds[cells.Mark]
		f.numeric[column] = numbers >= max(1, kinds[cells.Text]+kinds[cells.Date]) && 10*numbers >= kinds[cells.Empty]/5
		f.dated[column] = kinds[cells.Date] > kinds[cells.Text]+numbers
	}
	return f
}

// count returns how many cells of a row are filled, and how many of them are numbers or dates.
func (f *finder) count(row int) (filled, figures int) {
	for column := range f.Filled(row) {
		kind := f.Kind(row, column)
		if kind != cells.Empty {
			filled++
		}
		if kind >= cells.Number {
			figures++
		}
	}
	return filled, figures
}

// tally counts the cells of a row in the columns of numbers and dates: those that fit, and those that are words.
func (f *finder) tally(row int) (fitting, words int) {
	for column := range f.Filled(row) {
		switch kind := f.Kind(row, column); {
		case kind == cells.Empty || !f.numeric[column] && !f.dated[column]:
		case f.numeric[column] && (kind == cells.Number || kind == cells.Mark), f.dated[column] && kind == cells.Date:
			fitting++
		default:
			words++
		}
	}
	return fitting, words
}

// firstDataRow returns the first row of figures that has a header above it, or −1.
func (f *finder) firstDataRow() int {
	header := -1
	for row := range min(f.Rows, 2*MaxTitleRows) {
		filled, _ := f.count(row)
		fitting, words := f.tally(row)
		switch {
		case filled == 0 || strings.HasPrefix(f.Text(row, 0), "#") && fitting > 0:
		case words > 0 && header >= 0 && (f.startsLikeData(row) || fitting > 0 && f.hasOneRemark(row, header)):
			return row // with a fault among its numbers
		case fitting > 0 && f.isRowOfLabels(row, header), words > fitting, words > 0 && f.endsInWord(row):
			isWide := filled >= min(2, f.width) && 2*filled >= f.width ||
				f.Text(row, 0) == "" && f.Filled(row) >= f.width
			if isWide && row < MaxTitleRows {
				header = row
			}
		case fitting > 0 && header >= 0 && filled >= min(2, f.width):
			return row
		}
	}
	return -1
}

// startsLikeData reports a row whose first cell, but for its digits, also starts a row of figures below it.
func (f *finder) startsLikeData(row int) bool {
	form := func(row int) string { return digits.ReplaceAllString(f.Text(row, 0), "0") }
	own := form(row)
	if own == "" || f.Filled(row) < f.width {
		return false
	}
	for below := row + 1; below < min(f.Rows, row+200); below++ {
		fitting, words := f.tally(below)
		if fitting > 0 && words == 0 && form(below) == own {
			return f.hasKindsOf(row, below)
		}
	}
	return false
}

// hasKindsOf reports two rows that are filled alike, with at most one word where the other has a number.
func (f *finder) hasKindsOf(row, other int) bool {
	differences := 0
	for column := range f.Filled(row) {
		if f.Kind(row, column) != f.Kind(other, column) {
			differences++
		}
	}
	return differences <= 1
}

// hasOneRemark reports a row with a label and counts, in which one text stands for each count that is not given.
func (f *finder) hasOneRemark(row, header int) bool {
	var remarks []string
	for column := range f.Filled(row) {
		if f.numeric[column] && f.Kind(row, column) == cells.Text {
			remarks = append(remarks, f.Text(row, column))
		}
	}
	isLabelled := f.Text(row, 0) != "" && (f.Kind(row, 0) == f.Kind(row+1, 0) || f.Text(row+1, 0) == "")
	return isLabelled && len(remarks) > 1 && len(slices.Compact(remarks)) == 1 && !f.isRowOfLabels(row, header)
}

func (f *finder) endsInWord(row int) bool {
	last := f.Filled(row) - 1
	return f.numeric[last] && f.Kind(row, last) == cells.Text
}

// isRowOfLabels knows a header of years, weeks or ages: whole numbers
// in regular steps, where no header above has named each column.
func (f *finder) isRowOfLabels(row, header int) bool {
	var numbers []float64
	isNamed, names := header >= 0, map[string]bool{}
	for column := range f.Filled(row) {
		if f.Kind(row, column) != cells.Number {
			continue
		}
		name := f.Text(header, column)
		isNamed = isNamed && name != "" && !names[name]
		names[name] = true
		numbers = append(numbers, f.Columns[column].Value(f.Columns[column].Cells[row]))
	}
	if len(numbers) == 0 || isNamed && len(numbers) < 5 {
		return false
	}
	if slices.Min(numbers) >= 1600 && slices.Max(numbers) <= 2200 &&
		(header < 0 || len(numbers) > 1 && !isNamed) && f.Kind(row, 0) != cells.Number {
		return header < 0 || isRegular(numbers) || f.Text(row, 0) == ""
	}
	return len(numbers) >= 3 && isRegular(numbers) &&
		(header < 0 || numbers[0] != numbers[1] || numbers[0] >= 1600 && !isNamed)
}

// isRegular reports numbers that mostly rise or fall by one step, though they may repeat or start over.
func isRegular(numbers []float64) bool {
	steps, moves := map[float64]int{}, 0
	for i := 1; i < len(numbers); i++ {
		step := numbers[i] - numbers[i-1]
		if step != 0 && numbers[i] != numbers[0] {
			steps[step]++
			moves++
		}
	}
	if numbers[0] >= 1600 && moves == 0 {
		return true
	}
	regular := max(steps[1], steps[-1], steps[5], steps[10])
	return regular > 0 && 5*regular >= 4*moves && (numbers[0] >= 1600 || 2*moves >= len(numbers))
}

func (t *Table) markNumeric() {
	rows := sample(len(t.Rows), 2000)
	for i := range t.Columns {
		c := &t.Columns[i]
		var kinds [cells.Date + 1]int
		for _, row := range rows {
			kinds[c.Kind(c.Cells[t.Rows[row]])]++
		}
		c.IsNumeric = !c.IsSection && kinds[cells.Number]+kinds[cells.Mark] >= kinds[cells.Text]+kinds[cells.Date]
	}
}
