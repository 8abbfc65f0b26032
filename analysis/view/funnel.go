package view

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/smallarea"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Area is one place's mortality ratio, with what the others say about it.
type Area struct {
	standard.Yearly[standard.SMR]
	Smoothed   analysis.Estimate
	Exceedance float64
	// Funnel is shared by the areas that were fitted together. It is nil for a place that took no part.
	Funnel *smallarea.Funnel
}

// SmoothedSMRs is [SMRs] with each smoothed ratio, and the chance that the true one is above 1.
func SmoothedSMRs(areas ...Area) *exhibit.Table {
	type row struct {
		smrRow
		Smoothed   analysis.Estimate
		Exceedance float64
	}
	list := make([]row, len(areas))
	for i, a := range areas {
		list[i] = row{smrRowOf(a.Yearly), a.Smoothed, a.Exceedance}
	}
	rows := tidy.Of(list)
	released := ownAfter(rows, "observed expected smr lower upper", "smoothed smoothed_lower smoothed_upper exceedance")
	return smrTable(rows.Export("place sex year", released),
		table.Cell{Column: "smoothed", Format: three, Interval: table.Beside},
		table.Cell{Column: "exceedance", Heading: "Chance above 1", Format: three})
}

// Funnel draws each area's unsmoothed ratio against its expected deaths, and names those furthest outside the limits.
func Funnel(areas ...Area) (*exhibit.Figure, error) {
	type row struct {
		Panel, Point, Label string
		Expected, Ratio     float64
		Inner, Outer        analysis.Estimate
	}
	var order []*smallarea.Funnel
	peers := map[*smallarea.Funnel][]Area{}
	for _, a := range areas {
		if peers[a.Funnel] = append(peers[a.Funnel], a); a.Funnel != nil && len(peers[a.Funnel]) == 1 {
			order = append(order, a.Funnel)
		}
	}
	if order == nil {
		return nil, errors.New("there is no funnel, since no ratios were smoothed")
	}
	var list []row
	for _, f := range order {
		own, first := peers[f], peers[f][0]
		panel := string(first.Sex) + ", " + strconv.Itoa(first.Year)
		for _, stratum := range first.Place.Own() {
			panel += ", " + stratum.Value
		}
		score := func(a Area) float64 {
			return math.Abs(math.Sqrt(a.Result.Value)-1) / (math.Sqrt(f.Limits(a.Result.Expected, 0.95).Upper) - 1)
		}
		slices.SortStableFunc(own, func(a, b Area) int { return cmp.Compare(score(b), score(a)) })
		least, most := math.Inf(1), 0.0
		for i, a := range own {
			const mostLabels = 8
			r := row{panel, a.Place.Base().Name(), "", a.Result.Expected, a.Result.Value, analysis.MissingEstimate(),
				analysis.MissingEstimate()}
			if i < mostLabels/len(order) && score(a) > 1 {
				r.Label = r.Point
			}
			list, least, most = append(list, r), min(least, r.Expected), max(most, r.Expected)
		}
		for step := range 41 {
			expected := 0.9 * least * math.Pow(1.25*most/least, float64(step)/40)
			list = append(list, row{panel, "limit " + strconv.Itoa(step), "", expected, math.NaN(),
				f.Limits(expected, 0.95), f.Limits(expected, 0.998)})
		}
	}
	rows := tidy.Of(list).Export("panel point", "expected ratio inner_lower inner_upper outer_lower outer_upper")
	isLimit := func(r tidy.Row) bool { return math.IsNaN(r.Number("ratio")) }
	c := chart.Of(rows).PanelHeight(230)
	if len(order) > 1 {
		c = c.Facet("panel").Columns(min(len(order), 3)).PanelHeight(110)
	}
	return declared.Figure("funnel", c.
		Title("Mortality ratios against expected deaths").
		Caption("The ratios are not smoothed. The limits allow for chance and for the usual variation between areas.").
		X("expected", "Expected deaths").LogX().Y("ratio", "Observed over expected").
		Bands(chart.Mark{Column: "outer", Where: isLimit, Key: "99.8% limits", Style: chart.Neutral()},
			chart.Mark{Column: "inner", Where: isLimit, Key: "95% limits", Style: chart.Series(0)}).
		Rules(chart.Rule{At: 1}).
		Points(chart.Mark{Style: chart.Series(1)}).
		Labels("label")), CheckPanels(len(order))
}
