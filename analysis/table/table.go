// Package table declares a printed table on tidy data: which columns name its lines, which
// run across it, and what its cells show. The table's CSV file has the same rows.
package table

import (
	"cmp"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/fault"
)

// Layout says how to print rows. Without Down, each row is a line.
type Layout struct {
	Title, Caption string
	// Groups names a column whose values head the lines that share them.
	Groups string
	// Down names the columns whose values name a line. An outer value is printed once.
	Down []string
	// Stub has their headings, if not their names.
	Stub []string
	// Across names the columns whose values head the cells, from the top.
	Across []string
	// Cells are printed under each value of Across.
	Cells []Cell
	// CellsOnTop puts the headings of the cells above the values of Across.
	CellsOnTop bool
	// Sparse prints nothing, and no dash, where a line has no row for a value of Across.
	Sparse bool
	// Before and After are printed once in a line, on either side, from its first row.
	Before, After []Cell
	// Strong says which lines are bold, from their first rows.
	Strong func(tidy.Row) bool
	// Withheld says which rows have suppressed numbers. They get an asterisk in place of each, and a note.
	Withheld func(tidy.Row) bool
	// Total adds a bold last line.
	Total *Total
	// Print reshapes the rows for print, as when only some are shown. The CSV file has them as they came.
	Print func(tidy.Frame) tidy.Frame
}

// Total is a line that summarises all rows, for each value of Across. A summary stands under the cell of its name.
type Total struct {
	Label     string
	Summaries []tidy.Summary
	// Format is that of the cell if nil.
	Format exhibit.Format
}

// Of returns the table of the rows. Lines without any number are left out, and one note names them.
func (l Layout) Of(rows tidy.Frame) (t *exhibit.Table, err error) {
	defer fault.Catch(&err)
	data, err := rows.Data()
	fault.Check(err)
	if l.Print != nil {
		rows = l.Print(rows)
		fault.Check(rows.Err())
	}
	if len(l.Across) > 0 && len(l.Down) == 0 {
		fault.Raise("a table with Across needs Down, the columns that name its lines")
	}
	info := exhibit.Info{ID: "table", Title: l.Title, Caption: l.Caption, Data: data, Notes: rows.Notes().Lines()}
	p := printer{Layout: l, rows: rows, table: &exhibit.Table{Info: info}}
	p.settleSlots()
	p.printHeader()
	p.printBody()
	p.printTotal()
	return p.table, nil
}

type printer struct {
	Layout
	rows  tidy.Frame
	table *exhibit.Table
	slots []slot
	// absent names the lines that were left out.
	absent []string
}

func (p *printer) printBody() {
	if p.Groups == "" {
		p.table.Grid.Lines = p.linesOf(p.rows)
	} else {
		for _, group := range p.rows.Groups(p.Groups) {
			p.printGroup(group)
		}
	}
	if len(p.absent) > 0 {
		p.note("There are no numbers for " + analysis.FirstFew(p.absent, 12) + ".")
	}
}

func (p *printer) printGroup(group tidy.Frame) {
	lines := p.linesOf(group)
	if len(lines) == 0 {
		return
	}
	grid := &p.table.Grid
	grid.Lines = append(grid.Lines, exhibit.Line{Strong: true, Cells: exhibit.Cells(group.First().Label(p.Groups))})
	for _, line := range lines {
		line.Continues = true
		grid.Lines = append(grid.Lines, line)
	}
}

func (p *printer) linesOf(rows tidy.Frame) []exhibit.Line {
	var lines []exhibit.Line
	if len(p.Down) == 0 {
		for r := range rows.Rows() {
			lines = append(lines, p.line(nil, r, func(slot) (tidy.Row, bool) { return r, true }))
		}
		return lines
	}
	var above tidy.Row
	for _, group := range rows.Groups(p.Down...) {
		first := group.First()
		if p.lacksNumbers(group) {
			p.absent = append(p.absent, first.Labels(p.Down...))
			continue
		}
		repeated := 0
		for len(lines) > 0 && repeated < len(p.Down)-1 && first.Code(p.Down[repeated]) == above.Code(p.Down[repeated]) {
			repeated++
		}
		stub := make([]string, len(p.Down))
		for i := repeated; i < len(stub); i++ {
			stub[i] = first.Label(p.Down[i])
		}
		line := p.line(stub, first, p.rowsAcross(group))
		line.Continues = repeated > 0
		lines = append(lines, line)
		above = first
	}
	return lines
}

// rowsAcross returns the row of a line that each slot prints, if it has one.
func (p *printer) rowsAcross(line tidy.Frame) func(slot) (tidy.Row, bool) {
	byKey := map[string]tidy.Row{}
	for _, cell := range line.Groups(p.Across...) {
		fault.Check(cell.CheckSingle("add that to Down or Across"))
		byKey[cell.First().Key(p.Across...)] = cell.First()
	}
	return func(s slot) (tidy.Row, bool) {
		if s.isOnce {
			return line.First(), true
		}
		r, ok := byKey[s.key]
		return r, ok
	}
}

func (p *printer) lacksNumbers(line tidy.Frame) bool {
	if p.Withheld != nil && line.Filter(p.Withheld).Len() > 0 {
		return false
	}
	for _, c := range p.Cells {
		if !p.rows.Kind(c.Column).IsNumeric() || line.Known(c.Column).Len() > 0 {
			return false
		}
	}
	return len(p.Cells) > 0
}

func (p *printer) line(stub []string, first tidy.Row, rowOf func(slot) (tidy.Row, bool)) exhibit.Line {
	line := exhibit.Line{Cells: exhibit.Cells(stub...), Strong: p.Strong != nil && p.Strong(first)}
	for _, s := range p.slots {
		var cell exhibit.Cell
		if r, ok := rowOf(s); ok && !s.isOnce && p.Withheld != nil && p.Withheld(r) {
			cell.Text = "*"
			p.note("An asterisk marks a row that is suppressed: its count is small, or would let a small one be " +
				"worked out.")
		} else if ok {
			cell = s.print(r)
			cell.Text = p.signs(s.Marks, r) + cell.Text
		} else if !p.Sparse {
			cell.Text = s.missing()
		}
		line.Cells = append(line.Cells, cell)
	}
	return line
}

func (p *printer) signs(marks []Mark, r tidy.Row) (signs string) {
	for _, m := range marks {
		if !m.If(r) {
			continue
		}
		signs += m.Sign + " "
		if m.Note != "" {
			p.note(m.Sign + " " + m.Note)
		}
	}
	return signs
}

func (p *printer) note(text string) {
	if !slices.Contains(p.table.Notes, text) {
		p.table.Notes = append(p.table.Notes, text)
	}
}

func (p *printer) printTotal() {
	if p.Total == nil {
		return
	}
	totals := p.rows.GroupBy(p.Across...).Summarise(p.Total.Summaries...)
	fault.Check(totals.Err())
	rowOf := p.rowsAcross(totals)
	line := exhibit.Line{Cells: make([]exhibit.Cell, len(p.Down)), Strong: true}
	for _, s := range p.slots {
		var cell exhibit.Cell
		if r, ok := rowOf(s); ok && totals.Has(s.Column) && (!s.isOnce || len(p.Across) == 0) {
			s.Text, s.FormatOf = nil, nil
			if p.Total.Format != nil {
				s.Format = p.Total.Format
			}
			cell = s.print(r)
		}
		line.Cells = append(line.Cells, cell)
	}
	line.Cells[0].Text = cmp.Or(line.Cells[0].Text, p.Total.Label)
	p.table.Grid.Lines = append(p.table.Grid.Lines, line)
}
