package vector

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Drawable is anything of a known size that draws on a gonum/plot canvas.
type Drawable interface {
	Size() (width, height vg.Length)
	Draw(draw.Canvas)
}

// Record returns the marks of a drawing.
func Record(d Drawable) *Canvas {
	canvas := New(d.Size())
	d.Draw(draw.New(canvas))
	return canvas
}

// Drawing is marks that can be drawn again. Its size is in points.
type Drawing struct {
	Width, Height float64
	Marks         []Mark
}

// Size implements [Drawable].
func (d *Drawing) Size() (width, height vg.Length) { return vg.Length(d.Width), vg.Length(d.Height) }

// Draw implements [Drawable]. On a canvas that is not a [Canvas], the drawing becomes pixels.
func (d *Drawing) Draw(c draw.Canvas) {
	if recording, ok := c.Canvas.(*Canvas); ok {
		top := recording.Height - c.Max.Y.Points()
		recording.Marks = append(recording.Marks, Moved(d.Marks, 1, c.Min.X.Points(), top)...)
		return
	}
	own := Canvas{Width: d.Width, Height: d.Height, Marks: d.Marks}
	c.DrawImage(c.Rectangle, own.Raster(&Letters{}, 300))
}
