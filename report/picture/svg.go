package picture

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.org/graunt/internal/fault"
	"example.org/graunt/internal/vector"
)

// painter turns elements into marks. It raises a fault at the first that it cannot draw.
type painter struct {
	byID               map[string]*element
	marks              []vector.Mark
	elements, segments int
	pixels             int
	// line is that of the element in hand.
	line int
}

// context is what an element takes from those around it.
type context struct {
	matrix
	// style has the inherited properties. It is shared until an element changes one.
	style    map[string]string
	fontSize float64
	opacity  float64
	clip     vector.Rectangle
	// viewport is the size that percentages refer to.
	viewport vector.Point
	depth    int
}

var inherited = strings.Fields(`fill fill-opacity fill-rule stroke stroke-opacity stroke-width stroke-dasharray
	stroke-linecap stroke-linejoin color font-family font-weight font-style text-anchor dominant-baseline
	alignment-baseline visibility marker marker-start marker-mid marker-end`)

const pointsInPixel = 0.75

func readSVG(content []byte) (picture *Picture, err error) {
	root, all, err := parseElements(content)
	if err = cmp.Or(err, applyStyles(all)); err != nil {
		return nil, err
	}
	p := &painter{byID: map[string]*element{}, line: root.line}
	for _, e := range slices.Backward(all) {
		p.byID[e.attributes["id"]] = e
	}
	defer func() {
		if err != nil {
			err = fmt.Errorf("line %d: %w", p.line, err)
		}
	}()
	defer fault.Catch(&err)
	size := sizeOf(root)
	c := context{matrix: scaling(pointsInPixel, pointsInPixel), fontSize: 16, opacity: 1, viewport: size}
	c.clip = vector.Rectangle{Max: c.apply(size)}
	p.drawViewport(root, c.entering(root), vector.Rectangle{Max: size})
	if len(p.marks) == 0 {
		return nil, errors.New("the picture draws nothing")
	}
	return &Picture{Width: c.clip.Max.X, Height: c.clip.Max.Y, Marks: p.marks}, nil
}

func sizeOf(root *element) vector.Point {
	var c context
	size := vector.Point{X: c.length(root.attributes["width"], 0), Y: c.length(root.attributes["height"], 0)}
	if box := numbers(root.attributes["viewBox"]); len(box) == 4 && size.X <= 0 && size.Y <= 0 {
		size = vector.Point{X: box[2], Y: box[3]}
	} else if len(box) == 4 {
		size = vector.Point{X: cmp.Or(size.X, size.Y*box[2]/box[3]), Y: cmp.Or(size.Y, size.X*box[3]/box[2])}
	}
	if !(size.X >= 1 && size.Y >= 1 && size.X < farthest && size.Y < farthest) {
		fault.Raise("the svg element needs a width and a height, or a viewBox")
	}
	return size
}

func refuse(what string) {
	fault.Raise("%s is beyond plain SVG; export the picture without it, or as PNG", what)
}

func (c context) entering(e *element) context {
	if c.depth++; c.depth > maxDepth {
		fault.Raise("the elements use one another, or nest over the limit of %d levels", maxDepth)
	}
	isShared := true
	for _, name := range inherited {
		if value := e.attributes[name]; value != "" && value != "inherit" {
			if isShared {
				own := map[string]string{}
				maps.Copy(own, c.style)
				c.style, isShared = own, false
			}
			c.style[name] = value
		}
	}
	if size := e.attributes["font-size"]; size != "" && size != "inherit" && size != "medium" {
		c.fontSize = c.length(size, c.fontSize)
	}
	c.opacity *= share(e.attributes["opacity"])
	c.matrix = c.times(parseTransform(e.attributes["transform"]))
	return c
}

func (c context) point(e *element, x, y string) vector.Point {
	return vector.Point{X: c.length(e.attributes[x], c.viewport.X), Y: c.length(e.attributes[y], c.viewport.Y)}
}

