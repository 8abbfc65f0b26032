package analysis

import (
	"fmt"
	"math"
	"slices"
)

// CheckTotals compares each total over ages that the table states with the sum
// of its ages, and returns a note for each place where they differ by more
// than half a death, and than rounding explains.
func (t *Table) CheckTotals() Notes {
	type mismatch struct {
		periods   int
		first     Time
		lastYear  int
		sex       Sex
		shortfall float64
	}
	worst := map[Place]mismatch{}
	for ages := range t.byPlaceAndSex() {
		if !slices.ContainsFunc(ages, func(s Series) bool { return s.Age == AllAges }) {
			continue
		}
		found := mismatch{sex: ages[0].Sex}
		for present, points := range crossSections(ages) {
			if gap := shortfall(present, points); math.Abs(gap) > 0.5 && !isRounding(gap, points) {
				if found.periods == 0 {
					found.first = points[0].Time
				}
				found.periods++
				found.lastYear = points[0].Year
				found.shortfall += gap
			}
		}
		if place := ages[0].Place; found.periods > 0 && found.periods >= worst[place].periods {
			worst[place] = found
		}
	}
	var notes Notes
	for _, place := range t.Places() {
		if m, ok := worst[place]; ok {
			direction := "fall short of"
			if m.shortfall < 0 {
				direction = "exceed"
			}
			text := fmt.Sprintf("the file's ages %s its stated total by %.0f deaths (sex %s; %ss affected: %d, the "+
				"first %s).",
				direction, math.Abs(m.shortfall), m.sex, t.Calendar.PeriodName(), m.periods, t.Calendar.Format(m.first))
			notes = append(notes, Note{Place: place, Years: Years{m.first.Year, m.lastYear}, Text: text})
		}
	}
	return notes
}

// shortfall returns one period's stated total less its parts, or NaN if it
// lacks either or its parts overlap.
func shortfall(present AgeScale, points []*Point) float64 {
	total, sum, end := math.NaN(), 0.0, 0
	for i, g := range present {
		switch {
		case g == AllAges:
			total = points[i].Deaths
		case g.From < end:
			return math.NaN()
		default:
			sum, end = sum+points[i].Deaths, g.To
		}
	}
	if end == 0 {
		return math.NaN()
	}
	return total - sum
}

// isRounding reports a gap that is within the errors of counts that are all rounded to 3 or to 5.
func isRounding(gap float64, points []*Point) bool {
	for _, base := range []float64{3, 5} {
		isOff := func(p *Point) bool { return math.Mod(p.Deaths, base) != 0 }
		if len(points) > 3 && !slices.ContainsFunc(points, isOff) && math.Abs(gap) <= base*float64(len(points))*2/3 {
			return true
		}
	}
	return false
}
