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
	Model         ModelName
	Interval      Interval
	Train, Period analysis.Years
	// TrainOn and During stand in for them, if set, with any range.
	TrainOn, During analysis.Range
	// Exclude is left out of the training, as a heat wave or an epidemic should be.
	Exclude []analysis.Range
	// Unit gives a result for each year, quarter, month or week of the period.
	Unit analysis.Unit
	// Cumulative gives running totals from the period's start, by the unit or else by the data's own, with days by week.
	Cumulative bool
	// Standard adds the age-standardised rate.
	Standard *standard.Population
	// Weekdays gives daily deaths an effect of each weekday.
	Weekdays bool
	// KeepBaselines keeps each fit in the first estimate of its group, which takes memory.
	KeepBaselines bool
	// Progress, if set, is called concurrently, once for each group that is done.
	Progress func()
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
	// Period names the time that it is for, such as 2020 or 2020-Q2. Dates are its days, from the start if cumulative.
	Period string
	Dates  analysis.DateRange
	// Rate is there if the plan has a standard.
	Rate *Standardised
}

// Validate reports a name that is not known, and years in the wrong order.
func (p Plan) Validate() error {
	_, err := p.Model.Trained(p.Train)
	train, period := p.trainRange(), p.periodRange()
	isInOrder := train.Dates().Last.Before(period.Dates().First.AddDate(0, 0, 7)) && train != period
	if train.Calendar == period.Calendar {
		isInOrder = train.Span.Last.Compare(period.Span.First) < 0
	}
	if train.Span.Years().Len() == 0 || period.Span.Years().Len() == 0 || !isInOrder {
		err = errors.Join(err, p.errOrder())
	}
	if p.Model == DriftModel {
		err = errors.Join(err, p.Interval.fitsDrift())
	}
	return errors.Join(err, p.Interval.Validate())
}

