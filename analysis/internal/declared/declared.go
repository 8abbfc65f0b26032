// Package declared makes exhibits of the library's own layouts and charts. A mistake
// in one of those is a bug and not a user's error, so it panics.
package declared

import (
	"errors"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Table returns the table of a layout.
func Table(id string, layout table.Layout, rows tidy.Frame) *exhibit.Table {
	t, err := layout.Of(rows)
	if err != nil {
		panic(err)
	}
	t.ID = id
	return t
}

// Figure returns the figure of a chart, which may have no rows.
func Figure(id string, c chart.Declared) *exhibit.Figure {
	f, err := c.Figure()
	if err != nil && !errors.Is(err, chart.ErrNoRows) {
		panic(err)
	}
	f.ID = id
	return f
}
