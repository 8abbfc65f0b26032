package layout_test

import (
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/layout"
)

func TestARowsLabelsComeBeforeThoseAboveAndThoseFixed(t *testing.T) {
	l := layout.Layout{Fixed: analysis.Stratum{Place: "NOR", Sex: analysis.Male}}
	beside := layout.Labels{Stratum: analysis.Stratum{Sex: analysis.Female}}
	above := layout.Labels{Own: []analysis.Own{{Name: "cause", Value: "Cancer"}}}
	want := analysis.Stratum{Place: analysis.Place("NOR").With("cause", "Cancer"), Sex: analysis.Female,
		Age: analysis.AllAges}
	if got := l.StratumAt(&beside, &above); got != want {
		t.Error(got)
	}
}
