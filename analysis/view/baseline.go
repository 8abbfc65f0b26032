package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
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

func valueAt(values []float64, i int) float64 {
	if i < 0 {
		return math.NaN()
	}
	return values[i]
}

// Baseline draws observed and expected deaths, a panel for each baseline.
func Baseline(baselines ...*excess.Baseline) *exhibit.Figure {
	data := exhibit.NewData("place sex age year period", "observed expected lower upper")
	observedStyle, expectedStyle := chart.Series(0), chart.Series(1)
	facets := chart.Facets{Y: chart.Axis{Label: "Deaths", Free: true}, Columns: (len(baselines) + 5) / 6, Legend: []chart.Key{
		{Label: "Observed", Style: observedStyle, Swatch: chart.LineSwatch},
		{Label: "Expected", Style: expectedStyle, Swatch: chart.LineSwatch | chart.BandSwatch},
		{Label: "Not trained on", Swatch: chart.ShadeSwatch},
	}}
	var notes analysis.Notes
	var years analysis.Years
	var places []analysis.Place
	for k, b := range baselines {
		if k == 0 {
			years, facets.Y.Label = b.Years(), "Deaths a "+b.Calendar.PeriodName()
		}
		years = years.Union(b.Years())
		notes.Merge(b.Notes)
		var expected chart.Estimates
		var observed []float64
		times, positions := gapless(b.Series)
		for j, i := range positions {
			prediction, deaths := analysis.MissingEstimate(), b.At(times[j]).Deaths
			if i >= 0 {
				prediction = b.Prediction(i)
			}
			expected.Add(b.Calendar.DecimalYear(times[j]), prediction)
			observed = append(observed, deaths)
			places = append(places, b.Place)
			data.Add(StratumKeys(b.Stratum).Int(times[j].Year).Int(times[j].Period).Numbers(deaths, prediction.Value, prediction.Lower, prediction.Upper))
		}
		layers := slices.Concat(Shades(untrained(b)), expected.Ribbon(expectedStyle), []chart.Layer{chart.Line{X: expected.At, Y: observed, Style: observedStyle, Width: 0.6}})
		facets.Panels = append(facets.Panels, chart.Panel{Title: stratumTitle(b.Stratum), Layers: layers})
	}
	AddOwn(data, places)
	facets.X = chart.DateAxis(years)
	return &exhibit.Figure{Drawing: facets, Info: exhibit.Info{ID: "baseline", Title: "Observed and expected deaths", Data: data, Notes: notes.Lines(),
		Caption: "The band is a 95% prediction interval for a single period."}}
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

// Diagnostics draws a baseline's training residuals: over time, their
// autocorrelation, and against the normal distribution.
func Diagnostics(b *excess.Baseline) *exhibit.Figure {
	data := exhibit.NewData("panel x", "y")
	dispersion := b.Regression.Pearson / float64(b.Regression.ResidualDF)
	all := b.Residuals()
	times, positions := gapless(b.Series)
	var x, residuals []float64
	trained := analysis.Years{First: math.MaxInt}
	for j, i := range positions {
		x, residuals = append(x, b.Calendar.DecimalYear(times[j])), append(residuals, valueAt(all, i)/math.Sqrt(dispersion))
		if !math.IsNaN(residuals[j]) {
			trained = trained.Union(analysis.Year(times[j].Year))
			data.Add(exhibit.Keys("residual").Numbers(x[j], residuals[j]))
		}
	}
	bars := chart.Bars{Width: 0.5, Style: chart.Series(0)}
	for lag := 1; lag <= b.Calendar.PeriodsIn(trained.First)/2; lag++ {
		bars.X, bars.Y = append(bars.X, float64(lag)), append(bars.Y, stats.Autocorrelation(residuals, lag))
		data.Add(exhibit.Keys("autocorrelation").Numbers(float64(lag), bars.Y[lag-1]))
	}
	sorted := slices.Sorted(slices.Values(stats.Known(residuals)))
	normal := make([]float64, len(sorted))
	for i := range sorted {
		normal[i] = distuv.UnitNormal.Quantile((float64(i) + 0.5) / float64(len(sorted)))
		data.Add(exhibit.Keys("quantile").Numbers(normal[i], sorted[i]))
	}
	chance := analysis.Z95 / math.Sqrt(float64(len(sorted)))
	panel := func(title string, x chart.Axis, y string, share float64, layers ...chart.Layer) exhibit.Drawing {
		return chart.Facets{Panels: []chart.Panel{{Title: title, Layers: layers}}, X: x, Y: chart.Axis{Label: y}, Width: chart.PageWidth * vg.Length(share), PanelHeight: 100}
	}
	dots := func(x, y []float64) chart.Layer { return chart.Points{X: x, Y: y, Style: chart.Series(0), Radius: 1} }
	return &exhibit.Figure{Info: exhibit.Info{ID: "diagnostics", Title: "Residuals of the baseline: " + stratumTitle(b.Stratum), Data: data, Notes: b.Notes.Lines(),
		Caption: "Pearson residuals of the training data, scaled by the dispersion of " + exhibit.Fixed(2)(dispersion) + " (1 is Poisson). " +
			"Bars beyond the dashed lines mean that neighbouring periods err together, which an interval must allow for."},
		Drawing: chart.Rows{
			{panel("Over time", chart.DateAxis(trained), "Residual", 1, chart.Rule{}, dots(x, residuals))},
			{
				panel("Serial correlation", chart.Axis{Label: "Lag (" + b.Calendar.PeriodName() + "s)"}, "Autocorrelation", 0.5,
					chart.Rule{}, chart.Rule{At: chance, Dashed: true}, chart.Rule{At: -chance, Dashed: true}, bars),
				panel("Against the normal distribution", chart.Axis{Label: "Normal quantile"}, "Residual", 0.5,
					chart.Line{X: []float64{-3, 3}, Y: []float64{-3, 3}, Style: chart.Neutral()}, dots(normal, sorted)),
			},
		}}
}

// Change draws smoothed percent changes, a panel for each.
func Change(changes ...*excess.Change) *exhibit.Figure {
	data := exhibit.NewData("place sex age year period", "percent lower upper")
	facets := chart.Facets{Y: chart.Axis{Label: "Change from expected deaths (%)"}}
	var notes analysis.Notes
	years := analysis.Years{First: math.MaxInt}
	for _, c := range changes {
		notes.Merge(c.Notes)
		smoothed := analysis.Series{Calendar: c.Calendar}
		for _, p := range c.Points {
			smoothed.Points, years = append(smoothed.Points, analysis.MissingPoint(p.Time)), years.Union(analysis.Year(p.Year))
		}
		var curve chart.Estimates
		times, _ := gapless(smoothed)
		for _, t := range times {
			percent := c.At(t).Percent()
			curve.Add(c.Calendar.DecimalYear(t), percent)
			data.Add(StratumKeys(c.Stratum).Int(t.Year).Int(t.Period).Numbers(percent.Value, percent.Lower, percent.Upper))
		}
		facets.Panels = append(facets.Panels, chart.Panel{Title: stratumTitle(c.Stratum), Layers: append(curve.Ribbon(chart.Series(0)), chart.Rule{})})
	}
	if years.Len() > 0 {
		facets.X = chart.DateAxis(years)
	}
	return &exhibit.Figure{Drawing: facets, Info: exhibit.Info{ID: "change", Title: "Smoothed percent change from expected deaths", Data: data,
		Notes: notes.Lines(), Caption: "Bands are pointwise 95% intervals."}}
}
