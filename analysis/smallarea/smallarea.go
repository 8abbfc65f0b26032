// Package smallarea smooths the mortality ratios of small areas, and gives the limits of their funnel plot.
package smallarea

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
)

// Area has its observed deaths, and a positive number of expected ones.
type Area struct{ Observed, Expected float64 }

// Prior is the gamma distribution of the areas' true ratios (Clayton and Kaldor, Biometrics 1987;43:671).
type Prior struct {
	// Shape is infinite if the areas vary no more than by chance.
	Shape, Mean float64
}

// LeastAreas is the fewest that say anything about their spread.
const LeastAreas = 5

// Fit maximises the negative binomial likelihood. It scans the shape from 0.01 to a million before it refines it,
// since one very large area can make a false peak at the top.
func Fit(areas []Area) (Prior, error) {
	if len(areas) < LeastAreas {
		return Prior{}, fmt.Errorf("smoothing needs %d areas or more", LeastAreas)
	}
	var observed, expected float64
	lowest, highest := math.Inf(1), 0.0
	for _, a := range areas {
		observed, expected = observed+a.Observed, expected+a.Expected
		lowest, highest = min(lowest, a.Observed/a.Expected), max(highest, a.Observed/a.Expected)
	}
	sum := func(of func(Area) float64) (sum float64) {
		for _, a := range areas {
			sum += of(a)
		}
		return sum
	}
	meanAt := func(shape float64) float64 {
		return root(lowest, highest, func(mean float64) float64 {
			return sum(func(a Area) float64 { return (a.Observed - mean*a.Expected) / (shape + mean*a.Expected) })
		})
	}
	const steps = 80
	shapeAt := func(step int) float64 { return math.Pow(10, -2+float64(step)/10) }
	best, greatest := steps, math.Inf(-1)
	for step := 0; step <= steps && lowest < highest; step++ {
		prior := Prior{shapeAt(step), meanAt(shapeAt(step))}
		if likelihood := sum(prior.logLikelihood); likelihood > greatest {
			best, greatest = step, likelihood
		}
	}
	if best == steps {
		return Prior{math.Inf(1), observed / expected}, nil
	}
	shape := root(shapeAt(max(best-1, 0)), shapeAt(best+1), func(shape float64) float64 {
		mean := meanAt(shape)
		return sum(func(a Area) float64 {
			return mathext.Digamma(a.Observed+shape) - mathext.Digamma(shape) - math.Log1p(mean*a.Expected/shape)
		})
	})
	return Prior{shape, meanAt(shape)}, nil
}

func (p Prior) logLikelihood(a Area) float64 {
	mean := p.Mean * a.Expected
	with, _ := math.Lgamma(a.Observed + p.Shape)
	without, _ := math.Lgamma(p.Shape)
	return with - without - p.Shape*math.Log1p(mean/p.Shape) + a.Observed*math.Log(mean/(p.Shape+mean))
}

// root returns that of a falling function, by bisection.
func root(low, high float64, f func(float64) float64) float64 {
	for range 52 {
		if middle := (low + high) / 2; f(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// Smooth returns the mean and the 95% limits of an area's true ratio, and the chance that it is above 1.
// If the areas do not vary, it is the prior's mean, and the rest is missing.
func (p Prior) Smooth(a Area) (ratio analysis.Estimate, exceedance float64) {
	if math.IsInf(p.Shape, 1) {
		return analysis.Estimate{Value: p.Mean, Lower: math.NaN(), Upper: math.NaN()}, math.NaN()
	}
	own := distuv.Gamma{Alpha: a.Observed + p.Shape, Beta: a.Expected + p.Shape/p.Mean}
	return analysis.Estimate{Value: own.Mean(), Lower: own.Quantile(0.025), Upper: own.Quantile(0.975)}, own.Survival(1)
}

// Funnel has the limits within which the ratios of ordinary areas lie (Spiegelhalter, Qual Saf Health Care 2005;14:347).
type Funnel struct {
	// Dispersion is that of the scores 2(√O − √E), pulled in to their 10th and 90th percentiles.
	// Variance is that between the areas, on the scale of the square root.
	Dispersion, Variance float64
}

// NewFunnel returns that of some areas.
func NewFunnel(areas []Area) (f Funnel) {
	var scores []float64
	var weights, squares float64
	for _, a := range areas {
		scores = append(scores, 2*(math.Sqrt(a.Observed)-math.Sqrt(a.Expected)))
		weights, squares = weights+4*a.Expected, squares+16*a.Expected*a.Expected
	}
	slices.Sort(scores)
	n, low, high := float64(len(areas)), stats.Quantile(scores, 0.1), stats.Quantile(scores, 0.9)
	for _, score := range scores {
		f.Dispersion += math.Pow(min(max(score, low), high), 2) / n
	}
	f.Variance = max(0, (n*f.Dispersion-n+1)/(weights-squares/weights))
	return f
}

// Limits returns 1, with the limits that hold a share of the areas that expect so many deaths.
func (f Funnel) Limits(expected, share float64) analysis.Estimate {
	half := distuv.UnitNormal.Quantile((1+share)/2) * math.Sqrt(1/(4*expected)+f.Variance)
	return analysis.Estimate{Value: 1, Lower: square(max(0, 1-half)), Upper: square(1 + half)}
}

func square(x float64) float64 { return x * x }
