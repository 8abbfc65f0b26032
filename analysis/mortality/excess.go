package mortality

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/view"
)

// Excess asks how many more died than were to be expected. Its fields are the flags of graunt excess.
type Excess struct {
	// Train is the time that the baselines are fitted to, and Period that whose excess is wanted.
	// Each is a range: 2015-2019, 2020-03..2020-05, 2020-W10..2020-W22 or 2017-09-20..2017-12-31.
	// Train may be several, with commas between them. A period within it is left out of it.
	Train, Period string
	// Events names a file with the columns name, from and to. Each is left out of the training, and has its own rows.
	// With it, Period may be empty.
	Events string
	// Covariate names columns to allow for, with commas between them, each as HEADER[:spline][:lag=N].
	// They are in the file Covariates, or else in that of the deaths.
	Covariate, Covariates string
	// Exclude has ranges to leave out of the training, with commas between them.
	Exclude string
	// By names the parts to keep apart, and perhaps year, quarter, month or week. If it is empty, every
	// stratum has its own result; with a Standard, the ages are summed. With none there is one total.
	By string
	// Model names the baselines, with commas between them. It is auto if it is empty, unless there is an
	// Interval, which only the regressions take. Own is one of your own, which then needs no other.
	Model string
	Own   Model
	// Interval is calibrated if it is empty.
	Interval string
	// Standard adds the rate standardised to esp2013, who2000, or the ages in a file.
	Standard string
	// Cumulative gives running totals, and Weekdays gives daily deaths an effect of each weekday.
	Cumulative, Weekdays bool
	Progress             Progress
}

// ExcessResult has a row for each stratum, model and part of the period.
type ExcessResult struct {
	Result
	// estimates has them without their baselines, which take much memory, and fitted with.
	estimates, fitted func() (estimation, error)
}

type estimation struct {
	estimates []excess.Estimate
	groups    int
	notes     []string
	// isCourse says that each estimate is one total, whose weeks say more than it does.
	isCourse bool
}

// Excess estimates one.
func (d Data) Excess(q Excess) ExcessResult {
	r := ExcessResult{
		estimates: sync.OnceValues(func() (estimation, error) { return d.estimate(q, false) }),
		fitted:    sync.OnceValues(func() (estimation, error) { return d.estimate(q, true) }),
	}
	r.Result = resultOf(func() (answer, error) {
		e, err := r.estimates()
		return answer{
			table: func() *exhibit.Table { return view.PerPerson(e.estimates...) },
			numbers: func() (*exhibit.Table, error) {
				rows := view.PerPersonRows(e.estimates...)
				data, err := rows.Data()
				return &exhibit.Table{Info: exhibit.Info{Data: data, Notes: rows.Notes().Lines()}}, err
			},
			figure: func() (*exhibit.Figure, error) { return r.figure(e) },
			notes:  e.notes,
		}, err
	})
	return r
}

// Estimates returns the result in the terms of package excess, with the fitted baselines. Do not change them.
func (r ExcessResult) Estimates() ([]excess.Estimate, error) {
	e, err := r.fitted()
	return e.estimates, err
}

// Series has each week, month or day of training and period, with its expected deaths and its z-score.
func (r ExcessResult) Series() Result { return r.ofBaselines(view.Scores, r.course) }

// Coefficients has those of each baseline.
func (r ExcessResult) Coefficients() Result {
	return resultOf(func() (answer, error) {
		a, err := r.ofBaselines(view.Coefficients, r.figure).get()
		if estimates, _ := r.Estimates(); err == nil && len(a.table().Data.Rows) == 0 {
			err = fmt.Errorf("the model %s has no coefficients; see its fit with --series or --diagnostics",
				estimates[0].Model)
		}
		return a, err
	})
}

// Diagnostics says how well each baseline fits its training. Its chart has the residuals of the one with the most deaths.
func (r ExcessResult) Diagnostics() Result {
	return r.ofBaselines(view.Fits, func(e estimation) (*exhibit.Figure, error) {
		var largest *excess.Baseline
		var most float64
		for _, estimate := range e.estimates {
			for i, part := range estimate.Parts()[:len(estimate.Baselines)] {
				if largest == nil || part.Observed > most {
					largest, most = estimate.Baselines[i], part.Observed
				}
			}
		}
		return view.Diagnostics(largest), nil
	})
}

func (r ExcessResult) ofBaselines(table func(...excess.Estimate) *exhibit.Table,
	figure func(estimation) (*exhibit.Figure, error),
) Result {
	return resultOf(func() (answer, error) {
		e, err := r.fitted()
		return answer{
			table:  func() *exhibit.Table { return table(e.estimates...) },
			figure: func() (*exhibit.Figure, error) { return figure(e) },
			notes:  slices.Concat(e.notes, notesOn(e.estimates)),
		}, err
	})
}

func notesOn(estimates []excess.Estimate) []string {
	var notes analysis.Notes
	for _, e := range estimates {
		notes = append(notes, e.Notes...)
	}
	return notes.Lines()
}

func (r ExcessResult) figure(e estimation) (*exhibit.Figure, error) {
	if e.isCourse {
		return r.course(e)
	}
	if err := view.CheckPanels(e.groups); err != nil {
		return nil, err
	}
	return view.PeriodsPlot(e.estimates...), nil
}

