package provider

import (
	"maps"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/words"
)

// What the formats of the Short-term Mortality Fluctuations series share.

// stmfWeeksInYear is the constant by which STMF turns a week's deaths into an
// annual rate, also in years of 53 weeks.
const stmfWeeksInYear = 52

// strayPoints is the most points that an unknown country code can have and
// still be taken for a slip, rather than for a place of the user's own.
const strayPoints = 12

// collectSTMF is [collect] that leaves out stray country codes, with a note. readRow is called concurrently.
func collectSTMF(s *sheet, readRow func(*scanner, emit)) (*analysis.Table, error) {
	table, scanners := collectShared(s, analysis.ISOWeeks, func(sc *scanner, builder *analysis.Builder) *scanner {
		for add := builder.Add; sc.scan(); {
			readRow(sc, add)
		}
		return sc
	})
	if table == nil {
		whole, sc, err := collect(s, analysis.ISOWeeks, readRow)
		if err != nil {
			return nil, err
		}
		table, scanners = whole, []*scanner{sc}
	}
	strangers := map[analysis.Place]int{}
	for _, sc := range slices.Backward(scanners) {
		maps.Copy(strangers, sc.strangers)
	}
	if len(strangers) == len(table.Places()) {
		return table, nil
	}
	for _, place := range slices.Sorted(maps.Keys(strangers)) {
		points, years := 0, analysis.Years{First: words.LastYear}
		for _, series := range table.Select(analysis.Selection{Places: []analysis.Place{place}}).Series {
			points, years = points+len(series.Points), years.Union(series.Years())
		}
		if points <= strayPoints {
			table.Series = slices.DeleteFunc(table.Series, func(s analysis.Series) bool { return s.Place == place })
			table.Notes.AddIn("", years, "The country code %s in %s of the weekly deaths is unknown; its data are left out.",
				cells.Quote(string(place)), s.positionName(strangers[place]))
		}
	}
	return table, nil
}
