package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/prepare"
)

// seriesFlags are those of the commands that fit baselines.
type seriesFlags struct {
	inputFlags
	selection prepare.Selection
	exclude   []analysis.Range
}

func (f *seriesFlags) addTo(cmd *cobra.Command, by ...string) {
	f.inputFlags.addTo(cmd, by...)
	f.addSelection(cmd)
}

func (f *seriesFlags) addSelection(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.selection.Places, "place", nil, "keep this `place`; repeat it for more")
	flags.StringSliceVar(&f.selection.Sexes, "sex", nil, "keep this `sex`: female, male or total")
	flags.StringVar(&f.selection.Age, "age", "", "keep these `ages`, such as 65+ or 15-64")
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
func (f *seriesFlags) groups(paths []string, plan excess.Plan, years analysis.Years, units ...analysis.Unit) (
	strata, error,
) {
	s, err := f.read(paths)
	if err != nil {
		return strata{}, err
	}
	by, unit, err := f.by.choice().Parts(s.Deaths, units...)
	if err != nil {
		return strata{}, err
	}
	finest, err := s.Finest(f.selection, years)
	if err != nil {
		return strata{}, err
	}
	return strata{plan.Groups(finest, s.Deaths, by), finest.Calendar, finest.Years(), unit, finest.Notes}, nil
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

func (r rangeFlag) Set(s string) (err error) {
	*r.Range, err = analysis.ParseRange(s)
	return err
}

func (rangeFlag) Type() string { return "range" }

func (r rangeFlag) String() string {
	if r.Range == nil {
		return ""
	}
	return r.Range.String()
}

const periodHelp = "the time whose excess is wanted: 2020, 2020-2021, 2020-03..2020-05, 2020-W10..2020-W22, or days"
