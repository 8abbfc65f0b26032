package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/verify"
)

// What stands in brackets under these need not hold the number before it.
var spreadWords = wordsPattern(`iqr|quartiles?|interquartile|range|min|max|sd`)

var intervalWords = wordsPattern(`ci|ui|pi|cri|ic|intervals?|limits`)

// findIntervals gives each estimate its limits: those in its own cell, in a column of intervals, or in two columns.
func (s *sheet) findIntervals() {
	for j, c := range s.columns {
		lower := func(i int) verify.Cell { return c.entries[i].lower }
		upper := func(i int) verify.Cell { return c.entries[i].upper }
		switch {
		case c.role == Ignore || c.role == PValue:
		case c.count(func(e *entry) bool { return hasLimits(e) && hasValue(e) }) > 0:
			s.checkInterval(c, lower, upper, []*column{c})
		case c.count(hasLimits) > 0 && c.count(hasValue) > 0 && !intervalWords.MatchString(c.words):
			// Its limits stand on lines of their own, and nothing says whose they are.
		case c.count(hasLimits) > 0:
			s.checkInterval(c, lower, upper, s.estimatesFor(c))
		case c.side != "" && j+1 < len(s.columns) && c.lower == nil:
			next := s.columns[j+1]
			if next.side == "" || next.side == c.side {
				continue
			}
			next.lower, lower, upper = next.value, c.value, next.value // so that it starts no pair of its own
			if c.side == Upper {
				lower, upper = upper, lower
			}
			s.checkInterval(c, lower, upper, s.estimatesFor(c))
		}
	}
}

// estimatesFor returns the columns that some limits may belong to, the likeliest first.
func (s *sheet) estimatesFor(limits *column) []*column {
	if named := s.near(limits, having(limits.role)); limits.role != "" && len(named) > 0 {
		return named
	}
	before := s.columns[:slices.Index(s.columns, limits)]
	if len(before) > 0 && before[len(before)-1].count(isZero) == len(s.rows) {
		return nil
	}
	// The interval of a difference is not that of a group's mean.
	isOfDifference := strings.Contains(limits.words, "differen")
	return s.near(limits, func(c *column) bool {
		return slices.Contains(before, c) && (!isOfDifference || differenceWords.MatchString(c.words))
	})
}

// interval is the limits in one column, or in two.
type interval struct {
	*column
	lower, upper source
	trust        trust
}

func (s *sheet) checkInterval(limits *column, lower, upper source, estimates []*column) {
	in := interval{limits, lower, upper, stated}
	if limits.isGiven && limits.side != "" {
		in.trust = given
	} else if limits.count(hasValue) == 0 && !intervalWords.MatchString(limits.words) && limits.side == "" {
		in.trust = likely
	}
	var turned, all int
	for i := range s.rows {
		if exists(lower(i)) {
			all++
		}
		if verify.Ordered(lower(i), upper(i)).Fault != "" {
			turned++
		}
	}
	// An excess that is worked out from the lower limit of the expected is the upper one.
	if all > 2 && 2*turned > all {
		in.lower, in.upper = upper, lower
	}
	var readings []reading
	for k, estimate := range estimates {
		r := s.containment(in, estimate)
		isAfter := slices.Index(s.columns, estimate) > slices.Index(s.columns, limits)
		if k > 0 || !limits.isGiven && (isAfter || estimate != limits && estimate.count(hasLimits) > 0) {
			r.trust = min(r.trust, likely)
		}
		readings = append(readings, r)
	}
	// The nearest estimate has the first claim. If it misses several intervals, they may be another's.
	if len(readings) > 0 && estimates[0] != limits && in.trust != given {
		if first := s.try(readings[0]); first.fails > max(1, first.holds/8) {
			readings[0].trust = likely
		} else if len(first.outcomes) > 0 {
			readings = readings[:1]
		}
	}
	if isInterval := s.apply(limits, readings); isInterval || in.trust >= stated && 2*turned <= all {
		s.checkOrder(in, isInterval)
	}
}

// mustHold reports a row whose words say that its limits hold its estimate. A mean may lie outside its quartiles, and
// a total outside the range of its weeks.
func (s *sheet) mustHold(in interval, i int) bool {
	isConfidence := in.side != "" || confidenceWords.MatchString(wordsOf(in.entries[i].text)) ||
		s.weigh(in.column, i, confidenceWords, spreadWords) == known || having(Excess, PScore, Ratio, Expected)(in.column)
	return in.trust == given || isConfidence && !s.says(in.column, i, spreadWords) ||
		s.weigh(in.column, i, medianOnly, meanWords) == known
}

// containment is the reading that an interval is an estimate's.
func (s *sheet) containment(in interval, estimate *column) reading {
	return reading{
		trust: in.trust,
		rule:  estimate.name() + " lies in its interval",
		// Numbers that are one last digit out of order may have been rounded twice.
		isStated: func(i int) bool {
			return s.mustHold(in, i) && !verify.Between(estimate.value(i), "", in.lower(i), in.upper(i)).Holds()
		},
		try: func(i int) verify.Outcome {
			o := inside(estimate.value(i), in.lower(i), in.upper(i))
			if o.Fault != "" && !s.mustHold(in, i) && s.says(in.column, i, spreadWords) {
				return verify.Outcome{}
			}
			return o
		},
		taken: func() {
			if !hasInterval(estimate) { // of several intervals, the first is its own
				estimate.lower, estimate.upper = in.lower, in.upper
				estimate.words += " " + confidenceWords.FindString(in.words) + " " + spreadWords.FindString(in.words)
			}
		},
	}
}

