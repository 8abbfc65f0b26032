package stats

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"
)

// Summary is what every fitted model can say of itself.
type Summary struct {
	Model      string
	Terms      []Term
	Statistics []Statistic
	Warnings   []string
}

// Term is one coefficient, with its 95% Wald interval and two-sided p value.
type Term struct {
	Name                    string
	Estimate, StandardError float64
	Lower, Upper, P         float64
}

// Statistic is a named number, such as the deviance.
type Statistic struct {
	Name  string
	Value float64
}

// WaldTerms refers each estimate over its standard error to Student's t with
// df degrees of freedom, or to the normal distribution if df is infinite.
// names may be nil.
func WaldTerms(names []string, estimates, standardErrors []float64, df float64) []Term {
	var reference interface {
		Quantile(float64) float64
		CDF(float64) float64
	} = distuv.UnitNormal
	if df > 0 && !math.IsInf(df, 1) {
		reference = distuv.StudentsT{Sigma: 1, Nu: df}
	}
	critical := reference.Quantile(0.975)
	terms := make([]Term, len(estimates))
	for j, estimate := range estimates {
		se := standardErrors[j]
		terms[j] = Term{TermName(names, j), estimate, se, estimate - critical*se, estimate + critical*se, math.NaN()}
		if t := math.Abs(estimate / se); !math.IsNaN(t) {
			terms[j].P = 2 * reference.CDF(-t)
		}
	}
	return terms
}

// TermName returns names[j], or "column j+1" if there is none.
func TermName(names []string, j int) string {
	if j < len(names) {
		return names[j]
	}
	return fmt.Sprint("column ", j+1)
}

// AliasWarnings says which columns a fit left out, if any.
func AliasWarnings(names []string, aliased []int) []string {
	if len(aliased) == 0 {
		return nil
	}
	left := make([]string, len(aliased))
	for i, j := range aliased {
		left[i] = TermName(names, j)
	}
	return []string{fmt.Sprintf("the data cannot tell %s from the other terms, so the fit leaves that out", strings.Join(left, ", "))}
}
