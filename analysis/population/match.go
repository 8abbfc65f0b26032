package population

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/tally"
)

// Match returns the annual population of each place of the deaths, under that place's name.
//
// A table that names no place and one that names a single place are about the same one. Strata of the user's
// own that only the people have are summed. One that only the deaths have must be among same, which says
// that the whole population is at risk in each of its values: true of the cause, and false of deprivation.
func Match(people, deaths *analysis.Table, same ...string) (*analysis.Table, error) {
	people = people.AnnualPopulation()
	same = slices.Concat(same, deaths.Hierarchy().SamePopulation)
	ofDeaths, ofPeople := analysis.OwnNames(deaths.Places()...), analysis.OwnNames(people.Places()...)
	var shared []string
	for _, name := range ofDeaths {
		switch {
		case slices.Contains(ofPeople, name):
			shared = append(shared, name)
		case !slices.Contains(same, name):
			return nil, fmt.Errorf("the deaths are by %s, and the population is not; give one that is, or, "+
				"if everyone is at risk in each of its values (as of each cause), pass --same-population %[1]s", name)
		}
	}
	if len(shared) < len(ofPeople) {
		var err error
		if people, err = (tally.Plan{By: analysis.Parts{Place: true, Own: shared}}).Pool(people); err != nil {
			return nil, err
		}
	}
	// A name is matched as it is spelt, or else apart from letter case and spaces.
	byPlace, byFolded := map[analysis.Place][]analysis.Series{}, map[string][]analysis.Series{}
	for one := range people.ByPlace() {
		place := one.Series[0].Place.Keeping(shared...)
		byPlace[place] = one.Series
		byFolded[analysis.FoldLabel(string(place))] = one.Series
	}
	own, wanted := basesOf(people), basesOf(deaths)
	isOnePlace := len(own) == 1 && len(wanted) == 1 && (own[0] == analysis.AllPlaces || wanted[0] == analysis.AllPlaces)
	matched := deaths.WithSeries(nil)
	matched.Calendar, matched.Notes = analysis.Annual, people.Notes.For(wanted...)
	for _, place := range deaths.Places() {
		source := place.Keeping(shared...)
		if isOnePlace {
			source = source.At(own[0])
		}
		series, isSpeltAlike := byPlace[source]
		if !isSpeltAlike {
			series = byFolded[analysis.FoldLabel(string(source))]
		}
		for _, s := range series {
			s.Place = place
			matched.Series = append(matched.Series, s)
		}
	}
	if len(matched.Series) == 0 {
		return nil, fmt.Errorf("there is no population for the places of the deaths; it has %s, and they have %s",
			people.Contents(), deaths.Contents())
	}
	return matched, nil
}

func basesOf(table *analysis.Table) []analysis.Place {
	bases := table.Places()
	for i, place := range bases {
		bases[i] = place.Base()
	}
	return slices.Compact(bases)
}

// OnSharedAges sums the deaths to the narrowest ages that the
// people can be summed to as well, if most of their own cannot.
func OnSharedAges(deaths, people *analysis.Table) *analysis.Table {
	own, theirs := deaths.Ages(), people.Ages()
	if own.Validate() != nil || len(theirs) == 0 {
		return deaths
	}
	var shared analysis.AgeScale
	fitting, from := 0, -1
	for _, g := range own {
		if _, ok := theirs.Tile(g); ok {
			fitting++
		}
		if from < 0 {
			from = g.From
		}
		if _, ok := theirs.Tile(analysis.AgeGroup{From: from, To: g.To}); ok {
			shared, from = append(shared, analysis.AgeGroup{From: from, To: g.To}), -1
		}
	}
	if 2*fitting >= len(own) || from >= 0 {
		return deaths
	}
	summed := deaths.Regroup(shared)
	summed.Notes.Add("", "The deaths are summed to the ages that the population has: %s.", shared.Label())
	return summed
}
