// Package prepare takes a user's files to the strata that baselines are fitted to.
// The commands and a supplement of one's own both go through it, and so agree.
package prepare

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/unpack"
)

// Source is some deaths, and their people if those came apart.
type Source struct {
	Deaths, People *analysis.Table
	// SamePopulation names the strata, such as the cause, in each of whose values everyone is at risk.
	SamePopulation []string
	// PeopleFile is named in errors.
	PeopleFile string
}

// Read reads files that must hold deaths. One that is given as the population comes last.
func Read(inputs ...read.Input) (s Source, err error) {
	var names []string
	for _, in := range inputs {
		if in.IsPopulation {
			s.PeopleFile = in.Name
		} else {
			names = append(names, in.Name)
		}
	}
	// Plain text is parsed about as quickly as it is hashed and cached.
	isPacked := func(in read.Input) bool { return unpack.IsPacked(in.Content) }
	if s.PeopleFile == "" && slices.ContainsFunc(inputs, isPacked) {
		s.Deaths, err = read.ParseCached(inputs...)
	} else {
		var reading *read.Reading
		if reading, err = read.Explain(inputs...); err == nil {
			s.Deaths, s.People = reading.Table, reading.Population
		}
	}
	switch {
	case err != nil:
		return s, err
	case s.Deaths == nil || !s.Deaths.HasDeaths():
		return s, fmt.Errorf("%s: there are no deaths", strings.Join(names, ", "))
	case s.People != nil && !s.People.HasPopulation():
		return s, fmt.Errorf("%s: there is no population in it; if a column has it, add --column population=HEADER",
			s.PeopleFile)
	case s.People == nil && len(names) > 1:
		s.separate(names[len(names)-1])
	}
	return s, nil
}

// separate takes the people apart if they joined none of the
// deaths, because their file has other strata or names no place.
func (s *Source) separate(name string) {
	with := func(has func(*analysis.Table) bool) *analysis.Table {
		var places []analysis.Place
		for own := range s.Deaths.ByPlace() {
			if has(own) {
				places = append(places, own.Series[0].Place)
			}
		}
		return s.Deaths.Only(places...)
	}
	deaths, people := with((*analysis.Table).HasDeaths), with((*analysis.Table).HasPopulation)
	isUnnamed := slices.Contains(s.Deaths.Places(), analysis.AllPlaces) ||
		analysis.OwnNames(s.Deaths.Places()...) != nil
	if len(people.Series) > 0 && !deaths.HasPopulation() && isUnnamed {
		s.Deaths, s.People, s.PeopleFile = deaths, people, name
	}
}

// Declare states which strata share their population, and the hierarchy in any of the given files.
func (s *Source) Declare(samePopulation []string, hierarchies ...read.Input) error {
	var stated analysis.Hierarchy
	own := analysis.OwnNames(s.Deaths.Places()...)
	for _, words := range samePopulation {
		if i := slices.IndexFunc(own, func(name string) bool { return read.NamesPart(words, name) }); i >= 0 {
			words = own[i]
		}
		stated.SamePopulation = append(stated.SamePopulation, words)
	}
	for _, input := range hierarchies {
		declared, err := read.Hierarchy(input, s.Deaths)
		if err != nil {
			return err
		}
		stated.Links = append(stated.Links, declared.Links...)
	}
	s.SamePopulation, s.Deaths = stated.SamePopulation, s.Deaths.Declare(stated)
	if s.People != nil {
		s.People = s.People.Declare(analysis.Hierarchy{Links: stated.Links})
	}
	return nil
}

// PeopleOf returns the annual population of the deaths' places.
func (s Source) PeopleOf(deaths *analysis.Table) (*analysis.Table, error) {
	people, err := population.Match(s.People, deaths, s.SamePopulation...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.PeopleFile, err)
	}
	return people, nil
}

// CheckRates takes deaths that were joined with the people of another file through the checks on rates.
func (s Source) CheckRates(joined *analysis.Table) error {
	notes, err := check.Rates(joined)
	if joined.Notes.Merge(notes); err != nil {
		return fmt.Errorf("%s: %w", s.PeopleFile, err)
	}
	return nil
}

// Finest returns the narrowest selected strata that last throughout the years, with their populations.
func (s Source) Finest(want Selection, years analysis.Years) (*analysis.Table, error) {
	table, err := want.PlacesAndSexes(s.Deaths)
	if err != nil {
		return nil, err
	}
	finest := excess.Finest(table, years)
	if len(finest.Series) == 0 {
		return nil, fmt.Errorf("there are no deaths in %s; the files cover %s", years, table.Years())
	}
	if s.People != nil {
		if finest, err = s.withPeople(finest); err != nil {
			return nil, err
		}
	}
	if table.Calendar == analysis.Annual {
		finest = excess.PoolOldest(finest)
	}
	return want.ages(finest)
}

func (s Source) withPeople(deaths *analysis.Table) (*analysis.Table, error) {
	people, err := s.PeopleOf(deaths)
	if err != nil {
		return nil, err
	}
	deaths = population.OnSharedAges(deaths, people).WithoutPopulation()
	if deaths, err = population.Attach(deaths, people.WithBothSexes(), population.MidYear); err != nil {
		return nil, err
	}
	if !deaths.HasPopulation() {
		return nil, fmt.Errorf("%s: there is no population for the places, sexes and ages of the deaths", s.PeopleFile)
	}
	return deaths, s.CheckRates(deaths)
}
