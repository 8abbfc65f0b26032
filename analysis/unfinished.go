package analysis

import (
	"math"
	"slices"
)

// Unfinished returns the last periods of the series whose deaths look only partly
// registered. Such a period has under 85% of the median of the eight before it,
// is four Poisson standard deviations below it, and is lower than the same period in every earlier year.
func (s Series) Unfinished() []Time {
	const recent = 8
	points, isUnusable := s.Points, func(p Point) bool { return math.IsNaN(p.Deaths) || p.Period == UnknownPeriod }
	if slices.ContainsFunc(points, isUnusable) {
		points = slices.DeleteFunc(slices.Clone(points), isUnusable)
	}
	var times []Time
	for last := len(points) - 1; last >= recent && s.Calendar != Annual; last-- {
		p := points[last]
		before := make([]float64, recent)
		for i := range before {
			before[i] = points[last-1-i].Deaths
		}
		slices.Sort(before)
		usual := (before[recent/2-1] + before[recent/2]) / 2
		isAsLow := func(q Point) bool { return q.Period == p.Period && q.Deaths <= p.Deaths }
		if p.Deaths >= min(0.85*usual, usual-4*math.Sqrt(usual)) || slices.ContainsFunc(points[:last], isAsLow) {
			break
		}
		times = slices.Insert(times, 0, p.Time)
	}
	return times
}
