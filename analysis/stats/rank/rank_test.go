package rank_test

import (
	"fmt"
	"math"
	"testing"

	"example.org/graunt/analysis/stats/rank"
	"example.org/graunt/internal/testenv"
)

func TestAgainstR(t *testing.T) {
	nan := math.NaN()
	// cor.test(x, y, method = "spearman", exact = FALSE)
	c := rank.Spearman([]float64{1, 2, 2, 4, nan, 6, 7, 7, 7, 10, 3, 5}, []float64{2, 1, 4, 4, 9, nan, 5, 8, 6, 7, 3, 1})
	testenv.Near(t, "rho", c.Rho, 0.7492583244848, 1e-12)
	testenv.Near(t, "p", c.P, 0.0126142551122, 1e-12)
	// 2 * pnorm(-abs(atanh(.41) - atanh(-.3)) / sqrt(1/28 + 1/25))
	testenv.Near(t, "Fisher", rank.FisherZ(rank.Correlation{Rho: 0.41, N: 31}, rank.Correlation{Rho: -0.3, N: 28}), 0.00676964367485, 1e-12)
	testenv.Near(t, "a constant", rank.Spearman([]float64{1, 1, 1}, []float64{1, 2, 3}).Rho, nan, 0)
}

func TestRepeatedRowsAreTies(t *testing.T) {
	got := rank.NewPairs([]float64{1, 2, 3, 4}, []float64{2, 9, 1, 5}).Rho([]int{0, 0, 1, 3, 3, 3})
	testenv.Near(t, "rho", got, rank.Spearman([]float64{1, 1, 2, 4, 4, 4}, []float64{2, 2, 9, 5, 5, 5}).Rho, 1e-15)
}

func ExampleSpearman() {
	fmt.Println(rank.Spearman([]float64{1, 2, 3, 4, 5}, []float64{10, 30, 20, 40, 900}).Rho)
	// Output: 0.9
}
