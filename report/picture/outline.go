package picture

import (
	"cmp"
	"math"
	"strings"
	"unicode"

	"example.org/graunt/internal/fault"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/vector"
)

// pen gathers the segments of an outline.
type pen struct {
	path      []vector.Segment
	at, start vector.Point
}

func (p *pen) add(s vector.Segment) {
	if len(p.path) == 0 && s.Verb != vector.Move {
		fault.Raise("a path must start with M")
	}
	if s.Verb == vector.Move {
		p.start = s.To
	}
	p.path, p.at = append(p.path, s), s.To
}

func (p *pen) move(x, y float64) {
	p.add(vector.Segment{Verb: vector.Move, To: vector.Point{X: x, Y: y}})
}
func (p *pen) line(x, y float64) {
	p.add(vector.Segment{Verb: vector.Line, To: vector.Point{X: x, Y: y}})
}
func (p *pen) close() { p.add(vector.Segment{Verb: vector.Close, To: p.start}) }

// sweep adds an arc of the unit circle, as the matrix places it, in curves of at most a quarter turn.
func (p *pen) sweep(place matrix, from, angle float64) {
	at := func(angle, alongTangent float64) vector.Point {
		sin, cos := math.Sincos(angle)
		return place.apply(vector.Point{X: cos - alongTangent*sin, Y: sin + alongTangent*cos})
	}
	steps := 1
	for steps < 4 && math.Abs(angle) > float64(steps)*math.Pi/2+1e-9 {
		steps++
	}
	step := angle / float64(steps)
	handle := 4.0 / 3 * math.Tan(step/4)
	for range steps {
		p.add(vector.Segment{Verb: vector.Curve, Ctrl1: at(from, handle),
			Ctrl2: at(from+step, -handle), To: at(from+step, 0)})
		from += step
	}
}

// arc follows the SVG specification's conversion from end points to a centre.
func (p *pen) arc(rx, ry, degrees float64, isLarge, isClockwise bool, to vector.Point) {
	if rx == 0 || ry == 0 || to == p.at {
		p.line(to.X, to.Y)
		return
	}
	rx, ry = math.Abs(rx), math.Abs(ry)
	// In these units the ellipse is the unit circle, and the chord runs from half to −half.
	half := vector.Point{X: (p.at.X - to.X) / 2, Y: (p.at.Y - to.Y) / 2}
	half = scaling(1/rx, 1/ry).times(rotation(-degrees)).apply(half)
	growth := max(1, math.Hypot(half.X, half.Y))
	half = vector.Point{X: half.X / growth, Y: half.Y / growth}
	aside := math.Sqrt(max(0, 1/(half.X*half.X+half.Y*half.Y)-1))
	if isLarge == isClockwise {
		aside = -aside
	}
	centre := vector.Point{X: aside * half.Y, Y: -aside * half.X}
	from := math.Atan2(half.Y-centre.Y, half.X-centre.X)
	angle := math.Mod(math.Atan2(-half.Y-centre.Y, -half.X-centre.X)-from+4*math.Pi, 2*math.Pi)
	if !isClockwise {
		angle -= 2 * math.Pi
	}
	place := translation((p.at.X+to.X)/2, (p.at.Y+to.Y)/2).times(rotation(degrees)).
		times(scaling(rx*growth, ry*growth)).times(translation(centre.X, centre.Y))
	p.sweep(place, from, angle)
}

func (c context) outlineOf(e *element) []vector.Segment {
	var p pen
	switch e.name {
	case "path":
		p.follow(e.attributes["d"])
	case "rect":
		p.rectangle(c.point(e, "x", "y"), c.point(e, "width", "height"), c.point(e, "rx", "ry"))
	case "circle", "ellipse":
		centre, radii := c.point(e, "cx", "cy"), c.point(e, "rx", "ry")
		if e.name == "circle" {
			radii = c.point(e, "r", "r")
		}
		p.move(centre.X+radii.X, centre.Y)
		p.sweep(translation(centre.X, centre.Y).times(scaling(radii.X, radii.Y)), 0, 2*math.Pi)
		p.close()
	case "line":
		from, to := c.point(e, "x1", "y1"), c.point(e, "x2", "y2")
		p.move(from.X, from.Y)
		p.line(to.X, to.Y)
	case "polyline", "polygon":
		if points := e.attributes["points"]; points != "" {
			p.follow("M" + points)
		}
		if e.name == "polygon" && len(p.path) > 0 {
			p.close()
		}
	default:
		refuse("the element " + e.name)
	}
	return p.path
}

