package shape

import (
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/cells"
)

// heading is a row that has one label and no numbers, and stands for the rows under it.
type heading struct {
	row, column int
}

// readBody sorts the rows under the header into data, headings and remarks.
func (f *finder) readBody(t *Table) error {
	width := len(t.Columns)
	end := f.endOfData(t)
	probe := f.probeColumn(width)
	var headings []heading
	t.Rows = make([]int32, 0, max(end-t.Header, 0))
	firstColumn := f.Columns[0]
	startsData := map[cells.Cell]bool{}
	var lastStart cells.Cell
	for row := t.Header + 1; row < end; row++ {
		// Nearly every row has a number in the probe, and starts as a row of data has before.
		start := firstColumn.Cells[row]
		isUsual := probe.Kind(probe.Cells[row]) == cells.Number &&
			(start < 0 || start > 0 && (start == lastStart || startsData[start]))
		if isUsual || f.isData(row, t) {
			if lastStart = start; !isUsual && len(startsData) < 1<<16 {
				startsData[start] = true
			}
			if err := f.CheckWidth(row, width); err != nil {
				return err
			}
			t.Rows = append(t.Rows, int32(row))
			continue
		}
		filled, figures := f.count(row)
		isComment := strings.HasPrefix(f.Text(row, 0), "#")
		switch {
		case filled == 1 && !isComment && f.Filled(row) <= width:
			headings = append(headings, heading{row, f.Filled(row) - 1})
			t.Labels = append(t.Labels, int32(row))
		case filled > 1 && f.repeatsHeader(row, t):
			t.Labels = append(t.Labels, int32(row))
			headings = f.withFirstTitles(headings, t)
		case f.isRemark(row):
			t.Remarks = append(t.Remarks, int32(row))
		case filled > 1 && (figures > 0 || !isComment && !f.isProse(row, width)):
			t.Unfit = append(t.Unfit, int32(row))
		}
	}
	for row := end; row < f.Rows; row++ {
		if f.LooksCut(row) && row == end {
			if err := f.CheckWidth(row, width); err != nil {
				return err
			}
		}
		if line := f.Line(row); line != "" && len(t.Footers) < 200 {
			t.Footers = append(t.Footers, line)
		}
		if f.isRemark(row) {
			t.Remarks = append(t.Remarks, int32(row))
		}
	}
	if len(t.Rows) == 0 {
		return ErrNoTable
	}
	f.fillDown(t, headings)
	f.addSections(t, headings)
	return nil
}

// withFirstTitles serves blocks that each have a title and the same header. The first block's title lies above
// the table's header, and is a heading like the others.
func (f *finder) withFirstTitles(headings []heading, t *Table) []heading {
	if len(headings) == 0 || len(t.Rows) == 0 || headings[0].row < int(t.Rows[len(t.Rows)-1]) {
		return headings
	}
	wanted := len(headings)
	for row := int(t.Labels[0]) - 1; row >= 0 && wanted > 0; row-- {
		if filled, _ := f.count(row); filled == 1 && f.Filled(row) <= len(t.Columns) {
			headings = slices.Insert(headings, 0, heading{row, f.Filled(row) - 1})
			wanted--
		}
	}
	return headings
}

// isRemark reports a line of prose whose numbers are those of years or of footnotes.
func (f *finder) isRemark(row int) bool {
	numbers, longest := 0, 0
	for column := range f.Filled(row) {
		c := f.Columns[column]
		switch x := c.Value(c.Cells[row]); f.Kind(row, column) {
		case cells.Text:
			longest = max(longest, len(f.Text(row, column)))
		case cells.Number:
			if isFootnote := x < 100 && longest == 0; !isFootnote && (x < 1600 || x > 2200) {
				return false
			}
			numbers++
		default:
		}
	}
	return numbers > 0 && numbers <= 2 && longest > 0
}

// probeColumn returns the last column of numbers, or else the first column.
func (f *finder) probeColumn(width int) *cells.Column {
	for column := width - 1; column > 0; column-- {
		if f.numeric[column] {
			return f.Columns[column]
		}
	}
	return f.Columns[0]
}

// endOfData returns the row after the last that is surely data, and after any that follow it closely and may be.
func (f *finder) endOfData(t *Table) int {
	end := f.Rows
	for ; end > t.Header+1; end-- {
		filled, _ := f.count(end - 1)
		fitting, words := f.tally(end - 1)
		if fitting > words && filled >= min(2, f.width) &&
			3*filled >= min(f.width, 9) && !f.isProse(end-1, len(t.Columns)) {
			break
		}
	}
	for end < f.Rows && (f.IsContinued(end) || f.isData(end, t)) {
		end++
	}
	return end
}

