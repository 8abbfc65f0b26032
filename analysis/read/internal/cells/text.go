package cells

import (
	"errors"
	"runtime"
	"strings"
	"sync"

	"example.org/graunt/internal/parallel"
)

// leastShare is the text that is worth a core of its own.
const leastShare = 1 << 20

// TextGrid has a row for each line, so that a row's position is its line.
func TextGrid(text string) (*Grid, error) {
	if text == "" {
		return nil, errors.New("the file is empty")
	}
	separator, score := separatorOf(text)
	if score < 1 {
		if inner, ok := unwrapped(text); ok {
			text = inner
			separator, _ = separatorOf(text)
		}
	}
	shares := sharesOf(text)
	grid, err := splitShares(shares, separator)
	if err != nil && len(shares) > 1 {
		// A stray quotation mark may have put a cut inside a cell.
		grid, err = splitShares([]string{text}, separator)
	}
	return grid, err
}

// sharesOf cuts a large text at line ends, into a part for each core.
func sharesOf(text string) []string {
	size := max(len(text)/max(runtime.GOMAXPROCS(0), 2), leastShare)
	var shares []string
	for text != "" {
		end := len(text)
		// A line end inside quotes would leave an odd number of them before it.
		if cut := strings.IndexByte(text[min(size, end):], '\n'); cut >= 0 &&
			strings.Count(text[:size+cut], `"`)%2 == 0 {
			end = size + cut + 1
		}
		shares = append(shares, text[:end])
		text = text[end:]
	}
	return shares
}

func splitShares(texts []string, separator byte) (*Grid, error) {
	grid := &Grid{separator: separator, isCut: !strings.HasSuffix(texts[len(texts)-1], "\n")}
	shares, mutex := make([]*share, len(texts)), &sync.Mutex{}
	for i, text := range texts {
		shares[i] = &share{splitter: splitter{rest: text, separator: separator},
			grid: grid, mutex: mutex, first: grid.Rows}
		grid.Rows += strings.Count(strings.TrimSuffix(text, "\n"), "\n") + 1
	}
	grid.widths = make([]int16, grid.Rows)
	parallel.Each(len(shares), func(i int) { shares[i].read() })
	for _, s := range shares {
		if s.err != nil {
			return nil, grid.FaultAt(s.row, s.err)
		}
	}
	parallel.Each(len(grid.Columns), func(column int) {
		for _, s := range shares {
			s.handOver(column)
		}
	})
	return grid.Settle(), nil
}

// share reads a part of the text into the grid's cells, with texts of its own until all are done.
type share struct {
	splitter
	grid       *Grid
	mutex      *sync.Mutex
	first, row int
	columns    []shareColumn
	err        error
}

type shareColumn struct {
	Column
	// last is the text of the row above, as written. Most rows repeat it.
	last     string
	lastCell Cell
}

func (s *share) read() {
	for s.row = s.first; s.rest != "" && s.err == nil; {
		if s.readBareLine() {
			s.row++
			continue
		}
		var lines int
		if lines, s.err = s.next(); s.err == nil {
			s.err = s.store(lines)
		}
	}
}

func (s *share) store(lines int) error {
	for i, text := range s.cells {
		if text != "" && i >= len(s.columns) {
			if err := s.widen(i + 1); err != nil {
				return err
			}
		}
		if i < len(s.columns) {
			s.columns[i].Cells[s.row] = s.columns[i].TextCell(text)
		}
	}
	s.grid.widths[s.row] = int16(len(s.cells))
	for line := 1; line < lines && s.row+line < s.grid.Rows; line++ {
		s.grid.widths[s.row+line] = continued
	}
	s.row += lines
	return nil
}

func (s *share) widen(width int) error {
	if err := CheckSize(s.grid.Rows, width); err != nil {
		return err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for len(s.grid.Columns) < width {
		s.grid.Columns = append(s.grid.Columns, NewColumn(s.grid.Rows))
	}
	for i := len(s.columns); i < width; i++ {
		s.columns = append(s.columns, shareColumn{Column: Column{Cells: s.grid.Columns[i].Cells, texts: []string{""}}})
	}
	return nil
}

// readBareLine reads, in one pass over its bytes, a line that fills the known columns and has no quotes to undo.
func (s *share) readBareLine() bool {
	text, separator, at := s.rest, s.separator, 0
	if separator == blanks || len(s.columns) == 0 {
		return false
	}
	for i := range s.columns {
		c, ending := &s.columns[i], separator
		if i == len(s.columns)-1 {
			ending = '\n'
		}
		end, n := at, 0
		for ; end < len(text) && text[end]-'0' <= 9; end++ {
			n = 10*n + int(text[end]-'0')
		}
		if size := end - at; size > 0 && size <= 9 && end < len(text) &&
			text[end] == ending && (text[at] != '0' || size == 1) {
			c.Cells[s.row] = whole(n)
			at = end + 1
			continue
		}
		if end = at + len(c.last); end >= len(text) || text[end] != ending || text[at:end] != c.last {
			if end = c.readNew(text, at, separator, ending); end < 0 {
				s.clearRow(i)
				return false
			}
		}
		c.Cells[s.row] = c.lastCell
		at = end + 1
	}
	s.grid.widths[s.row] = int16(len(s.columns))
	s.rest = text[at:]
	return true
}

// readNew makes the cell that starts at a position the last, and returns its end, or −1 if it is not a simple one.
func (c *shareColumn) readNew(text string, at int, separator, ending byte) int {
	end, quotes := at, 0
	for ; end < len(text) && text[end] != '\n' && (text[end] != separator || quotes == 1); end++ {
		if text[end] == '"' {
			quotes++
		}
	}
	if end == len(text) || text[end] != ending {
		return -1
	}
	cell := strings.TrimSuffix(text[at:end], "\r")
	if quotes > 0 {
		if quotes != 2 || cell[0] != '"' || cell[len(cell)-1] != '"' {
			return -1
		}
		cell = cell[1 : len(cell)-1]
	}
	c.last, c.lastCell = text[at:end], c.TextCell(Trim(cell))
	return end
}

func (s *share) clearRow(columns int) {
	for i := range columns {
		s.columns[i].Cells[s.row] = 0
	}
}

// handOver makes the share's cells of one column refer to the grid's texts and numbers.
func (s *share) handOver(column int) {
	if column >= len(s.columns) {
		return
	}
	own, shared := &s.columns[column].Column, s.grid.Columns[column]
	if s.first == 0 {
		*shared = *own
		return
	}
	if len(own.texts) == 1 && len(own.numbers) == 0 {
		return
	}
	shift := Cell(len(shared.numbers))
	shared.numbers = append(shared.numbers, own.numbers...)
	moved := make([]Cell, len(own.texts))
	for cell, text := range own.texts {
		moved[cell] = shared.TextCell(text)
	}
	for i, cell := range shared.Cells[s.first:min(s.row, s.grid.Rows)] {
		if cell > 0 {
			shared.Cells[s.first+i] = moved[cell]
		} else if cell <= whole(wholeLimit) {
			shared.Cells[s.first+i] -= shift
		}
	}
}
