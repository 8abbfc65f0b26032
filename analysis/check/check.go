// Package check is the last stage of reading, and serves tables from any other source too.
// It finds numbers that were read without fault and still are not what they seem:
// running totals, percentages, wrong units, gaps, and wholes among their parts.
package check

import (
	"slices"

	"example.org/graunt/analysis"
)

// Table returns the table with running totals undone, and with a note on each doubt.
// It returns an error, with the likely cause, for numbers that cannot be deaths and people.
func Table(table *analysis.Table) (*analysis.Table, error) {
	table, err := withoutRunningTotals(table)
	if err != nil {
		return nil, err
	}
	if err := refusePercentages(table); err != nil {
		return nil, err
	}
	table = withoutZerosToCome(table)
	rates, err := Rates(table)
	if err != nil {
		return nil, err
	}
	table.Notes.Merge(slices.Concat(table.CheckTotals(), sexesAgainstTotals(table), gaps(table), rates))
	return table, nil
}

// byPlace returns the series of each place.
func byPlace(series []analysis.Series) [][]analysis.Series {
	var places [][]analysis.Series
	for len(series) > 0 {
		n := 1
		for n < len(series) && series[n].Place == series[0].Place {
			n++
		}
		places = append(places, series[:n])
		series = series[n:]
	}
	return places
}
