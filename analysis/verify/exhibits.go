package verify

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Named are the findings of one study or one exhibit.
type Named struct {
	Name string
	Findings
}

// Where returns the findings for which keep holds.
func (findings Findings) Where(keep func(Finding) bool) Findings {
	return slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool { return !keep(f) })
}

func (findings Findings) with(verdicts ...Verdict) Findings {
	return findings.Where(func(f Finding) bool { return slices.Contains(verdicts, f.Verdict) })
}

// groupBy keeps the order in which names first occur.
func (findings Findings) groupBy(name func(Finding) string) []Named {
	var groups []Named
	positions := map[string]int{}
	for _, f := range findings {
		if _, ok := positions[name(f)]; !ok {
			positions[name(f)], groups = len(groups), append(groups, Named{Name: name(f)})
		}
		g := &groups[positions[name(f)]]
		g.Findings = append(g.Findings, f)
	}
	return groups
}

// ByExhibit divides the findings, under names such as Table S3.
func (findings Findings) ByExhibit() []Named {
	return findings.groupBy(func(f Finding) string { return label(f.Exhibit) })
}

// Intervals counts those of effects that were compared, and those among them that change a conclusion.
func (findings Findings) Intervals() (compared, changed int) {
	intervals := findings.Where(func(f Finding) bool { return f.StartsInterval })
	return len(intervals), len(intervals.Where(func(f Finding) bool { return f.ChangesConclusion }))
}

// Scoreboard counts the verdicts of each part, and of all. heading says what the parts are.
func Scoreboard(heading string, parts ...Named) *exhibit.Table {
	type row struct {
		Part                                                  string
		Numbers, Reproduced, Close, Differs, Conflict, NoData int
		Consistent, Intervals, ChangedConclusions             int
		IsAll                                                 bool
	}
	all := Named{Name: "All"}
	for _, part := range parts {
		all.Findings = append(all.Findings, part.Findings...)
	}
	var rows []row
	for i, part := range append(slices.Clone(parts), all) {
		count := func(v Verdict) int { return len(part.with(v)) }
		intervals, changed := part.Intervals()
		rows = append(rows, row{
			part.Name, len(part.Findings), count(Reproduced),
			count(Close), count(Differs), count(Conflict), count(NoData),
			count(Consistent), intervals, changed, i == len(parts),
		})
	}
	cells := table.Columns("numbers", "reproduced", "close",
		"consistent", "differs", "conflict", "no_data", "intervals")
	const counts = "numbers reproduced close differs conflict no_data consistent intervals changed_conclusions"
	t := declared.Table("agreement", table.Layout{
		Title:   "Verdicts on the printed numbers",
		Caption: scoreboardCaption,
		Before:  []table.Cell{{Column: "part", Heading: heading}},
		Cells:   append(cells, table.Cell{Column: "changed_conclusions", Heading: "Changed"}),
		Strong:  func(r tidy.Row) bool { return r.Code("is_all") == "true" },
	}, tidy.Of(rows).Export("part", counts))
	t.Data.Columns[0] = strings.ToLower(heading)
	return t
}

const (
	scoreboardCaption = "Reproduced: equal after the paper's rounding. Close: within the tolerance, " +
		"of the same sign, " +
		"and within 5% or one last digit. Consistent: within the tolerance only, which is no agreement. " +
		"Conflict: the paper's own values disagree. Changed: intervals of which only the printed or the computed " +
		"excludes zero."
	differencesCaption = "Each printed number has the computed one after it in brackets. " +
		"The CSV file has the verdict on every number."
)

// findingRow is a finding as tidy data.
type findingRow struct {
	Study, Exhibit, Row, Column string
	Published, Computed         float64
	Verdict                     Verdict
	Reason, PrintedAs           string
	New, ChangesConclusion      bool
	Involves                    string
	// Text is the number as printed, and Beside the computed one to like digits.
	Text, Beside string
}

func rowOf(study string, f Finding) findingRow {
	precision := fmt.Sprintf("to %.6g", f.High-f.Low)
	if strings.HasPrefix(f.Text, "<") {
		precision = "an upper bound"
	}
	if strings.HasPrefix(f.Text, ">") {
		precision = "a lower bound"
	}
	involved := make([]string, len(f.Involves))
	for i, at := range f.Involves {
		involved[i] = at.spelt()
	}
	return findingRow{
		Involves: strings.Join(involved, "; "), ChangesConclusion: f.ChangesConclusion,
		Study: study, Exhibit: f.Exhibit, Row: f.Row, Column: f.Column,
		Published: f.Value, Computed: f.Computed,
		Verdict: f.Verdict, Reason: f.Reason, PrintedAs: precision, New: f.IsNew,
		Text: f.Text, Beside: beside(f.Cell, f.Computed),
	}
}

func rowsOf(studies ...Named) tidy.Frame {
	var rows []findingRow
	for _, s := range studies {
		for _, f := range s.Findings {
			rows = append(rows, rowOf(s.Name, f))
		}
	}
	return tidy.Of(rows).Export("study exhibit row column",
		"published computed verdict reason printed_as new involves changes_conclusion")
}

// List returns a table with a row for each finding of each study.
func List(studies ...Named) *exhibit.Table {
	return declared.Table("verdicts", table.Layout{
		Title:  "The verdict on each printed number",
		Before: table.Columns("study", "exhibit", "row", "column"),
		Cells: []table.Cell{
			{Column: "published", Text: func(r tidy.Row) string { return r.Code("text") }},
			{Column: "computed", Text: func(r tidy.Row) string { return r.Code("beside") }},
			{Column: "verdict"},
			{Column: "reason", Blank: true},
		},
	}, rowsOf(studies...))
}

