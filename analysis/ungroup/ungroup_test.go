package ungroup_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/ungroup"
	"example.org/graunt/internal/testenv"
)

func anyCounts(t *rapid.T) analysis.Counts {
	starts := append(rapid.SliceOfNDistinct(rapid.IntRange(1, 100), 0, 20, rapid.ID).Draw(t, "starts"), 0)
	slices.Sort(starts)
	var counts analysis.Counts
	for _, age := range analysis.OpenScale(starts...) {
		counts = append(counts, analysis.Count{Age: age, Deaths: float64(rapid.IntRange(0, 99).Draw(t, "deaths")), Exposure: float64(rapid.IntRange(0, 9999).Draw(t, "exposure"))})
	}
	return counts
}

func TestUngroupingKeepsTotals(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		observed, pattern := anyCounts(t), anyCounts(t)
		single := testenv.Must(ungroup.Exposures(observed))
		people := testenv.Must(single.Regroup(observed.Ages()))
		deaths := testenv.Must(testenv.Must(ungroup.Deaths(observed, single)).Regroup(observed.Ages()))
		for i, c := range observed {
			if !(math.Abs(people[i].Exposure-c.Exposure) < 1e-6 && math.Abs(deaths[i].Deaths-c.Deaths) < 1e-9) {
				t.Fatalf("%v became %v people and %v deaths", c, people[i].Exposure, deaths[i].Deaths)
			}
		}
		crossed := testenv.Must(testenv.Must(ungroup.Deaths(observed, pattern)).Regroup(analysis.OpenScale(0)))
		if all := testenv.Must(observed.Regroup(analysis.OpenScale(0))); !(math.Abs(crossed[0].Deaths-all[0].Deaths) < 1e-9) {
			t.Fatalf("%v deaths became %v on a crossing scale", all[0].Deaths, crossed[0].Deaths)
		}
	})
}

func ExampleDeaths() {
	ages := analysis.OpenScale(80, 90)
	split, _ := ungroup.Deaths(analysis.Counts{{Age: analysis.OpenScale(80)[0], Deaths: 120}}, analysis.Counts{{Age: ages[0], Deaths: 60}, {Age: ages[1], Deaths: 30}})
	fmt.Println(split[0].Deaths, split[1].Deaths)
	// Output: 80 40
}
