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
	"example.org/graunt/analysis/prepare"
	"example.org/graunt/analysis/read"
	_ "example.org/graunt/analysis/read/parquet" // the command reads every format
	"example.org/graunt/analysis/tally"
	"example.org/graunt/internal/provenance"
)

// inputFlags are those of the commands that read the user's own files.
type inputFlags struct {
	options        read.Options
	calendar       string
	population     string
	samePopulation []string
	hierarchy      string
	by             byFlag
	format         outputFormat
}

func (f *inputFlags) addTo(cmd *cobra.Command, by ...string) {
	cmd.Args = cobra.MinimumNArgs(1)
	f.addReading(cmd)
	f.by.addTo(cmd, by)
	f.format.addTo(cmd)
}

func (f *inputFlags) addReading(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.population, "population", "", "a `file` of populations or exposures, if the deaths lack them")
	flags.StringSliceVar(&f.samePopulation, "same-population", nil,
		"a `stratum`, such as cause, in each of whose values everyone is at risk")
	flags.StringVar(&f.hierarchy, "hierarchy", "",
		"a `file` with the columns stratum, value and parent, which says which values hold which")
	flags.Var(listFlag[read.Column, *read.Column]{&f.options.Columns}, "column",
		"give a column a role, as `ROLE=HEADER`: place, sex, age, year, week, month, date, deaths, population, "+
			"exposure, stratum or ignore")
	flags.Var(listFlag[read.Filter, *read.Filter]{&f.options.Where}, "where",
		"keep the rows with `HEADER=VALUE`; repeat it for more values or headers")
	flags.StringArrayVar(&f.options.Sheets, "sheet", nil,
		"the `name` of a workbook's sheet, or of a file in an archive")
	flags.StringVar(&f.calendar, "calendar", "", "iso or mmwr (default: what the file says, or iso)")
	flags.BoolVar(&f.options.Zeros, "zeros", false, "take a period without a row to have had no deaths")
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

// files returns the paths of all that is read, given those of the deaths.
func (f *inputFlags) files(paths []string) []string {
	return slices.Concat(paths, []string{f.population, f.hierarchy})
}

// load returns the files as inputs, the population last.
func (f *inputFlags) load(paths []string) ([]read.Input, error) {
	f.options.Calendar = analysis.Calendar(strings.ToLower(f.calendar))
	f.options.Strata = append(f.options.Strata, f.by.choice().Others()...)
	if err := errors.Join(f.options.Validate(), f.by.choice().Validate()); err != nil {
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

// read reads files that must hold deaths.
func (f *inputFlags) read(paths []string) (prepare.Source, error) {
	f.options.KeepTotal = f.by.choice().SumsPlaces()
	inputs, err := f.load(paths)
	if err != nil {
		return prepare.Source{}, err
	}
	isInMemory := slices.ContainsFunc(inputs, func(in read.Input) bool { return len(in.Content) > 0 })
	s, err := prepare.Read(inputs...)
	if err == nil {
		err = f.declare(&s)
	}
	if isInMemory {
		// The files' bytes are dead by now. Until they are collected, the heap may grow to twice their size more.
		runtime.GC()
	}
	return s, err
}

func (f *inputFlags) declare(s *prepare.Source) error {
	if f.hierarchy == "" {
		return s.Declare(f.samePopulation)
	}
	hierarchy, err := read.Load(f.hierarchy)
	if err != nil {
		return err
	}
	return s.Declare(f.samePopulation, hierarchy)
}

// annual returns the files' deaths and population by calendar year.
func (f *inputFlags) annual(paths []string) (*analysis.Table, error) {
	s, err := f.read(paths)
	if err != nil {
		return nil, err
	}
	by, _, err := f.by.choice().Parts(s.Deaths, analysis.ByYear)
	if err != nil {
		return nil, err
	}
	table := s.Deaths.SpreadUnknown().CalendarYears()
	if len(table.Series) == 0 {
		return nil, fmt.Errorf("%s: no calendar year is there in full; %s",
			strings.Join(paths, ", "), strings.Join(table.Notes.Lines(), " "))
	}
	if s.People != nil {
		people, err := s.PeopleOf(table)
		if err != nil {
			return nil, err
		}
		if table, err = analysis.Merge(table.WithoutPopulation(), people.Select(analysis.Selection{Years: table.Years()})); err != nil {
			return nil, err
		}
		if err := s.CheckRates(table); err != nil {
			return nil, err
		}
	}
	if !table.HasPopulation() {
		return nil, errors.New("there is no population for these places and years; give a file of exposures too, or use --population")
	}
	if table, err = (tally.Plan{By: by}).Pool(table); err != nil {
		return nil, err
	}
	if table = table.WithBothSexes(); !by.Sex {
		table = table.Select(analysis.Selection{Sexes: []analysis.Sex{analysis.BothSexes}})
	}
	return table, nil
}
