package view

import (
	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
)

// SexStyle returns the look that a sex has in every figure.
func SexStyle(sex analysis.Sex) chart.Style { return chart.OfSex(sex) }

// SexLegend returns the keys for the given sexes.
func SexLegend(swatch chart.Swatch, sexes ...analysis.Sex) []chart.Key {
	keys := make([]chart.Key, len(sexes))
	for i, sex := range sexes {
		keys[i] = chart.Key{Label: sex.Label(), Style: SexStyle(sex), Swatch: swatch}
	}
	return keys
}

// PlacePanels returns a panel for each place, with the layers that fill gives.
func PlacePanels(places []analysis.Place, fill func(analysis.Place) []chart.Layer) []chart.Panel {
	panels := make([]chart.Panel, len(places))
	for i, place := range places {
		panels[i] = chart.Panel{Title: place.Name(), Layers: fill(place)}
	}
	return panels
}

// Names returns the names of the places.
func Names(places []analysis.Place) []string {
	names := make([]string, len(places))
	for i, place := range places {
		names[i] = place.Name()
	}
	return names
}

// Shades greys the given dates on an axis of decimal years.
func Shades(ranges []analysis.DateRange) []chart.Layer { return chart.Shades(ranges) }

// Scatter returns the layers of a scatter plot whose points are named.
func Scatter(x, y []float64, names []string) []chart.Layer {
	return []chart.Layer{chart.Labels{X: x, Y: y, Texts: names}, chart.Points{X: x, Y: y, Style: chart.Series(0)}}
}
