package varying_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
	"example.org/graunt/analysis/stats/varying"
	"example.org/graunt/internal/testenv"
)

const n = 300

func truth(i int) float64 { return 2 * math.Sin(2*math.Pi*float64(i)/n) }

func drifting() design.Frame {
	random, x, y := rand.New(rand.NewPCG(1, 2)), make([]float64, n), make([]float64, n)
	for i := range n {
		x[i] = random.NormFloat64()
		y[i] = 1 + truth(i)*x[i] + 0.3*random.NormFloat64()
	}
	return testenv.Must(design.New(y, design.Variable("x", x)))
}

func TestADriftingCoefficientIsRecovered(t *testing.T) {
	fit := testenv.Must(varying.New(drifting(), 0))
	var squares float64
	for i := range n {
		gap := fit.Coefficients.At(i, 1) - truth(i)
		squares += gap * gap
	}
	t.Logf("bandwidth %.3f, root mean square error %.3f", fit.Bandwidth, math.Sqrt(squares/n))
	testenv.Near(t, "root mean square error", math.Sqrt(squares/n), 0, 0.12)
}

func TestAWideBandwidthIsLeastSquares(t *testing.T) {
	fit, static := testenv.Must(varying.New(drifting(), 1e6)), testenv.Must(linear.New(drifting()))
	for _, i := range []int{0, n / 2, n - 1} {
		testenv.Near(t, "coefficient", fit.Coefficients.At(i, 1), static.Terms[1].Estimate, 1e-9)
		testenv.Near(t, "standard error", fit.StandardErrors.At(i, 1), static.Terms[1].StandardError, 1e-9)
	}
}

func ExampleNew() {
	fit, _ := varying.New(drifting(), 0)
	fmt.Printf("%.0f %.0f\n", fit.Coefficients.At(75, 1), fit.Coefficients.At(225, 1))
	// Output: 2 -2
}
