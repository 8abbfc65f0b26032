package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

var (
	// A p value under these is not the test of one estimate's interval.
	otherTestWords = wordsPattern(`interaction|heterogeneity|homogeneity|het|trend|` +
		`corrected|bonferroni|holm|fdr|one sided|` +
		`non ?inferiority|equivalence|global`)
	otherLevel = lazy.Regexp(`\b(?:80|90|97\.5|99) ?% ?[A-Za-z]*[CcIi]`)
)

func (s *sheet) checkPValues(p *column) {
	if p.count(hasLimits) > 0 && !p.isGiven {
		return
	}
	s.apply(p, []reading{{trust: stated, rule: "it lies between 0 and 1",
		isStated: func(i int) bool {
			return p.isGiven || onlyP.MatchString(p.lastWords) && len(p.entries[i].numbers()) == 1 &&
				!p.entries[i].isPercent && !isWhole(p.value(i))
		},
		try: func(i int) verify.Outcome {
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
	estimates := s.estimatesBefore(p)
	switch {
	case len(estimates) == 0 || otherTestWords.MatchString(p.words):
	case slices.ContainsFunc(s.columns, func(c *column) bool { return otherLevel.MatchString(c.name()) }):
	case strings.Contains(p.words, "differ") && !having(Excess, Ratio)(estimates[0]):
		s.checkDifferenceTest(p, estimates)
	default:
		s.checkSignificance(p, estimates)
	}
}

var onlyP = wordsPattern(`^p(?: ?val\w*)?$`)

// estimatesBefore returns the columns with intervals since the last p value, the nearest first. A p value may also
// stand just before its estimate.
func (s *sheet) estimatesBefore(p *column) (estimates []*column) {
	at := slices.Index(s.columns, p)
	for j := at - 1; j >= 0 && (s.columns[j].role != PValue || estimates == nil &&
		strings.Contains(p.words, "differ")); j-- {
		if c := s.columns[j]; hasInterval(c) && c.side == "" && c.count(hasValue) > 0 {
			estimates = append(estimates, c)
		}
	}
	if at+1 < len(s.columns) && estimates == nil && hasInterval(s.columns[at+1]) && s.columns[at+1].role == Ratio &&
		(len(p.header) < 2 || slices.Contains(s.columns[at+1].header, p.header[0])) {
		return s.columns[at+1 : at+2]
	}
	return estimates
}

// nones returns the values that may mean no effect. There are none for a group's own mean or rate.
func (s *sheet) nones(c *column, i int) []float64 {
	isRatio, isDifference := s.isRatio(c, i), having(Excess, PScore)(c) || differenceWords.MatchString(c.words)
	switch {
	case spreadWords.MatchString(c.words):
		return nil
	case isRatio && smrWords.MatchString(c.words):
		return []float64{1, 100}
	case isRatio && !isDifference && c.count(isNegative) == 0 && !meanWords.MatchString(c.words):
		return []float64{1}
	case isRatio || effectWords.MatchString(c.words) || isDifference && isSkewed(c, i):
		return []float64{0, 1}
	case isDifference || c.count(isNegative) > 0:
		return []float64{0}
	}
	return nil
}

// isSkewed reports an interval that looks like a ratio's, in a column that may mix ratios with differences.
func isSkewed(c *column, i int) bool {
	e, ok := c.effect(i)
	return ok && e.lower.Value > 0 && e.offCentre() < 0
}

var (
	smrWords    = wordsPattern(`smrs?|sirs?|standardi[sz]ed`)
	effectWords = wordsPattern(`effects?|estimates?|efficacy`)
)

// checkSignificance takes a p value to hold if it agrees with any estimate that it may belong to.
func (s *sheet) checkSignificance(p *column, estimates []*column) {
	references := referencesIn(estimates[0])
	try := func(i int) (found verify.Outcome) {
		// After a reference row, and before rows without one, a p value may be that of all the rows together.
		isOfSeveral := i+1 < len(s.rows) && !exists(p.value(i+1)) && references[i+1] >= 0 && exists(estimates[0].lower(i+1))
		for _, c := range estimates {
			for _, none := range s.nones(c, i) {
				e, ok := c.effect(i)
				if e.none = none; !ok || !exists(p.value(i)) || none != 0 && e.lower.Value < 0 {
					continue
				}
				if o := significance(p.value(i), e); o.Fault == "" {
					return o
				} else if found.Cells == nil && !isOfSeveral {
					found = o
				}
			}
		}
		return found
	}
	s.apply(p, []reading{{trust: stated, isStated: never, rule: "the p value and the interval agree", try: try}})
}

func never(int) bool { return false }

func isNegative(e *entry) bool { return e.value.Value < 0 || e.lower.Value < 0 }

// significance holds a p value to a 95% interval. The two may come from different
// methods, so near the threshold nothing is said, and only a gross disagreement is a fault.
func significance(p verify.Cell, e effect) verify.Outcome {
	o := verify.Outcome{Cells: append([]verify.Cell{p}, e.cells()...)}
	scaled := e
	if logged, ok := e.logged(); ok && e.none != 0 {
		scaled = logged
	}
	least, most := scaled.z()
	zOf := func(p float64) float64 { return -distuv.UnitNormal.Quantile(min(max(p, 1e-300), 1) / 2) }
	lowest, highest := zOf(p.High), zOf(p.Low)
	isTooLarge := least > 2.15 && p.Low > 0.07 || least > 1.3*highest+1 && highest < 3
	isTooSmall := most < 1.7 && p.High < 0.035 || lowest > 1.3*most+1 && most < 3
	if isTooLarge || isTooSmall {
		implied := 2 * distuv.UnitNormal.Survival(math.Sqrt(least*min(most, 2*least+1)))
		o.Fault = fmt.Sprintf("%s with the interval %s to %s gives about %.1g", e.value.Text, e.lower.Text,
			e.upper.Text, implied)
	}
	return o
}
