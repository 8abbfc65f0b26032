package equation

import (
	"image/color"
	"slices"
	"strings"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
)

// Box is a typeset formula. Its marks have the left end of the baseline as their origin.
type Box struct {
	Width, Ascent, Descent float64
	Marks                  []vector.Mark
	// overhang is how far a last italic letter leans past Width.
	overhang float64
}

// Typeset sets a formula at the given size in points. A display has full-size
// fractions, and limits above and below its sums.
func Typeset(formula Node, size float64, display bool) Box {
	return formula.layout(style{size: size, display: display})
}

type style struct {
	size    float64
	display bool
}

const (
	smallestSize = 6
	axisHeight   = 0.26 // of a fraction's bar and a minus sign, in em
	ruleWidth    = 0.045
)

var black = color.NRGBA{A: 255}

func (s style) script() style { return style{size: max(0.7*s.size, smallestSize)} }

// add puts another box at x, raised by rise.
func (b *Box) add(other Box, x, rise float64) {
	b.Marks = append(b.Marks, vector.Moved(other.Marks, 1, x, -rise)...)
	b.Width, b.Ascent, b.Descent = max(b.Width, x+other.Width), max(b.Ascent, other.Ascent+rise), max(b.Descent, other.Descent-rise)
}

func (b *Box) stroke(width float64, points ...vector.Point) {
	b.Marks = append(b.Marks, vector.Polyline(black, width, points...))
}

func (sp space) layout(s style) Box { return Box{Width: float64(sp) * s.size} }

func (a atom) layout(s style) Box {
	face, size, rise := typeface.Serif.Styled(a.bold, a.italic), s.size, 0.0
	if a.large && s.display {
		size, rise = 1.5*s.size, -0.1*s.size
	}
	b := Box{Width: face.Width(a.text, size), Ascent: 0.7*size + rise, Descent: -rise}
	if strings.Trim(a.text, "acegmnopqrsuvwxyzαγεηικμνπρστυφχωϵ") == "" {
		b.Ascent = 0.46 * size
	}
	if strings.ContainsAny(a.text, "fgjpqyQβγζημξρφχψϕ()[]{}|,;∑∏∫") {
		b.Descent += 0.22 * size
	}
	if runes := []rune(a.text); len(runes) == 1 && face.Glyph(runes[0]).Source == typeface.Symbol {
		outline, _ := typeface.Symbols().Outline(runes[0])
		bounds := outline.Bounds()
		b.Ascent = -float64(bounds.Min.Y)/typeface.OutlineUnits*size + rise
		b.Descent = max(0, float64(bounds.Max.Y)/typeface.OutlineUnits*size) - rise
	}
	var inset float64
	if a.text == "" {
		return Box{}
	}
	if a.italic && strings.ContainsAny(a.text, "fj") {
		inset = 0.12 * size // their tails reach back under the letter before
	}
	if a.italic && strings.ContainsAny(a.text, "fdlCEFHIJKMNPSTUVWXYZ") {
		b.overhang = 0.07*size + 0.6*inset
	}
	b.Width += inset + b.overhang
	b.Marks = []vector.Mark{{Color: black, Text: a.text, Face: face, Size: size, At: vector.Point{X: inset, Y: -rise}}}
	return b
}

func (r resized) layout(s style) Box { return r.inner.layout(s.in(r.size)) }

func (o operator) layout(s style) Box { return o.inner.layout(s) }

func (s style) in(to size) style {
	switch to {
	case displaySize:
		s.display = true
	case textSize:
		s.display = false
	case scriptSize:
		return s.script()
	}
	return s
}

func (r row) layout(s style) Box {
	var b Box
	x, before := 0.0, opening
	for i, node := range r {
		c := classOf(node)
		if c == binary && before != ordinary && before != closing {
			c = ordinary // a sign
		}
		if _, isFenced := node.(fenced); i > 0 && (!isFenced || before != function) {
			x += s.size * gap(before, c, s.size <= 8)
		}
		part := node.layout(s)
		b.add(part, x, 0)
		x, before, b.overhang = x+part.Width, c, part.overhang
	}
	b.Width = x
	return b
}

// gap returns the space between two classes, in em. Scripts are set tight.
func gap(left, right class, tight bool) float64 {
	switch {
	case left == function && right != opening && right != relation || right == function && (left == ordinary || left == closing):
		return 0.17
	case tight:
		return 0.02
	case left == relation || right == relation:
		return 0.28
	case left == binary || right == binary:
		return 0.22
	case left == punctuation:
		return 0.17
	}
	return 0.01
}

func layoutOrEmpty(n Node, s style) Box {
	if n == nil {
		return Box{}
	}
	return n.layout(s)
}

