package figure

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"example.org/graunt/internal/vector"
)

// postScript writes marks with y downwards, as they have it.
type postScript struct {
	bytes.Buffer
	// repaints is how many more marks may be painted again under a translucent one.
	repaints int
}

func (p *postScript) printf(format string, args ...any) { fmt.Fprintf(&p.Buffer, format, args...) }

var white = color.NRGBA{255, 255, 255, 255}

// over returns the colour that a translucent one gives on an opaque one.
func over(top, below color.NRGBA) color.NRGBA {
	mix := func(a, b uint8) uint8 { return uint8((int(a)*int(top.A) + int(b)*(255-int(top.A)) + 127) / 255) }
	return color.NRGBA{mix(top.R, below.R), mix(top.G, below.G), mix(top.B, below.B), 255}
}

func eps(canvas *vector.Canvas, letters *vector.Letters) []byte {
	p := &postScript{repaints: 20_000}
	p.printf("%%!PS-Adobe-3.0 EPSF-3.0\n%%%%BoundingBox: 0 0 %.0f %.0f\n%%%%HiResBoundingBox: 0 0 %.2f %.2f\n",
		math.Ceil(canvas.Width), math.Ceil(canvas.Height), canvas.Width, canvas.Height)
	p.printf("%%%%Creator: Graunt\n%%%%LanguageLevel: 3\n%%%%EndComments\nsave 5 dict begin\n")
	p.printf("/m /moveto load def /l /lineto load def /c /curveto load def /h /closepath load def\n")
	p.printf("0 %.2f translate 1 -1 scale 1 setlinejoin 4 setmiterlimit\n", canvas.Height)
	marks := letters.Outlined(canvas.Marks)
	bounds := make([]vector.Rectangle, len(marks))
	for i, m := range marks {
		bounds[i] = m.Bounds()
		p.paint(m, over(m.Color, white))
		if m.Image == nil && m.Color.A < 255 {
			p.showThrough(m, marks[:i], bounds)
		}
	}
	p.printf("end restore showpage\n%%%%EOF\n")
	return p.Bytes()
}

// showThrough paints again, tinted and within a translucent
// mark, those that it covers. PostScript has only opaque paint.
func (p *postScript) showThrough(top vector.Mark, earlier []vector.Mark, bounds []vector.Rectangle) {
	isClipped := false
	for i, below := range earlier {
		if p.repaints <= 0 || !bounds[i].Overlaps(bounds[len(earlier)]) {
			continue
		}
		if !isClipped {
			isClipped = true
			p.begin(top)
			if top.LineWidth > 0 {
				p.printf("strokepath ")
			}
			p.printf("%sclip newpath\n", fillRule(top))
		}
		p.repaints -= 1 + len(below.Path)/20
		if below.Image != nil {
			p.repaints -= below.Image.Bounds().Dx() * below.Image.Bounds().Dy() / 1000
			below.Image = tinted{below.Image, top.Color}
		}
		p.paint(below, over(top.Color, over(below.Color, white)))
	}
	if isClipped {
		p.printf("grestore\n")
	}
}

// tinted is an image under a translucent colour.
type tinted struct {
	image.Image
	tint color.NRGBA
}

func (t tinted) At(x, y int) color.Color {
	return over(t.tint, over(color.NRGBAModel.Convert(t.Image.At(x, y)).(color.NRGBA), white))
}

func fillRule(m vector.Mark) string {
	if m.How().EvenOdd {
		return "eo"
	}
	return ""
}

// begin saves the state, and sets a mark's manner and path.
func (p *postScript) begin(m vector.Mark) {
	p.printf("gsave\n")
	manner := m.How()
	if clip := manner.Clip; manner.IsClipped() {
		p.printf("%.2f %.2f %.2f %.2f rectclip\n", clip.Min.X, clip.Min.Y, clip.Max.X-clip.Min.X, clip.Max.Y-clip.Min.Y)
	}
	if m.LineWidth > 0 {
		join := 1
		if manner.Mitred {
			join = 0
		}
		p.printf("%.2f setlinewidth %d setlinejoin %d setlinecap %.2f 0 setdash\n",
			m.LineWidth, join, manner.Cap, m.Dashes)
	}
	for _, s := range m.Path {
		switch s.Verb {
		case vector.Move:
			p.printf("%.2f %.2f m\n", s.To.X, s.To.Y)
		case vector.Line:
			p.printf("%.2f %.2f l\n", s.To.X, s.To.Y)
		case vector.Curve:
			p.printf("%.2f %.2f %.2f %.2f %.2f %.2f c\n", s.Ctrl1.X, s.Ctrl1.Y, s.Ctrl2.X, s.Ctrl2.Y, s.To.X, s.To.Y)
		case vector.Close:
			p.printf("h\n")
		}
	}
}

func (p *postScript) paint(m vector.Mark, c color.NRGBA) {
	p.begin(m)
	p.printf("%.3f %.3f %.3f setrgbcolor ", float64(c.R)/255, float64(c.G)/255, float64(c.B)/255)
	switch {
	case m.Image != nil:
		p.image(m)
	case m.LineWidth > 0:
		p.printf("stroke")
	default:
		p.printf("%sfill", fillRule(m))
	}
	p.printf(" grestore\n")
}

func (p *postScript) image(m vector.Mark) {
	area := m.Image.Bounds()
	p.printf("%.2f %.2f translate %.2f %.2f scale\n", m.At.X, m.At.Y, m.Corner.X-m.At.X, m.Corner.Y-m.At.Y)
	p.printf("{ currentfile /ASCIIHexDecode filter dup /FlateDecode filter /pixels exch def\n")
	p.printf("%d %d 8 [%[1]d 0 0 %d 0 0] pixels false 3 colorimage flushfile } exec\n", area.Dx(), area.Dy())
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := make([]byte, 0, 3*area.Dx())
		for x := area.Min.X; x < area.Max.X; x++ {
			c := over(color.NRGBAModel.Convert(m.Image.At(x, y)).(color.NRGBA), white)
			row = append(row, c.R, c.G, c.B)
		}
		_, _ = packer.Write(row) // into memory
	}
	_ = packer.Close()
	for line := range slices.Chunk(packed.Bytes(), 60) {
		p.printf("%x\n", line)
	}
	p.printf(">\n")
}
