package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// results returns all that the package computes from random rows.
func results(n int, spread float64) []float64 {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	column := func(size float64) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = size * (2*random.Float64() - 1)
		}
		return x
	}
	p := Poisson{Y: column(100), LogY: column(5), Offset: column(3), Eta: column(spread), Mu: column(0), Z: column(0)}
	deviance := p.Update()
	dots := WeightedDots(column(1), column(1), &[4][]float64{column(1), column(2), column(3), column(4)})
	sums := column(1)
	AddScaled(sums, 0.3, column(1))
	for i, mu := range p.Mu {
		p.Mu[i] = mu / max(math.Exp(p.Eta[i]), smallestMean)
	}
	return slices.Concat(p.Mu, p.Z, dots[:], sums, []float64{deviance})
}

func TestAssemblyAgreesWithGo(t *testing.T) {
	had := hasAssembly
	defer func() { hasAssembly = had }()
	for _, n := range []int{1, 3, 4, 5, 8, 261, 1000} {
		for _, spread := range []float64{0, 0.1, 5, 35.9, 60, 700} {
			hasAssembly = had
			got := results(n, spread)
			hasAssembly = false
			if want := results(n, spread); !floats.EqualApprox(got, want, 1e-13) {
				t.Errorf("%d rows within ±%v: got %v, want %v", n, spread, got, want)
			}
			if worst := max(slices.Max(got[:n])-1, 1-slices.Min(got[:n])); worst > 5e-16 {
				t.Errorf("%d rows within ±%v: the exponential is off by %g", n, spread, worst)
			}
		}
	}
}

func TestAMissingPredictorSpoilsTheDeviance(t *testing.T) {
	for _, eta := range []float64{math.NaN(), math.Inf(1), 1000} {
		zeros := func() []float64 { return make([]float64, 8) }
		p := Poisson{Y: zeros(), LogY: zeros(), Offset: zeros(), Eta: zeros(), Mu: zeros(), Z: zeros()}
		p.Eta[2] = eta
		if deviance := p.Update(); !math.IsNaN(deviance) && !math.IsInf(deviance, 0) {
			t.Errorf("a predictor of %v gives the deviance %v", eta, deviance)
		}
	}
}
