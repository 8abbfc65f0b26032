package pdf

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
)

var (
	bodyFont     = font{typeface.Serif, 10.5, black}
	codeFont     = font{typeface.Mono, 8.5, black}
	headingFonts = []font{{typeface.SansBold, 14, blue}, {typeface.SansBold, 10.5, black}, {typeface.SansItalic, 10, black}}
)

const (
	paragraphGap = 6.0
	indent       = 20.0
	// listedLevels is how many levels of heading the contents and the bookmarks show.
	listedLevels = 2
)

// setter turns blocks into pieces.
type setter struct {
	paper sheet
	// body is the font of prose.
	body font
	// level is that of the latest listed heading.
	level int
	// leadIn is the height of the heading and the few lines that stand before the next exhibit.
	leadIn float64
}

func (s *setter) blocks(blocks []document.Block, width float64) []piece {
	var pieces []piece
	headingsFrom, breakPage := 0, false
	// sectionFrom is where the latest run of headings starts, until an exhibit follows it.
	sectionFrom := -1
	for _, block := range blocks {
		_, isExhibit := block.(document.Placed)
		s.leadIn = 0
		if isExhibit && sectionFrom >= 0 && totalHeight(pieces[sectionFrom:]) < leastOnPage {
			s.leadIn = totalHeight(pieces[sectionFrom:])
		}
		set := s.block(block, width)
		if _, isBreak := block.(document.PageBreak); isBreak || len(set) == 0 {
			breakPage = breakPage || isBreak
			continue
		}
		set[0].newPage, breakPage = breakPage, false
		if s.leadIn > 0 && !set[0].newPage {
			s.leadInto(pieces[sectionFrom:], set)
		}
		_, isHeading := block.(document.Heading)
		if isExhibit {
			sectionFrom = -1
		} else if isHeading && headingsFrom == len(pieces) {
			sectionFrom = len(pieces)
		}
		if !isHeading {
			// Headings go on the page of what they head, whichever way it lies.
			for i := headingsFrom; i < len(pieces); i++ {
				pieces[i].sheet = set[0].sheet
			}
			headingsFrom = len(pieces) + len(set)
		}
		if _, isEquation := block.(document.Equation); isEquation && len(pieces) > 0 {
			pieces[len(pieces)-1].keep = true
		}
		pieces = append(pieces, set...)
	}
	return pieces
}

// leadInto keeps a heading and its few lines on the page of the exhibit that follows them.
func (s *setter) leadInto(lines, exhibit []piece) {
	if !exhibit[0].sheet.isTurned() && totalHeight(lines)+exhibit[0].above+keptHeight(exhibit) <= s.paper.textHeight() {
		keepTogether(lines)
	}
}

func (s *setter) block(block document.Block, width float64) []piece {
	switch b := block.(type) {
	case document.Heading:
		return s.heading(b, width)
	case document.Paragraph:
		return spaced(paragraphGap, asProse(setText(b.Text, s.body, width)))
	case document.List:
		return s.list(b, width)
	case document.Quote:
		return s.quote(b, width)
	case document.Code:
		by := indentWithin(width, indent)
		return spaced(paragraphGap, indented(by, setText(plain(withFixedIndents(b.Text)), codeFont, width-by)))
	case document.Equation:
		return []piece{s.equation(b, width)}
	case document.Grid:
		return spaced(2*paragraphGap, fitTable(b.Table(), s.paper).pieces(nil))
	case document.Placed:
		return s.exhibit(b)
	}
	return nil
}

func asProse(lines []piece) []piece {
	for i := range lines {
		lines[i].isProse = true
	}
	return lines
}

// indentWithin stops indenting where the line would get too short.
func indentWithin(width, by float64) float64 {
	if width < 8*indent {
		return 0
	}
	return by
}

