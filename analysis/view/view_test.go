package view_test

import (
	"fmt"
	"math"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

func TestViewsAreLegibleAndKeepGaps(t *testing.T) {
	table := demo.Weekly().Select(analysis.Selection{Places: []analysis.Place{"XAC"}, Years: analysis.Years{First: 2015, Last: 2020}})
	series := table.Regroup(analysis.OpenScale(0)).Series[0]
	b := testenv.Must(excess.Harmonic{Train: analysis.Years{First: 2015, Last: 2019}}.Fit(series))
	figure := view.Baseline(b)
	studytest.Sound(t, &exhibit.Set{Exhibits: []exhibit.Exhibit{
		figure, view.Diagnostics(b), view.Change(testenv.Must(b.Smooth(series.Years(), 6))), view.Table(table), view.Summary(b.Regression.Summary()),
	}})
	testenv.Near(t, "a missing week", figure.Data.Lookup("XAC female total 2018 32", "observed"), math.NaN(), 0)
	inside := 0.0
	for i, p := range series.In(analysis.Years{First: 2015, Last: 2019}).Points {
		if b.Prediction(i).Covers(p.Deaths) {
			inside++
		}
	}
	testenv.Near(t, "share of training weeks in the band", inside/259, 0.95, 0.03)
}

func ExampleTable() {
	overview := view.Table(demo.Annual())
	fmt.Println(overview.Caption, overview.Notes)
	// Output: Places: 6. Strata: 264. [Only the first 12 of 264 rows are shown.]
}
