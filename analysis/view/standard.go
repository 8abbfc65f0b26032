package view

import (
	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/standard"
)

// Rates returns a table of directly standardised rates.
func Rates(rates ...standard.Yearly[standard.Rate]) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "rates", Title: "Age-standardised death rates", Data: exhibit.NewData("place sex year", "rate lower upper")}}
	t.Grid.Columns = exhibit.TextColumns("Place", "Sex")
	t.Grid.AddNumeric("Year", "Per 100,000", "95% interval")
	for _, r := range rates {
		row, one := exhibit.Keys(string(r.Place.Base()), string(r.Sex)).Int(r.Year), exhibit.Fixed(1)
		t.Data.Add(row.Numbers(r.Result.Value, r.Result.Lower, r.Result.Upper))
		t.Grid.AddLine(r.Place.Name(), r.Sex.Label(), row[2].String(), one(r.Result.Value), one.Range(r.Result.Lower, r.Result.Upper))
	}
	AddOwn(t.Data, placesOf(rates, func(r standard.Yearly[standard.Rate]) analysis.Place { return r.Place }))
	return t
}

// SMRs returns a table of standardised mortality ratios.
func SMRs(ratios ...standard.Yearly[standard.SMR]) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "smr", Title: "Standardised mortality ratios", Data: exhibit.NewData("place sex year", "observed expected smr lower upper")}}
	t.Grid.Columns = exhibit.TextColumns("Place", "Sex")
	t.Grid.AddNumeric("Year", "Observed", "Expected", "SMR", "95% interval")
	for _, r := range ratios {
		row, s, three := exhibit.Keys(string(r.Place.Base()), string(r.Sex)).Int(r.Year), r.Result, exhibit.Fixed(3)
		t.Data.Add(row.Numbers(s.Observed, s.Expected, s.Value, s.Lower, s.Upper))
		t.Grid.AddLine(r.Place.Name(), r.Sex.Label(), row[2].String(), exhibit.Fixed(0)(s.Observed), exhibit.Fixed(1)(s.Expected), three(s.Value), three.Range(s.Lower, s.Upper))
	}
	AddOwn(t.Data, placesOf(ratios, func(r standard.Yearly[standard.SMR]) analysis.Place { return r.Place }))
	return t
}
