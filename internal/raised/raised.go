// Package raised keeps a footnote's mark apart from the number or the label that it follows, in plain text.
package raised

import (
	"strings"
	"unicode"
)

var (
	plainMarks  = []rune("0123456789()+-,abcdefghijklmnoprstuvwxyz")
	raisedMarks = []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻˒ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ")
)

func translate(r rune, from, to []rune) rune {
	for i, known := range from {
		if known == r {
			return to[i]
		}
	}
	return r
}

// Text writes a run of superscript in Unicode's raised characters, so that 951 with the mark 2 is not 9512.
func Text(run string) string {
	return strings.Map(func(r rune) rune { return translate(unicode.ToLower(r), plainMarks, raisedMarks) }, run)
}

// Is reports a raised character.
func Is(r rune) bool { return r > unicode.MaxASCII && translate(r, raisedMarks, plainMarks) != r }

// Lowered returns a text with its raised characters on the line, as someone would type them.
func Lowered(text string) string {
	return strings.Map(func(r rune) rune { return translate(r, raisedMarks, plainMarks) }, text)
}

// Cut returns a text without the marks at its end, and those marks on the line.
func Cut(text string) (bare, marks string) {
	bare = strings.TrimRightFunc(text, func(r rune) bool { return Is(r) || r == ' ' })
	if bare == "" {
		return text, ""
	}
	return bare, Lowered(strings.TrimSpace(text[len(bare):]))
}
