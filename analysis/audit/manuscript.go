package audit

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
)

// Paper returns the audited tables as printed numbers, each matched with the computed
// table of the set that is near the most of them. One whose file, sheet or caption is named
// after a table's id is matched with that. notes say what was matched.
func (a *Audit) Paper(set *exhibit.Set, tolerance verify.Tolerance) (paper *verify.Paper, notes []string) {
	paper = &verify.Paper{HasNoRecord: true}
	var candidates []*match
	for _, e := range set.Exhibits {
		if t, isTable := e.(*exhibit.Table); isTable && t.Data != nil {
			candidates = append(candidates, newMatch(t))
		}
	}
	for _, s := range a.sheets {
		name := s.title()
		for slices.ContainsFunc(paper.Tables, func(t *verify.Table) bool { return t.Exhibit == "table:"+name }) {
			name += " again"
		}
		best := s.bestMatch(candidates)
		printed := &verify.Table{Exhibit: "table:" + name}
		computed := map[verify.Address]float64{}
		addressOf := map[verify.Cell]verify.Address{}
		for _, n := range s.printedNumbers() {
			c := n.Cell
			c.Address = verify.Address{Exhibit: printed.Exhibit, Row: c.Row, Column: n.heading}
			addressOf[n.Cell], computed[c.Address] = c.Address, best.valueOf(n)
			printed.Put(c)
		}
		printed.CompareEach(printed.Columns, tolerance)
		printed.Computed = func(_ *exhibit.Set, at verify.Address) float64 { return computed[at] }
		paper.Tables = append(paper.Tables, printed)
		for _, fault := range s.faults {
			// Numbers that are all as computed are no conflict, whatever their headers seem to say.
			if !slices.ContainsFunc(fault.Cells, func(c verify.Cell) bool {
				return !(c.Low <= computed[addressOf[c]] && computed[addressOf[c]] <= c.High)
			}) {
				continue
			}
			fault.Cells = slices.Clone(fault.Cells)
			for i, c := range fault.Cells {
				fault.Cells[i].Address = addressOf[c]
			}
			paper.Checks.Add(fault)
		}
		start := regexp.QuoteMeta(printed.Exhibit + " ")
		paper.Reasons = append(paper.Reasons,
			verify.Reason{Verdict: verify.Differs, Pattern: start,
				Text: "it is not what the project's " + best.reference + " gives"},
			verify.Reason{Verdict: verify.NoData, Pattern: start,
				Text: "the project computes nothing under these labels"})
		notes = append(notes, fmt.Sprintf("%s is compared with %s.", name,
			cmp.Or(best.reference, "nothing, as no table has its rows and columns")))
	}
	return paper, append(notes, a.addProse(paper, set, tolerance)...)
}

// title is the file's name without its ending, or the name that the table has in a file of several.
func (s *sheet) title() string {
	stem := strings.TrimSuffix(filepath.Base(s.file), filepath.Ext(s.file))
	switch {
	case s.name == "1" || strings.HasPrefix(s.name, "Sheet"):
		return stem
	case strings.Trim(s.name, "0123456789") == "":
		return stem + " " + s.name
	}
	return strings.TrimPrefix(s.name, "Table ")
}

// printed is one number, with all that says what it is.
type printed struct {
	verify.Cell
	heading string
	row     int
	of      *column
	// side is Lower or Upper for a limit.
	side Role
}

func (s *sheet) printedNumbers() []printed {
	var all []printed
	for i := range s.rows {
		limits := map[verify.Cell]printed{}
		for _, c := range s.measures() {
			if hasInterval(c) {
				limits[c.lower(i)], limits[c.upper(i)] = printed{of: c, side: Lower}, printed{of: c, side: Upper}
			}
		}
		for _, c := range s.columns {
			e := c.entries[i]
			for _, number := range e.numbers() {
				n := printed{*number, e.at.Column, i, c, ""}
				suffix := map[*verify.Cell]string{&e.lower: " lower",
					&e.upper: " upper", &e.part: " part", &e.whole: " whole", &e.aside: " aside"}[number]
				n.heading += suffix
				if limit, ok := limits[*number]; ok && (suffix != "" || c.side != "") {
					n.of = limit.of
					n.side = cmp.Or(Role(strings.TrimSpace(suffix)), limit.side)
				} else if suffix != "" {
					n.of = &column{} // nothing says what it is
				}
				all = append(all, n)
			}
		}
	}
	return all
}
