package view

import (
	"cmp"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Quality returns the data-quality table: which of the given periods each
// place has, its gaps, and its age scale.
func Quality(source *analysis.Table, places []analysis.Place, periods []analysis.Time) *exhibit.Table {
	type row struct {
		Place             analysis.Place
		First, Last       string
		Complete, Missing int
		Gaps              tidy.Name
		AgeScale          string
	}
	rows := make([]row, len(places))
	for i, place := range places {
		c := source.Coverage(place, periods)
		gaps := c.Calendar.FormatRuns(c.Gaps)
		rows[i] = row{
			Place:    place,
			Complete: len(c.Complete),
			Missing:  len(c.Gaps),
			Gaps:     tidy.Name{Code: gaps, Label: cmp.Or(gaps, "none")},
			AgeScale: Scales(c),
		}
		if n := len(c.Complete); n > 0 {
			rows[i].First = c.Calendar.Format(c.Complete[0])
			rows[i].Last = c.Calendar.Format(c.Complete[n-1])
		}
	}
	unit := source.Calendar.PeriodName()
	return declared.Table("data-quality", table.Layout{
		Title:   "Data quality",
		Caption: "A " + unit + " is complete if it has deaths at every age, for each sex that is reported.",
		Cells: []table.Cell{
			{Column: "place", Heading: "Place"},
			{Column: "first"},
			{Column: "last"},
			{Column: "complete", Span: tidy.Heading(unit + "s")},
			{Column: "missing", Span: tidy.Heading(unit + "s")},
			{Column: "gaps"},
			{Column: "age_scale"},
		},
	}, tidy.Of(rows).Export("place", "first last complete missing gaps age_scale"))
}

// Scales names the age scales that a place's data have, in order of time.
func Scales(c analysis.Coverage) string {
	labels := make([]string, len(c.Scales))
	for i, scale := range c.Scales {
		labels[i] = scale.Label()
	}
	return strings.Join(labels, "; then ")
}
