package picture

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/image/colornames"

	"example.org/graunt/internal/fault"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/vector"
)

const numberText = `[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`

var (
	number       = lazy.Regexp(numberText)
	lengthText   = lazy.Regexp(`^(` + numberText + `) ?([a-z%]*)$`)
	transformOne = lazy.Regexp(`(\w+)\s*\(([^)]*)\)`)
	pixelsIn     = map[string]float64{"": 1, "px": 1, "pt": 4.0 / 3,
		"pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
)

func numbers(text string) []float64 {
	var all []float64
	for _, match := range number.FindAllString(text, -1) {
		x, _ := strconv.ParseFloat(match, 64) // one out of range is infinite, and is refused when drawn
		all = append(all, x)
	}
	return all
}

// length returns one in pixels. whole is what 100% stands for.
func (c context) length(text string, whole float64) float64 {
	if text == "" || text == "auto" {
		return 0
	}
	match := lengthText.FindStringSubmatch(text)
	if match == nil {
		fault.Raise("%q is not a length", text)
	}
	x := numbers(match[1])[0]
	switch unit := match[2]; {
	case unit == "%":
		return x / 100 * whole
	case unit == "em":
		return x * c.fontSize
	case unit == "ex":
		return x * c.fontSize / 2
	case pixelsIn[unit] == 0:
		fault.Raise("%q is not a length", text)
	}
	return x * pixelsIn[match[2]]
}

// share returns an opacity from 0 to 1, and 1 for none.
func share(text string) float64 {
	x := append(numbers(text), 1)[0]
	if strings.HasSuffix(text, "%") {
		x /= 100
	}
	return max(0, min(x, 1))
}

// paint returns the colour of the fill or the stroke, which is transparent for none.
func (c context) paint(property, usual string) color.NRGBA {
	value := cmp.Or(c.style[property], usual)
	switch {
	case strings.EqualFold(value, "currentColor"):
		value = cmp.Or(c.style["color"], "black")
	case strings.HasPrefix(value, "context-"):
		value = cmp.Or(c.style[value], "none")
	}
	paint := parseColour(strings.ToLower(value))
	paint.A = uint8(math.Round(float64(paint.A) * c.opacity * share(c.style[property+"-opacity"])))
	return paint
}

var hexDigit = lazy.Regexp(`[0-9a-f]`)

// lightColour finds the one for paper in light-dark(…), which draw.io writes.
var lightColour = lazy.Regexp(`^light-dark\(\s*([^,(]+(?:\([^)]*\))?)`)

func parseColour(text string) color.NRGBA {
	if match := lightColour.FindStringSubmatch(text); match != nil {
		text = strings.TrimSpace(match[1])
	}
	if named, ok := colornames.Map[text]; ok {
		return color.NRGBA(named)
	}
	digits, isHex := strings.CutPrefix(text, "#")
	if len(digits) <= 4 {
		digits = hexDigit.ReplaceAllString(digits, "$0$0")
	}
	packed, err := strconv.ParseUint((digits + "ff")[:min(8, len(digits)+2)], 16, 32)
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("(), /", r) })
	switch {
	case text == "none" || text == "transparent":
	case isHex && err == nil && (len(digits) == 6 || len(digits) == 8):
		return color.NRGBA{uint8(packed >> 24), uint8(packed >> 16), uint8(packed >> 8), uint8(packed)}
	case strings.HasPrefix(text, "rgb") && len(parts) >= 4:
		channel := func(part string) uint8 { return uint8(math.Round(max(0, min(context{}.length(part, 255), 255)))) }
		alpha := share(append(parts, "")[4])
		return color.NRGBA{channel(parts[1]), channel(parts[2]), channel(parts[3]), uint8(math.Round(255 * alpha))}
	case strings.HasPrefix(text, "url("):
		refuse("a gradient or a pattern")
	default:
		fault.Raise("%q is not a known colour; write it as #rrggbb", text)
	}
	return color.NRGBA{}
}

// matrix takes (x, y) to (ax + cy + e, bx + dy + f).
type matrix struct{ a, b, c, d, e, f float64 }

func translation(x, y float64) matrix { return matrix{1, 0, 0, 1, x, y} }
func scaling(x, y float64) matrix     { return matrix{a: x, d: y} }

func rotation(degrees float64) matrix {
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	return matrix{a: cos, b: sin, c: -sin, d: cos}
}

func (m matrix) apply(p vector.Point) vector.Point {
	return vector.Point{X: m.a*p.X + m.c*p.Y + m.e, Y: m.b*p.X + m.d*p.Y + m.f}
}

// times returns the matrix that applies n first.
func (m matrix) times(n matrix) matrix {
	origin := m.apply(vector.Point{X: n.e, Y: n.f})
	return matrix{m.a*n.a + m.c*n.b, m.b*n.a + m.d*n.b, m.a*n.c + m.c*n.d, m.b*n.c + m.d*n.d, origin.X, origin.Y}
}

func (m matrix) magnification() float64 { return math.Sqrt(math.Abs(m.a*m.d - m.b*m.c)) }
func (m matrix) isUpright() bool        { return math.Abs(m.b)+math.Abs(m.c) < 1e-9 }

func parseTransform(text string) matrix {
	whole := scaling(1, 1)
	for _, match := range transformOne.FindAllStringSubmatch(text, -1) {
		given := numbers(match[2])
		v := slices.Concat(given, make([]float64, 6))
		var step matrix
		switch match[1] {
		case "matrix":
			step = matrix{v[0], v[1], v[2], v[3], v[4], v[5]}
		case "translate":
			step = translation(v[0], v[1])
		case "scale":
			step = scaling(v[0], v[min(1, max(0, len(given)-1))])
		case "rotate":
			step = translation(v[1], v[2]).times(rotation(v[0])).times(translation(-v[1], -v[2]))
		case "skewX":
			step = matrix{a: 1, c: math.Tan(v[0] * math.Pi / 180), d: 1}
		case "skewY":
			step = matrix{a: 1, b: math.Tan(v[0] * math.Pi / 180), d: 1}
		default:
			refuse("the transform " + match[1])
		}
		whole = whole.times(step)
	}
	return whole
}

// fitting takes a viewBox to an area, as preserveAspectRatio says.
func fitting(box []float64, area vector.Rectangle, preserve string) matrix {
	width, height := area.Max.X-area.Min.X, area.Max.Y-area.Min.Y
	x, y := width/box[2], height/box[3]
	switch {
	case strings.Contains(preserve, "slice"):
		x, y = max(x, y), max(x, y)
	case preserve != "none":
		x, y = min(x, y), min(x, y)
	}
	side := func(axis string) float64 {
		switch {
		case strings.Contains(preserve, axis+"Min"):
			return 0
		case strings.Contains(preserve, axis+"Max"):
			return 1
		}
		return 0.5
	}
	left := area.Min.X + side("x")*(width-x*box[2])
	top := area.Min.Y + side("Y")*(height-y*box[3])
	return matrix{a: x, d: y, e: left - x*box[0], f: top - y*box[1]}
}
