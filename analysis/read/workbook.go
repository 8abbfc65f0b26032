package read

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/internal/unpack"
)

// grid is one sheet of a workbook.
type grid struct {
	name string
	rows [][]string
}

func (g grid) cell(row, column int) string {
	if row < 0 || row >= len(g.rows) || column < 0 || column >= len(g.rows[row]) {
		return ""
	}
	return trim(g.rows[row][column])
}

func isWorkbook(content []byte) bool {
	return bytes.HasPrefix(content, []byte("PK\x03\x04")) && bytes.Contains(content, []byte("xl/workbook."))
}

// readWorkbook returns the stored values, which have none of the cells' formats. A date is its serial number.
func readWorkbook(content []byte) (grids []grid, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("the workbook cannot be read (%w); save it again, as xlsx or CSV", err)
		}
	}()
	limit := min(unpack.Limit(int64(len(content))), unpack.MaxSize/4)
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{RawCellValue: true, UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	if spannedCells(book) > maxCells {
		return nil, fmt.Errorf("its rows span over the limit of %d cells; delete the columns to the right of the table", maxCells)
	}
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil && *properties.Date1904 {
		return nil, errors.New("it counts dates from 1904")
	}
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			return nil, err
		}
		settleDecimals(book, name, rows)
		grids = append(grids, grid{name, rows})
	}
	return grids, nil
}

const maxCells = 20_000_000

// spannedCells counts each row's cells up to its last. excelize makes room for them all, so one far to the right costs megabytes.
func spannedCells(book *excelize.File) (cells int) {
	for _, part := range book.Pkg.Range {
		xml, _ := part.([]byte)
		last := 0
		for reference := range bytes.SplitSeq(xml, []byte("r=")) {
			column, end := 0, 1
			for ; end < min(len(reference), 4) && reference[end]|0x20-'a' < 26; end++ {
				column = 26*column + int(reference[end]|0x20-'a') + 1
			}
			if end >= len(reference) || reference[end]-'0' > 9 {
				continue
			} else if column <= last {
				last = 0
			}
			cells, last = cells+column-last, column
		}
	}
	return cells
}

// mayBeThousands matches a number whose point could also separate thousands.
var mayBeThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)

// settleDecimals gives such a number a fourth decimal if it is stored as a number, and not as text.
func settleDecimals(book *excelize.File, sheet string, rows [][]string) {
	for i, row := range rows {
		for j, text := range row {
			if !mayBeThousands.MatchString(text) {
				continue
			}
			cell, _ := excelize.CoordinatesToCellName(j+1, i+1)
			if kind, err := book.GetCellType(sheet, cell); err == nil && (kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber) {
				row[j] += "0"
			}
		}
	}
}

// gridSheet returns the one sheet that has the layout.
func gridSheet(grids []grid, want layout) (*sheet, error) {
	var found *sheet
	var names, start []string
	for _, g := range grids {
		for i, row := range g.rows[:min(len(g.rows), maxTitleLines)] {
			if len(start) == 0 {
				start = row
			}
			if h := g.headerAt(i); want.matches(h) {
				found, names = g.sheetUnder(i, h), append(names, g.name)
				break
			}
		}
	}
	switch len(names) {
	case 0:
		return nil, want.errNotFound(start)
	case 1:
		return found, nil
	}
	return nil, fmt.Errorf("several sheets hold a table (%s); save each that you want as a file of its own", strings.Join(names, ", "))
}

func (g grid) headerAt(row int) header {
	names := make([]string, len(g.rows[row]))
	for i := range names {
		names[i] = g.cell(row, i)
	}
	return newHeader(trimEmptyEnd(names))
}

func (g grid) sheetUnder(row int, h header) *sheet {
	s := &sheet{header: h, headerAt: row + 1, rows: func() cursor { return &gridCursor{grid: g, header: h, row: row} }}
	for above := range row {
		if title := trim(strings.Join(g.rows[above], " ")); title != "" {
			s.titles = append(s.titles, title)
		}
	}
	return s
}

type gridCursor struct {
	grid
	header header
	row    int
}

func (c *gridCursor) next() (bool, error) {
	for c.row++; c.row < len(c.rows); c.row++ {
		cells := make([]string, len(c.header.written))
		for i := range cells {
			cells[i] = c.text(i)
		}
		if slices.ContainsFunc(cells, func(s string) bool { return s != "" }) && !isRemark(cells, c.header) {
			return true, nil
		}
	}
	return false, nil
}

func (c *gridCursor) text(column int) string { return c.cell(c.row, column) }
func (c *gridCursor) position() int          { return c.row + 1 }

func (c *gridCursor) number(column int) (float64, bool) {
	x, err := strconv.ParseFloat(c.text(column), 64)
	return x, err == nil && !math.IsInf(x, 0) && !mayBeThousands.MatchString(c.text(column))
}
