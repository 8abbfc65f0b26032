package excess

import (
	"fmt"
	"math"

	"example.org/graunt/analysis/stats"
)

// Interval names a way to find the variance of an excess. Each constant allows
// for more than the one before it. The empty value is [LongRun].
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
	// year of lags, which allows for serial correlation. It alone also allows
	// for correlation between the strata of a sum.
	LongRun Interval = "long-run"
)

func (interval Interval) variance(parts []part) (float64, error) {
	var of func(part) float64
	switch interval {
	case Poisson:
		of = func(p part) float64 { return p.expected }
	case Overdispersed:
		of = func(p part) float64 { return p.dispersion() * p.expected }
	case Delta:
		of = func(p part) float64 { return p.dispersion() * p.poissonVariance() }
	case LongRun, "":
		return longRunVariance(parts), nil
	default:
		return 0, fmt.Errorf("%q is not an interval; choose %s, %s, %s or %s", interval, Poisson, Overdispersed, Delta, LongRun)
	}
	var sum float64
	for _, p := range parts {
		sum += of(p)
	}
	return sum, nil
}

func (p part) poissonVariance() float64 {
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
	combined := make([]float64, length+1) // a source may number one week more than the calendar has
	for i := range combined {
		combined[i] = math.NaN()
	}
	var floor float64
	for _, p := range parts {
		v := p.poissonVariance()
		floor += v
		for i, residual := range p.Residuals() {
			if math.IsNaN(residual) {
				continue
			}
			at := &combined[starts[p.Points[i].Year-years.First]+p.Points[i].Period-1]
			if math.IsNaN(*at) {
				*at = 0
			}
			*at += math.Sqrt(v) * residual
		}
	}
	return max(floor, stats.LongRunVariance(combined, calendar.PeriodsIn(years.First)/2))
}
