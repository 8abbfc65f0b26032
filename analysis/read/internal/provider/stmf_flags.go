package provider

import (
	"fmt"
	"maps"
	"slices"

	"example.org/graunt/analysis"
)

// stmfFlags are the columns in which the STMF's output marks what it estimated.
var stmfFlags = []struct{ column, meaning string }{
	{"split", "the STMF split the deaths of %s into these age groups from broader ones, so they are estimates."},
	{"splitsex", "the STMF split the deaths of %s between the sexes, so each sex's are estimates."},
	{"forecast", "the STMF's exposures for %s are forecasts, and so are the populations here."},
}

// stmfFlagNotes returns a note for each place and flag, with the years that have it.
func stmfFlagNotes(s *sheet) analysis.Notes {
	place, year := s.header.column("countrycode"), s.header.column("year")
	var notes analysis.Notes
	for _, flag := range stmfFlags {
		column := s.header.column(flag.column)
		flagged := map[analysis.Place][]analysis.Time{}
		for sc := newScanner(s); column >= 0 && sc.scan(); {
			if sc.float(column) != 1 {
				continue
			}
			at := analysis.Time{Year: sc.year(year), Period: 1}
			if own := sc.place(place); !slices.Contains(flagged[own], at) {
				flagged[own] = append(flagged[own], at)
			}
		}
		for _, own := range slices.Sorted(maps.Keys(flagged)) {
			times := slices.SortedFunc(slices.Values(flagged[own]), analysis.Time.Compare)
			years := analysis.Years{First: times[0].Year, Last: times[len(times)-1].Year}
			notes = append(notes, analysis.Note{Place: own, Years: years,
				Text: fmt.Sprintf(flag.meaning, analysis.Annual.FormatRuns(times))})
		}
	}
	return notes
}
