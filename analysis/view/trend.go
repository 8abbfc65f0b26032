package view

import (
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/trend"
)

// Trend is the line of one stratum.
type Trend struct {
	analysis.Stratum
	*trend.Fit
}

// ownAfter lists some columns, then those of the user's own strata, and then more.
func ownAfter(rows tidy.Frame, before string, after ...string) (list string) {
	for _, name := range append(rows.Own(), after...) {
		list += " " + name
	}
	return before + list
}

// Trends has a row for each segment, and one for their average.
func Trends(trends ...Trend) *exhibit.Table {
	type row struct {
		analysis.Stratum
		Segment, From, To string
		Change            analysis.Estimate `tidy:"apc,lower,upper"`
	}
	var list []row
	for _, t := range trends {
		add := func(name string, s trend.Segment) {
			list = append(list, row{t.Stratum, name, strconv.Itoa(s.First), strconv.Itoa(s.Last), s.Change})
		}
		for i, s := range t.Segments {
			add(strconv.Itoa(i+1), s)
		}
		add("all", t.Average)
	}
	rows := tidy.Of(list)
	change := table.Cell{Column: "apc", Heading: "Change a year (%)", Format: two}
	return declared.Table("trend", table.Layout{
		Title:   "Annual percent changes in the death rate",
		Caption: "The line bends between segments. The row of all has their average.",
		Before:  strata(rows, "sex", "age", "segment", "from", "to"),
		Cells:   []table.Cell{change, change.Limits(intervalHeading)},
		Strong:  func(r tidy.Row) bool { return r.Code("segment") == "all" },
	}, rows.Export(ownAfter(rows, "place sex age", "segment"), "from to apc lower upper"))
}

// TrendPlot draws the fitted segments over the rates, on a logarithmic scale, with a panel for each place and age.
func TrendPlot(trends ...Trend) (*exhibit.Figure, error) {
	type row struct {
		analysis.Stratum
		Year         int
		Rate, Fitted float64
		IsJoinpoint  bool
	}
	var list []row
	for _, t := range trends {
		bends := map[int]bool{}
		for _, s := range t.Segments[1:] {
			bends[s.First] = true
		}
		for i, p := range t.Points {
			list = append(list, row{t.Stratum, p.Year, p.Rate, t.Fitted[i], bends[p.Year]})
		}
	}
	rows := tidy.Of(list).Export("place sex age year", "rate fitted")
	c, err := panelled(chart.Of(rows), rows, "age")
	if err != nil {
		return nil, err
	}
	isJoinpoint := func(r tidy.Row) bool { return r.Code("is_joinpoint") == "true" }
	return declared.Figure("trend", c.
		Title("Death rates, and their fitted trend").
		Caption("Small points are the rates, and large ones the joinpoints. A constant percent change is a straight line.").
		X("year").Y("fitted", "Deaths per 100,000").LogY().FreeY().
		Points(chart.Mark{Column: "rate", Size: 1}, chart.Mark{Where: isJoinpoint, Size: 2.4}).
		Lines()), nil
}

// panelled gives a chart a panel for each place, stratum of the user's own and value of some more columns that vary.
// The sexes are its colours, unless they are among those.
func panelled(c chart.Chart, rows tidy.Frame, more ...string) (chart.Chart, error) {
	var columns []string
	for _, name := range append(append([]string{"place"}, rows.Own()...), more...) {
		if len(rows.Groups(name)) > 1 {
			columns = append(columns, name)
		}
	}
	if !slices.Contains(more, "sex") && len(rows.Groups("sex")) > 1 {
		c = c.Colour("sex")
	}
	panels := len(rows.Groups(columns...))
	const fullPage = 18
	if c = c.Facet(columns...).Columns(min((panels+3)/4+min(panels-1, 1), 3)); panels > fullPage {
		c = c.Columns(5).PanelHeight(36)
	}
	return c, CheckPanels(panels)
}
