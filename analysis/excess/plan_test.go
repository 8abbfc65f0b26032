package excess_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

var (
	everyPart = excess.By{Place: true, Sex: true, Age: true}
	fiveYears = analysis.Years{First: 2015, Last: 2019}
	plan2020  = excess.Plan{Train: fiveYears, Period: analysis.Year(2020)}
)

func TestTheDefaultIntervalHolds(t *testing.T) {
	table := testenv.Must(read.Files(testenv.Data(t, "stmf/output-2021-05.RData")))
	groups := excess.Groups(excess.Finest(table, analysis.Years{First: 2010, Last: 2019}), everyPart)
	run := func(years analysis.Years, interval excess.Interval) excess.Score {
		return testenv.Must(excess.Backtest{Years: years, Window: 5, Models: excess.Models()[:1], Intervals: []excess.Interval{interval}}.Run(groups))[0]
	}
	for _, s := range []excess.Score{run(fiveYears, excess.Calibrated), run(analysis.Years{First: 2012, Last: 2014}, excess.Calibrated), run(fiveYears, excess.Student)} {
		_, halfWidth, _ := s.Medians()
		if s.Coverage() < 0.92 || s.Coverage() > 0.98 || s.LowestCoverage() < 0.88 || halfWidth > 8.5 {
			t.Errorf("%s from %d: coverage %.3f, %.3f in the worst age, half-width %.1f%%", s.Interval, s.Cases[0].Year, s.Coverage(), s.LowestCoverage(), halfWidth)
		}
	}
	testenv.Near(t, "cases", float64(len(run(fiveYears, excess.Poisson).Cases)), 1580, 0)
}

func TestLaterDataChangeNeitherExpectedNorWidth(t *testing.T) {
	weekly := demo.Weekly()
	changed := weekly.Map(func(s analysis.Series) analysis.Series {
		s.Points = slices.Clone(s.Points)
		for i, p := range s.Points {
			if p.Year >= 2020 {
				s.Points[i].Deaths = 3*p.Deaths + float64(i%7)
			}
		}
		return s
	})
	estimate := func(table *analysis.Table) []excess.Estimate {
		return testenv.Must(plan2020.Estimate(excess.Groups(excess.Finest(table, analysis.Years{First: 2015, Last: 2020}), excess.By{Place: true, Sex: true})))
	}
	after := estimate(changed)
	for i, e := range estimate(weekly) {
		testenv.Near(t, "expected", after[i].Expected, e.Expected, 0)
		testenv.Near(t, "width", after[i].Excess.Upper-after[i].Excess.Lower, e.Excess.Upper-e.Excess.Lower, 1e-9)
		if e.Interval != excess.Calibrated || after[i].Observed == e.Observed {
			t.Fatalf("the interval is %s, and observed deaths %v and %v", e.Interval, e.Observed, after[i].Observed)
		}
	}
}

func TestABacktestIsThePlanAtTheTime(t *testing.T) {
	groups := excess.Groups(demo.Weekly().Select(analysis.Selection{Places: demo.Places()[:1]}), everyPart)
	score := testenv.Must(excess.Backtest{Years: analysis.Year(2019), Window: 5, Models: excess.Models()[:1], Intervals: []excess.Interval{excess.Calibrated}}.Run(groups))[0]
	for i, e := range testenv.Must(excess.Plan{Train: analysis.Years{First: 2014, Last: 2018}, Period: analysis.Year(2019)}.Estimate(groups)) {
		testenv.Near(t, e.String(), score.Cases[i].HalfWidth, e.Excess.Upper-e.Excess.Value, 1e-9)
	}
}

// ageing has constant rates, and an old population that grows ever faster.
func ageing(calendar analysis.Calendar, years analysis.Years) *analysis.Table {
	builder := analysis.NewBuilder(calendar)
	for i, at := range calendar.Periods(years) {
		for j, age := range analysis.OpenScale(0, 65) {
			people := 1e6 + float64(j*i*i)*5
			builder.Add(analysis.Stratum{Place: "NOR", Sex: analysis.BothSexes, Age: age},
				analysis.Point{Time: at, Deaths: people * (0.002 + 0.05*float64(j)) * float64(calendar.Dates(at).Days()) / 365.25, Population: people})
		}
	}
	return testenv.Must(builder.Table())
}

func TestAgeingIsNoExcessInAnyModelOrCalendar(t *testing.T) {
	// Week 53 is in 2015 by ISO, and in 2014 by MMWR.
	for calendar, year := range map[analysis.Calendar]int{analysis.ISOWeeks: 2015, analysis.MMWRWeeks: 2014, analysis.Monthly: 2016, analysis.Daily: 2016} {
		table := ageing(calendar, analysis.Years{First: year - 5, Last: year})
		all, _ := testenv.Must(table.Total("NOR", analysis.BothSexes, analysis.AllAges)).In(analysis.Year(year)).Total()
		for _, model := range excess.Models() {
			e := testenv.Must(excess.Plan{Model: model, Train: analysis.Years{First: year - 5, Last: year - 1}, Period: analysis.Year(year), KeepBaselines: true}.Estimate(excess.Groups(table, excess.By{})))[0]
			testenv.Near(t, fmt.Sprint(calendar, " ", model), e.PScore, 0, 1e-6)
			testenv.Near(t, "observed", e.Observed, all, 1e-12)
			if last := e.Course()[len(e.Course())-1]; calendar.IsWeekly() && last.Period != 53 || !last.Expected.Covers(last.Observed) {
				t.Errorf("%s, %s ends with %+v", calendar, model, last)
			}
		}
	}
}

