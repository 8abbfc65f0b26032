package equation

import (
	"slices"
	"strings"

	"example.org/graunt/internal/vector"
)

// This file draws what must grow with its content: accents and brackets.

func curve(first, second, to vector.Point) vector.Segment {
	return vector.Segment{Verb: vector.Curve, Ctrl1: first, Ctrl2: second, To: to}
}

func (b *Box) trace(width float64, from vector.Point, curves ...vector.Segment) {
	path := append([]vector.Segment{{Verb: vector.Move, To: from}}, curves...)
	b.Marks = append(b.Marks, vector.Mark{Color: black, Path: path, LineWidth: width})
}

// circle is filled if the width is 0.
func (b *Box) circle(width float64, centre vector.Point, radius float64) {
	at := func(x, y float64) vector.Point { return vector.Point{X: centre.X + x*radius, Y: centre.Y + y*radius} }
	const handle = 4.0 / 3
	b.trace(width, at(-1, 0), curve(at(-1, handle), at(1, handle), at(1, 0)),
		curve(at(1, -handle), at(-1, -handle), at(-1, 0)))
}

func (a accented) layout(s style) Box {
	b := a.base.layout(s)
	em, line := s.size, ruleWidth*s.size
	if a.accent == underline || a.accent == overbrace || a.accent == underbrace {
		return a.spanning(b, em)
	}
	centre, half := b.Width/2+0.06*em, max(0.16*em, 0.36*b.Width)
	at := func(across, up float64) vector.Point {
		return vector.Point{X: centre + across*half, Y: -b.Ascent - (0.1+up)*em}
	}
	switch a.accent {
	case hat:
		b.stroke(line, at(-1, 0), at(0, 0.14), at(1, 0))
	case check:
		b.stroke(line, at(-1, 0.14), at(0, 0), at(1, 0.14))
	case tilde:
		b.trace(line, at(-1.1, 0.02), curve(at(-0.4, 0.25), at(0.4, -0.12), at(1.1, 0.11)))
	case dot:
		b.circle(0, at(0, 0.06), 0.055*em)
	case twoDots:
		b.circle(0, at(-0.1*em/half, 0.06), 0.05*em)
		b.circle(0, at(0.1*em/half, 0.06), 0.05*em)
	case ring:
		b.circle(0.8*line, at(0, 0.07), 0.075*em)
	case arrow:
		barb := 1.2 - 0.11*em/half
		b.stroke(line, at(-1.2, 0.07), at(1.2, 0.07))
		b.stroke(line, at(barb, 0.15), at(1.2, 0.07), at(barb, -0.01))
	default:
		b.stroke(line, at(-1.2, 0.04), at(1.2, 0.04))
	}
	b.Ascent += 0.26 * em
	return b
}

// spanning adds a line or a brace as wide as the base.
func (a accented) spanning(b Box, em float64) Box {
	edge, outwards := b.Descent+0.12*em, 1.0
	if a.accent == overbrace {
		edge, outwards = -b.Ascent-0.12*em, -1
	}
	at := func(x, y float64) vector.Point { return vector.Point{X: x, Y: edge + outwards*y*0.15*em} }
	if a.accent == underline {
		b.stroke(ruleWidth*em, at(0, 0), at(b.Width, 0))
		b.Descent += 0.18 * em
		return b
	}
	turn := min(0.25*em, b.Width/4)
	middle := b.Width / 2
	for _, side := range []float64{-1, 1} {
		end := middle + side*middle
		b.trace(1.2*ruleWidth*em, at(end, 0), curve(at(end, 1), at(end, 1), at(end-side*turn, 1)),
			vector.Segment{Verb: vector.Line, To: at(middle+side*turn, 1)},
			curve(at(middle, 1), at(middle, 1), at(middle, 2)))
	}
	if a.accent == overbrace {
		b.Ascent += 0.45 * em
	} else {
		b.Descent += 0.45 * em
	}
	return b
}

func (f fenced) layout(s style) Box {
	// Brackets in the middle take the reach of the rest, which is so laid out once only.
	parts := []Node{f.inner}
	var middles []bracket
	if inner, ok := f.inner.(row); ok {
		parts, middles = inner.atMiddles()
	}
	axis, reach := axisHeight*s.size, 0.45*s.size
	boxes := make([]Box, len(parts))
	for i, part := range parts {
		boxes[i] = part.layout(s)
		reach = max(reach, boxes[i].Ascent-axis, boxes[i].Descent+axis)
	}
	reach += 0.04 * s.size
	b := delimiter(f.left, s.size, reach)
	var margin float64
	if _, isArray := f.inner.(array); isArray {
		margin = 0.15 * s.size
	}
	for i, box := range boxes {
		b.add(box, b.Width+margin, 0)
		if i < len(middles) {
			b.add(delimiter(middles[i].shape, s.size, reach), b.Width, 0)
		}
	}
	b.add(delimiter(f.right, s.size, reach), b.Width+margin, 0)
	return b
}

func (r row) atMiddles() (parts []Node, middles []bracket) {
	for {
		i := slices.IndexFunc(r, func(n Node) bool {
			b, ok := n.(bracket)
			return ok && b.reach == 0
		})
		if i < 0 {
			return append(parts, r), middles
		}
		parts, middles = append(parts, r[:i]), append(middles, r[i].(bracket))
		r = r[i+1:]
	}
}

func (b bracket) layout(s style) Box { return delimiter(b.shape, s.size, max(b.reach, 0.5)*s.size) }

// delimiter draws a bracket that reaches equally far above and below the axis.
func delimiter(shape string, em, reach float64) Box {
	if shape == "" {
		return Box{}
	}
	axis, line := axisHeight*em, 1.2*ruleWidth*em
	b := Box{Width: min(0.36*em+0.12*reach, 0.65*em), Ascent: axis + reach, Descent: reach - axis}
	// Shapes are drawn as opening ones in a square from −1 to 1, and mirrored to close.
	at := func(x, y float64) vector.Point {
		if strings.ContainsAny(shape, ")]}⟩⌋⌉") {
			x = -x
		}
		return vector.Point{X: b.Width/2 + x*(b.Width/2-0.1*em), Y: -axis - y*reach}
	}
	switch shape {
	case "(", ")":
		for _, width := range []float64{0, 0.02 * em} {
			b.trace(width, at(1, 1), curve(at(-1.6, 0.5), at(-1.6, -0.5), at(1, -1)),
				curve(at(-1.05, -0.5), at(-1.05, 0.5), at(1, 1)))
		}
	case "{", "}":
		b.trace(line, at(1, 1), curve(at(-1, 1), at(1, 0), at(-1, 0)), curve(at(1, 0), at(-1, -1), at(1, -1)))
	case "[", "]":
		b.stroke(line, at(0.8, 1), at(-0.5, 1), at(-0.5, -1), at(0.8, -1))
	case "⌊", "⌋":
		b.stroke(line, at(-0.5, 1), at(-0.5, -1), at(0.8, -1))
	case "⌈", "⌉":
		b.stroke(line, at(0.8, 1), at(-0.5, 1), at(-0.5, -1))
	case "⟨", "⟩":
		b.stroke(line, at(0.8, 1), at(-0.8, 0), at(0.8, -1))
	case "/":
		b.stroke(line, at(1, 1), at(-1, -1))
	case "‖":
		b.stroke(ruleWidth*em, at(-0.55, 1), at(-0.55, -1))
		b.stroke(ruleWidth*em, at(0.55, 1), at(0.55, -1))
	default:
		b.stroke(ruleWidth*em, at(0, 1), at(0, -1))
	}
	return b
}
