package analysis

import (
	"math"
	"slices"
)

// SpreadUnknown shares out deaths of unknown age among the ages of the same
// period, and then deaths of unknown week among the weeks of the same year,
// both in proportion to the known deaths. Deaths with no known ones to follow
// are dropped. Notes give the numbers.
func (t *Table) SpreadUnknown() *Table {
	if !slices.ContainsFunc(t.Series, Series.hasUnknown) {
		return t.WithSeries(slices.Clone(t.Series))
	}
	out := t.Map(func(s Series) Series {
		s.Points = slices.Clone(s.Points)
		return s
	})
	tallies := map[Place]*unknownTally{}
	for ages := range out.byPlaceAndSex() {
		place := ages[0].Place
		if tallies[place] == nil {
			tallies[place] = &unknownTally{}
		}
		var tally unknownTally
		spreadUnknownAge(ages, &tally)
		for _, s := range ages {
			spreadUnknownPeriod(s, len(ages) == 1 || s.Age != AllAges, &tally)
		}
		// The total of both sexes sorts last, and repeats what the sexes count.
		if ages[0].Sex == BothSexes {
			tallies[place].atLeast(tally)
		} else {
			tallies[place].add(tally)
		}
	}
	var notes Notes
	for _, place := range out.Places() {
		notes = append(notes, tallies[place].notes(place, t.Calendar)...)
	}
	out.Notes.Merge(notes)
	return out.Map(func(s Series) Series {
		s.Points = slices.DeleteFunc(s.Points, func(p Point) bool { return s.Age == UnknownAge || p.Period == UnknownPeriod })
		return s
	})
}

// DropUndated leaves out the deaths of unknown week, with a note. Prefer it to
// sharing them out when years are compared and some years do not report them.
func (t *Table) DropUndated() *Table {
	var notes Notes
	out := t.Map(func(s Series) Series {
		isUndated := func(p Point) bool { return p.Period == UnknownPeriod }
		if slices.ContainsFunc(s.Points, isUndated) {
			notes = append(notes, Note{Place: s.Place, Text: "deaths of unknown " + t.Calendar.PeriodName() + " are left out."})
			s.Points = slices.DeleteFunc(slices.Clone(s.Points), isUndated)
		}
		return s
	})
	out.Notes.Merge(notes)
	return out
}

type unknownTally struct{ age, period, dropped float64 }

func (u *unknownTally) add(v unknownTally) {
	*u = unknownTally{u.age + v.age, u.period + v.period, u.dropped + v.dropped}
}

func (u *unknownTally) atLeast(v unknownTally) {
	*u = unknownTally{max(u.age, v.age), max(u.period, v.period), max(u.dropped, v.dropped)}
}

func (u *unknownTally) notes(place Place, calendar Calendar) (notes Notes) {
	if u.age > 0 {
		notes.Add(place, "%.0f deaths of unknown age are shared out pro rata.", u.age)
	}
	if u.period > 0 {
		notes.Add(place, "%.0f deaths of unknown %s are shared out pro rata.", u.period, calendar.PeriodName())
	}
	if u.dropped > 0 {
		notes.Add(place, "%.0f deaths of unknown age or date are dropped: there are no known deaths to share them among.", u.dropped)
	}
	return notes
}

func spreadUnknownAge(ages []Series, tally *unknownTally) {
	for present, points := range crossSections(ages) {
		last := len(present) - 1
		if present[last] != UnknownAge || !(points[last].Deaths > 0) {
			continue
		}
		var known []*Point
		for i, g := range present[:last] {
			if g != AllAges {
				known = append(known, points[i])
			}
		}
		if shareOut(points[last].Deaths, known) {
			tally.age += points[last].Deaths
		} else {
			tally.dropped += points[last].Deaths
		}
	}
}

func spreadUnknownPeriod(s Series, counts bool, tally *unknownTally) {
	for _, unknown := range s.Points {
		if s.Age == UnknownAge || unknown.Period != UnknownPeriod || !(unknown.Deaths > 0) {
			continue
		}
		year := s.In(Year(unknown.Year)).Points[1:]
		known := make([]*Point, len(year))
		for i := range year {
			known[i] = &year[i]
		}
		switch shared := shareOut(unknown.Deaths, known); {
		case counts && shared:
			tally.period += unknown.Deaths
		case counts:
			tally.dropped += unknown.Deaths
		}
	}
}

// shareOut adds deaths to the points in proportion to theirs, if they have any.
func shareOut(deaths float64, among []*Point) bool {
	var known float64
	for _, p := range among {
		if !math.IsNaN(p.Deaths) {
			known += p.Deaths
		}
	}
	if known == 0 {
		return false
	}
	for _, p := range among {
		p.Deaths *= 1 + deaths/known
	}
	return true
}

func (s Series) hasUnknown() bool {
	_, isUndated := s.FirstUndated()
	return isUndated || s.Age == UnknownAge
}

// FirstUndated returns the first year that has deaths of unknown week, month or day, if any does.
func (s Series) FirstUndated() (year int, ok bool) {
	// An unknown period sorts first in its year, so the rest of a year need not be looked at.
	stride := max(1, s.Calendar.PeriodsIn(2019)-1)
	for i := 0; i < len(s.Points); i++ {
		year = s.Points[i].Year
		if s.Points[i].Period == UnknownPeriod {
			return year, true
		}
		for i+stride < len(s.Points) && s.Points[i+stride].Year == year {
			i += stride
		}
	}
	return 0, false
}
