package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/view"
)

type backtestFlags struct {
	seriesFlags
	test excess.Backtest
}

func backtestCommand() *cobra.Command {
	var flags backtestFlags
	cmd := &cobra.Command{
		Use:     "backtest FILE… --years 2015-2019",
		Short:   "Measure each baseline's error, and how often each interval holds in ordinary years",
		Example: "  graunt backtest stmf.csv --years 2015-2019",
		RunE:    action(flags.run),
	}
	flags.addTo(cmd, "all", "all")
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
	if err := test.Validate(); err != nil {
		return usage(err)
	}
	groups, notes, err := f.groups(paths, analysis.Years{First: test.Years.First - test.Window, Last: test.Years.Last})
	if err != nil {
		return err
	}
	test.Progress = newProgress(cmd, "predicting").counter(len(groups) * len(test.Models))
	scores, err := test.Run(groups)
	if err != nil {
		return err
	}
	if len(scores[0].Cases) == 0 {
		return fmt.Errorf("no stratum has a year of %s complete, with the %d years before it; choose later --years or a shorter --window", test.Years, test.Window)
	}
	table := view.Backtest(scores...)
	table.Notes = notes.Lines()
	return f.format.print(cmd, table)
}
