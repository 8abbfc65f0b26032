package excess

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/internal/parallel"
)

// Plan says how to estimate an excess. Its empty model and interval are the defaults.
type Plan struct {
	Model ModelName
	// Own, if it has Trained, is a baseline of your own, and stands in place of Model.
	Own           Method
	Interval      Interval
	Train, Period analysis.Years
	// TrainOn and During stand in for them, if set, with any range.
	TrainOn, During analysis.Range
	// AlsoTrain has further ranges to train on, such as the years after an event. A period among them is left out.
	AlsoTrain []analysis.Range
	// Exclude is left out of the training, as a heat wave or an epidemic should be.
	Exclude []analysis.Range
	// Unit gives a result for each year, quarter, month or week of the period.
	Unit analysis.Unit
	// Cumulative gives running totals from the period's start,
	// by the unit or else by the data's own, with days by week.
	Cumulative bool
	// Standard adds the age-standardised rate.
	Standard *standard.Population
	// Weekdays gives daily deaths an effect of each weekday.
	Weekdays bool
	// Covariates are added to each baseline, and give each estimate a second excess, at their usual values.
	Covariates []Covariate
	// Whole, if set, is the deaths before they were narrowed. Shocks and an unfinished end are judged on it, so
	// that asking for one sex or one place does not change its answer.
	Whole *analysis.Table
	// KeepBaselines keeps each fit in the first estimate of its group, which takes memory.
	KeepBaselines bool
	// Fits, if set, keeps what is fitted, for other plans and backtests on the same strata.
	Fits *Fits
	// Progress, if set, is called concurrently, once for each group that is done.
	Progress func()

	// skipsScreening leaves out the notes on shocks and an unfinished end, where a model does not act on them.
	skipsScreening bool
	// earlier, if set, keeps the earlier forecasts in place of Fits.
	earlier *Fits
}

// Estimate is the excess of one group.
type Estimate struct {
	Result
	Model ModelName
	// Interval is the one used: [Student] where [Calibrated] lacked earlier forecasts.
	Interval  Interval
	Baselines []*Baseline
	// Lacks are the strata of the group that have no result, and that its total leaves out.
	Lacks []analysis.Stratum
	// Absent are the sexes and ages within the group that the data have no rows for.
	Absent []analysis.Stratum
	// Shortfall is how many deaths the data's stated totals over sex and age have beyond those observed.
	Shortfall float64
	// Period names the time that it is for, such as 2020 or 2020-Q2. Dates are its days, from the start if cumulative.
	Period string
	Dates  analysis.DateRange
	// Population is the mean number of people at risk, each counted once. It is NaN if any stratum lacks one.
	Population float64
	// Rate is there if the plan has a standard.
	Rate *Standardised
	// Usual is there if the plan has covariates. It has them at their usual values, so that what an unusual heat
	// or influenza did counts as excess. In the estimate's own result that counts as expected.
	Usual *Result
	// Event is the name of the period, if it is one of several that have names.
	Event       string
	Suppression Suppression
	// IsWithheld says that its numbers were taken out, so that no small count can be had from them.
	IsWithheld bool

	// sum is there if the plan keeps its baselines.
	sum *weighing
}

// Validate reports a name that is not known, and years in the wrong order.
func (p Plan) Validate() error {
	method, err := p.method()
	train, period := p.trainRange().Dates(), p.periodRange().Dates()
	// Weeks and days may end a few days apart, and still be the same year.
	const slack = 7
	if p.trainRange().Span.Years().Len() == 0 || p.periodRange().Span.Years().Len() == 0 ||
		!train.First.AddDate(0, 0, slack).Before(period.First) && train.Last.Before(period.Last.AddDate(0, 0, slack)) ||
		period.Last.Before(train.First) {
		err = errors.Join(err, p.errOrder())
	}
	return errors.Join(err, method.takes(p.Interval), p.Interval.Validate())
}

func (p Plan) method() (Method, error) {
	if p.Own.Trained != nil {
		p.Own.Name = cmp.Or(p.Own.Name, "own")
		return p.Own, nil
	}
	return p.Model.Method()
}

// calendarOf returns the one that the groups share, or else [analysis.Mixed].
func calendarOf(groups []Group) analysis.Calendar {
	differs := func(g Group) bool { return g.calendar() != groups[0].calendar() }
	if len(groups) == 0 || slices.ContainsFunc(groups, differs) {
		return analysis.Mixed
	}
	return groups[0].calendar()
}

