package view

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/inequality"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Gradient is the groups of one place, sex and year, in order.
type Gradient struct {
	Place     analysis.Place
	Sex       analysis.Sex
	Year      int
	Groups    []inequality.Group
	Reference string
	// Indices is nil if the groups allow none.
	Indices *inequality.Indices
}

// InequalityRows has a row for each measure of each group, and for each index.
func InequalityRows(gradients ...Gradient) tidy.Frame {
	type row struct {
		yearly
		Measure, Group string
		Value          analysis.Estimate `tidy:"estimate,lower,upper"`
	}
	var list []row
	for _, g := range gradients {
		add := func(measure, group string, value analysis.Estimate) {
			list = append(list, row{yearly{g.Place, g.Sex, g.Year}, measure, group, value})
		}
		reference := slices.IndexFunc(g.Groups, func(own inequality.Group) bool { return own.Name == g.Reference })
		for i, own := range g.Groups {
			if add("rate", own.Name, own.Rate.Estimate); reference >= 0 && i != reference {
				add("ratio", own.Name, standard.Ratio(own.Rate, g.Groups[reference].Rate))
				add("difference", own.Name, standard.Difference(own.Rate, g.Groups[reference].Rate))
			}
		}
		if g.Indices != nil {
			add("sii", "", g.Indices.Slope)
		}
		if g.Indices != nil && !math.IsNaN(g.Indices.Relative.Value) {
			add("rii", "", g.Indices.Relative)
		}
	}
	rows := tidy.Of(list)
	return rows.Export(ownAfter(rows, "place sex year", "measure", "group"), "estimate lower upper")
}

// Inequality prints [InequalityRows].
func Inequality(gradients ...Gradient) *exhibit.Table {
	rows := InequalityRows(gradients...)
	value := table.Cell{Column: "estimate", Format: two}
	return declared.Table("inequality", table.Layout{
		Title: "Inequality in age-standardised death rates",
		Caption: "Rates, differences and the slope index (sii) are per 100,000. Ratios and differences are against " +
			gradients[0].Reference + ". The slope and the relative index (rii) set the last end against the first.",
		Before: strata(rows, "sex", "year", "group", "measure"),
		Cells:  []table.Cell{value, value.Limits(intervalHeading)},
	}, rows)
}

// InequalityPlot draws each group's rate against its cumulative share of the people, with the line of the indices.
// Groups without indices are drawn side by side.
func InequalityPlot(gradients ...Gradient) (*exhibit.Figure, error) {
	type row struct {
		yearly
		Group      string
		Rank, Line float64
		Rate       analysis.Estimate `tidy:"rate,lower,upper"`
	}
	hasLines := slices.ContainsFunc(gradients, func(g Gradient) bool { return g.Indices != nil })
	var list []row
	for _, g := range gradients {
		add := func(group string, rank float64, rate analysis.Estimate) {
			line := g.Indices.First + rank*g.Indices.Slope.Value
			list = append(list, row{yearly{g.Place, g.Sex, g.Year}, group, 100 * rank, line, rate})
		}
		for i, own := range g.Groups {
			if g.Indices != nil {
				add(own.Name, g.Indices.Ranks[i], own.Rate.Estimate)
			} else if !hasLines {
				list = append(list, row{yearly: yearly{g.Place, g.Sex, g.Year}, Group: own.Name, Rate: own.Rate.Estimate})
			}
		}
		if g.Indices != nil {
			add("the first end", 0, analysis.MissingEstimate())
			add("the last end", 1, analysis.MissingEstimate())
		}
	}
	rows := tidy.Of(list).Export("place sex year group", "rank rate lower upper line")
	c, err := panelled(chart.Of(rows), rows, "year")
	if err != nil {
		return nil, err
	}
	c = c.Title("Age-standardised death rates by group")
	if !hasLines {
		return declared.Figure("inequality", c.Caption("With 95% intervals.").X("rate",
			"Deaths per 100,000").Y("group").Forest()), nil
	}
	return declared.Figure("inequality", c.
		Caption("Each group stands at the middle of its share, with a 95% interval. The line's rise is the slope index.").
		X("rank", "Cumulative share of the people, from the first group (%)").Y("rate", "Deaths per 100,000").
		Lines(chart.Mark{Column: "line"}).Forest()), nil
}