// Tolerances returns the table of the tolerances, with their grounds.
func (findings Findings) Tolerances() *exhibit.Table {
	type row struct {
		Exhibits, Columns, Tolerance, Ground string
	}
	var rows []row
	results := findings.Where(func(f Finding) bool { return f.tolerance.Rule != "" })
	for _, kind := range results.groupBy(func(f Finding) string { return f.tolerance.Rule + f.tolerance.Ground }) {
		tolerance := kind.Findings[0].tolerance
		columns := kind.groupBy(func(f Finding) string { return f.Column })
		rows = append(rows, row{names(kind.ByExhibit()), names(columns), tolerance.Rule, tolerance.Ground})
	}
	return declared.Table("tolerances", table.Layout{
		Title:   "The tolerances",
		Caption: "Each is added to the paper's rounding. Beyond it a number differs.",
		Cells:   table.Columns("exhibits", "columns", "tolerance", "ground"),
	}, tidy.Of(rows).Export("exhibits columns", "tolerance ground"))
}

func names(groups []Named) string {
	list := make([]string, len(groups))
	for i, g := range groups {
		list[i] = g.Name
	}
	return strings.Join(list, ", ")
}

// Differences prints each number that differs or is in conflict, with its reason. Its data hold every finding.
func (findings Findings) Differences(study string) *exhibit.Table {
	var reasons []string
	noteOf := func(r tidy.Row) string {
		reason := strings.ToUpper(r.Code("reason")[:1]) + r.Code("reason")[1:] + "."
		if !slices.Contains(reasons, reason) {
			reasons = append(reasons, reason)
		}
		return strconv.Itoa(slices.Index(reasons, reason) + 1)
	}
	t := declared.Table("differences", table.Layout{
		Title:   "Each difference, with its reason",
		Caption: differencesCaption,
		Cells: []table.Cell{
			{Column: "exhibit", Text: func(r tidy.Row) string { return label(r.Code("exhibit")) }},
			{Column: "row"},
			{Column: "numbers", Heading: "Printed (computed)"},
			{Column: "verdict"},
			{Column: "reason", Heading: "Note", Text: noteOf},
		},
		Print: differencesByRow,
	}, rowsOf(Named{study, findings}))
	t.Notes = reasons
	if len(t.Grid.Lines) == 0 {
		t.Grid.AddLine("None", "", "", "", "")
	}
	for _, absent := range findings.with(NoData).groupBy(func(f Finding) string { return f.Reason }) {
		t.Notes = append(t.Notes, fmt.Sprintf("No data for %d of the numbers (%s): %s.",
			len(absent.Findings), names(absent.ByExhibit()), absent.Name))
	}
	return t
}

// differencesByRow lists together the numbers of a printed row that differ for one reason.
func differencesByRow(rows tidy.Frame) tidy.Frame {
	isShown := func(r tidy.Row) bool {
		verdict := Verdict(r.Code("verdict"))
		return verdict == Differs || verdict == Conflict || r.Code("new") == "true"
	}
	pair := func(r tidy.Row) string {
		published := strings.Replace(r.Code("text"), "-", "−", 1)
		return fmt.Sprintf("%s\u00a0%s\u00a0(%s)", r.Code("column"), published, r.Code("beside"))
	}
	return rows.
		Filter(isShown).
		DeriveText("numbers", pair).
		GroupBy("exhibit", "row", "verdict", "reason").
		Summarise(tidy.List("numbers", "; "))
}

// Figure draws computed against printed numbers, a panel for each exhibit's
// column of ten or more. Limits of intervals are left out.
func (findings Findings) Figure() *exhibit.Figure {
	type row struct {
		Panel string
		findingRow
	}
	drawn := findings.Where(func(f Finding) bool {
		isAside := slices.Contains([]string{"arrow", "lowest", "highest"}, f.Column) || f.Exhibit == "text"
		return !math.IsNaN(f.Computed) && !isLimit(f.Column) && !isAside && f.Text[0] != '<'
	})
	panels := drawn.groupBy(func(f Finding) string {
		return strings.TrimPrefix(label(f.Exhibit), "Table ") + ": " + f.Column
	})
	panels = slices.DeleteFunc(panels, func(panel Named) bool { return len(panel.Findings) < 10 })
	var rows []row
	for _, panel := range panels {
		for _, v := range Verdicts() {
			for _, f := range panel.with(v) {
				rows = append(rows, row{panel.Name, rowOf("", f)})
			}
		}
	}
	return declared.Figure("agreement",
		chart.Of(tidy.Of(rows).Export("exhibit row column", "published computed verdict")).
			Title("Computed against printed numbers").
			Caption("Each panel is a column of one table. On the line the two are equal.").
			X("published", "Printed").FreeX().
			Y("computed").FreeY().
			Colour("verdict").Palette(verdictStyles).
			Facet("panel").Columns(min(5, max(len(panels)/2, 2))).
			Diagonal().
			Points(chart.Mark{Size: 1.4}))
}

var verdictStyles = map[string]chart.Style{
	string(Reproduced): chart.Series(0),
	string(Close):      chart.Series(3),
	string(Consistent): chart.Series(4),
	string(Differs):    chart.Series(1),
	string(Conflict):   chart.Series(2),
}
