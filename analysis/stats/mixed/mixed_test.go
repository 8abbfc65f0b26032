package mixed_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
	"example.org/graunt/analysis/stats/mixed"
	"example.org/graunt/internal/testenv"
)

// testdata/answers.R has the call behind each answer. The linear model is checked on the same rows.
func TestMixedAndLinearModelsAgreeWithR(t *testing.T) {
	var cases []struct {
		Name                                                   string
		Group, A, B, Y, Fixed, FixedErrors, Variances          []float64
		Linear, LinearErrors, P, Scalars, Inflation, Clustered []float64
	}
	if err := json.Unmarshal(testenv.Must(os.ReadFile("testdata/answers.json")), &cases); err != nil || len(cases) != 3 {
		t.Fatal(err)
	}
	for _, c := range cases {
		compare := func(what string, want []float64, tolerance float64, got ...float64) {
			for j := range want {
				testenv.Near(t, fmt.Sprint(c.Name, ", ", what, " ", j), got[j], want[j], tolerance)
			}
		}
		columns := func(terms []stats.Term) (estimates, errors, p []float64) {
			for _, term := range terms {
				estimates, errors, p = append(estimates, term.Estimate), append(errors, term.StandardError), append(p, term.P)
			}
			return estimates, errors, p
		}
		a, b := design.Variable("a", c.A), design.Variable("b", c.B)
		frame := testenv.Must(design.New(c.Y, a, b, design.Interaction(a, b)))

		m := testenv.Must(mixed.New(frame, c.Group))
		estimates, errors, _ := columns(m.Terms)
		compare("fixed effect", c.Fixed, 1e-6, estimates...)
		compare("its error", c.FixedErrors, 1e-6, errors...)
		compare("variances", c.Variances, 1e-6, m.GroupVariance, m.ResidualVariance, m.ICC, m.MarginalR2, m.ConditionalR2)

		l := testenv.Must(linear.New(frame))
		estimates, errors, p := columns(l.Terms)
		_, clustered, _ := columns(testenv.Must(linear.Clustered(l, c.Group)))
		compare("coefficient", c.Linear, 1e-10, estimates...)
		compare("its error", c.LinearErrors, 1e-10, errors...)
		compare("p", c.P, 1e-10, p...)
		compare("sigma and R²", c.Scalars, 1e-10, l.Sigma, l.RSquared)
		compare("inflation", c.Inflation, 1e-10, l.Inflation()[1:]...)
		compare("clustered error", c.Clustered, 1e-10, clustered...)
	}
}

func ExampleNew() {
	frame, _ := design.New([]float64{1, 2, 3, 11, 12, 13})
	fit, _ := mixed.New(frame, []string{"a", "a", "a", "b", "b", "b"})
	fmt.Printf("mean %.1f, ICC %.2f\n", fit.Terms[0].Estimate, fit.ICC)
	// Output: mean 7.0, ICC 0.98
}

// With groups of one size and no covariate, REML is the analysis of variance, which has a closed form.
func TestTheGroupVarianceHasNineDigits(t *testing.T) {
	const groups, size = 12, 20
	random := rand.New(rand.NewPCG(1, 2))
	var y, means, variances []float64
	var labels []int
	for g := range groups {
		level := random.NormFloat64() / 2
		for range size {
			y, labels = append(y, level+random.NormFloat64()), append(labels, g)
		}
		mean, variance := stat.MeanVariance(y[g*size:], nil)
		means, variances = append(means, mean), append(variances, variance)
	}
	want := stat.Variance(means, nil) - stat.Mean(variances, nil)/size
	fit := testenv.Must(mixed.New(testenv.Must(design.New(y)), labels))
	if off := fit.GroupVariance/want - 1; math.Abs(off) > 1e-9 {
		t.Errorf("the variance %v is off by %g", fit.GroupVariance, off)
	}
}
