package standard_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/internal/testenv"
)

func near(t *testing.T, what string, got analysis.Estimate, want [3]float64, tolerance float64) {
	t.Helper()
	for i, x := range []float64{got.Value, got.Lower, got.Upper} {
		testenv.Near(t, fmt.Sprint(what, i), x-want[i], 0, tolerance)
	}
}

// Down syndrome by maternal age, the worked example of Fay and Feuer (1997).
func TestPublishedGammaIntervals(t *testing.T) {
	ages := analysis.OpenScale(0, 20, 25, 30, 35, 40)
	reference := standard.Population{Ages: ages, Weights: []float64{319933, 931318, 786511, 488235, 237863, 61313}}
	cases, atRisk := []float64{0, 8, 63, 112, 262, 295}, []float64{327, 30666, 123419, 149919, 104088, 34392}
	var counts []analysis.Count
	for i, g := range slices.Backward(ages) {
		counts = append(counts, analysis.Count{Age: g, Deaths: cases[i], Exposure: atRisk[i]})
	}
	near(t, "Fay–Feuer", testenv.Must(standard.Direct(counts, reference, standard.FayFeuer)).Estimate, [3]float64{75.529, 67.702, 188.300}, 5e-4)
	near(t, "Tiwari", testenv.Must(standard.Direct(counts, reference, standard.Tiwari)).Estimate, [3]float64{75.529, 67.702, 112.858}, 5e-4)
}

func TestCrudeIsExact(t *testing.T) {
	// R: poisson.test(deaths, exposure / 1e5)$conf.int
	near(t, "7 deaths", standard.Crude(7, 2e5).Estimate, [3]float64{3.5, 1.40718152576, 7.21133768085}, 1e-8)
	near(t, "none", standard.Crude(0, 1e5).Estimate, [3]float64{0, 0, 3.68887945411}, 1e-8)
	near(t, "very many", standard.Crude(3e6, 3e8).Estimate, [3]float64{1000, 998.868730017, 1001.13223494}, 1e-7)
	testenv.Near(t, "missing deaths", standard.Crude(math.NaN(), 1).Value, math.NaN(), 0)
}

func TestDifferenceAndRatio(t *testing.T) {
	a, b := standard.Crude(41, 28010), standard.Crude(15, 19017)
	// R: epitools::rateratio.wald(c(15, 41), c(19017, 28010))$measure
	near(t, "ratio", standard.Ratio(a, b), [3]float64{1.85575865762, 1.02722599765, 3.35256331443}, 1e-8)
	// R: 1e5 * (41/28010 - 15/19017 + c(0, -1, 1) * qnorm(0.975) * sqrt(41/28010^2 + 15/19017^2))
	near(t, "difference", standard.Difference(a, b), [3]float64{67.4994997336, 7.49272067666, 127.50627879}, 1e-8)
}

func TestAgesMustFitTheStandard(t *testing.T) {
	for _, ages := range []analysis.AgeScale{analysis.OpenScale(0, 18), {{From: 0, To: 65}, {From: 60, To: 70}}, nil} {
		if _, err := standard.ESP2013().Shares(ages); err == nil {
			t.Errorf("took the ages %v", ages)
		}
	}
}

func ExamplePopulation_Shares() {
	shares, _ := standard.ESP2013().Shares(analysis.OpenScale(0, 15, 65, 75, 85))
	fmt.Println(shares)
	// Output: [0.16 0.645 0.105 0.065 0.025]
}
