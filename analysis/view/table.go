package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// previewLines is how many lines an overview prints. Its data have them all.
const previewLines = 12

// Table returns an overview of a table of deaths: a row for each stratum.
func Table(source *analysis.Table) *exhibit.Table {
	type row struct {
		analysis.Stratum
		First, Last        string
		Periods            int
		Deaths, Population float64
	}
	var list []row
	for _, s := range source.Series {
		if len(s.Points) == 0 {
			continue
		}
		known := s
		known.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool {
			return math.IsNaN(p.Deaths)
		})
		deaths, _ := known.Total()
		first := s.Calendar.Format(s.Points[0].Time)
		last := s.Calendar.Format(s.Points[len(s.Points)-1].Time)
		list = append(list, row{s.Stratum, first, last, len(known.Points), deaths, s.MedianPopulation()})
	}
	rows := tidy.Of(list).Export("place sex age", "first last periods deaths population")
	unit := source.Calendar.PeriodName()
	t := declared.Table("overview", table.Layout{
		Title:   "Deaths and population by " + unit,
		Caption: fmt.Sprintf("Places: %d. Strata: %d.", len(source.Places()), len(source.Series)),
		Before:  strata(rows, "sex", "age", "first", "last"),
		Cells: []table.Cell{
			{Column: "periods", Heading: "Known " + unit + "s", Format: whole},
			{Column: "deaths", Format: whole},
			{Column: "population", Heading: "Median population", Format: whole},
		},
	}, rows)
	t.Notes = source.Notes.Lines()
	return t.Head(previewLines)
}

// Head is [exhibit.Table.Head].
func Head(t *exhibit.Table, n int) *exhibit.Table { return t.Head(n) }

// Summary returns a model's coefficients as a table.
func Summary(s stats.Summary) *exhibit.Table {
	var rows []Term
	var numbers []float64
	for _, term := range s.Terms {
		rows = append(rows, TermOf(term))
		numbers = append(numbers, term.Estimate, term.StandardError)
	}
	var statistics []string
	for _, statistic := range s.Statistics {
		statistics = append(statistics, statistic.Name+" "+exhibit.Fitting(statistic.Value)(statistic.Value))
	}
	estimate := table.Cell{Column: "estimate", Format: exhibit.Fitting(numbers...)}
	t := declared.Table("coefficients", table.Layout{
		Title:   "Coefficients of a " + s.Model,
		Caption: strings.Join(statistics, "; "),
		Cells: []table.Cell{
			{Column: "term"},
			estimate,
			{Column: "standard_error", Format: estimate.Format},
			estimate.Limits(intervalHeading),
			{Column: "p", Heading: "p", Format: exhibit.PValue},
		},
	}, tidy.Of(rows).Export("term", "estimate standard_error lower upper p"))
	t.Notes = s.Warnings
	return t
}
