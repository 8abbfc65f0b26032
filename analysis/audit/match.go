package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

// match finds a sheet's numbers in one computed table.
type match struct {
	reference     string
	sheet         *sheet
	rows          tidy.Frame
	keys, varying []string
	// areRates takes the sheet's numbers for rates, which its caption may say and its headers not.
	areRates bool
	// outbid are the columns that lay claim to another's numbers, and are further from them.
	outbid map[*column]bool
	// codes has, for each way to spell a value of a column of names, that column and the value's code.
	codes map[string][][2]string
	byKey map[string][]tidy.Row
	id    string
	twin  map[[2]string]verify.Cell
	// totals has the code that stands for the total of each column of names.
	totals map[string]string
}

// newMatch returns one that has no sheet yet.
func newMatch(t *exhibit.Table) *match {
	data := t.Data
	m := &match{reference: exhibit.Reference(t), id: t.ID, rows: tidy.FromData(data), twin: twinOf(t.Grid)}
	m.codes, m.byKey, m.totals = map[string][][2]string{}, map[string][]tidy.Row{}, map[string]string{}
	m.keys, m.varying = slices.Clone(data.Columns[:data.Keys]), m.rows.Varying()
	// A period, an event and the strata of the user's own come after the numbers.
	describing := []string{"interval", "lacks", "suppressed", "gaps", "first", "last"}
	for _, name := range m.rows.Columns() {
		isLabel := name == "period" || slices.Contains(m.varying, name) && !m.rows.Kind(name).IsNumeric()
		if isLabel && !slices.Contains(m.keys, name) && !slices.Contains(describing, name) {
			m.keys = append(m.keys, name)
		}
	}
	m.keys = slices.DeleteFunc(m.keys, func(name string) bool { return !m.rows.Has(name) })
	for r := range m.rows.Rows() {
		var key []string
		for _, name := range m.keys {
			pair := [2]string{name, r.Code(name)}
			for _, spelling := range []string{spelt(r.Code(name)), spelt(r.Label(name))} {
				if !slices.Contains(m.codes[spelling], pair) {
					m.codes[spelling] = append(m.codes[spelling], pair)
				}
			}
			if pair[1] == string(analysis.AllPlaces) || (analysis.Own{Name: name, Value: pair[1]}).IsTotal() {
				m.totals[name] = pair[1]
			}
			key = append(key, pair[1])
		}
		joined := strings.Join(key, "\x00")
		m.byKey[joined] = append(m.byKey[joined], r)
	}
	return m
}

func spelt(label string) string { return strings.ToLower(signs.Replace(strings.TrimSpace(label))) }

var (
	ageUnit   = lazy.Regexp(`\b(?:aged?|years?(?: old)?|yrs?)\b`)
	ageRange  = lazy.Regexp(`^(\d+) ?(?:to|-) ?(\d+)$`)
	ageOnward = lazy.Regexp(`^(?:>(\d+)|(\d+) ?(?:\+|(?:or|and) (?:above|over|older|more)))$`)
)

// asAge rewrites an age group in words, such as "85 or above years", as 85+.
func asAge(label string) string {
	if strings.HasPrefix(strings.TrimSpace(label), ">") && !strings.Contains(label, "=") {
		return "" // over 65 may start at 65 or at 66
	}
	words := strings.Join(strings.Fields(ageUnit.ReplaceAllString(spelt(label), "")), " ")
	return ageOnward.ReplaceAllString(ageRange.ReplaceAllString(words, "$1-$2"), "$1$2+")
}

