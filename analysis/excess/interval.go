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

// term is an outcome with its weight in a sum.
type term struct {
	*outcome
	weight float64
}

// termsOf gives each part the weight 1.
func termsOf(parts []*part) []term {
	terms := make([]term, len(parts))
	for i, p := range parts {
		terms[i] = term{&p.outcome, 1}
	}
	return terms
}

// variance returns that of a sum's observed less its expected deaths. A nowcast's weeks and strata err together.
func (interval Interval) variance(terms []term) (float64, error) {
	var nowcastError float64
	for _, t := range terms {
		nowcastError += t.weight * t.nowcastError
	}
	variance, err := interval.ofBaselines(terms)
	return variance + nowcastError*nowcastError, err
}

func (interval Interval) ofBaselines(terms []term) (float64, error) {
	hasOwn := func(t term) bool { return t.scatter == nil }
	if slices.ContainsFunc(terms, hasOwn) {
		if slices.ContainsFunc(terms, func(t term) bool { return !hasOwn(t) }) {
			return 0, errors.New("baselines with an interval of their own cannot be summed with those of another model")
		}
		return ownVariance(terms), Method{Name: "of these baselines", HasOwnInterval: true}.takes(interval)
	}
	var of func(term) float64
	switch interval {
	case Poisson:
		of = func(t term) float64 { return t.expected }
	case Overdispersed:
		of = func(t term) float64 { return t.scatter.dispersion * t.expected }
	case Delta:
		of = func(t term) float64 { return t.scatter.dispersion * t.poisson }
	case LongRun:
		return longRunVariance(terms), nil
	case Student, Calibrated, "":
		years := mostYears
		for _, t := range terms {
			years = min(years, t.scatter.trainedYears)
		}
		factor := studentQuantiles()[years-1] / analysis.Z95
		return factor * factor * longRunVariance(terms), nil
	default:
		return 0, interval.Validate()
	}
	var sum float64
	for _, t := range terms {
		sum += t.weight * t.weight * of(t)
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

// longRunVariance is Σᵢⱼ σᵢⱼ √(vᵢvⱼ), for Poisson variances v and long-run
// covariances σ of the residuals. That is the long-run variance of Σᵢ √vᵢ rᵢ(t),
// which needs no matrix. It is at least Σ v.
func longRunVariance(terms []term) float64 {
	calendar, firstYear := terms[0].scatter.calendar, math.MaxInt
	for _, t := range terms {
		firstYear = min(firstYear, t.scatter.firstYear)
	}
	memory := borrow(0)
	defer memory.giveBack()
	var floor float64
	for _, t := range terms {
		v := t.weight * t.weight * t.poisson
		floor += v
		start := 0
		for year := firstYear; year < t.scatter.firstYear; year++ {
			start += calendar.PeriodsIn(year)
		}
		for len(memory.values) < start+len(t.scatter.residuals) {
			memory.values = append(memory.values, math.NaN())
		}
		combined, scale := memory.values[start:], math.Sqrt(v)
		for i, residual := range t.scatter.residuals {
			combined[i] = analysis.AddKnown(combined[i], scale*residual)
		}
	}
	return max(floor, stats.LongRunVariance(memory.values, calendar.PeriodsIn(firstYear)/2))
}
