package view

import (
	"cmp"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/tidy"
)

func stratumTitle(s analysis.Stratum) string {
	title := string(s.Sex) + ", " + s.Age.Label()
	if s.Sex == analysis.BothSexes {
		title = "both sexes, " + s.Age.Label()
	}
	if s.Place == analysis.AllPlaces {
		return title
	}
	return s.Place.Name() + ", " + title
}

// gapless returns each period from the series' first to its last, with its
// position among the points or −1, so that a missing period breaks a line.
func gapless(s analysis.Series) (times []analysis.Time, positions []int) {
	next := 0
	for _, t := range s.Calendar.Periods(s.Years()) {
		for next < len(s.Points) && s.Points[next].Compare(t) < 0 {
			next++
		}
		switch {
		case next < len(s.Points) && s.Points[next].Time == t:
			times, positions = append(times, t), append(positions, next)
		case next > 0 && next < len(s.Points) && (t.Period != 53 || !s.Calendar.IsWeekly()):
			times, positions = append(times, t), append(positions, -1)
		}
	}
	return times, positions
}

// panelOf names a stratum's panel. The number keeps apart two results of one stratum.
func panelOf(number int, s analysis.Stratum) tidy.Name {
	return tidy.Name{Code: strconv.Itoa(number), Label: stratumTitle(s)}
}

// Baseline draws observed and expected deaths, a panel for each baseline.
func Baseline(baselines ...*excess.Baseline) *exhibit.Figure {
	type row struct {
		Panel tidy.Name
		analysis.Stratum
		Period   tidy.Period
		Observed float64
		Expected analysis.Estimate `tidy:"expected,lower,upper"`
	}
	var rows []row
	var notes analysis.Notes
	var unit string
	shaded := map[string][]analysis.DateRange{}
	for k, b := range baselines {
		panel := panelOf(k, b.Stratum)
		shaded[panel.Code] = untrained(b)
		unit = cmp.Or(unit, b.Calendar.PeriodName())
		notes.Merge(b.Notes)
		times, positions := gapless(b.Series)
		for j, i := range positions {
			prediction := analysis.MissingEstimate()
			if i >= 0 {
				prediction = b.Prediction(i)
			}
			period := tidy.Period{Calendar: b.Calendar, Time: times[j]}
			rows = append(rows, row{panel, b.Stratum, period, b.At(times[j]).Deaths, prediction})
		}
	}
	expected := chart.Mark{Key: "Expected", Style: chart.Series(1)}
	f := declared.Figure("baseline",
		chart.Of(tidy.Of(rows).Export("place sex age year period", "observed expected lower upper")).
			Title("Observed and expected deaths").
			Caption("The band is a 95% prediction interval for a single period.").
			X("period").
			Y("expected", "Deaths a "+unit).FreeY().
			Facet("panel").Columns((len(baselines)+5)/6).
			Shade("Not trained on", func(r tidy.Row) []analysis.DateRange { return shaded[r.Code("panel")] }).
			Bands(expected).
			Lines(expected, chart.Mark{Column: "observed", Key: "Observed", Size: 0.6}))
	f.Notes = notes.Lines()
	return f
}

func untrained(b *excess.Baseline) []analysis.DateRange {
	var ranges []analysis.DateRange
	for i, p := range b.Points {
		switch dates := b.Calendar.Dates(p.Time); {
		case b.Trained[i]:
		case i > 0 && !b.Trained[i-1]:
			ranges[len(ranges)-1].Last = dates.Last
		default:
			ranges = append(ranges, dates)
		}
	}
	return ranges
}

// Change draws smoothed percent changes, a panel for each.
func Change(changes ...*excess.Change) *exhibit.Figure {
	type row struct {
		Panel tidy.Name
		analysis.Stratum
		Period  tidy.Period
		Percent analysis.Estimate `tidy:"percent,lower,upper"`
	}
	var rows []row
	var notes analysis.Notes
	for k, c := range changes {
		notes.Merge(c.Notes)
		smoothed := analysis.Series{Calendar: c.Calendar}
		for _, p := range c.Points {
			smoothed.Points = append(smoothed.Points, analysis.MissingPoint(p.Time))
		}
		panel := panelOf(k, c.Stratum)
		times, _ := gapless(smoothed)
		for _, t := range times {
			rows = append(rows, row{panel, c.Stratum, tidy.Period{Calendar: c.Calendar, Time: t}, c.At(t).Percent()})
		}
	}
	f := declared.Figure("change", chart.Of(tidy.Of(rows).Export("place sex age year period", "percent lower upper")).
		Title("Smoothed percent change from expected deaths").
		Caption("Bands are pointwise 95% intervals.").
		X("period").
		Y("percent", "Change from expected deaths (%)").
		Facet("panel").
		Bands().Lines().ZeroLine())
	f.Notes = notes.Lines()
	return f
}
