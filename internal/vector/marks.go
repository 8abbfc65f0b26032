package vector

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Moved returns the marks scaled about the origin and then shifted.
func Moved(marks []Mark, scale, dx, dy float64) []Mark {
	move := func(p Point) Point { return Point{p.X*scale + dx, p.Y*scale + dy} }
	moved := make([]Mark, len(marks))
	for i, m := range marks {
		path := make([]Segment, len(m.Path))
		for j, s := range m.Path {
			path[j] = Segment{s.Verb, move(s.To), move(s.Ctrl1), move(s.Ctrl2)}
		}
		m.Path, m.At, m.Corner, m.Size, m.LineWidth = path, move(m.At), move(m.Corner), m.Size*scale, m.LineWidth*scale
		if len(m.Dashes) > 0 && scale != 1 {
			m.Dashes = slices.Clone(m.Dashes)
			floats.Scale(scale, m.Dashes)
		}
		if manner := m.How(); manner.IsClipped() {
			manner.Clip = Rectangle{move(manner.Clip.Min), move(manner.Clip.Max)}
			m.Manner = &manner
		}
		moved[i] = m
	}
	return moved
}

// Polyline returns a stroke through the points, or with width 0 the filled polygon.
func Polyline(c color.NRGBA, width float64, points ...Point) Mark {
	m := Mark{Color: c, LineWidth: width}
	for _, p := range points {
		m.Path = append(m.Path, Segment{Verb: Line, To: p})
	}
	m.Path[0].Verb = Move
	return m
}

// How returns the mark's manner.
func (m Mark) How() Manner {
	if m.Manner == nil {
		return Manner{}
	}
	return *m.Manner
}

// IsClipped reports that the manner has a clip.
func (m Manner) IsClipped() bool { return m.Clip != Rectangle{} }

// Bounds returns a rectangle that holds a path or an image.
func (m Mark) Bounds() Rectangle {
	if m.Image != nil {
		return Rectangle{m.At, m.Corner}
	}
	r := Rectangle{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
	include := func(p Point) {
		r.Min = Point{min(r.Min.X, p.X-m.LineWidth), min(r.Min.Y, p.Y-m.LineWidth)}
		r.Max = Point{max(r.Max.X, p.X+m.LineWidth), max(r.Max.Y, p.Y+m.LineWidth)}
	}
	for _, s := range m.Path {
		if s.Verb != Close {
			include(s.To)
		}
		if s.Verb == Curve {
			include(s.Ctrl1)
			include(s.Ctrl2)
		}
	}
	return r
}

// Overlaps reports that two rectangles share some area.
func (r Rectangle) Overlaps(s Rectangle) bool {
	return r.Min.X < s.Max.X && s.Min.X < r.Max.X && r.Min.Y < s.Max.Y && s.Min.Y < r.Max.Y
}

// Quadratic returns the cubic curve that equals a quadratic one.
func Quadratic(from, control, to Point) Segment {
	toward := func(p Point) Point { return Point{(p.X + 2*control.X) / 3, (p.Y + 2*control.Y) / 3} }
	return Segment{Curve, to, toward(from), toward(to)}
}
