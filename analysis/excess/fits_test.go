package excess_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/internal/testenv"
)

// The strata are sparse, so that some fits hold for one year ahead and not for two.
func TestSharedFitsChangeNoNumber(t *testing.T) {
	random, builder := rand.NewPCG(1, 2), analysis.NewBuilder(analysis.ISOWeeks)
	for i := range 30 {
		stratum := analysis.Stratum{Place: analysis.Place(rune('A' + i)), Sex: analysis.BothSexes, Age: analysis.AllAges}
		for _, at := range analysis.ISOWeeks.Periods(analysis.Years{First: 2012, Last: 2021}) {
			deaths := distuv.Poisson{Lambda: 0.05 * float64(1+i), Src: random}.Rand()
			builder.Add(stratum, analysis.Point{Time: at, Deaths: deaths, Population: 1000})
		}
	}
	groups := excess.Groups(testenv.Must(builder.Table()), excess.By{Place: true})
	for _, model := range []excess.ModelName{"serfling", "trend", "drift", "auto"} {
		var estimates [2][]excess.Estimate
		var cases [2][]excess.Case
		for i, fits := range []*excess.Fits{nil, new(excess.Fits)} {
			plan := excess.Plan{Model: model, Train: analysis.Years{First: 2017, Last: 2019},
				Period: analysis.Years{First: 2020, Last: 2021}, Fits: fits}
			test := excess.Backtest{Years: plan.Train, Window: 3, Models: []excess.ModelName{model},
				Intervals: []excess.Interval{excess.Calibrated}, Fits: fits}
			estimates[i] = testenv.Must(plan.Estimate(groups))
			cases[i] = testenv.Must(test.Run(groups))[0].Cases
		}
		isSame := func(a, b excess.Estimate) bool { return a.Excess == b.Excess }
		if len(cases[0]) < 60 || !slices.Equal(cases[0], cases[1]) ||
			!slices.EqualFunc(estimates[0], estimates[1], isSame) {
			t.Errorf("under %s the numbers differ, or the cases are only %d", model, len(cases[0]))
		}
	}
}
