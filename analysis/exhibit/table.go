package exhibit

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// Table is an exhibit in rows and columns.
type Table struct {
	Info
	// Grid is the table as printed.
	Grid Grid
}

// Kind implements [Exhibit].
func (*Table) Kind() Kind { return TableKind }

// Grid is the printed form of a table.
type Grid struct {
	// Spans are rows of headings above the columns' own, from the top.
	Spans   [][]Span
	Columns []Column
	Lines   []Line
}

// Span is a heading over several columns.
type Span struct {
	Text    string
	Columns int
}

// Column is a heading and an alignment.
type Column struct {
	Heading string
	// Numeric columns are set flush right and never wrapped, which aligns the
	// decimals of a fixed format. Others are flush left.
	Numeric bool
}

// TextColumns returns flush-left columns with the given headings.
func TextColumns(headings ...string) []Column {
	columns := make([]Column, len(headings))
	for i, h := range headings {
		columns[i].Heading = h
	}
	return columns
}

// AddNumeric appends numeric columns with the given headings.
func (g *Grid) AddNumeric(headings ...string) {
	for _, h := range headings {
		g.Columns = append(g.Columns, Column{h, true})
	}
}

// Line is one printed row.
type Line struct {
	Cells []Cell
	// Strong marks a total.
	Strong bool
	// Continues ties the line to the one before: no page break comes between them.
	Continues bool
}

// Cell is a text, and optionally a smaller one below it, such as an interval.
type Cell struct {
	Text, Below string
	// Tint is the colour behind it on a screen, such as #cfe8d5.
	Tint string
}

// Cells returns cells with the given texts.
func Cells(texts ...string) []Cell {
	cells := make([]Cell, len(texts))
	for i, text := range texts {
		cells[i].Text = text
	}
	return cells
}

// AddLine appends a line of plain cells.
func (g *Grid) AddLine(texts ...string) { g.Lines = append(g.Lines, Line{Cells: Cells(texts...)}) }

// NewTable returns the table that prints info.Data as it is, each numeric
// column in a [Fitting] format.
func NewTable(info Info) *Table {
	t := &Table{Info: info}
	formats := make([]Format, len(info.Data.Columns))
	for j, name := range info.Data.Columns {
		var numbers []float64
		for _, row := range info.Data.Rows {
			if row[j].IsNumber {
				numbers = append(numbers, row[j].Number)
			}
		}
		formats[j] = Fitting(numbers...)
		t.Grid.Columns = append(t.Grid.Columns, Column{name, len(numbers) > 0})
	}
	for _, row := range info.Data.Rows {
		texts := make([]string, len(row))
		for j, v := range row {
			// A year is a name and takes no commas, and so is any number among the keys.
			if texts[j] = v.String(); v.IsNumber && j >= info.Data.Keys && info.Data.Columns[j] != "year" {
				texts[j] = formats[j](v.Number)
			}
		}
		t.Grid.AddLine(texts...)
	}
	return t
}

// Text implements [Exhibit].
func (t *Table) Text() string { return framed(t, t.Grid.Text()) }

// Text returns the grid in aligned columns.
func (g Grid) Text() string {
	rows := [][]string{g.FlatHeadings()}
	for _, line := range g.Lines {
		row := make([]string, len(g.Columns))
		for j, cell := range line.Cells[:min(len(row), len(line.Cells))] {
			row[j] = strings.TrimSpace(cell.Text + " " + cell.Below)
		}
		rows = append(rows, row)
	}
	widths := make([]int, len(g.Columns))
	for _, row := range rows {
		for j, text := range row {
			widths[j] = max(widths[j], utf8.RuneCountInString(text))
		}
	}
	var b strings.Builder
	for _, row := range rows {
		for j, text := range row {
			if padding := strings.Repeat(" ", widths[j]-utf8.RuneCountInString(text)); g.Columns[j].Numeric {
				row[j] = padding + text
			} else {
				row[j] = text + padding
			}
		}
		b.WriteString(strings.TrimRight(strings.Join(row, "  "), " ") + "\n")
	}
	return b.String()
}

// FlatHeadings puts the spans above each column into its heading.
func (g Grid) FlatHeadings() []string {
	headings := make([]string, len(g.Columns))
	for j, c := range g.Columns {
		headings[j] = strings.ReplaceAll(c.Heading, "\n", " ")
	}
	for _, spans := range slices.Backward(g.Spans) {
		j := 0
		for _, span := range spans {
			for end := min(j+span.Columns, len(headings)); j < end; j++ {
				if span.Text != "" {
					headings[j] = span.Text + ": " + headings[j]
				}
			}
		}
	}
	return headings
}

// Head returns the table with only its first n lines printed. Its data stay whole.
func (t *Table) Head(n int) *Table {
	if len(t.Grid.Lines) <= n {
		return t
	}
	head := *t
	note := fmt.Sprintf("Only the first %d of %d rows are shown.", n, len(t.Grid.Lines))
	head.Notes = append([]string{note}, t.Notes...)
	head.Grid.Lines = t.Grid.Lines[:n]
	return &head
}
