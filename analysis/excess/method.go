package excess

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/suggest"
)

// ModelName names a baseline with its usual settings. The empty value is [HarmonicModel],
// or for annual deaths [DriftModel].
type ModelName string

// The baselines.
const (
	HarmonicModel ModelName = "harmonic"
	MeanModel     ModelName = "mean"
	TrendModel    ModelName = "trend"
	SerflingModel ModelName = "serfling"
	SplineModel   ModelName = "spline"
	DriftModel    ModelName = "drift"
	AutoModel     ModelName = "auto"
)

// Method is a kind of baseline, with what a [Plan] and a [Backtest] must know of it before they fit one.
// A baseline of your own needs only a name and Trained.
type Method struct {
	Name ModelName
	// Trained returns the model for some training years. Within them, the deaths that are left out are missing.
	Trained func(analysis.Years) Model
	// NeedsSeason says that it cannot be fitted to annual deaths.
	NeedsSeason bool
	// HasStraightTrend says that an error in its slope grows with each year ahead.
	HasStraightTrend bool
	// HasOwnInterval says that its baselines give their [Baseline.Variance], which then stands for every [Interval].
	// Earlier forecasts of whole years widen it only if it held in under 90% of them.
	HasOwnInterval bool
	// Screens says that a plan leaves a place's shocks out of the training, and its unfinished end out of
	// everything, and lends its season to strata too small to have one. With an interval of its own, each
	// estimate is calibrated on its own earlier forecasts alone.
	Screens bool
}

var methods = []Method{
	regressionMethod(HarmonicModel, func(train analysis.Years) Model { return Harmonic{Train: train} }),
	{Name: MeanModel, Trained: func(train analysis.Years) Model { return Mean{train} }, NeedsSeason: true},
	regressionMethod(TrendModel, func(train analysis.Years) Model { return Trend{train} }),
	regressionMethod(SerflingModel, func(train analysis.Years) Model { return Serfling{train} }),
	regressionMethod(SplineModel, func(train analysis.Years) Model { return Spline{train} }),
	{Name: DriftModel, Trained: func(train analysis.Years) Model { return Drift{train} }, HasOwnInterval: true},
	{Name: AutoModel, Trained: func(train analysis.Years) Model {
		return Auto{train}
	}, HasOwnInterval: true, Screens: true},
}

func regressionMethod(name ModelName, trained func(analysis.Years) Model) Method {
	return Method{Name: name, Trained: trained, NeedsSeason: true, HasStraightTrend: true}
}

// Methods returns every one that has a name of Graunt's.
func Methods() []Method { return slices.Clone(methods) }

// Models returns the names of the regressions, the default first. They are what "all" stands for.
func Models() []ModelName {
	return []ModelName{HarmonicModel, MeanModel, TrendModel, SerflingModel, SplineModel}
}

// DefaultModel returns the one that deaths on a calendar get if none is named.
func DefaultModel(calendar analysis.Calendar) ModelName {
	if calendar == analysis.Annual {
		return DriftModel
	}
	return HarmonicModel
}

// Method returns the one of that name.
func (name ModelName) Method() (Method, error) {
	var names []ModelName
	for _, m := range methods {
		if m.Name == cmp.Or(name, HarmonicModel) {
			return m, nil
		}
		names = append(names, m.Name)
	}
	return Method{}, fmt.Errorf("there is no model %q; %s", name, suggest.Hint(name, names))
}

// Trained returns the model for the given training years.
func (name ModelName) Trained(train analysis.Years) (Model, error) {
	m, err := name.Method()
	if err != nil {
		return nil, err
	}
	return m.Trained(train), nil
}

// Serves returns an error, with the remedy, if the method cannot be fitted to deaths on a calendar.
func (m Method) Serves(calendar analysis.Calendar) error {
	if m.NeedsSeason && calendar == analysis.Annual {
		return fmt.Errorf("the deaths are annual, and the model %s needs them by week, month or day; use --model %s",
			m.Name, DefaultModel(calendar))
	}
	return nil
}

// takes returns an error for an interval that the method cannot give.
func (m Method) takes(interval Interval) error {
	if m.HasOwnInterval && interval != "" && interval != Calibrated {
		return fmt.Errorf("the model %s has an interval of its own, which is called calibrated, and not %s",
			m.Name, interval)
	}
	return nil
}

func (m Method) isOwnJudge() bool { return m.Screens && m.HasOwnInterval }

// methodsOf returns those with the given names, which are known.
func methodsOf(names ...ModelName) []Method {
	all := make([]Method, len(names))
	for i, name := range names {
		all[i], _ = name.Method()
	}
	return all
}

// serving returns those of the named models that serve a calendar, or else its default.
func serving(names []ModelName, calendar analysis.Calendar) []ModelName {
	var kept []ModelName
	for _, m := range methodsOf(names...) {
		if m.Serves(calendar) == nil {
			kept = append(kept, m.Name)
		}
	}
	if len(kept) == 0 {
		return []ModelName{DefaultModel(calendar)}
	}
	return kept
}
