package stats_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/testenv"
)

func TestDescriptionsAgreeWithR(t *testing.T) {
	x := []float64{3, -1, 4, 1, -5, 9, 2, -6}
	testenv.Near(t, "quantile(x, 0.3)", stats.Quantile(x, 0.3), -0.8, 1e-12)
	testenv.Near(t, "quantile(x, 1)", stats.Quantile(x, 1), 9, 0)
	testenv.Near(t, "mad(x)", stats.MAD(x), 3.7065, 1e-12)
	// g <- acf(x, 2, "covariance", demean = FALSE)$acf; g[1] + 2 * (2/3 * g[2] + 1/3 * g[3])
	testenv.Near(t, "long-run variance", stats.LongRunVariance(x, 2), 8.4583333333333, 1e-12)
	testenv.Near(t, "median with a gap", stats.Median([]float64{1, math.NaN()}), math.NaN(), 0)
	testenv.Near(t, "a gap breaks a lag", stats.LongRunVariance([]float64{2, math.NaN(), 2}, 1), 4, 0)
}

func TestQuantilesAreThoseOfTheSortedValues(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		x := rapid.SliceOfN(rapid.Map(rapid.IntRange(-40, 40), func(n int) float64 { return float64(n) }), 201, 201).Draw(t, "x")
		sorted, k := slices.Sorted(slices.Values(x)), rapid.IntRange(0, 199).Draw(t, "k")
		got := stats.Quantiles(x, 0.5, (float64(k)+0.25)/200, 1)
		if got[0] != sorted[100] || math.Abs(got[1]-(0.75*sorted[k]+0.25*sorted[k+1])) > 1e-9 || got[2] != sorted[200] {
			t.Fatalf("got %v", got)
		}
	})
}

func ExampleMAD() {
	fmt.Printf("%.4f\n", stats.MAD([]float64{1, 2, 3, 4, 100}))
	// Output: 1.4826
}
