// Package view makes exhibits of the library's results, for a first look in a
// notebook or a terminal and as parts of a study's own exhibits.
package view

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
)

// StratumKeys starts a row with the columns place, sex and age.
func StratumKeys(s analysis.Stratum) exhibit.Row {
	return exhibit.Keys(string(s.Place.Base()), string(s.Sex), s.Age.String())
}

// AddOwn gives the data a last column for each stratum of the user's own. places has that of each row.
func AddOwn(data *exhibit.Data, places []analysis.Place) {
	for _, name := range analysis.OwnNames(slices.Compact(slices.Clone(places))...) {
		data.Columns = append(data.Columns, name)
		for i, place := range places {
			data.Rows[i] = data.Rows[i].Texts(place.Value(name))
		}
	}
}

func placesOf[T any](rows []T, place func(T) analysis.Place) []analysis.Place {
	places := make([]analysis.Place, len(rows))
	for i, row := range rows {
		places[i] = place(row)
	}
	return places
}

// Excess returns a table with a row for each result.
func Excess(results ...excess.Result) *exhibit.Table {
	t := excessTable(results)
	AddOwn(t.Data, placesOf(results, func(r excess.Result) analysis.Place { return r.Place }))
	return t
}

func excessTable(results []excess.Result) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "excess", Title: "Excess deaths",
		Data: exhibit.NewData("place sex age", "observed expected excess lower upper p_score")}}
	t.Grid.Columns = exhibit.TextColumns("Place", "Sex", "Age")
	t.Grid.AddNumeric("Observed", "Expected", "Excess", "95% interval", "P-score (%)")
	var notes analysis.Notes
	count := exhibit.Fixed(0)
	for _, r := range results {
		t.Data.Add(StratumKeys(r.Stratum).Numbers(r.Observed, r.Expected, r.Excess.Value, r.Excess.Lower, r.Excess.Upper, r.PScore))
		t.Grid.AddLine(r.Place.Name(), r.Sex.Label(), r.Age.Label(), count(r.Observed), count(r.Expected),
			count(r.Excess.Value), count.Range(r.Excess.Lower, r.Excess.Upper), exhibit.Fixed(1)(r.PScore))
		notes = append(notes, r.Notes...)
	}
	t.Notes = notes.Lines()
	return t
}
