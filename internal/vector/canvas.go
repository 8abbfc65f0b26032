// Package vector records a gonum/plot drawing as a flat list of shapes and
// texts, which the SVG and the PDF writer both read. gonum/plot's own PDF
// back end garbles text beyond Latin-1, and its SVG is too large for notebooks.
package vector

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"example.org/graunt/internal/typeface"
)

// Point is in points from the top left corner.
type Point struct{ X, Y float64 }

// Verb is what a segment does.
type Verb byte

// The verbs.
const (
	Move Verb = iota
	Line
	Curve
	Close
)

// Segment is one step of a path. Only a curve has control points.
type Segment struct {
	Verb         Verb
	To           Point
	Ctrl1, Ctrl2 Point
}

// Mark is a path, an image or a text.
type Mark struct {
	Color color.NRGBA

	Path []Segment
	// LineWidth is 0 for a filled path.
	LineWidth float64
	Dashes    []float64

	// Image fills the rectangle from At, its top left, to Corner.
	Image  image.Image
	Corner Point

	Text string
	// At is the left end of the text's baseline.
	At      Point
	Face    typeface.Face
	Size    float64
	Degrees float64 // anticlockwise
	// StandsFor is the author's text, if Text is only its likeness. Hidden text is there to be found and copied.
	StandsFor string
	Hidden    bool

	// Manner is nil for all but an imported picture's marks.
	Manner *Manner
}

// Manner is how a mark departs from round joins, butt ends, the non-zero rule and no clipping.
type Manner struct {
	EvenOdd, Mitred bool
	// Cap is 0 for butt ends, 1 for round and 2 for square ones, as in PDF and PostScript.
	Cap int
	// Clip, unless empty, is the part of the page that the mark may cover.
	Clip Rectangle
}

// Rectangle has its top left and bottom right corners.
type Rectangle struct{ Min, Max Point }

// Encoded is an image with the PNG or JPEG file that it came from, which is smaller than any that could be made of it.
type Encoded struct {
	image.Image
	Content []byte
	// Format is png or jpeg.
	Format string
}

// Canvas implements vg.Canvas.
type Canvas struct {
	Width, Height float64
	Marks         []Mark

	state
	saved []state
}

type state struct {
	a, b, c, d, e, f float64 // (x, y) → (ax + cy + e, bx + dy + f), with y upwards
	color            color.NRGBA
	lineWidth        float64
	dashes           []float64
}

// New returns an empty canvas.
func New(width, height vg.Length) *Canvas {
	return &Canvas{Width: width.Points(), Height: height.Points(), state: state{a: 1, d: 1, color: color.NRGBA{A: 255}, lineWidth: 1}}
}

// Size implements vg.CanvasSizer.
func (c *Canvas) Size() (width, height vg.Length) { return vg.Length(c.Width), vg.Length(c.Height) }

// SetLineWidth implements vg.Canvas.
func (c *Canvas) SetLineWidth(width vg.Length) { c.lineWidth = width.Points() }

// SetLineDash implements vg.Canvas. The offset is ignored.
func (c *Canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.dashes = nil
	for _, length := range pattern {
		c.dashes = append(c.dashes, length.Points())
	}
}

// SetColor implements vg.Canvas.
func (c *Canvas) SetColor(to color.Color) {
	if to == nil {
		to = color.Black
	}
	c.color = color.NRGBAModel.Convert(to).(color.NRGBA)
}

// Rotate implements vg.Canvas.
func (c *Canvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.a, c.b, c.c, c.d = c.a*cos+c.c*sin, c.b*cos+c.d*sin, c.c*cos-c.a*sin, c.d*cos-c.b*sin
}

// Translate implements vg.Canvas.
func (c *Canvas) Translate(by vg.Point) {
	p := c.place(by)
	c.e, c.f = p.X, c.Height-p.Y
}

// Scale implements vg.Canvas.
func (c *Canvas) Scale(x, y float64) { c.a, c.b, c.c, c.d = c.a*x, c.b*x, c.c*y, c.d*y }

// Push implements vg.Canvas.
func (c *Canvas) Push() { c.saved = append(c.saved, c.state) }

