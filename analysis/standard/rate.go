package standard

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"example.org/graunt/analysis"
)

// Per is the number of person-years that every rate here is given for.
const Per = 100_000

// Rate is deaths per 100,000 person-years, with a 95% interval.
type Rate struct {
	analysis.Estimate
	Variance float64
}

func missingRate() Rate { return Rate{analysis.MissingEstimate(), math.NaN()} }

// Interval names a confidence interval for a standardised rate. The empty value is [Tiwari].
type Interval string

// The intervals. The first two refer the rate to a gamma distribution, and hold for small counts.
const (
	// FayFeuer finds the upper limit by adding one death to the group of greatest weight.
	FayFeuer Interval = "fay-feuer"
	// Tiwari adds that death at the mean weight, which is less conservative.
	Tiwari Interval = "tiwari"
	// Dobson rescales [Byar]'s interval for the total deaths. It is too narrow below about ten.
	Dobson Interval = "dobson"
)

// Validate reports a name that is no interval.
func (i Interval) Validate() error {
	if !slices.Contains([]Interval{"", Tiwari, FayFeuer, Dobson}, i) {
		return fmt.Errorf("%q is not an interval for a standardised rate; choose %s, %s or %s", i, Tiwari, FayFeuer, Dobson)
	}
	return nil
}

// Crude returns deaths over exposure with the exact Poisson interval. It is
// missing if either is, or if the exposure is zero.
func Crude(deaths, exposure float64) Rate {
	if !(deaths >= 0 && exposure > 0) {
		return missingRate()
	}
	w := Per / exposure
	return gammaRate(w*deaths, w*w*deaths, w, w*w)
}

// Direct returns the directly standardised rate Σ wᵢ·deathsᵢ, where wᵢ is the
// standard's share of group i over its exposure. The counts may be in any order.
// The rate is missing if any count is, or if any exposure is zero.
func Direct(counts analysis.Counts, standard Population, interval Interval) (Rate, error) {
	counts = slices.SortedFunc(slices.Values(counts), func(a, b analysis.Count) int { return a.Age.Compare(b.Age) })
	weights, err := standard.Shares(counts.Ages())
	if err != nil {
		return Rate{}, err
	}
	var rate, variance, deaths float64
	for i, c := range counts {
		if !(c.Deaths >= 0 && c.Exposure > 0) {
			return missingRate(), nil
		}
		weights[i] *= Per / c.Exposure
		deaths += c.Deaths
		rate += weights[i] * c.Deaths
		variance += weights[i] * weights[i] * c.Deaths
	}
	switch n := float64(len(weights)); cmp.Or(interval, Tiwari) {
	case FayFeuer:
		greatest := floats.Max(weights)
		return gammaRate(rate, variance, greatest, greatest*greatest), nil
	case Tiwari:
		return gammaRate(rate, variance, floats.Sum(weights)/n, floats.Dot(weights, weights)/n), nil
	case Dobson:
		total, scale := Byar.around(deaths), math.Sqrt(variance/deaths)
		return Rate{analysis.Estimate{Value: rate, Lower: max(rate+scale*(total.Lower-deaths), 0), Upper: rate + scale*(total.Upper-deaths)}, variance}, nil
	}
	return Rate{}, interval.Validate()
}

// gammaRate takes what one more death would add to the rate and to its variance.
func gammaRate(rate, variance, extraRate, extraVariance float64) Rate {
	return Rate{analysis.Estimate{
		Value: rate,
		Lower: gammaQuantile(0.025, rate, variance),
		Upper: gammaQuantile(0.975, rate+extraRate, variance+extraVariance),
	}, variance}
}

func gammaQuantile(p, mean, variance float64) float64 {
	if mean == 0 {
		return 0
	}
	return mathext.GammaIncRegInv(mean*mean/variance, p) * variance / mean
}

// Difference returns a − b for independent rates, with a normal interval.
func Difference(a, b Rate) analysis.Estimate {
	return analysis.NormalEstimate(a.Value-b.Value, math.Sqrt(a.Variance+b.Variance))
}

// Ratio returns a / b for independent rates, with an interval that is normal
// on the log scale. If either rate is zero there is no interval, and if b is, no ratio.
func Ratio(a, b Rate) analysis.Estimate {
	if b.Value == 0 {
		return analysis.MissingEstimate()
	}
	ratio := a.Value / b.Value
	factor := math.Exp(analysis.Z95 * math.Sqrt(a.Variance/(a.Value*a.Value)+b.Variance/(b.Value*b.Value)))
	return analysis.Estimate{Value: ratio, Lower: ratio / factor, Upper: ratio * factor}
}
