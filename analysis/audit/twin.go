package audit

import (
	"math"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/tablefile"
)

// twinOf reads a table as Graunt prints it, in the way that a manuscript's is read. A copy of that table then has the
// same name for each number, whatever its layout. It returns those numbers by their row and heading.
func twinOf(g exhibit.Grid) map[[2]string]verify.Cell {
	width := len(g.Columns)
	var rows [][]tablefile.Cell
	add := func(row []tablefile.Cell) {
		rows = append(rows, append(row, make([]tablefile.Cell, width)...)[:width])
	}
	for _, spans := range g.Spans {
		var row []tablefile.Cell
		for _, span := range spans {
			for k := range max(0, min(span.Columns, width)) {
				row = append(row, tablefile.Cell{JoinsLeft: k > 0})
			}
			if first := len(row) - span.Columns; first >= 0 && first < len(row) {
				row[first].Text = span.Text
			}
		}
		add(row)
	}
	var headings []tablefile.Cell
	for _, c := range g.Columns {
		headings = append(headings, tablefile.Cell{Text: oneLine(c.Heading)})
	}
	add(headings)
	for _, line := range g.Lines {
		var row []tablefile.Cell
		for _, c := range line.Cells {
			row = append(row, tablefile.Cell{Text: oneLine(c.Text + " " + c.Below)})
		}
		add(row)
	}
	numbers := map[[2]string]verify.Cell{}
	if width == 0 || width*len(rows) > tablefile.MaxCells {
		return numbers
	}
	for _, s := range sheetsOf(tablefile.Table{Rows: rows, HeaderRows: len(g.Spans) + 1}, nil) {
		for _, n := range s.printedNumbers() {
			numbers[[2]string{n.Row, n.heading}] = n.Cell
		}
	}
	return numbers
}

// twinValue returns the number that Graunt prints in a printed number's place. It is missing if there is none, or if
// the manuscript has more digits than that.
func (m *match) twinValue(n printed) float64 {
	own, isThere := m.twin[[2]string{n.Row, n.heading}]
	if !isThere || own.Text != n.Text && own.Low <= n.Value && n.Value <= own.High {
		return math.NaN()
	}
	if own.Text == n.Text {
		return min(max(own.Value, n.Low), n.High)
	}
	return own.Value
}
