package pdf

import (
	"image/color"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/document"
)

// The margins, in points.
const (
	sideMargin   = 56.5
	topMargin    = 58.0
	bottomMargin = 52.0
)

var (
	black    = color.NRGBA{A: 255}
	grey     = color.NRGBA{0x55, 0x55, 0x55, 0xff}
	paleGrey = color.NRGBA{0xcc, 0xcc, 0xcc, 0xff}
	blue     = color.NRGBA{0x00, 0x44, 0x88, 0xff}
	red      = color.NRGBA{0xa5, 0x1c, 0x30, 0xff}
)

// sheet is the size of a page, upright or turned.
type sheet struct {
	width, height float64
}

func (s sheet) isTurned() bool      { return s.width > s.height }
func (s sheet) upright() sheet      { return sheet{min(s.width, s.height), max(s.width, s.height)} }
func (s sheet) turned() sheet       { return sheet{max(s.width, s.height), min(s.width, s.height)} }
func (s sheet) textWidth() float64  { return s.width - 2*sideMargin }
func (s sheet) textHeight() float64 { return s.height - topMargin - bottomMargin }

// ink is what a piece or a page holds, measured from its top left corner.
type ink struct {
	marks   []vector.Mark
	links   []link
	anchors []anchor
	// notes are the footnotes whose first marks it holds.
	notes []*document.Note
}

// link leads from a rectangle to a URL or an anchor.
type link struct {
	x, y, width, height float64
	url, target         string
}

// anchor is a place to link to. One with a title is also in the contents and the bookmarks.
type anchor struct {
	name  string
	title document.Text
	level int
	y     float64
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
	i.notes = append(i.notes, other.notes...)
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
	above float64
	// sheet is the zero value for an upright page.
	sheet sheet
	// isProse marks a line that takes a number, and isWide a piece that no list or quotation indents.
	isProse, isWide bool
	// keep asks for the next piece to be on the same page, and newPage for this one to start one.
	keep, newPage bool
	// header is set first if the piece starts a page.
	header *piece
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
		if p.isWide {
			continue
		}
		pieces[i].ink = ink{}
		pieces[i].add(p.ink, by, 0)
	}
	return pieces
}

// stacked returns pieces as one.
func stacked(pieces []piece) piece {
	var whole piece
	for _, p := range pieces {
		whole.add(p.ink, 0, whole.height+p.above)
		whole.height += p.above + p.height
	}
	return whole
}
