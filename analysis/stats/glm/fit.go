package glm

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/internal/lsq"
)

// Fit is a fitted [Model].
type Fit struct {
	Family Family
	Names  []string
	// Coefficients has one value for each column of X, and NaN for an aliased one.
	Coefficients []float64
	// Aliased are the columns, from 0, that those before them determine. They are left out.
	Aliased []int
	// Fitted holds the mean of each row.
	Fitted []float64
	// Dispersion is 1 for Poisson, and Pearson / ResidualDF for quasi-Poisson.
	Dispersion        float64
	Deviance, Pearson float64
	// Observations counts the rows of positive weight.
	Observations, ResidualDF int
	Iterations               int
	Converged                bool
	// Boundary says that some means are practically zero, so that some
	// coefficients have no finite estimate.
	Boundary bool

	unscaled *mat.SymDense
}

// Covariance returns that of the coefficients, φ(X'WX)⁻¹, with zeros for aliased columns.
func (f *Fit) Covariance() *mat.SymDense {
	var covariance mat.SymDense
	covariance.ScaleSym(f.Dispersion, f.unscaled)
	return &covariance
}

// StandardErrors returns those of the coefficients, with NaN for aliased columns.
func (f *Fit) StandardErrors() []float64 {
	errors := make([]float64, len(f.Coefficients))
	for j := range errors {
		errors[j] = math.Sqrt(f.Dispersion * f.unscaled.At(j, j))
	}
	for _, j := range f.Aliased {
		errors[j] = math.NaN()
	}
	return errors
}

// Linear returns x'β for a row x with a value for each column. Add the offset
// and exponentiate for the mean.
func (f *Fit) Linear(x []float64) float64 {
	var sum float64
	for j, beta := range f.Coefficients {
		if !math.IsNaN(beta) {
			sum += x[j] * beta
		}
	}
	return sum
}

// UnscaledVariance returns x'(X'WX)⁻¹x. Times the dispersion, it is the variance of x'β.
func (f *Fit) UnscaledVariance(x []float64) float64 {
	start, band := lsq.Band(x)
	v := f.unscaled.RawSymmetric()
	var sum float64
	for a, xa := range band {
		row := v.Data[(start+a)*v.Stride+start:]
		half := xa * row[a] / 2
		for b := a + 1; b < len(band); b++ {
			half += band[b] * row[b]
		}
		sum += 2 * xa * half
	}
	return max(sum, 0)
}

// Warnings says what makes the fit doubtful, and what would mend it.
func (f *Fit) Warnings() []string {
	warnings := stats.AliasWarnings(f.Names, f.Aliased)
	if !f.Converged {
		warnings = append(warnings, fmt.Sprintf("the fit did not converge in %d iterations; use fewer terms or pool sparse counts", f.Iterations))
	} else if f.Boundary {
		warnings = append(warnings, "some fitted means are practically zero; use fewer terms or pool sparse counts")
	}
	return warnings
}

// Summary returns the table of coefficients, with z tests for Poisson and t
// tests for quasi-Poisson.
func (f *Fit) Summary() stats.Summary {
	df, warnings := float64(f.ResidualDF), f.Warnings()
	if f.Family == Poisson {
		df = math.Inf(1)
		warnings = append(warnings, f.fixedDispersion())
	}
	return stats.Summary{
		Model: f.Family.String() + " regression",
		Terms: stats.WaldTerms(f.Names, f.Coefficients, f.StandardErrors(), df),
		Statistics: []stats.Statistic{
			{Name: "observations", Value: float64(f.Observations)},
			{Name: "deviance", Value: f.Deviance},
			{Name: "dispersion", Value: f.Dispersion},
		},
		Warnings: warnings,
	}
}

func (f *Fit) fixedDispersion() string {
	const fixed = "the dispersion is fixed at 1, and not estimated"
	if f.ResidualDF <= 0 {
		return fixed
	}
	return fmt.Sprintf("%s; the residuals give %.2f, which a quasi-Poisson model would use",
		fixed, f.Pearson/float64(f.ResidualDF))
}
