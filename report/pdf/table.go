package pdf

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis/exhibit"
)

const (
	heavyRule, lightRule = 0.9, 0.45
	rowLeading           = 1.2
	// leastRows is how many a table starts a page with, at the least.
	leastRows = 9
)

// pieces returns the header and a piece for each line. heading is repeated,
// with the header, at the top of each further page.
func (t *table) pieces(heading string) []piece {
	header := t.header()
	repeated := &piece{}
	if heading != "" {
		for _, line := range setText(plain(heading+" (continued)"), captionFont, t.orientation.textWidth()) {
			repeated.add(line.ink, 0, repeated.height)
			repeated.height += line.height
		}
		repeated.height += 3
	}
	repeated.add(header.ink, 0, repeated.height)
	repeated.height += header.height
	pieces := []piece{header}
	for i, line := range t.Lines {
		row := t.row(line)
		row.header = repeated
		if i > 0 && !line.Continues && t.needsRules() {
			row.rule(paleGrey, 0.25, 0, t.width(), 0)
		}
		pieces[i].keep = line.Continues || i < leastRows || i >= len(t.Lines)-2
		pieces = append(pieces, row)
	}
	last := &pieces[len(pieces)-1]
	last.height += 1.5
	last.rule(black, heavyRule, 0, t.width(), last.height)
	if t.rest != nil {
		last.keep = false
		rest := spaced(12, t.rest.pieces(heading))
		if len(rest) > 10 {
			rest[0] = *rest[1].header
			rest[0].newPage, rest[0].keep = true, true
		}
		pieces = append(pieces, rest...)
	}
	for i := range pieces {
		pieces[i].orientation = t.orientation
	}
	return pieces
}

func (t *table) width() float64 { return floats.Sum(t.widths) }

// needsRules reports that the eye needs help along the rows, as they are long or tall.
func (t *table) needsRules() bool {
	return t.width() > 0.6*portrait.textWidth() || slices.ContainsFunc(t.Lines, func(l exhibit.Line) bool { return l.Continues })
}

func (t *table) header() piece {
	p := piece{height: 2, keep: true}
	p.rule(black, heavyRule, 0, t.width(), 0)
	f, padding := t.font(true), cellPadding*t.size
	for _, spans := range t.Spans {
		tallest := 0
		wrapped := func(span exhibit.Span, from, to int) []string {
			return f.face.Wrap(span.Text, f.size, floats.Sum(t.widths[from:to])-2*padding)
		}
		t.eachSpan(spans, func(span exhibit.Span, from, to int) { tallest = max(tallest, len(wrapped(span, from, to))) })
		p.height += float64(tallest)*rowLeading*t.size + 3.5
		t.eachSpan(spans, func(span exhibit.Span, from, to int) {
			left, right := floats.Sum(t.widths[:from]), floats.Sum(t.widths[:to])
			lines := wrapped(span, from, to)
			for k, line := range lines {
				p.write(f, (left+right-f.width(line))/2, p.height-4.5-float64(len(lines)-1-k)*rowLeading*t.size, line)
			}
			p.rule(black, lightRule, left+padding, right-padding, p.height-1)
		})
	}
	cells, tallest := make([]piece, len(t.Columns)), 0.0
	for j, column := range t.Columns {
		t.cellText(&cells[j], j, f, column.Heading)
		tallest = max(tallest, cells[j].height)
	}
	p.height += tallest + 1
	for j, cell := range cells {
		p.add(cell.ink, floats.Sum(t.widths[:j]), p.height-cell.height)
	}
	p.height += 2
	p.rule(black, lightRule, 0, t.width(), p.height)
	p.height++
	return p
}

func (t *table) row(line exhibit.Line) piece {
	var p piece
	margin := 0.22 * t.size
	for j, cell := range line.Cells[:min(len(line.Cells), len(t.Columns))] {
		var c piece
		t.cellText(&c, j, t.font(line.Strong), cell.Text)
		if cell.Below != "" {
			t.cellText(&c, j, t.smallFont(), cell.Below)
		}
		p.add(c.ink, floats.Sum(t.widths[:j]), margin)
		p.height = max(p.height, c.height+2*margin)
	}
	return p
}

// cellText adds wrapped lines to the bottom of a cell in column j.
func (t *table) cellText(cell *piece, j int, f font, text string) {
	padding := cellPadding * t.size
	room := t.widths[j] - 2*padding - t.inset(j)
	for _, line := range f.face.Wrap(text, f.size, room) {
		for first := true; first || line != ""; first = false {
			part, x := fitting(f, line, room), padding+t.inset(j)
			if t.Columns[j].Numeric {
				x += room - f.width(part)
			}
			cell.write(f, x, cell.height+0.94*f.size, part)
			cell.height, line = cell.height+rowLeading*f.size, line[len(part):]
		}
	}
}
