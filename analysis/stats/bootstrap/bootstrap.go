// Package bootstrap resamples rows with replacement. Each draw has a random
// stream of its own, so results do not depend on the number of cores.
package bootstrap

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/parallel"
)

// Options set the size and the random state of a bootstrap.
type Options struct {
	// Draws is 2,000 if it is not positive.
	Draws int
	Seed  uint64
}

// Statistic is computed on the given rows, which may repeat. It is called
// concurrently, must not keep the rows, and returns NaN where it is undefined.
type Statistic func(rows []int) float64

// Map returns the result of do for each resample of n rows.
func Map[T any](n int, options Options, do func(rows []int) T) []T {
	const batch = 64
	results := make([]T, cmp.Or(max(options.Draws, 0), 2000))
	parallel.Each((len(results)+batch-1)/batch, func(b int) {
		var source rand.PCG
		random, rows := rand.New(&source), make([]int, n)
		for draw := b * batch; draw < min((b+1)*batch, len(results)); draw++ {
			source.Seed(options.Seed, uint64(draw+1)*0x9e3779b97f4a7c15)
			for i := range rows {
				rows[i] = random.IntN(n)
			}
			results[draw] = do(rows)
		}
	})
	return results
}

// Result holds a statistic of the data and of its resamples.
type Result struct {
	Estimate float64
	// Draws leave out the resamples on which the statistic is undefined.
	Draws []float64

	rows      []int
	statistic Statistic
}

// Run computes the statistic on n rows and on their resamples.
func Run(n int, options Options, statistic Statistic) Result {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return Result{statistic(rows), stats.Known(Map(n, options, statistic)), rows, statistic}
}

// Paired is [Run] for a − b, with both computed on the same resamples.
func Paired(n int, options Options, a, b Statistic) Result {
	return Run(n, options, func(rows []int) float64 { return a(rows) - b(rows) })
}

// StandardError returns the standard deviation of the draws.
func (r Result) StandardError() float64 { return stat.StdDev(r.Draws, nil) }

// Normal returns the estimate ± 1.96 standard errors, with no correction for bias.
func (r Result) Normal() (lower, upper float64) {
	half := distuv.UnitNormal.Quantile(0.975) * r.StandardError()
	return r.Estimate - half, r.Estimate + half
}

// Percentile returns the middle 95% of the draws.
func (r Result) Percentile() (lower, upper float64) {
	limits := stats.Quantiles(r.Draws, 0.025, 0.975)
	return limits[0], limits[1]
}

// BCa returns Efron's bias-corrected and accelerated 95% interval, with the
// acceleration from the jackknife. It is NaN if all draws lie on one side of the estimate.
func (r Result) BCa() (lower, upper float64) {
	below, acceleration := r.shareBelow(r.Estimate), r.acceleration()
	if !(below > 0 && below < 1) || math.IsNaN(acceleration) {
		return math.NaN(), math.NaN()
	}
	bias := distuv.UnitNormal.Quantile(below)
	level := func(p float64) float64 {
		z := bias + distuv.UnitNormal.Quantile(p)
		return distuv.UnitNormal.CDF(bias + z/(1-acceleration*z))
	}
	limits := stats.Quantiles(r.Draws, level(0.025), level(0.975))
	return limits[0], limits[1]
}

// P returns the two-sided p value for a true value of zero that goes with
// [Result.Percentile]. It is never below 2 / (draws + 1).
func (r Result) P() float64 {
	n, below := float64(len(r.Draws)), r.shareBelow(0)
	return min(1, 2*(1+n*min(below, 1-below))/(n+1))
}

// shareBelow counts ties as half.
func (r Result) shareBelow(x float64) float64 {
	var count float64
	for _, draw := range r.Draws {
		count += float64(1+cmp.Compare(x, draw)) / 2
	}
	return count / float64(len(r.Draws))
}

func (r Result) acceleration() float64 {
	without := make([]float64, len(r.rows))
	for i := range without {
		without[i] = r.statistic(slices.Delete(slices.Clone(r.rows), i, i+1))
	}
	var squares, cubes float64
	mean := stat.Mean(without, nil)
	for _, x := range without {
		d := mean - x
		squares, cubes = squares+d*d, cubes+d*d*d
	}
	if squares == 0 {
		return 0
	}
	return cubes / (6 * math.Pow(squares, 1.5))
}
