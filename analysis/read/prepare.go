package read

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/ledger"
)

// rewording returns the function that follows the user's labels, in a whole text or as words of it.
func (f *file) rewording() func(string) string {
	labels := where(f.Options.Labels, func(l Label) bool { return !l.isNumber() })
	patterns := make([]*regexp.Regexp, len(labels))
	for i, l := range labels {
		old := strings.Join(strings.Fields(regexp.QuoteMeta(strings.ToValidUTF8(l.Old, ""))), `\s+`)
		patterns[i] = regexp.MustCompile(`(?i)(^|[^\pL\pN])` + old + `($|[^\pL\pN])`)
	}
	return func(text string) string {
		// A label for the whole text comes before those for its words, and none applies to another's result.
		i := slices.IndexFunc(labels, func(l Label) bool {
			return strings.EqualFold(strings.Join(strings.Fields(text), " "), l.Old)
		})
		if i >= 0 {
			f.hints.Use(hint.Label{Old: labels[i].Old}.Name())
			return labels[i].New
		}
		original := text
		for i, l := range labels {
			if patterns[i].MatchString(original) {
				f.hints.Use(hint.Label{Old: l.Old}.Name())
				text = patterns[i].ReplaceAllString(text, "${1}"+strings.ReplaceAll(l.New, "$", "$$")+"${2}")
			}
		}
		return text
	}
}

// cropped returns the part of a grid that the user chose, with the lines of prose just above it as titles.
func (a *attempt) cropped(grid *cells.Grid, area cells.Area) (*cells.Grid, error) {
	if grid.Names != nil { // a spreadsheet would show the names as the first row
		area.Top, area.Bottom = max(area.Top-1, 0), area.Bottom-1
	}
	if area.Top >= grid.Rows || area.Left >= len(grid.Columns) {
		return nil, fmt.Errorf("the cells %s lie outside the sheet, which has %s", area, grid.Area())
	}
	end, right := grid.Rows, len(grid.Columns)
	for _, outside := range []cells.Area{
		{Bottom: area.Top - 1, Right: right},
		{Top: area.Top, Bottom: area.Bottom, Right: area.Left - 1},
		{Top: area.Top, Left: area.Right + 1, Bottom: area.Bottom, Right: right},
		{Top: area.Bottom + 1, Bottom: max(end, area.Bottom), Right: right},
	} {
		outside.Right = max(outside.Right, outside.Left-1)
		a.outside = append(a.outside, ledger.Whole(grid.Part(outside), ledger.Reason{Fate: ledger.Dropped,
			Why: "outside --cells"}))
	}
	a.LeftOut = append(a.LeftOut, fmt.Sprintf("Whatever lies outside the cells %s is left out, as asked.", area))
	part := grid.Part(area)
	above := grid.Part(cells.Area{Left: area.Left, Bottom: area.Top - 1, Right: area.Right})
	part.Titles = slices.Clone(part.Titles)
	for row := above.Rows - 1; row >= 0 && above.Filled(row) <= 1 && grid.Names == nil; row-- {
		if above.Kind(row, 0) == cells.Text {
			part.Titles = slices.Insert(part.Titles, len(grid.Titles), above.Text(row, 0))
		}
	}
	return part, nil
}
