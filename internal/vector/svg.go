package vector

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/font"

	"example.org/graunt/internal/typeface"
)

// svgUnits is the number of SVG units in a point. Paths are whole units, relative
// to the point before, which takes a fifth of the bytes of absolute decimals.
const svgUnits = 10

// The fonts named have the metrics of the ones that the layout measured.
var svgFamilies = map[font.Variant]string{
	"Sans":  "Liberation Sans,Arial,Helvetica,sans-serif",
	"Serif": "Liberation Serif,Times New Roman,Times,serif",
	"Mono":  "Liberation Mono,Courier New,monospace",
}

// SVG returns the drawing on white, with a title for screen readers.
func (c *Canvas) SVG(title string) string { return c.SVGWith(&Letters{}, title) }

// SVGWith is [Canvas.SVG] with an author's letters.
func (c *Canvas) SVGWith(letters *Letters, title string) string {
	var b bytes.Buffer
	width, height := units(c.Width), units(c.Height)
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0fpt" height="%.0fpt" viewBox="0 0 %d %d" role="img" font-family="%s" `+
		`stroke-linejoin="round" style="font-kerning:none"><title>%s</title><path fill="#fff" d="M0 0H%dV%dH0z"/>`,
		c.Width, c.Height, width, height, svgFamilies["Sans"], escape(title), width, height)
	group := ""
	for _, m := range letters.Set(c.Marks) {
		if m.Text == string(typeface.Placeholder) && m.StandsFor != "" {
			m.Text = m.StandsFor // the viewer may have a font for it
		}
		if style := svgStyle(m) + svgManner(m.How()); style != group {
			if group != "" {
				b.WriteString("</g>")
			}
			group = style
			b.WriteString("<g " + style + ">")
		}
		clip := m.How().Clip
		if m.How().IsClipped() {
			// An inner svg element clips to its own area, and needs no id that another figure on the page might have.
			x, y := units(clip.Min.X), units(clip.Min.Y)
			w, h := units(clip.Max.X-clip.Min.X), units(clip.Max.Y-clip.Min.Y)
			fmt.Fprintf(&b, `<svg x="%d" y="%d" width="%d" height="%d" viewBox="%[1]d %d %d %d" `+
				`style="width:%[3]dpx;height:%dpx;max-width:none">`, x, y, w, h)
		}
		switch {
		case m.Image != nil:
			writeImage(&b, m)
		case m.Text != "":
			writeText(&b, m)
		default:
			writePath(&b, m.Path)
		}
		if m.How().IsClipped() {
			b.WriteString("</svg>")
		}
	}
	if group != "" {
		b.WriteString("</g>")
	}
	b.WriteString("</svg>\n")
	return b.String()
}

func units(points float64) int { return int(math.Round(points * svgUnits)) }

func escape(s string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(s)) // a Builder does not fail
	return b.String()
}

func paint(attribute string, c color.NRGBA) string {
	s := fmt.Sprintf(`%s="#%02x%02x%02x"`, attribute, c.R, c.G, c.B)
	if c.A < 255 {
		s += fmt.Sprintf(` %s-opacity="%.2f"`, attribute, float64(c.A)/255)
	}
	return s
}

func svgStyle(m Mark) string {
	switch _, isPicture := m.Image.(Encoded); {
	case isPicture:
		return `image-rendering="auto"`
	case m.Image != nil:
		return `image-rendering="pixelated"`
	case m.Text != "":
		if m.Hidden {
			m.Color.A = 0
		}
		style := fmt.Sprintf(`%s font-size="%d"`, paint("fill", m.Color), units(m.Size))
		if m.Face.Variant() != "Sans" {
			style += ` font-family="` + svgFamilies[m.Face.Variant()] + `"`
		}
		if m.Face.IsBold() {
			style += ` font-weight="bold"`
		}
		if m.Face.IsItalic() {
			style += ` font-style="italic"`
		}
		return style
	case m.LineWidth == 0:
		return paint("fill", m.Color)
	}
	style := fmt.Sprintf(`fill="none" %s stroke-width="%d"`, paint("stroke", m.Color), max(1, units(m.LineWidth)))
	if len(m.Dashes) > 0 {
		dashes := make([]string, len(m.Dashes))
		for i, d := range m.Dashes {
			dashes[i] = strconv.Itoa(units(d))
		}
		style += ` stroke-dasharray="` + strings.Join(dashes, " ") + `"`
	}
	return style
}

func svgManner(m Manner) string {
	var attributes string
	if m.EvenOdd {
		attributes += ` fill-rule="evenodd"`
	}
	if m.Mitred {
		attributes += ` stroke-linejoin="miter"`
	}
	return attributes + []string{"", ` stroke-linecap="round"`, ` stroke-linecap="square"`}[m.Cap]
}

func writeText(b *bytes.Buffer, m Mark) {
	x, y := units(m.At.X), units(m.At.Y)
	fmt.Fprintf(b, `<text x="%d" y="%d"`, x, y)
	if math.Abs(m.Degrees) > 0.01 {
		fmt.Fprintf(b, ` transform="rotate(%.4g %d %d)"`, -m.Degrees, x, y)
	}
	if strings.HasPrefix(m.Text, " ") {
		b.WriteString(` xml:space="preserve"`)
	}
	b.WriteString(">" + escape(m.Text) + "</text>")
}

func writeImage(b *bytes.Buffer, m Mark) {
	picture, isEncoded := m.Image.(Encoded)
	if !isEncoded {
		var encoded bytes.Buffer
		if png.Encode(&encoded, m.Image) != nil {
			return
		}
		picture = Encoded{Content: encoded.Bytes(), Format: "png"}
	}
	fmt.Fprintf(b, `<image x="%d" y="%d" width="%d" height="%d" preserveAspectRatio="none" href="data:image/%s;base64,%s"/>`,
		units(m.At.X), units(m.At.Y), units(m.Corner.X-m.At.X), units(m.Corner.Y-m.At.Y),
		picture.Format, base64.StdEncoding.EncodeToString(picture.Content))
}

func writePath(b *bytes.Buffer, path []Segment) {
	d := append(b.AvailableBuffer(), `<path d="`...)
	var x, y, startX, startY int
	var last byte
	step := func(command byte, points ...Point) {
		// After a move, further pairs are lines.
		separate := command == last && command != 'm' || command == 'l' && last == 'm'
		if !separate {
			d = append(d, command)
		}
		for _, p := range points {
			for _, n := range [2]int{units(p.X) - x, units(p.Y) - y} {
				if separate && n >= 0 {
					d = append(d, ' ')
				}
				d, separate = strconv.AppendInt(d, int64(n), 10), true
			}
		}
		end := points[len(points)-1]
		x, y, last = units(end.X), units(end.Y), command
	}
	for _, s := range path {
		switch s.Verb {
		case Move:
			step('m', s.To)
			startX, startY = x, y
		case Line:
			step('l', s.To)
		case Curve:
			step('c', s.Ctrl1, s.Ctrl2, s.To)
		case Close:
			d, x, y, last = append(d, 'z'), startX, startY, 'z'
		}
	}
	b.Write(append(d, `"/>`...))
}
