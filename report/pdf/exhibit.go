package pdf

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/document"
)

var (
	titleFont   = font{typeface.SansBold, 9.5, black}
	captionFont = font{typeface.Sans, 8, grey}
	noteFont    = font{typeface.Sans, 7, grey}
)

func (s *setter) exhibit(placed document.Placed) []piece {
	o := s.paper
	// body takes the height that the caption and the notes leave on a page.
	var body func(room float64) []piece
	if printed, isTable := placed.Table(); isTable {
		table := fitTable(printed, s.paper)
		o, body = table.sheet, func(float64) []piece { return table.pieces(placed.Heading().Inert()) }
	} else if figure, isFigure := placed.Exhibit.(*exhibit.Figure); isFigure {
		if width, height := figure.Size(); width.Points() > o.textWidth()+1 && width > height {
			o = o.turned()
		}
		body = func(room float64) []piece {
			const captionRoom = 75
			lowered := figure.Within(vg.Length(max(room, 0.65*o.textHeight())))
			return []piece{setFigure(lowered, o.textWidth(), o.textHeight()-captionRoom)}
		}
	} else {
		return nil
	}
	head := keepTogether(slices.Concat(
		setText(placed.Heading(), titleFont, o.textWidth()),
		spaced(1, setText(placed.Caption(), captionFont, o.textWidth()))))
	notes := setNotes(placed.Notes(), o.textWidth())
	headingRoom := max(45, s.leadIn+25)
	pieces := slices.Concat(head, spaced(5, body(o.textHeight()-headingRoom-totalHeight(head)-totalHeight(notes))))
	pieces[0].anchors = append(pieces[0].anchors,
		anchor{name: exhibit.Reference(placed), title: placed.Heading().Inert(), level: s.level})
	pieces[len(pieces)-1].keep = len(notes) > 0
	pieces = append(pieces, notes...)
	if totalHeight(pieces) <= o.textHeight()-max(2*headingFonts[0].size, s.leadIn+14) {
		keepTogether(pieces[:len(pieces)-1])
	}
	for i := range pieces {
		pieces[i].sheet, pieces[i].isWide = o, true
	}
	pieces[len(pieces)-1].height += paragraphGap / 2
	return spaced(14, pieces)
}

func setFigure(f *exhibit.Figure, width, height float64) piece {
	canvas := vector.Record(f)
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