// choose settles the columns that a label names, and reports whether it names any.
func (m *match) choose(label string, chosen map[string]string) bool {
	spellings := []string{label}
	if place, err := analysis.ParsePlace(label); err == nil {
		spellings = append(spellings, string(place))
	}
	if sex, err := analysis.ParseSex(label); err == nil {
		spellings = append(spellings, string(sex))
	}
	if age, err := analysis.ParseAge(asAge(label)); err == nil {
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

var yearWords = wordsPattern(`(?:19|20)\d\d`)

var stratumWords = lazy.Regexp(`\b(?:males?|females?|men|women|(?:19|20)\d\d(?:-\d{4})?)\b|[<>]\d+|\b\d\d?(?:-\d\d|\+)`)

// rowOf reports false unless every label of the row, and every stratum in the header, is one of the table's.
func (m *match) rowOf(n printed) (tidy.Row, bool) {
	chosen := map[string]string{}
	r := m.sheet.rows[n.row]
	labels := r.labels
	if m.chooseAll(r.section, map[string]string{}) || stratumWords.MatchString(spelt(r.section)) {
		labels = append([]string{r.section}, labels...)
	}
	for _, part := range n.of.header {
		// A line over all the columns is a title, which may name the year where the table does not.
		isTitle := !slices.ContainsFunc(m.sheet.columns, func(c *column) bool {
			return !slices.Contains(c.header, part)
		})
		hasTime := slices.Contains(m.keys, "period") || slices.Contains(m.keys, "year")
		if isTitle && !hasTime {
			part = yearWords.ReplaceAllString(part, "")
		}
		if !m.choose(part, chosen) {
			labels = slices.Concat(labels, stratumWords.FindAllString(spelt(part), -1))
		}
	}
	if slices.ContainsFunc(labels, func(label string) bool { return !m.chooseAll(label, chosen) }) {
		return tidy.Row{}, false
	}
	key := make([]string, len(m.keys))
	for k, name := range m.keys {
		key[k] = cmp.Or(chosen[name], m.totals[name], "total")
		if chosen[name] == "" && !slices.Contains(m.varying, name) {
			key[k] = m.rows.First().Code(name)
		}
	}
	if rows := m.byKey[strings.Join(key, "\x00")]; len(rows) == 1 {
		return rows[0], true
	}
	return tidy.Row{}, false
}

// columnOf takes a header that is a column's own name, or else its role.
func (m *match) columnOf(c *column) string {
	var names []string
	if len(c.header) > 0 {
		names = append(names, strings.ReplaceAll(strings.ToLower(c.header[len(c.header)-1]), " ", "_"))
	}
	role := c.role
	if role == Deaths {
		role = Observed
	}
	if c.isRate || m.areRates {
		names = slices.Insert(names, 0, string(role)+"_rate")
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
	if value := m.twinValue(n); !math.IsNaN(value) {
		return value
	}
	name := m.columnOf(n.of)
	if name == "" || m.outbid[n.of] {
		return math.NaN()
	}
	r, ok := m.rowOf(n)
	switch {
	case ok && n.side != "" && name == "excess_rate":
		return r.Number("rate_" + string(n.side))
	case !ok || n.side != "" && m.rows.Kind(name) != tidy.Estimate:
		return math.NaN()
	case n.side == Lower:
		return r.Estimate(name).Lower
	case n.side == Upper:
		return r.Estimate(name).Upper
	}
	return r.Number(name)
}

func isNear(n printed, value float64) bool {
	const nearShare = 0.1
	return max(n.Low-value, value-n.High) <= nearShare*math.Abs(n.Value)
}

// settleClaims lets one printed column stand for a computed number.
// Excess deaths and excess years of life lost have one role.
func (m *match) settleClaims(numbers []printed) {
	near, claims := map[*column]int{}, map[string][]*column{}
	for _, n := range numbers {
		value := m.valueOf(n)
		if n.side != "" || math.IsNaN(value) || !math.IsNaN(m.twinValue(n)) {
			continue
		}
		if isNear(n, value) {
			near[n.of]++
		}
		r, _ := m.rowOf(n)
		cell := m.columnOf(n.of) + " " + r.Key(m.keys...)
		claims[cell] = append(claims[cell], n.of)
	}
	m.outbid = map[*column]bool{}
	for _, rivals := range claims {
		nearest := slices.MaxFunc(rivals, func(a, b *column) int { return near[a] - near[b] })
		for _, c := range rivals {
			m.outbid[c] = m.outbid[c] || c != nearest
		}
	}
}

// score is, in order of weight: whether the sheet has the table's name, and
// how many of its numbers are near the table's, equal to them, and in it at all.
func (m *match) score(id string, numbers []printed) []int {
	var isNamed, near, equal, found int
	for _, n := range numbers {
		value := m.valueOf(n)
		if math.IsNaN(value) {
			continue
		}
		found++
		if n.Low <= value && value <= n.High {
			equal++
		}
		if isNear(n, value) {
			near++
		}
	}
	if strings.EqualFold(m.sheet.title(), id) && found > 0 {
		isNamed = 1
	}
	return []int{isNamed, near, equal, found}
}

func (s *sheet) bestMatch(candidates []*match) *match {
	best, bestScore := &match{}, make([]int, 4)
	numbers := s.printedNumbers()
	for _, candidate := range candidates {
		for _, areRates := range []bool{false, true} {
			m := *candidate
			m.sheet, m.areRates = s, areRates
			m.settleClaims(numbers)
			if score := m.score(m.id, numbers); slices.Compare(score, bestScore) > 0 {
				best, bestScore = &m, score
			}
		}
	}
	return best
}
