package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Tree draws boxes joined from the top down, with the leaves in one row.
type Tree struct {
	// Edge is written on the line that leads to the box.
	Edge string
	// Title and Lines are written in it.
	Title    string
	Lines    []string
	Branches []Tree
}

const (
	treeLine, treePadding, treeGap vg.Length = 9.5, 4, 34
	leastLeafWidth                 vg.Length = 72
)

func (t Tree) leaves() int {
	n := 0
	for _, b := range t.Branches {
		n += b.leaves()
	}
	return max(n, 1)
}

func (t Tree) boxHeight() vg.Length { return treeLine*vg.Length(1+len(t.Lines)) + 2*treePadding }

// extent returns the height from the top of the box to the top of the leaves, and that of the tallest leaf.
func (t Tree) extent() (stem, leaf vg.Length) {
	if len(t.Branches) == 0 {
		return 0, t.boxHeight()
	}
	for _, b := range t.Branches {
		s, l := b.extent()
		stem, leaf = max(stem, s), max(leaf, l)
	}
	return stem + t.boxHeight() + treeGap, leaf
}

// Size implements exhibit.Drawing.
func (t Tree) Size() (width, height vg.Length) {
	stem, leaf := t.extent()
	return max(PageWidth, leastLeafWidth*vg.Length(t.leaves())), stem + leaf + 2
}

// Draw implements exhibit.Drawing.
func (t Tree) Draw(c draw.Canvas) {
	stem, _ := t.extent()
	slot := min((c.Max.X-c.Min.X)/vg.Length(t.leaves()), 170)
	t.draw(c, c.Center().X-slot*vg.Length(t.leaves())/2, slot, c.Max.Y-1, c.Max.Y-1-stem)
}

// draw returns the middle of the box's upper side.
func (t Tree) draw(c draw.Canvas, left, slot, top, leafTop vg.Length) vg.Point {
	x, fill, stroke := left+slot/2, Series(0).tint(), draw.LineStyle{Color: axisGrey, Width: 0.6}
	if len(t.Branches) == 0 {
		top = leafTop
	} else {
		x, fill = 0, stripGrey
		fork := top - t.boxHeight() - treePadding*2
		var ends []vg.Point
		for _, b := range t.Branches {
			end := b.draw(c, left, slot, top-t.boxHeight()-treeGap, leafTop)
			ends, x, left = append(ends, end), x+end.X/vg.Length(len(t.Branches)), left+slot*vg.Length(b.leaves())
		}
		for i, end := range ends {
			c.StrokeLines(stroke, []vg.Point{{X: x, Y: top - t.boxHeight()}, {X: x, Y: fork}, {X: end.X, Y: fork}, {X: end.X, Y: fork - 5}}, []vg.Point{{X: end.X, Y: fork - 17}, end})
			style, text := labelText.fitted(t.Branches[i].Edge, slot-2)
			style.draw(c, end.X, fork-11-style.halfCap(), 0.5, text)
		}
	}
	half := slot/2 - 2*treePadding
	box := []vg.Point{{X: x - half, Y: top}, {X: x + half, Y: top}, {X: x + half, Y: top - t.boxHeight()}, {X: x - half, Y: top - t.boxHeight()}}
	c.FillPolygon(fill, box)
	c.StrokeLines(stroke, append(box, box[0]))
	for i, line := range append([]string{t.Title}, t.Lines...) {
		style := labelText
		if i == 0 {
			style = titleText
		}
		style, line = style.fitted(line, 2*half-2)
		style.draw(c, x, top-treePadding-treeLine*(vg.Length(i)+0.5)-style.halfCap(), 0.5, line)
	}
	return vg.Point{X: x, Y: top}
}
