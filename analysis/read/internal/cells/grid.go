// Package cells is the first stage of reading. It gives any file as grids of typed cells, and knows no mortality.
package cells

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// The limits on a grid.
const (
	MaxRows    = 20_000_000
	MaxColumns = 20_000
	maxCells   = 400_000_000
)

// Kind is the type of a cell.
type Kind uint8

// The kinds of cell.
const (
	Empty Kind = iota
	Text
	// Mark stands for a number that is missing or withheld, as ":" and "Suppressed" do.
	Mark
	Number
	// Date is text of the form of a date, such as 2020-12-31 or 31/12/20.
	Date
)

// Cell stands for a value of its [Column] in four bytes. Zero is empty, a positive cell is a position among
// the column's texts, and a negative one holds a whole number or a position among its other numbers.
type Cell int32

const wholeLimit = 1 << 30

func whole(n int) Cell { return Cell(-1 - n) }

// Column is one column of a grid.
type Column struct {
	Cells []Cell

	texts   []string
	numbers []float64
	known   map[string]Cell
	// kinds and values are those of the texts, once the grid is settled.
	kinds  []Kind
	values []float64
}

// NewColumn returns a column of empty cells.
func NewColumn(rows int) *Column { return &Column{Cells: make([]Cell, rows), texts: []string{""}} }

// TextCell returns the cell of a text, which must be trimmed.
func (c *Column) TextCell(text string) Cell {
	if text == "" {
		return 0
	}
	if n, ok := parseWhole(text); ok {
		return whole(n)
	}
	// The first texts are kept as written, since they may be labels such as 01 or 2020.10.
	const mostLabels = 2048
	if len(c.texts) > mostLabels && text[0] != '0' {
		if x, ok := parsePlain(text); ok {
			return c.NumberCell(x)
		}
	}
	cell, ok := c.known[text]
	if !ok {
		if c.known == nil {
			c.known = map[string]Cell{}
		}
		cell = Cell(len(c.texts))
		c.texts = append(c.texts, text)
		c.known[text] = cell
	}
	return cell
}

// NumberCell returns the cell of a number, which is empty for NaN.
func (c *Column) NumberCell(x float64) Cell {
	switch {
	case math.IsNaN(x):
		return 0
	case x >= 0 && x < wholeLimit && x == math.Trunc(x):
		return whole(int(x))
	}
	if n := len(c.numbers); n == 0 || c.numbers[n-1] != x {
		c.numbers = append(c.numbers, x)
	}
	return whole(wholeLimit + len(c.numbers) - 1)
}

// Kind returns the type of a cell.
func (c *Column) Kind(cell Cell) Kind {
	if cell < 0 {
		return Number
	}
	return c.kinds[cell]
}

// Text returns a cell as written, or a stored number in its shortest form.
func (c *Column) Text(cell Cell) string {
	if cell >= 0 {
		return c.texts[cell]
	}
	if cell > whole(wholeLimit) {
		return strconv.Itoa(int(-1 - cell))
	}
	return strconv.FormatFloat(c.Value(cell), 'f', -1, 64)
}

// Value returns a cell as a number. It is NaN for any that is not clearly one.
func (c *Column) Value(cell Cell) float64 {
	switch n := int(-1 - cell); {
	case cell >= 0:
		return c.values[cell]
	case n < wholeLimit:
		return float64(n)
	default:
		return c.numbers[n-wholeLimit]
	}
}

// Number is [Column.Value] with an error for a cell that is neither a number nor missing.
func (c *Column) Number(cell Cell) (float64, error) {
	x := c.Value(cell)
	switch kind := c.Kind(cell); {
	case !math.IsNaN(x) || kind == Empty || kind == Mark:
		return x, nil
	case c.IsPercent(cell):
		return x, fmt.Errorf("%s is a percentage, and not a count", Quote(c.Text(cell)))
	case kind == Number:
		return x, fmt.Errorf("%s could hold a decimal mark or a thousands separator; "+
			"save the file without thousands separators", Quote(c.Text(cell)))
	}
	return x, fmt.Errorf("%s is not a number; leave a missing value empty", Quote(c.Text(cell)))
}

// IsPercent reports a number that is shown as a percentage. It has no [Column.Value].
func (c *Column) IsPercent(cell Cell) bool {
	return cell > 0 && c.kinds[cell] == Number && strings.HasSuffix(c.texts[cell], "%")
}

// Grid is one sheet of a workbook, one data frame, or a text file.
type Grid struct {
	Rows    int
	Columns []*Column
	// Names are those of a data frame's columns. In other grids the header is among the rows.
	Names []string
	// Titles are what a file says about a table outside its cells.
	Titles []string
	// Cautions say where the values are not all that the file holds, or not what they seem.
	Cautions []string
	// Hidden has the rows and the columns that a spreadsheet does not show.
	Hidden struct{ Rows, Columns []int }
	// Top and Left are the sheet's rows and columns before a grid that is a part of it.
	Top, Left int
	// separator is that of a text file, and widths has the number of cells in each of its lines.
	separator byte
	widths    []int16
	// isCut says that the last line has no end.
	isCut bool
}

