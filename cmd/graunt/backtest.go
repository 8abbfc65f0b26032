package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/view"
)

type backtestFlags struct {
	seriesFlags
	modelFlags
	test  excess.Backtest
	weeks string
}

func backtestCommand() *cobra.Command {
	var flags backtestFlags
	cmd := &cobra.Command{
		Use:     "backtest FILE… --years 2015-2019",
		Short:   "Measure each baseline's error, and how often each interval holds in ordinary years",
		Example: "  graunt backtest stmf.csv --years 2015-2019",
		RunE:    action(flags.run),
	}
	flags.seriesFlags.addTo(cmd, "place", "sex", "age")
	flags.modelFlags.addTo(cmd, "all", "all")
	cmd.Flags().IntVar(&flags.test.Ahead, "ahead", 1, "how many `years` after its training each year lies")
	cmd.Flags().StringVar(&flags.weeks, "weeks", "", "predict only these `weeks` of each year, such as 10-22")
	cmd.Flags().Var(yearsFlag{&flags.test.Years}, "years", "the ordinary years to predict, such as 2015-2019")
	cmd.Flags().IntVar(&flags.test.Window, "window", 5, "the number of `years` that each is predicted from")
	require(cmd, "years")
	return cmd
}

func (f *backtestFlags) run(cmd *cobra.Command, paths []string) error {
	test := f.test
	if test.Models = f.models(); !strings.EqualFold(f.interval, "all") {
		test.Intervals = []excess.Interval{excess.Interval(strings.ToLower(f.interval))}
	}
	test.Exclude = f.exclude
	if f.weeks != "" {
		first, last, _ := strings.Cut(strings.ReplaceAll(f.weeks, "..", "-"), "-")
		test.FirstWeek, _ = strconv.Atoi(first)
		test.LastWeek, _ = strconv.Atoi(cmp.Or(last, first))
		if test.FirstWeek == 0 || test.LastWeek == 0 {
			return usage(fmt.Errorf("--weeks %q are not weeks; write them as 10-22", f.weeks))
		}
	}
	if err := test.Validate(); err != nil {
		return usage(err)
	}
	first := test.Years.First - max(test.Ahead, 1) - test.Window + 1
	s, err := f.groups(paths, excess.Plan{}, test.Years.Union(analysis.Year(first)))
	if err != nil {
		return err
	}
	if test.Models, err = f.modelsFor(cmd, s.calendar); err != nil {
		return err
	}
	test.Progress = newProgress(cmd, "predicting").counter(len(s.groups) * len(test.Models))
	scores, err := test.Run(s.groups)
	if err != nil {
		return err
	}
	if len(scores[0].Cases) == 0 {
		return fmt.Errorf("no stratum has a year of %s complete, with the %d years before it; choose later --years or a shorter --window", test.Years, test.Window)
	}
	table := view.ScoredBacktest(scores...)
	if !slices.Contains(test.Models, excess.DriftModel) {
		table.Notes = append(table.Notes, "The model drift was not tried; add it with --model all,drift.")
	}
	table.Notes = append(table.Notes, s.notes.Lines()...)
	return f.format.print(cmd, table)
}
