package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis/exhibit"
)

// Rows sets drawings side by side and row below row, for panels that share no axis.
type Rows [][]exhibit.Drawing

const betweenRows vg.Length = 8

func rowSize(row []exhibit.Drawing) (width, height vg.Length) {
	for _, d := range row {
		w, h := d.Size()
		width, height = width+w, max(height, h)
	}
	return width, height
}

// Size implements exhibit.Drawing.
func (r Rows) Size() (width, height vg.Length) {
	for _, row := range r {
		w, h := rowSize(row)
		width, height = max(width, w), height+h+betweenRows
	}
	return width, max(height-betweenRows, 0)
}

// Draw implements exhibit.Drawing.
func (r Rows) Draw(c draw.Canvas) {
	top := c.Max.Y
	for _, row := range r {
		left := c.Min.X
		for _, d := range row {
			w, h := d.Size()
			d.Draw(draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: vg.Point{X: left, Y: top - h}, Max: vg.Point{X: left + w, Y: top}}})
			left += w
		}
		_, height := rowSize(row)
		top -= height + betweenRows
	}
}
