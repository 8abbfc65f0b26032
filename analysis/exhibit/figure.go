package exhibit

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
)

// Drawing is anything of a known size that draws on a gonum/plot canvas, such
// as the charts of package chart.
type Drawing interface {
	Size() (width, height vg.Length)
	Draw(draw.Canvas)
}

// Flexible is a drawing that can be made lower without making its text smaller.
type Flexible interface {
	Within(height vg.Length) Drawing
}

// Plot returns a gonum plot as a drawing of the given size.
func Plot(p *plot.Plot, width, height vg.Length) Drawing { return sizedPlot{p, width, height} }

type sizedPlot struct {
	*plot.Plot
	width, height vg.Length
}

func (p sizedPlot) Size() (width, height vg.Length) { return p.width, p.height }

// Figure is an exhibit that is drawn.
type Figure struct {
	Info
	Drawing Drawing
}

// Kind implements [Exhibit].
func (*Figure) Kind() Kind { return FigureKind }

const stampHeight, stampSize = 12, 7

// Size returns that of the drawing with its stamp.
func (f *Figure) Size() (width, height vg.Length) {
	width, height = f.Drawing.Size()
	if f.Stamp != "" {
		height += stampHeight
		width = max(width, vg.Length(typeface.SansBold.Width(f.Stamp, stampSize))+2)
	}
	return width, height
}

// Within returns the figure lowered to the given height, as far as its drawing is [Flexible].
func (f *Figure) Within(height vg.Length) *Figure {
	flexible, ok := f.Drawing.(Flexible)
	if _, own := f.Size(); !ok || own <= height {
		return f
	}
	return &Figure{f.Info, flexible.Within(height - stampHeight)}
}

// Draw draws the figure with its stamp, but no caption.
func (f *Figure) Draw(c draw.Canvas) {
	if f.Stamp != "" {
		c.SetColor(color.NRGBA{0xa5, 0x1c, 0x30, 0xff})
		c.FillString(typeface.SansBold.Plot(stampSize), vg.Point{X: c.Min.X + 1, Y: c.Min.Y + 2.5}, f.Stamp)
		c.Min.Y += stampHeight
	}
	f.Drawing.Draw(c)
}

// SVG returns the figure as an SVG document.
func (f *Figure) SVG() string {
	canvas := vector.Record(f)
	return canvas.SVG(Heading(f))
}

// Text implements [Exhibit]. It describes the figure, since a terminal cannot show it.
func (f *Figure) Text() string {
	return framed(f, "(A figure.)\n")
}
