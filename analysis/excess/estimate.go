package excess

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

func (p Plan) estimateEach(g Group, t timing, errorsBefore calibrations) ([]Estimate, error) {
	baselines, lacks, reasons := t.fitWhatCan(g.Parts, p.Model)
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
			last := analysis.Time{Year: s.Last.Year, Period: t.calendar.PeriodsIn(s.Last.Year)}
			e.Dates.Last = t.calendar.Dates(last).Last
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
	} else {
		discard(baselines)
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
	if p.KeepBaselines {
		e.sum = &weighing{parts, basis, factor}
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
		rate = missingRate()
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

// FragileTrend is the note on a forecast over two years ahead.
const FragileTrend = "A straight trend is fragile over two years ahead: a small error in its slope grows each year. " +
	"Compare the model drift, or run a sensitivity analysis."

// notesOn returns those that hold for every part of the period.
func (p Plan) notesOn(g Group, t timing, baselines []*Baseline, lacking string, reasons analysis.Notes) analysis.Notes {
	all := slices.Clone(g.Notes)
	if lacking != "" {
		all.Merge(reasons)
		all.Add("", "The total for %s is that of the rest, and lacks %s.", g.Stratum, lacking)
	}
	if t.lead() > 2 && p.Model != DriftModel && p.Model != MeanModel {
		all.Add("", FragileTrend)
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

// fitWhatCan returns the baselines of the strata, and those strata that have none, each with a note.
func (t *timing) fitWhatCan(strata []analysis.Series, model ModelName) (
	baselines []*Baseline, lacks []analysis.Stratum, reasons analysis.Notes,
) {
	fits, failures := make([]*Baseline, len(strata)), make([]error, len(strata))
	parallel.Each(len(strata), func(i int) { fits[i], failures[i] = t.fit(strata[i], model) })
	for i, err := range failures {
		if err == nil {
			baselines = append(baselines, fits[i])
			continue
		}
		lacks = append(lacks, strata[i].Stratum)
		// One reason serves a place, whose strata mostly fail together.
		if len(lacks) == 1 || lacks[len(lacks)-2].Place != strata[i].Place {
			reasons = append(reasons, analysis.Note{Text: fmt.Sprintf("No result for %v.", err)})
		}
	}
	return baselines, lacks, reasons
}
