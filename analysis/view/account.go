package view

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
)

// Account returns, as text, how one table of a file was understood.
func Account(a read.Account) string {
	var text strings.Builder
	text.WriteString(filepath.Base(a.File))
	if a.Sheet != "" {
		text.WriteString(" [" + a.Sheet + "]")
	}
	if a.Format != "" {
		return text.String() + ": " + a.Format + "\n\n"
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
	return text.String() + "\n" + grid.Text() + "\n"
}
