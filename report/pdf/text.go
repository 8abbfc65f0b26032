package pdf

import (
	"strings"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
)

const leading = 1.34

// fragment is part of a word in one style, a formula, or a space.
type fragment struct {
	span    document.Span
	font    font
	formula equation.Box
	width   float64
}

func (f fragment) isSpace() bool { return f.span.Text == " " || f.span.Text == "\n" }

func plain(text string) document.Text { return document.Text{{Text: text}} }

// setText breaks text into lines, flush left, and avoids a lone line at either end of a page.
func setText(text document.Text, base font, width float64) []piece {
	var lines []piece
	var line []fragment
	var used float64
	flush := func() {
		lines, line, used = append(lines, setLine(line, base.size)), nil, 0
	}
	for rest := fragments(text, base, width); len(rest) > 0; {
		n, wordWidth := 1, rest[0].width
		for !rest[0].isSpace() && n < len(rest) && !rest[n].isSpace() && wordWidth+rest[n].width <= width {
			n, wordWidth = n+1, wordWidth+rest[n].width
		}
		switch {
		case rest[0].span.Text == "\n":
			flush()
		case rest[0].isSpace() && len(line) == 0:
		case !rest[0].isSpace() && used+wordWidth > width && len(line) > 0:
			flush()
			continue
		default:
			line, used = append(line, rest[:n]...), used+wordWidth
		}
		rest = rest[n:]
	}
	if len(line) > 0 {
		flush()
	}
	if len(lines) > 1 {
		lines[0].keep, lines[len(lines)-2].keep = true, true
	}
	return lines
}

func fragments(text document.Text, base font, width float64) []fragment {
	var all []fragment
	for _, span := range text {
		if span.Formula != nil {
			box := equation.Typeset(span.Formula, base.size, false)
			all = append(all, fragment{span: span, formula: box, width: box.Width})
			continue
		}
		f := styled(base, span)
		for rest := strings.ReplaceAll(span.Text, "\t", "    "); rest != ""; rest = rest[len(span.Text):] {
			end := strings.IndexAny(rest, " \n")
			if end < 0 {
				end = len(rest)
			}
			span.Text = fitting(f, rest[:max(end, 1)], width)
			all = append(all, fragment{span: span, font: f, width: f.width(span.Text)})
		}
	}
	return all
}

// fitting returns as much of a word as a whole line has room for, and at least one character.
func fitting(f font, word string, width float64) string {
	var used float64
	for i, r := range word {
		if used += f.width(string(r)); used > width+1e-6 && i > 0 {
			return word[:i]
		}
	}
	return word
}

func styled(base font, span document.Span) font {
	base.face = base.face.Styled(span.Bold || base.face.IsBold(), span.Italic || base.face.IsItalic())
	if span.Code {
		base.face, base.size = typeface.Mono, 0.88*base.size
	}
	if span.URL != "" || span.Target != "" {
		base.color = blue
	}
	return base
}

func setLine(line []fragment, size float64) piece {
	ascent, descent := size, (leading-1)*size
	for _, f := range line {
		ascent, descent = max(ascent, f.formula.Ascent+1), max(descent, f.formula.Descent+0.5)
	}
	p := piece{height: ascent + descent}
	var x float64
	for i := 0; i < len(line); i++ {
		f := line[i]
		if f.span.Formula != nil {
			p.add(ink{marks: f.formula.Marks}, x, ascent)
			x += f.width
			continue
		}
		// Words of one style are written as one string, which keeps phrases searchable.
		for ; i+1 < len(line) && line[i+1].font == f.font && line[i+1].span.URL == f.span.URL && line[i+1].span.Target == f.span.Target; i++ {
			f.span.Text, f.width = f.span.Text+line[i+1].span.Text, f.width+line[i+1].width
		}
		p.write(f.font, x, ascent, strings.TrimRight(f.span.Text, " "))
		if f.span.URL != "" || f.span.Target != "" {
			p.links = append(p.links, link{x, 0, f.width, p.height, f.span.URL, f.span.Target})
		}
		x += f.width
	}
	return p
}
