// Package view makes exhibits of the library's results, for a first look in a
// notebook or a terminal and as parts of a study's own exhibits.
package view

import (
	"errors"
	"math"
	"slices"
	"strings"
	"time"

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
	return printed("excess", table.Layout{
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

// Estimates is [Excess] with each row's model and interval, and the strata that a total lacks if any does.
// The print shows the model only if there are several.
func Estimates(estimates ...excess.Estimate) *exhibit.Table {
	if slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return len(e.Lacks) > 0 }) {
		return estimatesTable(EstimateRows(estimates...), "lacks")
	}
	return estimatesTable(EstimateRows(estimates...), "")
}

// Periods is [Estimates] that always has the columns period and lacks, and has any standardised rates.
func Periods(estimates ...excess.Estimate) *exhibit.Table {
	if !hasRates(estimates) {
		return estimatesTable(EstimateRows(estimates...), "period lacks")
	}
	rate := table.Cell{Column: "excess_rate", Heading: "Standardised, per 100,000 a year", Format: one, Interval: table.Beside}
	const columns = "period observed_rate expected_rate excess_rate rate_lower rate_upper lacks"
	return estimatesTable(EstimateRows(estimates...), columns, rate)
}

func hasRates(estimates []excess.Estimate) bool {
	return slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return e.Rate != nil })
}

func estimateRow(e excess.Estimate) excessRow {
	row := rowOf(e.Result)
	row.Model = e.Model
	row.Interval = e.Interval
	row.Period = strings.ReplaceAll(e.Period, "–", "-")
	row.Lacks = e.Lacking()
	row.ObservedRate, row.ExpectedRate, row.ExcessRate = math.NaN(), math.NaN(), analysis.MissingEstimate()
	if e.Rate != nil {
		row.ObservedRate, row.ExpectedRate, row.ExcessRate = e.Rate.Observed, e.Rate.Expected, e.Rate.Excess
	}
	return row
}

// EstimateRows returns estimates as tidy data, with the columns of [Periods].
func EstimateRows(estimates ...excess.Estimate) tidy.Frame {
	list := make([]excessRow, len(estimates))
	for i, e := range estimates {
		list[i] = estimateRow(e)
	}
	return tidy.Of(list)
}

func estimatesTable(rows tidy.Frame, last string, after ...table.Cell) *exhibit.Table {
	columns := slices.Concat([]string{excessColumns, "model", "interval"}, rows.Own(), []string{last})
	if slices.Contains(rows.Varying(), "model") {
		after = append(after, table.Cell{Column: "model"})
	}
	return excessTable(rows.Export("place sex age", strings.Join(columns, " ")), after...)
}

// PeriodsPlot draws the excess of each part of the period, or its standardised rate, with a panel for each stratum.
// Running totals are a line in its band.
func PeriodsPlot(estimates ...excess.Estimate) *exhibit.Figure {
	type row struct {
		Panel string
		End   time.Time
		excessRow
	}
	rows := make([]row, len(estimates))
	isCumulative := false
	for i, e := range estimates {
		// Three days back is the middle of a last week, and so in that week's own year.
		rows[i] = row{stratumTitle(e.Stratum), e.Dates.Last.AddDate(0, 0, -3), estimateRow(e)}
		isCumulative = isCumulative || i > 0 && e.Dates.First.Equal(estimates[i-1].Dates.First) &&
			e.Dates.Last.After(estimates[i-1].Dates.Last) && e.Stratum == estimates[i-1].Stratum
	}
	c := chart.Of(tidy.Of(rows)).Title("Excess deaths").Caption("With 95% intervals.").Y("excess", "Excess deaths").FreeY()
	if hasRates(estimates) {
		c = c.Y("excess_rate", "Standardised excess per 100,000 a year")
	}
	c = c.Colour("model").Facet("panel").ZeroLine()
	if isCumulative {
		return drawn("cumulative", c.Title("Cumulative excess deaths").X("end", "Up to").Bands().Lines())
	}
	return drawn("periods", c.X("period").Forest())
}
