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
			columns := frameColumns(frame)
			found = &sheet{header: h, rows: func() cursor { return &frameCursor{columns, -1, frame.Rows} }}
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

// frameColumn has each level of a text column ready, since millions of rows share a few.
type frameColumn struct {
	*rdata.Column
	codes  []int32
	levels []level
}

type level struct {
	text     string
	number   float64
	isNumber bool
}

func frameColumns(frame *rdata.Frame) []frameColumn {
	columns := make([]frameColumn, len(frame.Columns))
	for i := range columns {
		texts, codes := frame.Columns[i].Factor()
		levels := make([]level, len(texts)+1) // the first is NA
		for k, text := range texts {
			l := &levels[k+1]
			l.text = trim(text)
			l.number, l.isNumber = parsePlain(l.text)
		}
		columns[i] = frameColumn{&frame.Columns[i], codes, levels}
	}
	return columns
}

type frameCursor struct {
	columns  []frameColumn
	row, end int
}

func (c *frameCursor) next() (bool, error) {
	c.row++
	return c.row < c.end, nil
}

func (c *frameCursor) text(column int) string {
	col := &c.columns[column]
	if col.codes == nil {
		return col.String(c.row)
	}
	return col.levels[max(col.codes[c.row], 0)].text
}

func (c *frameCursor) number(column int) (float64, bool) {
	col := &c.columns[column]
	if col.codes == nil {
		return col.Float(c.row), col.Kind == rdata.Number
	}
	l := &col.levels[max(col.codes[c.row], 0)]
	return l.number, l.isNumber
}

func (c *frameCursor) position() int { return c.row + 1 }
