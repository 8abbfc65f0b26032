package excess

import (
	"math"

	"example.org/graunt/analysis"
)

// fullness is how much of a year every stratum of a group has deaths for.
type fullness byte

const (
	lacking fullness = iota
	mostly           // nine tenths
	complete
)

// coverage has the fullness of a group's years. It is comparable, so groups that have the same can share their trials.
type coverage struct {
	first int
	// years has a byte for each from the first.
	years string
}

func (g Group) coverage() coverage {
	if g.covered != nil {
		return *g.covered
	}
	if len(g.Parts) == 0 {
		return coverage{}
	}
	span := g.Parts[0].Years()
	years := make([]byte, span.Len())
	for i := range years {
		years[i] = byte(complete)
	}
	for _, s := range g.Parts {
		rest := s.In(span).Points
		for i := range years {
			year, known := span.First+i, 0
			for ; len(rest) > 0 && rest[0].Year == year; rest = rest[1:] {
				if !math.IsNaN(rest[0].Deaths) {
					known++
				}
			}
			years[i] = min(years[i], byte(fullnessOf(known, s.Calendar.PeriodsIn(year), s.Calendar)))
		}
	}
	return coverage{span.First, string(years)}
}

func (g Group) withCoverage() Group {
	c := g.coverage()
	g.covered = &c
	return g
}

func fullnessOf(known, periods int, calendar analysis.Calendar) fullness {
	switch {
	case known >= periods, calendar.IsWeekly() && known >= 52: // many sources have no week 53
		return complete
	case 10*known >= 9*periods:
		return mostly
	}
	return lacking
}

// has reports that each of the years is at least so full.
func (c coverage) has(years analysis.Years, least fullness) bool {
	for year := range years.All() {
		if i := year - c.first; i < 0 || i >= len(c.years) || fullness(c.years[i]) < least {
			return false
		}
	}
	return true
}

// window returns the complete years at the end of train, if the period is complete too and they are enough.
func (c coverage) window(train, period analysis.Years) (analysis.Years, bool) {
	own := analysis.Years{First: train.Last + 1, Last: train.Last}
	for own.First > train.First && c.has(analysis.Year(own.First-1), complete) {
		own.First--
	}
	return own, own.Len() >= min(leastWindow, train.Len()) && c.has(period, complete)
}
