package pdf

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
)

var (
	titleFont   = font{typeface.SansBold, 9.5, black}
	captionFont = font{typeface.Sans, 8, grey}
	noteFont    = font{typeface.Sans, 7, grey}
)

func setExhibit(e exhibit.Exhibit, level int, leadIn float64) []piece {
	var o orientation
	// body takes the height that the caption and the notes leave on a page.
	var body func(room float64) []piece
	switch e := e.(type) {
	case *exhibit.Table:
		table := fitTable(e.Grid)
		o, body = table.orientation, func(float64) []piece { return table.pieces(exhibit.Heading(e)) }
	case *exhibit.Figure:
		width, height := e.Size()
		o = orientation(width.Points() > portrait.textWidth()+1 && width > height)
		body = func(room float64) []piece {
			const captionRoom = 75
			lowered := e.Within(vg.Length(max(room, 0.65*o.textHeight())))
			return []piece{setFigure(lowered, o.textWidth(), o.textHeight()-captionRoom)}
		}
	default:
		return nil
	}
	head := keepTogether(slices.Concat(
		setText(plain(exhibit.Heading(e)), titleFont, o.textWidth()),
		spaced(1, setText(plain(e.About().Caption), captionFont, o.textWidth()))))
	notes := setNotes(e.About().Notes, o.textWidth())
	headingRoom := max(45, leadIn+25)
	pieces := slices.Concat(head, spaced(5, body(o.textHeight()-headingRoom-totalHeight(head)-totalHeight(notes))))
	pieces[0].anchors = append(pieces[0].anchors, anchor{name: exhibit.Reference(e), title: exhibit.Heading(e), level: level})
	pieces[len(pieces)-1].keep = len(notes) > 0
	pieces = append(pieces, notes...)
	if totalHeight(pieces) <= o.textHeight()-max(2*headingFonts[0].size, leadIn+14) {
		keepTogether(pieces[:len(pieces)-1])
	}
	for i := range pieces {
		pieces[i].orientation = o
	}
	pieces[len(pieces)-1].height += paragraphGap / 2
	return spaced(14, pieces)
}

func setFigure(f *exhibit.Figure, width, height float64) piece {
	canvas := vector.New(f.Size())
	f.Draw(draw.New(canvas))
	if canvas.Height == 0 {
		return piece{}
	}
	scale := min(1, width/canvas.Width, height/canvas.Height)
	return piece{ink: ink{marks: vector.Moved(canvas.Marks, scale, (width-scale*canvas.Width)/2, 0)}, height: scale * canvas.Height}
}

func setNotes(notes []string, width float64) []piece {
	const numberRoom = 13
	var pieces []piece
	for i, note := range notes {
		if lines := indented(numberRoom, setText(plain(note), noteFont, width-numberRoom)); len(lines) > 0 {
			lines[0].write(noteFont, 0, noteFont.size, fmt.Sprint(i+1, "."))
			pieces = append(pieces, lines...)
		}
	}
	return spaced(4, pieces)
}
