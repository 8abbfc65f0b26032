package provider

import (
	"math"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
)

// Record is the current row of a table. Columns are named without regard to case or punctuation.
type Record struct {
	sc *scanner
}

// Records calls do with each row of a table that has the required columns.
func Records(file string, content []byte, required []string, do func(Record)) error {
	hasRequired := func(h header) bool { return h.has(newHeader(required).folded...) }
	s, err := open(file, content, "table with the columns "+strings.Join(required, ", "), hasRequired)
	if err != nil {
		return err
	}
	s.mayLackNumbers = true
	sc := newScanner(s)
	for sc.scan() {
		do(Record{sc})
	}
	return sc.err
}

// Columns returns the table's column names.
func (r Record) Columns() []string { return r.sc.sheet.header.written }

// column prefers the very name, since a life table has both lx and Lx.
func (r Record) column(name string) int {
	if i := slices.Index(r.Columns(), name); i >= 0 {
		return i
	}
	return r.sc.sheet.header.column(foldName(name))
}

// Text returns a cell, or nothing if there is no such column.
func (r Record) Text(column string) string { return strings.Clone(r.sc.text(r.column(column))) }

// Number returns a cell as a number, or NaN if it or its column is missing.
func (r Record) Number(column string) float64 {
	if r.column(column) < 0 {
		return math.NaN()
	}
	return r.sc.float(r.column(column))
}

// Place returns the place in a required column.
func (r Record) Place(column string) analysis.Place { return r.sc.place(r.column(column)) }

// Date returns the date in a required column.
func (r Record) Date(column string) time.Time { return r.sc.date(r.column(column)) }

// Fail ends the reading with an error in a required column of this row.
func (r Record) Fail(column string, cause error) { r.sc.check(r.column(column), cause) }

// IsText reports a cell that is neither a number nor missing.
func (r Record) IsText(column string) bool {
	kind := r.sc.sheet.grid.Kind(r.sc.row, r.column(column))
	return kind == cells.Text || kind == cells.Date
}