// withFixedIndents takes each tab to the next stop, and keeps the blanks that start a line.
func withFixedIndents(code string) string {
	const tabStop = 4
	var b strings.Builder
	column := 0
	for _, r := range code {
		text := string(r)
		if r == '\t' {
			text = strings.Repeat(" ", tabStop-column%tabStop)
		}
		if column == 0 && text[0] == ' ' {
			text = "\u00a0" + text[1:]
		}
		b.WriteString(text)
		if column += utf8.RuneCountInString(text); r == '\n' {
			column = 0
		}
	}
	return b.String()
}

func (s *setter) heading(h document.Heading, width float64) []piece {
	f := headingFonts[min(h.Level, len(headingFonts))-1]
	lines := asProse(keepTogether(setText(h.Text, f, width)))
	if len(lines) > 0 && h.Level <= listedLevels {
		s.level = min(h.Level, s.level+1)
		lines[0].anchors = []anchor{{name: h.Anchor, title: h.Text.Inert(), level: s.level - 1}}
	}
	return spaced(1.35*f.size, lines)
}

func (s *setter) list(list document.List, width float64) []piece {
	var pieces []piece
	for i, item := range list.Items {
		marker := "•"
		if list.Start > 0 {
			marker = fmt.Sprint(list.Start+i, ".")
		}
		by := max(indentWithin(width, indent), min(s.body.width(marker)+3, width/4))
		set := indented(by, s.blocks(item.Blocks, width-by))
		if len(set) == 0 || set[0].isWide {
			set = append([]piece{{height: leading * s.body.size, keep: len(set) > 0}}, set...)
		}
		set[0].above = paragraphGap / 2
		set[0].write(s.body, max(0, by-5-s.body.width(marker)), s.body.size, marker)
		if item.Anchor != "" {
			set[0].anchors = append(set[0].anchors, anchor{name: item.Anchor})
		}
		pieces = append(pieces, set...)
	}
	return spaced(paragraphGap, pieces)
}

func (s *setter) quote(q document.Quote, width float64) []piece {
	inset := indentWithin(width, 12)
	pieces := indented(inset, s.blocks(q.Blocks, width-2*inset))
	for i, p := range pieces {
		if p.isWide || inset == 0 {
			continue
		}
		top := -p.above
		if i == 0 {
			top = 0
		}
		pieces[i].marks = append(pieces[i].marks, vector.Polyline(blue, 2, vector.Point{X: 1, Y: top}, vector.Point{X: 1, Y: p.height}))
	}
	return spaced(2*paragraphGap, pieces)
}

func (s *setter) equation(e document.Equation, width float64) piece {
	numberRoom := min(26, width/4)
	box := shrunk(equation.Typeset(e.Formula, s.body.size+0.5, true),
		width-2*numberRoom, 0.9*s.paper.turned().textHeight())
	p := piece{above: paragraphGap + 1, height: max(box.Ascent, 6) + box.Descent + 3, isProse: true}
	baseline := max(box.Ascent, 6) + 1
	p.marks = vector.Moved(box.Marks, 1, (width-box.Width)/2, baseline)
	if number := fmt.Sprintf("(%d)", e.Number); e.Number > 0 {
		p.write(s.body, width-s.body.width(number), baseline, number)
	}
	if e.Anchor != "" {
		p.anchors = []anchor{{name: e.Anchor}}
	}
	return p
}

func noteAnchor(note *document.Note) string { return fmt.Sprint("note:", note.Number) }

func setFootnotes(notes []*document.Note, paper sheet) []piece {
	const numberRoom = 14
	var pieces []piece
	for _, note := range notes {
		s := &setter{paper: paper, body: font{typeface.Serif, 8.5, black}}
		lines := indented(numberRoom, s.blocks(note.Blocks, paper.textWidth()-numberRoom))
		if len(lines) == 0 {
			lines = []piece{{height: leading * s.body.size}}
		}
		lines[0].write(font{typeface.Serif, 6.5, black}, 0, 6, strconv.Itoa(note.Number))
		lines[0].anchors = append(lines[0].anchors, anchor{name: noteAnchor(note)})
		pieces = append(pieces, spaced(2, lines)...)
	}
	return pieces
}
