// Package intake takes a user's files and words to the tables that methods work on.
// Package mortality is its front door, and package prepare its released names.
package intake

import (
	"errors"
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

	// files names those of the deaths, and lastFile is the last of them.
	files, lastFile string
	// explain returns how the files were read.
	explain func() []read.Account
}

// ReadAny reads files of deaths or of people. One that is given as the population comes last.
func ReadAny(inputs ...read.Input) (s Source, err error) {
	for _, in := range inputs {
		if in.IsPopulation {
			s.PeopleFile = in.Name
		} else {
			s.files = strings.TrimPrefix(s.files+", "+in.Name, ", ")
			s.lastFile = in.Name
		}
	}
	// Plain text is parsed about as quickly as it is hashed and cached.
	isPacked := func(in read.Input) bool { return unpack.IsPacked(in.Content) }
	if s.PeopleFile == "" && slices.ContainsFunc(inputs, isPacked) {
		s.Deaths, err = read.ParseCached(inputs...)
		s.explain = func() []read.Account {
			reading, _ := read.Explain(inputs...) // it gave the table
			return reading.Accounts
		}
		return s, err
	}
	reading, err := read.Explain(inputs...)
	if err == nil {
		s.Deaths, s.People = reading.Table, reading.Population
		s.explain = func() []read.Account { return reading.Accounts }
	}
	return s, err
}

// Accounts says how each file was understood. A source that is a table has none.
func (s Source) Accounts() []read.Account {
	if s.explain == nil {
		return nil
	}
	return s.explain()
}

// OfDeaths returns an error unless the source has deaths, and people if a file was given for them.
func (s Source) OfDeaths() (Source, error) {
	switch {
	case s.Deaths == nil || !s.Deaths.HasDeaths():
		return s, s.InFiles(errors.New("there are no deaths"))
	case s.People != nil && !s.People.HasPopulation():
		return s, fmt.Errorf("%s: there is no population in it; if a column has it, add --column population=HEADER",
			s.PeopleFile)
	case s.People == nil && s.files != s.lastFile:
		s.separate(s.lastFile)
	}
	return s, nil
}

// InFiles returns an error with the names of the files of deaths before it.
func (s Source) InFiles(err error) error {
	if err == nil || s.files == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.files, err)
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

// CheckRates takes deaths that were joined with the people of another file through the checks on rates.
func (s Source) CheckRates(joined *analysis.Table) error {
	notes, err := check.Rates(joined)
	if joined.Notes.Merge(notes); err != nil {
		return fmt.Errorf("%s: %w", s.PeopleFile, err)
	}
	return nil
}

// Finest returns the narrowest strata that last throughout the years, with their populations.
func (s Source) Finest(years analysis.Years) (_ *analysis.Table, err error) {
	table := s.Deaths
	finest := excess.Finest(table, years)
	if len(finest.Series) == 0 {
		return nil, fmt.Errorf("there are no deaths in %s; the files cover %s", years, table.Years())
	}
	if finest, err = s.Joined(finest, population.Extended); err != nil {
		return nil, err
	}
	if table.Calendar == analysis.Annual {
		finest = excess.PoolOldest(finest)
	}
	return finest, nil
}

// Joined gives some of the source's deaths the people that came apart, if any did.
func (s Source) Joined(deaths *analysis.Table, reach population.Reach) (*analysis.Table, error) {
	if s.People == nil {
		return deaths, nil
	}
	joined, err := population.Join(deaths, s.People, reach, s.SamePopulation...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.PeopleFile, err)
	}
	return joined, s.CheckRates(joined)
}
