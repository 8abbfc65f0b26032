package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/internal/unpack"
)

// inputFlags are those of the commands that read the user's own files.
type inputFlags struct {
	population string
	format     outputFormat
}

func (f *inputFlags) addTo(cmd *cobra.Command) {
	cmd.Args = cobra.MinimumNArgs(1)
	cmd.Flags().StringVar(&f.population, "population", "", "a `file` of populations or exposures, if the deaths lack them")
	f.format.addTo(cmd)
}

// readDeaths reads files that must hold deaths. A calendar, if given, is that of their weeks.
func readDeaths(paths []string, calendar analysis.Calendar) (*analysis.Table, error) {
	provenance.Skip()
	inputs, parse := make([]read.Input, len(paths)), read.Parse
	for i, path := range paths {
		var err error
		if inputs[i], err = read.Load(path); err != nil {
			return nil, err
		}
		// Plain text is parsed about as quickly as it is hashed and cached.
		if inputs[i].Calendar = calendar; unpack.IsPacked(inputs[i].Content) {
			parse = read.ParseCached
		}
	}
	table, err := parse(inputs...)
	if err != nil {
		return nil, err
	}
	if !table.HasDeaths() {
		return nil, fmt.Errorf("%s: there are no deaths", strings.Join(paths, ", "))
	}
	// Providers number some countries' MMWR weeks as if they were ISO weeks.
	if calendar != "" && table.Calendar.IsWeekly() {
		table.Calendar = calendar
		for i := range table.Series {
			table.Series[i].Calendar = calendar
		}
	}
	return table, nil
}

// annual returns the files' deaths and population by calendar year.
func (f *inputFlags) annual(paths []string) (*analysis.Table, error) {
	table, err := readDeaths(paths, "")
	if err != nil {
		return nil, err
	}
	if table = table.SpreadUnknown().CalendarYears(); len(table.Series) == 0 {
		return nil, fmt.Errorf("%s: no calendar year is there in full", strings.Join(paths, ", "))
	}
	if f.population != "" {
		people, err := readPopulation(f.population, table)
		if err != nil {
			return nil, err
		}
		if table, err = analysis.Merge(table.WithoutPopulation(), people.Select(analysis.Selection{Years: table.Years()})); err != nil {
			return nil, err
		}
	}
	if !table.HasPopulation() {
		return nil, errors.New("there is no population for these places and years; give a file of exposures too, or use --population")
	}
	return table.WithBothSexes(), nil
}

// readPopulation returns the annual population of the deaths' places.
func readPopulation(path string, deaths *analysis.Table) (*analysis.Table, error) {
	people, err := read.Files(path)
	if err != nil {
		return nil, err
	}
	if !people.HasPopulation() {
		return nil, fmt.Errorf("%s: there is no population in it", path)
	}
	people = people.AnnualPopulation()
	// One file that names no place and one that names a single place are about the same one.
	if own, wanted := people.Places(), deaths.Places(); len(own) == 1 && len(wanted) == 1 && (own[0] == analysis.AllPlaces || wanted[0] == analysis.AllPlaces) {
		for i := range people.Series {
			people.Series[i].Place = wanted[0]
		}
	}
	return people.Select(analysis.Selection{Places: deaths.Places()}), nil
}
