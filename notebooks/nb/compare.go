package nb

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Same shows a number that a notebook worked out beside the study's own, and fails the cell if they differ.
func Same(what string, worked, study float64) {
	if !(math.Abs(worked-study) <= 1e-9*math.Abs(study)) {
		Show(fmt.Errorf("%s: the cells above give %v, and the study %v", what, worked, study))
		return
	}
	type row struct {
		Number        string
		Worked, Study float64
	}
	digits := formatFor(study / 100)
	layout := table.Layout{Title: "The check holds", Before: table.Columns("number"), Cells: []table.Cell{
		{Column: "worked", Heading: "By hand", Format: digits},
		{Column: "study", Heading: "The study", Format: digits},
	}}
	Show(Named{ID: "check",
		Of: Must(layout.Of(tidy.Of([]row{{what, worked, study}}).Export("number", "worked study")))})
}

// WhatIf shows a column of an exhibit beside that of the same exhibit under another choice, which title names.
// The rows that move most come first.
func WhatIf(title, column string, published, changed exhibit.Exhibit) {
	before, after := published.About().Data, changed.About().Data
	if before == nil || after == nil {
		Show(fmt.Errorf("%s has no numbers", exhibit.Reference(published)))
		return
	}
	j := slices.Index(before.Columns, column)
	if j < 0 {
		Show(fmt.Errorf("there is no column %q among %s", column, strings.Join(before.Columns, ", ")))
		return
	}
	keys := before.Columns[:before.Keys]
	both := exhibit.NewData(strings.Join(keys, " "), "published what_if change")
	for _, row := range before.Rows {
		was, is := row[j].Number, after.Lookup(before.RowName(row), column)
		if row[j].IsNumber && !math.IsNaN(was) {
			both.Add(slices.Clone(row[:before.Keys]).Numbers(was, is, is-was))
		}
	}
	change := func(row exhibit.Row) float64 { return math.Abs(row[before.Keys+2].Number) }
	slices.SortStableFunc(both.Rows, func(a, b exhibit.Row) int { return cmp.Compare(change(b), change(a)) })
	digits := func(r tidy.Row) exhibit.Format {
		return formatFor(max(math.Abs(r.Number("published")), math.Abs(r.Number("what_if")), 0.1))
	}
	t := Must(table.Layout{
		Title:   "What if " + title + "?",
		Caption: fmt.Sprintf("The column %s of “%s”, with the largest changes first.", column, published.About().Title),
		Before:  table.Columns(keys...),
		Cells: []table.Cell{
			{Column: "published", Heading: "The paper's choices", FormatOf: digits},
			{Column: "what_if", FormatOf: digits},
			{Column: "change", FormatOf: digits},
		},
	}.Of(tidy.FromData(both)))
	for _, note := range changed.About().Notes {
		if !slices.Contains(published.About().Notes, note) {
			t.Notes = append(t.Notes, note)
		}
	}
	const shown = 10
	Show(Named{ID: "what-if", Of: t.Head(shown)})
}
