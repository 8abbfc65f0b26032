package daily

import (
	"math"
	"slices"
	"time"

	"example.org/graunt/analysis"
)

// Trough returns the day between two waves of a cumulative series: the middle of
// the seven days with the fewest events, between the two peaks that it lies furthest below.
// It reports false if the series has no two peaks up to the given day.
func (s Series) Trough(until time.Time) (time.Time, bool) {
	var weeks []float64
	for i := 7; i < len(s.Values) && !s.Day(i).After(until); i++ {
		weeks = append(weeks, s.Gain(analysis.DateRange{First: s.Day(i - 6), Last: s.Day(i)}))
	}
	laterPeaks := slices.Clone(weeks)
	for i := len(weeks) - 2; i >= 0; i-- {
		laterPeaks[i] = max(weeks[i], laterPeaks[i+1])
	}
	var day time.Time
	deepest, earlierPeak := 0.0, math.Inf(-1)
	for i, events := range weeks {
		earlierPeak = max(earlierPeak, events)
		if depth := min(earlierPeak, laterPeaks[i]) - events; depth > deepest {
			deepest, day = depth, s.Day(i+4)
		}
	}
	return day, deepest > 0
}

// Reaches returns the first day on which a cumulative series is at least the level.
func (s Series) Reaches(level float64) (time.Time, bool) {
	i := slices.IndexFunc(s.Values, func(x float64) bool { return x >= level })
	return s.Day(i), i >= 0
}

// Backdated returns a cumulative series in which the given dates have the count
// of the day after them, for deaths that were reported late in one batch.
func (s Series) Backdated(dates analysis.DateRange) Series {
	count := s.SoFar(dates.Last.AddDate(0, 0, 1))
	s.Values = slices.Clone(s.Values)
	for i := range s.Values {
		if dates.Contains(s.Day(i)) {
			s.Values[i] = count
		}
	}
	return s
}