// area returns the rectangle that an element's x, y, width and height give. Without a size it fills the viewport.
func (c context) area(e *element) vector.Rectangle {
	at, size := c.point(e, "x", "y"), c.point(e, "width", "height")
	return vector.Rectangle{Min: at,
		Max: vector.Point{X: at.X + cmp.Or(size.X, c.viewport.X), Y: at.Y + cmp.Or(size.Y, c.viewport.Y)}}
}

// unseen are the elements that draw nothing where they stand.
var unseen = strings.Fields(`defs title desc metadata style symbol marker clipPath mask filter pattern script
	linearGradient radialGradient`)

func (p *painter) draw(e *element, c context) {
	if e.name == "" || slices.Contains(unseen, e.name) || e.attributes["display"] == "none" {
		return
	}
	p.line = e.line
	if p.elements++; p.elements > maxElements {
		fault.Raise("the picture draws over the limit of %d elements", maxElements)
	}
	for _, effect := range []string{"filter", "mask"} {
		if value := e.attributes[effect]; value != "" && value != "none" {
			refuse("a " + effect)
		}
	}
	c = p.clipped(c.entering(e), e)
	switch e.name {
	case "g", "a":
		p.drawChildren(e, c)
	case "svg":
		p.drawViewport(e, c, c.area(e))
	case "switch":
		p.drawSwitch(e, c)
	case "use":
		p.drawUse(e, c)
	case "text":
		p.drawText(e, c)
	case "image":
		p.drawImage(e, c)
	default:
		p.drawShape(c.outlineOf(e), c)
	}
}

func (p *painter) drawChildren(e *element, c context) {
	for _, child := range e.children {
		p.draw(child, c)
	}
}

func (p *painter) drawViewport(e *element, c context, area vector.Rectangle) {
	if overflow := e.attributes["overflow"]; overflow != "visible" && overflow != "auto" && c.isUpright() {
		c = c.within(area)
	}
	c.viewport = vector.Point{X: area.Max.X - area.Min.X, Y: area.Max.Y - area.Min.Y}
	box := numbers(e.attributes["viewBox"])
	if len(box) != 4 {
		box = []float64{0, 0, c.viewport.X, c.viewport.Y}
	}
	c.matrix = c.times(fitting(box, area, e.attributes["preserveAspectRatio"]))
	c.viewport = vector.Point{X: box[2], Y: box[3]}
	p.drawChildren(e, c)
}

// referredTo returns the element that #id or url(#id) names.
func (p *painter) referredTo(reference string) *element {
	id, isLocal := strings.CutPrefix(strings.Trim(strings.TrimPrefix(reference, "url"), `()'" `), "#")
	if !isLocal {
		refuse("a reference to another file")
	}
	if id == "" || p.byID[id] == nil {
		fault.Raise("no element has the id %q", id)
	}
	return p.byID[id]
}

func (p *painter) drawUse(e *element, c context) {
	used := p.referredTo(e.attributes["href"])
	if used.name == "symbol" {
		p.drawViewport(used, c.entering(used), c.area(e))
		return
	}
	at := c.point(e, "x", "y")
	c.matrix = c.times(translation(at.X, at.Y))
	p.draw(used, c)
}

// clipped follows a clip-path that is one upright rectangle, as plotting programs write.
func (p *painter) clipped(c context, e *element) context {
	reference := e.attributes["clip-path"]
	if reference == "" || reference == "none" {
		return c
	}
	clip := p.referredTo(reference)
	if len(clip.children) != 1 || clip.attributes["clipPathUnits"] == "objectBoundingBox" {
		refuse("a clip that is not one rectangle")
	}
	inner := c.entering(clip).entering(clip.children[0])
	outline := vector.Mark{Path: inner.outlineOf(clip.children[0])}
	bounds := outline.Bounds()
	isOffCorner := func(s vector.Segment) bool {
		isAtEdges := (s.To.X == bounds.Min.X || s.To.X == bounds.Max.X) &&
			(s.To.Y == bounds.Min.Y || s.To.Y == bounds.Max.Y)
		return s.Verb == vector.Curve || s.Verb != vector.Close && !isAtEdges
	}
	if len(outline.Path) < 4 || !inner.isUpright() || slices.ContainsFunc(outline.Path, isOffCorner) {
		refuse("a clip that is not an upright rectangle")
	}
	c.clip = inner.within(bounds).clip
	return c
}

