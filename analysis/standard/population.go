// Package standard computes crude and age-standardised death rates, and compares them.
package standard

import (
	"fmt"
	"strings"

	"example.org/graunt/analysis"
)

// Population is a standard population.
type Population struct {
	Name string
	Ages analysis.AgeScale
	// Weights has one for each age group, on any scale.
	Weights []float64
}

// ESP2013 returns the 2013 European Standard Population (Eurostat, doi 10.2785/11470).
func ESP2013() Population {
	return Population{
		Name:    "2013 European Standard Population",
		Ages:    analysis.OpenScale(0, 1, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95),
		Weights: []float64{1000, 4000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500, 5000, 4000, 2500, 1500, 800, 200},
	}
}

// WHO2000 returns the WHO World Standard Population for 2000–2025, in percent
// as Ahmad and others printed it. Rounding makes those sum to 100.035.
func WHO2000() Population {
	return Population{
		Name:    "WHO World Standard Population",
		Ages:    analysis.OpenScale(0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100),
		Weights: []float64{8.86, 8.69, 8.60, 8.47, 8.22, 7.93, 7.61, 7.15, 6.59, 6.04, 5.37, 4.55, 3.72, 2.96, 2.21, 1.52, 0.91, 0.44, 0.15, 0.04, 0.005},
	}
}

// US2000 returns the United States' standard population of 2000 (US Census report P25-1130).
func US2000() Population {
	return Population{
		Name: "2000 US Standard Population",
		Ages: analysis.OpenScale(0, 1, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85),
		Weights: []float64{3794901, 15191619, 19919840, 20056779, 19819518, 18257225, 17722067, 19511370, 22179956,
			22479229,
			19805793, 17224359, 13307234, 10654272, 9409940, 8725574, 7414559, 4900234, 4259173},
	}
}

// Named returns the standard that is called esp2013, who2000 or us2000, in any letter case.
func Named(name string) (Population, bool) {
	named := map[string]func() Population{"esp2013": ESP2013, "who2000": WHO2000, "us2000": US2000}[strings.ToLower(name)]
	if named == nil {
		return Population{}, false
	}
	return named(), true
}

// Shares returns the standard's weight for each of the given groups, joined by
// bounds and scaled to sum to 1. Groups that leave out some ages give a
// truncated standard, such as that for the ages below 65.
func (p Population) Shares(ages analysis.AgeScale) ([]float64, error) {
	if len(p.Ages) != len(p.Weights) {
		return nil, fmt.Errorf("the standard has %d age groups but %d weights", len(p.Ages), len(p.Weights))
	}
	if err := ages.Validate(); err != nil {
		return nil, err
	}
	shares := make([]float64, len(ages))
	var total float64
	for i, g := range ages {
		parts, ok := p.Ages.Tile(g)
		if !ok {
			return nil, fmt.Errorf("the age group %s does not match the bounds of the standard (%s); regroup the data", g, p.Ages.Label())
		}
		for _, part := range parts {
			shares[i] += p.Weights[part]
		}
		total += shares[i]
	}
	if !(total > 0) {
		return nil, fmt.Errorf("the standard has no weight at the ages %s", ages.Label())
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares, nil
}
