package audit

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
)

// Paper returns the audited tables as printed numbers, each matched with the computed
// table of the set that has the most of them. One whose file, sheet or caption is named
// after a table's id is matched with that. notes say what was matched.
func (a *Audit) Paper(set *exhibit.Set, tolerance verify.Tolerance) (paper *verify.Paper, notes []string) {
	paper = &verify.Paper{HasNoRecord: true}
	for _, s := range a.sheets {
		name := s.title()
		for slices.ContainsFunc(paper.Tables, func(t *verify.Table) bool { return t.Exhibit == "table:"+name }) {
			name += " again"
		}
		best := s.bestMatch(set)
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
	return paper, notes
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
					&e.upper: " upper", &e.part: " part", &e.whole: " whole"}[number]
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

// match finds a sheet's numbers in one computed table.
type match struct {
	reference string
	sheet     *sheet
	rows      tidy.Frame
	keys      []string
	// codes has, for each way to spell a value of a column of names, that column and the value's code.
	codes map[string][][2]string
	byKey map[string]tidy.Row
}

func newMatch(s *sheet, e exhibit.Exhibit) *match {
	data := e.About().Data
	m := &match{exhibit.Reference(e), s, tidy.FromData(data),
		data.Columns[:data.Keys], map[string][][2]string{}, map[string]tidy.Row{}}
	names := slices.DeleteFunc(slices.Clone(m.rows.Columns()), func(name string) bool {
		return !slices.Contains(m.keys, name) && name != "period"
	})
	for r := range m.rows.Rows() {
		var key []string
		for _, name := range names {
			pair := [2]string{name, r.Code(name)}
			for _, spelling := range []string{spelt(r.Code(name)), spelt(r.Label(name))} {
				if !slices.Contains(m.codes[spelling], pair) {
					m.codes[spelling] = append(m.codes[spelling], pair)
				}
			}
			if slices.Contains(m.keys, name) {
				key = append(key, pair[1])
			}
		}
		m.byKey[strings.Join(key, "\x00")] = r
	}
	return m
}

func spelt(label string) string { return strings.ToLower(signs.Replace(strings.TrimSpace(label))) }

// choose settles the columns that a label names, and reports whether it names any.
func (m *match) choose(label string, chosen map[string]string) bool {
	spellings := []string{label}
	if place, err := analysis.ParsePlace(label); err == nil {
		spellings = append(spellings, string(place))
	}
	if sex, err := analysis.ParseSex(label); err == nil {
		spellings = append(spellings, string(sex))
	}
	if age, err := analysis.ParseAge(label); err == nil {
		spellings = append(spellings, age.String())
	}
	if isTotal(label) && !strings.Contains(wordsOf(label), " total") {
		return true // which is what a column that no label names is taken to be
	}
	for _, spelling := range spellings {
		if pairs := m.codes[spelt(spelling)]; len(pairs) > 0 {
			chosen[pairs[0][0]] = pairs[0][1]
			return true
		}
	}
	return false
}

// chooseAll takes a label whole, or else as several that are joined, the longest first.
func (m *match) chooseAll(label string, chosen map[string]string) bool {
	words := strings.FieldsFunc(label, func(r rune) bool { return strings.ContainsRune(" ,;", r) })
	if m.choose(label, chosen) {
		return true
	}
	for n := len(words); len(words) > 0; n-- {
		if n == 0 {
			return false
		} else if m.choose(strings.Join(words[:n], " "), chosen) {
			words = words[n:]
			n = len(words) + 1
		}
	}
	return true
}

var stratumWords = newPattern(`\b(?:males?|females?|men|women|(?:19|20)\d\d(?:-\d{4})?)\b|[<>]\d+|\b\d\d?(?:-\d\d|\+)`)

// rowOf reports false unless every label of the row, and every stratum in the header, is one of the table's.
func (m *match) rowOf(n printed) (tidy.Row, bool) {
	chosen := map[string]string{}
	r := m.sheet.rows[n.row]
	labels := r.labels
	if m.chooseAll(r.section, map[string]string{}) || stratumWords.isIn(spelt(r.section)) {
		labels = append([]string{r.section}, labels...)
	}
	for _, part := range n.of.header {
		if !m.choose(part, chosen) {
			labels = slices.Concat(labels, stratumWords().FindAllString(spelt(part), -1))
		}
	}
	if slices.ContainsFunc(labels, func(label string) bool { return !m.chooseAll(label, chosen) }) {
		return tidy.Row{}, false
	}
	key := make([]string, len(m.keys))
	for k, name := range m.keys {
		key[k] = cmp.Or(chosen[name], "total")
		if chosen[name] == "" && !slices.Contains(m.rows.Varying(), name) {
			key[k] = m.rows.First().Code(name)
		}
	}
	row, ok := m.byKey[strings.Join(key, "\x00")]
	return row, ok
}

// columnOf takes a header that is a column's own name, or else its role.
func (m *match) columnOf(c *column) string {
	var names []string
	if len(c.header) > 0 {
		names = append(names, strings.ReplaceAll(strings.ToLower(c.header[len(c.header)-1]), " ", "_"))
	}
	role := map[Role]Role{Deaths: Observed}[c.role]
	role = cmp.Or(role, c.role)
	if c.isRate {
		names = append(names, string(role)+"_rate")
	}
	if c.side == "" && (!c.isRate || !m.rows.Has("lower")) {
		names = append(names, string(role))
		if role == Excess {
			names = append(names, "difference")
		}
	}
	for _, name := range names {
		if m.rows.Has(name) && m.rows.Kind(name).IsNumeric() {
			return name
		}
	}
	return ""
}

func (m *match) valueOf(n printed) float64 {
	if m.sheet == nil || m.rows.Len() == 0 {
		return math.NaN()
	}
	name := m.columnOf(n.of)
	if name == "" {
		return math.NaN()
	}
	r, ok := m.rowOf(n)
	switch {
	case !ok || n.side != "" && m.rows.Kind(name) != tidy.Estimate:
		return math.NaN()
	case n.side == Lower:
		return r.Estimate(name).Lower
	case n.side == Upper:
		return r.Estimate(name).Upper
	}
	return r.Number(name)
}

func (s *sheet) bestMatch(set *exhibit.Set) *match {
	best, bestScore := &match{}, []int{0, 0, 0}
	numbers := s.printedNumbers()
	for _, e := range set.Exhibits {
		if e.Kind() != exhibit.TableKind || e.About().Data == nil {
			continue
		}
		m := newMatch(s, e)
		var isNamed, found, equal int
		for _, n := range numbers {
			value := m.valueOf(n)
			if !math.IsNaN(value) {
				found++
			}
			if n.Low <= value && value <= n.High {
				equal++
			}
		}
		if strings.EqualFold(s.title(), e.About().ID) && found > 0 {
			isNamed = 1
		}
		if score := []int{isNamed, found, equal}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = m, score
		}
	}
	return best
}
