// Package typeface gives the embedded Liberation fonts and their metrics, so
// that a text has the same width in a chart, an SVG file and a PDF page.
package typeface

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationmonoregular"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansbolditalic"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-fonts/liberation/liberationserifbold"
	"codeberg.org/go-fonts/liberation/liberationserifbolditalic"
	"codeberg.org/go-fonts/liberation/liberationserifitalic"
	"codeberg.org/go-fonts/liberation/liberationserifregular"
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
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
	SansBoldItalic
)

type face struct {
	ttf          []byte
	variant      font.Variant
	bold, italic bool

	once   sync.Once
	parsed *sfnt.Font
	glyphs sync.Map // rune → *Glyph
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
	SansBoldItalic:  {ttf: liberationsansbolditalic.TTF, variant: "Sans", bold: true, italic: true},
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
		em += f.Glyph(r).Advance
	}
	return em * size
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
