package excess_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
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

// counting is the harmonic model, and counts its fits by stratum and training.
type counting struct {
	train  analysis.Years
	mutex  *sync.Mutex
	counts map[string]int
}

func (c counting) Fit(s analysis.Series) (*excess.Baseline, error) {
	c.mutex.Lock()
	c.counts[fmt.Sprint(s.Stratum, c.train)]++
	c.mutex.Unlock()
	return excess.Harmonic{Train: c.train}.Fit(s)
}

func countingMethod() (excess.Method, map[string]int) {
	mutex, counts := new(sync.Mutex), map[string]int{}
	trained := func(train analysis.Years) excess.Model { return counting{train, mutex, counts} }
	return excess.Method{Name: "counting", Trained: trained}, counts
}

// towns has twelve of them, by sex and week.
func towns(years analysis.Years, seed uint64) *analysis.Table {
	random, builder := rand.NewPCG(seed, 2), analysis.NewBuilder(analysis.ISOWeeks)
	for i := range 24 {
		sex := []analysis.Sex{analysis.Female, analysis.Male}[i%2]
		stratum := analysis.Stratum{Place: analysis.Place(fmt.Sprint("Town ", i/2)), Sex: sex, Age: analysis.AllAges}
		for _, at := range analysis.ISOWeeks.Periods(years) {
			deaths := distuv.Poisson{Lambda: float64(20 + i), Src: random}.Rand()
			builder.Add(stratum, analysis.Point{Time: at, Deaths: deaths, Population: 100_000})
		}
	}
	return testenv.Must(builder.Table())
}

var (
	usualTrain  = analysis.Years{First: 2015, Last: 2019}
	usualPeriod = analysis.Years{First: 2020, Last: 2021}
)

func TestQuestionsBacktestsAndSensitivityFitNothingTwice(t *testing.T) {
	table := towns(analysis.Years{First: 2011, Last: 2021}, 1)
	method, counts := countingMethod()
	plan := excess.Plan{Own: method, Train: usualTrain, Period: usualPeriod, Fits: new(excess.Fits)}
	places := plan.Groups(table, nil, analysis.Parts{Place: true})
	strata := plan.Groups(table, nil, analysis.Parts{Place: true, Sex: true})
	for _, groups := range [][]excess.Group{places, strata} {
		if e := testenv.Must(plan.Estimate(groups))[0]; e.Interval != excess.Calibrated {
			t.Fatalf("the interval is %s, so no earlier forecast was made", e.Interval)
		}
	}
	test := excess.Backtest{Years: usualTrain, Window: 5, Own: []excess.Method{method}, Fits: plan.Fits}
	testenv.Must(test.Run(strata))
	// The training of the plan, and those that end in 2013 to 2018.
	if most := slices.Max(slices.Collect(maps.Values(counts))); most != 1 || len(counts) != 24*7 {
		t.Errorf("%d different fits were made, and one %d times", len(counts), most)
	}

	clear(counts)
	run := excess.Sensitivity{Period: usualPeriod.Range(), Own: []excess.Method{method}}
	testenv.Must(run.RunEach(places, excess.GroupsBy(table, analysis.Parts{})))
	if most := slices.Max(slices.Collect(maps.Values(counts))); most != 1 {
		t.Errorf("the sensitivity analysis made one fit %d times", most)
	}
}

func TestABacktestMakesNoForecastThatNoCaseUses(t *testing.T) {
	groups := excess.Groups(towns(analysis.Years{First: 2015, Last: 2019}, 1), excess.By{Place: true, Sex: true})
	// With four years 2019 is a case. The one earlier year, 2018, is too little to calibrate on.
	for window, want := range map[int]int{5: 0, 4: 24} {
		method, counts := countingMethod()
		scores := testenv.Must(excess.Backtest{Years: usualTrain, Window: window, Own: []excess.Method{method}}.Run(groups))
		if len(counts) != want || len(scores[0].Cases) != want {
			t.Errorf("a window of %d years made %d fits for %d cases", window, len(counts), len(scores[0].Cases))
		}
	}
}

func TestOtherDeathsUnderTheSameNameGetFitsOfTheirOwn(t *testing.T) {
	years := analysis.Years{First: 2015, Last: 2021}
	first, second := excess.Groups(towns(years, 1), excess.By{}), excess.Groups(towns(years, 2), excess.By{})
	run := excess.Sensitivity{Period: usualPeriod.Range()}
	alone, beside := testenv.Must(run.Run(second)), testenv.Must(run.RunEach(first, second))[1]
	if !slices.EqualFunc(alone, beside, func(a, b excess.Specification) bool { return a.Excess == b.Excess }) {
		t.Errorf("the excess is %v alone, and %v beside other deaths", alone[0].Excess, beside[0].Excess)
	}
}

func TestPlansThatDifferShareNoFit(t *testing.T) {
	groups := excess.Groups(towns(analysis.Years{First: 2011, Last: 2021}, 1), excess.By{Place: true})
	fits := new(excess.Fits)
	for i, change := range []func(*excess.Plan){
		func(*excess.Plan) {},
		func(p *excess.Plan) { p.Unit = analysis.ByYear },
		func(p *excess.Plan) { p.Unit, p.Cumulative = analysis.ByYear, true },
		func(p *excess.Plan) { p.Unit = analysis.ByQuarter },
		func(p *excess.Plan) { p.Exclude = []analysis.Range{analysis.Year(2016).Range()} },
		func(p *excess.Plan) { p.Period = analysis.Year(2020) },
		func(p *excess.Plan) { p.Model = excess.DriftModel },
	} {
		plan := excess.Plan{Train: usualTrain, Period: usualPeriod}
		change(&plan)
		alone := testenv.Must(plan.Estimate(groups))
		plan.Fits = fits
		isSame := func(a, b excess.Estimate) bool { return a.Excess == b.Excess }
		if !slices.EqualFunc(alone, testenv.Must(plan.Estimate(groups)), isSame) {
			t.Errorf("plan %d has other numbers when it shares its fits", i)
		}
	}
}

func TestAPlaceHasOneNoteOnThePeriodsThatItsStrataLack(t *testing.T) {
	table := towns(analysis.Years{First: 2015, Last: 2021}, 1)
	// The sexes of the first town lack different weeks, and those of the second the same one.
	for i, week := range []int{3, 9, 5, 5} {
		table.Series[i].In(analysis.Year(2020)).Points[week-1].Deaths = math.NaN()
	}
	plan := excess.Plan{Train: usualTrain, Period: usualPeriod}
	var got []string
	for _, note := range testenv.Must(plan.Estimate(excess.Groups(table, excess.By{})))[0].Notes {
		if note.Kind == analysis.Skipped {
			got = append(got, note.Text)
		}
	}
	want := []string{
		"the excess leaves out some strata in 2020-W03, 2020-W09, for lack of deaths or population.",
		"the excess leaves out 2020-W05, for lack of deaths or population.",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the notes are %q", got)
	}
}

func TestASpanThatEndsBeforeItStartsHasNoExcess(t *testing.T) {
	series := towns(analysis.Years{First: 2015, Last: 2021}, 1).Series[0]
	backwards := analysis.Span{First: analysis.Time{Year: 2020, Period: 30}, Last: analysis.Time{Year: 2020, Period: 10}}
	for _, model := range []excess.Model{excess.Harmonic{Train: usualTrain}, excess.Drift{Train: usualTrain}} {
		if r := testenv.Must(excess.Sum(backwards, "", testenv.Must(model.Fit(series)))); !math.IsNaN(r.Observed) {
			t.Errorf("%T observes %v deaths", model, r.Observed)
		}
	}
}
