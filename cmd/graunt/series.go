package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/population"
	"example.org/graunt/internal/suggest"
)

// seriesFlags are those of the commands that fit baselines.
type seriesFlags struct {
	inputFlags
	places, sexes []string
	age           string
	exclude       []analysis.Range
}

func (f *seriesFlags) addTo(cmd *cobra.Command, by ...string) {
	f.inputFlags.addTo(cmd, by...)
	flags := cmd.Flags()
	flags.StringArrayVar(&f.places, "place", nil, "keep this `place`; repeat it for more")
	flags.StringSliceVar(&f.sexes, "sex", nil, "keep this `sex`: female, male or total")
	flags.StringVar(&f.age, "age", "", "keep these `ages`, such as 65+ or 15-64")
	flags.Var(listFlag[analysis.Range, *analysis.Range]{&f.exclude}, "exclude",
		"leave this `range` out of the training; repeat it for more")
}

// modelFlags choose baselines and an interval.
type modelFlags struct {
	model, interval string
}

func (f *modelFlags) addTo(cmd *cobra.Command, model, interval string) {
	cmd.Flags().StringVar(&f.model, "model", model,
		"the baselines' `names`: harmonic, mean, trend, serfling, spline, all of those five, or drift, "+
			"which annual deaths take")
	cmd.Flags().StringVar(&f.interval, "interval", interval,
		"the interval's `name`: calibrated, student, long-run, delta, overdispersed or poisson")
}

func (f *modelFlags) models() []excess.ModelName {
	var models []excess.ModelName
	for name := range strings.SplitSeq(strings.ToLower(f.model), ",") {
		named := []excess.ModelName{excess.ModelName(strings.TrimSpace(name))}
		if named[0] == "all" {
			named = excess.Models()
		}
		for _, model := range named {
			if !slices.Contains(models, model) {
				models = append(models, model)
			}
		}
	}
	return models
}

// modelsFor returns the models that were asked for, or the only one that serves annual deaths.
func (f *modelFlags) modelsFor(cmd *cobra.Command, calendar analysis.Calendar) ([]excess.ModelName, error) {
	drift := []excess.ModelName{excess.DriftModel}
	switch {
	case calendar != analysis.Annual:
		return f.models(), nil
	case !cmd.Flags().Changed("model") ||
		strings.Contains(strings.ToLower(f.model), "all") || slices.Equal(f.models(), drift):
		return drift, nil
	}
	return nil, fmt.Errorf("the deaths are annual, and the model %s needs them by week, month or day; "+
		"use --model drift", f.model)
}

// strata are the deaths of the files, ready to be fitted.
type strata struct {
	groups   []excess.Group
	calendar analysis.Calendar
	years    analysis.Years
	// unit is the one of time that --by names, if any.
	unit  analysis.Unit
	notes analysis.Notes
}

// need returns an error for a range that lies wholly outside the deaths.
func (s strata) need(ranges ...analysis.Range) error {
	for _, r := range ranges {
		if years := r.Span.Years(); years.Last < s.years.First || years.First > s.years.Last {
			return fmt.Errorf("there are no deaths in %s; the files cover %s", r, s.years)
		}
	}
	return nil
}

// groups reads the files, and returns their strata for the given years.
func (f *seriesFlags) groups(paths []string, years analysis.Years, units ...analysis.Unit) (strata, error) {
	s, err := f.read(paths)
	if err != nil {
		return strata{}, err
	}
	by, unit, err := f.by.parts(s.deaths, units...)
	if err != nil {
		return strata{}, err
	}
	table, err := f.selected(s.deaths)
	if err != nil {
		return strata{}, err
	}
	finest := excess.Finest(table, years)
	if len(finest.Series) == 0 {
		return strata{}, fmt.Errorf("there are no deaths in %s; the files cover %s", years, table.Years())
	}
	if s.people != nil {
		if finest, err = f.withPeople(s, finest); err != nil {
			return strata{}, err
		}
	}
	if table.Calendar == analysis.Annual {
		finest = excess.PoolOldest(finest)
	}
	if finest, err = f.ofAges(finest); err != nil {
		return strata{}, err
	}
	return strata{excess.GroupsBy(finest, by), table.Calendar, finest.Years(), unit, finest.Notes}, nil
}

