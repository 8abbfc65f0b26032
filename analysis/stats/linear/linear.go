// Package linear fits linear models by least squares, with variance inflation
// factors and standard errors clustered by group.
package linear

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/internal/lsq"
)

// Fit is a fitted linear model.
type Fit struct {
	design.Frame
	// Terms has one for each column. Those of an aliased column are NaN.
	Terms []stats.Term
	// Aliased are the columns, from 0, that those before them determine.
	Aliased         []int
	Residuals       []float64
	ResidualDF      int
	Sigma, RSquared float64

	coefficients []float64
	unscaled     *mat.SymDense
}

// New fits the frame's response to its matrix.
func New(frame design.Frame) (*Fit, error) {
	if err := frame.Validate(); err != nil {
		return nil, err
	}
	n, p := frame.X.Dims()
	d := lsq.NewDesign(lsq.NewMatrix(frame.X), frame.Y, slices.Repeat([]float64{1}, n))
	f := &Fit{Frame: frame, ResidualDF: n - len(d.Columns), Residuals: make([]float64, n)}
	if f.ResidualDF < 1 || len(d.Columns) == 0 {
		return nil, fmt.Errorf("%d rows are too few for %d terms", n, p)
	}
	beta := make([]float64, len(d.Columns))
	d.Solver.Solve(beta)
	for i, y := range frame.Y {
		f.Residuals[i] = y - d.Predict(i, beta)
	}
	squares := floats.Dot(f.Residuals, f.Residuals)
	f.Sigma, f.RSquared = math.Sqrt(squares/float64(f.ResidualDF)), 1-squares/(float64(n-1)*stat.Variance(frame.Y, nil))
	f.coefficients, f.unscaled = make([]float64, p), new(mat.SymDense)
	f.Aliased = d.Expand(f.coefficients, f.unscaled, beta)
	f.Terms = f.terms(func(j int) float64 { return f.Sigma * f.Sigma * f.unscaled.At(j, j) }, f.ResidualDF)
	return f, nil
}

func (f *Fit) terms(variance func(j int) float64, df int) []stats.Term {
	estimates, errors := slices.Clone(f.coefficients), make([]float64, len(f.coefficients))
	for j := range errors {
		if errors[j] = math.Sqrt(variance(j)); slices.Contains(f.Aliased, j) {
			estimates[j], errors[j] = math.NaN(), math.NaN()
		}
	}
	return stats.WaldTerms(f.Names, estimates, errors, float64(df))
}

// Inflation returns each column's variance inflation factor, 1/(1 − R²) of that
// column on the others. It is NaN for the intercept and for aliased columns.
func (f *Fit) Inflation() []float64 {
	factors := make([]float64, len(f.Terms))
	for j := range factors {
		if factors[j] = f.unscaled.At(j, j) * float64(len(f.Y)-1) * stat.Variance(mat.Col(nil, j, f.X), nil); factors[j] == 0 {
			factors[j] = math.NaN()
		}
	}
	return factors
}

// Clustered returns the terms with sandwich standard errors that allow any
// correlation within a group. They have Stata's small-sample factor, and refer to
// t with one degree of freedom fewer than there are groups. groups has a label for
// each of the fit's rows. With few groups the errors are still too small.
func Clustered[T comparable](f *Fit, groups []T) ([]stats.Term, error) {
	n, p := f.X.Dims()
	of, count := design.Groups(groups)
	if len(groups) != n || count < 2 {
		return nil, errors.New("clustered errors need a group for each row, and at least two groups")
	}
	scores := mat.NewDense(count, p, nil)
	for i, g := range of {
		floats.AddScaled(scores.RawRowView(g), f.Residuals[i], f.X.RawRowView(i))
	}
	var influence mat.Dense
	influence.Mul(scores, f.unscaled)
	factor := float64(count) / float64(count-1) * float64(n-1) / float64(f.ResidualDF)
	return f.terms(func(j int) float64 { return factor * mat.Dot(influence.ColView(j), influence.ColView(j)) }, count-1), nil
}

// Summary returns the table of coefficients.
func (f *Fit) Summary() stats.Summary {
	return stats.Summary{Model: "linear model", Terms: f.Terms, Warnings: stats.AliasWarnings(f.Names, f.Aliased), Statistics: []stats.Statistic{
		{Name: "observations", Value: float64(len(f.Y))}, {Name: "residual standard deviation", Value: f.Sigma}, {Name: "R²", Value: f.RSquared},
	}}
}
