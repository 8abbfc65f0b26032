package view

import (
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
)

// LifeTables returns the life tables as one table.
func LifeTables(tables ...lifetable.Labelled) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "life-table", Title: "Life table",
		Data: exhibit.NewData("place sex year age", "mx ax qx lx dx Lx Tx ex ex_lower ex_upper")}}
	t.Grid.Columns = exhibit.TextColumns("Place", "Sex", "Year", "Age")
	t.Grid.AddNumeric("mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "ex", "95% interval")
	rate, years, count := exhibit.Fixed(5), exhibit.Fixed(2), exhibit.Fixed(0)
	var notes analysis.Notes
	var places []analysis.Place
	for _, table := range tables {
		for _, note := range table.Notes {
			notes.Add(table.Place, "%s", note.Text)
		}
		for _, r := range table.Rows {
			places = append(places, table.Place)
			t.Data.Add(exhibit.Keys(string(table.Place.Base()),
				string(table.Sex)).Int(table.Year).Texts(r.Age.String()).
				Numbers(r.M, r.A, r.Q, r.L, r.D, r.Lived, r.Left, r.E.Value, r.E.Lower, r.E.Upper))
			t.Grid.AddLine(table.Place.Name(), table.Sex.Label(), strconv.Itoa(table.Year), r.Age.Label(), rate(r.M), years(r.A), rate(r.Q),
				count(r.L), count(r.D), count(r.Lived), count(r.Left), years(r.E.Value), years.Range(r.E.Lower, r.E.Upper))
		}
	}
	AddOwn(t.Data, places)
	t.Notes = notes.Lines()
	return t
}

// LeeCarter draws a model's parameters, and its index as far as the forecast.
func LeeCarter(f *leecarter.Forecast) *exhibit.Figure {
	data := exhibit.NewData("parameter at", "value")
	var ages, years []float64
	for x, age := range f.Ages {
		ages = append(ages, float64(age.From))
		data.Add(exhibit.Keys("a", age.String()).Numbers(f.A[x]))
		data.Add(exhibit.Keys("b", age.String()).Numbers(f.B[x]))
	}
	for t, k := range f.K {
		years = append(years, float64(f.Train.First+t))
		data.Add(exhibit.Keys("k", strconv.Itoa(f.Train.First+t)).Numbers(k))
	}
	var ahead chart.Estimates
	ahead.Add(float64(f.Year), analysis.NormalEstimate(f.K[len(f.K)-1]+float64(f.Year-f.Train.Last)*f.Drift, f.IndexError))
	data.Add(exhibit.Keys("k", strconv.Itoa(f.Year)).Numbers(ahead.Value[0]))
	panel := func(title string, x chart.Axis, layers ...chart.Layer) exhibit.Drawing {
		return chart.Facets{Panels: []chart.Panel{{Title: title, Layers: layers}}, X: x, Width: chart.PageWidth / 3, PanelHeight: 110}
	}
	style, byAge := chart.Series(0), chart.Axis{Label: "Age"}
	return &exhibit.Figure{
		Info: exhibit.Info{ID: "lee-carter", Title: "Lee–Carter model: " + f.Place.Name() + ", " + string(f.Sex), Data: data, Notes: f.Notes.Lines(),
			Caption: "The first component holds " + exhibit.Fixed(0)(100*f.Explained) + "% of the variance. The point is the forecast of k, with its 95% interval."},
		Drawing: chart.Rows{{
			panel("a(x), mean log death rate", byAge, chart.Line{X: ages, Y: f.A, Style: style}),
			panel("b(x), response to k", byAge, chart.Rule{}, chart.Line{X: ages, Y: f.B, Style: style}),
			panel("k(t), level of mortality", chart.YearAxis(f.Train.Union(analysis.Year(f.Year))),
				append(ahead.Dots(chart.Series(1)), chart.Line{X: years, Y: f.K, Style: style})...),
		}},
	}
}
