package view

import (
	"math"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// LifeTables returns the life tables as one table.
func LifeTables(tables ...lifetable.Labelled) *exhibit.Table {
	type row struct {
		Place              analysis.Place
		Sex                analysis.Sex
		Year               int
		Age                analysis.AgeGroup
		Mx, Ax, Qx, Lx, Dx float64
		Lived              float64 `tidy:"Lx"`
		Left               float64 `tidy:"Tx"`
		Ex                 analysis.Estimate
		Disparity          float64
	}
	var list []row
	var notes analysis.Notes
	for _, t := range tables {
		for _, note := range t.Notes {
			notes = append(notes, analysis.Note{Place: t.Place, Text: note.Text})
		}
		for _, r := range t.Rows {
			list = append(list, row{t.Place, t.Sex, t.Year, r.Age, r.M, r.A, r.Q, r.L, r.D, r.Lived, r.Left, r.E,
				r.Disparity})
		}
	}
	rows := tidy.Of(list)
	rows = rows.Export("place sex year age", ownAfter(rows, "mx ax qx lx dx Lx Tx ex ex_lower ex_upper", "disparity"))
	rate := exhibit.Fixed(5)
	cell := func(name string, format exhibit.Format) table.Cell {
		return table.Cell{Column: name, Heading: name, Format: format}
	}
	t := declared.Table("life-table", table.Layout{
		Title:  "Life table",
		Before: strata(rows, "sex", "year", "age"),
		Cells: []table.Cell{
			cell("mx", rate), cell("ax", two), cell("qx", rate),
			cell("lx", whole), cell("dx", whole), cell("Lx", whole), cell("Tx", whole),
			cell("ex", two), cell("ex", two).Limits(intervalHeading), cell("disparity", two),
		},
	}, rows)
	t.Notes = notes.Lines()
	return t
}

// LeeCarter draws a model's parameters, and its index as far as the forecast.
func LeeCarter(f *leecarter.Forecast) *exhibit.Figure {
	type row struct {
		Parameter, At string
		X             int
		Value         analysis.Estimate
	}
	var rows []row
	add := func(parameter, at string, x int, value, standardError float64) {
		rows = append(rows, row{parameter, at, x, analysis.NormalEstimate(value, standardError)})
	}
	for x, age := range f.Ages {
		add("a", age.String(), age.From, f.A[x], math.NaN())
		add("b", age.String(), age.From, f.B[x], math.NaN())
	}
	for t, k := range f.K {
		add("k", strconv.Itoa(f.Train.First+t), f.Train.First+t, k, math.NaN())
	}
	add("k", strconv.Itoa(f.Year), f.Year, f.K[len(f.K)-1]+float64(f.Year-f.Train.Last)*f.Drift, f.IndexError)

	panels := chart.Of(tidy.Of(rows).Export("parameter at", "value")).
		Title("Lee–Carter model: "+f.Place.Name()+", "+string(f.Sex)).
		Caption("The first component holds "+whole(100*f.Explained)+"% of the variance. "+
			"The point is the forecast of k, with its 95% interval.").
		X("x", "Age").
		Y("value", "").
		PanelHeight(110)
	isForecast := func(r tidy.Row) bool { return !math.IsNaN(r.Estimate("value").Lower) }
	figure := declared.Figure("lee-carter", chart.Stack{{
		panels.Where("parameter", "a").PanelTitle("a(x), mean log death rate").Lines(),
		panels.Where("parameter", "b").PanelTitle("b(x), response to k").Lines().ZeroLine(),
		panels.Where("parameter", "k").PanelTitle("k(t), level of mortality").
			X("x").XAxis(chart.YearAxis(f.Train.Union(analysis.Year(f.Year)))).
			Lines(chart.Mark{Where: func(r tidy.Row) bool { return !isForecast(r) }}).
			Forest(chart.Mark{Where: isForecast, Style: chart.Series(1)}),
	}})
	figure.Notes = f.Notes.Lines()
	return figure
}
