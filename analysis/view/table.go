package view

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
)

// previewLines is how many lines an overview prints. Its data have them all.
const previewLines = 12

// Table returns an overview of a table of deaths: a row for each stratum.
func Table(table *analysis.Table) *exhibit.Table {
	unit := table.Calendar.PeriodName()
	t := &exhibit.Table{Info: exhibit.Info{ID: "overview", Title: "Deaths and population by " + unit, Notes: table.Notes.Lines(),
		Caption: fmt.Sprintf("Places: %d. Strata: %d.", len(table.Places()), len(table.Series)),
		Data:    exhibit.NewData("place sex age", "first last periods deaths population")}}
	t.Grid.Columns = exhibit.TextColumns("Place", "Sex", "Age", "First", "Last")
	t.Grid.AddNumeric("Known "+unit+"s", "Deaths", "Median population")
	count := exhibit.Fixed(0)
	var places []analysis.Place
	for _, s := range table.Series {
		if len(s.Points) == 0 {
			continue
		}
		places = append(places, s.Place)
		known := s
		known.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool { return math.IsNaN(p.Deaths) })
		deaths, _ := known.Total()
		first, last, periods := s.Calendar.Format(s.Points[0].Time), s.Calendar.Format(s.Points[len(s.Points)-1].Time), float64(len(known.Points))
		t.Data.Add(StratumKeys(s.Stratum).Texts(first, last).Numbers(periods, deaths, s.MedianPopulation()))
		t.Grid.AddLine(s.Place.Name(), s.Sex.Label(), s.Age.Label(), first, last, count(periods), count(deaths), count(s.MedianPopulation()))
	}
	AddOwn(t.Data, places)
	return Head(t, previewLines)
}

// Head returns the table with only its first n lines printed. Its data stay whole.
func Head(t *exhibit.Table, n int) *exhibit.Table {
	if len(t.Grid.Lines) <= n {
		return t
	}
	head := *t
	head.Notes = append([]string{fmt.Sprintf("Only the first %d of %d rows are shown.", n, len(t.Grid.Lines))}, t.Notes...)
	head.Grid.Lines = t.Grid.Lines[:n]
	return &head
}

// Summary returns a model's coefficients as a table.
func Summary(s stats.Summary) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "coefficients", Title: "Coefficients of a " + s.Model, Notes: s.Warnings,
		Data: exhibit.NewData("term", "estimate standard_error lower upper p")}}
	t.Grid.Columns = exhibit.TextColumns("Term")
	t.Grid.AddNumeric("Estimate", "Standard error", "95% interval", "p")
	var numbers []float64
	for _, term := range s.Terms {
		numbers = append(numbers, term.Estimate, term.StandardError)
	}
	format := exhibit.Fitting(numbers...)
	for _, term := range s.Terms {
		t.Data.Add(exhibit.Keys(term.Name).Numbers(term.Estimate, term.StandardError, term.Lower, term.Upper, term.P))
		t.Grid.AddLine(term.Name, format(term.Estimate), format(term.StandardError), format.Range(term.Lower, term.Upper), exhibit.PValue(term.P))
	}
	for i, statistic := range s.Statistics {
		if i > 0 {
			t.Caption += "; "
		}
		t.Caption += statistic.Name + " " + exhibit.Fitting(statistic.Value)(statistic.Value)
	}
	return t
}