func (c context) within(area vector.Rectangle) context {
	a, b := c.apply(area.Min), c.apply(area.Max)
	c.clip.Min = vector.Point{X: max(c.clip.Min.X, min(a.X, b.X)), Y: max(c.clip.Min.Y, min(a.Y, b.Y))}
	c.clip.Max = vector.Point{X: min(c.clip.Max.X, max(a.X, b.X)), Y: min(c.clip.Max.Y, max(a.Y, b.Y))}
	return c
}

// farthest bounds every coordinate, in points, so that no writer meets one that it cannot hold.
const farthest = 100_000

// add keeps a mark that can be seen, with a clip only if it crosses one. bounds hold the mark.
func (p *painter) add(m vector.Mark, manner vector.Manner, bounds vector.Rectangle, c context) {
	for _, x := range []float64{bounds.Min.X, bounds.Min.Y, bounds.Max.X, bounds.Max.Y} {
		if !(math.Abs(x) < farthest) {
			fault.Raise("a shape lies over the limit of %d points from the picture", farthest)
		}
	}
	isEmpty := c.clip.Min.X >= c.clip.Max.X || c.clip.Min.Y >= c.clip.Max.Y
	if visibility := c.style["visibility"]; visibility == "hidden" || isEmpty || !bounds.Overlaps(c.clip) {
		return
	}
	if bounds.Min.X < c.clip.Min.X || bounds.Min.Y < c.clip.Min.Y ||
		bounds.Max.X > c.clip.Max.X || bounds.Max.Y > c.clip.Max.Y {
		manner.Clip = c.clip
	}
	m.Manner = &manner
	p.marks = append(p.marks, m)
}

func (p *painter) drawShape(outline []vector.Segment, c context) {
	if p.segments += len(outline); p.segments > maxSegments {
		fault.Raise("the picture draws over the limit of %d segments", maxSegments)
	}
	if len(outline) < 2 {
		return
	}
	path := make([]vector.Segment, len(outline))
	for i, s := range outline {
		path[i] = vector.Segment{Verb: s.Verb, To: c.apply(s.To), Ctrl1: c.apply(s.Ctrl1), Ctrl2: c.apply(s.Ctrl2)}
	}
	if fill := (vector.Mark{Path: path, Color: c.paint("fill", "black")}); fill.Color.A > 0 {
		p.add(fill, vector.Manner{EvenOdd: c.style["fill-rule"] == "evenodd"}, fill.Bounds(), c)
	}
	width := c.length(cmp.Or(c.style["stroke-width"], "1"), c.viewport.X)
	stroke := vector.Mark{Path: path, Color: c.paint("stroke", "none"), LineWidth: width * c.magnification()}
	if stroke.Color.A > 0 && stroke.LineWidth > 0 {
		stroke.Dashes = c.dashes()
		manner := vector.Manner{Mitred: cmp.Or(c.style["stroke-linejoin"], "miter") == "miter"}
		manner.Cap = max(0, slices.Index([]string{"butt", "round", "square"}, c.style["stroke-linecap"]))
		p.add(stroke, manner, stroke.Bounds(), c)
	}
	p.drawMarkers(outline, width, c)
}

func (c context) dashes() []float64 {
	const shortest = 0.2 // in points; finer dashes only cost time
	var dashes []float64
	var gaps float64
	all := strings.FieldsFunc(c.style["stroke-dasharray"], func(r rune) bool { return r == ',' || r == ' ' })
	for i, dash := range all {
		if dash == "none" {
			continue
		}
		length := c.length(dash, c.viewport.X) * c.magnification()
		dashes = append(dashes, min(max(shortest, length), farthest))
		if i%2 == 1 || len(all)%2 == 1 {
			gaps += length
		}
	}
	if gaps <= 0 {
		return nil // a line without gaps is solid
	}
	return dashes
}

