package view

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Estimates is [Excess] with each row's model and interval, and the strata that a total lacks if any does.
// The print shows the model only if there are several.
func Estimates(estimates ...excess.Estimate) *exhibit.Table {
	if slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return len(e.Lacks) > 0 }) {
		return estimatesTable(exported(estimates, "lacks"))
	}
	return estimatesTable(exported(estimates, ""))
}

// Periods is [Estimates] that always has the columns period and lacks, and has any standardised rates.
func Periods(estimates ...excess.Estimate) *exhibit.Table {
	return estimatesTable(PeriodRows(estimates...), rateCells(estimates)...)
}

func rateCells(estimates []excess.Estimate) []table.Cell {
	if !hasRates(estimates) {
		return nil
	}
	const heading = "Standardised, per 100,000 a year"
	return []table.Cell{{Column: "excess_rate", Heading: heading, Format: one, Interval: table.Beside}}
}

// PeriodRows returns the rows of [Periods], with the columns of its CSV file, and does not lay them out.
func PeriodRows(estimates ...excess.Estimate) tidy.Frame {
	return exported(estimates, periodColumns(estimates))
}

func periodColumns(estimates []excess.Estimate) string {
	if !hasRates(estimates) {
		return "period lacks"
	}
	return "period observed_rate expected_rate excess_rate rate_lower rate_upper lacks"
}

// PerPersonRows is [PeriodRows] with the excess per 100,000 people, and the limits of the P-score.
func PerPersonRows(estimates ...excess.Estimate) tidy.Frame {
	type row struct {
		excessRow
		Per100k                  analysis.Estimate `tidy:"per_100k"`
		PScoreLower, PScoreUpper float64
		Event                    string
		ExpectedUsual            float64
		ExcessUsual              analysis.Estimate
		Suppressed               string
	}
	list := make([]row, len(estimates))
	hasWithheld := false
	for i, e := range estimates {
		usual := cmp.Or(e.Usual, &excess.Result{})
		list[i] = row{estimateRow(e), e.Per100k(), e.Percent().Lower, e.Percent().Upper, e.Event, usual.Expected,
			usual.Excess, ""}
		if e.IsWithheld {
			list[i].Suppressed, hasWithheld = "yes", true
		}
	}
	columns := periodColumns(estimates) + " per_100k per_100k_lower per_100k_upper p_score_lower p_score_upper"
	if hasEvents(estimates) {
		columns += " event"
	}
	if hasCovariates(estimates) {
		columns += " expected_usual excess_usual excess_usual_lower excess_usual_upper"
	}
	if hasWithheld {
		columns += " suppressed"
	}
	return export(tidy.Of(list), columns)
}

func hasEvents(estimates []excess.Estimate) bool {
	return slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return e.Event != "" })
}

func hasCovariates(estimates []excess.Estimate) bool {
	return len(estimates) > 0 && estimates[0].Usual != nil
}

// PerPerson is [Periods] with the columns of [PerPersonRows]. It prints the excess per 100,000 if any row has one.
func PerPerson(estimates ...excess.Estimate) *exhibit.Table {
	after := rateCells(estimates)
	if slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return e.Population > 0 }) {
		after = slices.Insert(after, 0, table.Cell{Column: "per_100k", Heading: "Per 100,000", Format: one})
	}
	if hasCovariates(estimates) {
		after = append(after, table.Cell{Column: "excess_usual", Heading: "Excess at usual values", Format: whole,
			Interval: table.Beside})
	}
	if hasEvents(estimates) {
		after = append(after, table.Cell{Column: "event"})
	}
	return estimatesTable(PerPersonRows(estimates...), after...)
}

func exported(estimates []excess.Estimate, last string) tidy.Frame {
	return export(EstimateRows(estimates...), last)
}

func export(rows tidy.Frame, last string) tidy.Frame {
	columns := slices.Concat([]string{excessColumns, "model", "interval"}, rows.Own(), []string{last})
	return rows.Export("place sex age", strings.Join(columns, " "))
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

func estimatesTable(rows tidy.Frame, after ...table.Cell) *exhibit.Table {
	if slices.Contains(rows.Varying(), "model") {
		after = append(after, table.Cell{Column: "model"})
	}
	return excessTable(rows, after...)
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
	c := chart.Of(tidy.Of(rows)).
		Title("Excess deaths").
		Caption("With 95% intervals.").
		Y("excess", "Excess deaths").FreeY()
	if hasRates(estimates) {
		c = c.Y("excess_rate", "Standardised excess per 100,000 a year")
	}
	c = c.Colour("model").Facet("panel").ZeroLine()
	if isCumulative {
		return declared.Figure("cumulative", c.Title("Cumulative excess deaths").X("end", "Up to").Bands().Lines())
	}
	return declared.Figure("periods", c.X("period").Forest())
}
