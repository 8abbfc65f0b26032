// Package check is the last stage of reading, and serves tables from any other source too.
// It finds numbers that were read without fault and still are not what they seem:
// running totals, percentages, wrong units, gaps, and wholes among their parts.
package check

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// Table returns the table with running totals undone, and with a note on each doubt.
// It returns an error, with the likely cause, for numbers that cannot be deaths and people.
func Table(table *analysis.Table) (*analysis.Table, error) { return Unstated.Table(table) }

// Table is the package's [Table] for counts that are known to have the course.
func (c Course) Table(table *analysis.Table) (*analysis.Table, error) {
	table, err := withoutRunningTotals(table, c)
	if err != nil {
		return nil, err
	}
	table = withoutZerosToCome(table)
	checks := []func(*analysis.Table) (analysis.Notes, error){
		func(t *analysis.Table) (analysis.Notes, error) { return nil, refusePercentages(t) },
		func(t *analysis.Table) (analysis.Notes, error) { return t.CheckTotals(), nil },
		func(t *analysis.Table) (analysis.Notes, error) { return sexesAgainstTotals(t), nil },
		func(t *analysis.Table) (analysis.Notes, error) { return gaps(t), nil },
		Rates,
	}
	notes, err := parallel.Map(checks,
		func(check func(*analysis.Table) (analysis.Notes, error)) (analysis.Notes, error) { return check(table) })
	if err != nil {
		return nil, err
	}
	table.Notes.Merge(slices.Concat(notes...))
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
