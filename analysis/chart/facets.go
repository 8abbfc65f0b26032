package chart

import (
	"cmp"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is one of the small multiples.
type Panel struct {
	Title string
	// Layers are drawn in order. A panel without any says that it has no data.
	Layers []Layer
}

// Facets is a grid of panels with common axes and one legend. One panel makes an ordinary chart.
type Facets struct {
	Panels []Panel
	X, Y   Axis
	Legend []Key
	// Columns, Width and PanelHeight are chosen to suit a portrait page if zero.
	Columns            int
	Width, PanelHeight vg.Length
}

const (
	titleRoom  vg.Length = 12
	tickRoom   vg.Length = 11
	labelRoom  vg.Length = 13
	tickLength vg.Length = 2
	columnGap  vg.Length = 9
	rowGap     vg.Length = 5
	// tallest leaves a page room for a caption and notes.
	tallest vg.Length = 590
)

// grid is the settled geometry of facets.
type grid struct {
	columns, rows         int
	width, height         vg.Length
	panelHeight, rowPitch vg.Length
	legend, title         vg.Length
}

func (f Facets) grid() grid {
	n := max(len(f.Panels), 1)
	g := grid{columns: f.Columns, width: cmp.Or(f.Width, PageWidth), title: 4}
	if g.columns <= 0 {
		g.columns = int(math.Ceil(math.Sqrt(0.85 * float64(n))))
	}
	g.columns = min(g.columns, n)
	g.rows, g.legend = (n+g.columns-1)/g.columns, legendHeight(f.Legend, g.width)
	for _, panel := range f.Panels {
		if panel.Title != "" {
			g.title = titleRoom
		}
	}
	between, rows := rowGap, vg.Length(g.rows)
	if f.X.Free {
		between += tickRoom
	}
	fixed := g.legend + rows*g.title + (rows-1)*between + tickRoom + room(f.X.Label)
	g.panelHeight = cmp.Or(f.PanelHeight, max(24, min(0.8*g.width/vg.Length(g.columns), 210, (tallest-fixed)/rows)))
	g.rowPitch, g.height = g.title+g.panelHeight+between, fixed+rows*g.panelHeight
	return g
}

func room(label string) vg.Length {
	if label == "" {
		return 0
	}
	return labelRoom
}

// Size implements exhibit.Drawing.
func (f Facets) Size() (width, height vg.Length) {
	g := f.grid()
	return g.width, g.height
}

// Draw implements exhibit.Drawing.
func (f Facets) Draw(c draw.Canvas) {
	g := f.grid()
	xData, yData := f.extents()
	yScales := make([]scale, len(f.Panels))
	var tickWidth vg.Length
	for i := range f.Panels {
		yScales[i] = f.Y.settle(yData[i], g.panelHeight, 22)
		for _, tick := range yScales[i].ticks {
			tickWidth = max(tickWidth, tickText.width(tick.Label)+tickLength+2)
		}
	}
	left, gap := c.Min.X+room(f.Y.Label)+tickWidth+1, columnGap
	if f.Y.Free {
		gap += tickWidth - 2
	}
	const rightMargin = 6
	pitch := (c.Max.X - rightMargin - left + gap) / vg.Length(g.columns)
	top := c.Max.Y - g.legend - g.title
	drawLegend(c, f.Legend)
	for i, panel := range f.Panels {
		x, y := left+vg.Length(i%g.columns)*pitch, top-vg.Length(i/g.columns)*g.rowPitch
		frame{
			Canvas:  draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: vg.Point{X: x, Y: y - g.panelHeight}, Max: vg.Point{X: x + pitch - gap, Y: y}}},
			x:       f.X.settle(xData[i], pitch-gap, 42),
			y:       yScales[i],
			labelsX: f.X.Free || i+g.columns >= len(f.Panels),
			labelsY: f.Y.Free || i%g.columns == 0,
		}.draw(panel)
	}
	labelText.draw(c, (left+c.Max.X-rightMargin)/2, c.Min.Y+3, 0.5, f.X.Label)
	bottom := c.Min.Y + tickRoom + room(f.X.Label)
	style, label := labelText.fitted(f.Y.Label, c.Size().Y)
	c.Push()
	c.Translate(vg.Point{X: c.Min.X + 8, Y: min(max((top+bottom)/2, c.Min.Y+style.width(label)/2), c.Max.Y-style.width(label)/2)})
	c.Rotate(math.Pi / 2)
	style.draw(c, 0, 0, 0.5, label)
	c.Pop()
}

// extents returns what each panel's axes must hold.
func (f Facets) extents() (x, y []extent) {
	allX, allY := nothing, nothing
	for _, panel := range f.Panels {
		ownX, ownY := nothing, nothing
		for _, layer := range panel.Layers {
			xmin, xmax, ymin, ymax := layer.DataRange()
			ownX, ownY = ownX.with(f.X.drawable(xmin, xmax)), ownY.with(f.Y.drawable(ymin, ymax))
		}
		x, y = append(x, ownX), append(y, ownY)
		allX, allY = allX.with(ownX.low, ownX.high), allY.with(ownY.low, ownY.high)
	}
	for i := range f.Panels {
		if !f.X.Free {
			x[i] = allX
		}
		if !f.Y.Free {
			y[i] = allY
		}
	}
	return x, y
}

// drawable keeps a log axis to four decades where the data reach down to zero.
func (a Axis) drawable(low, high float64) (float64, float64) {
	switch {
	case a.Log && high <= 0:
		return math.NaN(), math.NaN()
	case a.Log && low <= 0:
		return high / 1e4, high
	}
	return low, high
}

// frame is the data area of one panel.
type frame struct {
	draw.Canvas
	x, y             scale
	labelsX, labelsY bool
}

func (f frame) draw(panel Panel) {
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
	style, title := titleText.fitted(panel.Title, f.Size().X+2)
	style.draw(f.Canvas, f.Min.X, f.Max.Y+3.5, 0, title)
	f.drawTickLabels(toX, toY)
}

func (f frame) drawTickLabels(toX, toY func(float64) vg.Length) {
	// A label at the end of an axis moves inwards, clear of the next panel's.
	const overhang = columnGap/2 - 1.5
	every := f.x.labelEvery(toX, func(label string) vg.Length { return tickText.width(label) + 2.5 })
	previousEnd := vg.Length(math.Inf(-1))
	for i := 0; f.labelsX && i < len(f.x.ticks); i += every {
		tick := f.x.ticks[i]
		width := tickText.width(tick.Label)
		x := min(max(toX(tick.Value)-width/2, f.Min.X-2*overhang), f.Max.X+overhang-width)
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
