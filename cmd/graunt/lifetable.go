package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/view"
)

type lifetableFlags struct {
	inputFlags
	year   int
	infant string
}

func lifetableCommand() *cobra.Command {
	var flags lifetableFlags
	cmd := &cobra.Command{
		Use:     "lifetable FILE…",
		Short:   "Compute life tables, with intervals for life expectancy",
		Example: "  graunt lifetable NOR.Deaths_5x1.txt NOR.Exposures_5x1.txt --year 2020",
		RunE:    action(flags.run),
	}
	flags.addTo(cmd, "place", "sex")
	cmd.Flags().IntVar(&flags.year, "year", 0, "the one `year` wanted (default: every year)")
	cmd.Flags().StringVar(&flags.infant, "infant", string(lifetable.AndreevKingkade), "the `formula` for a0: andreev-kingkade or coale-demeny")
	return cmd
}

func (f *lifetableFlags) run(cmd *cobra.Command, paths []string) error {
	options := lifetable.Options{Infant: lifetable.Infant(f.infant)}
	if err := options.Validate(); err != nil {
		return usage(err)
	}
	table, err := f.annual(paths)
	if err != nil {
		return err
	}
	if cmd.Flags().Changed("year") {
		years := table.Years()
		if table = table.Select(analysis.Selection{Years: analysis.Year(f.year)}); len(table.Series) == 0 || f.year == 0 {
			return fmt.Errorf("there are no data for %d; the files cover %s", f.year, years)
		}
	}
	tables, notes := lifetable.All(table, options)
	printNotes(cmd, slices.Concat(table.Notes, notes).Lines())
	if len(tables) == 0 {
		return errors.New("no life table could be computed")
	}
	return f.format.print(cmd, view.LifeTables(tables...))
}
