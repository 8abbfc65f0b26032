// Package chart draws small multiples on gonum/plot, in the manner of a
// journal: shared axes, bands for intervals, and no text under 6 points.
// Declare one on tidy data with [Of]. [Facets] and its layers lie beneath, for what has to be drawn by hand.
package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/typeface"
)

// PageWidth is the width of the text on a portrait page, and a chart's default.
const PageWidth vg.Length = 482

// Style is the look of one series.
type Style struct {
	Color  color.NRGBA
	Dashes []vg.Length
	Marker draw.GlyphDrawer
}

var (
	ink       = color.NRGBA{0x22, 0x22, 0x22, 0xff}
	axisGrey  = color.NRGBA{0x66, 0x66, 0x66, 0xff}
	gridGrey  = color.NRGBA{0xe6, 0xe6, 0xe6, 0xff}
	stripGrey = color.NRGBA{0xee, 0xf0, 0xf3, 0xff}
	shadeGrey = color.NRGBA{0, 0, 0, 0x14}
)

// Series returns the style of the i-th series. Colours differ in lightness as
// well as hue, so they survive colour blindness and grey print; markers differ too.
func Series(i int) Style {
	styles := []Style{
		{Color: color.NRGBA{0x00, 0x44, 0x88, 0xff}, Marker: draw.BoxGlyph{}},
		{Color: color.NRGBA{0xe6, 0x8a, 0x00, 0xff}, Marker: draw.CircleGlyph{}},
		{Color: color.NRGBA{0xbb, 0x55, 0x66, 0xff}, Marker: draw.PyramidGlyph{}, Dashes: []vg.Length{3, 1.5}},
		{Color: color.NRGBA{0x56, 0xb4, 0xe9, 0xff}, Marker: draw.RingGlyph{}, Dashes: []vg.Length{1, 1.2}},
		{Color: color.NRGBA{0x00, 0x7a, 0x5a, 0xff}, Marker: draw.CrossGlyph{}, Dashes: []vg.Length{4, 1.2, 1, 1.2}},
	}
	return styles[i%len(styles)]
}

// OfSex returns the look that a sex has in every figure.
func OfSex(sex analysis.Sex) Style {
	switch sex {
	case analysis.Female:
		return Series(1)
	case analysis.Male:
		return Series(0)
	}
	return Series(2)
}

// Neutral returns the grey style, for what is there to be compared with.
func Neutral() Style {
	return Style{Color: color.NRGBA{0x80, 0x80, 0x80, 0xff}, Marker: draw.CircleGlyph{}}
}

// Ordered returns the style of the i-th of n ordered series, from light to dark.
func Ordered(i, n int) Style {
	stops := [][3]float64{{0xe8, 0xb8, 0x3a}, {0x5e, 0xb5, 0x6a}, {0x21, 0x91, 0x8c}, {0x3b, 0x52, 0x8b}, {0x30, 0x08, 0x48}}
	position := float64(len(stops) - 1)
	if n > 1 {
		position *= float64(i) / float64(n-1)
	}
	k := min(int(position), len(stops)-2)
	mix := func(channel int) uint8 {
		return uint8(math.Round(stops[k][channel] + (position-float64(k))*(stops[k+1][channel]-stops[k][channel])))
	}
	return Style{Color: color.NRGBA{mix(0), mix(1), mix(2), 0xff}, Marker: draw.CircleGlyph{}}
}

func (s Style) line(width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: s.Color, Width: width, Dashes: s.Dashes}
}

func (s Style) tint() color.NRGBA {
	s.Color.A = 0x40
	return s.Color
}

// textStyle sets one line of text.
type textStyle struct {
	face  typeface.Face
	size  float64
	color color.NRGBA
}

const smallestText = 6

var (
	tickText  = textStyle{typeface.Sans, 6.5, color.NRGBA{0x44, 0x44, 0x44, 0xff}}
	titleText = textStyle{typeface.SansBold, 7.5, ink}
	labelText = textStyle{typeface.Sans, 8, ink}
)

func (t textStyle) width(text string) vg.Length { return vg.Length(t.face.Width(text, t.size)) }

// halfCap is how far a baseline lies below the middle of capitals and digits.
func (t textStyle) halfCap() vg.Length { return vg.Length(0.35 * t.size) }

// draw sets the text on the baseline at y, with the given share of it left of x.
func (t textStyle) draw(c draw.Canvas, x, y vg.Length, share float64, text string) {
	c.SetColor(t.color)
	c.FillString(t.face.Plot(t.size), vg.Point{X: x - vg.Length(share)*t.width(text), Y: y}, text)
}

// fitted shrinks the text to the smallest size, and then shortens it, to fit the width.
func (t textStyle) fitted(text string, width vg.Length) (textStyle, string) {
	if needed := t.width(text); needed > width {
		t.size = max(smallestText, math.Floor(10*t.size*float64(width/needed))/10)
	}
	for runes := []rune(text); t.width(text) > width && len(runes) > 1; {
		runes = runes[:len(runes)-1]
		text = string(runes) + "…"
	}
	return t, text
}
