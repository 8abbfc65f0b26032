package excess

import (
	"errors"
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

// addRate gives an estimate its standardised rate, or a note on why it has none.
func (e *Estimate) addRate(g Group, parts []*part, population standard.Population, basis Interval, factor float64) {
	rate, ages, err := standardise(parts, g.set, population, basis)
	switch _, isWhole := ages.Tile(analysis.AllAges); {
	case err != nil:
	case len(e.Lacks) > 0:
		err = errors.New("some strata have no result")
	case len(g.repeated) > 0:
		err = errors.New("the population is in doubt")
	case !isWhole:
		e.Notes.Add(e.Place, "the rate covers the ages %s only, with the standard cut to them.", ages.Label())
	}
	if err != nil {
		rate = missingRate()
		e.Notes.Add("", "There is no standardised rate: %v.", err)
	}
	rate.Excess = atMost(widened(rate.Excess, factor), rate.Observed)
	e.Rate = &rate
}

// standardise weights each stratum by its age group's share of the standard, over that group's person-years.
func standardise(parts []*part, set *analysis.Set, population standard.Population, interval Interval) (
	rate Standardised, ages analysis.AgeScale, err error,
) {
	// counted has the person-years of each stratum of people, whom several causes may share.
	exposures, counted := map[analysis.AgeGroup]float64{}, map[analysis.Stratum]float64{}
	// Groups narrower than the standard's are pooled to it.
	groupOf := func(p *part) analysis.AgeGroup {
		if i := slices.IndexFunc(population.Ages, func(g analysis.AgeGroup) bool { return g.Contains(p.Age) }); i >= 0 {
			return population.Ages[i]
		}
		return p.Age
	}
	for _, p := range parts {
		if !p.hasPopulation {
			return rate, nil, fmt.Errorf("%s has no population, which a standardised rate needs", p.Stratum)
		}
		if _, ok := exposures[groupOf(p)]; !ok {
			ages = append(ages, groupOf(p))
		}
		people := set.PeopleOf(p.Stratum)
		more := max(0, p.personYears()-counted[people])
		counted[people] += more
		exposures[groupOf(p)] += more
	}
	if slices.Contains(ages, analysis.AllAges) {
		return rate, nil, fmt.Errorf("%s has no age groups, which a standardised rate needs", parts[0].Place.Name())
	}
	slices.SortFunc(ages, analysis.AgeGroup.Compare)
	shares, err := population.Shares(ages)
	if err != nil {
		return rate, nil, err
	}
	terms := termsOf(parts)
	for i, p := range parts {
		weight := standard.Per * shares[slices.Index(ages, groupOf(p))] / exposures[groupOf(p)]
		terms[i].weight = weight
		rate.Observed += weight * p.observed
		rate.Expected += weight * p.expected
	}
	variance, err := interval.variance(terms)
	rate.Excess = analysis.NormalEstimate(rate.Observed-rate.Expected, math.Sqrt(variance))
	return rate, ages, err
}

// personYears takes a calendar year as one, leap or not, as a standardised rate of that year alone does.
// Weeks make up no calendar year, and keep the mean length of one.
func (p *part) personYears() (sum float64) {
	if p.Calendar.IsWeekly() {
		return p.exposure
	}
	for i := range p.points() {
		point := p.Points[i]
		days := math.Round(p.lengths[i] * daysInYear)
		sum += point.Population * (days / float64(analysis.Daily.PeriodsIn(point.Year)))
	}
	return sum
}
