package excess_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

var (
	training = analysis.Years{First: 2015, Last: 2019}
	pandemic = analysis.Year(2020).Span()
)

// exact returns a series without noise: a constant rate times factor, in a growing population.
func exact(calendar analysis.Calendar, sex analysis.Sex, factor func(analysis.Time) float64) analysis.Series {
	s := analysis.Series{Stratum: analysis.Stratum{Place: "NOR", Sex: sex, Age: analysis.AllAges}, Calendar: calendar}
	for i, at := range calendar.Periods(analysis.Years{First: 2015, Last: 2020}) {
		people := 1e6 + 20*float64(i*i)
		s.Points = append(s.Points, analysis.Point{Time: at, Population: people, Deaths: people * 3e-5 * float64(calendar.Dates(at).Days()) * factor(at)})
	}
	return s
}

func tenthMoreIn2020(at analysis.Time) float64 {
	if at.Year == 2020 {
		return 1.1
	}
	return 1
}

func TestAKnownRiseIsRecoveredOnEveryCalendar(t *testing.T) {
	for _, calendar := range []analysis.Calendar{analysis.ISOWeeks, analysis.MMWRWeeks, analysis.Monthly, analysis.Daily} {
		b := testenv.Must(excess.Harmonic{Train: training}.Fit(exact(calendar, analysis.Male, tenthMoreIn2020)))
		r := testenv.Must(excess.Sum(pandemic, excess.Poisson, b))
		testenv.Near(t, string(calendar)+" P-score", r.PScore, 10, 1e-8)
		testenv.Near(t, "half-width", r.Excess.Upper-r.Excess.Value, 1.959964*math.Sqrt(r.Expected), 1e-6)
		for _, p := range testenv.Must(b.Smooth(analysis.Year(2020), 4)).Points {
			testenv.Near(t, "smoothed change", p.Percent().Value, 10, 1e-6)
		}
	}
}

func TestLeftOutDatesDoNotMoveTheBaseline(t *testing.T) {
	winter := analysis.DateRange{First: analysis.Date(2017, 12, 1), Last: analysis.Date(2018, 4, 30)}
	s := exact(analysis.ISOWeeks, analysis.Male, func(at analysis.Time) float64 {
		if winter.Contains(analysis.ISOWeeks.Dates(at).Last) {
			return 2
		}
		return 1
	})
	b := testenv.Must(excess.Harmonic{Train: training, LeaveOut: []analysis.DateRange{winter}}.Fit(s))
	testenv.Near(t, "P-score", testenv.Must(excess.Sum(pandemic, "", b)).PScore, 0, 1e-8)
}

func TestAMissingWeekIsNotZero(t *testing.T) {
	s := exact(analysis.ISOWeeks, analysis.Male, tenthMoreIn2020)
	s.Points[len(s.Points)-2].Deaths, s.Points[3].Deaths = math.NaN(), math.NaN()
	b := testenv.Must(excess.Harmonic{Train: training}.Fit(s))
	r := testenv.Must(excess.Sum(pandemic, "", b))
	testenv.Near(t, "P-score", r.PScore, 10, 1e-8)
	if notes := r.Notes.Lines(); len(notes) != 1 || !strings.Contains(notes[0], "2020-W52") {
		t.Errorf("notes = %q", notes)
	}
	testenv.Near(t, "a year without data", testenv.Must(excess.Sum(analysis.Year(2021).Span(), "", b)).Excess.Value, math.NaN(), 0)
}

func TestSumAllowsForCorrelationAndRefusesOverlap(t *testing.T) {
	fit := func(sex analysis.Sex) *excess.Baseline {
		shared := func(at analysis.Time) float64 { return 1 + 0.2*math.Sin(float64(at.Year*52+at.Period)/23) }
		return testenv.Must(excess.Harmonic{Train: training}.Fit(exact(analysis.ISOWeeks, sex, shared)))
	}
	halfWidth := func(baselines ...*excess.Baseline) float64 {
		r := testenv.Must(excess.Sum(pandemic, excess.LongRun, baselines...))
		return r.Excess.Upper - r.Excess.Value
	}
	female, male := fit(analysis.Female), fit(analysis.Male)
	testenv.Near(t, "two identical strata against one", halfWidth(female, male)/halfWidth(female), 2, 1e-9)
	if _, err := excess.Sum(pandemic, "", female, fit(analysis.BothSexes)); err == nil {
		t.Error("summed a sex with the total")
	}
}

func TestCombineWeightsByExpectedDeaths(t *testing.T) {
	change := func(expected, change, se float64) *excess.Change {
		return &excess.Change{Points: []excess.ChangePoint{{Expected: expected, Change: change, StandardError: se}}}
	}
	p := testenv.Must(excess.Combine(change(30, 0.1, 0.1), change(10, 0.5, 0.4))).Points[0]
	testenv.Near(t, "change", p.Change, 0.2, 1e-12)
	testenv.Near(t, "standard error", p.StandardError, 0.125, 1e-12)
}

func TestTooLittleTrainingIsAnError(t *testing.T) {
	_, err := excess.Harmonic{Train: analysis.Year(2010)}.Fit(exact(analysis.ISOWeeks, analysis.Male, tenthMoreIn2020))
	if err == nil || !strings.Contains(err.Error(), "Norway, male, total: 0 usable weeks in 2010") {
		t.Errorf("error = %v", err)
	}
}

// Trained on five years, each interval should hold the next ordinary year's
// zero excess as often as it did in an independent script in R.
func TestCoverageOnRealData(t *testing.T) {
	table := testenv.Must(read.Files(testenv.Data(t, "stmf/output-2021-05.RData")))
	want := map[excess.Interval]float64{excess.Poisson: 0.56, excess.Overdispersed: 0.63, excess.Delta: 0.77, excess.LongRun: 0.88}
	covered, cases := map[excess.Interval]float64{}, 0.0
	for _, s := range table.Series {
		for year := 2015; year <= 2019; year++ {
			window := s.In(analysis.Years{First: year - 5, Last: year})
			if deaths, people := window.Total(); len(window.Points) < 6*52 || math.IsNaN(deaths+people) {
				continue
			}
			cases++
			b := testenv.Must(excess.Harmonic{Train: analysis.Years{First: year - 5, Last: year - 1}}.Fit(window))
			for interval := range want {
				if testenv.Must(excess.Sum(analysis.Year(year).Span(), interval, b)).Excess.Covers(0) {
					covered[interval]++
				}
			}
		}
	}
	testenv.Near(t, "cases", cases, 1580, 0)
	for interval, share := range want {
		t.Logf("%s: %.3f", interval, covered[interval]/cases)
		testenv.Near(t, string(interval), covered[interval]/cases, share, 0.02)
	}
}

func Example() {
	everyone := analysis.Stratum{Place: "XAA", Sex: analysis.BothSexes, Age: analysis.AllAges}
	series, _ := demo.Weekly().Total(everyone.Place, everyone.Sex, everyone.Age)
	baseline, _ := excess.Harmonic{Train: analysis.Years{First: 2015, Last: 2019}, LeaveOut: demo.InfluenzaSeasons("XAA")}.Fit(series)
	result, _ := excess.Sum(analysis.Year(2020).Span(), excess.LongRun, baseline)
	fmt.Println("the interval holds the truth:", result.Excess.Covers(demo.TrueExcess(everyone, analysis.Year(2020).Span())))
	// Output: the interval holds the truth: true
}
