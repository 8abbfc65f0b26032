package document

import (
	"slices"

	"example.org/graunt/analysis/exhibit"
)

// Table is the printed form of any table, typed or computed, as every format writes it.
type Table struct {
	// Spans are rows of headings above the columns' own, from the top.
	Spans   [][]exhibit.Span
	Columns []Column
	// Rows have a cell for each column.
	Rows []Row
}

// Align is the side of a column that its cells keep to.
type Align int

// The alignments. Cells flush right are numbers, and are wrapped only as a last resort.
const (
	Left Align = iota
	Centre
	Right
)

// Column is a heading and an alignment.
type Column struct {
	Heading Text
	Align   Align
}

// Row is as [exhibit.Line].
type Row struct {
	Cells             []Cell
	Strong, Continues bool
}

// Cell is a text, and optionally a smaller one below it.
type Cell struct {
	Text  Text
	Below string
}

func tableOf(g exhibit.Grid) Table {
	t := Table{Spans: g.Spans, Rows: make([]Row, len(g.Lines))}
	for _, c := range g.Columns {
		column := Column{Heading: Literal(c.Heading)}
		if c.Numeric {
			column.Align = Right
		}
		t.Columns = append(t.Columns, column)
	}
	for i, line := range g.Lines {
		t.Rows[i] = Row{make([]Cell, len(g.Columns)), line.Strong, line.Continues}
		for j, cell := range line.Cells[:min(len(line.Cells), len(g.Columns))] {
			t.Rows[i].Cells[j] = Cell{Literal(cell.Text), cell.Below}
		}
	}
	return t
}

// Table returns the grid with the styles of its cells.
func (g Grid) Table() Table {
	if g.styled != nil {
		return *g.styled
	}
	return tableOf(g.Grid)
}

// grid returns the table without its styles.
func (t Table) grid() exhibit.Grid {
	g := exhibit.Grid{Spans: t.Spans}
	for _, c := range t.Columns {
		g.Columns = append(g.Columns, exhibit.Column{Heading: c.Heading.Readable(), Numeric: c.Align == Right})
	}
	for _, row := range t.Rows {
		texts := make([]string, len(row.Cells))
		for j, cell := range row.Cells {
			texts[j] = cell.Text.Readable()
		}
		g.AddLine(texts...)
	}
	return g
}

// EachSpan calls do for every heading of a row of spans, blank ones too, with its columns. They cover the table.
func (t Table) EachSpan(spans []exhibit.Span, do func(text string, from, to int)) {
	from := 0
	for _, span := range append(slices.Clip(spans), exhibit.Span{Columns: len(t.Columns)}) {
		to := min(from+max(span.Columns, 0), len(t.Columns))
		if to > from {
			do(span.Text, from, to)
		}
		from = to
	}
}

// Only returns the table with the columns that keep accepts.
func (t Table) Only(keep func(column int) bool) Table {
	out := Table{Columns: kept(t.Columns, keep), Rows: slices.Clone(t.Rows)}
	for i, row := range t.Rows {
		out.Rows[i].Cells = kept(row.Cells, keep)
	}
	for _, spans := range t.Spans {
		var narrowed []exhibit.Span
		t.EachSpan(spans, func(text string, from, to int) {
			span := exhibit.Span{Text: text}
			for j := from; j < to; j++ {
				if keep(j) {
					span.Columns++
				}
			}
			narrowed = append(narrowed, span)
		})
		out.Spans = append(out.Spans, narrowed)
	}
	return out
}

func kept[T any](items []T, keep func(int) bool) []T {
	var out []T
	for j, item := range items {
		if keep(j) {
			out = append(out, item)
		}
	}
	return out
}
