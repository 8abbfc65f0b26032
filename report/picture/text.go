package picture

import (
	"cmp"
	"math"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
)

// run is text in one style, at a place in its element's own units.
type run struct {
	text string
	at   vector.Point
	context
}

// typist sets the runs of one text element. A chunk is those from one stated position to the next.
type typist struct {
	*painter
	at    vector.Point
	chunk []run
}

var blanks = lazy.Regexp(`[ \t\n]+`)

func (p *painter) drawText(e *element, c context) {
	t := &typist{painter: p}
	t.set(e, c)
	t.endChunk()
}

// positions returns the lengths of an attribute, which may have one for each character.
func (c context) positions(e *element, name string, whole float64) []float64 {
	var all []float64
	for _, text := range strings.FieldsFunc(e.attributes[name], func(r rune) bool { return r == ',' || r == ' ' }) {
		all = append(all, c.length(text, whole))
	}
	return all
}

func (t *typist) set(e *element, c context) {
	xs, ys := c.positions(e, "x", c.viewport.X), c.positions(e, "y", c.viewport.Y)
	// place takes the next of the stated positions.
	place := func() {
		if len(xs)+len(ys) > 0 {
			t.endChunk()
		}
		if len(xs) > 0 {
			t.at.X, xs = xs[0], xs[1:]
		}
		if len(ys) > 0 {
			t.at.Y, ys = ys[0], ys[1:]
		}
	}
	place()
	t.at.X += append(c.positions(e, "dx", c.viewport.X), 0)[0]
	t.at.Y += append(c.positions(e, "dy", c.viewport.Y), 0)[0]
	shift := c.baselineShift(e.attributes["baseline-shift"])
	t.at.Y += shift
	for _, child := range e.children {
		switch child.name {
		case "":
			text := []rune(blanks.ReplaceAllString(child.text, " "))
			for len(text) > 1 && len(xs)+len(ys) > 0 {
				t.write(string(text[0]), c)
				text = text[1:]
				place()
			}
			t.write(string(text), c)
		case "tspan", "a":
			if child.attributes["display"] != "none" {
				t.set(child, c.entering(child))
			}
		case "title", "desc":
		default:
			refuse("the element " + child.name)
		}
	}
	t.at.Y -= shift
}

// baselineShift returns how far down it moves the text.
func (c context) baselineShift(value string) float64 {
	switch value {
	case "super":
		return -0.5 * c.fontSize
	case "sub":
		return 0.3 * c.fontSize
	case "baseline", "inherit":
		return 0
	}
	return -c.length(value, c.fontSize)
}

func (t *typist) write(text string, c context) {
	if n := len(t.chunk); n == 0 || strings.HasSuffix(t.chunk[n-1].text, " ") {
		text = strings.TrimLeft(text, " ")
	}
	if text != "" {
		t.chunk = append(t.chunk, run{text, t.at, c})
		t.at.X += c.face().Width(text, c.fontSize)
	}
}

func (t *typist) endChunk() {
	if len(t.chunk) == 0 {
		return
	}
	first, last := t.chunk[0], &t.chunk[len(t.chunk)-1]
	last.text = strings.TrimRight(last.text, " ")
	width := last.at.X + last.face().Width(last.text, last.fontSize) - first.at.X
	back := width * map[string]float64{"middle": 0.5, "end": 1}[first.style["text-anchor"]]
	for _, r := range t.chunk {
		r.at.X -= back
		t.drawRun(r)
	}
	t.chunk = nil
}

// baselineDrops are how far the usual baseline lies below each other one, in em.
var baselineDrops = map[string]float64{
	"middle": 0.26, "central": 0.35, "mathematical": 0.45,
	"hanging": 0.72, "text-before-edge": 0.9, "text-after-edge": -0.21,
}

func (t *typist) drawRun(r run) {
	r.at.Y += r.fontSize * baselineDrops[cmp.Or(r.style["alignment-baseline"], r.style["dominant-baseline"])]
	m := vector.Mark{Text: r.text, At: r.apply(r.at), Face: r.face(), Size: r.fontSize * r.magnification(),
		Color: r.paint("fill", "black"), Degrees: -math.Atan2(r.b, r.a) * 180 / math.Pi}
	if m.Text == "" || m.Color.A == 0 || m.Size <= 0 {
		return
	}
	if r.a*r.d-r.b*r.c < 0 {
		refuse("mirrored text")
	}
	end := r.apply(vector.Point{X: r.at.X + m.Face.Width(r.text, r.fontSize), Y: r.at.Y})
	t.add(m, vector.Manner{}, vector.Polyline(m.Color, m.Size, m.At, end).Bounds(), r.context)
}

var (
	boldWeight = lazy.Regexp(`bold|[6-9]00`)
	monoFamily = lazy.Regexp(`(?i)^[^,]*(mono|courier|consolas)`)
	// A picture that names no font gets the sans face of the other figures.
	serifFamily = lazy.Regexp(`(?i)^\W*(serif|times|georgia|cambria|garamond|\w+ serif)`)
)

func (c context) face() typeface.Face {
	family := typeface.Sans
	if name := c.style["font-family"]; monoFamily.MatchString(name) {
		family = typeface.Mono
	} else if serifFamily.MatchString(name) && !strings.Contains(strings.ToLower(strings.Split(name, ",")[0]), "sans") {
		family = typeface.Serif
	}
	slant := c.style["font-style"]
	isItalic := strings.Contains(slant, "italic") || strings.Contains(slant, "oblique")
	return family.Styled(boldWeight.MatchString(c.style["font-weight"]), isItalic)
}
