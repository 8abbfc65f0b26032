package glm_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/stats/spline"
	"example.org/graunt/internal/testenv"
)

// testdata/answers.R has the call behind each answer.
func TestAgreesWithR(t *testing.T) {
	var cases []struct {
		Name, Family                                                 string
		X, Y, Offset, Weights, Knots                                 []float64
		Coefficients, StandardErrors, P, Fitted, LinkErrors, Scalars []*float64
	}
	if err := json.Unmarshal(testenv.Must(os.ReadFile("testdata/answers.json")), &cases); err != nil || len(cases) == 0 {
		t.Fatal(err)
	}
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			model := glm.Model{X: mat.NewDense(len(c.Y), len(c.X)/len(c.Y), c.X), Y: c.Y, Offset: c.Offset, Weights: c.Weights}
			if c.Family == "poisson" {
				model.Family = glm.Poisson
			}
			if len(c.Knots) > 0 {
				model.X = testenv.Must(spline.NewNatural(c.Knots...)).Matrix(c.X)
			}
			fit := testenv.Must(model.Fit())
			compare := func(what string, want []*float64, got func(int) float64) {
				for i, w := range want {
					if w == nil {
						testenv.Near(t, fmt.Sprint(what, i), got(i), math.NaN(), 0)
					} else if *w != got(i) {
						testenv.Near(t, fmt.Sprint(what, i, " over R's"), got(i) / *w, 1, 1e-6)
					}
				}
			}
			scalars := []float64{fit.Dispersion, fit.Deviance, float64(fit.ResidualDF), float64(fit.Iterations)}
			compare("scalar ", c.Scalars, func(i int) float64 { return scalars[i] })
			compare("fitted ", c.Fitted, func(i int) float64 { return fit.Fitted[i] })
			compare("link error ", c.LinkErrors, func(i int) float64 {
				return math.Sqrt(fit.Dispersion * fit.UnscaledVariance(model.X.RawRowView(i)))
			})
			if len(c.Knots) == 0 {
				terms := fit.Summary().Terms
				compare("coefficient ", c.Coefficients, func(j int) float64 { return terms[j].Estimate })
				compare("standard error ", c.StandardErrors, func(j int) float64 { return terms[j].StandardError })
				compare("p ", c.P, func(j int) float64 { return terms[j].P })
				testenv.Near(t, "covariance", math.Sqrt(fit.Covariance().At(1, 1)), terms[1].StandardError, 1e-12)
			}
		})
	}
}

func twoGroups() *mat.Dense { return mat.NewDense(4, 2, []float64{1, 0, 1, 0, 1, 1, 1, 1}) }

func TestDoubtfulFitsSaySo(t *testing.T) {
	for want, model := range map[string]glm.Model{
		"did not converge in 2": {X: twoGroups(), Y: []float64{1, 90, 0, 3}, MaxIterations: 2},
		"practically zero":      {X: twoGroups(), Y: []float64{5, 6, 0, 0}},
		"cannot tell b":         {X: twoGroups(), Y: []float64{5, 6, 1, 2}, Weights: []float64{1, 1, 0, 0}, Names: []string{"a", "b"}},
	} {
		if got := testenv.Must(model.Fit()).Warnings(); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("warnings = %q, want one with %q", got, want)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	y := []float64{1, 2, 3, 4}
	for want, model := range map[string]glm.Model{
		"no observations":        {},
		"4 rows":                 {X: twoGroups(), Y: y[:3]},
		"row 2 has the response": {X: twoGroups(), Y: []float64{1, math.NaN(), 3, 4}},
		"row 1 has the offset":   {X: twoGroups(), Y: y, Offset: []float64{math.Log(0), 0, 0, 0}},
		"every column":           {X: twoGroups(), Y: y, Weights: make([]float64, 4)},
	} {
		if _, err := model.Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func ExampleModel_Fit() {
	fit, _ := glm.Model{Family: glm.Poisson, X: twoGroups(), Y: []float64{9, 11, 28, 32}}.Fit()
	fmt.Printf("rate ratio %.2f\n", math.Exp(fit.Coefficients[1]))
	// Output: rate ratio 3.00
}

func TestASummarySaysWhenTheDispersionIsFixed(t *testing.T) {
	model := glm.Model{X: mat.NewDense(4, 1, []float64{1, 1, 1, 1}), Y: []float64{2, 18, 2, 18}, Family: glm.Poisson}
	// Pearson's statistic is 4 × 8² / 10, on 3 degrees of freedom.
	const want = "fixed at 1, and not estimated; the residuals give 8.53"
	if got := strings.Join(testenv.Must(model.Fit()).Summary().Warnings, " "); !strings.Contains(got, want) {
		t.Errorf("the warnings are %q", got)
	}
}

func TestRefitKeepsNothingOfTheEarlierFit(t *testing.T) {
	y := []float64{3, 5, 4, 9, 12, 11}
	line := mat.NewDense(6, 2, []float64{1, 0, 1, 1, 1, 2, 1, 3, 1, 4, 1, 5})
	aliased := mat.NewDense(6, 3, []float64{1, 2, 0, 1, 2, 1, 1, 2, 4, 1, 2, 9, 1, 2, 16, 1, 2, 25})
	used := new(glm.Fit)
	for i, x := range []*mat.Dense{line, aliased, line} {
		design := glm.NewDesign(x)
		want, got := testenv.Must(design.Fit(glm.Model{Y: y})), testenv.Must(design.Refit(used, glm.Model{Y: y}))
		if got != used || fmt.Sprint(got.Summary(), got.Fitted, got.Iterations) !=
			fmt.Sprint(want.Summary(), want.Fitted, want.Iterations) {
			t.Errorf("fit %d is %v, want %v", i, got.Summary(), want.Summary())
		}
	}
}
