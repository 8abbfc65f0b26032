package vector

import "image/color"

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
