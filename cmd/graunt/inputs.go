package main

import (
	"encoding"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/read"
	_ "example.org/graunt/analysis/read/parquet" // the command reads every format
	"example.org/graunt/analysis/tally"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/internal/unpack"
)

// inputFlags are those of the commands that read the user's own files.
type inputFlags struct {
	options        read.Options
	calendar       string
	population     string
	samePopulation []string
	by             byFlag
	format         outputFormat
}

func (f *inputFlags) addTo(cmd *cobra.Command, by ...string) {
	cmd.Args = cobra.MinimumNArgs(1)
	flags := cmd.Flags()
	flags.StringVar(&f.population, "population", "", "a `file` of populations or exposures, if the deaths lack them")
	flags.StringSliceVar(&f.samePopulation, "same-population", nil,
		"a `stratum`, such as cause, in each of whose values everyone is at risk")
	flags.Var(listFlag[read.Column, *read.Column]{&f.options.Columns}, "column",
		"give a column a role, as `ROLE=HEADER`: place, sex, age, year, week, month, date, deaths, population, "+
			"exposure, stratum or ignore")
	flags.Var(listFlag[read.Filter, *read.Filter]{&f.options.Where}, "where",
		"keep the rows with `HEADER=VALUE`; repeat it for more values or headers")
	flags.StringArrayVar(&f.options.Sheets, "sheet", nil,
		"the `name` of a workbook's sheet, or of a file in an archive")
	flags.StringVar(&f.calendar, "calendar", "", "iso or mmwr (default: what the file says, or iso)")
	flags.BoolVar(&f.options.Zeros, "zeros", false, "take a period without a row to have had no deaths")
	f.by.addTo(cmd, by)
	f.format.addTo(cmd)
}

// listFlag implements pflag.Value for a flag that may be repeated, and whose values parse themselves.
type listFlag[T any, P interface {
	*T
	encoding.TextUnmarshaler
}] struct{ list *[]T }

func (l listFlag[T, P]) Set(text string) error {
	var item T
	err := P(&item).UnmarshalText([]byte(text))
	*l.list = append(*l.list, item)
	return err
}

func (listFlag[T, P]) String() string { return "" }
func (listFlag[T, P]) Type() string   { return "list" }

// load returns the files as inputs, the population last.
func (f *inputFlags) load(paths []string) ([]read.Input, error) {
	f.options.Calendar = analysis.Calendar(strings.ToLower(f.calendar))
	f.options.Strata = append(f.options.Strata, f.by.others()...)
	if err := errors.Join(f.options.Validate(), f.by.validate()); err != nil {
		return nil, usage(err)
	}
	provenance.Skip()
	if f.population != "" {
		paths = append(slices.Clone(paths), f.population)
	}
	inputs, err := f.options.Open(paths...)
	if err == nil && f.population != "" {
		inputs[len(inputs)-1].IsPopulation = true
	}
	return inputs, err
}

// source is the deaths that a command was given, and the people if they came apart.
type source struct {
	deaths, people *analysis.Table
	// name is that of the people's file.
	name string
}

// read reads files that must hold deaths.
func (f *inputFlags) read(paths []string) (source, error) {
	inputs, err := f.load(paths)
	if err != nil {
		return source{}, err
	}
	s := source{name: f.population}
	// Plain text is parsed about as quickly as it is hashed and cached.
	if f.population == "" &&
		slices.ContainsFunc(inputs, func(in read.Input) bool { return unpack.IsPacked(in.Content) }) {
		s.deaths, err = read.ParseCached(inputs...)
	} else {
		var reading *read.Reading
		if reading, err = read.Explain(inputs...); err == nil {
			s.deaths, s.people = reading.Table, reading.Population
		}
	}
	// The files' bytes are dead by now. Until they are collected, the heap may grow to twice their size more.
	runtime.GC()
	switch {
	case err != nil:
		return s, err
	case !s.deaths.HasDeaths():
		return s, fmt.Errorf("%s: there are no deaths", strings.Join(paths, ", "))
	case s.people != nil && !s.people.HasPopulation():
		return s, fmt.Errorf("%s: there is no population in it; if a column has it, add --column population=HEADER",
			f.population)
	case s.people == nil && len(paths) > 1:
		s.separate(paths[len(paths)-1])
	}
	return s, nil
}

// separate takes the people apart if they joined none of the
// deaths, because their file has other strata or names no place.
func (s *source) separate(name string) {
	with := func(has func(*analysis.Table) bool) *analysis.Table {
		places := slices.DeleteFunc(s.deaths.Places(), func(place analysis.Place) bool {
			return !has(s.deaths.Only(place))
		})
		return s.deaths.Only(places...)
	}
	deaths, people := with((*analysis.Table).HasDeaths), with((*analysis.Table).HasPopulation)
	isUnnamed := slices.Contains(s.deaths.Places(), analysis.AllPlaces) ||
		analysis.OwnNames(s.deaths.Places()...) != nil
	if len(people.Series) > 0 && !deaths.HasPopulation() && isUnnamed {
		s.deaths, s.people, s.name = deaths, people, name
	}
}

// peopleOf returns the annual population of the deaths' places.
func (f *inputFlags) peopleOf(s source, deaths *analysis.Table) (*analysis.Table, error) {
	people, err := population.Match(s.people, deaths, f.samePopulation...)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	return people, nil
}

// checkRates takes deaths that were joined with the people of another file through the checks on rates.
func (s source) checkRates(joined *analysis.Table) error {
	notes, err := check.Rates(joined)
	if joined.Notes.Merge(notes); err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	return nil
}

// annual returns the files' deaths and population by calendar year.
func (f *inputFlags) annual(paths []string) (*analysis.Table, error) {
	s, err := f.read(paths)
	if err != nil {
		return nil, err
	}
	by, _, err := f.by.parts(s.deaths, analysis.ByYear)
	if err != nil {
		return nil, err
	}
	table := s.deaths.SpreadUnknown().CalendarYears()
	if len(table.Series) == 0 {
		return nil, fmt.Errorf("%s: no calendar year is there in full; %s",
			strings.Join(paths, ", "), strings.Join(table.Notes.Lines(), " "))
	}
	if s.people != nil {
		people, err := f.peopleOf(s, table)
		if err != nil {
			return nil, err
		}
		if table, err = analysis.Merge(table.WithoutPopulation(), people.Select(analysis.Selection{Years: table.Years()})); err != nil {
			return nil, err
		}
		if err := s.checkRates(table); err != nil {
			return nil, err
		}
	}
	if !table.HasPopulation() {
		return nil, errors.New("there is no population for these places and years; give a file of exposures too, or use --population")
	}
	if !by.Place || len(by.Own) < len(analysis.OwnNames(table.Places()...)) {
		if table, err = (tally.Plan{By: by, SamePopulation: f.samePopulation}).Pool(table); err != nil {
			return nil, err
		}
	}
	if table = table.WithBothSexes(); !by.Sex {
		table = table.Select(analysis.Selection{Sexes: []analysis.Sex{analysis.BothSexes}})
	}
	return table, nil
}
