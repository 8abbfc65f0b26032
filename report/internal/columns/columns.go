// Package columns fits a table to a page, for each format that has pages.
package columns

import (
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
)

// Fitted is a table with a type size and column widths, in points.
type Fitted struct {
	document.Table
	// IsTurned says that it needs a landscape page.
	IsTurned bool
	Size     float64
	Widths   []float64
	// Rest holds the columns for which even a landscape page had no room.
	Rest *Fitted
}

// Room is the width of the text on an upright page, and on a turned one.
type Room struct {
	Upright, Turned float64
}

const (
	// Padding is on each side of a cell, in em.
	Padding = 0.45
	// comfortableText is the width below which a column of prose is not squeezed.
	comfortableText = 105.0
)

// Fit prefers an upright page, then a turned one, then smaller
// type, and at last continues the columns in a second table.
func (r Room) Fit(table document.Table) *Fitted {
	for _, size := range []float64{8, 7.5, 7} {
		if t := (&Fitted{Table: table, Size: size}); t.fit(r.Upright) {
			return t
		}
	}
	return r.fitTurned(table)
}

func (r Room) fitTurned(table document.Table) *Fitted {
	for _, size := range []float64{8, 7.5, 7, 6.5} {
		if t := (&Fitted{Table: table, IsTurned: true, Size: size}); t.fit(r.Turned) {
			return t
		}
	}
	t := &Fitted{Table: table, IsTurned: true, Size: 7}
	const stub = 1 // the first column is repeated
	// The parts are of like width, so that the last is not a stub of a column or two.
	for parts, n := 2, len(table.Columns); parts < n; parts++ {
		end := stub + (n-stub+parts-1)/parts
		if t.Table = table.Only(func(j int) bool { return j < end }); t.fit(r.Turned) || end == stub+1 {
			t.Rest = r.fitTurned(withoutNotes(table.Only(func(j int) bool { return j < stub || j >= end })))
			break
		}
	}
	t.fit(r.Turned)
	return t
}

// withoutNotes keeps the footnotes of the repeated column from being set twice.
func withoutNotes(t document.Table) document.Table {
	t.Columns[0].Heading = t.Columns[0].Heading.Inert()
	for _, row := range t.Rows {
		row.Cells[0].Text = row.Cells[0].Text.Inert()
	}
	return t
}

// SmallSize is that of the text below a cell's own.
func (t *Fitted) SmallSize() float64 { return max(6, t.Size-1.2) }

// Inset keeps a flush-left column clear of a flush-right one before it.
func (t *Fitted) Inset(j int) float64 {
	if j > 0 && t.Columns[j-1].Align == document.Right && t.Columns[j].Align == document.Left {
		return t.Size
	}
	return 0
}

// fit sets the widths, squeezing if need be, and reports whether the table fits without that.
func (t *Fitted) fit(available float64) bool {
	least, best := t.measure()
	leastSum, bestSum := floats.Sum(least), floats.Sum(best)
	t.Widths = best
	switch {
	case leastSum > available:
		t.Widths = least
		floats.Scale(available/leastSum, t.Widths)
		return false
	case bestSum > available:
		for j := range t.Widths {
			t.Widths[j] = least[j] + (best[j]-least[j])*(available-leastSum)/(bestSum-leastSum)
		}
	case len(best) > 0 && t.IsTurned:
		floats.AddConst((available-bestSum)/float64(len(best)), t.Widths)
	case len(best) > 0:
		// A nearly full table fills the line; a narrow one would only scatter its columns.
		floats.AddConst(min((available-bestSum)/float64(len(best)), 5*t.Size), t.Widths)
	}
	// Word holds no more in one table.
	const mostColumns = 63
	return len(t.Columns) <= mostColumns
}

// measure returns each column's least readable width, and its width without wrapping.
func (t *Fitted) measure() (least, best []float64) {
	least, best = make([]float64, len(t.Columns)), make([]float64, len(t.Columns))
	padding := 2 * Padding * t.Size
	need := func(j int, text document.Text, isBold bool, size, wrapsAt float64) {
		word, line := widest(text, isBold, size)
		margins := padding + t.Inset(j)
		least[j] = max(least[j], max(min(word, 3*comfortableText), min(line, wrapsAt))+margins)
		best[j] = max(best[j], line+margins)
	}
	for j, column := range t.Columns {
		need(j, column.Heading, true, t.Size, 0)
		wrapsAt := comfortableText
		if column.Align == document.Right {
			wrapsAt *= 3
		}
		for _, row := range t.Rows {
			need(j, row.Cells[j].Text, row.Strong, t.Size, wrapsAt)
			need(j, document.Literal(row.Cells[j].Below), false, t.SmallSize(), wrapsAt)
		}
	}
	for _, spans := range t.Spans {
		t.EachSpan(spans, func(text string, from, to int) {
			word, _ := widest(document.Literal(text), true, t.Size)
			lack := word + padding - floats.Sum(least[from:to])
			for j := from; j < to && lack > 0; j++ {
				least[j] += lack / float64(to-from)
				best[j] = max(best[j], least[j])
			}
		})
	}
	return least, best
}

// Styled returns the face and size of a span in text of the given ones.
func Styled(face typeface.Face, size float64, span document.Span) (typeface.Face, float64) {
	if span.Bold || span.Italic {
		face = face.Styled(span.Bold || face.IsBold(), span.Italic || face.IsItalic())
	}
	if span.Code {
		face, size = typeface.Mono, 0.88*size
	}
	if span.Script != 0 {
		size = max(0.7*size, min(size, 6))
	}
	return face, size
}

// widest returns the width of a text's widest word, and of its widest line.
func widest(text document.Text, isBold bool, baseSize float64) (word, line float64) {
	base := typeface.Sans
	if isBold {
		base = typeface.SansBold
	}
	var ownWord, ownLine float64
	extend := func(width float64) {
		ownWord, ownLine = ownWord+width, ownLine+width
		word, line = max(word, ownWord), max(line, ownLine)
	}
	for _, span := range text {
		face, size := Styled(base, baseSize, span)
		if span.Formula != nil {
			extend(equation.Typeset(span.Formula, size, false).Width)
			continue
		}
		for _, r := range strings.ReplaceAll(span.Text, "\t", "    ") {
			switch width := face.Glyph(r).Advance * size; r {
			case '\n':
				ownWord, ownLine = 0, 0
			case ' ':
				ownWord, ownLine = 0, ownLine+width
			default:
				extend(width)
			}
		}
	}
	return word, line
}

// Wrapped returns a column's plain heading with a line break wherever its width asks for one.
func (t *Fitted) Wrapped(j int) document.Text {
	heading := t.Columns[j].Heading
	if len(heading) != 1 || heading[0].Formula != nil || heading[0].Note != nil {
		return heading
	}
	lines := typeface.SansBold.Wrap(heading[0].Text, t.Size, t.Widths[j]-2*Padding*t.Size)
	wrapped := heading[0]
	wrapped.Text = strings.Join(lines, "\n")
	return document.Text{wrapped}
}
