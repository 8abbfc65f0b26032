package excess

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/stats/spline"
)

// Change is the smoothed relative departure of deaths from their baseline.
type Change struct {
	analysis.Stratum
	Calendar analysis.Calendar
	Points   []ChangePoint
	Notes    analysis.Notes
}

// ChangePoint is one period of a [Change].
type ChangePoint struct {
	analysis.Time
	Expected float64
	// Change is smoothed deaths / expected − 1, so 0.1 is 10% more.
	Change, StandardError float64
}

// Percent returns the change in percent with its pointwise interval, which
// stops at −100.
func (p ChangePoint) Percent() analysis.Estimate {
	percent := analysis.NormalEstimate(p.Change, p.StandardError).Times(100)
	percent.Lower = max(percent.Lower, -100)
	return percent
}

// Smooth fits log λ(t) = log μ(t) + f(t) to the given years, where μ is the
// baseline and f a natural cubic spline with evenly spaced knots. The change is
// γ = λ/μ − 1, and by the delta method Var γ = (1 + γ)² (φ Var f + Var log μ),
// with φ the spline's dispersion, at least 1. Periods without data are left out.
func (b *Baseline) Smooth(years analysis.Years, knotsPerYear int) (*Change, error) {
	var rows []int
	var days []float64
	model := glm.Model{Family: glm.Poisson}
	for i, p := range b.Points {
		if years.Contains(p.Year) && !math.IsNaN(p.Deaths) && b.Expected[i] > 0 {
			rows, days = append(rows, i), append(days, float64(b.Calendar.Dates(p.Time).Middle().Unix())/(24*60*60))
			model.Y, model.Offset = append(model.Y, p.Deaths), append(model.Offset, math.Log(b.Expected[i]))
		}
	}
	if len(rows) < 4 {
		return nil, fmt.Errorf("%s: %d %ss of %s are too few to smooth", b.Stratum, len(rows), b.Calendar.PeriodName(), years)
	}
	// A year that is partly there gets its share of the knots.
	covered := days[len(days)-1] - days[0] + daysInYear/float64(b.Calendar.PeriodsIn(years.First))
	knots := int(math.Round(float64(knotsPerYear) * covered / daysInYear))
	if knots+2 >= len(rows) {
		return nil, fmt.Errorf("%s: %d knots are too many for %d %ss", b.Stratum, knots, len(rows), b.Calendar.PeriodName())
	}
	basis, err := spline.EvenNatural(days[0], days[len(days)-1], knots)
	if err != nil {
		return nil, err
	}
	model.X = basis.Matrix(days)
	fit, err := model.Fit()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", b.Stratum, err)
	}
	dispersion := max(1, fit.Pearson/float64(fit.ResidualDF))
	change := &Change{Stratum: b.Stratum, Calendar: b.Calendar, Notes: b.Notes}
	for k, i := range rows {
		ratio := fit.Fitted[k] / b.Expected[i]
		logVariance := dispersion*fit.UnscaledVariance(model.X.RawRowView(k)) + b.LogVariance(i)
		change.Points = append(change.Points, ChangePoint{b.Points[i].Time, b.Expected[i], ratio - 1, ratio * math.Sqrt(logVariance)})
	}
	noteWarnings(&change.Notes, b.Stratum, "spline", fit)
	return change, nil
}

// Combine averages the changes of several strata, weighted by their expected
// deaths, and takes their errors as independent. It keeps the periods that all have.
func Combine(changes ...*Change) (*Change, error) {
	if len(changes) == 0 {
		return nil, errors.New("no changes to combine")
	}
	combined := &Change{Stratum: changes[0].Stratum, Calendar: changes[0].Calendar}
	for _, c := range changes {
		combined.Stratum = union(combined.Stratum, c.Stratum)
		combined.Notes.Merge(c.Notes)
	}
	for _, first := range changes[0].Points {
		var expected, excess, variance float64
		for _, c := range changes {
			p := c.At(first.Time)
			expected += p.Expected
			excess += p.Expected * p.Change
			variance += p.Expected * p.Expected * p.StandardError * p.StandardError
		}
		if !math.IsNaN(expected) {
			combined.Points = append(combined.Points, ChangePoint{first.Time, expected, excess / expected, math.Sqrt(variance) / expected})
		}
	}
	return combined, nil
}

// At returns the point at t. Its numbers are NaN if there is none.
func (c *Change) At(t analysis.Time) ChangePoint {
	i, found := slices.BinarySearchFunc(c.Points, t, func(p ChangePoint, t analysis.Time) int { return p.Compare(t) })
	if !found {
		return ChangePoint{t, math.NaN(), math.NaN(), math.NaN()}
	}
	return c.Points[i]
}