func (n scripts) layout(s style) Box {
	base, sub, sup := n.base.layout(s), layoutOrEmpty(n.sub, s.script()), layoutOrEmpty(n.sup, s.script())
	var b Box
	if where := limitsOf(n.base); where == around || where == aroundInDisplay && s.display {
		width := max(base.Width, sub.Width, sup.Width)
		b.add(base, (width-base.Width)/2, 0)
		if classOf(n.base) == relation {
			base.Ascent = min(base.Ascent, 0.5*s.size)
		}
		if n.sub != nil {
			b.add(sub, (width-sub.Width)/2, -base.Descent-max(sub.Ascent, 0.45*s.size)-0.08*s.size)
		}
		b.add(sup, (width-sup.Width)/2, base.Ascent+sup.Descent+0.12*s.size)
		return b
	}
	b.add(base, 0, 0)
	drop, rise := max(0.2*s.size, base.Descent-0.1*s.size), max(0.38*s.size, base.Ascent-0.4*s.size, sup.Descent+0.15*s.size)
	if n.sub != nil && n.sup != nil {
		drop = max(drop, 0.28*s.size, sub.Ascent+sup.Descent+0.12*s.size-rise)
	}
	if n.sub != nil {
		b.add(sub, base.Width-base.overhang+0.02*s.size, -drop)
	}
	if n.sup != nil {
		b.add(sup, base.Width+0.03*s.size, rise)
	}
	b.Width += 0.04 * s.size
	return b
}

func (f fraction) layout(s style) Box {
	inner, clearance := style{size: s.size}, 0.18*s.size
	if !s.display {
		inner, clearance = s.script(), 0.1*s.size
	}
	over, under := f.over.layout(inner), f.under.layout(inner)
	margin, axis := 0.12*s.size, axisHeight*s.size
	width := max(over.Width, under.Width) + 4*margin
	var b Box
	b.add(over, (width-over.Width)/2, axis+clearance+max(over.Descent, 0.15*inner.size))
	b.add(under, (width-under.Width)/2, axis-clearance-max(under.Ascent, 0.68*inner.size))
	if !f.hasNoBar {
		b.stroke(ruleWidth*s.size, vector.Point{X: margin, Y: -axis}, vector.Point{X: width - margin, Y: -axis})
	}
	b.Width = width
	return b
}

func (r root) layout(s style) Box {
	inner := r.of.layout(s)
	em := s.size
	top, bottom := -max(inner.Ascent, 0.6*em)-0.18*em, inner.Descent+0.05*em
	hook := bottom - min(0.45*(bottom-top), 0.7*em)
	var b Box
	b.add(inner, 0.68*em, 0)
	b.Width += 0.1 * em
	b.stroke(ruleWidth*em, vector.Point{X: 0.05 * em, Y: hook + 0.08*em}, vector.Point{X: 0.17 * em, Y: hook},
		vector.Point{X: 0.34 * em, Y: bottom}, vector.Point{X: 0.6 * em, Y: top}, vector.Point{X: b.Width, Y: top})
	b.Ascent, b.Descent = -top+0.05*em, bottom
	if r.index == nil {
		return b
	}
	index := r.index.layout(s.script().script())
	var whole Box
	whole.add(index, max(0, 0.36*em-index.Width), -hook+0.14*em+index.Descent)
	whole.add(b, max(0, index.Width-0.36*em), 0)
	return whole
}

func (a array) layout(s style) Box {
	inner := s.in(a.size)
	var widths []float64
	cells := make([][]Box, len(a.rows))
	for i, line := range a.rows {
		for j, cell := range line {
			if a.isPaired && j%2 == 1 {
				cell = slices.Concat(row{row{}}, cell) // so that a sign at its start is spaced as one
			}
			cells[i] = append(cells[i], cell.layout(inner))
			if j == len(widths) {
				widths = append(widths, 0)
			}
			widths[j] = max(widths[j], cells[i][j].Width)
		}
	}
	between := 0.25 * inner.size
	if a.size == 0 {
		between = 0
	}
	var stack Box
	y := -between
	for _, line := range cells {
		ascent, descent := 0.75*inner.size, 0.25*inner.size
		for _, cell := range line {
			ascent, descent = max(ascent, cell.Ascent), max(descent, cell.Descent)
		}
		y += between + ascent
		a.addLine(&stack, line, widths, inner.size, y)
		y += descent
	}
	if len(cells) == 1 {
		var b Box
		a.addLine(&b, cells[0], widths, inner.size, 0)
		return b
	}
	var b Box
	b.add(stack, 0, y/2+axisHeight*s.size)
	return b
}

func (a array) addLine(b *Box, line []Box, widths []float64, em, baseline float64) {
	var x float64
	for j, cell := range line {
		if j > 0 && (!a.isPaired || j%2 == 0) {
			x += em
		}
		share := float64(strings.IndexByte("lcr", a.aligns[j%len(a.aligns)])) / 2
		b.add(cell, x+share*(widths[j]-cell.Width), -baseline)
		x += widths[j]
	}
}
