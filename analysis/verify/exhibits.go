package verify

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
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

// Scoreboard counts the verdicts of each part, and of all. heading says what the parts are.
func Scoreboard(heading string, parts ...Named) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "agreement", Title: "Verdicts on the printed numbers",
		Caption: "Reproduced: equal after the paper's rounding. Close: within the stated tolerance. Conflict: the paper's own values disagree.",
		Data:    exhibit.NewData(strings.ToLower(heading), "numbers reproduced close differs conflict no_data")}}
	t.Grid.Columns = exhibit.TextColumns(heading)
	t.Grid.AddNumeric("Numbers", "Reproduced", "Close", "Differs", "Conflict", "No data")
	all := Named{Name: "All"}
	for _, part := range parts {
		all.Findings = append(all.Findings, part.Findings...)
	}
	for _, part := range append(slices.Clone(parts), all) {
		row := exhibit.Keys(part.Name).Int(len(part.Findings))
		for _, v := range verdicts {
			row = row.Int(len(part.with(v)))
		}
		line := []string{part.Name}
		for _, count := range row[1:] {
			line = append(line, exhibit.Fixed(0)(count.Number))
		}
		t.Data.Add(row)
		t.Grid.AddLine(line...)
	}
	t.Grid.Lines[len(parts)].Strong = true
	return t
}

// List returns a table with a row for each finding of each study.
func List(studies ...Named) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "verdicts", Title: "The verdict on each printed number",
		Data: exhibit.NewData("study exhibit row column", "published computed verdict reason printed_as new")}}
	t.Grid.Columns = exhibit.TextColumns("Study", "Exhibit", "Row", "Column")
	t.Grid.AddNumeric("Published", "Computed")
	t.Grid.Columns = append(t.Grid.Columns, exhibit.TextColumns("Verdict", "Reason")...)
	for _, s := range studies {
		for _, f := range s.Findings {
			precision := fmt.Sprintf("to %.6g", f.High-f.Low)
			if strings.HasPrefix(f.Text, "<") {
				precision = "an upper bound"
			}
			t.Data.Add(exhibit.Keys(s.Name, f.Exhibit, f.Row, f.Column).Numbers(f.Value, f.Computed).Texts(string(f.Verdict), f.Reason, precision, strconv.FormatBool(f.IsNew)))
			t.Grid.AddLine(s.Name, f.Exhibit, f.Row, f.Column, f.Text, beside(f.Cell, f.Computed), string(f.Verdict), f.Reason)
		}
	}
	return t
}

// Tolerances returns the table of what counts as close, and why.
func (findings Findings) Tolerances() *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "tolerances", Title: "What counts as close", Caption: "Each tolerance is added to the paper's rounding.",
		Data: exhibit.NewData("exhibits columns", "tolerance ground")}}
	t.Grid.Columns = exhibit.TextColumns("Exhibits", "Columns", "Tolerance", "Ground")
	results := findings.Where(func(f Finding) bool { return f.tolerance.Rule != "" })
	for _, kind := range results.groupBy(func(f Finding) string { return f.tolerance.Rule + f.tolerance.Ground }) {
		tolerance := kind.Findings[0].tolerance
		texts := []string{names(kind.ByExhibit()), names(kind.groupBy(func(f Finding) string { return f.Column })), tolerance.Rule, tolerance.Ground}
		t.Data.Add(exhibit.Keys(texts...))
		t.Grid.AddLine(texts...)
	}
	return t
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
	t := &exhibit.Table{Info: exhibit.Info{ID: "differences", Title: "Each difference, with its reason",
		Caption: "Each printed number has the computed one after it in brackets. The CSV file has the verdict on every number.", Data: List(Named{study, findings}).Data}}
	t.Grid.Columns = exhibit.TextColumns("Exhibit", "Row", "Printed (computed)", "Verdict", "Note")
	shown := findings.Where(func(f Finding) bool { return f.Verdict == Differs || f.Verdict == Conflict || f.IsNew })
	for _, row := range shown.groupBy(func(f Finding) string { return fmt.Sprint(f.Exhibit, f.Row, f.Verdict, f.Reason) }) {
		var numbers []string
		for _, f := range row.Findings {
			numbers = append(numbers, fmt.Sprintf("%s\u00a0%s\u00a0(%s)", f.Column, strings.Replace(f.Text, "-", "−", 1), beside(f.Cell, f.Computed)))
		}
		f := row.Findings[0]
		reason := strings.ToUpper(f.Reason[:1]) + f.Reason[1:] + "."
		if !slices.Contains(t.Notes, reason) {
			t.Notes = append(t.Notes, reason)
		}
		t.Grid.AddLine(label(f.Exhibit), f.Row, strings.Join(numbers, "; "), string(f.Verdict), strconv.Itoa(slices.Index(t.Notes, reason)+1))
	}
	if len(shown) == 0 {
		t.Grid.AddLine("None", "", "", "", "")
	}
	for _, absent := range findings.with(NoData).groupBy(func(f Finding) string { return f.Reason }) {
		t.Notes = append(t.Notes, fmt.Sprintf("No data for %d of the numbers (%s): %s.", len(absent.Findings), names(absent.ByExhibit()), absent.Name))
	}
	return t
}

