package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/prepare"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/suggest"
)

type standardiseFlags struct {
	inputFlags
	standard, reference, interval string
}

func standardiseCommand() *cobra.Command {
	var flags standardiseFlags
	cmd := &cobra.Command{
		Use:     "standardise FILE… --standard esp2013|who2000|FILE",
		Aliases: []string{"standardize"},
		Short:   "Compute directly age-standardised death rates",
		Example: "  graunt standardise deaths.csv --standard esp2013",
		RunE:    action(flags.direct),
	}
	flags.addTo(cmd, "place", "sex")
	cmd.Flags().StringVar(&flags.standard, "standard", "", "esp2013, who2000, or a `file` with the columns age and population")
	cmd.Flags().StringVar(&flags.interval, "interval", string(standard.Tiwari), "the interval's `name`: tiwari, fay-feuer or dobson")
	require(cmd, "standard")
	return cmd
}

func smrCommand() *cobra.Command {
	var flags standardiseFlags
	cmd := &cobra.Command{
		Use:     "smr FILE… --reference PLACE|FILE",
		Short:   "Compute standardised mortality ratios; a total of deaths is enough",
		Example: "  graunt smr deaths.csv --population people.csv --reference Italy",
		RunE:    action(flags.indirect),
	}
	flags.addTo(cmd, "place", "sex")
	cmd.Flags().StringVar(&flags.reference, "reference", "",
		"a `place` in the files, STRATUM=VALUE, or a file of deaths and population by age")
	cmd.Flags().StringVar(&flags.interval, "interval", string(standard.Exact), "the interval's `name`: exact or byar")
	require(cmd, "reference")
	return cmd
}

func (f *standardiseFlags) direct(cmd *cobra.Command, paths []string) error {
	interval := standard.Interval(strings.ToLower(f.interval))
	if err := interval.Validate(); err != nil {
		return usage(err)
	}
	population, err := standardPopulation(f.standard)
	if err != nil {
		return err
	}
	table, err := f.annual(paths)
	if err != nil {
		return err
	}
	rates, notes := standard.DirectAll(table, population, interval)
	printNotes(cmd, slices.Concat(table.Notes, notes).Lines())
	if len(rates) == 0 {
		return errors.New("no rate could be computed")
	}
	return f.format.print(cmd, view.Rates(rates...))
}

func (f *standardiseFlags) indirect(cmd *cobra.Command, paths []string) error {
	interval := standard.CountInterval(strings.ToLower(f.interval))
	if err := interval.Validate(); err != nil {
		return usage(err)
	}
	table, err := f.annual(paths)
	if err != nil {
		return err
	}
	reference, err := f.referenceIn(table)
	if err != nil {
		return err
	}
	ratios, notes, err := standard.IndirectAll(table, reference, interval)
	if err != nil {
		return fmt.Errorf("%s: %w", f.reference, err)
	}
	printNotes(cmd, slices.Concat(table.Notes, notes).Lines())
	if len(ratios) == 0 {
		return errors.New("no SMR could be computed")
	}
	return f.format.print(cmd, view.SMRs(ratios...))
}

func (f *standardiseFlags) referenceIn(table *analysis.Table) (*analysis.Table, error) {
	named, _ := analysis.ParsePlace(f.reference)
	stratum, value, _ := strings.Cut(f.reference, "=")
	var names []string
	var places []analysis.Place
	for _, place := range table.Places() {
		base := place.Base()
		names = append(names, base.Name())
		if base == named || strings.EqualFold(string(base), f.reference) ||
			value != "" && strings.EqualFold(place.Value(stratum), value) {
			places = append(places, place)
		}
	}
	if len(places) > 0 {
		return table.Only(places...), nil
	}
	if _, err := os.Stat(f.reference); err != nil {
		return nil, fmt.Errorf("%q is neither a file nor a place in the data; %s",
			f.reference, suggest.Hint(f.reference, slices.Compact(names)))
	}
	reference, err := read.Files(f.reference)
	if err != nil {
		return nil, err
	}
	for _, name := range f.samePopulation {
		if !slices.Contains(analysis.OwnNames(reference.Places()...), name) {
			return nil, fmt.Errorf("%s: the reference is not by %s, so its rates are not those of each value",
				f.reference, name)
		}
	}
	return reference.SpreadUnknown().CalendarYears().WithBothSexes(), nil
}

func standardPopulation(name string) (standard.Population, error) {
	return prepare.Standard(name, read.Load)
}
