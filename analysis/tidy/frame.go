// Package tidy holds results as rows, with columns that know their kind, for packages table and chart to show.
//
// A [Frame] never changes: each verb returns another. A mistake, such as a wrong column name, is kept
// in the frame through later verbs, and comes out of [Frame.Err] or of the table or chart that is made from it.
package tidy

import (
	"iter"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/fault"
	"example.org/graunt/internal/suggest"
)

// Frame has a row for each observation, and a column for each variable.
type Frame struct {
	columns []*column
	// rows are positions in the columns, which all have size values.
	rows []int32
	size int
	// own names the columns that come from strata of the user's own.
	own []string
	// keys and others are the columns of the frame's file, if they were chosen.
	keys, others []string
	notes        analysis.Notes
	err          error
}

func newFrame(size int, columns ...*column) Frame {
	f := Frame{columns: columns, rows: make([]int32, size), size: size}
	for i := range f.rows {
		f.rows[i] = int32(i)
	}
	return f
}

// Err returns the first mistake that was made with the frame.
func (f Frame) Err() error { return f.err }

// Failed returns a frame that holds only a mistake, for a function that gives a frame and no error.
func Failed(err error) Frame { return Frame{err: err} }

// WithNotes returns the frame with more warnings.
func (f Frame) WithNotes(notes analysis.Notes) Frame {
	f.notes = slices.Concat(f.notes, notes)
	return f
}

// WithoutNotes returns the frame without its warnings, for an exhibit that gives them in its own way.
func (f Frame) WithoutNotes() Frame {
	f.notes = nil
	return f
}

// Len returns the number of rows.
func (f Frame) Len() int { return len(f.rows) }

// Notes returns the warnings that came with the rows.
func (f Frame) Notes() analysis.Notes { return f.notes }

// Columns returns the columns' names.
func (f Frame) Columns() []string {
	names := make([]string, len(f.columns))
	for i, c := range f.columns {
		names[i] = c.name
	}
	return names
}

// Own returns the names of the columns that hold strata of the user's own, such as a cause.
func (f Frame) Own() []string { return slices.Clone(f.own) }

// Has reports whether there is such a column.
func (f Frame) Has(name string) bool { return f.find(name) != nil }

// Kind returns that of a column. It panics if there is none.
func (f Frame) Kind(name string) Kind { return f.column(name).kind }

func (f Frame) find(name string) *column {
	for _, c := range f.columns {
		if c.name == name {
			return c
		}
	}
	return nil
}

func (f Frame) column(name string) *column {
	c := f.find(name)
	if c == nil {
		fault.Check(f.err)
		fault.Raise("there is no column %q; %s", name, suggest.Hint(name, f.Columns()))
	}
	return c
}

// apply does the work of a verb, unless a mistake was made before.
func (f Frame) apply(verb func() Frame) (result Frame) {
	if f.err != nil {
		return f
	}
	defer fault.Catch(&result.err)
	return verb()
}

// with returns the frame with the column in place of its namesake, or else last.
func (f Frame) with(c *column) Frame {
	f.columns = slices.Clone(f.columns)
	if i := slices.Index(f.Columns(), c.name); i >= 0 {
		f.columns[i] = c
	} else {
		f.columns = append(f.columns, c)
	}
	return f
}

// Row is one observation. Its methods panic on a wrong name; within a verb, a table or a chart that becomes an error.
type Row struct {
	frame *Frame
	at    int32
}

// Rows yields each row in order.
func (f Frame) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		for _, at := range f.rows {
			if !yield(Row{&f, at}) {
				return
			}
		}
	}
}

// First returns the first row. In an empty frame all its values are missing.
func (f Frame) First() Row {
	if len(f.rows) == 0 {
		return Row{&f, absent}
	}
	return Row{&f, f.rows[0]}
}

// Value returns a cell.
func (r Row) Value(column string) Value { return r.frame.column(column).at(r.at) }

// Number returns a number, an estimate's value or a year.
func (r Row) Number(column string) float64 { return r.Estimate(column).Value }

// Estimate returns a number with its interval.
func (r Row) Estimate(column string) analysis.Estimate {
	c := r.frame.column(column)
	if !c.kind.IsOrdered() {
		fault.Raise("the column %s holds text, and not numbers", column)
	}
	return c.at(r.at).Estimate
}

// Code returns a cell as a file has it: NOR, female, 65-74.
func (r Row) Code(column string) string {
	if r.at == absent {
		return r.Value(column).Code
	}
	return r.frame.column(column).code(r.at)
}

// Label returns a cell as it is printed: Norway, Female, 65–74.
func (r Row) Label(column string) string {
	if r.frame.Kind(column).IsNumeric() {
		return r.Code(column)
	}
	return r.Value(column).Label
}

// Numbers returns a column's numbers.
func (f Frame) Numbers(column string) []float64 {
	numbers := make([]float64, 0, f.Len())
	for r := range f.Rows() {
		numbers = append(numbers, r.Number(column))
	}
	return numbers
}

// Groups divides the rows by the values of the first column, each part by those of the second, and so on.
// Ages, times and numbers come in their order, and other values in that of their first rows.
func (f Frame) Groups(columns ...string) []Frame {
	if len(columns) == 0 {
		return []Frame{f}
	}
	for _, name := range columns {
		f.column(name) // a wrong name is a mistake in an empty frame too
	}
	c := f.column(columns[0])
	var parts [][]int32
	positions := map[uint64]int{}
	for _, row := range f.rows {
		i, ok := positions[c.key(row)]
		if !ok {
			i = len(parts)
			positions[c.key(row)] = i
			parts = append(parts, nil)
		}
		parts[i] = append(parts[i], row)
	}
	if c.kind.IsOrdered() {
		slices.SortStableFunc(parts, func(a, b []int32) int { return c.compare(a[0], b[0]) })
	}
	var groups []Frame
	for _, f.rows = range parts {
		groups = append(groups, f.Groups(columns[1:]...)...)
	}
	return groups
}

// Key is the same for the rows that agree in the columns.
func (r Row) Key(columns ...string) string {
	var key strings.Builder
	for _, name := range columns {
		key.WriteString(r.Code(name))
		key.WriteByte(0)
	}
	return key.String()
}

// Varying returns the columns of names in which the rows differ.
func (f Frame) Varying() []string {
	var names []string
	for _, c := range f.columns {
		differs := func(row int32) bool { return c.key(row) != c.key(f.rows[0]) }
		if !c.kind.IsNumeric() && slices.ContainsFunc(f.rows, differs) {
			names = append(names, c.name)
		}
	}
	return names
}

// Heading returns a column's name for print: "Years lost" for years_lost.
func Heading(column string) string {
	if column == "p_score" {
		return "P-score"
	}
	words := []rune(strings.ReplaceAll(column, "_", " "))
	first := min(1, len(words))
	return strings.ToUpper(string(words[:first])) + string(words[first:])
}
