package pdf

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/internal/typeface"
	"example.org/graunt/report/document"
	"example.org/graunt/report/internal/columns"
)

const (
	heavyRule, lightRule = 0.9, 0.45
	rowLeading           = 1.2
	// leastRows is how many a table starts a page with, at the least.
	leastRows = 9
)

// table is one fitted to its sheet.
type table struct {
	*columns.Fitted
	sheet sheet
	// needsRules says that the eye needs help along the rows, as they are long or tall.
	needsRules bool
}

func fitTable(printed document.Table, paper sheet) *table {
	room := columns.Room{Upright: paper.textWidth(), Turned: paper.turned().textWidth()}
	return onSheet(room.Fit(printed), paper)
}

func onSheet(fitted *columns.Fitted, paper sheet) *table {
	t := &table{Fitted: fitted, sheet: paper}
	if t.IsTurned {
		t.sheet = paper.turned()
	}
	isTall := slices.ContainsFunc(t.Rows, func(r document.Row) bool { return r.Continues })
	t.needsRules = isTall || t.width() > 0.6*paper.textWidth()
	return t
}

func (t *table) font(strong bool) font {
	return font{typeface.Sans.Styled(strong, false), t.Size, black}
}
func (t *table) smallFont() font { return font{typeface.Sans, t.SmallSize(), grey} }

// pieces returns the header and a piece for each line. heading is repeated,
// with the header, at the top of each further page.
func (t *table) pieces(heading document.Text) []piece {
	pieces := keepTogether(t.header())
	var continued []piece
	if len(heading) > 0 {
		continued = setText(slices.Concat(heading, plain(" (continued)")), captionFont, t.sheet.textWidth())
		continued = append(continued[:min(len(continued), 3)], piece{height: 3})
	}
	repeated := stacked(slices.Concat(continued, pieces))
	if repeated.height > t.sheet.textHeight()/3 {
		repeated = stacked(continued)
	}
	repeated.notes = nil
	for i, row := range t.Rows {
		strips := t.row(row)
		if i > 0 && !row.Continues && t.needsRules {
			strips[0].rule(paleGrey, 0.25, 0, t.width(), 0)
		}
		pieces[len(pieces)-1].keep = row.Continues || i < leastRows || i >= len(t.Rows)-2
		for _, strip := range strips {
			strip.header = &repeated
			pieces = append(pieces, strip)
		}
	}
	last := &pieces[len(pieces)-1]
	last.height += 1.5
	last.rule(black, heavyRule, 0, t.width(), last.height)
	if t.Rest != nil {
		last.keep = false
		rest := spaced(12, onSheet(t.Rest, t.sheet.upright()).pieces(heading))
		if len(rest) > 10 && rest[1].header != nil {
			notes := rest[0].notes
			rest[0] = *rest[1].header
			rest[0].notes = notes
			rest[0].newPage, rest[0].keep = true, true
		}
		pieces = append(pieces, rest...)
	}
	for i := range pieces {
		pieces[i].sheet, pieces[i].isWide = t.sheet, true
	}
	return pieces
}

func (t *table) width() float64 { return floats.Sum(t.Widths) }

// header is one piece, unless it is very tall.
func (t *table) header() []piece {
	p := piece{height: 2}
	p.rule(black, heavyRule, 0, t.width(), 0)
	f, padding := t.font(true), columns.Padding*t.Size
	for _, spans := range t.Spans {
		var headings []piece
		tallest := 0.0
		t.EachSpan(spans, func(text string, from, to int) {
			left, right := floats.Sum(t.Widths[:from])+padding, floats.Sum(t.Widths[:to])-padding
			heading := stacked(setCell(plain(text), f, left, right-left, document.Centre))
			if text != "" {
				heading.rule(black, lightRule, left, right, heading.height+1.5)
			}
			headings, tallest = append(headings, heading), max(tallest, heading.height)
		})
		p.height += tallest + 3.5
		for _, heading := range headings {
			p.add(heading.ink, 0, p.height-2.5-heading.height)
		}
	}
	cells, tallest := make([][]piece, len(t.Columns)), 0.0
	for j, column := range t.Columns {
		cells[j] = t.cell(j, f, column.Heading)
		tallest = max(tallest, totalHeight(cells[j]))
	}
	pieces := []piece{p}
	if tallest > tallestRow {
		pieces = append(pieces, strips(cells, 1)...)
	} else {
		pieces[0].height += tallest + 1
		for _, lines := range cells {
			cell := stacked(lines)
			pieces[0].add(cell.ink, 0, pieces[0].height-cell.height)
		}
	}
	last := &pieces[len(pieces)-1]
	last.rule(black, lightRule, 0, t.width(), last.height+2)
	last.height += 3
	return pieces
}

// tallestRow is the height from which a page may break within a row.
const tallestRow = 150

func (t *table) row(row document.Row) []piece {
	cells := make([][]piece, len(row.Cells))
	for j, cell := range row.Cells {
		cells[j] = append(t.cell(j, t.font(row.Strong), cell.Text), t.cell(j, t.smallFont(), plain(cell.Below))...)
	}
	pieces := strips(cells, 0.22*t.Size)
	pieces[0].height = max(pieces[0].height, (rowLeading+0.44)*t.Size)
	return pieces
}

// strips sets cells side by side, with a margin above and below. It cuts a tall row into strips of a few lines.
func strips(cells [][]piece, margin float64) []piece {
	limit := float64(tallestRow)
	if slices.ContainsFunc(cells, func(lines []piece) bool { return totalHeight(lines) > limit }) {
		limit /= 5
	}
	var pieces []piece
	hasLines := func(cell []piece) bool { return len(cell) > 0 }
	for top := margin; len(pieces) == 0 || slices.ContainsFunc(cells, hasLines); top = 0 {
		strip := piece{height: top}
		for j := range cells {
			for y := top; hasLines(cells[j]); cells[j] = cells[j][1:] {
				if y != top && y+cells[j][0].height > top+limit {
					break
				}
				strip.add(cells[j][0].ink, 0, y)
				y += cells[j][0].height
				strip.height = max(strip.height, y)
			}
		}
		pieces = append(pieces, strip)
	}
	pieces[len(pieces)-1].height += margin
	return pieces
}

// cell returns the lines of a text in column j.
func (t *table) cell(j int, f font, text document.Text) []piece {
	padding := columns.Padding * t.Size
	left := floats.Sum(t.Widths[:j]) + padding + t.Inset(j)
	return setCell(text, f, left, max(1, t.Widths[j]-2*padding-t.Inset(j)), t.Columns[j].Align)
}

func setCell(text document.Text, f font, left, room float64, align document.Align) []piece {
	const ascent = 0.94
	var lines []piece
	for _, line := range breakLines(fragments(text, f, room), room) {
		x := left + (room-widthOf(line))*float64(align)/float64(document.Right)
		lines = append(lines, indented(x, []piece{setLine(line, ascent*f.size, (rowLeading-ascent)*f.size)})...)
	}
	return lines
}
