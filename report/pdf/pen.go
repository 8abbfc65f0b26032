package pdf

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"strconv"
	"strings"

	"codeberg.org/go-pdf/fpdf"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
)

// pen draws marks on an fpdf document. It writes paths as raw operators, which
// is several times faster than a call for each segment, and repeats no setting.
type pen struct {
	f      *fpdf.Fpdf
	loaded map[typeface.Face]bool
	images int
	// unprintable is the first text that the fonts could not show.
	unprintable string

	height  float64
	pending []byte
	current penState
}

type penState struct {
	fill, stroke color.NRGBA
	alpha        uint8
	lineWidth    float64
	dashes       string
	face         typeface.Face
	size         float64
}

func newPen(f *fpdf.Fpdf) *pen { return &pen{f: f, loaded: map[typeface.Face]bool{}} }

func (p *pen) drawPage(page *page) {
	direction := "P"
	if page.orientation == landscape {
		direction = "L"
	}
	p.drawSheet(direction, fpdf.SizeType{Wd: shortSide, Ht: longSide}, page.marks)
}

func (p *pen) drawSheet(direction string, size fpdf.SizeType, marks []vector.Mark) {
	p.f.AddPageFormat(direction, size)
	_, p.height = p.f.GetPageSize()
	p.current, p.pending = penState{alpha: 255}, append(p.pending, "0 J 1 j\n"...)
	for _, m := range marks {
		switch {
		case m.Image != nil:
			p.image(m)
		case m.Text != "":
			p.text(m)
		default:
			p.path(m)
		}
	}
	p.flush()
}

func (p *pen) flush() {
	if len(p.pending) > 0 {
		p.f.RawWriteStr(string(p.pending))
		p.pending = p.pending[:0]
	}
}

// emit writes numbers to two decimals, and then an operator.
func (p *pen) emit(operator string, numbers ...float64) {
	for _, x := range numbers {
		hundredths := int64(math.Round(100 * x))
		if hundredths < 0 {
			p.pending, hundredths = append(p.pending, '-'), -hundredths
		}
		p.pending = append(strconv.AppendInt(p.pending, hundredths/100, 10), '.', byte('0'+hundredths/10%10), byte('0'+hundredths%10), ' ')
	}
	p.pending = append(append(p.pending, operator...), '\n')
}

func (p *pen) setColor(current *color.NRGBA, to color.NRGBA, operator string) {
	p.setAlpha(to.A)
	if *current != to {
		*current = to
		p.emit(operator, float64(to.R)/255, float64(to.G)/255, float64(to.B)/255)
	}
}

func (p *pen) setAlpha(alpha uint8) {
	if p.current.alpha != alpha {
		p.flush()
		p.current.alpha = alpha
		p.f.SetAlpha(float64(alpha)/255, "Normal")
	}
}

func (p *pen) path(m vector.Mark) {
	paint := "f"
	if m.LineWidth == 0 {
		p.setColor(&p.current.fill, m.Color, "rg")
	} else {
		paint = "S"
		p.setStroke(m)
	}
	for _, s := range m.Path {
		switch s.Verb {
		case vector.Move:
			p.emit("m", s.To.X, p.height-s.To.Y)
		case vector.Line:
			p.emit("l", s.To.X, p.height-s.To.Y)
		case vector.Curve:
			p.emit("c", s.Ctrl1.X, p.height-s.Ctrl1.Y, s.Ctrl2.X, p.height-s.Ctrl2.Y, s.To.X, p.height-s.To.Y)
		case vector.Close:
			p.emit("h")
		}
	}
	p.emit(paint)
}

func (p *pen) setStroke(m vector.Mark) {
	p.setColor(&p.current.stroke, m.Color, "RG")
	if p.current.lineWidth != m.LineWidth {
		p.current.lineWidth = m.LineWidth
		p.emit("w", m.LineWidth)
	}
	dashes := ""
	if len(m.Dashes) > 0 {
		dashes = strings.Trim(fmt.Sprintf("%.2f", m.Dashes), "[]")
	}
	if p.current.dashes != dashes {
		p.current.dashes = dashes
		p.emit("[" + dashes + "] 0 d")
	}
}

func (p *pen) text(m vector.Mark) {
	p.setColor(&p.current.fill, m.Color, "rg")
	p.flush()
	if p.current.face != m.Face || p.current.size != m.Size {
		family := "face" + strconv.Itoa(int(m.Face))
		if !p.loaded[m.Face] {
			p.loaded[m.Face] = true
			// fpdf writes into the font's bytes as it makes a subset.
			p.f.AddUTF8FontFromBytes(family, "", bytes.Clone(m.Face.TTF()))
		}
		p.current.face, p.current.size = m.Face, m.Size
		p.f.SetFont(family, "", m.Size)
	}
	text := m.Face.Printable(m.Text)
	if text != m.Text && p.unprintable == "" {
		p.unprintable = m.Text
	}
	if m.Degrees != 0 {
		p.f.TransformBegin()
		p.f.TransformRotate(m.Degrees, m.At.X, m.At.Y)
		defer p.f.TransformEnd()
	}
	p.f.Text(m.At.X, m.At.Y, text)
}

func (p *pen) image(m vector.Mark) {
	p.setAlpha(255)
	p.flush()
	pixels := image.NewNRGBA(m.Image.Bounds()) // fpdf reads 8-bit PNG only
	draw.Draw(pixels, pixels.Bounds(), m.Image, pixels.Bounds().Min, draw.Src)
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, pixels); err != nil {
		p.f.SetError(err)
		return
	}
	p.images++
	name, options := fmt.Sprint("image", p.images), fpdf.ImageOptions{ImageType: "PNG"}
	p.f.RegisterImageOptionsReader(name, options, &encoded)
	p.f.ImageOptions(name, m.At.X, m.At.Y, m.Corner.X-m.At.X, m.Corner.Y-m.At.Y, false, options, 0, "")
}