func TestModelsAreWhatTheyAreCalled(t *testing.T) {
	s := demo.Weekly().WithoutPopulation().Series[18]
	at := slices.IndexFunc(s.Points, func(p analysis.Point) bool { return p.Time == analysis.Time{Year: 2020, Period: 7} })
	var mean float64
	for year := range fiveYears.All() {
		mean += s.At(analysis.Time{Year: year, Period: 7}).Deaths / 5
	}
	testenv.Near(t, "mean", testenv.Must(excess.Mean{Train: fiveYears}.Fit(s)).Expected[at], mean, 1e-7)
	testenv.Near(t, "weeks of spring and autumn", float64(testenv.Must(excess.Serfling{Train: fiveYears}.Fit(s)).Regression.Observations), 5*22, 0)
	smooth, waves := testenv.Must(excess.Spline{Train: fiveYears}.Fit(s)), testenv.Must(excess.Harmonic{Train: fiveYears}.Fit(s))
	for i := range s.Points {
		testenv.Near(t, "spline against waves", smooth.Expected[i]/waves.Expected[i], 1, 0.1)
	}
}

func TestFinestCountsEveryDeathOnce(t *testing.T) {
	table := testenv.Must(read.Parse(read.Input{Content: []byte(`year,week,sex,age,deaths
2019,1,f,0-64,1
2019,1,f,65+,2
2019,1,m,0-64,3
2019,1,m,65+,4
2019,1,total,total,10
2020,1,f,0-14,1
2020,1,f,15-64,1
2020,1,f,0-64,2
2020,1,f,65+,2
2020,1,m,0-64,3
2020,1,m,65+,4
2020,1,m,unknown,7
`)}))
	finest, sum := excess.Finest(table, table.Years()), 0.0
	for _, s := range finest.Series {
		deaths, _ := s.Total()
		sum += deaths
	}
	if len(finest.Series) != 4 || math.Abs(sum-28) > 1e-9 {
		t.Errorf("%v deaths in %v", sum, finest.Series)
	}
}

func TestAnIncompleteLastWeekIsFlagged(t *testing.T) {
	table := ageing(analysis.ISOWeeks, analysis.Years{First: 2015, Last: 2020})
	points := table.Series[1].Points
	points[len(points)-1].Deaths /= 3
	if notes := testenv.Must(plan2020.Estimate(excess.Groups(table, excess.By{})))[0].Notes.Lines(); !strings.Contains(strings.Join(notes, ""), "2020-W53 look incomplete") {
		t.Errorf("notes = %q", notes)
	}
}

func ExamplePlan() {
	strata := excess.Finest(demo.Weekly(), analysis.Years{First: 2015, Last: 2020})
	estimates, _ := excess.Plan{Train: analysis.Years{First: 2015, Last: 2019}, Period: analysis.Year(2020)}.Estimate(excess.Groups(strata, excess.By{Place: true}))
	first := estimates[0]
	fmt.Println(first.Place.Name(), first.Interval, first.Excess.Covers(demo.TrueExcess(first.Stratum, analysis.Year(2020).Span())))
	// Output: Aldermark calibrated true
}

// Baselines that are not kept pass their memory on to other strata.
func TestKeepingTheBaselinesChangesNoNumber(t *testing.T) {
	groups := excess.Groups(excess.Finest(demo.Weekly(), plan2020.Years()), everyPart)
	for _, model := range excess.Models() {
		plan := plan2020
		plan.Model, plan.KeepBaselines = model, true
		kept := testenv.Must(plan.Estimate(groups))
		plan.KeepBaselines = false
		for i, e := range testenv.Must(plan.Estimate(groups)) {
			span := analysis.Year(2020).Span()
			again := testenv.Must(excess.Sum(span, excess.LongRun, kept[i].Baselines...))
			if e.Excess != kept[i].Excess || again.Expected != e.Expected {
				t.Fatalf("%s, %s: %v, and %v or %v if kept", model, e.Stratum, e.Result, kept[i].Result, again)
			}
		}
	}
}

func TestTheNoteNamesEachWeekThatASumLacks(t *testing.T) {
	s := demo.Weekly().Series[0]
	s.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool {
		return p.Year == 2020 && (p.Period == 1 || p.Period == 10 || p.Period == 53) || p.Year > 2020
	})
	s.Points[len(s.Points)-42].Deaths = math.NaN() // week 11
	baseline := testenv.Must(excess.Harmonic{Train: fiveYears}.Fit(s))
	week := func(year, n int) analysis.Time { return analysis.Time{Year: year, Period: n} }
	for span, want := range map[analysis.Span]string{
		analysis.Year(2020).Span():                   "2020-W01, 2020-W10 to 2020-W11, 2020-W53,",
		{First: week(2020, 2), Last: week(2020, 10)}: "2020-W10,",
		{First: week(2020, 12), Last: week(2021, 2)}: "2020-W53 to 2021-W02,",
		// Years of 52 weeks do not miss week 53.
		{First: week(2020, 12), Last: week(2021, 52)}: "2021-W01 to 2021-W52,",
	} {
		notes := testenv.Must(excess.Sum(span, excess.LongRun, baseline)).Notes.Lines()
		if !strings.Contains(strings.Join(notes, " "), "leaves out "+want+" for lack") {
			t.Errorf("%v gave %q, want %s", span, notes, want)
		}
	}
}