func (s *sheet) checkOrder(in interval, hasEstimate bool) {
	for i := range s.rows {
		o := verify.Ordered(in.lower(i), in.upper(i))
		switch {
		case o.Holds() && hasEstimate:
			s.hold("the limits are in order", o.Cells...)
		case o.Fault == "" || s.hasAlarm(o.Cells[0]) || !s.mustHold(in, i) && !hasValue(in.entries[i]):
		case s.mustHold(in, i) && in.upper(i).Value > 0:
			s.alarm(Conflict, o, len(o.Cells))
		default: // authors also write the limits of a fall by their size, as −0.3 to −1.2
			s.alarm(Query, o, len(o.Cells))
		}
	}
}

// inside wants an estimate within its limits. Numbers that are rounded alike keep their order, so they get no slack.
func inside(estimate, lower, upper verify.Cell) verify.Outcome {
	isAlike := func(limit verify.Cell) bool {
		return math.Abs((limit.High-limit.Low)/(estimate.High-estimate.Low)-1) < 1e-6
	}
	if isAlike(lower) && isAlike(upper) {
		estimate.Low, estimate.High = estimate.Value, estimate.Value
	}
	return verify.Between(estimate, "its interval", lower, upper)
}

var (
	medianOnly = wordsPattern(`medians?`)
	meanWords  = wordsPattern(`means?|averages?|totals?|sum`)
)

func isZero(e *entry) bool { return e.value.Text == "0" }

func hasInterval(c *column) bool { return c.lower != nil }

// checkLimits is for an excess whose limits are the observed
// less those of the expected, if the table shows that they are.
func (s *sheet) checkLimits(c *column) {
	if c.role != Excess || !hasInterval(c) {
		return
	}
	var fromUpper, fromLower []reading
	s.pairs(c, isObserved, func(e *column) bool { return isExpected(e) && hasInterval(e) }, func(o, e *column) {
		follows := func(own, other source) reading {
			try := func(i int) verify.Outcome { return less.try(own(i), o.value(i), other(i)) }
			return reading{trust: guessed, rule: "the excess's limits follow from those of the expected", try: try}
		}
		fromUpper = append(fromUpper, follows(c.lower, e.upper))
		fromLower = append(fromLower, follows(c.upper, e.lower))
	})
	s.apply(c, fromUpper)
	s.apply(c, fromLower)
}

// checkArrows is for arrows in an estimate's cells, or as 1, 0 and −1 in a column of their own.
func (s *sheet) checkArrows(c *column) {
	arrowOf := func(i int) verify.Cell {
		e := c.entries[i]
		text := map[float64]string{1: "marked ↑", 0: "unmarked", -1: "marked ↓"}[e.arrow]
		return verify.Cell{Address: e.at, Text: text, Value: e.arrow, Low: e.arrow, High: e.arrow}
	}
	if j := slices.IndexFunc(s.columns, having(arrows)); j >= 0 && c.role == Excess {
		arrowOf = s.columns[j].value
	} else if c.count(func(e *entry) bool { return e.arrow != 0 }) == 0 {
		return
	}
	against := func(rule string, lower, upper source) reading {
		return reading{trust: guessed, rule: rule, try: func(i int) verify.Outcome {
			o := verify.Follows(arrowOf(i), "", verify.Arrow, lower(i), upper(i))
			if o.Fault != "" {
				o.Fault = fmt.Sprintf("%s to %s calls for another arrow, as in the other rows",
					lower(i).Text, upper(i).Text)
			}
			return o
		}}
	}
	if hasInterval(c) {
		s.apply(c, []reading{
			against("the arrow agrees with the interval", c.lower, c.upper),
			against("the arrow agrees with the sign", c.value, c.value),
		})
	}
}

// checkDifferenceTest bounds the p value of a difference between two estimates, in one row or in two. However they
// are correlated, its standard error is at most the sum of theirs.
func (s *sheet) checkDifferenceTest(p *column, estimates []*column) {
	first, second := estimates[min(1, len(estimates)-1)], estimates[0]
	errorOf := func(c *column, i int) float64 {
		return max(c.upper(i).High-c.value(i).Low, c.value(i).High-c.lower(i).Low) / analysis.Z95
	}
	s.apply(p, []reading{{trust: stated, rule: "the two intervals allow the p value", try: func(i int) verify.Outcome {
		j := i
		if first == second {
			j = s.partnerOf(i)
		}
		if j < 0 || j != i && exists(p.value(j)) {
			return verify.Outcome{}
		}
		a, b := first.value(j), second.value(i)
		cells := []verify.Cell{p.value(i), a, b}
		if slices.ContainsFunc(append(cells, first.lower(j), second.lower(i)),
			func(c verify.Cell) bool { return !exists(c) }) {
			return verify.Outcome{}
		}
		const otherScale = 0.7 // the test may be on another scale than the intervals
		z := otherScale * max(0, a.Low-b.High, b.Low-a.High) / (errorOf(first, j) + errorOf(second, i))
		if most := 2 * distuv.UnitNormal.Survival(z); p.value(i).Low > most {
			const fault = "%s and %s, with their intervals, allow at most %.2f"
			return verify.Outcome{Cells: cells, Fault: fmt.Sprintf(fault, a.Text, b.Text, most)}
		}
		return verify.Outcome{Cells: cells}
	}}})
}

// partnerOf returns the one other row that starts with the same label, or −1.
func (s *sheet) partnerOf(i int) int {
	partner := -1
	for j, r := range s.rows {
		if j != i && len(r.labels) > 1 && r.labels[0] == s.rows[i].labels[0] {
			if partner >= 0 {
				return -1
			}
			partner = j
		}
	}
	return partner
}
