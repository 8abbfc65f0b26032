package equation

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// OfficeMath returns a formula as the element m:oMath of Office Open XML (ECMA-376, part 1, 22.1).
func OfficeMath(formula Node) string { return element("oMath", office(formula)) }

func element(name string, children ...string) string {
	return "<m:" + name + ">" + strings.Join(children, "") + "</m:" + name + ">"
}

func property(name, value string) string {
	return "<m:" + name + ` m:val="` + escaped(value) + `"/>`
}

func escaped(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder does not fail
	return b.String()
}

// argument holds a blank in place of nothing, where Word would show a box to fill in.
func argument(name string, n Node) string {
	return element(name, cmp.Or(office(n), atom{text: "\u200b", isText: true}.office()))
}

func office(formula Node) string {
	switch n := formula.(type) {
	case row:
		return n.office()
	case atom:
		return n.office()
	case space:
		return n.office()
	case scripts:
		return n.office()
	case fraction:
		var properties string
		if n.hasNoBar {
			properties = element("fPr", property("type", "noBar"))
		}
		return element("f", properties, argument("num", n.over), argument("den", n.under))
	case root:
		if n.index == nil {
			return element("rad", element("radPr", property("degHide", "1")), element("deg"), argument("e", n.of))
		}
		return element("rad", argument("deg", n.index), argument("e", n.of))
	case accented:
		return n.office()
	case fenced:
		return element("d", element("dPr", property("begChr", n.left), property("endChr", n.right)),
			argument("e", n.inner))
	case bracket:
		return atom{text: n.shape}.office()
	case resized:
		return office(n.inner)
	case operator:
		return office(n.inner)
	case array:
		return n.office()
	}
	return ""
}

func (r row) office() string {
	var b strings.Builder
	for i := 0; i < len(r); i++ {
		s, ok := r[i].(scripts)
		if !ok {
			s = scripts{base: r[i]}
		}
		sign, _ := s.base.(atom)
		if !sign.large {
			b.WriteString(office(r[i]))
			if classOf(r[i]) == function && i+1 < len(r) && classOf(r[i+1]) == ordinary {
				b.WriteString(space(0.17).office())
			}
			continue
		}
		// Word's sum holds its summand.
		end := i + 1 + r[i+1:].termLength()
		b.WriteString(s.officeSum(sign, r[i+1:end]))
		i = end - 1
	}
	return b.String()
}

// termLength counts the nodes before the first sign outside any brackets.
func (r row) termLength() int {
	depth := 0
	for i, node := range r {
		switch c := classOf(node); {
		case c == opening:
			depth++
		case c == closing && depth > 0:
			depth--
		case depth == 0 && c != ordinary && c != function:
			return i
		}
	}
	return len(r)
}

func (s scripts) officeSum(sign atom, summand row) string {
	where := "subSup"
	if sign.limits != beside {
		where = "undOvr"
	}
	properties := property("chr", sign.text) + property("limLoc", where)
	if s.sub == nil {
		properties += property("subHide", "1")
	}
	if s.sup == nil {
		properties += property("supHide", "1")
	}
	return element("nary", element("naryPr", properties),
		element("sub", office(s.sub)), element("sup", office(s.sup)), argument("e", summand))
}

func (a atom) office() string {
	if a.text == "" {
		return ""
	}
	if a.text == "~" {
		a.text = "∼"
	}
	style, emphasis := "p", ""
	switch {
	case a.bold && a.italic:
		style, emphasis = "bi", "<w:b/><w:i/>"
	case a.bold:
		style, emphasis = "b", "<w:b/>"
	case a.italic:
		style, emphasis = "i", "<w:i/>"
	}
	properties := element("rPr", property("sty", style)) +
		`<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>`
	// LibreOffice slants every letter that is not text, and takes a bar for "or".
	isUprightWord := !a.italic && strings.ContainsFunc(a.text, func(r rune) bool {
		return r < 'ƀ' && unicode.IsLetter(r)
	})
	if a.isText || isUprightWord || a.text == "|" {
		properties = element("rPr", "<m:nor/>") + "<w:rPr>" + emphasis + "</w:rPr>"
	}
	return element("r", properties, `<m:t xml:space="preserve">`+escaped(a.text)+"</m:t>")
}

func (sp space) office() string {
	if sp <= 0 {
		return ""
	}
	blank := "\u2009"
	if sp >= 1 {
		blank = strings.Repeat("\u2003", int(sp))
	} else if sp > 0.2 {
		blank = "\u00a0"
	}
	return atom{text: blank, isText: true}.office()
}

func (s scripts) office() string {
	if sign, ok := s.base.(atom); ok && sign.large {
		return s.officeSum(sign, nil)
	}
	base := argument("e", s.base)
	switch isStacked := limitsOf(s.base) != beside; {
	case isStacked && s.sup == nil:
		return element("limLow", base, argument("lim", s.sub))
	case isStacked && s.sub == nil:
		return element("limUpp", base, argument("lim", s.sup))
	case isStacked:
		return element("limUpp", argument("e", scripts{base: s.base, sub: s.sub}), argument("lim", s.sup))
	case s.sup == nil:
		return element("sSub", base, argument("sub", s.sub))
	case s.sub == nil:
		return element("sSup", base, argument("sup", s.sup))
	}
	return element("sSubSup", base, argument("sub", s.sub), argument("sup", s.sup))
}

func (a accented) office() string {
	base, character := argument("e", a.base), property("chr", string(a.accent))
	switch a.accent {
	case bar:
		return element("bar", element("barPr", property("pos", "top")), base)
	case underline:
		return element("bar", element("barPr", property("pos", "bot")), base)
	case overbrace:
		return element("groupChr",
			element("groupChrPr", character, property("pos", "top"), property("vertJc", "bot")), base)
	case underbrace:
		return element("groupChr",
			element("groupChrPr", character, property("pos", "bot"), property("vertJc", "top")), base)
	default:
		return element("acc", element("accPr", character), base)
	}
}

// office gives aligned equations as a matrix too, which both Word and LibreOffice line up.
func (a array) office() string {
	if len(a.rows) == 1 && len(a.rows[0]) == 1 {
		return office(a.rows[0][0])
	}
	width := len(slices.MaxFunc(a.rows, func(x, y []row) int { return len(x) - len(y) }))
	var columns, lines, gap string
	for j := range width {
		side := map[byte]string{'l': "left", 'c': "center", 'r': "right"}[a.aligns[j%len(a.aligns)]]
		columns += element("mc", element("mcPr", property("count", "1"), property("mcJc", side)))
	}
	for _, line := range a.rows {
		cells := make([]string, width)
		for j := range cells {
			cell := row{}
			if j < len(line) {
				cell = line[j]
			}
			if len(cell) > 0 && j > 0 && (classOf(cell[0]) == relation || classOf(cell[0]) == binary) {
				cell = slices.Concat(row{atom{text: "\u200b", isText: true}}, cell)
			}
			cells[j] = argument("e", cell)
		}
		lines += element("mr", cells...)
	}
	if a.isPaired {
		const exactly = 3
		gap = property("cGpRule", fmt.Sprint(exactly)) + property("cGp", "20")
	}
	return element("m", element("mPr", property("plcHide", "1"), gap, element("mcs", columns)), lines)
}
