package excess_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func weeklySeries(place analysis.Place, years analysis.Years,
	deaths func(week int, at analysis.Time) float64) analysis.Series {
	s := analysis.Series{Stratum: analysis.Stratum{Place: place, Sex: analysis.BothSexes, Age: analysis.AllAges},
		Calendar: analysis.ISOWeeks}
	for i, at := range s.Calendar.Periods(years) {
		s.Points = append(s.Points, analysis.Point{Time: at, Deaths: deaths(i, at), Population: math.NaN()})
	}
	return s
}

// limitFactor bounds the limits of a year's expected deaths, as a multiple of the training mean or of one death.
const limitFactor = 25

func checkSane(t *testing.T, e excess.Estimate, mean float64) {
	t.Helper()
	if math.IsNaN(e.Expected) {
		if len(e.Notes) == 0 {
			t.Errorf("%s is missing without a note", e.Stratum)
		}
		return
	}
	const week53 = 1.02
	upper := e.Observed - e.Excess.Lower
	if !(e.Expected <= week53*excess.RunawayFactor*mean+1e-6 && e.Expected >= mean/excess.RunawayFactor/week53) ||
		!(upper <= limitFactor*max(mean, 1) && upper > e.Expected+0.1) {
		t.Errorf("%s, %s: %g expected, up to %g, from a mean of %g", e.Stratum, e.Model, e.Expected, upper, mean)
	}
}

func TestRandomSparseSeriesStayNearTheirMean(t *testing.T) {
	random := rand.New(rand.NewPCG(12, 3))
	for range 600 {
		train := analysis.Years{First: 2015 + random.IntN(3), Last: 2019}
		period := analysis.Year(2020 + random.IntN(3))
		// The deaths are rare throughout, or come in one burst, or start or stop at some week.
		rate, shape := math.Exp(-7+7*random.Float64()), random.IntN(4)
		turn, length := random.IntN(52*train.Len()), 1+random.IntN(12)
		s := weeklySeries("Town", train.Union(period), func(week int, _ analysis.Time) float64 {
			isOn := []bool{true, week >= turn && week < turn+length, week >= turn, week < turn}[shape]
			if !isOn {
				return 0
			}
			return distuv.Poisson{Lambda: rate * []float64{1, 20, 1, 1}[shape], Src: random}.Rand()
		})
		total, _ := s.In(train).Total()
		for _, model := range excess.Models() {
			if model == excess.SerflingModel {
				continue // it trains on spring and autumn alone, whose mean is another
			}
			plan := excess.Plan{Model: model, Train: train, Period: period}
			estimates := testenv.Must(plan.Estimate([]excess.Group{{Stratum: s.Stratum, Parts: []analysis.Series{s}}}))
			checkSane(t, estimates[0], total/float64(train.Len()))
		}
	}
}

func TestEveryPlaceAndWindowOfTheSTMFInputIsSane(t *testing.T) {
	if testenv.IsRaced {
		t.Skip("the other tests run the same code")
	}
	table := testenv.Must(read.Files(testenv.Data(t, "stmf/input-2023-02.rds")))
	results := 0
	for year := table.Years().First + 3; year <= table.Years().Last; year++ {
		for window := 3; window <= 5; window++ {
			train := analysis.Years{First: year - window, Last: year - 1}
			years := train.Union(analysis.Year(year))
			finest := excess.Finest(table.Select(analysis.Selection{Years: years}), years)
			plan := excess.Plan{Train: train, Period: analysis.Year(year),
				Interval: excess.Student, KeepBaselines: true}
			for _, e := range testenv.Must(plan.Estimate(excess.Groups(finest, excess.By{Place: true}))) {
				checkSane(t, e, trainingMean(e, year))
				if !math.IsNaN(e.Expected) {
					results++
				}
			}
		}
	}
	if results < 1500 {
		t.Errorf("only %d results", results)
	}
}

// trainingMean returns the deaths that the year's weeks would have at the mean of the training weeks.
func trainingMean(e excess.Estimate, year int) (mean float64) {
	for _, b := range e.Baselines {
		var deaths, trained, weeks float64
		for i, p := range b.Points {
			if b.Trained[i] {
				deaths += p.Deaths
				trained++
			} else if p.Year == year && !math.IsNaN(p.Deaths) {
				weeks++
			}
		}
		mean += deaths / trained * weeks
	}
	return mean
}

func TestASparseStratumGetsAConstantRate(t *testing.T) {
	s := weeklySeries("Town", analysis.Years{First: 2015, Last: 2020}, func(_ int, at analysis.Time) float64 {
		if at.Year == 2019 && (at.Period == 50 || at.Period == 52) {
			return 1
		}
		return 0
	})
	b := testenv.Must(excess.Harmonic{Train: analysis.Years{First: 2015, Last: 2019}}.Fit(s))
	result := testenv.Must(excess.Sum(analysis.Year(2020).Span(), excess.Student, b))
	testenv.Near(t, "expected deaths", result.Expected, 2.0*53/261, 1e-6)
	if !b.IsConstant || !strings.Contains(result.Notes.Lines()[0], "constant rate") {
		t.Error(result.Notes)
	}
}

func TestATotalIsThatOfTheRestAndSaysWhatItLacks(t *testing.T) {
	steady := func(deaths float64) func(int, analysis.Time) float64 {
		return func(int, analysis.Time) float64 { return deaths }
	}
	table := &analysis.Table{Calendar: analysis.ISOWeeks, Series: []analysis.Series{
		weeklySeries("AUT", analysis.Years{First: 2015, Last: 2020}, steady(100)),
		weeklySeries("MLT", analysis.Year(2020), steady(7)),
	}}
	plan := excess.Plan{Train: analysis.Years{First: 2015, Last: 2019}, Period: analysis.Year(2020)}
	total := testenv.Must(plan.Estimate(excess.Groups(table, excess.By{})))[0]
	testenv.Near(t, "observed deaths", total.Observed, 5300, 0)
	if total.Place != analysis.AllPlaces || total.Lacking() != "Malta" ||
		!strings.Contains(strings.Join(total.Notes.Lines(), ""), "lacks Malta") {
		t.Errorf("%+v", total)
	}
}

func TestSumRefusesAWholeWithItsPart(t *testing.T) {
	var baselines []*excess.Baseline
	for place, deaths := range map[analysis.Place]float64{"USA": 900, "Texas": 90} {
		s := weeklySeries(place, analysis.Years{First: 2017, Last: 2020}, func(int, analysis.Time) float64 {
			return deaths
		})
		baselines = append(baselines,
			testenv.Must(excess.Harmonic{Train: analysis.Years{First: 2017, Last: 2019}}.Fit(s)))
	}
	if _, err := excess.Sum(analysis.Year(2020).Span(), excess.Student, baselines...); err == nil {
		t.Error("Texas was added to the United States")
	}
}

func TestACaseThatExpectsNoDeathsIsLeftOutOfTheScore(t *testing.T) {
	score := excess.Score{Cases: []excess.Case{
		{Observed: 105, Expected: 100, HalfWidth: 10}, {Observed: 1, Expected: 1e-10, HalfWidth: 1.1},
	}}
	testenv.Near(t, "the score", score.IntervalScore(), 20, 1e-12)
}
