package pdf

import (
	"cmp"
	"slices"
	"strconv"

	"example.org/graunt/internal/typeface"
)

type page struct {
	ink
	sheet sheet
}

// paginator fills pages with pieces, and sets each footnote at the foot of its mark's page, as far as there is room.
type paginator struct {
	paper sheet
	// lines counts those of prose, if they are numbered.
	lines *int
	pages []*page
	y     float64
	// foot has the lines of footnotes on the last page, and waiting those for the next.
	foot, waiting []piece
}

// footGap is the room for the rule above footnotes.
const footGap = 12

func (g *paginator) last() *page { return g.pages[len(g.pages)-1] }

func (g *paginator) room() float64 {
	room := g.last().sheet.textHeight() - g.y
	if len(g.foot) > 0 {
		room -= footGap + totalHeight(g.foot)
	}
	return room
}

func (g *paginator) paginate(pieces []piece) []*page {
	pieces = slices.Clone(pieces)
	for i := range pieces {
		pieces[i].sheet = cmp.Or(pieces[i].sheet, g.paper)
	}
	keepOutStubs(pieces)
	for i, p := range pieces {
		needed := p.height
		if i == 0 || !pieces[i-1].keep {
			// Pieces that no page could hold together are left to break where they may.
			if together := keptHeight(pieces[i:]); together <= p.sheet.textHeight() {
				needed = together
			}
		}
		notes := setFootnotes(p.notes, g.paper)
		if len(notes) > 0 {
			needed = max(needed, p.height+footGap+min(totalHeight(notes), leastOnPage))
		}
		if len(g.pages) == 0 || p.newPage || p.sheet != g.last().sheet || p.above+needed > g.room() {
			g.startPage(p, needed)
		}
		g.place(p)
		g.waiting = append(g.waiting, notes...)
		g.takeNotes(0)
	}
	for len(g.waiting) > 0 {
		g.startPage(piece{sheet: g.paper}, 0)
	}
	g.endPage()
	return g.pages
}

func (g *paginator) startPage(first piece, needed float64) {
	g.endPage()
	g.pages = append(g.pages, &page{sheet: first.sheet})
	g.y = 0
	if first.header != nil && first.header.height+first.height <= first.sheet.textHeight() {
		header := first.header.ink
		header.notes = nil
		g.last().add(header, sideMargin, topMargin)
		g.y = first.header.height
	}
	g.takeNotes(needed)
	g.y -= first.above
}

// takeNotes moves waiting lines to the foot of the page, and leaves some room free.
func (g *paginator) takeNotes(free float64) {
	for len(g.waiting) > 0 {
		g.foot = append(g.foot, g.waiting[0])
		if isAlone := g.y == 0 && free == 0 && len(g.foot) == 1; g.room() < free && !isAlone {
			g.foot = g.foot[:len(g.foot)-1]
			return
		}
		g.waiting = g.waiting[1:]
	}
}

func (g *paginator) place(p piece) {
	top := topMargin + g.y + p.above
	g.last().add(p.ink, sideMargin, top)
	g.y += p.above + p.height
	if g.lines != nil && p.isProse {
		*g.lines++
		f, number := font{typeface.Sans, 7, grey}, strconv.Itoa(*g.lines)
		g.last().write(f, sideMargin-14-f.width(number), top+p.height-4, number)
	}
}

func (g *paginator) endPage() {
	if len(g.foot) == 0 {
		return
	}
	foot := stacked(g.foot)
	top := topMargin + g.last().sheet.textHeight() - foot.height
	g.last().rule(black, 0.4, sideMargin, sideMargin+100, top-2)
	g.last().add(foot.ink, sideMargin, top)
	g.foot = nil
}

// leastOnPage is the height of about a dozen rows of a table.
const leastOnPage = 150

// keepOutStubs ties together the last pieces before each new page, so that a few lines never get a page to themselves.
func keepOutStubs(pieces []piece) {
	for end := 1; end <= len(pieces); end++ {
		if end < len(pieces) && !startsPage(pieces, end) {
			continue
		}
		start := end - 1
		for start > 0 && !startsPage(pieces, start) &&
			(pieces[start-1].keep || totalHeight(pieces[start:end]) < leastOnPage) {
			start--
		}
		if totalHeight(pieces[start:end]) <= pieces[start].sheet.textHeight() {
			keepTogether(pieces[start : end-1])
		}
	}
}

// startsPage reports a piece that asks for a new page, or that begins a block too tall to share one.
func startsPage(pieces []piece, i int) bool {
	p := pieces[i]
	if p.newPage || p.sheet != pieces[i-1].sheet {
		return true
	}
	if pieces[i-1].keep {
		return false
	}
	height, room := keptHeight(pieces[i:]), p.sheet.textHeight()
	return height > room-leastOnPage && height <= room
}
