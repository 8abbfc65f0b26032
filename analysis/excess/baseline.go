// Package excess estimates how many deaths were to be expected, and how far
// the observed deaths depart from that.
//
// For a table, make [Groups] of its [Finest] strata and call [Plan.Estimate]; a
// [Backtest] says how far to trust that. Step by step, fit a [Model] to a series to get its [Baseline], look at the baseline's
// [Baseline.Residuals], then take [Sum] for a period's excess or
// [Baseline.Smooth] for its course.
package excess

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/internal/vector"
	"example.org/graunt/analysis/stats/glm"
)

// Model is a way to predict a series from its training years. One of your own returns a [Baseline]
// with the series and its expected deaths, and goes into a [Plan] or a [Backtest] as a [Method].
type Model interface {
	Fit(analysis.Series) (*Baseline, error)
}

// Baseline is a series with the deaths that a model expects.
type Baseline struct {
	analysis.Series
	// Expected has a value for each point. It is NaN where the population is missing.
	Expected []float64
	// Trained says which points the model was fitted to.
	Trained []bool
	// Regression is the fit behind Expected. Under [Drift] it gives only the season, and is nil if there is none.
	Regression *glm.Fit
	// IsConstant says that the deaths were too few for the model, and that one rate stands in for it.
	IsConstant bool
	Notes      analysis.Notes
	// Variance may be set by a model of your own. It gives that of observed less expected deaths, summed over
	// some points. Without it the intervals come from the residuals in training, and take only the level as estimated.
	Variance func(points []int) float64

	design *mat.Dense
	// variances is Variance with its Poisson part. It is nil where the interval comes from residuals.
	variances func(points []int) (total, poisson float64)
	// ownDispersion stands for the regression's, if it is set.
	ownDispersion float64
	bounds        []bounds
	// lengths has that of each point's period, in years.
	lengths                        []float64
	hasPopulation                  bool
	trainedDeaths, trainedExposure float64
	// estimated are the points whose deaths are a nowcast, and unfinished those that were left out as incomplete.
	estimated  []analysis.Inexact
	unfinished []analysis.Time
	// memory, if set, holds Expected and the regression, and process is behind a drift's variances.
	memory  *fitMemory
	process *driftFit
}

// discard passes the memory of a baseline's numbers on to later ones. Its parts hold all that an estimate needs.
func (b *Baseline) discard() {
	if b.process != nil {
		driftFits.Put(b.process)
	}
	if b.memory != nil {
		fitMemories.Put(b.memory)
	}
	// A later use must fail, and not read another stratum's numbers.
	b.process, b.memory, b.variances, b.Expected, b.Regression = nil, nil, nil, nil, nil
}

// exposure returns a point's person-years, or its years if there is no population.
func (b *Baseline) exposure(i int) float64 {
	if b.hasPopulation {
		return b.lengths[i] * b.Points[i].Population
	}
	return b.lengths[i]
}

// LogVariance returns the variance of log(Expected[i]) that comes from
// estimating the model, taking periods as independent.
func (b *Baseline) LogVariance(i int) float64 {
	switch b = b.completed(); {
	case b.HasCoefficients():
		return b.Regression.Dispersion * b.Regression.UnscaledVariance(b.design.RawRowView(i))
	case b.trainedDeaths == 0 || b.Expected[i] == 0:
		return 0
	case b.variances == nil:
		return b.dispersion() / b.trainedDeaths
	}
	variance, _ := b.variances([]int{i})
	return max(0, variance-b.dispersion()*b.Expected[i]) / (b.Expected[i] * b.Expected[i])
}

// Prediction returns Expected[i] with the interval in which a single period's
// deaths should fall. It is normal on the scale of the ⅔ power, on which counts are nearly symmetric.
func (b *Baseline) Prediction(i int) analysis.Estimate {
	b = b.completed()
	mu := b.Expected[i]
	if mu == 0 {
		return analysis.Estimate{}
	}
	return TwoThirdsInterval(mu, b.dispersion()*mu+mu*mu*b.LogVariance(i))
}

// TwoThirdsInterval returns the mean with the limits (mean^⅔ ± 1.96·⅔·mean^(−⅓)·√variance)^(3/2).
func TwoThirdsInterval(mean, variance float64) analysis.Estimate {
	relative := analysis.Z95 * 2 / 3 * math.Sqrt(variance) / mean
	return analysis.Estimate{Value: mean, Lower: mean * math.Pow(max(1-relative, 0), 1.5), Upper: mean * math.Pow(1+relative, 1.5)}
}

// dispersion is at least 1: deaths are not more regular than chance.
func (b *Baseline) dispersion() float64 {
	if b.ownDispersion > 0 {
		return b.ownDispersion
	}
	return max(1, b.Regression.Pearson/float64(b.Regression.ResidualDF))
}

// Dispersion returns the variance of a period's deaths over their mean, as the model estimates it.
func (b *Baseline) Dispersion() float64 {
	if b = b.completed(); b.ownDispersion > 0 {
		return b.ownDispersion
	}
	return b.Regression.Dispersion
}

// lastTrained returns the position of the last point that the model was fitted to, or -1.
func (b *Baseline) lastTrained() int {
	last := len(b.Trained) - 1
	for last >= 0 && !b.Trained[last] {
		last--
	}
	return last
}

// trainedYears returns how many years the training data span, to the nearest.
func (b *Baseline) trainedYears() int {
	first, last := slices.Index(b.Trained, true), b.lastTrained()
	if first < 0 {
		return 1
	}
	return max(1, int(math.Round(float64(last-first+1)/float64(b.Calendar.PeriodsIn(b.Points[first].Year)))))
}

