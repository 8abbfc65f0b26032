package cells

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Area is the cells from one corner to the other, with rows and columns counted from 0.
type Area struct{ Top, Left, Bottom, Right int }

// ParseCell reads a spreadsheet's name of a cell, such as B7.
func ParseCell(name string) (row, column int, ok bool) {
	letters := 0
	for ; letters < min(len(name), 3) && name[letters]|0x20-'a' < 26; letters++ {
		column = 26*column + int(name[letters]|0x20-'a') + 1
	}
	row, err := strconv.Atoi(name[letters:])
	return row - 1, column - 1, err == nil && row > 0 && column > 0
}

// ParseArea reads a range such as A5:BB40.
func ParseArea(text string) (Area, error) {
	first, last, _ := strings.Cut(strings.ReplaceAll(text, "$", ""), ":")
	top, left, hasFirst := ParseCell(strings.TrimSpace(first))
	bottom, right, hasLast := ParseCell(strings.TrimSpace(last))
	if !hasFirst || !hasLast || bottom < top || right < left {
		return Area{}, fmt.Errorf("%q is not a range of cells, such as A5:BB40", text)
	}
	return Area{top, left, bottom, right}, nil
}

// ColumnName returns a spreadsheet's letters for a column.
func ColumnName(column int) (letters string) {
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters
}

func (a Area) String() string {
	first, last := fmt.Sprint(ColumnName(a.Left), a.Top+1), fmt.Sprint(ColumnName(a.Right), a.Bottom+1)
	if first == last {
		return first
	}
	return first + ":" + last
}

// Part returns those cells of an area that the grid has. Its messages give the positions in the whole.
func (g *Grid) Part(a Area) *Grid {
	top, left := min(a.Top, g.Rows), min(a.Left, len(g.Columns))
	bottom, right := min(a.Bottom+1, g.Rows), min(a.Right+1, len(g.Columns))
	part := *g
	part.Rows, part.Top, part.Left, part.Columns = bottom-top, g.Top+top, g.Left+left, nil
	part.isCut = g.isCut && bottom == g.Rows
	for _, c := range g.Columns[left:right] {
		part.Columns = append(part.Columns, c.With(c.Cells[top:bottom]))
	}
	if g.Names != nil {
		part.Names = g.Names[left:right]
	}
	if g.IsText() {
		part.widths = g.widths[top:bottom]
	}
	if g.IsText() && right-left < len(g.Columns) {
		part.widths = slices.Clone(part.widths)
		for row, width := range part.widths {
			if width != continued {
				part.widths[row] = int16(right - left)
			}
		}
	}
	return &part
}

// Reworded returns the grid with each text, and each name of a column, put through a function.
func (g *Grid) Reworded(reword func(string) string) *Grid {
	out := *g
	out.Names, out.Titles, out.Columns = slices.Clone(g.Names), slices.Clone(g.Titles), nil
	for _, texts := range [][]string{out.Names, out.Titles} {
		for i, text := range texts {
			texts[i] = reword(text)
		}
	}
	for _, c := range g.Columns {
		other := NewColumn(g.Rows)
		other.numbers = slices.Clip(c.numbers)
		moved := make([]Cell, len(c.texts))
		for cell, text := range c.texts[1:] {
			moved[cell+1] = other.TextCell(reword(text))
		}
		for row, cell := range c.Cells {
			if other.Cells[row] = cell; cell > 0 {
				other.Cells[row] = moved[cell]
			}
		}
		out.Columns = append(out.Columns, other)
	}
	return out.Settle()
}

// ColumnOf returns a column of so many rows, with a text in each of some.
func ColumnOf(size int, rows []int32, text func(row int32) string) *Column {
	c := NewColumn(size)
	for _, row := range rows {
		c.Cells[row] = c.TextCell(text(row))
	}
	(&Grid{Columns: []*Column{c}}).Settle()
	return c
}

// Area returns the cells of the sheet that the grid covers.
func (g *Grid) Area() Area {
	return Area{g.Top, g.Left, g.Top + g.Rows - 1, g.Left + len(g.Columns) - 1}
}