func (p *pen) rectangle(at, size, radii vector.Point) {
	if size.X <= 0 || size.Y <= 0 {
		return
	}
	rx, ry := min(cmp.Or(radii.X, radii.Y), size.X/2), min(cmp.Or(radii.Y, radii.X), size.Y/2)
	left, right, top, bottom := at.X+rx, at.X+size.X-rx, at.Y+ry, at.Y+size.Y-ry
	p.move(left, at.Y)
	for i, centre := range []vector.Point{{X: right, Y: top},
		{X: right, Y: bottom}, {X: left, Y: bottom}, {X: left, Y: top}} {
		from := float64(i-1) * math.Pi / 2
		p.line(centre.X+rx*math.Round(math.Cos(from)), centre.Y+ry*math.Round(math.Sin(from)))
		if rx > 0 {
			p.sweep(translation(centre.X, centre.Y).times(scaling(rx, ry)), from, math.Pi/2)
		}
	}
	p.close()
}

var (
	leadingNumber = lazy.Regexp(`^` + numberText)
	// arguments counts the numbers of each command of a path.
	arguments = map[rune]int{'m': 2, 'l': 2, 'h': 1, 'v': 1, 'c': 6, 's': 4, 'q': 4, 't': 2, 'a': 7, 'z': 0}
)

const separators = ", \t\n"

// follow reads the data of a path.
func (p *pen) follow(data string) {
	var command, before rune
	var control vector.Point
	for data = strings.TrimLeft(data, separators); data != ""; data = strings.TrimLeft(data, separators) {
		if letter := rune(data[0]); unicode.IsLetter(letter) {
			command, data = letter, data[1:]
		} else if before == 'z' {
			command = 0
		}
		kind := unicode.ToLower(command)
		count, isKnown := arguments[kind]
		if !isKnown || len(p.path) > maxSegments {
			fault.Raise("a path cannot be read at %.12q, or has over the limit of %d segments", data, maxSegments)
		}
		v := make([]float64, count)
		for i := range v {
			v[i], data = nextNumber(data, kind == 'a' && (i == 3 || i == 4))
		}
		// A smooth curve mirrors the last control point of a curve of its own kind.
		mirrored := p.at
		if kind == 's' && (before == 'c' || before == 's') || kind == 't' && (before == 'q' || before == 't') {
			mirrored = vector.Point{X: 2*p.at.X - control.X, Y: 2*p.at.Y - control.Y}
		}
		control = p.step(kind, v, kind == command, mirrored)
		if before = kind; kind == 'm' {
			command += 'l' - 'm' // further pairs are lines
		}
	}
}

// nextNumber reads one digit for a flag, which needs no separator after it.
func nextNumber(data string, isFlag bool) (float64, string) {
	data = strings.TrimLeft(data, separators)
	text := leadingNumber.FindString(data[:min(len(data), 400)])
	if text == "" {
		fault.Raise("a path lacks a number at %.12q", data)
	}
	if isFlag {
		text = text[:1]
	}
	return append(numbers(text), 0)[0], data[len(text):]
}

// step draws one command, and returns its last control point.
func (p *pen) step(kind rune, v []float64, isRelative bool, mirrored vector.Point) (control vector.Point) {
	var origin vector.Point
	if isRelative {
		origin = p.at
	}
	point := func(i int) vector.Point { return vector.Point{X: origin.X + v[i], Y: origin.Y + v[i+1]} }
	switch kind {
	case 'm':
		p.add(vector.Segment{Verb: vector.Move, To: point(0)})
	case 'l':
		p.add(vector.Segment{Verb: vector.Line, To: point(0)})
	case 'h':
		p.line(origin.X+v[0], p.at.Y)
	case 'v':
		p.line(p.at.X, origin.Y+v[0])
	case 'c':
		control = point(2)
		p.add(vector.Segment{Verb: vector.Curve, Ctrl1: point(0), Ctrl2: control, To: point(4)})
	case 's':
		control = point(0)
		p.add(vector.Segment{Verb: vector.Curve, Ctrl1: mirrored, Ctrl2: control, To: point(2)})
	case 'q':
		control = point(0)
		p.add(vector.Quadratic(p.at, control, point(2)))
	case 't':
		control = mirrored
		p.add(vector.Quadratic(p.at, control, point(0)))
	case 'a':
		p.arc(v[0], v[1], v[2], v[3] != 0, v[4] != 0, point(5))
	default:
		p.close()
	}
	return control
}
