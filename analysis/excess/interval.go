package excess

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/suggest"
)

// Interval names a way to find the variance of an excess. Each constant allows
// for more than the one before it. The empty value is [Calibrated].
type Interval string

// The intervals. E is the sum of expected deaths, φ the dispersion, and G the
// variance of E under a Poisson model, by the delta method.
const (
	// Poisson has the variance E. It is much too narrow for all but tiny counts.
	Poisson Interval = "poisson"
	// Overdispersed has the variance φE.
	Overdispersed Interval = "overdispersed"
	// Delta has the variance φ(E + G), which adds the baseline's own uncertainty.
	Delta Interval = "delta"
	// LongRun replaces φ by the long-run variance of the residuals, over half a
	// year of lags, which allows for serial correlation. It and those below also allow
	// for correlation between the strata of a sum.
	LongRun Interval = "long-run"
	// Student widens LongRun by Student's t, with a degree of freedom for each
	// training year: each year gives one look at how far a whole year can stray.
	Student Interval = "student"
	// Calibrated multiplies LongRun by the 95th percentile of the errors of
	// earlier forecasts. That needs a [Plan] and enough history; otherwise it is Student.
	Calibrated Interval = "calibrated"
)

// Intervals returns every name, from the narrowest.
func Intervals() []Interval {
	return []Interval{Poisson, Overdispersed, Delta, LongRun, Student, Calibrated}
}

// Validate reports a name that is no interval.
func (interval Interval) Validate() error {
	if interval != "" && !slices.Contains(Intervals(), interval) {
		return fmt.Errorf("%q is not an interval; %s", interval, suggest.Hint(interval, Intervals()))
	}
	return nil
}

// variance returns that of a sum's observed less its expected deaths.
func (interval Interval) variance(parts []part) (float64, error) {
	variance, err := interval.ofBaselines(parts)
	return variance + estimatedVariance(parts), err
}

func (interval Interval) ofBaselines(parts []part) (float64, error) {
	hasOwn := func(p part) bool { return p.variances != nil }
	if slices.ContainsFunc(parts, hasOwn) {
		if slices.ContainsFunc(parts, func(p part) bool { return !hasOwn(p) }) {
			return 0, errors.New("baselines with an interval of their own cannot be summed with those of another model")
		}
		return ownVariance(parts), Method{Name: "of these baselines", HasOwnInterval: true}.takes(interval)
	}
	var of func(part) float64
	switch interval {
	case Poisson:
		of = func(p part) float64 { return p.expected }
	case Overdispersed:
		of = func(p part) float64 { return p.dispersion() * p.expected }
	case Delta:
		of = func(p part) float64 { return p.dispersion() * p.poissonVariance() }
	case LongRun:
		return longRunVariance(parts), nil
	case Student, Calibrated, "":
		years := parts[0].trainedYears()
		for _, p := range parts {
			years = min(years, p.trainedYears())
		}
		factor := studentQuantiles()[min(years, mostYears)-1] / analysis.Z95
		return factor * factor * longRunVariance(parts), nil
	default:
		return 0, interval.Validate()
	}
	var sum float64
	for _, p := range parts {
		sum += p.weight * p.weight * of(p)
	}
	return sum, nil
}

const mostYears = 30

// studentQuantiles are for 1 to mostYears degrees of freedom.
var studentQuantiles = sync.OnceValue(func() (quantiles [mostYears]float64) {
	for i := range quantiles {
		quantiles[i] = distuv.StudentsT{Sigma: 1, Nu: float64(i + 1)}.Quantile(0.975)
	}
	return quantiles
})

func (p part) poissonVariance() float64 {
	switch {
	case p.trainedExposure == 0:
		return p.expected
	case p.trainedDeaths == 0:
		// No death in the training years leaves about one possible in as long a time.
		return p.exposure / p.trainedExposure
	case !p.HasCoefficients():
		return p.expected + p.expected*p.expected/p.trainedDeaths
	}
	return p.expected + p.Regression.UnscaledVariance(p.gradient)
}

// longRunVariance is Σᵢⱼ σᵢⱼ √(vᵢvⱼ), for Poisson variances v and long-run
// covariances σ of the residuals. That is the long-run variance of Σᵢ √vᵢ rᵢ(t),
// which needs no matrix. It is at least Σ v.
func longRunVariance(parts []part) float64 {
	calendar := parts[0].Calendar
	years := parts[0].Years()
	for _, p := range parts {
		years = years.Union(p.Years())
	}
	starts, length := make([]int, years.Len()), 0
	for year := range years.All() {
		starts[year-years.First] = length
		length += calendar.PeriodsIn(year)
	}
	memory := borrow(length + 1) // a source may number one week more than the calendar has
	defer memory.giveBack()
	combined := memory.values
	for i := range combined {
		combined[i] = math.NaN()
	}
	var floor float64
	for _, p := range parts {
		v := p.weight * p.weight * p.poissonVariance()
		floor += v
		scale := math.Sqrt(v)
		for i, point := range p.Points {
			residual := p.residual(i)
			if math.IsNaN(residual) {
				continue
			}
			at := &combined[starts[point.Year-years.First]+point.Period-1]
			if math.IsNaN(*at) {
				*at = 0
			}
			*at += scale * residual
		}
	}
	return max(floor, stats.LongRunVariance(combined, calendar.PeriodsIn(years.First)/2))
}
