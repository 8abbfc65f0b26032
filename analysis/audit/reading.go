package audit

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/verify"
)

// trust says how much a reading must show for itself before a row that breaks it is named.
// Such a row is a conflict if the reading is stated or given, and else a query.
type trust int

const (
	// guessed is a relation that the headers allow and do not state.
	guessed trust = iota
	// likely is one whose columns are named, with some doubt on which go together.
	likely
	// stated is one that the headers leave no doubt of.
	stated
	// given is one whose roles the user has named.
	given
)

// reading is one meaning of some headers.
type reading struct {
	trust trust
	// rule says, of a number for which it holds, what holds.
	rule string
	try  func(row int) verify.Outcome
	// isStated, if set, says for which rows the reading is stated, since a stub may say more than a header.
	isStated func(row int) bool
	// taken, if set, is called if this is the reading that is applied.
	taken func()
}

type trial struct {
	reading
	outcomes     []verify.Outcome
	rows         []int
	holds, fails int
}

func (t trial) isConvincing() bool {
	rows := t.holds + t.fails
	switch t.trust {
	case given:
		return rows > 0
	case stated:
		return rows > 0 && (t.holds >= t.fails || rows <= 2)
	case likely:
		return t.holds > 0 && t.fails == 0 || t.holds >= 2 && t.fails <= max(1, rows/4)
	}
	return t.holds >= 3 && t.fails == 0 || t.holds >= 4 && t.fails <= rows/5
}

func (s *sheet) try(r reading) trial {
	t := trial{reading: r}
	for i := range s.rows {
		o := r.try(i)
		switch {
		case o.Holds():
			t.holds++
		case o.Fault != "":
			t.fails++
		default:
			continue
		}
		t.outcomes, t.rows = append(t.outcomes, o), append(t.rows, i)
	}
	return t
}

// apply takes the reading that fits the most rows, and reports whether that was convincing.
// If not, and the headers seemed to state one, the subject's numbers are marked as doubtful.
func (s *sheet) apply(subject *column, readings []reading) bool {
	var best trial
	var doubted string
	isStatedSound := false
	for _, r := range readings {
		t := s.try(r)
		isStatedSound = isStatedSound || r.trust >= stated && t.fails == 0
		if r.trust >= likely && t.fails > 0 {
			doubted = cmp.Or(doubted, r.rule)
		}
		if len(t.outcomes) > 0 && (best.outcomes == nil || t.isBetterThan(best)) {
			best = t
		}
	}
	if isStatedSound && best.fails > 0 && best.trust < stated {
		return false // what the headers say could not be tried, which is no ground to try something else
	}
	if !best.isConvincing() {
		for _, e := range subject.entries {
			if doubted != "" && len(e.holding) == 0 {
				e.doubt = "“" + doubted +
					"” fails in many rows, so the header may mean something else; --column settles that"
			}
		}
		return false
	}
	if best.taken != nil {
		best.taken()
	}
	for k, o := range best.outcomes {
		switch {
		case o.Holds():
			s.hold(best.rule, o.Cells...)
		case best.trust >= stated && (best.isStated == nil || best.isStated(best.rows[k])):
			s.alarm(Conflict, o, len(o.Cells))
		default:
			s.alarm(Query, o, len(o.Cells))
		}
	}
	return true
}

func (t trial) isBetterThan(other trial) bool {
	if (t.trust == given) != (other.trust == given) {
		return t.trust == given
	}
	// A reading may fit fewer rows only because it cannot be tried in all, as with a divisor that is printed as 0.
	isClean := func(t, rival trial) bool { return t.fails == 0 && rival.fails > 0 && t.trust >= rival.trust }
	if isClean(t, other) || isClean(other, t) {
		return t.fails == 0
	}
	return cmp.Or(t.holds-other.holds, int(t.trust-other.trust), other.fails-t.fails) > 0
}

