package cells

import (
	"io"
	"sync"

	"example.org/graunt/analysis/read/rdata"
	"example.org/graunt/internal/parallel"
)

func openR(r io.Reader) ([]Sheet, error) {
	frames, err := rdata.Read(r)
	sheets := make([]Sheet, len(frames))
	for i, frame := range frames {
		sheets[i] = Sheet{Name: frame.Name, Grid: sync.OnceValues(func() (*Grid, error) { return frameGrid(frame) })}
	}
	return sheets, err
}

func frameGrid(frame rdata.Frame) (*Grid, error) {
	if err := CheckSize(frame.Rows, len(frame.Columns)); err != nil {
		return nil, err
	}
	grid := &Grid{Rows: frame.Rows, Columns: make([]*Column, len(frame.Columns)),
		Names: make([]string, len(frame.Columns))}
	parallel.Each(len(frame.Columns), func(i int) {
		grid.Names[i] = frame.Columns[i].Name
		grid.Columns[i] = frameColumn(&frame.Columns[i], frame.Rows)
	})
	return grid.Settle(), nil
}

func frameColumn(source *rdata.Column, rows int) *Column {
	c := NewColumn(rows)
	switch source.Kind {
	case rdata.Text:
		levels, codes := source.Factor()
		cells := make([]Cell, len(levels)+1) // the first is NA
		for i, level := range levels {
			cells[i+1] = c.TextCell(Trim(level))
		}
		for row, code := range codes {
			c.Cells[row] = cells[max(code, 0)]
		}
	case rdata.Number:
		for row := range rows {
			c.Cells[row] = c.NumberCell(source.Float(row))
		}
	case rdata.Date, rdata.Logical:
		known := map[float64]Cell{}
		for row := range rows {
			if source.IsNA(row) {
				continue
			}
			if known[source.Float(row)] == 0 {
				known[source.Float(row)] = c.TextCell(source.String(row))
			}
			c.Cells[row] = known[source.Float(row)]
		}
	case rdata.Other:
	}
	return c
}
