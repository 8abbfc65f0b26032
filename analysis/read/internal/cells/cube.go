package cells

import (
	"fmt"
	"slices"
)

// cube is a table as PC-Axis and JSON-stat have it: the labels of each dimension, and a value for each combination.
type cube struct {
	titles []string
	// dimensions are in the order of the values, with the last running fastest.
	dimensions []dimension
}

type dimension struct {
	name   string
	labels []string
}

// size returns the number of values. The grid has a column for each dimension, so its limit is the cube's.
func (c cube) size() (int, error) {
	rows := 1
	for _, d := range c.dimensions {
		if len(d.labels) == 0 {
			return 0, fmt.Errorf("the dimension %s has no values", Quote(d.name))
		}
		rows = min(rows*len(d.labels), MaxRows+1)
	}
	return rows, CheckSize(rows, len(c.dimensions)+1)
}

// grid has a row for each value.
func (c cube) grid(values *Column) *Grid {
	grid := &Grid{Rows: len(values.Cells), Titles: slices.DeleteFunc(c.titles, func(t string) bool { return t == "" })}
	run := grid.Rows
	for _, d := range c.dimensions {
		run /= len(d.labels)
		column, cells := NewColumn(grid.Rows), make([]Cell, len(d.labels))
		for i, label := range d.labels {
			cells[i] = column.TextCell(Trim(label))
		}
		for row := range grid.Rows {
			column.Cells[row] = cells[row/run%len(cells)]
		}
		grid.Names, grid.Columns = append(grid.Names, d.name), append(grid.Columns, column)
	}
	grid.Names, grid.Columns = append(grid.Names, "value"), append(grid.Columns, values)
	return grid.Settle()
}

func errValues(have, want int) error {
	return fmt.Errorf("it has %d values for %d cells, so it is damaged or cut short; download it again", have, want)
}
