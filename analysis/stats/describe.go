package stats

import (
	"math"
	"slices"
)

// Quantile returns the p quantile of x, interpolated as by R's default (type 7),
// which gonum's stat.Quantile does not offer. It is NaN if x is empty or holds a NaN.
func Quantile(x []float64, p float64) float64 { return Quantiles(x, p)[0] }

// Quantiles returns several of [Quantile].
func Quantiles(x []float64, p ...float64) []float64 {
	if len(x) == 0 || slices.ContainsFunc(x, math.IsNaN) {
		return slices.Repeat([]float64{math.NaN()}, len(p))
	}
	values, quantiles := slices.Clone(x), make([]float64, len(p))
	for i := range p {
		below, fraction := math.Modf(min(max(p[i], 0), 1) * float64(len(x)-1))
		placeRank(values, int(below))
		if quantiles[i] = values[int(below)]; fraction > 0 {
			quantiles[i] = (1-fraction)*values[int(below)] + fraction*slices.Min(values[int(below)+1:])
		}
	}
	return quantiles
}

// placeRank puts at k the value that sorting would, with none larger before it and none smaller after it.
func placeRank(x []float64, k int) {
	// Hoare's selection. The limit on rounds leaves an unlucky order to the sort.
	for round := 0; len(x) > 32 && round < 40; round++ {
		pivot, i, j := x[k], 0, len(x)-1
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j], i, j = x[j], x[i], i+1, j-1
			}
		}
		switch {
		case k <= j:
			x = x[:j+1]
		case k >= i:
			x, k = x[i:], k-i
		default:
			return
		}
	}
	slices.Sort(x)
}

// Median returns the 0.5 [Quantile].
func Median(x []float64) float64 { return Quantile(x, 0.5) }

// MAD returns 1.4826 × median(|x − median(x)|), which estimates the standard
// deviation of normal data, as R's mad does.
func MAD(x []float64) float64 {
	centre := Median(x)
	deviations := make([]float64, len(x))
	for i, v := range x {
		deviations[i] = math.Abs(v - centre)
	}
	return 1.4826 * Median(deviations)
}

// Known returns the values of x that are not NaN.
func Known(x []float64) []float64 { return slices.DeleteFunc(slices.Clone(x), math.IsNaN) }

// LongRunVariance returns γ₀ + 2 Σₖ (1 − k/(lags+1)) γₖ, Bartlett's estimate
// of the variance that each term adds to a long sum of a correlated series.
// The autocovariances γₖ are taken about zero. x is evenly spaced, with NaN in its gaps.
func LongRunVariance(x []float64, lags int) float64 {
	// Bartlett's weights count the windows of lags+1 terms that hold both of a pair, so this is a sum of squared window sums.
	var window, squares, n float64
	for i := range len(x) + lags {
		if i < len(x) && !math.IsNaN(x[i]) {
			window, n = window+x[i], n+1
		}
		if gone := i - lags - 1; gone >= 0 && !math.IsNaN(x[gone]) {
			window -= x[gone]
		}
		squares += window * window
	}
	return squares / float64(lags+1) / n
}

// Autocorrelation returns that of x at the given lag, about zero. x is evenly
// spaced, with NaN in its gaps.
func Autocorrelation(x []float64, lag int) float64 {
	var products, squares float64
	for i, v := range x {
		if math.IsNaN(v) {
			continue
		}
		squares += v * v
		if i >= lag && !math.IsNaN(x[i-lag]) {
			products += v * x[i-lag]
		}
	}
	return products / squares
}
