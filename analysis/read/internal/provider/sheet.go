package provider

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/internal/suggest"
)

// sheet is a grid with a header of one row.
type sheet struct {
	grid  *cells.Grid
	hints hint.Hints
	file  string
	// titles are the lines above the header.
	titles []string
	header header
	// headerAt is the position of the header, from 1, and 0 in a data frame.
	headerAt int
	// wanted has, for each column that the user filters, the cells to keep.
	wanted map[int]map[cells.Cell]bool
	// mayLackNumbers says that a short row of words is data, and no footnote.
	mayLackNumbers bool
	// book is nil unless the ledger is wanted.
	book *ledger.Book
}

func findSheet(grid *cells.Grid, hints hint.Hints, matches func(header) bool) *sheet {
	if grid.Names != nil {
		if h := newHeader(grid.Names); matches(h) {
			s := &sheet{grid: grid, hints: hints, file: hints.File, header: h}
			s.openBook()
			return s
		}
		return nil
	}
	for row := range min(grid.Rows, shape.MaxTitleRows) {
		if h := newHeader(grid.Row(row)); matches(h) {
			return sheetUnder(grid, hints, row, h)
		}
	}
	return nil
}

func sheetUnder(grid *cells.Grid, hints hint.Hints, row int, h header) *sheet {
	s := &sheet{grid: grid, hints: hints, file: hints.File, header: h, headerAt: row + 1}
	s.openBook()
	for above := range row {
		if title := grid.Line(above); title != "" {
			s.titles = append(s.titles, title)
		}
	}
	return s
}

// filter prepares the user's choices among the rows.
func (s *sheet) filter() error {
	s.wanted = map[int]map[cells.Cell]bool{}
	for _, filters := range s.hints.FiltersByHeader() {
		at := s.header.named(filters[0].Header)
		if at < 0 {
			continue
		}
		column, seen := s.grid.Columns[at], map[cells.Cell]bool{}
		var distinct []cells.Cell
		var labels []string
		for _, cell := range column.Cells[s.headerAt:] {
			if !seen[cell] {
				seen[cell] = true
				distinct, labels = append(distinct, cell), append(labels, column.Text(cell))
			}
		}
		isKept, unmatched := s.hints.Keeps(filters, labels)
		if unmatched != nil {
			return fmt.Errorf("no row has %q under %s; %s", unmatched.Value,
				s.header.written[at], suggest.Hint(unmatched.Value, labels))
		}
		s.wanted[at] = map[cells.Cell]bool{}
		for i, cell := range distinct {
			s.wanted[at][cell] = isKept[i]
		}
	}
	return nil
}

// errorAt takes a position from 1, or 0 if no one row is at fault.
func (s *sheet) errorAt(position int, cause error) error { return s.grid.FaultAt(position-1, cause) }

func (s *sheet) positionName(position int) string { return s.grid.Position(position - 1) }

// cursor steps through the rows of a sheet.
type cursor struct {
	sheet    *sheet
	row, end int
}

func (s *sheet) rows() cursor { return cursor{s, s.headerAt - 1, s.grid.Rows} }

// next moves to the next row of data. At the end it returns false and, if the file is malformed there, the cause.
func (c *cursor) next() (bool, error) {
	grid := c.sheet.grid
	for c.row++; c.row < c.end; c.row++ {
		if grid.Names != nil && len(c.sheet.wanted) == 0 {
			return true, nil
		}
		if grid.Names == nil && c.isRemark() && !grid.LooksCut(c.row) {
			continue
		}
		if err := grid.CheckWidth(c.row, len(c.sheet.header.written)); err != nil {
			return false, err
		}
		if len(c.sheet.wanted) == 0 || c.isWanted() {
			return true, nil
		}
		c.sheet.claimRow(dropped, c.row)
	}
	return false, nil
}

func (c *cursor) isWanted() bool {
	for column, wanted := range c.sheet.wanted {
		if !wanted[c.sheet.grid.Columns[column].Cells[c.row]] {
			return false
		}
	}
	return true
}

// isRemark reports a row that holds no data: an empty one, a comment, a footnote or the header again.
func (c *cursor) isRemark() bool {
	grid, names := c.sheet.grid, c.sheet.header.written
	filled, first := grid.Filled(c.row), ""
	if grid.Kind(c.row, 0) == cells.Text {
		first = grid.Text(c.row, 0)
	}
	switch {
	case filled == 0 || strings.HasPrefix(first, "#"):
		return true
	case filled >= len(names):
		return first == names[0] && slices.Equal(grid.Row(c.row), names)
	case c.sheet.mayLackNumbers && filled > 1:
		return false
	case strings.Contains(first, ": "):
		return true
	}
	for column := range filled {
		if grid.Kind(c.row, column) == cells.Number {
			return false
		}
	}
	return true
}

func (c *cursor) text(column int) string { return c.sheet.grid.Text(c.row, column) }

func (c *cursor) isNumber(column int) bool { return c.sheet.grid.Kind(c.row, column) == cells.Number }

// position returns the line of a text file or else the row, from 1.
func (c *cursor) position() int { return c.row + 1 }

// header holds a table's column names, as written and as compared.
type header struct {
	written, folded []string
}

func newHeader(names []string) header {
	var h header
	for _, name := range names {
		h.written, h.folded = append(h.written, strings.Clone(name)), append(h.folded, foldName(name))
	}
	return h
}

// foldName keeps a name's letters and digits, in lower case.
func foldName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// column returns the position of the first of the folded names that is there, or -1.
func (h header) column(names ...string) int {
	for _, name := range names {
		if i := slices.Index(h.folded, name); i >= 0 {
			return i
		}
	}
	return -1
}

// named returns the position of the column that the user means, or -1.
func (h header) named(name string) int {
	return slices.IndexFunc(h.written, func(written string) bool { return hint.Matches(name, written) })
}

func (h header) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return h.column(name) < 0 })
}
