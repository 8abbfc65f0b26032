package excess_test

import (
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

// The values are those of an implementation in base R, which forms the whole kernel and calls solve.
func TestDriftAgreesWithR(t *testing.T) {
	men := func(age analysis.AgeGroup) analysis.Selection {
		return analysis.Selection{Sexes: []analysis.Sex{analysis.Male}, Ages: analysis.AgeScale{age}}
	}
	austria := testenv.Must(read.Files(testenv.Data(t, "stmf/output-2021-05.RData"))).Only("AUT")
	oldest := austria.Select(men(analysis.OpenScale(85)[0]))
	annual := testenv.Must(read.Files(testenv.Data(t, "hmd/AUT.Deaths_5x1.txt"),
		testenv.Data(t, "hmd/AUT.Exposures_5x1.txt")))
	island := testenv.Must(read.Files(testenv.Sample(t, "daily/puerto_rico_counts.rda")))
	whole := testenv.Must(island.Total(analysis.AllPlaces, analysis.BothSexes, analysis.AllAges))
	for _, c := range []struct {
		table               *analysis.Table
		train, period       string
		expected, deviation float64
	}{
		{oldest, "2014-2018", "2019", 11866.66, 378.996},
		{oldest, "2014-2018", "2019-W10..2019-W22", 2894.46, 134.330},
		{austria, "2014-2018", "2019", 80863.40, 1938.858},
		{annual.Select(men(analysis.AgeGroup{From: 80, To: 85})), "2014-2018", "2019", 6403.65, 198.214},
		{
			&analysis.Table{Calendar: analysis.Daily, Series: []analysis.Series{whole}},
			"2012-09-20..2017-09-19", "2017-09-20..2017-12-31", 8423.80, 233.991,
		},
	} {
		plan := excess.Plan{Model: excess.DriftModel, TrainOn: rangeOf(c.train), During: rangeOf(c.period)}
		e := testenv.Must(plan.Estimate(excess.Groups(c.table, excess.By{})))[0]
		testenv.Near(t, "E over R's", e.Expected/c.expected, 1, 0.001)
		testenv.Near(t, "√V over R's", (e.Excess.Upper-e.Excess.Value)/analysis.Z95/c.deviation, 1, 0.005)
	}
}

func TestDriftHoldsInOrdinaryYears(t *testing.T) {
	if testenv.IsRaced {
		t.Skip("it makes thousands of fits")
	}
	weekly := testenv.Must(read.Files(testenv.Data(t, "stmf/output-2021-05.RData")))
	groups := excess.Groups(weekly, excess.By{Place: true, Sex: true, Age: true})
	for _, c := range []struct {
		excess.Backtest
		widest float64
	}{
		{excess.Backtest{}, 6.8},
		{excess.Backtest{FirstWeek: 10, LastWeek: 22}, 10.2},
		{excess.Backtest{Ahead: 4}, 12},
	} {
		c.Years, c.Window = analysis.Years{First: 2015, Last: 2019}, 5
		c.Models = []excess.ModelName{excess.DriftModel}
		score := testenv.Must(c.Run(groups))[0]
		_, halfWidth, _ := score.Medians()
		if score.Coverage() < 0.94 || score.Coverage() > 0.98 || score.LowestCoverage() < 0.92 || halfWidth > c.widest {
			t.Errorf("%+v covers %.3f, and in the worst age %.3f, at %.1f%%",
				c, score.Coverage(), score.LowestCoverage(), halfWidth)
		}
	}
}
