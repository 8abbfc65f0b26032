package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Layer is one thing drawn in a panel. gonum's own plotters are layers too. In
// this package's layers NaN leaves a gap, and slices must be of equal length.
type Layer interface {
	plot.Plotter
	plot.DataRanger
}

func dataRange(x, y extent) (xmin, xmax, ymin, ymax float64) { return x.low, x.high, y.low, y.high }

// placed returns the points in canvas units, with NaN kept.
func placed(c *draw.Canvas, p *plot.Plot, x, y []float64) []vg.Point {
	toX, toY := p.Transforms(c)
	points := make([]vg.Point, len(x))
	for i := range points {
		points[i] = vg.Point{X: toX(x[i]), Y: toY(y[i])}
	}
	return points
}

func isPlaced(p vg.Point) bool {
	sum := float64(p.X + p.Y)
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// runs calls do with each stretch of indices below n for which ok holds.
func runs(n int, ok func(int) bool, do func(from, to int)) {
	for from := 0; from < n; from++ {
		to := from
		for to < n && ok(to) {
			to++
		}
		if to > from {
			do(from, to)
		}
		from = to
	}
}

// Line joins points.
type Line struct {
	X, Y  []float64
	Style Style
	// Width is 0.8 points if zero.
	Width vg.Length
}

// DataRange implements [Layer].
func (l Line) DataRange() (xmin, xmax, ymin, ymax float64) {
	return dataRange(nothing.with(l.X...), nothing.with(l.Y...))
}

// Plot implements [Layer].
func (l Line) Plot(c draw.Canvas, p *plot.Plot) {
	if l.Width == 0 {
		l.Width = 0.8
	}
	points := placed(&c, p, l.X, l.Y)
	runs(len(points), func(i int) bool { return isPlaced(points[i]) }, func(from, to int) {
		if to-from == 1 {
			c.DrawGlyph(draw.GlyphStyle{Color: l.Style.Color, Radius: l.Width, Shape: draw.CircleGlyph{}}, points[from])
			return
		}
		c.StrokeLines(l.Style.line(l.Width), c.ClipLinesXY(points[from:to])...)
	})
}

// Band shades an interval around a line.
type Band struct {
	X, Lower, Upper []float64
	Style           Style
}

// DataRange implements [Layer].
func (b Band) DataRange() (xmin, xmax, ymin, ymax float64) {
	return dataRange(nothing.with(b.X...), nothing.with(b.Lower...).with(b.Upper...))
}

// Plot implements [Layer].
func (b Band) Plot(c draw.Canvas, p *plot.Plot) {
	lower, upper := placed(&c, p, b.X, b.Lower), placed(&c, p, b.X, b.Upper)
	runs(len(lower), func(i int) bool { return isPlaced(lower[i]) && isPlaced(upper[i]) }, func(from, to int) {
		outline := append(make([]vg.Point, 0, 2*(to-from)), upper[from:to]...)
		for i := to - 1; i >= from; i-- {
			outline = append(outline, lower[i])
		}
		c.FillPolygon(b.Style.tint(), c.ClipPolygonXY(outline))
	})
}

// Points marks each point.
type Points struct {
	X, Y  []float64
	Style Style
	// Radius is 1.6 points if zero.
	Radius vg.Length
}

// DataRange implements [Layer].
func (m Points) DataRange() (xmin, xmax, ymin, ymax float64) {
	return Line{X: m.X, Y: m.Y}.DataRange()
}

// Plot implements [Layer].
func (m Points) Plot(c draw.Canvas, p *plot.Plot) {
	if m.Radius == 0 {
		m.Radius = 1.6
	}
	for _, point := range placed(&c, p, m.X, m.Y) {
		if isPlaced(point) {
			c.DrawGlyph(draw.GlyphStyle{Color: m.Style.Color, Radius: m.Radius, Shape: m.Style.Marker}, point)
		}
	}
}

// Whiskers draws an interval as a line from Lower to Upper at each position.
type Whiskers struct {
	At, Lower, Upper []float64
	// Horizontal puts the positions on the vertical axis.
	Horizontal bool
	Style      Style
}

func (w Whiskers) ends(values []float64) (x, y []float64) {
	if w.Horizontal {
		return values, w.At
	}
	return w.At, values
}

// DataRange implements [Layer].
func (w Whiskers) DataRange() (xmin, xmax, ymin, ymax float64) {
	x0, y0 := w.ends(w.Lower)
	x1, y1 := w.ends(w.Upper)
	return dataRange(nothing.with(x0...).with(x1...), nothing.with(y0...).with(y1...))
}

// Plot implements [Layer].
func (w Whiskers) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := w.ends(w.Lower)
	from := placed(&c, p, x, y)
	x, y = w.ends(w.Upper)
	for i, to := range placed(&c, p, x, y) {
		if isPlaced(from[i]) && isPlaced(to) {
			c.StrokeLines(draw.LineStyle{Color: w.Style.Color, Width: 0.6}, c.ClipLinesXY([]vg.Point{from[i], to})...)
		}
	}
}

