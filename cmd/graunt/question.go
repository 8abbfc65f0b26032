package main

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/mortality"
	"example.org/graunt/internal/provenance"
)

// question is a command that asks one of package mortality.
type question struct {
	*cobra.Command
	data   inputFlags
	format outputFormat
	plot   plotFlags
	// files are the flags, beside those of the data, that may name a file to read.
	files []*string
}

// newQuestion gives a command the flags that all questions share. usual is the default of --by, for its help.
func newQuestion(cmd *cobra.Command, by *string, usual string, ask func(mortality.Data) mortality.Result) *question {
	q := &question{Command: cmd}
	cmd.Args = cobra.MinimumNArgs(1)
	q.data.addTo(cmd.Flags())
	q.format.addTo(cmd)
	q.plot.addTo(cmd)
	if usual != "" {
		usual = "[" + usual + "]"
	}
	cmd.Flags().Var(wordsFlag{by, usual}, "by",
		"the `parts` to keep apart, among them any stratum of your own; the others are summed (none: one total)")
	cmd.RunE = action(func(cmd *cobra.Command, paths []string) error {
		if cmd.Flags().Changed("by") {
			*by = cmp.Or(*by, "none")
		}
		data, err := q.open(paths)
		if err != nil {
			return err
		}
		return q.show(ask(data))
	})
	return q
}

func (q *question) open(paths []string) (mortality.Data, error) {
	inputs := slices.Concat(paths, []string{q.data.population, q.data.hierarchy})
	for _, name := range q.files {
		inputs = append(inputs, *name)
	}
	provenance.Skip()
	data, err := q.data.open(paths)
	return data, cmp.Or(usage(q.plot.validate(inputs...)), err)
}

// show prints a result, and draws it if that is asked for.
func (q *question) show(r mortality.Result) error {
	form := r.Numbers
	if q.format == "table" {
		form = r.Table
	}
	table, err := form()
	if err != nil {
		return err
	}
	if err := q.format.print(q.Command, table); err != nil || !q.plot.isWanted() {
		return err
	}
	figure, err := r.Chart().Figure()
	if err != nil {
		return err
	}
	return q.plot.write(q.Command, figure)
}

func readCommand() *cobra.Command {
	var by string
	q := newQuestion(&cobra.Command{
		Use:   "read FILE…",
		Short: "Say how files are understood, or write them as a plain table",
		Long: "Read says what each column was taken for and why, what was passed over, the strata, " +
			"the span and the totals by year.\n" +
			"As csv or json it writes the plain table, and with --by the sums. The file - is standard input.",
		Example: "  graunt read deaths.xlsx\n  graunt read deaths.xlsx --by place,year --format csv\n" +
			"  graunt read table.csv --column deaths=Total --where cause=All",
	}, &by, "", nil)
	wantsLedger := q.Flags().Bool("ledger", false, "account for every number in the files")
	q.RunE = action(func(cmd *cobra.Command, paths []string) error {
		data, err := q.open(paths)
		switch {
		case err != nil:
			return err
		case *wantsLedger && (cmd.Flags().Changed("by") || q.plot.isWanted()):
			return usage(errors.New("--ledger lists the cells of the files, and takes neither --by nor --plot"))
		case *wantsLedger:
			return q.show(data.Ledger())
		case cmd.Flags().Changed("by"):
			return q.show(data.Sum(by))
		case q.format != "table":
			return q.show(data.Plain())
		}
		description, err := data.Describe()
		if err != nil {
			return err
		}
		if _, err := io.WriteString(cmd.OutOrStdout(), description+"\n"); err != nil {
			return err
		}
		totals := data.Sum("year")
		if totals.Err() == nil {
			return q.show(totals)
		}
		// The description was asked for, and no sum.
		table, err := data.Table()
		if err != nil {
			return err
		}
		printNotes(cmd, append(table.Notes.Lines(), "There are no totals by year: "+totals.Err().Error()+"."))
		return nil
	})
	return q.Command
}