// drawMarkers puts arrowheads and the like on a shape's corners.
func (p *painter) drawMarkers(outline []vector.Segment, strokeWidth float64, c context) {
	outline = slices.DeleteFunc(slices.Clone(outline), func(s vector.Segment) bool { return s.Verb == vector.Close })
	for i, s := range outline {
		where := "marker-mid"
		if i == 0 {
			where = "marker-start"
		} else if i == len(outline)-1 {
			where = "marker-end"
		}
		reference := cmp.Or(c.style[where], c.style["marker"], "none")
		if reference == "none" || len(outline) < 2 {
			continue
		}
		marker := p.referredTo(reference)
		angle := directionAt(outline, i)
		if orient := marker.attributes["orient"]; orient == "auto-start-reverse" && i == 0 {
			angle += 180
		} else if !strings.HasPrefix(orient, "auto") {
			angle = append(numbers(strings.TrimSuffix(orient, "deg")), 0)[0]
		}
		scale := strokeWidth
		if marker.attributes["markerUnits"] == "userSpaceOnUse" {
			scale = 1
		}
		size := c.point(marker, "markerWidth", "markerHeight")
		if box := numbers(marker.attributes["viewBox"]); len(box) == 4 {
			scale *= min(cmp.Or(size.X, 3)/box[2], cmp.Or(size.Y, 3)/box[3])
		}
		anchor := c.point(marker, "refX", "refY")
		inner := c
		inner.style = map[string]string{"context-stroke": c.style["stroke"], "context-fill": c.style["fill"]}
		inner.matrix = c.times(translation(s.To.X, s.To.Y)).times(rotation(angle)).
			times(scaling(scale, scale)).times(translation(-anchor.X, -anchor.Y))
		p.drawChildren(marker, inner.entering(marker))
	}
}

// directionAt returns the way that a path runs at a corner, in degrees.
func directionAt(outline []vector.Segment, i int) float64 {
	s := outline[max(i, 1)]
	from, to := outline[max(i, 1)-1].To, s.To
	if s.Verb == vector.Curve && i == 0 && s.Ctrl1 != from {
		to = s.Ctrl1
	} else if s.Verb == vector.Curve && i > 0 && s.Ctrl2 != to {
		from = s.Ctrl2
	}
	return math.Atan2(to.Y-from.Y, to.X-from.X) * 180 / math.Pi
}

func (p *painter) drawImage(e *element, c context) {
	head, data, _ := strings.Cut(e.attributes["href"], ";base64,")
	if !strings.HasPrefix(head, "data:image/") {
		refuse("a reference to another file")
	}
	content, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(data), ""))
	fault.Check(err)
	pixels, err := decodePixels(content)
	fault.Check(err)
	size := pixels.Bounds().Size()
	if p.pixels += size.X * size.Y; p.pixels > maxPixels {
		fault.Raise("the images have over the limit of %d million pixels", maxPixels/1_000_000)
	}
	whole := vector.Point{X: float64(size.X), Y: float64(size.Y)}
	c.viewport = whole
	c.matrix = c.times(fitting([]float64{0, 0, whole.X, whole.Y}, c.area(e), e.attributes["preserveAspectRatio"]))
	if !c.isUpright() || c.a < 0 || c.opacity < 1 {
		refuse("an image that is turned or faded")
	}
	m := vector.Mark{Image: pixels, At: c.apply(vector.Point{}), Corner: c.apply(whole)}
	if c.d < 0 {
		const mirroredVertically = 4
		m.Image = turned(pixels, mirroredVertically)
		m.At.Y, m.Corner.Y = m.Corner.Y, m.At.Y
	}
	p.add(m, vector.Manner{}, m.Bounds(), c)
}
