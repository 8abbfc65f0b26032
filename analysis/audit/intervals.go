package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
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
		case c.count(hasLimits) > 0 && c.count(hasValue) > 0:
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
	} else if limits.count(hasValue) == 0 && !intervalWords.MatchString(limits.words) {
		t = likely
	}
	if t != given && spreadWords.MatchString(limits.words) {
		t = guessed
	}
	const inOrder = "the limits are in order"
	first, second := lower, upper
	isInterval := s.apply(limits, []reading{
		{trust: t, rule: inOrder, try: func(i int) verify.Outcome { return verify.Ordered(first(i), second(i)) }},
		{
			// An excess that is worked out from the lower limit of the expected is the upper one.
			trust: guessed, rule: inOrder, try: func(i int) verify.Outcome {
				return verify.Ordered(second(i), first(i))
			},
			taken: func() { lower, upper = second, first },
		},
	})
	if !isInterval {
		return
	}
	var readings []reading
	for k, estimate := range estimates {
		if k > 0 {
			t = min(t, likely)
		}
		readings = append(readings, reading{
			trust: t,
			rule:  estimate.name() + " lies in its interval",
			try: func(i int) verify.Outcome {
				return verify.Between(estimate.value(i), "its interval", lower(i), upper(i))
			},
			taken: func() {
				if !hasInterval(estimate) { // of several intervals, the first is its own
					estimate.lower, estimate.upper = lower, upper
				}
			},
		})
	}
	s.apply(limits, readings)
}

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

var (
	// A p value under these is not the test of one estimate's interval.
	otherTestWords = wordsPattern(`interaction|heterogeneity|trend|adjusted|corrected|bonferroni|holm|fdr|one sided`)
	otherLevel     = lazy.Regexp(`\b(?:80|90|99) ?%`)
)

func (s *sheet) checkPValues(p *column) {
	s.apply(p, []reading{{trust: stated, rule: "it lies between 0 and 1", try: func(i int) verify.Outcome {
		if c := p.value(i); exists(c) && (c.Low > 1 || c.High < 0) {
			return verify.Outcome{Cells: []verify.Cell{c}, Fault: "a p value lies between 0 and 1"}
		} else if exists(c) {
			return verify.Outcome{Cells: []verify.Cell{c}}
		}
		return verify.Outcome{}
	}}})
	for _, e := range p.entries {
		e.holding = nil // that alone is no check of it
	}
	before := s.columns[:slices.Index(s.columns, p)]
	estimates := s.near(p, func(c *column) bool { return hasInterval(c) && slices.Contains(before, c) })
	switch {
	case len(estimates) == 0 || otherTestWords.MatchString(p.words):
	case slices.ContainsFunc(s.columns, func(c *column) bool { return otherLevel.MatchString(c.name()) }):
	case strings.Contains(p.words, "differ"):
		s.checkDifferenceTest(p, estimates)
	default:
		s.checkSignificance(p, estimates[0])
	}
}

func (s *sheet) checkSignificance(p, estimate *column) {
	var readings []reading
	for _, null := range []float64{0, 1, 100} {
		isRatio := estimate.role == Ratio || !having(Excess, PScore)(estimate) && estimate.count(isNegative) == 0
		t := likely
		if having(Excess, PScore, Ratio)(estimate) && null != 100 {
			t = stated
		}
		if null == 0 && estimate.role == Ratio || null != 0 && !isRatio ||
			having(Observed, Expected, Rate, Deaths)(estimate) {
			continue
		}
		readings = append(readings, reading{
			trust: t,
			rule:  "the p value and the interval agree on significance",
			try: func(i int) verify.Outcome {
				return significance(p.value(i), estimate.value(i), estimate.lower(i), estimate.upper(i), null)
			},
		})
	}
	s.apply(p, readings)
}

func isNegative(e *entry) bool { return e.value.Value < 0 || e.lower.Value < 0 }

// significance holds a p value to a 95% interval. The two may come from different
// methods, so near the threshold nothing is said, and only a gross disagreement is a fault.
func significance(p, estimate, lower, upper verify.Cell, null float64) verify.Outcome {
	cells := []verify.Cell{p, estimate, lower, upper}
	if slices.ContainsFunc(cells, func(c verify.Cell) bool { return !exists(c) }) {
		return verify.Outcome{}
	}
	excludes, includes := lower.Low > null || upper.High < null, lower.High < null && upper.Low > null
	if !(excludes && p.Low > 0.05 || includes && p.High <= 0.05) {
		return verify.Outcome{Cells: cells}
	}
	// z runs from least to most over the rounding, on the side of the interval that faces the null value.
	distance, halfWidth := math.Abs(estimate.Value-null), math.Abs(estimate.Value-lower.Value)
	if estimate.Value < null {
		halfWidth = math.Abs(upper.Value - estimate.Value)
	}
	slack := max(estimate.High-estimate.Low, lower.High-lower.Low, upper.High-upper.Low)
	least := analysis.Z95 * (distance - slack/2) / (halfWidth + slack)
	most := analysis.Z95 * (distance + slack/2) / max(halfWidth-slack, 0)
	interval := "the interval " + lower.Text + " to " + upper.Text
	switch {
	case excludes && p.Low > 0.1 && least > 2.3:
		return verify.Outcome{Cells: cells, Fault: fmt.Sprintf("%s lies well clear of %g", interval, null)}
	case includes && (most < 1.3 || most < analysis.Z95 && p.High < 0.0016):
		return verify.Outcome{Cells: cells, Fault: fmt.Sprintf("%s holds %g", interval, null)}
	}
	return verify.Outcome{}
}

// checkDifferenceTest bounds the p value of a difference between two estimates, in one row or in two. However they
// are correlated, its standard error is at most the sum of theirs.
func (s *sheet) checkDifferenceTest(p *column, estimates []*column) {
	if estimates[0].role == Excess {
		s.checkSignificance(p, estimates[0])
		return
	}
	first, second := estimates[min(1, len(estimates)-1)], estimates[0]
	errorOf := func(c *column, i int) float64 {
		return max(c.upper(i).High-c.value(i).Low, c.value(i).High-c.lower(i).Low) / analysis.Z95
	}
	s.apply(p, []reading{{trust: likely, rule: "the two intervals allow the p value", try: func(i int) verify.Outcome {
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