// Residuals returns (observed − expected) / √expected for each point, with NaN
// outside the training data. Under a Poisson model their variance is 1.
func (b *Baseline) Residuals() []float64 {
	b = b.completed()
	residuals := make([]float64, len(b.Points))
	for i := range residuals {
		residuals[i] = b.residual(i)
	}
	return residuals
}

func (b *Baseline) residual(i int) float64 {
	if !b.Trained[i] {
		return math.NaN()
	}
	return (b.Points[i].Deaths - b.Expected[i]) / math.Sqrt(b.Expected[i])
}

// regression describes a log-linear baseline.
type regression struct {
	model  modelKey
	family glm.Family
	train  analysis.Years
	// uses, if set, says whether a period of the training years is fitted to. share, if set, is the part of a year that it leaves.
	share float64
	uses  func(analysis.DateRange) bool
	// names returns those of the terms.
	names func() []string
	// bySeason says that each week or month has a term of its own.
	bySeason bool
	// terms fills in a period's row of the design.
	terms func(row []float64, t analysis.Time, dates analysis.DateRange)
}

// fit falls back on a constant rate where the deaths are too few for the regression's terms.
func (r regression) fit(s analysis.Series) (*Baseline, error) {
	b, err := r.fitAsIs(s)
	switch {
	case b == nil:
		return nil, err
	case err == nil && !b.isSparse(r):
		noteWarnings(&b.Notes, s.Stratum, "baseline", b.Regression)
		return b, nil
	}
	b.discard()
	if b, err = r.constant().fitAsIs(s); err != nil {
		return nil, err
	}
	b.IsConstant = true
	b.noteConstant(r.train)
	return b, nil
}

// fitAsIs returns a baseline beside its error if the data are usable, and only the fit failed.
func (r regression) fitAsIs(s analysis.Series) (*Baseline, error) {
	if s.Calendar == analysis.Annual {
		return nil, fmt.Errorf("%s: a seasonal baseline needs weekly, monthly or daily deaths, and these are annual; "+
			"use the model drift", s.Stratum)
	}
	if len(s.Points) == 0 {
		return nil, fmt.Errorf("%s: there are no deaths", s.Stratum)
	}
	if at, ok := s.FirstUndated(); ok {
		return nil, fmt.Errorf("%s: some deaths of %d have no date; call Table.SpreadUnknown first", s.Stratum, at)
	}
	periods := r.timetable(s)
	n, p := periods.design.Dims()
	b := &Baseline{Series: s, Trained: make([]bool, n), design: periods.design}
	b.memory = fitMemories.Get().(*fitMemory)
	b.memory.expected = vector.Resized(b.memory.expected, n)
	b.Expected = slices.Clip(b.memory.expected)
	b.lengths = periods.years
	b.hasPopulation = slices.ContainsFunc(s.Points, func(p analysis.Point) bool { return !math.IsNaN(p.Population) })
	counts := borrow(n)
	defer counts.giveBack()
	// Until the fit is done, Expected lends its memory to the offsets.
	model := glm.Model{Family: r.family, Names: periods.names}
	model.Y, model.Offset = b.markTraining(periods, counts.values, b.Expected)
	if needed := max(p+2, int(cmp.Or(r.share, 1)*float64(s.Calendar.PeriodsIn(r.train.First)))); len(model.Y) < needed {
		return nil, fmt.Errorf("%s: %d usable %ss in %s are too few to train a baseline, which needs %d", s.Stratum, len(model.Y), s.Calendar.PeriodName(), r.train, needed)
	}
	var err error
	design := periods.training(b.Trained, len(model.Y)).design
	if b.Regression, err = design.Refit(&b.memory.fit, model); err != nil {
		return b, fmt.Errorf("%s: %w", s.Stratum, err)
	}
	fitted := b.Regression.Fitted
	for i, isTrained := range b.Trained {
		if isTrained {
			b.Expected[i], fitted = fitted[0], fitted[1:]
		} else {
			b.Expected[i] = b.exposure(i) * math.Exp(b.Regression.Linear(b.design.RawRowView(i)))
		}
	}
	return b, nil
}

// markTraining marks the usable points that have deaths and people.
// It returns their deaths and the logarithms of their exposures, at the start of the slices given.
func (b *Baseline) markTraining(periods *timetable, counts, offsets []float64) (_, _ []float64) {
	var logs nearLogs
	var allDeaths, allExposure float64
	n := 0
	for i, isUsable := range periods.usable {
		deaths, exposure := b.Points[i].Deaths, b.exposure(i)
		if isUsable && exposure > 0 && !math.IsNaN(deaths) {
			b.Trained[i] = true
			counts[n], offsets[n] = deaths, periods.logYears[i]
			if b.hasPopulation {
				offsets[n] += logs.of(b.Points[i].Population)
			}
			allDeaths += deaths
			allExposure += exposure
			n++
		}
	}
	b.trainedDeaths, b.trainedExposure = allDeaths, allExposure
	return counts[:n], offsets[:n]
}

const daysInYear = 365.25

func noteWarnings(notes *analysis.Notes, s analysis.Stratum, what string, fit *glm.Fit) {
	for _, warning := range fit.Warnings() {
		notes.Add(s.Place, "in the %s for sex %s, age %s, %s.", what, s.Sex, s.Age.Label(), warning)
	}
}
