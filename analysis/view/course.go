package view

import (
	"fmt"
	"math"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
)

// Course returns each week, month or day of estimates that kept their baselines. As in [Excess], lower and upper are of the excess.
func Course(estimates ...excess.Estimate) *exhibit.Table {
	data := exhibit.NewData("place sex age model year period", "date observed expected excess lower upper p_score")
	var places []analysis.Place
	for _, e := range estimates {
		for _, s := range e.Course() {
			places = append(places, e.Place)
			beyond, first := s.Expected.SubtractedFrom(s.Observed), e.Baselines[0].Calendar.Dates(s.Time).First
			data.Add(StratumKeys(e.Stratum).Texts(string(e.Model)).Int(s.Year).Int(s.Period).Texts(first.Format(time.DateOnly)).
				Numbers(s.Observed, s.Expected.Value, beyond.Value, beyond.Lower, beyond.Upper, 100*beyond.Value/s.Expected.Value))
		}
	}
	AddOwn(data, places)
	return exhibit.NewTable(exhibit.Info{ID: "course", Title: "Excess deaths in each period", Data: data})
}

// CoursePlot draws [Course], with a panel for each stratum and a line for each model. The band is the first model's.
func CoursePlot(estimates ...excess.Estimate) *exhibit.Figure {
	facets := chart.Facets{Y: chart.Axis{Label: "Deaths", Free: true}, Legend: []chart.Key{{Label: "Observed", Style: chart.Neutral(), Swatch: chart.LineSwatch}}}
	panels, styles := map[analysis.Stratum]int{}, map[excess.ModelName]chart.Style{}
	var years analysis.Years
	for _, e := range estimates {
		if _, ok := styles[e.Model]; !ok {
			styles[e.Model] = chart.Series(len(styles))
			facets.Legend = append(facets.Legend, chart.Key{Label: fmt.Sprintf("Expected (%s)", e.Model), Style: styles[e.Model], Swatch: chart.LineSwatch})
		}
		var expected chart.Estimates
		var observed []float64
		for _, s := range e.Course() {
			calendar := e.Baselines[0].Calendar
			at := calendar.DecimalYear(s.Time)
			if n := len(expected.At); n > 0 && at-expected.At[n-1] > 1.5/float64(calendar.PeriodsIn(s.Year)) {
				expected.Add(at, analysis.MissingEstimate())
				observed = append(observed, math.NaN())
			}
			expected.Add(at, s.Expected)
			if observed = append(observed, s.Observed); years == (analysis.Years{}) {
				years = analysis.Year(s.Year)
			}
			years = years.Union(analysis.Year(s.Year))
		}
		if _, ok := panels[e.Stratum]; !ok {
			panels[e.Stratum], facets.Panels = len(panels), append(facets.Panels, chart.Panel{Title: fmt.Sprintf("%s, %s, %s", e.Place.Name(), e.Sex, e.Age.Label())})
		}
		if panel := &facets.Panels[panels[e.Stratum]]; len(observed) > 0 {
			if panel.Layers == nil {
				panel.Layers = []chart.Layer{chart.Band{X: expected.At, Lower: expected.Lower, Upper: expected.Upper, Style: styles[e.Model]}, chart.Line{X: expected.At, Y: observed, Style: chart.Neutral(), Width: 0.6}}
			}
			panel.Layers = append(panel.Layers, chart.Line{X: expected.At, Y: expected.Value, Style: styles[e.Model]})
		}
	}
	facets.X, facets.Columns = chart.DateAxis(years), min(len(facets.Panels)/4+1, 3)
	return &exhibit.Figure{Info: exhibit.Info{ID: "course", Title: "Observed and expected deaths", Caption: "The band should hold 95% of ordinary periods."}, Drawing: facets}
}
