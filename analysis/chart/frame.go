package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is the data area of one panel.
type frame struct {
	draw.Canvas
	x, y             scale
	labelsX, labelsY bool
}

func (f frame) draw(panel Panel) {
	if len(panel.Layers) == 0 && f.y.extent == (extent{0, 1}) {
		f.y.ticks = nil // a scale that no data gave
	}
	p := plot.New()
	f.x.apply(&p.X)
	f.y.apply(&p.Y)
	toX, toY := p.Transforms(&f.Canvas)
	var grid, axes vg.Path
	segment := func(path *vg.Path, x0, y0, x1, y1 vg.Length) {
		path.Move(vg.Point{X: x0, Y: y0})
		path.Line(vg.Point{X: x1, Y: y1})
	}
	segment(&axes, f.Min.X, f.Min.Y, f.Max.X, f.Min.Y)
	for _, tick := range f.x.ticks {
		segment(&axes, toX(tick.Value), f.Min.Y, toX(tick.Value), f.Min.Y-tickLength)
	}
	for _, tick := range f.y.ticks {
		segment(&grid, f.Min.X, toY(tick.Value), f.Max.X, toY(tick.Value))
	}
	f.SetLineStyle(draw.LineStyle{Color: gridGrey, Width: 0.4})
	f.Stroke(grid)
	f.SetLineStyle(draw.LineStyle{Color: axisGrey, Width: 0.4})
	f.Stroke(axes)
	for _, layer := range panel.Layers {
		layer.Plot(f.Canvas, p)
	}
	if len(panel.Layers) == 0 {
		tickText.draw(f.Canvas, f.Center().X, f.Center().Y, 0.5, "no data")
	}
	f.drawTitle(panel.Title)
	f.drawTickLabels(toX, toY)
}

// drawTitle sets the title on a strip, which ties it to its panel and not to the one above.
func (f frame) drawTitle(title string) {
	if title == "" {
		return
	}
	f.SetColor(stripGrey)
	f.Fill(vg.Rectangle{Min: vg.Point{X: f.Min.X, Y: f.Max.Y + 1.5}, Max: vg.Point{X: f.Max.X, Y: f.Max.Y + titleRoom - 1}}.Path())
	style, title := titleText.fitted(title, f.Size().X-3)
	style.draw(f.Canvas, f.Min.X+2, f.Max.Y+4.2, 0, title)
}

func (f frame) drawTickLabels(toX, toY func(float64) vg.Length) {
	// A label at the end of an axis moves inwards, clear of the next panel's.
	const overhang = columnGap/2 - 1.5
	every := f.x.labelEvery(toX, func(label string) vg.Length { return tickText.width(label) + 2 })
	previousEnd := vg.Length(math.Inf(-1))
	for i := 0; f.labelsX && i < len(f.x.ticks); i += every {
		tick := f.x.ticks[i]
		width := tickText.width(tick.Label)
		x := min(max(toX(tick.Value+f.x.labelShift)-width/2, f.Min.X-overhang), f.Max.X+overhang-width)
		if x > previousEnd+1.5 {
			tickText.draw(f.Canvas, x, f.Min.Y-tickLength-6.5, 0, tick.Label)
			previousEnd = x + width
		}
	}
	every = f.y.labelEvery(toY, func(string) vg.Length { return vg.Length(tickText.size) })
	for i := 0; f.labelsY && i < len(f.y.ticks); i += every {
		tick := f.y.ticks[i]
		tickText.draw(f.Canvas, f.Min.X-tickLength-1, toY(tick.Value)-tickText.halfCap(), 1, tick.Label)
	}
}