func (f *finder) isProse(row, width int) bool {
	first := f.Text(row, 0)
	if strings.HasPrefix(first, "#") {
		return true
	}
	// A cell such as "TOT: All ages" has a code before its colon.
	before, _, hasColon := strings.Cut(first, ":")
	isLabelled := hasColon && before != strings.ToUpper(before) &&
		(strings.HasSuffix(first, ":") || strings.Contains(first, ": "))
	return isLabelled && f.Filled(row) < width && !strings.HasPrefix(strings.ToLower(first), "total")
}

func (f *finder) isData(row int, t *Table) bool {
	filled, figures := f.count(row)
	if filled == 0 || f.isProse(row, len(t.Columns)) || f.repeatsHeader(row, t) {
		return false
	}
	fitting, words := f.tally(row)
	if row == t.Header+1 && figures == 0 && fitting == filled {
		return false // dashes in place of units
	}
	if filled == 1 && f.width > 1 {
		// A lone number in a column of its own heads a section, unless the next row has one there too.
		column := f.Filled(row) - 1
		return fitting == 1 && (f.Kind(row+1, column) >= cells.Number ||
			f.Kind(row-1, column) >= cells.Number || column == len(t.Columns)-1)
	}
	isFull := filled >= f.width && f.Filled(row) >= len(t.Columns)
	return fitting > 0 || isFull && (words > 0 || f.Text(row, 0) != "")
}

func (f *finder) repeatsHeader(row int, t *Table) bool {
	for header := t.Header; header > t.Header-len(t.Columns[0].Headers) && header >= 0; header-- {
		if f.areSame(row, header) {
			return true
		}
	}
	return false
}

// fillDown repeats the labels that are written only where they change. Such columns come first, and often are blank.
func (f *finder) fillDown(t *Table, headings []heading) {
	for i := range len(t.Columns) - 1 {
		c := &t.Columns[i]
		own := slices.DeleteFunc(slices.Clone(headings), func(h heading) bool { return h.column != i })
		blanks, repeats := 0, 0
		for k, row := range t.Rows[:min(len(t.Rows), 5000)] {
			if c.Cells[row] == 0 {
				blanks++
			} else if k > 0 && c.Cells[row] == c.Cells[t.Rows[k-1]] {
				repeats++
			}
		}
		rows := min(len(t.Rows), 5000)
		startsFilled := c.Cells[t.Rows[0]] != 0 || len(own) > 0 && own[0].row < int(t.Rows[0])
		switch {
		case blanks == rows && len(own) == 0, blanks == 0 && (repeats > 0 || f.numeric[i] && i == 0):
			continue // an empty margin, an outer label that is written out, or the rows' numbers
		case !startsFilled || 5*blanks < 2*rows || repeats > blanks/10 ||
			f.numeric[i] && !holdsLabels(c.Column, t.Rows):
			return
		}
		c.Column = filled(c.Column, t.Rows, own)
	}
}

// holdsLabels tells a column of years, weeks or ages from one of counts, of which some are missing.
func holdsLabels(c *cells.Column, rows []int32) bool {
	var numbers []float64
	for _, row := range rows {
		if x := c.Value(c.Cells[row]); !math.IsNaN(x) {
			numbers = append(numbers, x)
		}
	}
	if len(numbers) == 0 {
		return false
	}
	areYears := slices.Min(numbers) >= 1600 && slices.Max(numbers) <= 2200
	return areYears && len(numbers) == 1 || (areYears || len(numbers) > 5) && isRegular(numbers)
}

func filled(c *cells.Column, rows []int32, headings []heading) *cells.Column {
	all := slices.Clone(c.Cells)
	var last cells.Cell
	for _, row := range rows {
		for ; len(headings) > 0 && headings[0].row < int(row); headings = headings[1:] {
			last = all[headings[0].row]
		}
		if all[row] == 0 {
			all[row] = last
		}
		last = all[row]
	}
	return c.With(all)
}

// addSections makes columns of the headings that stand among the
// rows' own labels. Headings in a run nest, the innermost last.
func (f *finder) addSections(t *Table, headings []heading) {
	headings = slices.DeleteFunc(headings, func(h heading) bool {
		return t.Columns[h.column].Column != f.Columns[h.column]
	})
	if len(headings) == 0 || headings[0].row > int(t.Rows[0]) && len(headings) < 2 {
		return
	}
	const deepest = 4
	var sections []*cells.Column
	var current [deepest]cells.Cell
	for _, row := range t.Rows {
		run := 0
		for run < len(headings) && headings[run].row < int(row) {
			run++
		}
		for depth := range min(run, deepest) {
			if depth == len(sections) {
				sections = append(sections, cells.NewColumn(f.Rows))
			}
			h := headings[run-1-depth]
			current[depth] = sections[depth].TextCell(f.Text(h.row, h.column))
		}
		headings = headings[run:]
		for depth, section := range sections {
			section.Cells[row] = current[depth]
		}
	}
	(&cells.Grid{Columns: sections}).Settle()
	for _, section := range sections {
		blank := make([]string, len(t.Columns[0].Headers))
		t.Columns = append(t.Columns, Column{Column: section, Headers: blank, Written: blank, IsSection: true})
	}
}