// continued is the width of a line that belongs to a quoted cell above.
const continued = -1

// Kind returns the type of a cell, which is empty outside the grid.
func (g *Grid) Kind(row, column int) Kind {
	if row < 0 || row >= g.Rows || column < 0 || column >= len(g.Columns) {
		return Empty
	}
	return g.Columns[column].Kind(g.Columns[column].Cells[row])
}

// Text returns a cell, or nothing outside the grid.
func (g *Grid) Text(row, column int) string {
	if g.Kind(row, column) == Empty {
		return ""
	}
	return g.Columns[column].Text(g.Columns[column].Cells[row])
}

// Row returns a row's cells up to its last that is filled.
func (g *Grid) Row(row int) []string {
	texts := make([]string, g.Filled(row))
	for column := range texts {
		texts[column] = g.Text(row, column)
	}
	return texts
}

// Filled returns the number of a row's cells up to its last that is filled.
func (g *Grid) Filled(row int) int {
	n := len(g.Columns)
	if g.IsText() {
		n = min(n, max(int(g.widths[row]), 0))
	}
	for n > 0 && g.Columns[n-1].Cells[row] == 0 {
		n--
	}
	return n
}

// Line returns a row as one text, as a title or a footnote is meant.
func (g *Grid) Line(row int) string {
	glue := " "
	if g.IsText() && g.separator != blanks {
		glue = string(g.separator) + " "
	}
	return strings.Trim(strings.Join(g.Row(row), glue), glue)
}

// IsText reports whether the grid's rows are the lines of a text file.
func (g *Grid) IsText() bool { return g.separator != 0 }

// Separator returns that of a text file.
func (g *Grid) Separator() byte { return g.separator }

// IsInBlanks reports a text file whose cells are set apart by runs of blanks.
func (g *Grid) IsInBlanks() bool { return g.separator == blanks }

// IsContinued reports a line that is only the rest of a quoted cell above.
func (g *Grid) IsContinued(row int) bool { return g.IsText() && g.widths[row] == continued }

// CheckWidth returns an error for a line of data that has more or fewer cells than its header.
func (g *Grid) CheckWidth(row, width int) error {
	if !g.IsText() || int(g.widths[row]) == width {
		return nil
	}
	var cause error
	switch own := int(g.widths[row]); {
	case g.Filled(row) > width:
		cause = fmt.Errorf("%d values under a header of %d; put quotes around a value that holds the separator",
			g.Filled(row), width)
	case own < width && row == g.Rows-1:
		cause = fmt.Errorf("%d values under a header of %d: the file seems cut short; download or save it again",
			own, width)
	case own < width:
		cause = fmt.Errorf("%d values under a header of %d; give every column, and leave a missing value empty",
			own, width)
	default:
		return nil
	}
	return g.FaultAt(row, cause)
}

// LooksCut tells the first word of a row, where a download broke off, from a footnote.
func (g *Grid) LooksCut(row int) bool {
	first := g.Text(row, 0)
	return g.isCut && row == g.Rows-1 && first != "" && !strings.ContainsAny(first, " #:")
}

// Fault is an error at one place in a grid.
type Fault struct {
	// Line is that of a text file, and Row that of any other. Both count from 1.
	Line, Row int
	Cause     error
}

func (f *Fault) Error() string { return f.Cause.Error() }
func (f *Fault) Unwrap() error { return f.Cause }

// FaultAt returns the error with the position of a row. Row −1 is no position.
func (g *Grid) FaultAt(row int, cause error) error {
	if row >= 0 {
		row += g.Top
	}
	if g.IsText() {
		return &Fault{Line: row + 1, Cause: cause}
	}
	return &Fault{Row: row + 1, Cause: cause}
}

// Position names a row for a message: line 7, or row 7.
func (g *Grid) Position(row int) string {
	if g.IsText() {
		return fmt.Sprint("line ", g.Top+row+1)
	}
	return fmt.Sprint("row ", g.Top+row+1)
}

// Quote returns a value for a message, cut to a readable length.
func Quote(s string) string {
	if runes := []rune(s); len(runes) > 70 {
		s = string(runes[:70]) + "…"
	}
	return fmt.Sprintf("%q", s)
}

// CheckSize returns an error if a grid of this size is over the limits.
func CheckSize(rows, columns int) error {
	if rows < 0 || columns < 0 || rows > MaxRows || columns > MaxColumns || int64(rows)*int64(columns) > maxCells {
		return fmt.Errorf("the table is over the limit of %d rows, %d columns or %d cells; split it",
			MaxRows, MaxColumns, maxCells)
	}
	return nil
}