func (g Group) calendar() analysis.Calendar {
	if len(g.Parts) == 0 {
		return analysis.ISOWeeks
	}
	return g.Parts[0].Calendar
}

// Estimate returns the excess of each group, for each part of the period. A stratum that cannot
// be fitted is left out of its group, with a note that says why; a group with no other is missing.
func (p Plan) Estimate(groups []Group) ([]Estimate, error) {
	p.Model = cmp.Or(p.Model, DefaultModel(calendarOf(groups)))
	if err := cmp.Or(p.Validate(), doubtOf(groups)); err != nil {
		return nil, err
	}
	p.Own, _ = p.method()
	p.earlier = cmp.Or(p.earlier, p.Fits)
	p.Model, p.Interval = p.Own.Name, cmp.Or(p.Interval, Calibrated)
	timings := map[analysis.Calendar]timing{}
	for _, g := range groups {
		if _, ok := timings[g.calendar()]; ok {
			continue
		}
		t, err := p.timing(g.calendar(), endOf(groups, g.calendar()))
		if err != nil {
			return nil, err
		}
		timings[g.calendar()] = t
	}
	if err := p.checkCovariates(p.Own, calendarOf(groups)); err != nil {
		return nil, err
	}
	var errorsBefore calibrations
	if p.Interval == Calibrated && !p.Own.isOwnJudge() {
		errorsBefore = p.calibrate(groups, timings)
	}
	atUsual := &adjusters{covariates: p.Covariates, isUsual: true}
	each := parallel.Within(len(groups))
	estimates, err := parallel.Map(groups, func(g Group) ([]Estimate, error) {
		if p.Progress != nil {
			defer p.Progress()
		}
		g = g.withSet()
		t, errorsBefore := timings[g.calendar()].among(g), errorsBefore
		if p.Own.isOwnJudge() {
			errorsBefore = p.ownErrors(g, t, each)
		}
		all, err := p.estimateEach(g, t, errorsBefore, each)
		if err != nil || p.Covariates == nil {
			return all, err
		}
		t.adjusters = atUsual
		usual, err := p.estimateEach(g, t, errorsBefore, each)
		for i := range usual {
			all[i].Usual = &usual[i].Result
		}
		return all, err
	})
	return slices.Concat(estimates...), err
}

// endOf returns the last period of a calendar in which any of the groups has a count of deaths.
func endOf(groups []Group, calendar analysis.Calendar) (end analysis.Time) {
	for _, g := range groups {
		for _, s := range g.Parts {
			for i := len(s.Points) - 1; i >= 0 && s.Calendar == calendar && s.Points[i].Compare(end) > 0; i-- {
				if !math.IsNaN(s.Points[i].Deaths) {
					end = s.Points[i].Time
				}
			}
		}
	}
	return end
}

// Per100k returns the excess for each 100,000 people, over the whole of its time. It is missing without a population.
func (e Estimate) Per100k() analysis.Estimate { return e.Excess.Times(standard.Per / e.Population) }

// Percent returns the P-score with the limits of the excess, in percent of the expected deaths.
func (e Estimate) Percent() analysis.Estimate {
	if math.IsNaN(e.PScore) {
		return analysis.MissingEstimate()
	}
	percent := e.Excess.Times(100 / e.Expected)
	percent.Value = e.PScore
	return percent
}

// Lacking lists what the total leaves out, separated by semicolons:
// the strata with no result, those with no rows, and the deaths that only a stated total has.
func (e Estimate) Lacking() string {
	const mostAbsent = 10
	var names []string
	for _, s := range slices.Concat(e.Lacks, e.Absent[:min(len(e.Absent), mostAbsent)]) {
		if s.Sex != analysis.BothSexes || s.Age != analysis.AllAges {
			names = append(names, s.String())
		} else {
			names = append(names, s.Place.Name())
		}
	}
	if more := len(e.Absent) - mostAbsent; more > 0 {
		names = append(names, fmt.Sprintf("%d more strata", more))
	}
	if e.Suppression.Counts > 0 {
		names = append(names, e.Suppression.String())
	}
	if e.Shortfall > 0 {
		names = append(names, fmt.Sprintf("%.0f deaths of the stated total", e.Shortfall))
	}
	return strings.Join(names, "; ")
}