// Bars rise or hang from zero.
type Bars struct {
	X, Y []float64
	// Width is in the units of X.
	Width float64
	Style Style
}

// DataRange implements [Layer].
func (b Bars) DataRange() (xmin, xmax, ymin, ymax float64) {
	x := nothing.with(b.X...)
	return dataRange(extent{x.low - b.Width/2, x.high + b.Width/2}, nothing.with(0).with(b.Y...))
}

// Plot implements [Layer].
func (b Bars) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	var path vg.Path
	for i, x := range b.X {
		path = append(path, box(c, toX(x-b.Width/2), toY(0), toX(x+b.Width/2), toY(b.Y[i]))...)
	}
	c.SetColor(b.Style.Color)
	c.Fill(path)
}

// box returns the part of a rectangle that lies on the canvas.
func box(c draw.Canvas, x0, y0, x1, y1 vg.Length) vg.Path {
	if math.IsNaN(float64(x0)) || math.IsNaN(float64(x1)) || math.IsNaN(float64(y0)) || math.IsNaN(float64(y1)) {
		return nil
	}
	inside := func(x, y vg.Length) vg.Point {
		return vg.Point{X: min(max(x, c.Min.X), c.Max.X), Y: min(max(y, c.Min.Y), c.Max.Y)}
	}
	return vg.Rectangle{Min: inside(x0, y0), Max: inside(x1, y1)}.Path()
}

// Rule is a reference line across the panel, such as the zero line.
type Rule struct {
	At       float64
	Vertical bool
	Dashed   bool
}

// DataRange implements [Layer].
func (r Rule) DataRange() (xmin, xmax, ymin, ymax float64) {
	if r.Vertical {
		return dataRange(nothing.with(r.At), nothing)
	}
	return dataRange(nothing, nothing.with(r.At))
}

// Plot implements [Layer].
func (r Rule) Plot(c draw.Canvas, p *plot.Plot) {
	line := Line{X: []float64{p.X.Min, p.X.Max}, Y: []float64{r.At, r.At}, Style: Style{Color: axisGrey}, Width: 0.5}
	if r.Vertical {
		line.X, line.Y = line.Y, []float64{p.Y.Min, p.Y.Max}
	}
	if r.Dashed {
		line.Style.Dashes = []vg.Length{2, 1.5}
	}
	line.Plot(c, p)
}

// Shade greys a stretch of the horizontal axis. It does not widen the axis.
type Shade struct {
	From, To float64
}

// DataRange implements [Layer].
func (Shade) DataRange() (xmin, xmax, ymin, ymax float64) { return dataRange(nothing, nothing) }

// Plot implements [Layer].
func (s Shade) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	c.SetColor(shadeGrey)
	c.Fill(box(c, toX(s.From), c.Min.Y, toX(s.To), c.Max.Y))
}
