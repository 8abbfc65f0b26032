package audit

import (
	"fmt"
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
)

// This file checks effects: an estimate against the centre of its interval.
// They can differ for sound reasons, so all that is found here is a query.

// effect is an estimate with its limits, on the scale where they should be symmetric. Each has its rounding.
type effect struct {
	value, lower, upper verify.Cell
	// none is the value of no effect.
	none float64
}

func (c *column) effect(i int) (effect, bool) {
	if !hasInterval(c) {
		return effect{}, false
	}
	e := effect{value: c.value(i), lower: c.lower(i), upper: c.upper(i)}
	return e, exists(e.value) && exists(e.lower) && exists(e.upper) && e.lower.Value < e.upper.Value &&
		len(c.entries[i].faults)+len(c.entries[i].queries) == 0
}

func (e effect) cells() []verify.Cell { return []verify.Cell{e.value, e.lower, e.upper} }

// logged returns a ratio's on the logarithmic scale.
func (e effect) logged() (effect, bool) {
	for _, c := range []*verify.Cell{&e.value, &e.lower, &e.upper} {
		c.Value, c.Low, c.High = math.Log(c.Value), math.Log(c.Low), math.Log(c.High)
	}
	e.none = math.Log(e.none)
	return e, !math.IsNaN(e.lower.Low+e.value.Low) && !math.IsInf(e.lower.Low+e.value.Low, 0)
}

func (e effect) shifted(by float64) effect {
	for _, c := range []*verify.Cell{&e.value, &e.lower, &e.upper} {
		c.Value, c.Low, c.High = c.Value+by, c.Low+by, c.High+by
	}
	return e
}

// offCentre returns how far the estimate must lie above the centre, or below it, in widths of the interval.
func (e effect) offCentre() float64 {
	above := e.value.Low - (e.lower.High+e.upper.High)/2
	below := e.value.High - (e.lower.Low+e.upper.Low)/2
	return (max(above, 0) + min(below, 0)) / (e.upper.High - e.lower.Low)
}

// z returns the least and the greatest distance from no effect, in standard errors.
func (e effect) z() (least, most float64) {
	near, far := max(0, e.value.Low-e.none, e.none-e.value.High), max(e.value.High-e.none, e.none-e.value.Low)
	// The side of the interval that faces no effect counts.
	wide, narrow := e.value.High-e.lower.Low, e.value.Low-e.lower.High
	if e.value.Value < e.none {
		wide, narrow = e.upper.High-e.value.Low, e.upper.Low-e.value.High
	}
	return analysis.Z95 * near / wide, analysis.Z95 * far / max(narrow, 1e-300)
}

func (s *sheet) isRatio(c *column, i int) bool {
	return c.role == Ratio || ratioWords.MatchString(c.words) ||
		ratioPhrase.MatchString(s.rows[i].words+" "+s.rows[i].above) ||
		ratioPhrase.MatchString(s.around) && !differenceWords.MatchString(c.words) && !s.says(c, i, averageWords) &&
			!s.says(c, i, percentWords) && !s.says(c, i, rateWords)
}

// checkCentre wants an estimate at the centre of its interval, on the logarithmic scale or the plain one or between them.
func (s *sheet) checkCentre(c *column) {
	var faults []verify.Outcome
	centred := 0
	for i := range s.rows {
		e, ok := c.effect(i)
		isRatio := s.isRatio(c, i)
		if !ok || s.says(c, i, spreadWords) || s.says(c, i, medianWords) || !isRatio && !s.says(c, i, differenceWords) {
			continue
		}
		off, allowed, centre := e.offCentre(), 0.2, (e.lower.Value+e.upper.Value)/2
		if logged, ok := e.logged(); ok {
			// The logarithmic centre is the lower one.
			off = max(off, 0) + min(logged.offCentre(), 0)
			if isRatio {
				centre, allowed = math.Sqrt(e.lower.Value*e.upper.Value), 0.1
			}
			// An exact interval of a few events is skewed on both scales.
			if isRatio && e.upper.Value < 5*e.lower.Value && math.Abs(logged.offCentre()) > 0.15 &&
				math.Abs(e.offCentre()) > 0.05 {
				off = logged.offCentre()
			}
		} else if e.lower.Value >= 0 {
			continue // a limit of zero may be where the scale ends
		} else if ratio, ok := e.shifted(100).logged(); ok && s.says(c, i, percentWords) {
			off = max(off, 0) + min(ratio.offCentre(), 0) // a percent change is a ratio less one
		}
		if math.Abs(off) <= allowed {
			centred++
			continue
		}
		fault := fmt.Sprintf("the centre of %s to %s is %s", e.lower.Text, e.upper.Text, exhibit.Fixed(2)(centre))
		faults = append(faults, verify.Outcome{Cells: e.cells(), Fault: fault})
	}
	// Where many are off centre, the intervals are of a kind that is not symmetric.
	for k := 0; k < len(faults) && (len(faults) == 1 || 4*len(faults) <= centred); k++ {
		s.alarm(Query, faults[k], 1)
	}
}
