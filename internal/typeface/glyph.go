package typeface

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Source says where a character's shape comes from.
type Source int

// The sources, in the order in which they are tried.
const (
	// Own is the face itself.
	Own Source = iota
	// Composed is other characters of the face, perhaps smaller and raised.
	Composed
	// Symbol is the font of [Symbols].
	Symbol
	// Absent is a fall-back font, or else the [Placeholder].
	Absent
)

// Glyph is how a face draws a character. Lengths are in em.
type Glyph struct {
	Source Source
	// Advance does not depend on a fall-back font, so that no layout does.
	Advance float64
	// Text, Scale and Rise are those of a composed character. A blank has no text.
	Text        string
	Scale, Rise float64
}

// Glyph returns how the face draws a character.
func (f Face) Glyph(r rune) *Glyph {
	if known, ok := faces[f].glyphs.Load(r); ok {
		return known.(*Glyph)
	}
	g := f.find(r)
	faces[f].glyphs.Store(r, &g)
	return &g
}

// Has reports that the face itself has every character of the text.
func (f Face) Has(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return (r < ' ' || r > '~') && f.Glyph(r).Source != Own })
}

// blanks are the widths of spaces, and of marks that do not print.
var blanks = map[rune]float64{
	'\t': 0.25, '\n': 0.25, '\u2002': 0.5, '\u2003': 1, '\u2004': 0.33, '\u2005': 0.25, '\u2006': 0.17, '\u2007': 0.5,
	'\u2008': 0.25, '\u2009': 0.17, '\u200a': 0.1, '\u202f': 0.17, '\u205f': 0.22, '\u3000': 1,
	'\u00ad': 0, '\u200b': 0, '\u200c': 0, '\u200d': 0, '\u2060': 0, '\ufe0e': 0, '\ufe0f': 0, '\ufeff': 0,
}

var dashes = map[rune]string{'\u2010': "-", '\u2011': "-", '\u2012': "–", '\u2015': "—"}

const (
	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠᵡ"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥᵦᵧᵨᵩᵪ"
)

// RiseOf returns how far a superscript stands above the baseline, in em. It is negative for a subscript, and else 0.
func RiseOf(r rune) float64 {
	switch {
	case strings.ContainsRune(superscripts, r):
		return 0.34
	case strings.ContainsRune(subscripts, r):
		return -0.14
	}
	return 0
}

func (f Face) find(r rune) Glyph {
	own := &Font{f.font()}
	if advance, ok := blanks[r]; ok {
		return Glyph{Source: Composed, Advance: advance}
	}
	// The PDF writer takes a font's characters from the first plane only.
	if advance, ok := own.Advance(r); ok && r >= ' ' && r <= 0xffff {
		return Glyph{Advance: advance}
	}
	composed := Glyph{Source: Composed, Text: norm.NFKC.String(string(r)), Scale: 0.62, Rise: RiseOf(r)}
	switch {
	case composed.Rise != 0:
	case dashes[r] != "":
		composed.Text, composed.Scale = dashes[r], 1
	default:
		return f.borrow(r)
	}
	composed.Advance = f.Width(composed.Text, composed.Scale)
	return composed
}

func (f Face) borrow(r rune) Glyph {
	kind := width.LookupRune(r).Kind()
	isWide := kind == width.EastAsianWide || kind == width.EastAsianFullwidth
	if advance, ok := Symbols().Advance(r); ok && !isWide && unicode.IsGraphic(r) {
		return Glyph{Source: Symbol, Advance: advance}
	}
	if isWide {
		return Glyph{Source: Absent, Advance: 1}
	}
	return Glyph{Source: Absent, Advance: f.Glyph(Placeholder).Advance}
}
