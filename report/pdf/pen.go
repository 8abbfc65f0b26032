package pdf

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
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
	f       *fpdf.Fpdf
	loaded  map[typeface.Face]bool
	letters *vector.Letters
	images  []image.Image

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

func newPen(f *fpdf.Fpdf, letters *vector.Letters) *pen {
	return &pen{f: f, letters: letters, loaded: map[typeface.Face]bool{}}
}

func (p *pen) drawPage(s sheet, marks []vector.Mark) {
	direction := "P"
	if s.isTurned() {
		direction = "L"
	}
	p.f.AddPageFormat(direction, fpdf.SizeType{Wd: s.upright().width, Ht: s.upright().height})
	p.height = s.height
	p.current, p.pending = penState{alpha: 255}, append(p.pending, "0 J 1 j\n"...)
	for _, m := range p.letters.Set(marks) {
		if m.Manner == nil {
			p.draw(m)
			continue
		}
		outer := p.current
		p.emit("q")
		p.setManner(*m.Manner)
		p.draw(m)
		p.emit("Q")
		p.current = outer
	}
	p.flush()
}

func (p *pen) setManner(m vector.Manner) {
	if m.IsClipped() {
		p.emit("re W n", m.Clip.Min.X, p.height-m.Clip.Max.Y, m.Clip.Max.X-m.Clip.Min.X, m.Clip.Max.Y-m.Clip.Min.Y)
	}
	if m.Mitred {
		p.emit("0 j 4 M")
	}
	p.emit(strconv.Itoa(m.Cap) + " J")
}

func (p *pen) draw(m vector.Mark) {
	switch {
	case m.Image != nil:
		p.image(m)
	case m.Text != "":
		p.text(m)
	case len(m.Path) > 0:
		p.path(m)
	}
}

// finish returns the file with its images and attachments.
func (p *pen) finish(attachments []Attachment) ([]byte, error) {
	var out bytes.Buffer
	if err := p.f.Output(&out); err != nil {
		return nil, fmt.Errorf("writing the PDF: %w", err)
	}
	return complete(out.Bytes(), p.images, attachments)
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
	if m.How().EvenOdd {
		paint = "f*"
	}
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
	if m.Degrees != 0 {
		p.f.TransformBegin()
		p.f.TransformRotate(m.Degrees, m.At.X, m.At.Y)
		defer p.f.TransformEnd()
	}
	if m.StandsFor == "" || m.Text == string(typeface.Placeholder) {
		p.f.Text(m.At.X, m.At.Y, m.Text)
		return
	}
	p.f.RawWriteStr("q /Span << /ActualText <FEFF" + hexUTF16(m.StandsFor) + "> >> BDC")
	if m.Hidden {
		// One unpainted letter, stretched to the outlines' width, is what a reader selects.
		const letter = "x"
		p.f.RawWriteStr(fmt.Sprintf("3 Tr %.1f Tz", max(1, 100*m.Face.Width(m.Text, 1)/m.Face.Width(letter, 1))))
		m.Text = letter
	}
	p.f.Text(m.At.X, m.At.Y, m.Text)
	p.f.RawWriteStr("EMC Q")
}

func (p *pen) image(m vector.Mark) {
	p.setAlpha(255)
	p.images = append(p.images, m.Image)
	p.emit("q")
	p.emit("cm", m.Corner.X-m.At.X, 0, 0, m.Corner.Y-m.At.Y, m.At.X, p.height-m.Corner.Y)
	p.emit(imageName(len(p.images)-1) + " Do Q")
}
