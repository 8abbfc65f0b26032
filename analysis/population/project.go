package population

import (
	"errors"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/ungroup"
)

// Project ages a year's exposures forward, a year for each list of death rates,
// which are for the same groups. It splits them into single ages, keeps the
// first age constant, and knows no migration. The result has no deaths.
func Project(counts analysis.Counts, ratesByYear ...[]float64) (analysis.Counts, error) {
	single, err := ungroup.Exposures(counts)
	if err != nil {
		return nil, err
	}
	last := len(single) - 1
	if last < 1 || !single[last].Age.IsOpen() {
		return nil, errors.New("a projection needs several age groups, of which the last is open")
	}
	for _, rates := range ratesByYear {
		if len(rates) != len(counts) {
			return nil, errors.New("a projection needs a death rate for each age group")
		}
		rate := func(i int) float64 {
			return rates[slices.IndexFunc(counts, func(c analysis.Count) bool { return c.Age.Contains(single[i].Age) })]
		}
		staying := single[last].Exposure * math.Exp(-rate(last))
		for i := last; i > 0; i-- {
			single[i].Exposure = single[i-1].Exposure * math.Exp(-(rate(i-1)+rate(i))/2)
		}
		single[last].Exposure += staying
	}
	return single.Regroup(counts.Ages())
}
