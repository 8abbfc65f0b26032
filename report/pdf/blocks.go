package pdf

import (
	"fmt"
	"strings"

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
			leadInto(pieces[sectionFrom:], set)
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
				pieces[i].orientation = set[0].orientation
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
func leadInto(lines, exhibit []piece) {
	room := exhibit[0].orientation.textHeight()
	if exhibit[0].orientation == portrait && totalHeight(lines)+exhibit[0].above+keptHeight(exhibit) <= room {
		keepTogether(lines)
	}
}

func (s *setter) block(block document.Block, width float64) []piece {
	switch b := block.(type) {
	case document.Heading:
		return s.heading(b, width)
	case document.Paragraph:
		return spaced(paragraphGap, setText(b.Text, bodyFont, width))
	case document.List:
		return s.list(b, width)
	case document.Quote:
		return s.quote(b, width)
	case document.Code:
		unbroken := strings.ReplaceAll(b.Text, "\n ", "\n\u00a0")
		return spaced(paragraphGap, indented(indent, setText(plain(unbroken), codeFont, width-indent)))
	case document.Equation:
		return []piece{setEquation(b, width)}
	case document.Grid:
		return spaced(2*paragraphGap, fitTable(b.Grid).pieces(""))
	case document.Placed:
		return setExhibit(b.Exhibit, s.level, s.leadIn)
	}
	return nil
}

func (s *setter) heading(h document.Heading, width float64) []piece {
	f := headingFonts[min(h.Level, len(headingFonts))-1]
	lines := keepTogether(setText(h.Text, f, width))
	if len(lines) > 0 && h.Level <= listedLevels {
		s.level = min(h.Level, s.level+1)
		lines[0].anchors = []anchor{{name: h.Anchor, title: h.Text.String(), level: s.level - 1}}
	}
	return spaced(1.35*f.size, lines)
}

func (s *setter) list(list document.List, width float64) []piece {
	var pieces []piece
	for i, item := range list.Items {
		set := spaced(paragraphGap/2, indented(indent, s.blocks(item.Blocks, max(width-indent, 5*indent))))
		if len(set) == 0 {
			continue
		}
		marker := "•"
		if list.Start > 0 {
			marker = fmt.Sprint(list.Start+i, ".")
		}
		set[0].write(bodyFont, indent-5-bodyFont.width(marker), bodyFont.size, marker)
		if item.Anchor != "" {
			set[0].anchors = append(set[0].anchors, anchor{name: item.Anchor})
		}
		pieces = append(pieces, set...)
	}
	return spaced(paragraphGap, pieces)
}

func (s *setter) quote(q document.Quote, width float64) []piece {
	const inset = 12
	pieces := indented(inset, s.blocks(q.Blocks, max(width-2*inset, 5*indent)))
	for i, p := range pieces {
		top := -p.above
		if i == 0 {
			top = 0
		}
		pieces[i].marks = append(pieces[i].marks, vector.Polyline(blue, 2, vector.Point{X: 1, Y: top}, vector.Point{X: 1, Y: p.height}))
	}
	return spaced(2*paragraphGap, pieces)
}

func setEquation(e document.Equation, width float64) piece {
	const numberRoom = 26
	box := equation.Typeset(e.Formula, 11, true)
	scale := min(1, (width-2*numberRoom)/box.Width)
	p := piece{above: paragraphGap + 1, height: scale*(box.Ascent+box.Descent) + 3}
	p.marks = vector.Moved(box.Marks, scale, (width-scale*box.Width)/2, scale*box.Ascent+1)
	number := fmt.Sprintf("(%d)", e.Number)
	p.write(bodyFont, width-bodyFont.width(number), scale*box.Ascent+1, number)
	if e.Anchor != "" {
		p.anchors = []anchor{{name: e.Anchor}}
	}
	return p
}
