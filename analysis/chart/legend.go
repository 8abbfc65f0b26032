package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Swatch says how a series is drawn. Swatches combine with |.
type Swatch int

// The swatches.
const (
	LineSwatch Swatch = 1 << iota
	BandSwatch
	PointSwatch
	BarSwatch
	ShadeSwatch
)

// Key is one entry of a legend.
type Key struct {
	Label  string
	Style  Style
	Swatch Swatch
}

const (
	swatchWidth vg.Length = 16
	legendRow   vg.Length = 12
)

// legendRows breaks the keys into rows that fit the width.
func legendRows(keys []Key, width vg.Length) [][]Key {
	var rows [][]Key
	used := width
	for _, key := range keys {
		if used += key.width(); used > width {
			rows, used = append(rows, nil), key.width()
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], key)
	}
	return rows
}

func (k Key) width() vg.Length { return swatchWidth + 4 + labelText.width(k.Label) + 14 }

func legendHeight(keys []Key, width vg.Length) vg.Length {
	if len(keys) == 0 {
		return 0
	}
	return legendRow*vg.Length(len(legendRows(keys, width))) + 2
}

// drawLegend centres the keys at the top of the canvas.
func drawLegend(c draw.Canvas, keys []Key) {
	for i, row := range legendRows(keys, c.Size().X) {
		x, y := c.Center().X+7, c.Max.Y-legendRow*(vg.Length(i)+0.5)
		for _, key := range row {
			x -= key.width() / 2
		}
		for _, key := range row {
			key.drawSwatch(c, x, y)
			labelText.draw(c, x+swatchWidth+4, y-labelText.halfCap(), 0, key.Label)
			x += key.width()
		}
	}
}

func (k Key) drawSwatch(c draw.Canvas, x, y vg.Length) {
	area := box(c, x, y-3.5, x+swatchWidth, y+3.5)
	switch {
	case k.Swatch&BarSwatch != 0:
		c.SetColor(k.Style.Color)
		c.Fill(area)
	case k.Swatch&BandSwatch != 0:
		c.SetColor(k.Style.tint())
		c.Fill(area)
	case k.Swatch&ShadeSwatch != 0:
		c.SetColor(shadeGrey)
		c.Fill(area)
	}
	if k.Swatch&LineSwatch != 0 {
		c.StrokeLine2(k.Style.line(1), x, y, x+swatchWidth, y)
	}
	if k.Swatch&PointSwatch != 0 {
		c.DrawGlyph(draw.GlyphStyle{Color: k.Style.Color, Radius: 2, Shape: k.Style.Marker}, vg.Point{X: x + swatchWidth/2, Y: y})
	}
}