// Figure draws computed against printed numbers, a panel for each exhibit's column of ten or more. Limits of intervals are left out.
func (findings Findings) Figure() *exhibit.Figure {
	data, facets := exhibit.NewData("exhibit row column", "published computed verdict"), chart.Facets{Columns: 5, X: chart.Axis{Label: "Printed", Free: true}, Y: chart.Axis{Label: "Computed", Free: true}}
	styles := map[Verdict]chart.Style{Reproduced: chart.Series(0), Close: chart.Series(3), Differs: chart.Series(1), Conflict: chart.Series(2)}
	for _, v := range verdicts[:len(styles)] {
		facets.Legend = append(facets.Legend, chart.Key{Label: string(v), Style: styles[v], Swatch: chart.PointSwatch})
	}
	drawn := findings.Where(func(f Finding) bool {
		return !math.IsNaN(f.Computed) && !strings.HasSuffix(f.Column, "lower") && !strings.HasSuffix(f.Column, "upper") && f.Text[0] != '<'
	})
	for _, panel := range drawn.groupBy(func(f Finding) string { return strings.TrimPrefix(label(f.Exhibit), "Table ") + ": " + f.Column }) {
		if len(panel.Findings) < 10 {
			continue
		}
		low, high := math.Inf(1), math.Inf(-1)
		var layers []chart.Layer
		for _, v := range verdicts[:len(styles)] {
			points := chart.Points{Style: styles[v], Radius: 1.4}
			for _, f := range panel.with(v) {
				points.X, points.Y, low, high = append(points.X, f.Value), append(points.Y, f.Computed), min(low, f.Value, f.Computed), max(high, f.Value, f.Computed)
				data.Add(exhibit.Keys(f.Exhibit, f.Row, f.Column).Numbers(f.Value, f.Computed).Texts(string(v)))
			}
			layers = append(layers, points)
		}
		equal := chart.Line{X: []float64{low, high}, Y: []float64{low, high}, Style: chart.Neutral(), Width: 0.4}
		facets.Panels = append(facets.Panels, chart.Panel{Title: panel.Name, Layers: append([]chart.Layer{equal}, layers...)})
	}
	if facets.Columns = min(facets.Columns, max(len(facets.Panels)/2, 2)); len(facets.Panels) == 0 {
		facets.Panels = []chart.Panel{{}}
	}
	return &exhibit.Figure{Info: exhibit.Info{ID: "agreement", Title: "Computed against printed numbers", Caption: "Each panel is a column of one table. On the line the two are equal.", Data: data}, Drawing: facets}
}
