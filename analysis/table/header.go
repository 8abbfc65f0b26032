package table

import (
	"cmp"
	"slices"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/fault"
)

// slot is one printed column to the right of the stub.
type slot struct {
	Cell
	kind tidy.Kind
	// headings run from the top down to its own.
	headings []string
	// key picks a line's row by the values of Across, unless the slot is printed once.
	key    string
	isOnce bool
}

func (p *printer) slotOf(c Cell, isOnce bool) slot {
	s := slot{Cell: c, kind: p.rows.Kind(c.Column), headings: []string{c.heading()}, isOnce: isOnce}
	if c.Interval != 0 && s.kind != tidy.Estimate {
		fault.Raise("the column %s has no interval to print", c.Column)
	}
	if c.Format == nil && s.kind.IsNumeric() {
		s.Format = exhibit.Fitting(p.rows.Numbers(c.Column)...)
	}
	if c.Span != "" {
		s.headings = []string{c.Span, c.heading()}
	}
	return s
}

func (p *printer) settleSlots() {
	if len(p.Before)+len(p.Cells)+len(p.After) == 0 {
		fault.Raise("the table has no Cells; name some of the columns %v", p.rows.Columns())
	}
	for _, c := range p.Before {
		p.slots = append(p.slots, p.slotOf(c, true))
	}
	var cells []slot
	for _, c := range p.Cells {
		cells = append(cells, p.slotOf(c, false))
	}
	blocks := p.rows.Groups(p.Across...)
	for i := range len(blocks) * len(cells) {
		block, cell := i/len(cells), i%len(cells)
		if p.CellsOnTop {
			block, cell = i%len(blocks), i/len(blocks)
		}
		p.slots = append(p.slots, p.under(blocks[block].First(), cells[cell]))
	}
	for _, c := range p.After {
		p.slots = append(p.slots, p.slotOf(c, true))
	}
}

// under returns a cell's slot under the values of Across that a row has.
func (p *printer) under(r tidy.Row, s slot) slot {
	var labels []string
	for _, name := range p.Across {
		labels = append(labels, r.Label(name))
	}
	s.key = r.Key(p.Across...)
	switch isAlone := len(p.Cells) == 1 && len(labels) > 0; {
	case isAlone && s.Heading == "":
		s.headings = labels
	case isAlone || p.CellsOnTop:
		s.headings = slices.Concat(s.headings, labels)
	default:
		s.headings = slices.Concat(labels, s.headings)
	}
	return s
}

func (p *printer) printHeader() {
	grid := &p.table.Grid
	for i, name := range p.Down {
		var own string
		if i < len(p.Stub) {
			own = p.Stub[i]
		}
		grid.Columns = append(grid.Columns, exhibit.Column{Heading: cmp.Or(own, tidy.Heading(name))})
	}
	depth := 0
	for _, s := range p.slots {
		own := exhibit.Column{Heading: s.headings[len(s.headings)-1], Numeric: s.kind.IsNumeric()}
		grid.Columns = append(grid.Columns, own)
		depth = max(depth, len(s.headings)-1)
	}
	for height := depth; height > 0; height-- {
		grid.Spans = append(grid.Spans, p.spansAt(height))
	}
}

// spansAt returns the row of headings that lies so far above the columns' own.
func (p *printer) spansAt(height int) []exhibit.Span {
	var spans []exhibit.Span
	if len(p.Down) > 0 {
		spans = append(spans, exhibit.Span{Columns: len(p.Down)})
	}
	var last []string
	for _, s := range p.slots {
		path := s.headings[:max(len(s.headings)-height, 0)]
		if len(spans) == 0 || !slices.Equal(path, last) {
			var text string
			if len(path) > 0 {
				text = path[len(path)-1]
			}
			spans = append(spans, exhibit.Span{Text: text})
		}
		spans[len(spans)-1].Columns++
		last = path
	}
	return spans
}
