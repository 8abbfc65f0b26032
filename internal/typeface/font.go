package typeface

import (
	"fmt"
	"sync"

	"codeberg.org/go-fonts/stix/stix2mathregular"
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// MaxFontSize is the most bytes that a font file may have. Collections for all of East Asia have about 20 MB.
const MaxFontSize = 128 << 20

// Font is a file whose characters are drawn as outlines. A nil one has no characters.
type Font struct {
	parsed *sfnt.Font
}

// ParseFont reads a TrueType or OpenType font, or the first of a collection.
func ParseFont(content []byte) (*Font, error) {
	collection, err := sfnt.ParseCollection(content)
	var first *sfnt.Font
	if err == nil {
		first, err = collection.Font(0)
	}
	if err != nil {
		return nil, fmt.Errorf("it is not a TrueType or OpenType font (%w); name a .ttf, .otf or .ttc file", err)
	}
	return &Font{first}, nil
}

// Symbols returns STIX Two Math, which has the signs and alphabets of mathematics.
var Symbols = sync.OnceValue(func() *Font {
	font, err := ParseFont(stix2mathregular.TTF)
	if err != nil {
		panic("an embedded font is damaged: " + err.Error())
	}
	return font
})

// Font returns the face as a font of outlines.
func (f Face) Font() *Font { return &Font{f.font()} }

// Family returns the font's name.
func (f *Font) Family() string {
	if f == nil {
		return ""
	}
	name, _ := f.parsed.Name(nil, sfnt.NameIDFamily) // a font need not have one
	return name
}

// OutlineUnits is the number of an outline's units in an em.
const OutlineUnits = 2048

func (f *Font) index(r rune) (sfnt.GlyphIndex, bool) {
	if f == nil {
		return 0, false
	}
	index, err := f.parsed.GlyphIndex(nil, r)
	return index, err == nil && index != 0
}

// Advance returns a character's width in em, if the font has it.
func (f *Font) Advance(r rune) (float64, bool) {
	index, ok := f.index(r)
	if !ok {
		return 0, false
	}
	units := fixed.Int26_6(f.parsed.UnitsPerEm())
	advance, err := f.parsed.GlyphAdvance(nil, index, units, imagefont.HintingNone)
	return float64(advance) / float64(units), err == nil
}

// Outline returns a character's shape in [OutlineUnits], with y downwards, if the font has it.
func (f *Font) Outline(r rune) (sfnt.Segments, bool) {
	index, ok := f.index(r)
	if !ok {
		return nil, false
	}
	segments, err := f.parsed.LoadGlyph(nil, index, OutlineUnits, nil)
	return segments, err == nil
}
