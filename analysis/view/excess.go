// Package view makes exhibits of the library's results, for a first look in a
// notebook or a terminal and as parts of a study's own exhibits.
package view

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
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
	Observed, Expected         float64
	Excess                     analysis.Estimate `tidy:"excess,lower,upper"`
	PScore                     float64
	Model                      excess.ModelName
	Interval                   excess.Interval
	Period                     string
	ObservedRate, ExpectedRate float64
	ExcessRate                 analysis.Estimate `tidy:"excess_rate,rate_lower,rate_upper"`
	Lacks                      string
	Notes                      analysis.Notes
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

func excessTable(rows tidy.Frame, after ...table.Cell) *exhibit.Table {
	beyond := table.Cell{Column: "excess", Format: whole}
	names := []string{"sex", "age"}
	if slices.Contains(rows.Varying(), "period") {
		names = append(names, "period")
	}
	return declared.Table("excess", table.Layout{
		Title:  "Excess deaths",
		Before: strata(rows, names...),
		Cells: []table.Cell{
			{Column: "observed", Format: whole},
			{Column: "expected", Format: whole},
			beyond,
			beyond.Limits(intervalHeading),
			{Column: "p_score", Heading: "P-score (%)", Format: one},
		},
		After: after,
	}, rows)
}