func (r ExcessResult) course(e estimation) (*exhibit.Figure, error) {
	if err := view.CheckPanels(e.groups); err != nil {
		return nil, err
	}
	estimates, err := r.Estimates()
	return view.CoursePlot(estimates...), err
}

func (q Excess) models() models {
	if interval := lower(q.Interval); interval != "" && interval != string(excess.Calibrated) && q.Own.Trained == nil {
		q.Model = cmp.Or(q.Model, Usual)
	}
	return models{q.Model, q.Own}
}

// plan returns what the question says apart from the data and the model.
func (q Excess) plan(events []Event) (excess.Plan, error) {
	plan := excess.Plan{Interval: excess.Interval(lower(q.Interval)), Cumulative: q.Cumulative, Weekdays: q.Weekdays}
	var errTrain, errMore, errPeriod, errExclude error
	first, more, _ := strings.Cut(q.Train, ",")
	plan.TrainOn, errTrain = rangeOf("Train", first)
	plan.AlsoTrain, errMore = rangesOf(more)
	if plan.During, errPeriod = rangeOf("Period", q.Period); q.Period == "" && events != nil {
		plan.During, errPeriod = events[len(events)-1].Range, nil
	}
	plan.Exclude, errExclude = rangesOf(q.Exclude)
	methods, errModel := q.models().methods()
	err := errors.Join(errTrain, errMore, errPeriod, errExclude, errModel)
	for i := 0; err == nil && i < len(methods); i++ {
		plan.Own = methods[i]
		err = plan.Validate()
	}
	return plan, intake.Refuse(err)
}

func rangeOf(field, words string) (analysis.Range, error) {
	if words == "" {
		return analysis.Range{}, fmt.Errorf("the question needs a %s, such as 2015-2019 or 2020-03..2020-05", field)
	}
	return analysis.ParseRange(words)
}

func rangesOf(list string) (ranges []analysis.Range, err error) {
	for _, words := range intake.Words(list) {
		r, err := analysis.ParseRange(words)
		if err != nil {
			return nil, err
		}
		ranges = append(ranges, r)
	}
	return ranges, nil
}

func (d Data) estimate(q Excess, keepsBaselines bool) (e estimation, err error) {
	events, errEvents := d.Events(q.Events)
	plan, err := q.plan(events)
	if err = cmp.Or(d.err, errEvents, err); err != nil {
		return e, err
	}
	if d, plan.Covariates, err = d.WithCovariates(q.Covariate, q.Covariates); err != nil {
		return e, err
	}
	years := plan.Years()
	for _, event := range events {
		years = years.Union(event.Span.Years())
	}
	by := intake.ParseBy(q.By, "place,sex,age")
	if q.Standard != "" {
		by = intake.ParseBy(q.By, "place,sex")
		standard, err := d.Standard(q.Standard)
		if plan.Standard = &standard; err != nil {
			return e, err
		}
	}
	s, err := d.strata(by, years, analysis.Units()...)
	if err != nil {
		return e, err
	}
	methods, err := q.models().on(s.Calendar)
	if err = cmp.Or(err, needDeaths(s.Years(), append(plan.AlsoTrain, plan.During, plan.TrainOn)...)); err != nil {
		return e, err
	}
	groups := s.Groups(plan, s.By)
	plan.Unit, plan.KeepBaselines, plan.Progress = s.Unit, keepsBaselines,
		q.Progress.counter(len(groups)*len(methods)*(len(events)+min(len(q.Period), 1)))
	e = estimation{groups: len(groups), notes: s.notes().Lines()}
	e.isCourse = plan.Unit == "" && !plan.Cumulative && plan.Standard == nil
	if q.Period == "" {
		plan.During = analysis.Range{}
	}
	for _, plan.Own = range methods {
		more, err := EstimateWithEvents(plan, groups, events)
		if err != nil {
			return e, err
		}
		e.estimates = append(e.estimates, more...)
	}
	e.notes = slices.Concat(e.notes, meaningOf(plan.Covariates), boundsOf(e.estimates))
	slices.SortStableFunc(e.estimates, func(a, b excess.Estimate) int { return a.Compare(b.Stratum) })
	if !slices.ContainsFunc(e.estimates, func(e excess.Estimate) bool { return !math.IsNaN(e.Expected) }) {
		return e, errNothing("no excess could be estimated", slices.Concat(e.notes, notesOn(e.estimates)))
	}
	return e, nil
}

// needDeaths returns an error for a range that lies wholly outside the years of the deaths.
func needDeaths(covered analysis.Years, ranges ...analysis.Range) error {
	for _, r := range ranges {
		if years := r.Span.Years(); years.Last < covered.First || years.First > covered.Last {
			return fmt.Errorf("there are no deaths in %s; the files cover %s", r, covered)
		}
	}
	return nil
}

// counter returns a function to call after each of the steps.
func (p Progress) counter(total int) func() {
	if p == nil {
		return nil
	}
	var done atomic.Int64
	return func() { p(int(done.Add(1)), total) }
}

// boundsOf returns, of a few estimates, how far their suppressed counts could move each. The column lacks has all.
func boundsOf(estimates []excess.Estimate) (notes []string) {
	const few = 8
	for _, e := range estimates {
		if len(estimates) <= few && e.Suppression.Counts > 0 {
			notes = append(notes, fmt.Sprintf("The total for %s in %s lacks %s.", e.Place.Name(), e.Period, e.Suppression))
		}
	}
	return notes
}