// Pop implements vg.Canvas.
func (c *Canvas) Pop() { c.state, c.saved = c.saved[len(c.saved)-1], c.saved[:len(c.saved)-1] }

// Stroke implements vg.Canvas.
func (c *Canvas) Stroke(path vg.Path) {
	if c.lineWidth > 0 {
		c.addPath(Mark{LineWidth: c.lineWidth * c.magnification(), Dashes: c.dashes}, path)
	}
}

// Fill implements vg.Canvas.
func (c *Canvas) Fill(path vg.Path) { c.addPath(Mark{}, path) }

// FillString implements vg.Canvas.
func (c *Canvas) FillString(face font.Face, at vg.Point, text string) {
	if text != "" {
		c.Marks = append(c.Marks, Mark{
			Color: c.color, Text: text, At: c.place(at), Face: typeface.Nearest(face.Font),
			Size: face.Font.Size.Points() * c.magnification(), Degrees: math.Atan2(c.b, c.a) * 180 / math.Pi,
		})
	}
}

// DrawImage implements vg.Canvas. The image is not rotated.
func (c *Canvas) DrawImage(r vg.Rectangle, img image.Image) {
	c.Marks = append(c.Marks, Mark{Image: img, At: c.place(vg.Point{X: r.Min.X, Y: r.Max.Y}), Corner: c.place(vg.Point{X: r.Max.X, Y: r.Min.Y})})
}

func (c *Canvas) magnification() float64 { return math.Sqrt(math.Abs(c.a*c.d - c.b*c.c)) }

func (c *Canvas) place(p vg.Point) Point {
	x, y := p.X.Points(), p.Y.Points()
	return Point{c.a*x + c.c*y + c.e, c.Height - (c.b*x + c.d*y + c.f)}
}

func (c *Canvas) addPath(m Mark, path vg.Path) {
	m.Color, m.Path = c.color, make([]Segment, 0, len(path))
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			m.Path = append(m.Path, Segment{Verb: Move, To: c.place(part.Pos)})
		case vg.LineComp:
			m.Path = append(m.Path, Segment{Verb: Line, To: c.place(part.Pos)})
		case vg.CloseComp:
			m.Path = append(m.Path, Segment{Verb: Close})
		case vg.ArcComp:
			m.Path = c.appendArc(m.Path, part)
		case vg.CurveComp:
			m.Path = c.appendCurve(m.Path, part)
		}
	}
	for _, s := range m.Path {
		if sum := s.To.X + s.To.Y; sum-sum != 0 {
			return // no format has a way to write NaN or infinity
		}
	}
	if len(m.Path) > 1 && m.Color.A > 0 {
		m.Path[0].Verb = Move
		c.Marks = append(c.Marks, m)
	}
}

func (c *Canvas) appendCurve(path []Segment, part vg.PathComp) []Segment {
	s := Segment{Curve, c.place(part.Pos), c.place(part.Control[0]), c.place(part.Control[len(part.Control)-1])}
	if len(part.Control) == 1 && len(path) > 0 {
		s = Quadratic(path[len(path)-1].To, s.Ctrl1, s.To)
	}
	return append(path, s)
}

// appendArc draws an arc as cubic curves of at most a quarter turn.
func (c *Canvas) appendArc(path []Segment, arc vg.PathComp) []Segment {
	at := func(angle, alongTangent float64) Point {
		sin, cos := math.Sincos(angle)
		return c.place(arc.Pos.Add(vg.Point{X: vg.Length(cos - alongTangent*sin), Y: vg.Length(sin + alongTangent*cos)}.Scale(arc.Radius)))
	}
	if start := at(arc.Start, 0); len(path) == 0 || path[len(path)-1].To != start {
		path = append(path, Segment{Verb: Line, To: start})
	}
	steps := max(1, int(math.Ceil(math.Abs(arc.Angle)/(math.Pi/2)-1e-9)))
	step := arc.Angle / float64(steps)
	handle := 4.0 / 3 * math.Tan(step/4)
	for i := range steps {
		from := arc.Start + float64(i)*step
		path = append(path, Segment{Curve, at(from+step, 0), at(from, handle), at(from+step, -handle)})
	}
	return path
}
