package excess

import (
	"math"

	"example.org/graunt/analysis"
)

// weighing is how an estimate's interval was made.
type weighing struct {
	parts  []*part
	basis  Interval
	factor float64
}

// Part is one stratum of an estimate, summed over the periods that have deaths and a baseline.
type Part struct {
	analysis.Stratum
	Periods            int
	Observed, Expected float64
	// PersonYears is NaN without a population.
	PersonYears float64
}

func (p *part) summary() Part {
	summary := Part{p.Stratum, p.periods(), p.observed, p.expected, math.NaN()}
	if p.hasPopulation {
		summary.PersonYears = p.personYears()
	}
	return summary
}

// Parts returns the strata of an estimate whose plan kept its baselines.
func (e Estimate) Parts() []Part {
	if e.sum == nil {
		return nil
	}
	parts := make([]Part, len(e.sum.parts))
	for i, p := range e.sum.parts {
		parts[i] = p.summary()
	}
	return parts
}

// Weighted returns Σ wᵢ(Oᵢ − Eᵢ) over [Estimate.Parts], with an interval made as the estimate's own is.
// The weights must not be negative. With each age's remaining life it gives the excess years of life lost.
func (e Estimate) Weighted(weight func(Part) float64) analysis.Estimate {
	if e.sum == nil {
		return analysis.MissingEstimate()
	}
	var sum, observed float64
	terms := termsOf(e.sum.parts)
	for i, p := range e.sum.parts {
		terms[i].weight = weight(p.summary())
		sum += terms[i].weight * (p.observed - p.expected)
		observed += terms[i].weight * p.observed
	}
	variance, _ := e.sum.basis.variance(terms) // it served these parts before
	return atMost(widened(analysis.NormalEstimate(sum, math.Sqrt(variance)), e.sum.factor), observed)
}
