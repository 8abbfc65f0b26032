package equation

import (
	"image/color"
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
	return formula.layout(style{size, display})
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
	if strings.Trim(a.text, "acegmnopqrsuvwxyzαγεηικμνπρστυφχω") == "" {
		b.Ascent = 0.46 * size
	}
	if strings.ContainsAny(a.text, "fgjpqyQβγζημξρφχψ()[]{}|,;∑∏∫") {
		b.Descent += 0.22 * size
	}
	var inset float64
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

func classOf(n Node) class {
	switch n := n.(type) {
	case atom:
		return n.class
	case scripts:
		return classOf(n.base)
	}
	return ordinary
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
	if a, ok := n.base.(atom); ok && a.large && s.display {
		width := max(base.Width, sub.Width, sup.Width)
		b.add(base, (width-base.Width)/2, 0)
		b.add(sub, (width-sub.Width)/2, -base.Descent-max(sub.Ascent, 0.45*s.size)-0.08*s.size)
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
	b.stroke(ruleWidth*s.size, vector.Point{X: margin, Y: -axis}, vector.Point{X: width - margin, Y: -axis})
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
	return b
}

func (a accented) layout(s style) Box {
	b := a.base.layout(s)
	em := s.size
	centre, half := b.Width/2+0.06*em, max(0.16*em, 0.36*b.Width)
	at := func(across, up float64) vector.Point {
		return vector.Point{X: centre + across*half, Y: -b.Ascent - (0.1+up)*em}
	}
	switch a.accent {
	case hat:
		b.stroke(ruleWidth*em, at(-1, 0), at(0, 0.14), at(1, 0))
	case bar:
		b.stroke(ruleWidth*em, at(-1.2, 0.04), at(1.2, 0.04))
	case tilde:
		b.Marks = append(b.Marks, vector.Mark{Color: black, LineWidth: ruleWidth * em, Path: []vector.Segment{
			{Verb: vector.Move, To: at(-1.1, 0.02)}, {Verb: vector.Curve, Ctrl1: at(-0.4, 0.25), Ctrl2: at(0.4, -0.12), To: at(1.1, 0.11)},
		}})
	}
	b.Ascent += 0.26 * em
	return b
}

func (f fenced) layout(s style) Box {
	inner := f.inner.layout(s)
	axis := axisHeight * s.size
	reach := max(inner.Ascent-axis, inner.Descent+axis, 0.45*s.size) + 0.04*s.size
	b := delimiter(f.left, s.size, reach)
	b.add(inner, b.Width, 0)
	b.add(delimiter(f.right, s.size, reach), b.Width, 0)
	return b
}

// delimiter draws a bracket that reaches equally far above and below the axis.
func delimiter(shape string, em, reach float64) Box {
	if shape == "" {
		return Box{}
	}
	axis := axisHeight * em
	b := Box{Width: min(0.36*em+0.12*reach, 0.65*em), Ascent: axis + reach, Descent: reach - axis}
	// Shapes are drawn as opening ones in a square from −1 to 1, and mirrored to close.
	at := func(x, y float64) vector.Point {
		if strings.ContainsAny(shape, ")]}") {
			x = -x
		}
		return vector.Point{X: b.Width/2 + x*(b.Width/2-0.1*em), Y: -axis - y*reach}
	}
	curve := func(c1, c2, to vector.Point) vector.Segment {
		return vector.Segment{Verb: vector.Curve, Ctrl1: c1, Ctrl2: c2, To: to}
	}
	path := []vector.Segment{{Verb: vector.Move, To: at(1, 1)}}
	switch shape {
	case "(", ")":
		path = append(path, curve(at(-1.6, 0.5), at(-1.6, -0.5), at(1, -1)), curve(at(-1.05, -0.5), at(-1.05, 0.5), at(1, 1)))
		b.Marks = []vector.Mark{{Color: black, Path: path}, {Color: black, Path: path, LineWidth: 0.02 * em}}
	case "{", "}":
		path = append(path, curve(at(-1, 1), at(1, 0), at(-1, 0)), curve(at(1, 0), at(-1, -1), at(1, -1)))
		b.Marks = []vector.Mark{{Color: black, Path: path, LineWidth: 1.2 * ruleWidth * em}}
	case "[", "]":
		b.stroke(1.2*ruleWidth*em, at(0.8, 1), at(-0.5, 1), at(-0.5, -1), at(0.8, -1))
	default:
		b.stroke(ruleWidth*em, at(0, 1), at(0, -1))
	}
	return b
}
