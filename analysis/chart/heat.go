package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/fault"
)

// heat is the scale of a heat map: classes of equal width, with round bounds.
type heat struct {
	label  string
	bounds []float64
}

func (c Chart) newHeat() heat {
	m := c.marks[slices.IndexFunc(c.marks, func(m mark) bool { return m.shape == tiles })]
	span := nothing.with(c.rows.Numbers(m.Column)...)
	if span.low > span.high {
		fault.Raise("the column %s has no numbers to draw", m.Column)
	}
	const mostClasses = 7
	least := max((span.high-span.low)/mostClasses, 1e-9*math.Abs(span.high), 1e-12)
	unit := math.Pow10(int(math.Floor(math.Log10(least))))
	multiples := []float64{1, 2, 5, 10}
	width := unit * multiples[slices.IndexFunc(multiples, func(m float64) bool { return m == 10 || m*unit >= least })]
	h := heat{label: m.text}
	for k := math.Floor(span.low / width); len(h.bounds) < 2 || h.bounds[len(h.bounds)-1] < span.high; k++ {
		h.bounds = append(h.bounds, k*width)
	}
	return h
}

// colour goes from light to dark, or through white from blue to red if the values lie on both sides of zero.
func (h heat) colour(class int) color.NRGBA {
	low, high := h.bounds[0], h.bounds[len(h.bounds)-1]
	if low >= 0 || high <= 0 {
		return Ordered(class, len(h.bounds)-1).Color
	}
	middle := (h.bounds[class] + h.bounds[class+1]) / 2
	end := color.NRGBA{0x99, 0x1b, 0x1e, 0xff}
	if middle < 0 {
		end = Series(0).Color
	}
	share := math.Abs(middle) / max(-low, high)
	mix := func(channel uint8) uint8 { return uint8(255 - share*float64(255-channel)) }
	return color.NRGBA{mix(end.R), mix(end.G), mix(end.B), 0xff}
}

func (h heat) keys() []Key {
	if h.bounds == nil {
		return nil
	}
	format := exhibit.Fixed(max(0, -int(math.Floor(math.Log10(h.bounds[1]-h.bounds[0])+1e-9))))
	keys := []Key{{Label: h.label}}
	for class := range len(h.bounds) - 1 {
		label := format.Range(h.bounds[class], h.bounds[class+1])
		keys = append(keys, Key{Label: label, Style: Style{Color: h.colour(class)}, Swatch: BarSwatch})
	}
	return keys
}

func (p *painter) tiles(panel tidy.Frame, m mark) Layer {
	across, down := p.along, p.values
	if p.isSideways {
		across, down = down, across
	}
	halfWidth, halfHeight := across.step(panel)/2, down.step(panel)/2
	var all blocks
	for _, cell := range panel.Known(m.Column).Groups(across.column, down.column) {
		fault.Check(cell.CheckSingle("use that as Facet"))
		r := cell.First()
		class, _ := slices.BinarySearch(p.heat.bounds[1:len(p.heat.bounds)-1], r.Number(m.Column))
		x, y := across.of(r), down.of(r)
		all = append(all, block{x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight, p.heat.colour(class)})
	}
	return all
}

// block is a filled rectangle.
type block struct {
	x0, y0, x1, y1 float64
	colour         color.NRGBA
}

type blocks []block

// DataRange implements [Layer].
func (all blocks) DataRange() (xmin, xmax, ymin, ymax float64) {
	x, y := nothing, nothing
	for _, b := range all {
		x, y = x.with(b.x0, b.x1), y.with(b.y0, b.y1)
	}
	return dataRange(x, y)
}

// Plot implements [Layer].
func (all blocks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for _, b := range all {
		c.SetColor(b.colour)
		c.Fill(box(c, toX(b.x0), toY(b.y0), toX(b.x1), toY(b.y1)))
	}
}
