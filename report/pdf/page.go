package pdf

import (
	"image/color"
	"slices"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
)

// A4, in points.
const (
	shortSide, longSide = 595.28, 841.89
	sideMargin          = 56.5
	topMargin           = 58.0
	bottomMargin        = 52.0
)

var (
	black    = color.NRGBA{A: 255}
	grey     = color.NRGBA{0x55, 0x55, 0x55, 0xff}
	paleGrey = color.NRGBA{0xcc, 0xcc, 0xcc, 0xff}
	blue     = color.NRGBA{0x00, 0x44, 0x88, 0xff}
	red      = color.NRGBA{0xa5, 0x1c, 0x30, 0xff}
)

type orientation bool

const portrait, landscape orientation = false, true

func (o orientation) size() (width, height float64) {
	if o == landscape {
		return longSide, shortSide
	}
	return shortSide, longSide
}

func (o orientation) textWidth() float64 {
	width, _ := o.size()
	return width - 2*sideMargin
}

func (o orientation) textHeight() float64 {
	_, height := o.size()
	return height - topMargin - bottomMargin
}

// ink is what a piece or a page holds, measured from its top left corner.
type ink struct {
	marks   []vector.Mark
	links   []link
	anchors []anchor
}

// link leads from a rectangle to a URL or an anchor.
type link struct {
	x, y, width, height float64
	url, target         string
}

// anchor is a place to link to. One with a title is also in the contents and the bookmarks.
type anchor struct {
	name, title string
	level       int
	y           float64
}

func (i *ink) add(other ink, dx, dy float64) {
	i.marks = append(i.marks, vector.Moved(other.marks, 1, dx, dy)...)
	for _, l := range other.links {
		l.x, l.y = l.x+dx, l.y+dy
		i.links = append(i.links, l)
	}
	for _, a := range other.anchors {
		a.y += dy
		i.anchors = append(i.anchors, a)
	}
}

// font is a face at a size, in a colour.
type font struct {
	face  typeface.Face
	size  float64
	color color.NRGBA
}

func (f font) width(text string) float64 { return f.face.Width(text, f.size) }

func (i *ink) write(f font, x, baseline float64, text string) {
	if text != "" {
		i.marks = append(i.marks, vector.Mark{Color: f.color, Face: f.face, Size: f.size, Text: text, At: vector.Point{X: x, Y: baseline}})
	}
}

func (i *ink) rule(c color.NRGBA, thickness, from, to, y float64) {
	i.marks = append(i.marks, vector.Polyline(c, thickness, vector.Point{X: from, Y: y}, vector.Point{X: to, Y: y}))
}

// piece is a strip of content that no page break divides, such as a line or a table's row.
type piece struct {
	ink
	height float64
	// above is the space before the piece, dropped at the top of a page.
	above       float64
	orientation orientation
	// keep asks for the next piece to be on the same page, and newPage for this one to start one.
	keep, newPage bool
	// header is set first if the piece starts a page.
	header *piece
}

type page struct {
	ink
	orientation orientation
}

// paginate fills pages with pieces.
func paginate(pieces []piece) []*page {
	var pages []*page
	var y float64
	pieces = withoutStubs(pieces)
	for i, p := range pieces {
		needed := p.height
		if i == 0 || !pieces[i-1].keep {
			// Pieces that no page could hold together are left to break where they may.
			if together := keptHeight(pieces[i:]); together <= p.orientation.textHeight() {
				needed = together
			}
		}
		if len(pages) == 0 || p.newPage || p.orientation != pages[len(pages)-1].orientation || y+p.above+needed > p.orientation.textHeight() {
			pages, y = append(pages, &page{orientation: p.orientation}), -p.above
			if p.header != nil {
				pages[len(pages)-1].add(p.header.ink, sideMargin, topMargin)
				y += p.header.height
			}
		}
		pages[len(pages)-1].add(p.ink, sideMargin, topMargin+y+p.above)
		y += p.above + p.height
	}
	return pages
}

// leastOnPage is the height of about a dozen rows of a table.
const leastOnPage = 150

// withoutStubs ties together the last pieces before each new page, so that a few lines never get a page to themselves.
func withoutStubs(pieces []piece) []piece {
	pieces = slices.Clone(pieces)
	for end := 1; end <= len(pieces); end++ {
		if end < len(pieces) && !startsPage(pieces, end) {
			continue
		}
		start := end - 1
		for start > 0 && !startsPage(pieces, start) &&
			(pieces[start-1].keep || totalHeight(pieces[start:end]) < leastOnPage) {
			start--
		}
		if totalHeight(pieces[start:end]) <= pieces[start].orientation.textHeight() {
			keepTogether(pieces[start : end-1])
		}
	}
	return pieces
}

// startsPage reports a piece that asks for a new page, or that begins a block too tall to share one.
func startsPage(pieces []piece, i int) bool {
	p := pieces[i]
	if p.newPage || p.orientation != pieces[i-1].orientation {
		return true
	}
	if pieces[i-1].keep {
		return false
	}
	height, room := keptHeight(pieces[i:]), p.orientation.textHeight()
	return height > room-leastOnPage && height <= room
}

func keptHeight(pieces []piece) float64 {
	height := pieces[0].height
	for i := 1; i < len(pieces) && pieces[i-1].keep; i++ {
		height += pieces[i].above + pieces[i].height
	}
	return height
}

func totalHeight(pieces []piece) (height float64) {
	for _, p := range pieces {
		height += p.above + p.height
	}
	return height
}

func keepTogether(pieces []piece) []piece {
	for i := range pieces {
		pieces[i].keep = true
	}
	return pieces
}

// spaced sets the space above the first piece.
func spaced(above float64, pieces []piece) []piece {
	if len(pieces) > 0 {
		pieces[0].above = above
	}
	return pieces
}

func indented(by float64, pieces []piece) []piece {
	for i, p := range pieces {
		pieces[i].ink = ink{}
		pieces[i].add(p.ink, by, 0)
	}
	return pieces
}
