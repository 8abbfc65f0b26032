package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/delay"
	"example.org/graunt/analysis/view"
)

type nowcastFlags struct {
	inputFlags
	release string
	plot    plotFlags
}

func nowcastCommand() *cobra.Command {
	var flags nowcastFlags
	cmd := &cobra.Command{
		Use:     "nowcast FILE…",
		Short:   "Correct the newest weeks for reporting delay, from successive releases",
		Example: "  graunt nowcast releases.csv --calendar mmwr --release 2019-03-15",
		RunE:    action(flags.run),
	}
	flags.addTo(cmd, "place")
	cmd.Flags().StringVar(&flags.release, "release", "", "the `date` of the release to correct (default: the last)")
	flags.plot.addTo(cmd, "the weeks")
	return cmd
}

func (f *nowcastFlags) run(cmd *cobra.Command, paths []string) error {
	var plan delay.Plan
	if err := f.plot.validate(f.files(paths)...); err != nil {
		return usage(err)
	}
	if f.release != "" {
		var err error
		if plan.Release, err = time.Parse(time.DateOnly, f.release); err != nil {
			return usage(fmt.Errorf("--release %q is not a date; write it as 2020-12-31", f.release))
		}
	}
	f.options.Strata = []string{delay.Release}
	s, err := f.read(paths)
	if err != nil {
		return err
	}
	if plan.By, _, err = f.by.choice().Parts(s.Deaths); err != nil {
		return err
	}
	weeks, notes, err := plan.Nowcast(s.Deaths)
	if err != nil {
		return fmt.Errorf("%s: %w", strings.Join(paths, ", "), err)
	}
	table := view.Nowcast(weeks...)
	table.Notes = slices.Concat(s.Deaths.Notes, notes).Lines()
	if err := f.format.print(cmd, table); err != nil || !f.plot.isWanted() {
		return err
	}
	return f.plot.write(cmd, view.NowcastPlot(weeks...))
}
