package cmor

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/depth"
)

// BagPlots draws z-scores against stringency (S1, S3) and vaccination (S2).
func (s *Study) BagPlots() ([]*exhibit.Figure, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	stringency, vaccinated := s.exposures()
	lateStringency := stringency
	lateStringency.years = vaccinated.years
	var figures []*exhibit.Figure
	for i, e := range []exposure{stringency, vaccinated, lateStringency} {
		used := weeks.where(func(w Week) bool { return e.years.Contains(w.Year) && !math.IsNaN(e.of(w)+w.Z) })
		points := make([]r2.Vec, len(used))
		for k, w := range used {
			points[k] = r2.Vec{X: e.of(w), Y: w.Z}
		}
		data := exhibit.NewData("place year week", e.name+" z depth outlier")
		var notes analysis.Notes
		var layers []chart.Layer
		if bag, err := depth.NewBagPlot(points, 3); err != nil {
			notes.Add("", "There is no figure: %v.", err)
		} else {
			layers = bagLayers(bag, points)
			for k, w := range used {
				row := exhibit.Keys(w.Place).Int(w.Year).Int(w.Period).Numbers(points[k].X, w.Z)
				data.Add(row.Int(bag.Depths[k]).Texts(strconv.FormatBool(bag.Outside[k])))
			}
		}
		drawing := chart.Facets{
			Panels:      []chart.Panel{{Layers: layers}},
			X:           chart.Axis{Label: fmt.Sprintf("%s, %d weeks before", e.label, s.config.Lag)},
			Y:           chart.Axis{Label: "z-score"},
			PanelHeight: 150,
		}
		text := bagPlot.With("number", i+1).With("covariate", e.name).With("years", e.years)
		figure := s.data.Figure(text.ID, text.Title, text.Caption, data, drawing, notes)
		if layers == nil {
			figure.Drawing = chart.Rows{}
		}
		figures = append(figures, figure)
	}
	return figures, nil
}

func bagLayers(bag *depth.BagPlot, points []r2.Vec) []chart.Layer {
	polygon := func(corners []r2.Vec) chart.Layer {
		g := chart.Polygon{Style: chart.Series(0)}
		for _, p := range corners {
			g.X = append(g.X, p.X)
			g.Y = append(g.Y, p.Y)
		}
		return g
	}
	inside := chart.Points{Style: chart.Series(0), Radius: 0.6}
	outside := chart.Points{Style: chart.Series(1), Radius: 1.3}
	for k, p := range points {
		into := &inside
		if bag.Outside[k] {
			into = &outside
		}
		into.X = append(into.X, p.X)
		into.Y = append(into.Y, p.Y)
	}
	cross := chart.Style{Color: chart.Series(2).Color, Marker: chart.Series(4).Marker}
	median := chart.Points{X: []float64{bag.Median.X}, Y: []float64{bag.Median.Y}, Style: cross, Radius: 5}
	return []chart.Layer{chart.Rule{}, polygon(bag.Loop), polygon(bag.Bag), inside, outside, median}
}
