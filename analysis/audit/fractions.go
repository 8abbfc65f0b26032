package audit

import (
	"fmt"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
)

// checkFractions is for 12/40 (30%), and for a rate with its events and its time at risk.
func (s *sheet) checkFractions(c *column) {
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
	scales, fractions := map[float64]int{}, c.count(isFraction)
	for _, e := range c.entries {
		if isFraction(e) {
			scales[scaleOf(e)]++
		}
	}
	for i, e := range c.entries {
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
			s.hold("it is the quotient of its fraction", e.value)
		case isPercent && isCrude && isWhole(e.part) && isWhole(e.whole) && e.part.Value <= e.whole.Value &&
			!hasMark(e.text) && !s.says(c, i, timeWords):
			s.alarm(Conflict, o, 1)
		case 2*scales[scale] >= fractions:
			s.alarm(Query, o, 1)
		}
	}
}

func unitOf(scale float64) string {
	if scale == 100 {
		return "%"
	}
	return " per " + exhibit.Fixed(0)(scale)
}

var timeWords = wordsPattern(`(?:person|patient|child) (?:years?|months?|days?|time)|pyr?s?|pyar`)
