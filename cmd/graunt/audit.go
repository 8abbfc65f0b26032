package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/audit"
	"example.org/graunt/analysis/exhibit"
)

// roleFlags are the values of --column for printed tables.
type roleFlags []string

func (f *roleFlags) addTo(cmd *cobra.Command) {
	help := "give a printed column a role, as `ROLE=HEADER`: " + strings.Join(audit.Roles(), ", ")
	cmd.Flags().StringArrayVar((*[]string)(f), "column", nil, help)
}

func (f roleFlags) audit(paths ...string) (*audit.Audit, error) {
	columns := make([]audit.Column, len(f))
	for i, text := range f {
		var err error
		if columns[i], err = audit.ParseColumn(text); err != nil {
			return nil, usage(err)
		}
	}
	return audit.Files(columns, paths...)
}

type auditFlags struct {
	columns roleFlags
	format  outputFormat
}

func auditCommand() *cobra.Command {
	var flags auditFlags
	cmd := &cobra.Command{
		Use:   "audit FILE…",
		Short: "Check a manuscript's tables against themselves, with no data",
		Long: "Audit reads the tables of CSV, xlsx and docx files, and gives each cell a verdict: conflict, " +
			"holds or unchecked.\n" +
			"The table lists the conflicts and what could not be checked; csv and json list every cell. " +
			"The exit status is 1 on a conflict.",
		Example: "  graunt audit manuscript.docx\n  graunt audit tables.xlsx --column expected=Baseline --format csv",
		Args:    cobra.MinimumNArgs(1),
		RunE:    action(flags.run),
	}
	flags.columns.addTo(cmd)
	flags.format.addTo(cmd)
	return cmd
}

func (f *auditFlags) run(cmd *cobra.Command, paths []string) error {
	audited, err := f.columns.audit(paths...)
	if err != nil {
		return err
	}
	findings := audited.Findings()
	counts := map[audit.Verdict]int{}
	for _, finding := range findings {
		counts[finding.Verdict]++
	}
	if f.format == "table" {
		_, err = io.WriteString(cmd.OutOrStdout(), summaryOf(findings))
	} else {
		err = f.format.print(cmd, audit.List(findings))
	}
	whole := exhibit.Fixed(0)
	cmd.PrintErrf("Of %s cells, %s hold, %s are in conflict, and %s could not be checked.\n",
		whole(float64(len(findings))),
		whole(float64(counts[audit.Holds])), whole(float64(counts[audit.Conflict])),
		whole(float64(counts[audit.Unchecked])))
	if counts[audit.Conflict] > 0 {
		err = errors.Join(err, errors.New("some printed numbers conflict"))
	}
	return err
}

// summaryOf has a line for each conflict of a row, and for each column's unchecked cells.
func summaryOf(findings []audit.Finding) string {
	var conflicts, unchecked []string
	rows := map[string][]string{}
	for _, f := range findings {
		where := fmt.Sprintf("%s, table %s", f.File, strings.TrimPrefix(f.Table, "Table "))
		switch f.Verdict {
		case audit.Conflict:
			for reason := range strings.SplitSeq(f.Reason, "; ") {
				line := fmt.Sprintf("conflict   %s, row %s: %s\n", where, f.Row, reason)
				if rows[line] == nil {
					conflicts, rows[line] = append(conflicts, line), []string{f.Row}
				}
			}
		case audit.Unchecked:
			line := fmt.Sprintf("unchecked  %s, column %s: %s", where, f.Column, f.Reason)
			if rows[line] == nil {
				unchecked = append(unchecked, line)
			}
			rows[line] = append(rows[line], f.Row)
		case audit.Holds:
		}
	}
	for i, line := range unchecked {
		unchecked[i] = fmt.Sprintf("%s (%s)\n", line, analysis.FirstFew(rows[line], 2))
	}
	return strings.Join(append(conflicts, unchecked...), "")
}