// hold records that a rule holds of some cells.
func (s *sheet) hold(rule string, cells ...verify.Cell) {
	for _, c := range cells {
		if e := s.byPlace[c.Address]; !slices.Contains(e.holding, rule) {
			e.holding = append(e.holding, rule)
		}
	}
}

// alarm gives a fault to its first cells. It may belong to them all, since any may be the wrong one.
func (s *sheet) alarm(verdict Verdict, o verify.Outcome, cells int) {
	subject := s.byPlace[o.Cells[0].Address]
	var involved []string
	isInvolved := map[string]bool{}
	for _, c := range o.Cells {
		name := c.Column
		if c.Row != subject.at.Row {
			name = c.Row
		}
		if !isInvolved[name] {
			involved, isInvolved[name] = append(involved, name), true
		}
	}
	var others string
	if len(involved) > 1 {
		others = " (cells: " + analysis.FirstFew(involved, 8) + ")"
	}
	text := fmt.Sprintf("Is %s right under %s, given that %s%s?", o.Cells[0].Text, subject.at.Column, o.Fault, others)
	if verdict == Conflict {
		s.faults = append(s.faults, o)
		text = fmt.Sprintf("%s is %s, but %s%s", subject.at.Column, o.Cells[0].Text, o.Fault, others)
	}
	for _, c := range o.Cells[:cells] {
		list := &s.byPlace[c.Address].queries
		if verdict == Conflict {
			list = &s.byPlace[c.Address].faults
		}
		if !slices.Contains(*list, text) {
			*list = append(*list, text)
		}
	}
}

// check applies every rule. Percentages and intervals come first, since later rules use their denominators and limits.
func (s *sheet) check() {
	s.checkShares()
	s.findIntervals()
	for _, c := range s.measures() {
		s.checkFractions(c)
		s.checkCentre(c)
	}
	for _, c := range s.measures() {
		s.checkFormulas(c)
		s.checkLimits(c)
		s.checkArrows(c)
		s.checkTotalColumn(c)
	}
	for _, c := range s.columns {
		if c.role == PValue {
			s.checkPValues(c)
		}
	}
	s.checkGroupTotals()
	s.askOfTotals()
	s.checkTotalRows()
	s.noteRepeats()
}

func hasMeasure(e *entry) bool { return hasValue(e) || exists(e.part) }

// measures are the columns of estimates and counts.
func (s *sheet) measures() []*column {
	return slices.DeleteFunc(slices.Clone(s.columns), func(c *column) bool {
		return c.side != "" || c.role == PValue || c.role == Ignore || c.role == arrows ||
			!slices.ContainsFunc(c.entries, hasMeasure)
	})
}

// near returns the other measures for which keep holds, the nearest first, and on the left before the right.
func (s *sheet) near(c *column, keep func(*column) bool) []*column {
	at := slices.Index(s.columns, c)
	distance := func(other *column) int {
		gap := at - slices.Index(s.columns, other)
		return max(2*gap, 1-2*gap)
	}
	others := slices.DeleteFunc(s.measures(), func(other *column) bool { return other == c || !keep(other) })
	slices.SortFunc(others, func(a, b *column) int { return distance(a) - distance(b) })
	const most = 8
	return others[:min(len(others), most)]
}

func having(roles ...Role) func(*column) bool {
	return func(c *column) bool { return slices.Contains(roles, c.role) }
}

var forecastWords = wordsPattern(`expected|exp|excess|p ?scores?|smrs?`)

// trustIn returns that of a relation between columns whose roles say that it should hold.
func trustIn(subject *column, sources ...*column) trust {
	isApart := func(c *column) bool {
		return !c.isGiven && c.context != subject.context && (!subject.isGiven || c.context != "")
	}
	// A baseline may be a first visit, and a change or an n may be of anything.
	isNamed := subject.isGiven || slices.ContainsFunc(append(sources, subject), func(c *column) bool {
		return forecastWords.MatchString(c.words)
	})
	switch {
	case slices.ContainsFunc(sources, isApart) || !isNamed:
		return likely
	case subject.isGiven:
		return given
	}
	return stated
}
