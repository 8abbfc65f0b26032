package view

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/tidy"
)

// CheckPanels returns an error, with the remedy, for more strata than a figure has room for.
func CheckPanels(strata int) error {
	const mostPanels = 60
	if strata > mostPanels {
		return fmt.Errorf("%d strata are too many for one plot; sum them to %d or fewer with --by", strata, mostPanels)
	}
	return nil
}

// Draw returns a figure of one column of a table, with its interval if it has one. Time goes along the axis if
// there are several times, and else the label with the most values. A label with few is the colour,
// and the rest are panels.
func Draw(t *exhibit.Table, column, label string) (*exhibit.Figure, error) {
	f, err := drawRows(tidy.FromData(t.Data), t.Title, column, label)
	if err == nil {
		f.ID = t.ID
	}
	return f, err
}

func drawRows(rows tidy.Frame, title, column, label string) (*exhibit.Figure, error) {
	if rows.Has("quarter") {
		rows = rows.DeriveText("period", func(r tidy.Row) string { return r.Code("year") + "-Q" + r.Code("quarter") })
	}
	x, labels := axisOf(rows)
	c := chart.Of(rows).Title(title).X(x).Y(column, label)
	const mostColours = 6
	if i := slices.IndexFunc(labels, func(name string) bool { return len(rows.Groups(name)) <= mostColours }); i >= 0 {
		c = c.Colour(labels[i])
		labels = slices.Delete(labels, i, i+1)
	}
	if err := CheckPanels(len(rows.Groups(labels...))); err != nil {
		return nil, err
	}
	c = c.Facet(labels...).FreeYIfLopsided("Each panel has its own scale.")
	isSeries := rows.Kind(x).IsOrdered() && len(rows.Groups(x)) > 2
	switch hasInterval := rows.Kind(column) == tidy.Estimate; {
	case isSeries && hasInterval:
		c = c.Caption("With 95% intervals.").Bands().Lines()
	case isSeries:
		c = c.Lines()
	case hasInterval:
		c = c.Caption("With 95% intervals.").Forest()
	default:
		c = c.Bars()
	}
	return c.Figure()
}

// axisOf returns the column that goes along the axis, and the other labels that tell the rows apart, the fewest first.
func axisOf(rows tidy.Frame) (x string, labels []string) {
	times := []string{"period", "week", "month", "year"}
	labels = slices.DeleteFunc(rows.Varying(), func(name string) bool {
		return slices.Contains(times, name) || name == "default"
	})
	slices.SortStableFunc(labels, func(a, b string) int { return len(rows.Groups(a)) - len(rows.Groups(b)) })
	if i := slices.IndexFunc(times, func(name string) bool { return slices.Contains(rows.Varying(), name) }); i >= 0 {
		return times[i], labels
	}
	if last := len(labels) - 1; last >= 0 {
		return labels[last], labels[:last]
	}
	return rows.Columns()[0], nil
}

// ExpectancyPlot draws life expectancy at the youngest age over the years or, if there is one year, at each age.
func ExpectancyPlot(tables ...lifetable.Labelled) (*exhibit.Figure, error) {
	type row struct {
		yearly
		Age analysis.AgeGroup
		Ex  analysis.Estimate
	}
	hasYears := slices.ContainsFunc(tables, func(t lifetable.Labelled) bool { return t.Year != tables[0].Year })
	var rows []row
	for _, t := range tables {
		for _, r := range t.Rows {
			if hasYears {
				r.Age.To = analysis.OpenEnd
			}
			if rows = append(rows, row{yearly{t.Place, t.Sex, t.Year}, r.Age, r.E}); hasYears {
				break
			}
		}
	}
	f, err := drawRows(tidy.Of(rows), "Life expectancy", "ex", "Years")
	if err == nil {
		f.ID = "life-expectancy"
	}
	return f, err
}
