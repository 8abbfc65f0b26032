package chart

import (
	"cmp"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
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

	heightLimit vg.Length
}

const (
	titleRoom  vg.Length = 13
	tickRoom   vg.Length = 11
	labelRoom  vg.Length = 13
	tickLength vg.Length = 2
	columnGap  vg.Length = 9
	rowGap     vg.Length = 9
	// tallest leaves a page room for a caption and notes.
	tallest vg.Length = 620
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
	// Up to two rows take at most half a page.
	g.panelHeight = cmp.Or(f.PanelHeight, min(0.8*g.width/vg.Length(g.columns), 210/min(rows, 2)))
	g.panelHeight = max(24, min(g.panelHeight, (cmp.Or(f.heightLimit, tallest)-fixed)/rows))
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

// Within implements exhibit.Flexible, by lower panels.
func (f Facets) Within(height vg.Length) exhibit.Drawing {
	f.heightLimit = min(height, tallest)
	return f
}

// Draw implements exhibit.Drawing.
func (f Facets) Draw(c draw.Canvas) {
	g := f.grid()
	xData, yData := f.extents()
	yScales := make([]scale, len(f.Panels))
	var tickWidth vg.Length
	for i := range f.Panels {
		yScales[i] = f.Y.settle(yData[i], g.panelHeight, 17)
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

// IsLopsided reports that on a shared vertical axis the typical panel would
// fill under a fifth of its height, so that free axes would read better.
func (f Facets) IsLopsided() bool {
	f.Y.Free = true
	_, own := f.extents()
	all, heights := nothing, make([]float64, len(own))
	for i, e := range own {
		all, heights[i] = all.with(e.low, e.high), e.high-e.low
	}
	return stats.Median(heights) < (all.high-all.low)/5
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
