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
	"example.org/graunt/analysis/view"
)

type excessFlags struct {
	seriesFlags
	modelFlags
	plan                              excess.Plan
	standard                          string
	plot                              plotFlags
	series, coefficients, diagnostics bool
}

func excessCommand() *cobra.Command {
	var f excessFlags
	cmd := &cobra.Command{
		Use:   "excess FILE… --train 2015-2019 --period 2020",
		Short: "Estimate excess deaths against a seasonal baseline",
		Example: "  graunt excess stmf.csv --train 2015-2019 --period 2020-2021 --by place --plot excess.svg\n" +
			"  graunt excess deaths.xlsx --train 2015-2019 --period 2020 --model all\n" +
			"  graunt excess deaths.xlsx --train 2015-2019 --period 2020-03..2021-06 --by month --model drift",
		RunE: action(f.run),
	}
	f.seriesFlags.addTo(cmd, "place", "sex", "age")
	f.modelFlags.addTo(cmd, string(excess.HarmonicModel), string(excess.Calibrated))
	flags := cmd.Flags()
	flags.Var(rangeFlag{&f.plan.TrainOn}, "train", "the time that the baseline is fitted to, such as 2015-2019")
	flags.Var(rangeFlag{&f.plan.During}, "period", periodHelp)
	flags.BoolVar(&f.plan.Cumulative, "cumulative", false,
		"give running totals, by the unit of time in --by or else the data's own")
	flags.BoolVar(&f.plan.Weekdays, "weekdays", false, "give daily deaths an effect of each weekday")
	flags.StringVar(&f.standard, "standard", "",
		"add the rate standardised to esp2013, who2000, or the ages in a `file`")
	f.plot.addTo(cmd, "the result")
	flags.BoolVar(&f.series, "series", false, "print each week, month or day in place of the totals")
	flags.BoolVar(&f.coefficients, "coefficients", false, "print each baseline's coefficients in place of the totals")
	flags.BoolVar(&f.diagnostics, "diagnostics", false,
		"print each baseline's dispersion and fit in place of the totals")
	cmd.MarkFlagsMutuallyExclusive("series", "coefficients", "diagnostics")
	require(cmd, "train", "period")
	return cmd
}

// settle completes the plan with what needs no data.
func (f *excessFlags) settle(paths []string) error {
	f.plan.Interval = excess.Interval(strings.ToLower(f.interval))
	f.plan.Exclude = f.exclude
	f.plan.KeepBaselines = f.plot.isWanted() || f.series || f.coefficients || f.diagnostics
	for _, f.plan.Model = range f.models() {
		if err := errors.Join(f.plan.Validate(), f.plot.validate(append(f.files(paths), f.standard)...)); err != nil {
			return usage(err)
		}
	}
	if f.standard == "" {
		return nil
	}
	if !f.by.flag.Changed {
		f.by.names = []string{"place", "sex"}
	}
	population, err := standardPopulation(f.standard)
	f.plan.Standard = &population
	return err
}

func (f *excessFlags) run(cmd *cobra.Command, paths []string) error {
	if err := f.settle(paths); err != nil {
		return err
	}
	s, err := f.groups(paths, f.plan, f.plan.Years(), analysis.Units()...)
	if err != nil {
		return err
	}
	estimates, err := f.estimate(cmd, s)
	if err != nil {
		return err
	}
	totals, err := f.totals(estimates)
	if err != nil {
		return err
	}
	table := f.table(totals, estimates)
	table.Notes = append(s.notes.Lines(), totals.Notes...)
	if !slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return !math.IsNaN(e.Expected) }) {
		printNotes(cmd, table.Notes)
		return errors.New("no excess could be estimated")
	}
	if err := f.format.print(cmd, table); err != nil || !f.plot.isWanted() {
		return err
	}
	const mostPanels = 60
	if len(s.groups) > mostPanels {
		return fmt.Errorf("%d strata are too many for one plot; sum them to %d or fewer with --by",
			len(s.groups), mostPanels)
	}
	return f.plot.write(cmd, f.figure(estimates))
}

func (f *excessFlags) estimate(cmd *cobra.Command, s strata) ([]excess.Estimate, error) {
	models, err := f.modelsFor(cmd, s.calendar)
	if err != nil {
		return nil, err
	}
	if err := s.need(f.plan.During, f.plan.TrainOn); err != nil {
		return nil, err
	}
	if f.coefficients && slices.Equal(models, []excess.ModelName{excess.DriftModel}) {
		return nil, errors.New("the model drift has no coefficients; see its fit with --series or --diagnostics")
	}
	f.plan.Unit = s.unit
	f.plan.Progress = newProgress(cmd, "fitting").counter(len(s.groups) * len(models))
	var estimates []excess.Estimate
	for _, f.plan.Model = range models {
		more, err := f.plan.Estimate(s.groups)
		if err != nil {
			return nil, err
		}
		estimates = append(estimates, more...)
	}
	slices.SortStableFunc(estimates, func(a, b excess.Estimate) int { return a.Compare(b.Stratum) })
	return estimates, nil
}

// totals lays the rows out only where the print is wanted.
func (f *excessFlags) totals(estimates []excess.Estimate) (*exhibit.Table, error) {
	if f.format != "csv" && f.format != "json" {
		return view.Periods(estimates...), nil
	}
	rows := view.PeriodRows(estimates...)
	data, err := rows.Data()
	return &exhibit.Table{Info: exhibit.Info{Data: data, Notes: rows.Notes().Lines()}}, err
}

func (f *excessFlags) table(totals *exhibit.Table, estimates []excess.Estimate) *exhibit.Table {
	switch {
	case f.series:
		return view.Scores(estimates...)
	case f.coefficients:
		return view.Coefficients(estimates...)
	case f.diagnostics:
		return view.Fits(estimates...)
	}
	return totals
}

func (f *excessFlags) figure(estimates []excess.Estimate) *exhibit.Figure {
	if f.series || f.plan.Unit == "" && !f.plan.Cumulative && f.plan.Standard == nil {
		return view.CoursePlot(estimates...)
	}
	return view.PeriodsPlot(estimates...)
}
