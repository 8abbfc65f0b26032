package pdf

import (
	"strings"

	"example.org/graunt/internal/vector"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
	"example.org/graunt/report/internal/columns"
)

const leading = 1.34

// fragment is part of a word in one style, a formula, or a space.
type fragment struct {
	span    document.Span
	font    font
	formula equation.Box
	width   float64
	// rise is that of a script's baseline.
	rise float64
}

func (f fragment) isSpace() bool {
	return f.span.Formula == nil && (f.span.Text == " " || f.span.Text == "\n")
}

// joins reports that no line may break between a fragment and the next. One may between the parts of a formula.
func (f fragment) joins(next fragment) bool {
	return !f.isSpace() && !next.isSpace() && (f.span.Formula == nil || next.span.Formula == nil)
}

func plain(text string) document.Text { return document.Literal(text) }

// setText breaks text into lines, flush left, and avoids a lone line at either end of a page.
func setText(text document.Text, base font, width float64) []piece {
	var lines []piece
	for _, line := range breakLines(fragments(text, base, width), width) {
		lines = append(lines, setLine(line, base.size, (leading-1)*base.size))
	}
	if len(lines) > 1 {
		lines[0].keep, lines[len(lines)-2].keep = true, true
	}
	return lines
}

// tolerance keeps text that was measured to fit from breaking at a rounding error.
const tolerance = 1e-6

func breakLines(rest []fragment, width float64) [][]fragment {
	var lines [][]fragment
	var line []fragment
	var used float64
	flush := func() {
		for len(line) > 0 && line[len(line)-1].isSpace() {
			line = line[:len(line)-1]
		}
		lines = append(lines, line)
		line, used = nil, 0
	}
	for len(rest) > 0 {
		n, wordWidth := 1, rest[0].width
		for n < len(rest) && rest[n-1].joins(rest[n]) && wordWidth+rest[n].width <= width+tolerance {
			n, wordWidth = n+1, wordWidth+rest[n].width
		}
		switch isSpace := rest[0].isSpace(); {
		case isSpace && rest[0].span.Text == "\n":
			flush()
		case isSpace && len(line) == 0:
		case !isSpace && used+wordWidth > width+tolerance && len(line) > 0:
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
	return lines
}

func widthOf(line []fragment) (width float64) {
	for _, f := range line {
		width += f.width
	}
	return width
}

// rises are those of the scripts, in em.
var rises = map[document.Script]float64{document.Superscript: 0.36, document.Subscript: -0.16}

func fragments(text document.Text, base font, width float64) []fragment {
	var all []fragment
	for _, span := range text {
		f := styled(base, span)
		rise := rises[span.Script] * base.size
		if span.Formula != nil {
			for _, box := range setFormula(span.Formula, f.size, width) {
				all = append(all, fragment{span: span, formula: box, width: box.Width, rise: rise})
			}
			continue
		}
		for rest := strings.ReplaceAll(span.Text, "\t", "    "); rest != ""; rest = rest[len(span.Text):] {
			end := strings.IndexAny(rest, " \n")
			if end < 0 {
				end = len(rest)
			}
			span.Text = fitting(f, rest[:max(end, 1)], width)
			all = append(all, fragment{span: span, font: f, width: f.width(span.Text), rise: rise})
			span.Note = nil
		}
	}
	return all
}

// tallestFormula is the most height of an inline formula, in points.
const tallestFormula = 200

// setFormula returns an inline formula whole, or if no line holds it in parts, which are made smaller if need be.
func setFormula(formula equation.Node, size, width float64) []equation.Box {
	boxes := []equation.Box{equation.Typeset(formula, size, false)}
	if boxes[0].Width > width+tolerance {
		boxes = nil
		for _, part := range equation.Split(formula) {
			boxes = append(boxes, equation.Typeset(part, size, false))
		}
	}
	for i, box := range boxes {
		boxes[i] = shrunk(box, width, tallestFormula)
	}
	return boxes
}

func shrunk(box equation.Box, width, height float64) equation.Box {
	if box.Width <= width+tolerance && box.Ascent+box.Descent <= height {
		return box
	}
	scale := min(width/max(box.Width, width), height/max(box.Ascent+box.Descent, height))
	return equation.Box{Width: scale * box.Width, Ascent: scale * box.Ascent, Descent: scale * box.Descent,
		Marks: vector.Moved(box.Marks, scale, 0, 0)}
}

// fitting returns as much of a word as a whole line has room for, and at least one character.
func fitting(f font, word string, width float64) string {
	var used float64
	for i, r := range word {
		if used += f.width(string(r)); used > width+tolerance && i > 0 {
			return word[:i]
		}
	}
	return word
}

func styled(base font, span document.Span) font {
	base.face, base.size = columns.Styled(base.face, base.size, span)
	if span.URL != "" || span.Target != "" || span.Note != nil {
		base.color = blue
	}
	return base
}

// setLine leaves at least the given room above and below the baseline.
func setLine(line []fragment, ascent, descent float64) piece {
	for _, f := range line {
		ascent, descent = max(ascent, f.formula.Ascent+f.rise+1), max(descent, f.formula.Descent-f.rise+0.5)
	}
	p := piece{height: ascent + descent}
	var x float64
	for i := 0; i < len(line); i++ {
		f := line[i]
		if f.span.Note != nil && len(f.span.Note.Blocks) > 0 {
			p.notes = append(p.notes, f.span.Note)
		}
		if f.span.Note != nil {
			f.span.Target = noteAnchor(f.span.Note)
		}
		if f.span.Formula != nil {
			p.add(ink{marks: f.formula.Marks}, x, ascent-f.rise)
		} else {
			// Words of one style are written as one string, which keeps phrases searchable.
			for ; i+1 < len(line) && f.sharesStyle(line[i+1]); i++ {
				f.span.Text, f.width = f.span.Text+line[i+1].span.Text, f.width+line[i+1].width
			}
			p.write(f.font, x, ascent-f.rise, strings.TrimRight(f.span.Text, " "))
		}
		if f.span.URL != "" || f.span.Target != "" {
			p.links = append(p.links, link{x, 0, f.width, p.height, f.span.URL, f.span.Target})
		}
		x += f.width
	}
	return p
}

func (f fragment) sharesStyle(next fragment) bool {
	return next.font == f.font && next.rise == f.rise && next.span.Note == nil &&
		next.span.URL == f.span.URL && next.span.Target == f.span.Target
}
