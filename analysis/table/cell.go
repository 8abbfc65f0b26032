package table

import (
	"cmp"
	"math"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
)

// Interval says where an estimate's interval is printed.
type Interval uint8

// The places of an interval. The zero value prints the estimate without it.
const (
	// Below is in small type under the estimate.
	Below Interval = iota + 1
	// Beside is in brackets after it.
	Beside
	// Alone is in place of it.
	Alone
)

// Cell says how to print a column.
type Cell struct {
	Column string
	// Heading is the column's name if empty. Span is a heading over neighbours that share it.
	Heading, Span string
	// Format is one that fits the column's numbers if nil.
	Format exhibit.Format
	// FormatOf stands in for it where the format differs between rows.
	FormatOf func(tidy.Row) exhibit.Format
	Interval Interval
	Marks    []Mark
	// Blank prints nothing, and no dash, for a missing value.
	Blank bool
	// Text prints the cell in a way of its own.
	Text func(tidy.Row) string
}

// Mark is a sign before the cells for which a condition holds. Its note is added to the table if there are any.
type Mark struct {
	Sign, Note string
	If         func(tidy.Row) bool
}

// Limits returns the cell that prints the interval of this one's estimate, as a column of its own.
func (c Cell) Limits(heading string) Cell {
	c.Heading, c.Interval, c.Marks = heading, Alone, nil
	return c
}

// Columns returns cells that print the columns as they are.
func Columns(names ...string) []Cell {
	cells := make([]Cell, len(names))
	for i, name := range names {
		cells[i].Column = name
	}
	return cells
}

func (c Cell) heading() string { return cmp.Or(c.Heading, tidy.Heading(c.Column)) }

func (c Cell) missing() string {
	if c.Blank {
		return ""
	}
	return exhibit.Missing
}

func (s slot) print(r tidy.Row) exhibit.Cell {
	v := r.Value(s.Column)
	if s.FormatOf != nil {
		s.Format = s.FormatOf(r)
	}
	switch {
	case s.Text != nil:
		return exhibit.Cell{Text: s.Text(r)}
	case v.IsMissing(), s.Interval == Alone && math.IsNaN(v.Lower) && math.IsNaN(v.Upper):
		return exhibit.Cell{Text: s.missing()}
	case !s.kind.IsNumeric():
		return exhibit.Cell{Text: v.Label}
	case s.Interval == Below:
		return exhibit.Cell{Text: s.Format(v.Value), Below: s.Format.Interval(v.Lower, v.Upper)}
	case s.Interval == Beside:
		return exhibit.Cell{Text: strings.TrimSpace(s.Format(v.Value) + " " + s.Format.Interval(v.Lower, v.Upper))}
	case s.Interval == Alone:
		return exhibit.Cell{Text: s.Format.Range(v.Lower, v.Upper)}
	}
	return exhibit.Cell{Text: s.Format(v.Value)}
}