func areAnnual(groups []Group) bool {
	return len(groups) > 0 && !slices.ContainsFunc(groups, func(g Group) bool { return g.calendar() != analysis.Annual })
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
	if p.Model == "" && areAnnual(groups) {
		p.Model = DriftModel
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	p.Model, p.Interval = cmp.Or(p.Model, HarmonicModel), cmp.Or(p.Interval, Calibrated)
	timings := map[analysis.Calendar]timing{}
	for _, g := range groups {
		if _, ok := timings[g.calendar()]; ok {
			continue
		}
		t, err := p.timing(g.calendar())
		if err != nil {
			return nil, err
		}
		timings[g.calendar()] = t
	}
	var errorsBefore calibrations
	if p.Interval == Calibrated {
		errorsBefore = p.calibrate(groups, timings)
	}
	estimates, err := parallel.Map(groups, func(g Group) ([]Estimate, error) {
		if p.Progress != nil {
			defer p.Progress()
		}
		return p.estimateEach(g, timings[g.calendar()], errorsBefore)
	})
	return slices.Concat(estimates...), err
}

func (p Plan) estimateEach(g Group, t timing, errorsBefore calibrations) ([]Estimate, error) {
	baselines, lacks, reasons := p.fitWhatCan(g, t)
	shared := Estimate{Model: p.Model, Interval: p.Interval}
	shared.Result = Result{g.Stratum, math.NaN(), math.NaN(), analysis.MissingEstimate(), math.NaN(), nil}
	if len(baselines) == 0 {
		shared.Notes = reasons[:min(1, len(reasons))]
	} else {
		if err := refuseOverlaps(baselines); err != nil {
			return nil, err
		}
		shared.Lacks = lacks
		shared.Notes = p.notesOn(g, t, baselines, shared.Lacking(), reasons)
	}
	all := make([]Estimate, len(t.slices))
	for i, s := range t.slices {
		e := &all[i]
		*e = shared
		e.Period = s.label
		e.Dates = analysis.Range{Calendar: t.calendar, Span: s.Span}.Dates()
		if s.Last.Period == endOfYear {
			e.Dates.Last = t.calendar.Dates(analysis.Time{Year: s.Last.Year, Period: t.calendar.PeriodsIn(s.Last.Year)}).Last
		}
		if len(baselines) == 0 {
			continue
		}
		if err := p.complete(e, s, baselines, errorsBefore); err != nil {
			return nil, err
		}
	}
	if p.KeepBaselines {
		all[0].Baselines = baselines
	}
	return all, nil
}

// complete gives an estimate its numbers.
func (p Plan) complete(e *Estimate, s slice, baselines []*Baseline, errorsBefore calibrations) error {
	basis, factor := p.Interval, 1.0
	if p.Interval == Calibrated {
		var ok bool
		factor, ok = errorsBefore.of(p.Model, s).factor(e.Age)
		switch {
		case p.Model == DriftModel:
		case ok:
			basis = LongRun
		default:
			basis, e.Interval = Student, Student
		}
	}
	result, parts, err := sumOf(s.Span, basis, baselines)
	if err != nil {
		return err
	}
	result.Notes.Merge(e.Notes)
	if len(e.Lacks) > 0 {
		result.Stratum = e.Stratum
	}
	e.Result = result
	e.Excess = widened(e.Excess, factor)
	if math.IsNaN(e.Expected) {
		e.Excess = analysis.MissingEstimate()
	}
	if e.Interval != p.Interval {
		e.Notes.Add("", "The data have too few earlier years or strata to calibrate the interval, "+
			"so it is the long-run one with Student's t.")
	}
	if p.Standard == nil {
		return nil
	}
	rate, err := standardise(parts, *p.Standard, basis)
	if err == nil && len(e.Lacks) > 0 {
		rate = Standardised{math.NaN(), math.NaN(), analysis.MissingEstimate()}
		err = errors.New("some strata have no result")
	}
	if err != nil {
		e.Notes.Add("", "There is no standardised rate: %v.", err)
	}
	rate.Excess = widened(rate.Excess, factor)
	e.Rate = &rate
	return nil
}

func widened(e analysis.Estimate, factor float64) analysis.Estimate {
	e.Lower = e.Value - factor*(e.Value-e.Lower)
	e.Upper = e.Value + factor*(e.Upper-e.Value)
	return e
}

// notesOn returns those that hold for every part of the period.
func (p Plan) notesOn(g Group, t timing, baselines []*Baseline, lacking string, reasons analysis.Notes) analysis.Notes {
	all := slices.Clone(g.Notes)
	if lacking != "" {
		all.Merge(reasons)
		all.Add("", "The total for %s is that of the rest, and lacks %s.", g.Stratum, lacking)
	}
	if t.lead() > 2 && p.Model != DriftModel && p.Model != MeanModel {
		all.Add("", "A straight trend is fragile over two years ahead: a small error in its slope grows each year. "+
			"Compare the model drift, or run a sensitivity analysis.")
	}
	train, last := t.wholeYears().Len(), t.period.Last.Year
	var notes analysis.Notes
	ends := map[analysis.Stratum]int{}
	for _, s := range g.Parts {
		ends[s.Stratum] = s.Years().Last
	}
	for _, b := range baselines {
		var own analysis.Notes
		if times := b.Unfinished(); len(times) > 0 && times[0].Year <= last && ends[b.Stratum] <= last {
			own.Add(b.Place, "the deaths of %s look incomplete, and are counted as they are.", b.Calendar.FormatRuns(times))
		}
		if n := b.trainedYears(); n < train && len(t.excluded) == 0 {
			own.Add(b.Place, "the data cover about %d of the %d training years.", n, train)
		}
		notes = append(notes, own...)
	}
	all.Merge(notes)
	return all
}

// Lacking lists the strata that the total leaves out, separated by semicolons.
func (e Estimate) Lacking() string {
	names := make([]string, len(e.Lacks))
	for i, s := range e.Lacks {
		names[i] = s.Place.Name()
		if s.Sex != analysis.BothSexes || s.Age != analysis.AllAges {
			names[i] = s.String()
		}
	}
	return strings.Join(names, "; ")
}

// fitWhatCan returns the baselines of the group's strata, and those strata that have none, each with a note.
func (p Plan) fitWhatCan(g Group, t timing) (baselines []*Baseline, lacks []analysis.Stratum, reasons analysis.Notes) {
	fits, failures := make([]*Baseline, len(g.Parts)), make([]error, len(g.Parts))
	parallel.Each(len(g.Parts), func(i int) {
		fits[i], failures[i] = t.fit(g.Parts[i], p.Model)
	})
	for i, err := range failures {
		if err == nil {
			baselines = append(baselines, fits[i])
			continue
		}
		lacks = append(lacks, g.Parts[i].Stratum)
		// One reason serves a place, whose strata mostly fail together.
		if len(lacks) == 1 || lacks[len(lacks)-2].Place != g.Parts[i].Place {
			reasons = append(reasons, analysis.Note{Text: fmt.Sprintf("No result for %v.", err)})
		}
	}
	return baselines, lacks, reasons
}
