package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/parallel"
)

type verifyFlags struct {
	data   string
	format outputFormat
}

func verifyCommand() *cobra.Command {
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify [STUDY…]",
		Short: "Say which of a paper's printed numbers can be recomputed",
		Long: "Verify gives each printed number a verdict: reproduced, close, differs, conflict or no-data.\n" +
			"The table is a scoreboard; csv and json list every number with its reason. The exit status\n" +
			"is 1 only for a difference that is not on record for the pinned data.",
		Example:   "  graunt verify --data data\n  graunt verify cmor --format csv",
		ValidArgs: catalog.Names(),
		RunE:      action(flags.run),
	}
	addDataFlag(cmd, &flags.data)
	flags.format.addTo(cmd)
	return cmd
}

func (f *verifyFlags) run(cmd *cobra.Command, args []string) error {
	studies, err := catalog.Select(args...)
	if err != nil {
		return usage(err)
	}
	results, failures := make([]verify.Named, len(studies)), make([]error, len(studies))
	parallel.Each(len(studies), func(i int) {
		findings, err := studies[i].Verify(studies[i].FindData(f.data))
		if results[i] = (verify.Named{Name: studies[i].Name, Findings: findings}); err != nil {
			failures[i] = fmt.Errorf("%s: %w", studies[i].Name, err)
		}
	})
	table := verify.List(results...)
	if f.format == "table" {
		table = verify.Scoreboard("Study", results...)
		if len(results) == 1 {
			table = verify.Scoreboard("Exhibit", results[0].ByExhibit()...)
		}
		table.Notes = append(table.Notes, "--format csv lists every number, with the reason for its verdict.")
	}
	if slices.ContainsFunc(studies, func(def study.Definition) bool { return !def.FindData(f.data).HasFolder() }) {
		table.Notes = append(table.Notes, "without real data, printed numbers are mostly checked against one another only; `graunt data fetch` gets the data.")
	}
	return errors.Join(f.format.print(cmd, table), errors.Join(failures...), f.reportNew(cmd, results))
}

// reportNew names the numbers that are not on record, and fails if there are any.
func (f *verifyFlags) reportNew(cmd *cobra.Command, results []verify.Named) error {
	count := 0
	for i := range results {
		results[i].Findings = results[i].Where(func(f verify.Finding) bool { return f.IsNew })
		count += len(results[i].Findings)
	}
	if count == 0 {
		return nil
	}
	if list := "\nNot on record:\n" + verify.List(results...).Grid.Text(); f.format == "table" {
		if _, err := fmt.Fprint(cmd.OutOrStdout(), list); err != nil {
			return err
		}
	}
	return fmt.Errorf("%d numbers differ in a way that is not on record; `graunt data check` says which input has changed", count)
}
