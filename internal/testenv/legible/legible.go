// Package legible checks what can be checked of a figure without looking at it.
package legible

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/internal/vector"
)

// Drawing is exhibit.Drawing.
type Drawing interface {
	Size() (width, height vg.Length)
	Draw(draw.Canvas)
}

// Faults lists the texts that are under 6 points, leave the drawing or overlap another.
func Faults(d Drawing) []string {
	canvas := vector.New(d.Size())
	d.Draw(draw.New(canvas))
	type area struct {
		text                     string
		left, top, right, bottom float64
	}
	var faults []string
	var areas []area
	for _, m := range canvas.Marks {
		if m.Text == "" {
			continue
		}
		length, above, below := m.Face.Width(m.Text, m.Size), 0.72*m.Size, 0.15*m.Size
		a := area{m.Text, m.At.X, m.At.Y - above, m.At.X + length, m.At.Y + below}
		if math.Abs(m.Degrees-90) < 1 {
			a = area{m.Text, m.At.X - above, m.At.Y - length, m.At.X + below, m.At.Y}
		}
		if m.Size < 6 {
			faults = append(faults, fmt.Sprintf("%q is %.1f points", m.Text, m.Size))
		}
		if a.left < 0 || a.top < 0 || a.right > canvas.Width || a.bottom > canvas.Height {
			faults = append(faults, fmt.Sprintf("%q is clipped", m.Text))
		}
		for _, b := range areas {
			if a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom {
				faults = append(faults, fmt.Sprintf("%q overlaps %q", a.text, b.text))
			}
		}
		areas = append(areas, a)
	}
	return faults
}
