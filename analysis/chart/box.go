package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis/stats"
)

// Box returns a box plot of the values at x: the quartiles, whiskers to the
// last values within 1.5 times their range, and a point for each value beyond.
func Box(x float64, values []float64, style Style) []Layer {
	return boxOfWidth(x, boxWidth, values, style)
}

const boxWidth = 0.54

func boxOfWidth(x, width float64, values []float64, style Style) []Layer {
	values = stats.Known(values)
	if len(values) == 0 {
		return nil
	}
	half := width / 2
	q := stats.Quantiles(values, 0.25, 0.5, 0.75)
	reach, within := 1.5*(q[2]-q[0]), nothing
	outliers := Points{Style: Style{Color: style.Color, Marker: draw.RingGlyph{}}, Radius: 1.2}
	for _, v := range values {
		if q[0]-reach <= v && v <= q[2]+reach {
			within = within.with(v)
		} else {
			outliers.X, outliers.Y = append(outliers.X, x), append(outliers.Y, v)
		}
	}
	return []Layer{
		Polygon{X: []float64{x - half, x + half, x + half, x - half}, Y: []float64{q[0], q[0], q[2], q[2]}, Style: style},
		Whiskers{At: []float64{x, x}, Lower: []float64{within.low, q[2]}, Upper: []float64{q[0], within.high}, Style: style},
		Line{X: []float64{x - half, x + half}, Y: []float64{q[1], q[1]}, Style: Style{Color: style.Color}, Width: 1.2},
		outliers,
	}
}

// Polygon is a tinted shape with an outline.
type Polygon struct {
	X, Y  []float64
	Style Style
}

// DataRange implements [Layer].
func (g Polygon) DataRange() (xmin, xmax, ymin, ymax float64) {
	return Line{X: g.X, Y: g.Y}.DataRange()
}

// Plot implements [Layer].
func (g Polygon) Plot(c draw.Canvas, p *plot.Plot) {
	corners := slices.DeleteFunc(placed(&c, p, g.X, g.Y), func(p vg.Point) bool { return !isPlaced(p) })
	if len(corners) == 0 {
		return
	}
	c.FillPolygon(g.Style.tint(), c.ClipPolygonXY(corners))
	c.StrokeLines(g.Style.line(0.5), c.ClipLinesXY(append(corners, corners[0]))...)
}
