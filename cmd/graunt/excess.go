package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/view"
)

// seriesFlags are those that excess and backtest share.
type seriesFlags struct {
	inputFlags
	model, interval string
}

func (f *seriesFlags) addTo(cmd *cobra.Command, model, interval string) {
	f.inputFlags.addTo(cmd, "place", "sex", "age")
	cmd.Flags().StringVar(&f.model, "model", model, "the baseline's `name`: harmonic, mean, trend, serfling, spline or all")
	cmd.Flags().StringVar(&f.interval, "interval", interval, "the interval's `name`: calibrated, student, long-run, delta, overdispersed or poisson")
}

func (f *seriesFlags) models() []excess.ModelName {
	if strings.EqualFold(f.model, "all") {
		return excess.Models()
	}
	return []excess.ModelName{excess.ModelName(strings.ToLower(f.model))}
}

// groups reads the files, and returns their strata for the given years.
func (f *seriesFlags) groups(paths []string, years analysis.Years) ([]excess.Group, analysis.Notes, error) {
	s, err := f.read(paths)
	if err != nil {
		return nil, nil, err
	}
	table := s.deaths
	by, _, err := f.by.parts(table)
	if err != nil {
		return nil, nil, err
	}
	if table.Calendar == analysis.Annual {
		return nil, nil, fmt.Errorf("%s: the deaths are annual, and a seasonal baseline needs them by week, month or day", strings.Join(paths, ", "))
	}
	finest := excess.Finest(table, years)
	if len(finest.Series) == 0 {
		return nil, nil, fmt.Errorf("there are no deaths in %s; the files cover %s", years, table.Years())
	}
	if s.people != nil {
		people, err := f.peopleOf(s, finest)
		if err != nil {
			return nil, nil, err
		}
		finest = population.OnSharedAges(finest, people).WithoutPopulation()
		if finest, err = population.Attach(finest, people.WithBothSexes(), population.MidYear); err != nil {
			return nil, nil, err
		}
		if !finest.HasPopulation() {
			return nil, nil,
				fmt.Errorf("%s: there is no population for the places, sexes and ages of the deaths", s.name)
		}
		if err := s.checkRates(finest); err != nil {
			return nil, nil, err
		}
	}
	return excess.GroupsBy(finest, by), finest.Notes, nil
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

type excessFlags struct {
	seriesFlags
	train, period                     analysis.Years
	plot                              string
	series, coefficients, diagnostics bool
}

func excessCommand() *cobra.Command {
	var flags excessFlags
	cmd := &cobra.Command{
		Use:     "excess FILE… --train 2015-2019 --period 2020",
		Short:   "Estimate excess deaths against a seasonal baseline",
		Example: "  graunt excess stmf.csv --train 2015-2019 --period 2020-2021 --by place --plot excess.svg\n  graunt excess deaths.xlsx --train 2015-2019 --period 2020 --model all",
		RunE:    action(flags.run),
	}
	flags.addTo(cmd, string(excess.HarmonicModel), string(excess.Calibrated))
	cmd.Flags().Var(yearsFlag{&flags.train}, "train", "the years that the baseline is fitted to, such as 2015-2019")
	cmd.Flags().Var(yearsFlag{&flags.period}, "period", "the years whose excess is wanted, such as 2020 or 2020-2021")
	cmd.Flags().StringVar(&flags.plot, "plot", "", "draw observed and expected deaths into this `file`: .svg, .pdf or .png")
	cmd.Flags().BoolVar(&flags.series, "series", false, "print each week, month or day in place of the totals")
	cmd.Flags().BoolVar(&flags.coefficients, "coefficients", false, "print each baseline's coefficients in place of the totals")
	cmd.Flags().BoolVar(&flags.diagnostics, "diagnostics", false, "print each baseline's dispersion and fit in place of the totals")
	cmd.MarkFlagsMutuallyExclusive("series", "coefficients", "diagnostics")
	require(cmd, "train", "period")
	return cmd
}

func (f *excessFlags) run(cmd *cobra.Command, paths []string) error {
	plan := excess.Plan{Model: f.models()[0], Interval: excess.Interval(strings.ToLower(f.interval)), Train: f.train, Period: f.period,
		KeepBaselines: f.plot != "" || f.series || f.coefficients || f.diagnostics}
	if err := errors.Join(plan.Validate(), checkPlotName(f.plot)); err != nil {
		return usage(err)
	}
	groups, notes, err := f.groups(paths, f.train.Union(f.period))
	if err != nil {
		return err
	}
	plan.Progress = newProgress(cmd, "fitting").counter(len(groups) * len(f.models()))
	var estimates []excess.Estimate
	for _, plan.Model = range f.models() {
		more, err := plan.Estimate(groups)
		if err != nil {
			return err
		}
		estimates = append(estimates, more...)
	}
	slices.SortStableFunc(estimates, func(a, b excess.Estimate) int { return a.Compare(b.Stratum) })
	totals := view.EstimatesWithLacks(estimates...)
	table := f.table(totals, estimates)
	table.Notes = append(notes.Lines(), totals.Notes...)
	if !slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return !math.IsNaN(e.Expected) }) {
		printNotes(cmd, table.Notes)
		return errors.New("no excess could be estimated")
	}
	if err := f.format.print(cmd, table); err != nil || f.plot == "" {
		return err
	}
	const mostPanels = 60
	if len(groups) > mostPanels {
		return fmt.Errorf("%d strata are too many for one plot; sum them to %d or fewer with --by", len(groups), mostPanels)
	}
	return writePlot(f.plot, view.CoursePlot(estimates...))
}

func (f *excessFlags) table(totals *exhibit.Table, estimates []excess.Estimate) *exhibit.Table {
	switch {
	case f.series:
		return view.Course(estimates...)
	case f.coefficients:
		return view.Coefficients(estimates...)
	case f.diagnostics:
		return view.Fits(estimates...)
	}
	return totals
}
