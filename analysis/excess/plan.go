package excess

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// Plan says how to estimate an excess. Its empty model and interval are the defaults.
type Plan struct {
	Model         ModelName
	Interval      Interval
	Train, Period analysis.Years
	// KeepBaselines keeps each fit in its estimate, which takes memory.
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
}

// Validate reports a name that is not known, and years in the wrong order.
func (p Plan) Validate() error {
	_, err := p.Model.Trained(p.Train)
	if p.Train.Len() == 0 || p.Period.Len() == 0 || p.Train.Last >= p.Period.First {
		err = errors.Join(err, fmt.Errorf("the training years (%s) must come before the period (%s)", p.Train, p.Period))
	}
	return errors.Join(err, p.Interval.Validate())
}

// Estimate returns the excess of each group. A stratum that cannot be fitted is left out of its
// group, with a note that says why; a group with no other is missing.
func (p Plan) Estimate(groups []Group) ([]Estimate, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	p.Model, p.Interval = cmp.Or(p.Model, HarmonicModel), cmp.Or(p.Interval, Calibrated)
	var errorsBefore *calibration
	if p.Interval == Calibrated {
		errorsBefore = p.calibrate(groups)
	}
	return parallel.Map(groups, func(g Group) (Estimate, error) {
		if p.Progress != nil {
			defer p.Progress()
		}
		return p.estimate(g, errorsBefore)
	})
}

func (p Plan) estimate(g Group, errorsBefore *calibration) (Estimate, error) {
	e, factor := Estimate{Model: p.Model, Interval: p.Interval}, 1.0
	baselines, lacks, reasons := p.fitWhatCan(g)
	if len(baselines) == 0 {
		e.Result = Result{Stratum: g.Stratum, Observed: math.NaN(), Expected: math.NaN(), Excess: analysis.MissingEstimate(), PScore: math.NaN()}
		e.Notes = reasons[:min(1, len(reasons))]
		return e, nil
	}
	basis := p.Interval
	if p.Interval == Calibrated {
		var ok bool
		if factor, ok = errorsBefore.factor(g.Age); ok {
			basis = LongRun
		} else {
			basis, e.Interval = Student, Student
		}
	}
	var err error
	if e.Result, err = Sum(p.Period.Span(), basis, baselines...); err != nil {
		return e, err
	}
	e.Notes.Merge(g.Notes)
	if len(lacks) > 0 {
		e.Stratum, e.Lacks = g.Stratum, lacks
		e.Notes.Merge(reasons)
		e.Notes.Add("", "The total for %s is that of the rest, and lacks %s.", g.Stratum, e.Lacking())
	}
	e.Excess.Lower, e.Excess.Upper = e.Excess.Value-factor*(e.Excess.Value-e.Excess.Lower), e.Excess.Value+factor*(e.Excess.Upper-e.Excess.Value)
	if e.Interval != p.Interval {
		e.Notes.Add("", "The data have too few earlier years or strata to calibrate the interval, so it is the long-run one with Student's t.")
	}
	var notes analysis.Notes
	ends := map[analysis.Stratum]int{}
	for _, s := range g.Parts {
		ends[s.Stratum] = s.Years().Last
	}
	for _, b := range baselines {
		var own analysis.Notes
		if times := b.Unfinished(); len(times) > 0 &&
			times[0].Year <= p.Period.Last && ends[b.Stratum] <= p.Period.Last {
			own.Add(b.Place, "the deaths of %s look incomplete, and are counted as they are.", b.Calendar.FormatRuns(times))
		}
		if n := b.trainedYears(); n < p.Train.Len() {
			own.Add(b.Place, "the data cover about %d of the %d training years.", n, p.Train.Len())
		}
		notes = append(notes, own...)
	}
	e.Notes.Merge(notes)
	if p.KeepBaselines {
		e.Baselines = baselines
	}
	return e, nil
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
func (p Plan) fitWhatCan(g Group) (baselines []*Baseline, lacks []analysis.Stratum, reasons analysis.Notes) {
	fits, failures := make([]*Baseline, len(g.Parts)), make([]error, len(g.Parts))
	parallel.Each(len(g.Parts), func(i int) {
		fits[i], failures[i] = fitStratum(g.Parts[i], p.Model, p.Train, p.Period)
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

func (g Group) fit(name ModelName, train, period analysis.Years) ([]*Baseline, error) {
	return parallel.Map(g.Parts, func(s analysis.Series) (*Baseline, error) {
		return fitStratum(s, name, train, period)
	})
}

func fitStratum(s analysis.Series, name ModelName, train, period analysis.Years) (*Baseline, error) {
	model, err := name.Trained(train)
	if err != nil {
		return nil, err
	}
	if known(s, period) == 0 {
		return nil, fmt.Errorf("%s: there are no deaths in %s", s.Stratum, period)
	}
	b, err := model.Fit(s.In(train.Union(period)))
	if err != nil {
		return nil, err
	}
	if b.sumOver(period.Span()).periods == 0 {
		return nil, fmt.Errorf("%s: no %s of %s has both deaths and a population",
			s.Stratum, s.Calendar.PeriodName(), period)
	}
	return b, b.refuseRunaway(period)
}
