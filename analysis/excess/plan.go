package excess

import (
	"cmp"
	"errors"
	"fmt"
	"math"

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
}

// Validate reports a name that is not known, and years in the wrong order.
func (p Plan) Validate() error {
	_, err := p.Model.Trained(p.Train)
	if p.Train.Len() == 0 || p.Period.Len() == 0 || p.Train.Last >= p.Period.First {
		err = errors.Join(err, fmt.Errorf("the training years (%s) must come before the period (%s)", p.Train, p.Period))
	}
	return errors.Join(err, p.Interval.Validate())
}

// Estimate returns the excess of each group. One that cannot be fitted is missing, with a note that says why.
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
	baselines, err := g.fit(p.Model, p.Train, p.Period)
	if err != nil {
		e.Result = Result{Stratum: g.Stratum, Observed: math.NaN(), Expected: math.NaN(), Excess: analysis.MissingEstimate(), PScore: math.NaN()}
		e.Notes.Add("", "No result for %v.", err)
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
	if e.Result, err = Sum(p.Period.Span(), basis, baselines...); err != nil {
		return e, err
	}
	e.Excess.Lower, e.Excess.Upper = e.Excess.Value-factor*(e.Excess.Value-e.Excess.Lower), e.Excess.Value+factor*(e.Excess.Upper-e.Excess.Value)
	if e.Interval != p.Interval {
		e.Notes.Add("", "The data have too few earlier years or strata to calibrate the interval, so it is the long-run one with Student's t.")
	}
	var notes analysis.Notes
	for i, b := range baselines {
		var own analysis.Notes
		if times := b.Unfinished(); len(times) > 0 && times[0].Year <= p.Period.Last && g.Parts[i].Years().Last <= p.Period.Last {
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

func (g Group) fit(name ModelName, train, period analysis.Years) ([]*Baseline, error) {
	model, err := name.Trained(train)
	if err != nil {
		return nil, err
	}
	return parallel.Map(g.Parts, func(s analysis.Series) (*Baseline, error) {
		if known(s, period) == 0 {
			return nil, fmt.Errorf("%s: there are no deaths in %s", s.Stratum, period)
		}
		return model.Fit(s.In(train.Union(period)))
	})
}