func (f *seriesFlags) withPeople(s source, deaths *analysis.Table) (*analysis.Table, error) {
	people, err := f.peopleOf(s, deaths)
	if err != nil {
		return nil, err
	}
	deaths = population.OnSharedAges(deaths, people).WithoutPopulation()
	if deaths, err = population.Attach(deaths, people.WithBothSexes(), population.MidYear); err != nil {
		return nil, err
	}
	if !deaths.HasPopulation() {
		return nil, fmt.Errorf("%s: there is no population for the places, sexes and ages of the deaths", s.name)
	}
	return deaths, s.checkRates(deaths)
}

// selected follows --place and --sex.
func (f *seriesFlags) selected(table *analysis.Table) (*analysis.Table, error) {
	var want analysis.Selection
	for _, name := range f.places {
		places, err := placesNamed(table, name)
		if err != nil {
			return nil, err
		}
		want.Places = append(want.Places, places...)
	}
	for _, name := range f.sexes {
		sex, err := analysis.ParseSex(name)
		if err != nil {
			return nil, usage(err)
		}
		want.Sexes = append(want.Sexes, sex)
	}
	if len(want.Places)+len(want.Sexes) == 0 {
		return table, nil
	}
	if slices.Contains(want.Sexes, analysis.BothSexes) {
		table = table.WithBothSexes()
	}
	chosen := table.Select(want)
	if len(chosen.Series) == 0 {
		return nil, fmt.Errorf("no deaths are of that place and sex; the files have %s", table.Contents())
	}
	return chosen, nil
}

// placesNamed takes a place by its name or code, or several with commas between them.
func placesNamed(table *analysis.Table, name string) ([]analysis.Place, error) {
	var known []string
	parsed, _ := analysis.ParsePlace(name)
	var found analysis.Place
	for _, place := range table.Places() {
		place = place.Base()
		if strings.EqualFold(name, string(place)) || strings.EqualFold(name, place.Name()) {
			return []analysis.Place{place}, nil
		}
		if place == parsed {
			found = place
		}
		known = append(known, place.Name())
	}
	if found != "" {
		return []analysis.Place{found}, nil
	}
	first, rest, isList := strings.Cut(name, ",")
	if !isList {
		return nil, fmt.Errorf("the files have no place %q; %s", name, suggest.Hint(name, slices.Compact(known)))
	}
	one, errOne := placesNamed(table, strings.TrimSpace(first))
	others, errOthers := placesNamed(table, strings.TrimSpace(rest))
	return append(one, others...), errors.Join(errOne, errOthers)
}

// ofAges follows --age, which must not cut a group of the data.
func (f *seriesFlags) ofAges(table *analysis.Table) (*analysis.Table, error) {
	if f.age == "" {
		return table, nil
	}
	wanted, err := analysis.ParseAge(f.age)
	if err != nil {
		return nil, usage(err)
	}
	chosen := *table
	chosen.Series = nil
	for _, s := range table.Series {
		if wanted.Contains(s.Age) {
			chosen.Series = append(chosen.Series, s)
		} else if s.Age.From < wanted.To && wanted.From < s.Age.To {
			return nil, fmt.Errorf("the ages %s cut the group %s of %s; choose among the bounds of the data",
				wanted.Label(), s.Age.Label(), s.Place.Name())
		}
	}
	if len(chosen.Series) == 0 {
		return nil, fmt.Errorf("there are no deaths at the ages %s; the files have %s",
			wanted.Label(), table.Contents())
	}
	return &chosen, nil
}

// yearsFlag implements pflag.Value.
type yearsFlag struct{ *analysis.Years }

func (y yearsFlag) Set(s string) error { return y.UnmarshalText([]byte(s)) }
func (yearsFlag) Type() string         { return "years" }

func (y yearsFlag) String() string {
	if y.Years == nil || y.First == 0 {
		return ""
	}
	return y.Years.String()
}

// rangeFlag implements pflag.Value.
type rangeFlag struct{ *analysis.Range }

func (r rangeFlag) Set(s string) error { return r.UnmarshalText([]byte(s)) }
func (rangeFlag) Type() string         { return "range" }

func (r rangeFlag) String() string {
	if r.Range == nil {
		return ""
	}
	return r.Range.String()
}

const periodHelp = "the time whose excess is wanted: 2020, 2020-2021, 2020-03..2020-05, 2020-W10..2020-W22, or days"
