package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/audit"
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
	format  auditFormat
}

// auditFormat also takes html.
type auditFormat struct{ outputFormat }

func (*auditFormat) Type() string { return "table|csv|json|html" }

func (f *auditFormat) Set(name string) error {
	if f.outputFormat = "html"; name != "html" && f.outputFormat.Set(name) != nil {
		return errors.New("choose table, csv, json or html")
	}
	return nil
}

func auditCommand() *cobra.Command {
	var flags auditFlags
	cmd := &cobra.Command{
		Use:   "audit FILE…",
		Short: "Check a manuscript's tables against themselves, with no data",
		Long: "Audit reads the tables of JATS XML, HTML, docx, xlsx and CSV files, and gives each cell a verdict: " +
			"conflict,\n" +
			"query, holds or unchecked. The table lists the conflicts, the queries and what could not be checked; " +
			"csv and json\n" +
			"list every cell, and html shows the tables with their cells marked. The exit status is 1 on a conflict.",
		Example: "  graunt audit manuscript.docx\n  graunt audit article.xml --format html >audit.html\n  graunt " +
			"audit tables.xlsx --column expected=Baseline --format csv",
		Args: cobra.MinimumNArgs(1),
		RunE: action(flags.run),
	}
	flags.columns.addTo(cmd)
	flags.format.outputFormat = "table"
	cmd.Flags().Var(&flags.format, "format", "the form of the output")
	return cmd
}

func (f *auditFlags) run(cmd *cobra.Command, paths []string) error {
	audited, err := f.columns.audit(paths...)
	if err != nil {
		return err
	}
	findings := audited.Findings()
	if len(findings) == 0 {
		return fmt.Errorf("%s: there is no table with numbers in it; a picture of a table cannot be read", paths[0])
	}
	switch f.format.outputFormat {
	case "table":
		_, err = io.WriteString(cmd.OutOrStdout(), alarmsOf(audited)+uncheckedOf(findings))
	case "html":
		_, err = io.WriteString(cmd.OutOrStdout(), audited.HTML())
	default:
		err = f.format.print(cmd, audit.List(findings))
	}
	cmd.PrintErrln(audit.Summary(findings))
	if slices.ContainsFunc(findings, func(f audit.Finding) bool { return f.Verdict == audit.Conflict }) {
		err = errors.Join(err, errors.New("some printed numbers conflict"))
	}
	return err
}

func alarmsOf(audited *audit.Audit) string {
	var text strings.Builder
	for _, alarm := range audited.Alarms() {
		fmt.Fprintf(&text, "%-10s %s: %s\n", alarm.Verdict, alarm.Where(), alarm.Text)
	}
	return text.String()
}

// uncheckedOf has a line for each column's unchecked cells.
func uncheckedOf(findings []audit.Finding) string {
	var lines []string
	rows := map[string][]string{}
	for _, f := range findings {
		if f.Verdict != audit.Unchecked {
			continue
		}
		line := fmt.Sprintf("unchecked  %s, table %s, column %s: %s", f.File, strings.TrimPrefix(f.Table, "Table "),
			f.Column, f.Reason)
		if rows[line] == nil {
			lines = append(lines, line)
		}
		rows[line] = append(rows[line], f.Row)
	}
	for i, line := range lines {
		lines[i] = fmt.Sprintf("%s (%s)\n", line, analysis.FirstFew(rows[line], 2))
	}
	return strings.Join(lines, "")
}
