package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/view"
)

type sensitivityFlags struct {
	seriesFlags
	period analysis.Range
	last   int
	plot   plotFlags
}

func sensitivityCommand() *cobra.Command {
	var flags sensitivityFlags
	cmd := &cobra.Command{
		Use:     "sensitivity FILE… --period 2020",
		Short:   "Estimate an excess under every reasonable choice of baseline",
		Example: "  graunt sensitivity stmf.csv --place Norway --period 2020-2021 --plot curve.svg",
		RunE:    action(flags.run),
	}
	flags.addTo(cmd, "place")
	cmd.Flags().Var(rangeFlag{&flags.period}, "period", periodHelp)
	cmd.Flags().IntVar(&flags.last, "train-until", 0,
		"the last `year` of training (default: the one before the period)")
	flags.plot.addTo(cmd, "the specification curve")
	require(cmd, "period")
	return cmd
}

func (f *sensitivityFlags) run(cmd *cobra.Command, paths []string) error {
	years := f.period.Span.Years()
	if err := f.plot.validate(f.files(paths)...); err != nil {
		return usage(err)
	}
	if f.last == 0 {
		f.last = years.First - 1
	} else if f.last >= years.First {
		return usage(fmt.Errorf("the training must end before %d, the first year of the period", years.First))
	}
	const usualTraining = 5
	s, err := f.groups(paths, excess.Plan{}, years.Union(analysis.Year(f.last-usualTraining+1)))
	if err != nil {
		return err
	}
	specifications, err := excess.Sensitivity{Period: f.period, LastTrained: f.last, Exclude: f.exclude}.Run(s.groups)
	if err != nil {
		return err
	}
	table := view.Sensitivity(specifications...)
	table.Notes = append(table.Notes, s.notes.Lines()...)
	if err := f.format.print(cmd, table); err != nil || !f.plot.isWanted() {
		return err
	}
	const mostPanels = 4
	if len(s.groups) > mostPanels {
		return fmt.Errorf("%d strata are too many for one curve; choose up to %d with --place or --by",
			len(s.groups), mostPanels)
	}
	return f.plot.write(cmd, view.SpecificationCurve(specifications...))
}
