// Package prepare takes a user's files to the strata that baselines are fitted to.
//
// Deprecated: use package mortality.
package prepare

import (
	"errors"
	"fmt"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/standard"
)

type (
	// Source is some deaths, and their people if those came apart.
	Source intake.Source
	// Selection holds a user's own words for the places, sexes and ages to keep. What is empty keeps all.
	Selection intake.Selection
	// By names the parts to keep apart: place, sex, age, strata of the user's own, and a unit of time.
	By intake.By
	// ChoiceError is a fault in what the user asked for, and not in the files.
	ChoiceError struct{ error }
)

func (e ChoiceError) Unwrap() error { return e.error }

// marked gives a fault in the user's choice this package's type.
func marked[T any](value T, err error) (T, error) {
	if errors.As(err, new(intake.ChoiceError)) {
		err = ChoiceError{err}
	}
	return value, err
}

// Read reads files that must hold deaths. One that is given as the population comes last.
func Read(inputs ...read.Input) (Source, error) {
	s, err := intake.ReadAny(inputs...)
	if err == nil {
		s, err = s.OfDeaths()
	}
	return Source(s), err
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
func (s Source) CheckRates(joined *analysis.Table) error { return intake.Source(s).CheckRates(joined) }

// Finest returns the narrowest selected strata that last throughout the years, with their populations.
func (s Source) Finest(want Selection, years analysis.Years) (*analysis.Table, error) {
	table, err := want.PlacesAndSexes(s.Deaths)
	if s.Deaths = table; err == nil {
		table, err = intake.Source(s).Finest(years)
	}
	if err != nil {
		return nil, err
	}
	return marked(intake.Selection(want).Ages(table))
}

// PlacesAndSexes returns the table with only those.
func (s Selection) PlacesAndSexes(table *analysis.Table) (*analysis.Table, error) {
	return marked(intake.Selection(s).PlacesAndSexes(table))
}

// Others returns the names that can only be columns of the user's own.
func (b By) Others() []string { return intake.By(b).Others() }

// Validate refuses, before any file is read, another word for a usual part.
func (b By) Validate() error { return intake.By(b).Validate() }

// Parts returns what it keeps apart in a table, and the shortest of the allowed units that it names.
func (b By) Parts(table *analysis.Table, units ...analysis.Unit) (analysis.Parts, analysis.Unit, error) {
	by, unit, err := intake.By(b).Parts(table, units...)
	by, err = marked(by, err)
	return by, unit, err
}

// Standard returns esp2013, who2000, or the standard population in a file that load finds.
func Standard(name string, load func(string) (read.Input, error)) (standard.Population, error) {
	return marked(intake.Standard(name, load))
}
