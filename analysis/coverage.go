package analysis

import (
	"math"
	"slices"
	"strings"
)

// Coverage says which periods of some years a table has for one place.
type Coverage struct {
	Calendar Calendar
	// Complete are the periods with deaths for every age and sex that the place
	// reports; Gaps are the others.
	Complete, Gaps []Time
	// Scales are the age scales in use, in order of first use.
	Scales []AgeScale
}

// Coverage examines the given periods of a place.
func (t *Table) Coverage(place Place, periods []Time) Coverage {
	c := Coverage{Calendar: t.Calendar}
	table := t.Select(Selection{Places: []Place{place}})
	if bySex := table.Select(Selection{Sexes: []Sex{Female, Male}}); len(bySex.Series) > 0 {
		table = bySex
	}
	wanted := make(map[Time]bool, len(periods))
	for _, at := range periods {
		wanted[at] = true
	}
	sexes, completeSexes := 0, map[Time]int{}
	for ages := range table.byPlaceAndSex() {
		sexes++
		for present, points := range crossSections(ages) {
			if !wanted[points[0].Time] {
				continue
			}
			var scale AgeScale
			for i, g := range present {
				if !math.IsNaN(points[i].Deaths) && g != UnknownAge && (g != AllAges || len(ages) == 1) {
					scale = append(scale, g)
				}
			}
			if _, whole := scale.Tile(AllAges); !whole {
				continue
			}
			completeSexes[points[0].Time]++
			if !slices.ContainsFunc(c.Scales, func(s AgeScale) bool { return slices.Equal(s, scale) }) {
				c.Scales = append(c.Scales, scale)
			}
		}
	}
	for _, at := range periods {
		if sexes > 0 && completeSexes[at] == sexes {
			c.Complete = append(c.Complete, at)
		} else {
			c.Gaps = append(c.Gaps, at)
		}
	}
	return c
}

// Periods returns every period of the given years, in order.
func (c Calendar) Periods(years Years) []Time {
	var times []Time
	for year := range years.All() {
		n := c.PeriodsIn(year)
		times = slices.Grow(times, n)
		for period := range n {
			times = append(times, Time{year, period + 1})
		}
	}
	return times
}

// FormatRuns lists ordered periods, with each unbroken run given by its ends:
// 2020-W03, 2020-W10 to 2020-W14.
func (c Calendar) FormatRuns(times []Time) string {
	follows := func(a, b Time) bool {
		// Week 53 is often dropped on purpose, and then does not break a run.
		yearEnds := a.Period == c.PeriodsIn(a.Year) || c.IsWeekly() && a.Period == 52
		return b == Time{a.Year, a.Period + 1} || yearEnds && b == Time{a.Year + 1, 1}
	}
	var runs []string
	for start := 0; start < len(times); {
		end := start
		for end+1 < len(times) && follows(times[end], times[end+1]) {
			end++
		}
		run := c.Format(times[start])
		if end > start {
			run += " to " + c.Format(times[end])
		}
		runs, start = append(runs, run), end+1
	}
	return strings.Join(runs, ", ")
}

// firstRuns is [Calendar.FormatRuns] for a note, which has room for a few.
func (c Calendar) firstRuns(times []Time) string {
	return FirstFew(strings.Split(c.FormatRuns(times), ", "), 3)
}
