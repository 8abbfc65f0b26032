package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/exhibit"
)

// outputFormat is the value of --format. It implements pflag.Value.
type outputFormat string

func (f *outputFormat) String() string { return string(*f) }
func (*outputFormat) Type() string     { return "table|csv|json" }

func (f *outputFormat) Set(name string) error {
	if name != "table" && name != "csv" && name != "json" {
		return fmt.Errorf("choose table, csv or json")
	}
	*f = outputFormat(name)
	return nil
}

func (f *outputFormat) addTo(cmd *cobra.Command) {
	*f = "table"
	cmd.Flags().Var(f, "format", "the form of the output")
}

// print writes the table to standard output, and its notes to standard error.
func (f *outputFormat) print(cmd *cobra.Command, t *exhibit.Table) error {
	var err error
	switch out := cmd.OutOrStdout(); *f {
	case "csv":
		err = t.Data.WriteCSV(out)
	case "json":
		err = t.Data.WriteJSON(out)
	default:
		_, err = io.WriteString(out, t.Grid.Text())
	}
	printNotes(cmd, t.Notes)
	return err
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		cmd.PrintErrln("note:", note)
	}
}
