package view

import (
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/delay"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

const nowcastCaption = "Corrected by how counts of the same age grew in the latest releases, " +
	"with 95% intervals. If reporting has sped up, the correction is too large."

func nowcastRows(weeks []delay.Week) tidy.Frame {
	type row struct {
		analysis.Stratum
		Panel    string
		Week     tidy.Period
		Release  time.Time
		Reported float64
		Deaths   analysis.Estimate `tidy:"deaths,lower,upper"`
	}
	rows := make([]row, len(weeks))
	for i, w := range weeks {
		week := tidy.Period{Calendar: w.Calendar, Time: w.Time}
		rows[i] = row{w.Stratum, stratumTitle(w.Stratum), week, w.Release, w.Reported, w.Deaths}
	}
	return tidy.Of(rows).Export("place year week release", "reported deaths lower upper sex age")
}

// Nowcast returns a table of the reported and the corrected deaths of each week.
func Nowcast(weeks ...delay.Week) *exhibit.Table {
	rows := nowcastRows(weeks)
	corrected := table.Cell{Column: "deaths", Heading: "Corrected", Format: whole}
	return declared.Table("nowcast", table.Layout{
		Title:   "Deaths corrected for reporting delay",
		Caption: nowcastCaption,
		Before:  strata(rows, "sex", "age", "week"),
		Cells:   []table.Cell{{Column: "reported", Format: whole}, corrected, corrected.Limits(intervalHeading)},
	}, rows)
}

// NowcastPlot draws the weeks of one release, a panel for each stratum.
func NowcastPlot(weeks ...delay.Week) *exhibit.Figure {
	corrected := chart.Mark{Key: "Corrected"}
	rows := nowcastRows(weeks).DeriveText("label", func(r tidy.Row) string { return r.Label("week") })
	return declared.Figure("nowcast", chart.Of(rows).
		Title("Deaths corrected for reporting delay").
		Caption(nowcastCaption).
		X("label", "Week").
		Y("deaths", "Deaths a week").FreeY().
		Facet("panel").
		Bands(corrected).
		Lines(corrected, chart.Mark{Column: "reported", Key: "Reported", Style: chart.Series(1)}))
}
