package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/view"
)

// Backtest asks how far baselines erred in ordinary years, and how often their intervals held.
// Its fields are the flags of graunt backtest.
type Backtest struct {
	// Years are the ordinary ones to predict, such as 2015-2019.
	Years string
	// Window is the number of years that each is predicted from, and Ahead how many years after them it lies.
	// They are 5 and 1 if zero.
	Window, Ahead int
	// Weeks, such as 10-22, confines each case to that part of its year.
	Weeks string
	// Exclude, By, Model and Own are as in [Excess]. Model and Interval are all of them if empty.
	Exclude, By     string
	Model, Interval string
	Own             Model
	Progress        Progress
}

const usualTraining = 5

func (q Backtest) models() models {
	if q.Own.Trained == nil {
		q.Model = cmp.Or(q.Model, "all")
	}
	return models{q.Model, q.Own}
}

func (q Backtest) test() (excess.Backtest, error) {
	test := excess.Backtest{Window: cmp.Or(q.Window, usualTraining), Ahead: q.Ahead}
	if interval := lower(q.Interval); interval != "" && interval != "all" {
		test.Intervals = []excess.Interval{excess.Interval(interval)}
	}
	var errYears, errExclude, errWeeks error
	test.Years, errYears = analysis.ParseYears(q.Years)
	test.Exclude, errExclude = rangesOf(q.Exclude)
	if q.Weeks != "" {
		first, last, _ := strings.Cut(strings.ReplaceAll(q.Weeks, "..", "-"), "-")
		test.FirstWeek, _ = strconv.Atoi(first)
		test.LastWeek, _ = strconv.Atoi(cmp.Or(last, first))
		if test.FirstWeek == 0 || test.LastWeek == 0 {
			errWeeks = fmt.Errorf("%q are not weeks; write them as 10-22", q.Weeks)
		}
	}
	_, errModel := q.models().methods()
	return test, intake.Refuse(cmp.Or(errors.Join(errYears, errExclude, errWeeks, errModel), test.Validate()))
}

// Backtest runs one.
func (d Data) Backtest(q Backtest) Result {
	return resultOf(func() (a answer, err error) {
		test, err := q.test()
		if err != nil {
			return a, err
		}
		first := test.Years.First - max(test.Ahead, 1) - test.Window + 1
		s, err := d.strata(intake.ParseBy(q.By, "place,sex,age"), test.Years.Union(analysis.Year(first)))
		if err != nil {
			return a, err
		}
		if test.Own, err = q.models().on(s.Calendar); err != nil {
			return a, err
		}
		groups := s.Groups(excess.Plan{}, s.By)
		test.Progress = q.Progress.counter(len(groups) * len(test.Own))
		scores, err := test.Run(groups)
		if err != nil {
			return a, err
		}
		if len(scores[0].Cases) == 0 {
			return a, fmt.Errorf("no stratum has a year of %s complete, with the %d years before it; "+
				"choose later --years or a shorter --window", test.Years, test.Window)
		}
		a.notes = s.notes().Lines()
		if !slices.ContainsFunc(test.Own, func(m excess.Method) bool { return m.HasOwnInterval }) && q.Own.Trained == nil {
			a.notes = append(a.notes, "The model drift was not tried; add it with --model all,drift.")
		}
		a.table = func() *exhibit.Table { return view.ScoredBacktest(scores...) }
		a.figure = func() (*exhibit.Figure, error) {
			return view.Draw(a.table(), "coverage", "Share of intervals that held")
		}
		return a, nil
	})
}

// Sensitivity asks for an excess under every reasonable choice of baseline.
// Its fields are the flags of graunt sensitivity.
type Sensitivity struct {
	// Period, Exclude and Own are as in [Excess]. By is place if it is empty.
	Period, Exclude, By string
	Own                 Model
	// TrainUntil is the last year of training. It is the one before the period if zero.
	TrainUntil int
}

// Sensitivity runs such an analysis. Its chart is the specification curve.
func (d Data) Sensitivity(q Sensitivity) Result {
	return resultOf(func() (a answer, err error) {
		period, errPeriod := rangeOf("Period", q.Period)
		exclude, errExclude := rangesOf(q.Exclude)
		if err := errors.Join(errPeriod, errExclude); err != nil {
			return a, intake.Refuse(err)
		}
		years := period.Span.Years()
		run := excess.Sensitivity{Period: period, Exclude: exclude, LastTrained: cmp.Or(q.TrainUntil, years.First-1)}
		if run.LastTrained >= years.First {
			late := fmt.Errorf("the training must end before %d, the first year of the period", years.First)
			return a, intake.Refuse(late)
		}
		if q.Own.Trained != nil {
			run.Own, _ = models{own: q.Own}.methods()
		}
		s, err := d.strata(intake.ParseBy(q.By, "place"), years.Union(analysis.Year(run.LastTrained-usualTraining+1)))
		if err != nil {
			return a, err
		}
		groups := s.Groups(excess.Plan{}, s.By)
		specifications, err := run.Run(groups)
		a.notes = s.notes().Lines()
		a.table = func() *exhibit.Table { return view.Sensitivity(specifications...) }
		a.figure = func() (*exhibit.Figure, error) {
			const mostPanels = 4
			if len(groups) > mostPanels {
				return nil, fmt.Errorf("%d strata are too many for one curve; choose up to %d with --place or --by",
					len(groups), mostPanels)
			}
			return view.SpecificationCurve(specifications...), nil
		}
		return a, err
	})
}
