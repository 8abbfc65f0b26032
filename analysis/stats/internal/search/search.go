// Package search minimises a function of one bounded variable, which gonum's optimisers do not.
package search

import "math"

// Minimise finds the least of f on a rising grid, and refines it between that
// point's neighbours by golden sections. The grid guards against local minima,
// and lets the minimum lie exactly at an end. NaN counts as infinity.
func Minimise(f func(float64) float64, grid []float64, refinements int) (x, least float64) {
	x, least = grid[len(grid)-1], math.Inf(1)
	try := func(at float64) float64 {
		value := f(at)
		if value < least {
			x, least = at, value
		}
		if math.IsNaN(value) {
			return math.Inf(1)
		}
		return value
	}
	best := len(grid) - 1
	for i, at := range grid {
		if before := least; try(at) < before {
			best = i
		}
	}
	low, high := grid[max(best-1, 0)], grid[min(best+1, len(grid)-1)]
	a, b := high-(high-low)/math.Phi, low+(high-low)/math.Phi
	fa, fb := try(a), try(b)
	for range refinements {
		if fa < fb {
			high, b, fb = b, a, fa
			a = high - (high-low)/math.Phi
			fa = try(a)
		} else {
			low, a, fa = a, b, fb
			b = low + (high-low)/math.Phi
			fb = try(b)
		}
	}
	return x, least
}

// Geometric returns n values from first to last in equal ratios.
func Geometric(first, last float64, n int) []float64 {
	grid := make([]float64, n)
	for i := range grid {
		grid[i] = first * math.Pow(last/first, float64(i)/float64(n-1))
	}
	return grid
}

// Polish takes a Newton step from x > 0, near the minimum of a smooth f. So near a minimum f is flat to rounding, and
// comparing its values finds x to half the digits, which then vary between processors. Its slope finds nearly all.
func Polish(f func(float64) float64, x float64) float64 {
	h := x / 200
	near, far := f(x+h)-f(x-h), f(x+2*h)-f(x-2*h)
	slope := (8*near - far) / (12 * h)
	curvature := (f(x+h) - 2*f(x) + f(x-h)) / (h * h)
	if step := slope / curvature; curvature > 0 && math.Abs(step) < h {
		return x - step
	}
	return x
}
