package excess_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/internal/testenv"
)

func rangeOf(text string) analysis.Range { return testenv.Must(analysis.ParseRange(text)) }

func twoAges() *analysis.Table {
	table := demo.Weekly().Select(analysis.Selection{Places: []analysis.Place{"XAB"},
		Sexes: []analysis.Sex{analysis.Male}})
	return table.Regroup(analysis.OpenScale(0, 75))
}

func anyPlan(t *rapid.T) excess.Plan {
	year := rapid.IntRange(2017, 2021).Draw(t, "year")
	return excess.Plan{
		Model:  rapid.SampledFrom(append(excess.Models(), excess.DriftModel)).Draw(t, "model"),
		Train:  analysis.Years{First: year - rapid.IntRange(3, 5).Draw(t, "window"), Last: year - 1},
		Period: analysis.Year(year),
	}
}

func TestPartsAddUpAndRunningTotalsEndAtTheWhole(t *testing.T) {
	groups := excess.Groups(twoAges(), excess.By{})
	testenv.Property(t, func(r *rapid.T) {
		plan := anyPlan(r)
		whole := testenv.Must(plan.Estimate(groups))[0]
		plan.Unit = rapid.SampledFrom(analysis.Units()).Draw(r, "unit")
		var observed, expected float64
		for _, part := range testenv.Must(plan.Estimate(groups)) {
			observed += part.Observed
			expected += part.Expected
		}
		plan.Cumulative = true
		running := testenv.Must(plan.Estimate(groups))
		last := running[len(running)-1]
		if observed != whole.Observed || math.Abs(expected-whole.Expected) > 1e-6 || last.Excess != whole.Excess {
			r.Errorf("the whole is %v; the parts have %v and %v, and the last total is %v",
				whole.Result, observed, expected, last.Excess)
		}
	})
}

func TestExcludedPeriodsDoNotMoveTheFit(t *testing.T) {
	table := twoAges()
	testenv.Property(t, func(r *rapid.T) {
		plan := anyPlan(r)
		first := analysis.Time{Year: plan.Train.Last, Period: rapid.IntRange(1, 40).Draw(r, "week")}
		shock := analysis.Span{First: first, Last: analysis.Time{Year: first.Year, Period: first.Period + 12}}
		plan.Exclude = []analysis.Range{{Calendar: analysis.ISOWeeks, Span: shock}}
		shocked := table.Map(func(s analysis.Series) analysis.Series {
			s.Points = slices.Clone(s.Points)
			for i, p := range s.Points {
				if shock.Contains(p.Time) {
					s.Points[i].Deaths *= 3
				}
			}
			return s
		})
		calm := testenv.Must(plan.Estimate(excess.Groups(table, excess.By{})))[0]
		if other := testenv.Must(plan.Estimate(excess.Groups(shocked, excess.By{})))[0]; other.Excess != calm.Excess {
			r.Errorf("the excess is %v, and with the shock %v", calm.Excess, other.Excess)
		}
	})
}

func TestTheStandardisedRateWeightsEachAgesOwn(t *testing.T) {
	table, population := twoAges(), standard.ESP2013()
	plan := excess.Plan{TrainOn: rangeOf("2015-2019"),
		During: rangeOf("2020"), Interval: excess.Delta, Standard: &population}
	whole := testenv.Must(plan.Estimate(excess.Groups(table, excess.By{})))[0].Rate
	var rate, variance float64
	// 9,000 of the standard's 100,000 people are 75 or older.
	for i, weight := range []float64{91000, 9000} {
		var personYears float64
		for _, p := range table.Series[i].In(analysis.Year(2020)).Points {
			personYears += p.Population * 7 / 365.25
		}
		own := testenv.Must(plan.Estimate(excess.Groups(table,
			excess.By{Age: true})))[i].Excess.Times(weight / personYears)
		rate += own.Value
		variance += (own.Upper - own.Value) * (own.Upper - own.Value)
	}
	testenv.Near(t, "rate", whole.Excess.Value, rate, 1e-8)
	testenv.Near(t, "upper limit", whole.Excess.Upper, rate+math.Sqrt(variance), 1e-8)
}

func TestWeekdaysShapeTheDaysOfAWeek(t *testing.T) {
	s := analysis.Series{Stratum: analysis.Stratum{Place: "NOR", Sex: analysis.BothSexes, Age: analysis.AllAges}}
	s.Calendar = analysis.Daily
	for _, day := range analysis.Daily.Periods(analysis.Years{First: 2016, Last: 2019}) {
		deaths := 100 + 10*float64(analysis.Daily.Dates(day).First.Weekday())
		s.Points = append(s.Points, analysis.Point{Time: day, Deaths: deaths, Population: math.NaN()})
	}
	plan := excess.Plan{TrainOn: rangeOf("2016-2018"), During: rangeOf("2019-06-02"), Weekdays: true}
	sunday := testenv.Must(plan.Estimate([]excess.Group{{Stratum: s.Stratum, Parts: []analysis.Series{s}}}))[0]
	testenv.Near(t, "a Sunday", sunday.Expected, 100, 0.5)
}

func TestPlansThatCannotBeMet(t *testing.T) {
	train, period := rangeOf("2015-2019"), rangeOf("2020")
	for want, plan := range map[string]excess.Plan{
		"must come before":        {TrainOn: rangeOf("2017-01..2020-03"), During: rangeOf("2016-W10..2016-W22")},
		"not within the training": {TrainOn: train, During: period, Exclude: []analysis.Range{rangeOf("2009")}},
		"need daily deaths":       {TrainOn: train, During: period, Weekdays: true},
		"an interval of its own":  {TrainOn: train, During: period, Model: excess.DriftModel, Interval: excess.Poisson},
	} {
		if _, err := plan.Estimate(excess.Groups(twoAges(), excess.By{})); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestSensitivityHasEachChoiceThatTheDataFill(t *testing.T) {
	groups := excess.Groups(twoAges().Select(analysis.Selection{Years: analysis.Years{First: 2014, Last: 2020}}),
		excess.By{})
	all := testenv.Must(excess.Sensitivity{Period: rangeOf("2020")}.Run(groups))
	if len(all) != 6*2*2 { // no eight years of training
		t.Fatalf("there are %d specifications", len(all))
	}
	plain := testenv.Must(excess.Plan{Train: all[0].Train, Period: analysis.Year(2020)}.Estimate(groups))[0]
	if all[0].Excess != plain.Excess || !all[0].AgeAdjusted ||
		all[1].Excess == plain.Excess || !(all[0].BacktestScore > 0) {
		t.Errorf("the first two are %+v and %+v", all[0], all[1])
	}
}
