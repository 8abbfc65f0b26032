package pdf

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/typeface"
)

// table is a grid with a type size and column widths that fit a page.
type table struct {
	exhibit.Grid
	orientation orientation
	size        float64
	widths      []float64
	// rest holds the columns for which even a landscape page had no room.
	rest *table
}

const (
	cellPadding = 0.45 // on each side, in em
	// comfortableText is the width below which a column of prose is not squeezed.
	comfortableText = 105.0
)

// fitTable prefers a portrait page, then a landscape one, then smaller type,
// and at last continues the columns in a second table.
func fitTable(g exhibit.Grid) *table { return fitFrom(portrait, g) }

func fitFrom(first orientation, g exhibit.Grid) *table {
	for _, try := range []table{
		{orientation: portrait, size: 8}, {orientation: portrait, size: 7.5}, {orientation: portrait, size: 7},
		{orientation: landscape, size: 8}, {orientation: landscape, size: 7.5}, {orientation: landscape, size: 7}, {orientation: landscape, size: 6.5},
	} {
		if first == landscape && try.orientation == portrait {
			continue
		}
		if try.Grid = g; try.fit() {
			return &try
		}
	}
	t := &table{Grid: g, orientation: landscape, size: 7}
	const stub = 1 // the first column is repeated
	// The parts are of like width, so that the last is not a stub of a column or two.
	for parts := 2; parts < len(g.Columns); parts++ {
		end := stub + (len(g.Columns)-stub+parts-1)/parts
		if t.Grid = withColumns(g, func(j int) bool { return j < end }); t.fit() || end == stub+1 {
			t.rest = fitFrom(landscape, withColumns(g, func(j int) bool { return j < stub || j >= end }))
			break
		}
	}
	t.fit()
	return t
}

func (t *table) font(strong bool) font {
	return font{typeface.Sans.Styled(strong, false), t.size, black}
}

func (t *table) smallFont() font { return font{typeface.Sans, max(6, t.size-1.2), grey} }

// fit sets the widths, squeezing if need be, and reports whether the table fits without that.
func (t *table) fit() bool {
	least, best := t.measure()
	available := t.orientation.textWidth()
	leastSum, bestSum := floats.Sum(least), floats.Sum(best)
	t.widths = best
	switch {
	case leastSum > available:
		t.widths = least
		floats.Scale(available/leastSum, t.widths)
		return false
	case bestSum > available:
		for j := range t.widths {
			t.widths[j] = least[j] + (best[j]-least[j])*(available-leastSum)/(bestSum-leastSum)
		}
	case len(best) > 0 && t.orientation == landscape:
		floats.AddConst((available-bestSum)/float64(len(best)), t.widths)
	case len(best) > 0:
		// A nearly full table fills the line; a narrow one would only scatter its columns.
		floats.AddConst(min((available-bestSum)/float64(len(best)), 5*t.size), t.widths)
	}
	return true
}

// measure returns each column's least readable width, and its width without wrapping.
func (t *table) measure() (least, best []float64) {
	least, best = make([]float64, len(t.Columns)), make([]float64, len(t.Columns))
	padding := 2 * cellPadding * t.size
	need := func(j int, f font, text string, wrapsAt float64) {
		whole := widest(f, strings.Split(text, "\n"))
		word := min(widest(f, strings.Fields(text)), 3*comfortableText)
		margins := padding + t.inset(j)
		least[j], best[j] = max(least[j], max(word, min(whole, wrapsAt))+margins), max(best[j], whole+margins)
	}
	for j, column := range t.Columns {
		need(j, t.font(true), column.Heading, 0)
		wrapsAt := comfortableText
		if column.Numeric {
			wrapsAt = longSide
		}
		for _, line := range t.Lines {
			if j < len(line.Cells) {
				need(j, t.font(line.Strong), line.Cells[j].Text, wrapsAt)
				need(j, t.smallFont(), line.Cells[j].Below, wrapsAt)
			}
		}
	}
	for _, spans := range t.Spans {
		t.eachSpan(spans, func(span exhibit.Span, from, to int) {
			lack := widest(t.font(true), strings.Fields(span.Text)) + padding - floats.Sum(least[from:to])
			for j := from; j < to && lack > 0; j++ {
				least[j] += lack / float64(to-from)
				best[j] = max(best[j], least[j])
			}
		})
	}
	return least, best
}

// inset keeps a flush-left column clear of a flush-right one before it.
func (t *table) inset(j int) float64 {
	if j > 0 && t.Columns[j-1].Numeric && !t.Columns[j].Numeric {
		return t.size
	}
	return 0
}

func (t *table) eachSpan(spans []exhibit.Span, do func(span exhibit.Span, from, to int)) {
	from := 0
	for _, span := range spans {
		to := min(from+max(span.Columns, 0), len(t.Columns))
		if span.Text != "" && to > from {
			do(span, from, to)
		}
		from = to
	}
}

func widest(f font, texts []string) (width float64) {
	for _, text := range texts {
		width = max(width, f.width(text))
	}
	return width
}

func withColumns(g exhibit.Grid, keep func(int) bool) exhibit.Grid {
	out := exhibit.Grid{Columns: kept(g.Columns, keep), Lines: slices.Clone(g.Lines)}
	for i, line := range g.Lines {
		out.Lines[i].Cells = kept(line.Cells, keep)
	}
	for _, spans := range g.Spans {
		narrowed, j := slices.Clone(spans), 0
		for i, span := range spans {
			for end := j + span.Columns; j < end; j++ {
				if !keep(j) {
					narrowed[i].Columns--
				}
			}
		}
		out.Spans = append(out.Spans, narrowed)
	}
	return out
}

func kept[T any](items []T, keep func(int) bool) []T {
	var out []T
	for j, item := range items {
		if keep(j) {
			out = append(out, item)
		}
	}
	return out
}
