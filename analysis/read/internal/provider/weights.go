package provider

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
)

// Weights reads a standard population: a table with the columns age, and population or weight.
func Weights(file string, content []byte) (analysis.AgeScale, []float64, error) {
	columns := func(h header) (age, weight int) {
		age = slices.IndexFunc(h.written, func(name string) bool {
			return words.Split(name).Names(words.Age, words.AgeUnit)
		})
		weight = h.column("weight", "weights", "standard", "stdpop", "standardpopulation", "share")
		const people = words.Population | words.Exposure | words.PersonYears
		isPeople := func(name string) bool { return words.Split(name).Names(people, words.Total|words.Count) }
		return age, max(weight, slices.IndexFunc(h.written, isPeople))
	}
	s, err := open(file, content,
		"standard population (it needs the columns age, and population or weight)", func(h header) bool {
			age, weight := columns(h)
			return min(age, weight) >= 0
		})
	if err != nil {
		return nil, nil, err
	}
	age, weight := columns(s.header)
	sc, byAge := newScanner(s), map[analysis.AgeGroup]float64{}
	for sc.scan() {
		group, x := sc.age(age), sc.count(weight)
		if _, twice := byAge[group]; twice {
			sc.check(age, fmt.Errorf("%s is given twice; a standard has one row for each age group", group))
		} else if !(x >= 0) {
			sc.check(weight, errors.New("the weight is missing; give one for each age group"))
		}
		byAge[group] = x
	}
	delete(byAge, analysis.AllAges)
	ages := analysis.AgeScale(slices.SortedFunc(maps.Keys(byAge), analysis.AgeGroup.Compare))
	if err := ages.Validate(); sc.err == nil && err != nil {
		sc.err = s.errorAt(0, err)
	}
	weights := make([]float64, len(ages))
	for i, g := range ages {
		weights[i] = byAge[g]
	}
	if words.AreStartsOfGroups(ages) {
		for i := range ages[1:] {
			ages[i].To = ages[i+1].From
		}
		ages[len(ages)-1].To = analysis.OpenEnd
	}
	return ages, weights, sc.err
}
