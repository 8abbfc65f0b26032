package audit

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
)

// checkFractions is for 12/40 (30%), and for a rate with its events and its time at risk.
func (s *sheet) checkFractions(c *column) {
	entries := s.withPercentages(c)
	scaleOf := func(e *entry) float64 {
		low, high := limitsOf(e.value)
		for _, scale := range []float64{100, 1, 1e3, 1e4, 1e5, 1e6} {
			if scale*e.part.Value/e.whole.High <= high && scale*e.part.Value/e.whole.Low >= low {
				return scale
			}
		}
		return 0
	}
	isFraction := func(e *entry) bool { return exists(e.value) && exists(e.part) && e.whole.Low > 0 }
	scales, fractions := map[float64]int{}, 0
	for _, e := range entries {
		if isFraction(e) {
			scales[scaleOf(e)]++
			fractions++
		}
	}
	for i, e := range entries {
		if !isFraction(e) {
			continue
		}
		isRate := s.says(c, i, rateWords) || s.says(c, i, timeWords)
		isPercent := e.isPercent || e.isAsidePercent || !isRate && s.weigh(c, i, percentWords, averageWords) == known
		scale := 100.0
		for _, other := range []float64{1, 1e3, 1e4, 1e5, 1e6} {
			if !isPercent && scales[other] > scales[scale] {
				scale = other
			}
		}
		low, high := limitsOf(e.value)
		exact := scale * e.part.Value / e.whole.Value
		o := verify.Outcome{Cells: []verify.Cell{e.value}, Fault: fmt.Sprintf("%s of %s is %s%s", e.part.Text,
			e.whole.Text, exhibit.Fixed(2)(exact), unitOf(scale))}
		switch isCrude := !s.says(c, i, adjustedWords) && !weightWords.MatchString(s.around); {
		case low <= exact && exact <= high || !isPercent && scaleOf(e) > 0:
			s.hold("it is the quotient of its fraction", e.value, e.part)
		case isPercent && isCrude && isWhole(e.part) && isWhole(e.whole) && e.part.Value <= e.whole.Value &&
			!hasMark(e.text) && !s.says(c, i, timeWords):
			s.alarm(Conflict, o, 1)
		case 2*scales[scale] >= fractions:
			s.alarm(Query, o, 1)
		}
	}
}

// withPercentages returns a column's entries, with each bare fraction given the percentage in the next column.
func (s *sheet) withPercentages(c *column) []*entry {
	entries, next := slices.Clone(c.entries), slices.Index(s.columns, c)+1
	for i := 0; i < len(entries) && next < len(s.columns); i++ {
		joined, beside := *entries[i], s.columns[next].entries[i]
		if !exists(joined.part) || exists(joined.value) || len(beside.numbers()) != 1 {
			continue
		}
		if joined.value = beside.aside; onlyPercent.MatchString(s.columns[next].lastWords) {
			joined.value, joined.isPercent = *beside.numbers()[0], true
		}
		entries[i] = &joined
	}
	return entries
}

func unitOf(scale float64) string {
	if scale == 100 {
		return "%"
	}
	return " per " + exhibit.Fixed(0)(scale)
}

var timeWords = wordsPattern(`(?:person|patient|child) (?:years?|months?|days?|time)|pyr?s?|pyar`)
