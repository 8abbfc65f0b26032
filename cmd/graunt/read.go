package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/prepare"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/tally"
	"example.org/graunt/analysis/view"
)

type readFlags struct {
	inputFlags
}

func readCommand() *cobra.Command {
	var flags readFlags
	cmd := &cobra.Command{
		Use:   "read FILE…",
		Short: "Say how files are understood, or write them as a plain table",
		Long: "Read says what each column was taken for and why, what was passed over, the strata, " +
			"the span and the totals by year.\n" +
			"As csv or json it writes the plain table, and with --by the sums. The file - is standard input.",
		Example: "  graunt read deaths.xlsx\n  graunt read deaths.xlsx --by place,year --format csv\n  graunt read " +
			"table.csv --column deaths=Total --where cause=All",
		RunE: action(flags.run),
	}
	flags.addTo(cmd)
	return cmd
}

func (f *readFlags) run(cmd *cobra.Command, paths []string) error {
	isPlain := !f.by.flag.Changed && f.format != "table"
	f.options.KeepTotal = f.by.choice().SumsPlaces() && !isPlain
	inputs, err := f.load(paths)
	if err != nil {
		return err
	}
	reading, err := read.Explain(inputs...)
	if err != nil {
		return err
	}
	table, err := f.joined(reading)
	if err != nil {
		return err
	}
	var plan tally.Plan
	if plan.By, plan.Unit, err = f.by.choice().Parts(table, analysis.Units()...); err != nil {
		return err
	}
	if isPlain {
		return f.format.print(cmd,
			&exhibit.Table{Info: exhibit.Info{Data: view.Plain(table), Notes: table.Notes.Lines()}})
	}
	if !f.by.flag.Changed {
		plan.By.Own, plan.Unit = nil, analysis.ByYear
		if _, err := io.WriteString(cmd.OutOrStdout(), describe(reading.Accounts, table)); err != nil {
			return err
		}
	}
	rows, notes, err := plan.Of(table)
	if err != nil && !f.by.flag.Changed {
		// The description was asked for, and no sum.
		printNotes(cmd, append(table.Notes.Lines(), "There are no totals by year: "+err.Error()+"."))
		return nil
	} else if err != nil {
		return err
	}
	totals := view.Tally(plan, rows)
	totals.Notes = append(table.Notes, notes...).Lines()
	return f.format.print(cmd, totals)
}

// joined gives the deaths the population of --population, as the other commands would.
func (f *readFlags) joined(reading *read.Reading) (*analysis.Table, error) {
	s := prepare.Source{Deaths: reading.Table, People: reading.Population, PeopleFile: f.population}
	if err := f.declare(&s); err != nil {
		return nil, err
	}
	table := s.Deaths
	if s.People == nil {
		return table, nil
	}
	people, err := s.PeopleOf(table)
	if err != nil {
		return nil, err
	}
	if table.Calendar == analysis.Annual {
		table, err = analysis.Merge(table.WithoutPopulation(), people.Select(analysis.Selection{Years: table.Years()}))
	} else {
		table, err = population.Attach(population.OnSharedAges(table, people).WithoutPopulation(),
			people, population.MidYear)
	}
	if err != nil {
		return nil, err
	}
	return table, s.CheckRates(table)
}

func describe(accounts []read.Account, table *analysis.Table) string {
	var text strings.Builder
	for _, a := range accounts {
		text.WriteString(a.File)
		if a.Sheet != "" {
			text.WriteString(" [" + a.Sheet + "]")
		}
		if a.Format != "" {
			text.WriteString(": " + a.Format + "\n\n")
			continue
		}
		text.WriteString("\n")
		for _, title := range a.Titles {
			fmt.Fprintf(&text, "Title: %.110s\n", strings.Join(strings.Fields(title), " "))
		}
		if a.Footnotes > 0 {
			fmt.Fprintf(&text, "Lines under the table, passed over: %d\n", a.Footnotes)
		}
		grid := exhibit.Grid{Columns: exhibit.TextColumns("Column", "Role", "Why")}
		for _, use := range a.Columns {
			grid.AddLine(use.Column, string(cmp.Or(use.Role, "passed over")), use.Why)
		}
		text.WriteString("\n" + grid.Text() + "\n")
	}
	for _, line := range view.Outline(table) {
		text.WriteString(line + "\n")
	}
	return text.String() + "\n"
}
