package view

import (
	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

type yearly struct {
	Place analysis.Place
	Sex   analysis.Sex
	Year  int
}

// Rates returns a table of directly standardised rates.
func Rates(rates ...standard.Yearly[standard.Rate]) *exhibit.Table {
	type row struct {
		yearly
		Rate analysis.Estimate `tidy:"rate,lower,upper"`
	}
	list := make([]row, len(rates))
	for i, r := range rates {
		list[i] = row{yearly{r.Place, r.Sex, r.Year}, r.Result.Estimate}
	}
	rows := tidy.Of(list)
	rate := table.Cell{Column: "rate", Heading: "Per 100,000", Format: one}
	return declared.Table("rates", table.Layout{
		Title:  "Age-standardised death rates",
		Before: strata(rows, "sex", "year"),
		Cells:  []table.Cell{rate, rate.Limits(intervalHeading)},
	}, rows)
}

// SMRs returns a table of standardised mortality ratios.
func SMRs(ratios ...standard.Yearly[standard.SMR]) *exhibit.Table {
	list := make([]smrRow, len(ratios))
	for i, r := range ratios {
		list[i] = smrRowOf(r)
	}
	return smrTable(tidy.Of(list))
}

type smrRow struct {
	yearly
	Observed, Expected float64
	SMR                analysis.Estimate `tidy:"smr,lower,upper"`
}

func smrRowOf(r standard.Yearly[standard.SMR]) smrRow {
	return smrRow{yearly{r.Place, r.Sex, r.Year}, r.Result.Observed, r.Result.Expected, r.Result.Estimate}
}

func smrTable(rows tidy.Frame, after ...table.Cell) *exhibit.Table {
	smr := table.Cell{Column: "smr", Heading: "SMR", Format: three}
	return declared.Table("smr", table.Layout{
		Title:  "Standardised mortality ratios",
		Before: strata(rows, "sex", "year"),
		Cells: []table.Cell{
			{Column: "observed", Format: whole},
			{Column: "expected", Format: one},
			smr,
			smr.Limits(intervalHeading),
		},
		After: after,
	}, rows)
}
