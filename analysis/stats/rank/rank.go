// Package rank computes Spearman's rank correlation, with ties and missing values.
package rank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis/stats"
)

// Correlation is Spearman's rho of N complete pairs. P is two-sided, from
// t = ρ √((N − 2) / (1 − ρ²)). Both are NaN with under three pairs, or if a variable is constant.
type Correlation struct {
	Rho, P float64
	N      int
}

// Spearman correlates the ranks of x and y, which must be equally long. Pairs
// with a NaN are left out, and ties share their mean rank.
func Spearman(x, y []float64) Correlation {
	rows := make([]int, len(x))
	for i := range rows {
		rows[i] = i
	}
	rho, n := NewPairs(x, y).correlate(rows)
	c := Correlation{Rho: rho, P: math.NaN(), N: n}
	if df := float64(n - 2); math.Abs(rho) == 1 {
		c.P = 0
	} else if !math.IsNaN(rho) {
		c.P = 2 * distuv.StudentsT{Sigma: 1, Nu: df}.Survival(math.Abs(rho)*math.Sqrt(df/(1-rho*rho)))
	}
	return c
}

// FisherZ returns the two-sided p value for the difference of two correlations
// from independent samples. For two from the same units, use a paired bootstrap.
func FisherZ(a, b Correlation) float64 {
	if min(a.N, b.N) <= 3 {
		return math.NaN()
	}
	z := (math.Atanh(a.Rho) - math.Atanh(b.Rho)) / math.Sqrt(1/float64(a.N-3)+1/float64(b.N-3))
	return math.Erfc(math.Abs(z) / math.Sqrt2)
}

// Pairs are two variables sorted once, so that each resample is ranked by counting.
type Pairs struct {
	x, y []int // the position among the distinct values, or −1 if missing
}

// NewPairs prepares x and y, which must be equally long.
func NewPairs(x, y []float64) Pairs { return Pairs{levels(x), levels(y)} }

func levels(x []float64) []int {
	distinct := slices.Compact(slices.Sorted(slices.Values(stats.Known(x))))
	positions := make([]int, len(x))
	for i, value := range x {
		if positions[i] = -1; !math.IsNaN(value) {
			positions[i], _ = slices.BinarySearch(distinct, value)
		}
	}
	return positions
}

// Rho returns the correlation on the given rows, which may repeat.
func (p Pairs) Rho(rows []int) float64 {
	rho, _ := p.correlate(rows)
	return rho
}

func (p Pairs) correlate(rows []int) (rho float64, n int) {
	counts := make([]float64, 2*len(p.x))
	xs, ys := counts[:len(p.x)], counts[len(p.x):]
	for _, i := range rows {
		if p.x[i] >= 0 && p.y[i] >= 0 {
			xs[p.x[i]]++
			ys[p.y[i]]++
			n++
		}
	}
	if n < 3 {
		return math.NaN(), n
	}
	spread, products := toCentredRanks(xs, n)*toCentredRanks(ys, n), 0.0
	for _, i := range rows {
		if p.x[i] >= 0 && p.y[i] >= 0 {
			products += xs[p.x[i]] * ys[p.y[i]]
		}
	}
	return max(-1, min(1, products/math.Sqrt(spread))), n
}

// toCentredRanks replaces each value's count by its mean rank less that of all, and returns the sum of squares.
func toCentredRanks(counts []float64, n int) (squares float64) {
	below := -float64(n) / 2
	for i, count := range counts {
		counts[i] = below + count/2
		squares += count * counts[i] * counts[i]
		below += count
	}
	return squares
}
