// Package vector has the inner loops of a regression. Where the processor has AVX2 and FMA, assembly does
// the rows in fours, and the Go here does the rest. Elsewhere the Go does all; the two agree to rounding.
package vector

import (
	"math"
	"slices"
)

// inFours returns how many of n rows the assembly takes.
func inFours(n int) int {
	if !hasAssembly {
		return 0
	}
	return n &^ 3
}

// Resized returns n values in the memory of old ones, if that is large enough. They are not cleared.
func Resized[T any](old []T, n int) []T { return slices.Grow(old[:0], n)[:n] }

// AddScaled adds scale × x to sums.
func AddScaled(sums []float64, scale float64, x []float64) {
	x = x[:len(sums)]
	done := inFours(len(sums))
	if done > 0 {
		addScaledFours(&sums[0], &x[0], scale, done)
	}
	for i := done; i < len(sums); i++ {
		sums[i] += scale * x[i]
	}
}

// WeightedDots returns Σᵢ wᵢ xᵢ yᵢ for each y of four.
func WeightedDots(w, x []float64, ys *[4][]float64) (sums [4]float64) {
	n := len(w)
	x = x[:n]
	a, b, c, d := ys[0][:n], ys[1][:n], ys[2][:n], ys[3][:n]
	done := inFours(n)
	if done > 0 {
		weightedDotsFours(&sums, &w[0], &x[0], ys, done)
	}
	sa, sb, sc, sd := sums[0], sums[1], sums[2], sums[3]
	for i := done; i < n; i++ {
		wx := w[i] * x[i]
		sa += wx * a[i]
		sb += wx * b[i]
		sc += wx * c[i]
		sd += wx * d[i]
	}
	return [4]float64{sa, sb, sc, sd}
}

// Poisson holds the rows of a Poisson regression with the log link.
type Poisson struct {
	// LogY is 0 where Y is, and Eta includes the offset.
	Y, LogY, Offset, Eta []float64
	// Mu is the mean, and Z the working response.
	Mu, Z []float64
	// Weights are optional.
	Weights []float64
}

const (
	smallestMean = 0x1p-52
	// largestEta keeps the assembly's exponential, which checks nothing, far from overflow and above smallestMean.
	largestEta = 36
)

// Update sets Mu and Z from Eta, and returns the deviance.
func (p *Poisson) Update() float64 {
	n := len(p.Y)
	logY, offset, eta, mu, z := p.LogY[:n], p.Offset[:n], p.Eta[:n], p.Mu[:n], p.Z[:n]
	var sum float64
	done := 0
	if fours := inFours(n); fours > 0 && p.Weights == nil {
		if part, largest := updateFours(p, fours); largest < largestEta {
			sum, done = part, fours
		}
	}
	for i := done; i < n; i++ {
		y := p.Y[i]
		mu[i] = max(math.Exp(eta[i]), smallestMean)
		z[i] = eta[i] - offset[i] + (y-mu[i])/mu[i]
		term := y*(logY[i]-eta[i]) - (y - mu[i])
		if p.Weights == nil {
			sum += term
		} else if p.Weights[i] > 0 {
			sum += p.Weights[i] * term
		}
	}
	return 2 * sum
}
