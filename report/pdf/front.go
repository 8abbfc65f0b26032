package pdf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/report/document"
)

// layOut returns all the pages: the title, the contents and the body.
func layOut(doc *document.Document) []*page {
	var paper sheet
	paper.width, paper.height = doc.Paper.Size()
	width := paper.textWidth()
	var lines *int
	if doc.HasLineNumbers {
		lines = new(int)
	}
	paginate := func(pieces []piece) []*page { return (&paginator{paper: paper, lines: lines}).paginate(pieces) }
	title := paginate(titlePieces(doc, paper))
	body := paginate((&setter{paper: paper, body: bodyFont}).blocks(doc.Body, width))
	// The length of the contents does not depend on the page numbers in them.
	pagesAt := func(size float64) int { return len(paginate(contents(body, 0, width, size))) }
	size := 10.0
	for _, smaller := range []float64{9, 8} {
		if pagesAt(smaller) < pagesAt(size) {
			size = smaller
		}
	}
	pages := slices.Concat(title, paginate(contents(body, len(title)+pagesAt(size), width, size)), body)
	for i, p := range pages {
		p.furnish(doc, i+1, len(pages))
	}
	return pages
}

func titlePieces(doc *document.Document, paper sheet) []piece {
	width := paper.textWidth()
	names, details := doc.Byline()
	byline := spaced(16, setText(names, font{typeface.Sans, 11, black}, width))
	for i, line := range details {
		above := 1.0
		if i == 0 {
			above = 6
		}
		byline = append(byline, spaced(above, setText(line, font{typeface.Sans, 8.5, grey}, width))...)
	}
	rule := piece{above: 16, height: 12}
	rule.rule(blue, 1.5, 0, width, 0)
	return slices.Concat(
		[]piece{{height: 110}},
		setText(plain(doc.Title), font{typeface.SansBold, 23, blue}, width),
		spaced(10, setText(plain(doc.Subtitle), font{typeface.Sans, 13, grey}, width)),
		byline,
		[]piece{rule},
		(&setter{paper: paper, body: bodyFont}).blocks(doc.Front, width),
	)
}

// contents lists the titled anchors of the body, which has the given number of pages before it.
func contents(body []*page, pagesBefore int, width, size float64) []piece {
	const numberRoom, step = 30, 12
	var entries []piece
	for i, p := range body {
		for _, a := range p.anchors {
			if len(a.title) == 0 {
				continue
			}
			f, above, left := font{typeface.Serif, size, black}, 0.5, step*float64(a.level)
			if a.level == 0 {
				f.face, above = typeface.SerifBold, 5
			}
			lines := keepTogether(indented(left, setText(a.title, f, width-numberRoom-left)))
			for k := range lines {
				lines[k].links = []link{{width: width, height: lines[k].height, target: a.name}}
			}
			if len(lines) > 0 {
				leadTo(&lines[len(lines)-1], f, strconv.Itoa(pagesBefore+i+1), width)
			}
			entries = append(entries, spaced(above, lines)...)
		}
	}
	// A short paper needs no contents.
	if len(body) < 3 || len(entries) == 0 {
		return nil
	}
	heading := setText(plain("Contents"), headingFonts[0], width)
	heading[0].anchors = []anchor{{name: "contents", title: plain("Contents")}}
	return append(heading, entries...)
}

// leadTo ends a line with dots and a page number.
func leadTo(line *piece, f font, number string, width float64) {
	end := 0.0
	for _, m := range line.marks {
		end = max(end, m.At.X+m.Face.Width(m.Text, m.Size), m.Bounds().Max.X)
	}
	dots := font{typeface.Serif, f.size, grey}
	leader := strings.Repeat(" .", max(0, int((width-18-end-3)/dots.width(" ."))))
	line.write(dots, width-18-dots.width(leader), f.size, leader)
	line.write(f, width-f.width(number), f.size, number)
	line.keep = false
}

// furnish adds the running head, the stamp and the page number.
func (p *page) furnish(doc *document.Document, number, total int) {
	width, height := p.sheet.width, p.sheet.height
	small, stamp := font{typeface.Sans, 7.5, grey}, font{typeface.SansBold, 7.5, red}
	p.write(stamp, sideMargin, height-30, doc.Stamp)
	if number == 1 {
		return
	}
	head := fitting(small, doc.Head(), p.sheet.textWidth()-10)
	if head != doc.Head() {
		head += "…"
	}
	p.write(small, sideMargin, 36, head)
	p.rule(paleGrey, 0.4, sideMargin, width-sideMargin, 41)
	folio := fmt.Sprintf("%d of %d", number, total)
	p.write(small, width-sideMargin-small.width(folio), height-30, folio)
}
