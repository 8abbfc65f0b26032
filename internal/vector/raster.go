package vector

import (
	"image"
	"image/color"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/draw"
)

// Raster returns the drawing on white, at so many dots an inch.
func (c *Canvas) Raster(letters *Letters, dpi float64) *image.RGBA {
	scale := dpi / 72
	dots := func(length float64) int { return max(1, int(math.Round(length*scale))) }
	pixels := image.NewRGBA(image.Rect(0, 0, dots(c.Width), dots(c.Height)))
	draw.Draw(pixels, pixels.Bounds(), image.NewUniform(color.White), image.Point{}, draw.Src)
	whole := gg.NewContextForRGBA(pixels)
	clipped := map[image.Rectangle]*gg.Context{}
	for _, m := range Moved(letters.Outlined(c.Marks), scale, 0, 0) {
		area := pixels.Bounds()
		if manner := m.How(); manner.IsClipped() {
			area = area.Intersect(manner.Clip.pixels())
		}
		switch {
		case area.Empty():
		case m.Image != nil:
			paintImage(pixels.SubImage(area).(*image.RGBA), m)
		case area == pixels.Bounds():
			paintPath(whole, m)
		default:
			// The painter takes its target's corner for the origin.
			if clipped[area] == nil {
				view := *pixels.SubImage(area).(*image.RGBA)
				view.Rect = area.Sub(area.Min)
				clear(clipped)
				clipped[area] = gg.NewContextForRGBA(&view)
			}
			paintPath(clipped[area], Moved([]Mark{m}, 1, -float64(area.Min.X), -float64(area.Min.Y))[0])
		}
	}
	return pixels
}

func (r Rectangle) pixels() image.Rectangle {
	round := func(x float64) int { return int(math.Round(x)) }
	return image.Rect(round(r.Min.X), round(r.Min.Y), round(r.Max.X), round(r.Max.Y))
}

func paintImage(target *image.RGBA, m Mark) {
	var scaler draw.Scaler = draw.NearestNeighbor // the cells of a heat map stay sharp
	source := m.Image
	if picture, ok := source.(Encoded); ok {
		scaler, source = draw.CatmullRom, picture.Image
	}
	scaler.Scale(target, m.Bounds().pixels(), source, source.Bounds(), draw.Over, nil)
}

func paintPath(c *gg.Context, m Mark) {
	for _, s := range m.Path {
		switch s.Verb {
		case Move:
			c.MoveTo(s.To.X, s.To.Y)
		case Line:
			c.LineTo(s.To.X, s.To.Y)
		case Curve:
			c.CubicTo(s.Ctrl1.X, s.Ctrl1.Y, s.Ctrl2.X, s.Ctrl2.Y, s.To.X, s.To.Y)
		case Close:
			c.ClosePath()
		}
	}
	c.SetColor(m.Color)
	manner := m.How()
	if m.LineWidth == 0 {
		c.SetFillRuleWinding()
		if manner.EvenOdd {
			c.SetFillRuleEvenOdd()
		}
		c.Fill()
		return
	}
	c.SetLineWidth(m.LineWidth)
	c.SetDash(m.Dashes...)
	c.SetLineCap([]gg.LineCap{gg.LineCapButt, gg.LineCapRound, gg.LineCapSquare}[manner.Cap])
	c.Stroke()
}
