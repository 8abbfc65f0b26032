package analysis

import (
	"fmt"
	"math"
	"slices"
)

// Count holds the deaths and the population of one age group. For a year, the
// population is the exposure in person-years.
type Count struct {
	Age              AgeGroup
	Deaths, Exposure float64
}

// Rate returns deaths over exposure.
func (c Count) Rate() float64 { return c.Deaths / c.Exposure }

// Counts are one place, sex and time by age, in rising order.
type Counts []Count

// Ages returns the age groups.
func (c Counts) Ages() AgeScale {
	ages := make(AgeScale, len(c))
	for i, count := range c {
		ages[i] = count.Age
	}
	return ages
}

// Rates returns each group's death rate.
func (c Counts) Rates() []float64 {
	rates := make([]float64, len(c))
	for i, count := range c {
		rates[i] = count.Rate()
	}
	return rates
}

// AtRates returns the counts with the deaths that the given rates imply.
func (c Counts) AtRates(rates []float64) Counts {
	implied := slices.Clone(c)
	for i := range implied {
		implied[i].Deaths = rates[i] * c[i].Exposure
	}
	return implied
}

// IsComplete reports that there are counts, and that none lacks its deaths or its exposure.
func (c Counts) IsComplete() bool {
	return len(c) > 0 && !slices.ContainsFunc(c, func(count Count) bool { return math.IsNaN(count.Deaths + count.Exposure) })
}

// Regroup sums the counts to the given groups, by their bounds.
func (c Counts) Regroup(scale AgeScale) (Counts, error) {
	own, out := c.Ages(), make(Counts, len(scale))
	for i, g := range scale {
		parts, ok := own.Tile(g)
		if !ok {
			return nil, fmt.Errorf("the ages %s do not add up to %s", own.Label(), g.Label())
		}
		out[i].Age = g
		for _, part := range parts {
			out[i].Deaths += c[part].Deaths
			out[i].Exposure += c[part].Exposure
		}
	}
	return out, nil
}

// Counts returns one place, sex and time by age, each age once and without
// unknown age. If deaths and population are given in different groups, or some
// groups are totals of others, the result has the narrowest groups that both allow.
func (t *Table) Counts(place Place, sex Sex, at Time) Counts {
	place = t.spelt(place)
	first, _ := t.search(Stratum{Place: place, Sex: sex})
	var all Counts
	for _, s := range t.Series[first:] {
		if s.Place != place || s.Sex != sex {
			break
		}
		if i, found := s.index(at); found && s.Age != UnknownAge {
			all = append(all, Count{s.Age, s.Points[i].Deaths, s.Points[i].Population})
		}
	}
	if all.Ages().Validate() == nil {
		return all
	}
	if parts, ok := all.withoutTotal(); ok {
		return parts
	}
	return all.narrowest()
}

// withoutTotal is the commonest case of narrowest: groups that cover every age once, and know all that their total knows.
func (c Counts) withoutTotal() (Counts, bool) {
	parts, end := make(Counts, 0, len(c)), 0
	for _, count := range c {
		lacksDeaths, lacksPeople := math.IsNaN(count.Deaths), math.IsNaN(count.Exposure)
		if lacksDeaths && lacksPeople || lacksDeaths != math.IsNaN(c[0].Deaths) || lacksPeople != math.IsNaN(c[0].Exposure) || count.Age != AllAges && count.Age.From != end {
			return nil, false
		}
		if count.Age != AllAges {
			parts, end = append(parts, count), count.Age.To
		}
	}
	return parts, end == OpenEnd
}

func (c Counts) narrowest() Counts {
	deaths := slices.DeleteFunc(slices.Clone(c), func(count Count) bool { return math.IsNaN(count.Deaths) })
	people := slices.DeleteFunc(slices.Clone(c), func(count Count) bool { return math.IsNaN(count.Exposure) })
	if len(deaths) == 0 || len(people) == 0 {
		deaths = slices.Concat(deaths, people)
		people = deaths
	}
	var bounds []int
	for _, count := range c {
		bounds = append(bounds, count.Age.From, count.Age.To)
	}
	slices.Sort(bounds)
	bounds = slices.Compact(bounds)
	deathAges, peopleAges := deaths.Ages(), people.Ages()
	fits := func(g AgeGroup) bool {
		_, hasDeaths := deathAges.Tile(g)
		_, hasPeople := peopleAges.Tile(g)
		return hasDeaths && hasPeople
	}
	var out Counts
	from, end := bounds[0], bounds[len(bounds)-1]
	for _, to := range bounds[1:] {
		// A bound serves only if the ages above it can be made up too.
		if g := (AgeGroup{from, to}); fits(g) && fits(AgeGroup{to, end}) {
			d, _ := deaths.Regroup(AgeScale{g})
			p, _ := people.Regroup(AgeScale{g})
			out, from = append(out, Count{g, d[0].Deaths, p[0].Exposure}), to
		}
	}
	return out
}

// Plus returns the sum of two sets of counts with the same groups, such as those of the sexes.
func (c Counts) Plus(other Counts) (Counts, error) {
	sum, err := other.Regroup(c.Ages())
	for i := range sum {
		sum[i].Deaths += c[i].Deaths
		sum[i].Exposure += c[i].Exposure
	}
	return sum, err
}
