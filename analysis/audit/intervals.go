package audit

import (
	"fmt"
	"slices"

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
		case c.role == Ignore:
		case c.count(func(e *entry) bool { return hasLimits(e) && hasValue(e) }) > 0:
			s.checkInterval(c, lower, upper, []*column{c})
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
	return s.near(limits, func(c *column) bool { return slices.Contains(before, c) })
}

func (s *sheet) checkInterval(limits *column, lower, upper source, estimates []*column) {
	t := stated
	if limits.isGiven && limits.side != "" {
		t = given
	} else if limits.count(hasValue) == 0 && !intervalWords.MatchString(limits.words) && limits.side == "" {
		t = likely
	}
	// A mean may lie outside its quartiles, and a total outside the range of its weeks.
	isStated := func(i int) bool {
		isSpread := s.says(limits, i, spreadWords)
		isInterval := limits.side != "" || confidenceWords.MatchString(wordsOf(limits.entries[i].text)) ||
			s.weigh(limits, i, confidenceWords, spreadWords) == known || having(Excess, PScore, Ratio, Expected)(limits)
		return t == given || isInterval && !isSpread || s.weigh(limits, i, medianOnly, meanWords) == known
	}
	isTurned := func(i int) bool { return verify.Ordered(lower(i), upper(i)).Fault != "" }
	var readings []reading
	for k, estimate := range estimates {
		if k > 0 || estimate != limits && estimate.count(hasLimits) > 0 && !limits.isGiven {
			t = min(t, likely)
		}
		readings = append(readings, reading{
			trust: t, isStated: isStated,
			rule: estimate.name() + " lies in its interval",
			try: func(i int) verify.Outcome {
				o := verify.Between(estimate.value(i), "its interval", lower(i), upper(i))
				if o.Fault != "" && !isStated(i) && s.says(limits, i, spreadWords) {
					return verify.Outcome{}
				}
				return o
			},
			taken: func() {
				if !hasInterval(estimate) { // of several intervals, the first is its own
					estimate.lower, estimate.upper = lower, upper
					estimate.words += " " + confidenceWords.FindString(limits.words) + " " + spreadWords.FindString(limits.words)
				}
			},
		})
	}
	var turned, all int
	for i := range s.rows {
		if all += min(len(lower(i).Text), 1); isTurned(i) {
			turned++
		}
	}
	// An excess that is worked out from the lower limit of the expected is the upper one.
	if all > 2 && 2*turned > all {
		lower, upper = upper, lower
	}
	// The nearest estimate has the first claim, though another may lie within more of the intervals.
	isInterval := len(readings) > 0 && s.apply(limits, readings[:1])
	if !isInterval && len(readings) > 1 {
		for _, e := range limits.entries {
			e.doubt = ""
		}
		isInterval = s.apply(limits, readings)
	}
	for i := 0; i < len(s.rows) && (isInterval || t >= stated && 2*turned <= all); i++ {
		// Authors also write the limits of a fall by their size, as −0.3 to −1.2.
		o := verify.Ordered(lower(i), upper(i))
		switch {
		case o.Holds() && isInterval:
			s.hold("the limits are in order", o.Cells...)
		case o.Fault == "" || s.hasAlarm(o.Cells[0]) || !isStated(i) && !hasValue(limits.entries[i]):
		case isStated(i) && upper(i).Value > 0:
			s.alarm(Conflict, o, len(o.Cells))
		default:
			s.alarm(Query, o, len(o.Cells))
		}
	}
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
