package shape

import (
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
)

// headerRows goes up from the data for as long as rows help to name the columns.
func (f *finder) headerRows(first int) []int {
	row := first - 1
	for row > 0 && f.isHeading(row) {
		row--
	}
	rows := []int{row}
	for row--; row >= 0; row-- {
		if f.IsContinued(row) {
			continue
		}
		if !f.continuesHeader(row, rows, first) {
			break
		}
		rows = slices.Insert(rows, 0, row)
	}
	return rows
}

// isHeading reports a row between the header and the data: a blank one, a comment, or the heading of a section.
func (f *finder) isHeading(row int) bool {
	filled, _ := f.count(row)
	last := f.Filled(row) - 1
	return filled == 0 || filled == 1 && f.width > 1 && (last == 0 || !f.numeric[last]) ||
		strings.HasPrefix(f.Text(row, 0), "#") && 2*filled < f.width
}

func (f *finder) continuesHeader(row int, below []int, first int) bool {
	filled, _ := f.count(row)
	last := f.Filled(row) - 1
	if filled == 0 || last == 0 || strings.HasPrefix(f.Text(row, 0), "#") {
		return false
	}
	width := f.widthOf(append([]int{first}, below...))
	if last >= width && f.IsText() {
		return false
	}
	names, isComplete := map[string]bool{}, true
	for column := range width {
		var name string
		for _, lower := range below {
			name += "\n" + f.Text(lower, column)
		}
		isBlank := strings.TrimSpace(name) == ""
		if isBlank && f.Text(row, column) != "" || !isBlank && names[name] {
			isComplete = false
		}
		names[name] = true
	}
	corner := f.Text(row, 0)
	isProse := strings.Contains(corner, ":") || strings.Count(corner, " ") >= 2
	switch {
	case !isComplete:
		return !isProse || f.numeric[last] && filled > 2
	case corner == "":
		return f.numeric[last]
	}
	return !isProse && filled == width &&
		(width > 2 || f.Kind(row, last) == cells.Text && len(below) == 1 && corner == f.Text(below[0], 0))
}

func (f *finder) widthOf(rows []int) (width int) {
	for _, row := range rows {
		width = max(width, f.Filled(row))
	}
	return width
}

// columns gives each its headers. An upper one spans the blank cells to its right, as a merged cell does.
func (f *finder) columns(rows []int, first int) []Column {
	width := f.widthOf(rows)
	if !f.IsText() {
		width = max(width, f.Filled(first))
	}
	columns := make([]Column, width)
	for i := range columns {
		columns[i].Column = f.Columns[i]
		for _, row := range rows {
			columns[i].Headers = append(columns[i].Headers, f.Text(row, i))
		}
	}
	for level := range len(rows) - 1 {
		alignSpanners(columns, level)
		for i := 1; i < width; i++ {
			left, own := columns[i-1].Headers, columns[i].Headers
			isUnder := func(headers []string) bool { return strings.Join(headers[level+1:], "") != "" }
			// Only headers of numbers span, but for a label's header in the corner, which names its row.
			spans := own[level] == "" && isUnder(own) && isUnder(left) && slices.Equal(left[:level], own[:level])
			if spans && i > 1 && (f.numeric[i-1] || f.Kind(first, i-1) == cells.Empty) {
				own[level] = left[level]
			}
		}
	}
	for i := range columns {
		columns[i].Written = slices.Clone(columns[i].Headers)
		for level, header := range columns[i].Written {
			columns[i].Headers[level] = strings.Join(strings.Fields(header), " ")
		}
	}
	return columns
}

// alignSpanners moves to the start of its group a header that was
// centred over it. The groups show in the repeats of the row below.
func alignSpanners(columns []Column, level int) {
	below := func(i int) string { return columns[i].Headers[level+1] }
	last := len(columns) - 1
	period := 1
	for period <= last && below(last-period) != below(last) {
		period++
	}
	if period < 2 || period > last || below(last) == "" {
		return
	}
	start := last - period + 1
	for start > 0 && below(start-1) == below(start-1+period) {
		start--
	}
	if (last+1-start)%period != 0 {
		return
	}
	for group := range slices.Chunk(columns[start:], period) {
		at := slices.IndexFunc(group, func(c Column) bool { return c.Headers[level] != "" })
		if at > 0 && !slices.ContainsFunc(group[at+1:], func(c Column) bool { return c.Headers[level] != "" }) {
			group[0].Headers[level], group[at].Headers[level] = group[at].Headers[level], ""
		}
	}
}
