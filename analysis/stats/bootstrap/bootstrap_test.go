package bootstrap_test

import (
	"fmt"
	"runtime"
	"slices"
	"testing"

	"example.org/graunt/analysis/stats/bootstrap"
	"example.org/graunt/internal/testenv"
)

var hours = []float64{3, 5, 7, 18, 43, 85, 91, 98, 100, 130, 230, 487}

func mean(rows []int) (sum float64) {
	for _, i := range rows {
		sum += hours[i]
	}
	return sum / float64(len(rows))
}

// R: b <- boot(hours, mean, 200000); boot.ci(b, L = empinf(b, type = "jack")). The tolerance is for the two sets of draws.
func TestIntervalsAgreeWithBoot(t *testing.T) {
	r := bootstrap.Run(len(hours), bootstrap.Options{Draws: 200_000}, mean)
	lower, upper := r.Percentile()
	low, high := r.BCa()
	_, normal := r.Normal()
	for i, want := range []float64{37.577, 46.833, 190.833, 57, 225.833, 108.083 + 1.96*37.577} {
		testenv.Near(t, fmt.Sprint("number ", i), []float64{r.StandardError(), lower, upper, low, high, normal}[i], want, 0.01)
	}
}

func TestDrawsDoNotDependOnTheCores(t *testing.T) {
	draws := func(cores int, seed uint64) []float64 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return bootstrap.Run(len(hours), bootstrap.Options{Seed: seed}, mean).Draws
	}
	if !slices.Equal(draws(1, 5), draws(7, 5)) || slices.Equal(draws(1, 5), draws(1, 6)) {
		t.Error("the draws should follow the seed, and nothing else")
	}
}

func ExamplePaired() {
	// However much the mean varies, the same rows give both statistics.
	r := bootstrap.Paired(len(hours), bootstrap.Options{}, func(rows []int) float64 { return mean(rows) + 1 }, mean)
	lower, upper := r.Percentile()
	fmt.Printf("%.1f to %.1f, p = %.3f\n", lower, upper, r.P())
	// Output: 1.0 to 1.0, p = 0.001
}
