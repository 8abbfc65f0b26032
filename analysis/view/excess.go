// Package view makes exhibits of the library's results, for a first look in a
// notebook or a terminal and as parts of a study's own exhibits.
package view

import (
	"errors"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// The formats, by their decimals.
var (
	whole = exhibit.Fixed(0)
	one   = exhibit.Fixed(1)
	two   = exhibit.Fixed(2)
	three = exhibit.Fixed(3)
)

const intervalHeading = "95% interval"

// printed returns the table of a layout that is this package's own, and so has no mistake.
func printed(id string, layout table.Layout, rows tidy.Frame) *exhibit.Table {
	t, err := layout.Of(rows)
	if err != nil {
		panic(err)
	}
	t.ID = id
	return t
}

// drawn is [printed] for a chart, which may have no rows.
func drawn(id string, declared chart.Declared) *exhibit.Figure {
	f, err := declared.Figure()
	if err != nil && !errors.Is(err, chart.ErrNoRows) {
		panic(err)
	}
	f.ID = id
	return f
}

// listed prints each column of the rows' file as it is.
func listed(id, title string, rows tidy.Frame) *exhibit.Table {
	data, err := rows.Data()
	if err != nil {
		panic(err)
	}
	return exhibit.NewTable(exhibit.Info{ID: id, Title: title, Data: data})
}

// strata returns the cells that name a row: its place, the strata of the user's own, and the other columns.
func strata(rows tidy.Frame, others ...string) []table.Cell {
	return table.Columns(slices.Concat([]string{"place"}, rows.Own(), others)...)
}

// StratumKeys starts a row with the columns place, sex and age.
func StratumKeys(s analysis.Stratum) exhibit.Row {
	return exhibit.Keys(string(s.Place.Base()), string(s.Sex), s.Age.String())
}

type excessRow struct {
	analysis.Stratum
	Observed, Expected float64
	Excess             analysis.Estimate `tidy:"excess,lower,upper"`
	PScore             float64
	Model              excess.ModelName
	Interval           excess.Interval
	Lacks              string
	Notes              analysis.Notes
}

func rowOf(r excess.Result) excessRow {
	return excessRow{
		Stratum:  r.Stratum,
		Observed: r.Observed,
		Expected: r.Expected,
		Excess:   r.Excess,
		PScore:   r.PScore,
		Notes:    r.Notes,
	}
}

const excessColumns = "observed expected excess lower upper p_score"

// ExcessRows returns results as tidy data, with the columns of [Excess].
func ExcessRows(results ...excess.Result) tidy.Frame {
	rows := make([]excessRow, len(results))
	for i, r := range results {
		rows[i] = rowOf(r)
	}
	return tidy.Of(rows).Export("place sex age", excessColumns)
}

// Excess returns a table with a row for each result.
func Excess(results ...excess.Result) *exhibit.Table { return excessTable(ExcessRows(results...)) }

func excessTable(rows tidy.Frame, after ...string) *exhibit.Table {
	beyond := table.Cell{Column: "excess", Format: whole}
	return printed("excess", table.Layout{
		Title:  "Excess deaths",
		Before: strata(rows, "sex", "age"),
		Cells: []table.Cell{
			{Column: "observed", Format: whole},
			{Column: "expected", Format: whole},
			beyond,
			beyond.Limits(intervalHeading),
			{Column: "p_score", Heading: "P-score (%)", Format: one},
		},
		After: table.Columns(after...),
	}, rows)
}

// Estimates is [Excess] with each row's model and interval, and the strata that a total lacks if any does.
// The print shows the model only if there are several.
func Estimates(estimates ...excess.Estimate) *exhibit.Table {
	lacksAny := slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return len(e.Lacks) > 0 })
	return estimatesTable(estimates, lacksAny)
}

// EstimatesWithLacks is [Estimates] that always has the column lacks.
func EstimatesWithLacks(estimates ...excess.Estimate) *exhibit.Table {
	return estimatesTable(estimates, true)
}

func estimatesTable(estimates []excess.Estimate, withLacks bool) *exhibit.Table {
	list := make([]excessRow, len(estimates))
	for i, e := range estimates {
		list[i] = rowOf(e.Result)
		list[i].Model = e.Model
		list[i].Interval = e.Interval
		list[i].Lacks = e.Lacking()
	}
	rows := tidy.Of(list)
	columns := slices.Concat([]string{excessColumns, "model", "interval"}, rows.Own())
	if withLacks {
		columns = append(columns, "lacks")
	}
	rows = rows.Export("place sex age", strings.Join(columns, " "))
	if slices.Contains(rows.Varying(), "model") {
		return excessTable(rows, "model")
	}
	return excessTable(rows)
}
