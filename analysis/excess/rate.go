package excess

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/standard"
)

// Standardised is an excess in age-standardised deaths per 100,000 person-years.
type Standardised struct {
	Observed, Expected float64
	Excess             analysis.Estimate
}

func missingRate() Standardised {
	return Standardised{math.NaN(), math.NaN(), analysis.MissingEstimate()}
}

// standardise weights each stratum by its age group's share of the standard, over that group's person-years.
func standardise(parts []part, population standard.Population, interval Interval) (Standardised, error) {
	exposures := map[analysis.AgeGroup]float64{}
	var ages analysis.AgeScale
	// Groups narrower than the standard's are pooled to it.
	groupOf := func(p part) analysis.AgeGroup {
		if i := slices.IndexFunc(population.Ages, func(g analysis.AgeGroup) bool { return g.Contains(p.Age) }); i >= 0 {
			return population.Ages[i]
		}
		return p.Age
	}
	for _, p := range parts {
		if !p.hasPopulation {
			return missingRate(), fmt.Errorf("%s has no population, which a standardised rate needs", p.Stratum)
		}
		if _, ok := exposures[groupOf(p)]; !ok {
			ages = append(ages, groupOf(p))
		}
		exposures[groupOf(p)] += p.personYears()
	}
	if slices.Contains(ages, analysis.AllAges) {
		return missingRate(), fmt.Errorf("%s has no age groups, which a standardised rate needs", parts[0].Place.Name())
	}
	slices.SortFunc(ages, analysis.AgeGroup.Compare)
	shares, err := population.Shares(ages)
	if err != nil {
		return missingRate(), err
	}
	var rate Standardised
	parts = slices.Clone(parts)
	for i := range parts {
		p := &parts[i]
		p.weight = standard.Per * shares[slices.Index(ages, groupOf(*p))] / exposures[groupOf(*p)]
		rate.Observed += p.weight * p.observed
		rate.Expected += p.weight * p.expected
	}
	variance, err := interval.variance(parts)
	rate.Excess = analysis.NormalEstimate(rate.Observed-rate.Expected, math.Sqrt(variance))
	return rate, err
}

// personYears takes a year of annual data as one, leap or not, as a standardised rate of that year alone does.
func (p part) personYears() (sum float64) {
	if p.Calendar != analysis.Annual {
		return p.exposure
	}
	for _, i := range p.points() {
		sum += p.Points[i].Population
	}
	return sum
}
