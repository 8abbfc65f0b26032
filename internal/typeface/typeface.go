// Package typeface gives the embedded Liberation fonts and their metrics, so
// that a text has the same width in a chart, an SVG file and a PDF page.
package typeface

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-fonts/liberation/liberationserifbold"
	"codeberg.org/go-fonts/liberation/liberationserifbolditalic"
	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
)

// Face is one font file.
type Face int

// The faces.
const (
	Serif Face = iota
	SerifItalic
	SerifBold
	SerifBoldItalic
	Sans
	SansItalic
	SansBold
	Mono
)

type face struct {
	ttf          []byte
	variant      font.Variant
	bold, italic bool

	once     sync.Once
	parsed   *sfnt.Font
	advances sync.Map // rune → em; negative if the font lacks it
}

var faces = [...]*face{
	Serif:           {ttf: liberationserifregular.TTF, variant: "Serif"},
	SerifItalic:     {ttf: liberationserifitalic.TTF, variant: "Serif", italic: true},
	SerifBold:       {ttf: liberationserifbold.TTF, variant: "Serif", bold: true},
	SerifBoldItalic: {ttf: liberationserifbolditalic.TTF, variant: "Serif", bold: true, italic: true},
	Sans:            {ttf: liberationsansregular.TTF, variant: "Sans"},
	SansItalic:      {ttf: liberationsansitalic.TTF, variant: "Sans", italic: true},
	SansBold:        {ttf: liberationsansbold.TTF, variant: "Sans", bold: true},
	Mono:            {ttf: liberationmonoregular.TTF, variant: "Mono"},
}

// Placeholder stands for a character that the fonts lack.
const Placeholder = '□'

// TTF returns the font file.
func (f Face) TTF() []byte { return faces[f].ttf }

// Variant returns Serif, Sans or Mono.
func (f Face) Variant() font.Variant { return faces[f].variant }

// IsBold reports the weight.
func (f Face) IsBold() bool { return faces[f].bold }

// IsItalic reports the slant.
func (f Face) IsItalic() bool { return faces[f].italic }

// Styled returns the face of the same family that is nearest to the given style.
func (f Face) Styled(bold, italic bool) Face {
	best, bestScore := f, -1
	for candidate, c := range faces {
		score := 0
		if c.bold == bold {
			score += 2
		}
		if c.italic == italic {
			score++
		}
		if c.variant == f.Variant() && score > bestScore {
			best, bestScore = Face(candidate), score
		}
	}
	return best
}

// Width returns the width of the text at the given size, without kerning.
func (f Face) Width(text string, size float64) float64 {
	var em float64
	for _, r := range text {
		advance := f.advance(r)
		if advance < 0 {
			advance = f.advance(Placeholder)
		}
		em += advance
	}
	return em * size
}

// Printable returns the text with [Placeholder] for each character that the face lacks.
func (f Face) Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if f.advance(r) < 0 {
			return Placeholder
		}
		return r
	}, text)
}

func (f Face) font() *sfnt.Font {
	c := faces[f]
	c.once.Do(func() {
		var err error
		if c.parsed, err = sfnt.Parse(c.ttf); err != nil {
			panic("an embedded font is damaged: " + err.Error())
		}
	})
	return c.parsed
}

func (f Face) advance(r rune) float64 {
	if em, ok := faces[f].advances.Load(r); ok {
		return em.(float64)
	}
	em, units := -1.0, fixed.Int26_6(f.font().UnitsPerEm())
	if glyph, err := f.font().GlyphIndex(nil, r); err == nil && glyph != 0 && r >= ' ' && r <= 0xffff {
		if advance, err := f.font().GlyphAdvance(nil, glyph, units, imagefont.HintingNone); err == nil {
			em = float64(advance) / float64(units)
		}
	}
	faces[f].advances.Store(r, em)
	return em
}

// Plot returns the face as gonum/plot knows it.
func (f Face) Plot(size float64) font.Face {
	described := font.Font{Typeface: "Liberation", Variant: f.Variant(), Size: font.Length(size)}
	if f.IsBold() {
		described.Weight = imagefont.WeightBold
	}
	if f.IsItalic() {
		described.Style = imagefont.StyleItalic
	}
	return font.Face{Font: described, Face: f.font()}
}

// Nearest returns the face to draw one of gonum/plot's fonts with.
func Nearest(f font.Font) Face {
	family := Serif
	switch f.Variant {
	case "Sans":
		family = Sans
	case "Mono":
		family = Mono
	}
	return family.Styled(f.Weight >= imagefont.WeightSemiBold, f.Style != imagefont.StyleNormal)
}

// Wrap breaks text at spaces into lines no wider than width. A longer word gets a line to itself.
func (f Face) Wrap(text string, size, width float64) []string {
	var lines []string
	for paragraph := range strings.SplitSeq(text, "\n") {
		line := ""
		for word := range strings.SplitSeq(paragraph, " ") {
			switch {
			case line == "":
				line = word
			case f.Width(line+" "+word, size) <= width+1e-6:
				line += " " + word
			default:
				lines, line = append(lines, line), word
			}
		}
		lines = append(lines, line)
	}
	return lines
}
