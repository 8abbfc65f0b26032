package view

import (
	"cmp"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
)

// Quality returns the data-quality table: which of the given periods each
// place has, its gaps, and its age scale.
func Quality(table *analysis.Table, places []analysis.Place, periods []analysis.Time) *exhibit.Table {
	unit := table.Calendar.PeriodName()
	t := &exhibit.Table{Info: exhibit.Info{ID: "data-quality", Title: "Data quality",
		Caption: "A " + unit + " is complete if it has deaths at every age, for each sex that is reported.",
		Data:    exhibit.NewData("place", "first last complete missing gaps age_scale")}}
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 3}, {Text: strings.ToUpper(unit[:1]) + unit[1:] + "s", Columns: 2}}}
	t.Grid.Columns = exhibit.TextColumns("Country", "First", "Last")
	t.Grid.AddNumeric("Complete", "Missing")
	t.Grid.Columns = append(t.Grid.Columns, exhibit.TextColumns("Gaps", "Age scale")...)
	for _, place := range places {
		c := table.Coverage(place, periods)
		var first, last string
		if n := len(c.Complete); n > 0 {
			first, last = c.Calendar.Format(c.Complete[0]), c.Calendar.Format(c.Complete[n-1])
		}
		scales := make([]string, len(c.Scales))
		for i, scale := range c.Scales {
			scales[i] = scale.Label()
		}
		gaps, scale := c.Calendar.FormatRuns(c.Gaps), strings.Join(scales, "; then ")
		complete, missing := float64(len(c.Complete)), float64(len(c.Gaps))
		t.Data.Add(exhibit.Keys(string(place), first, last).Numbers(complete, missing).Texts(gaps, scale))
		t.Grid.AddLine(place.Name(), cmp.Or(first, exhibit.Missing), cmp.Or(last, exhibit.Missing), exhibit.Fixed(0)(complete),
			exhibit.Fixed(0)(missing), cmp.Or(gaps, "none"), cmp.Or(scale, exhibit.Missing))
	}
	return t
}
