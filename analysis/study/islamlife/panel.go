package islamlife

import (
	"strconv"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
)

// PanelI shows, on two invented series, how a baseline that ignores a trend misleads.
func (s *Study) PanelI() (*exhibit.Figure, error) {
	years := analysis.Years{First: s.config.Year - 5, Last: s.config.Year}
	now := float64(years.Last)
	data := exhibit.NewData("trend what", "rate")
	baselines := []string{"Trend continued", "Last year", "Five-year mean"}
	const swatch = chart.LineSwatch | chart.PointSwatch
	facets := chart.Facets{
		X:           chart.YearAxis(years),
		Y:           chart.Axis{Label: "Invented death rate", Min: -0.5, Max: 5.5},
		PanelHeight: 130,
	}
	for i, name := range append([]string{"Past years"}, baselines...) {
		facets.Legend = append(facets.Legend, chart.Key{Label: name, Style: chart.Series(i), Swatch: swatch})
	}
	for _, invented := range []struct {
		name  string
		rates []float64
	}{{"Rising", []float64{0, 1, 2, 3, 4}}, {"Falling", []float64{5, 4, 3, 2, 1}}} {
		var x []float64
		for i, rate := range invented.rates {
			x = append(x, float64(years.First+i))
			data.Add(exhibit.Keys(invented.name, strconv.Itoa(years.First+i)).Numbers(rate))
		}
		intercept, slope := stat.LinearRegression(x, invented.rates, nil, false)
		last, mean := invented.rates[len(x)-1], stat.Mean(invented.rates, nil)
		var layers []chart.Layer
		for i, line := range []chart.Line{
			{X: []float64{now - 1, now}, Y: []float64{last, intercept + slope*now}},
			{X: []float64{now - 1, now}, Y: []float64{last, last}},
			{X: []float64{x[0], now}, Y: []float64{mean, mean}},
		} {
			line.Style = chart.Series(i + 1)
			layers = append(layers, line, chart.Points{X: line.X[1:], Y: line.Y[1:], Style: line.Style, Radius: 2.4})
			data.Add(exhibit.Keys(invented.name, baselines[i]).Numbers(line.Y[1]))
		}
		layers = append(layers, chart.Line{X: x, Y: invented.rates, Style: chart.Series(0)},
			chart.Points{X: x, Y: invented.rates, Style: chart.Series(0)})
		facets.Panels = append(facets.Panels, chart.Panel{Title: invented.name, Layers: layers})
	}
	return s.data.Figure(panelI.ID, panelI.Title, panelI.Caption, data, facets, nil), nil
}
