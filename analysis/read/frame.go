package read

import (
	"fmt"
	"strings"

	"example.org/graunt/analysis/read/rdata"
)

// frameSheet returns the one data frame that has the layout.
func frameSheet(frames []rdata.Frame, want layout) (*sheet, error) {
	var found *sheet
	var names []string
	for i := range frames {
		frame := &frames[i]
		h := newHeader(columnNames(frame))
		if want.matches(h) {
			names = append(names, frame.Name)
			found = &sheet{header: h, rows: func() cursor { return &frameCursor{frame, -1, frame.Rows} }}
		}
	}
	switch len(names) {
	case 0:
		return nil, want.errNotFound(columnNames(&frames[0]))
	case 1:
		return found, nil
	}
	return nil, fmt.Errorf("the file holds several tables (%s); save the one you want with saveRDS", strings.Join(names, ", "))
}

func columnNames(frame *rdata.Frame) []string {
	names := make([]string, len(frame.Columns))
	for i, c := range frame.Columns {
		names[i] = c.Name
	}
	return names
}

type frameCursor struct {
	frame    *rdata.Frame
	row, end int
}

func (c *frameCursor) next() (bool, error) {
	c.row++
	return c.row < c.end, nil
}

func (c *frameCursor) text(column int) string {
	return trim(c.frame.Columns[column].String(c.row))
}

func (c *frameCursor) number(column int) (float64, bool) {
	col := &c.frame.Columns[column]
	if col.Kind != rdata.Number {
		return 0, false
	}
	return col.Float(c.row), true
}

func (c *frameCursor) position() int { return c.row + 1 }
