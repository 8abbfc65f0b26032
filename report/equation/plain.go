package equation

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Plain returns a formula as text that can be read where nothing is typeset, as in a bookmark.
func Plain(formula Node) string {
	switch n := formula.(type) {
	case row:
		var b strings.Builder
		for i, node := range n {
			if i > 0 && (classOf(node) == relation || classOf(n[i-1]) == relation || classOf(n[i-1]) == function) {
				b.WriteString(" ")
			}
			b.WriteString(Plain(node))
		}
		return b.String()
	case atom:
		return n.text
	case space:
		return " "
	case scripts:
		return Plain(n.base) + Plain(n.sub) + raised(n.sup)
	case fraction:
		if n.hasNoBar {
			return Plain(n.over) + " choose " + Plain(n.under)
		}
		return grouped(Plain(n.over)) + "/" + grouped(Plain(n.under))
	case root:
		return raised(n.index) + "√" + grouped(Plain(n.of))
	case accented:
		if text := Plain(n.base); utf8.RuneCountInString(text) == 1 && n.accent < overbrace {
			return text + string(n.accent)
		}
		return Plain(n.base)
	case fenced:
		return n.left + Plain(n.inner) + n.right
	case bracket:
		return n.shape
	case resized:
		return Plain(n.inner)
	case operator:
		return Plain(n.inner)
	case array:
		lines := make([]string, len(n.rows))
		for i, line := range n.rows {
			for _, cell := range line {
				lines[i] = strings.TrimSpace(lines[i] + " " + Plain(cell))
			}
		}
		return strings.Join(lines, "; ")
	}
	return ""
}

func grouped(text string) string {
	if strings.ContainsAny(text, " +−×·/") {
		return "(" + text + ")"
	}
	return text
}

// level has the characters that Unicode has as superscripts too, in the order of high.
var level, high = []rune("0123456789−+()abcdefghijklmnoprstuvwxyzT"), []rune("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵀ")

func raised(n Node) string {
	plain := Plain(n)
	text := []rune(plain)
	for i, r := range text {
		at := slices.Index(level, r)
		if at < 0 {
			return "^" + grouped(plain)
		}
		text[i] = high[at]
	}
	return string(text)
}
