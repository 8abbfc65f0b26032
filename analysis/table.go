package analysis

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// Table holds deaths and population by place, sex, age and time. Its methods
// leave it unchanged and return new tables, which may share points with it.
//
// Totals are strata like any other, and a place's age groups may change over
// time. Sum with [Table.Regroup], [Table.WithBothSexes] and [Table.Partition], which count nothing twice.
type Table struct {
	Calendar Calendar
	// Series are in order of stratum, each stratum once.
	Series []Series
	Notes  Notes

	// settled is nil in a table that was written as a literal; see [Hierarchy].
	settled *settlement
}

// String lists the calendar, the strata and the notes.
func (t *Table) String() string { return fmt.Sprintf("&{%s %v %v}", t.Calendar, t.Series, t.Notes) }

// Find returns the series of a stratum. If there is none, the series is empty.
func (t *Table) Find(stratum Stratum) (Series, bool) {
	i, found := t.search(stratum)
	if !found {
		return Series{Stratum: stratum, Calendar: t.Calendar}, false
	}
	return t.Series[i], true
}

// search returns the position that a stratum has, or would have.
func (t *Table) search(stratum Stratum) (int, bool) {
	stratum.Place = t.spelt(stratum.Place)
	return slices.BinarySearchFunc(t.Series, stratum, func(s Series, want Stratum) int { return s.Compare(want) })
}

// spelt returns a place with its strata of the user's own in the table's order.
func (t *Table) spelt(place Place) Place {
	if strings.Count(string(place), ownMark) < 2 {
		return place
	}
	first, _ := slices.BinarySearchFunc(t.Series, place.Base()+ownMark, func(s Series, want Place) int {
		return cmp.Compare(s.Place, want)
	})
	if first == len(t.Series) {
		return place
	}
	if ordered := place.Keeping(OwnNames(t.Series[first].Place)...); len(ordered) == len(place) {
		return ordered
	}
	return place
}

// Years returns the span from the table's first year to its last.
func (t *Table) Years() Years {
	if len(t.Series) == 0 {
		return Years{0, -1}
	}
	years := t.Series[0].Years()
	for _, s := range t.Series {
		years = years.Union(s.Years())
	}
	return years
}

// Places returns the table's places in order of their codes.
func (t *Table) Places() []Place {
	return append([]Place{}, placesOf(t.Series)...)
}

// ByPlace yields a table for each place in order, without notes.
func (t *Table) ByPlace() iter.Seq[*Table] {
	return func(yield func(*Table) bool) {
		for strata := range t.byPlace() {
			if !yield(&Table{Calendar: strata[0].Calendar, Series: strata, settled: t.settled}) {
				return
			}
		}
	}
}

// Ages returns every age group that occurs, other than the total and unknown age.
func (t *Table) Ages() AgeScale {
	var ages AgeScale
	for _, s := range t.Series {
		if s.Age != AllAges && s.Age != UnknownAge {
			ages = append(ages, s.Age)
		}
	}
	slices.SortFunc(ages, AgeGroup.Compare)
	return slices.Compact(ages)
}

// HasDeaths reports whether any count of deaths is known.
func (t *Table) HasDeaths() bool {
	return t.anyPoint(func(p Point) bool { return !math.IsNaN(p.Deaths) })
}

// HasPopulation reports whether any population is known.
func (t *Table) HasPopulation() bool {
	return t.anyPoint(func(p Point) bool { return !math.IsNaN(p.Population) })
}

func (t *Table) anyPoint(holds func(Point) bool) bool {
	return slices.ContainsFunc(t.Series, func(s Series) bool { return slices.ContainsFunc(s.Points, holds) })
}

// Selection picks part of a table. A field left empty picks everything.
type Selection struct {
	Places []Place
	Sexes  []Sex
	Ages   AgeScale
	Years  Years
}

// Select returns the chosen part of the table, with the notes that concern it. A place
// picks its strata of the user's own too. If nothing matches, a note says what the table has.
func (t *Table) Select(want Selection) *Table {
	isWanted := setOf(want.Places)
	out := t.Map(func(s Series) Series {
		switch {
		case len(isWanted) > 0 && !isWanted[s.Place.key()] && !isWanted[s.Place.Base()]:
			s.Points = nil
		case !picks(want.Sexes, s.Sex) || !picks(want.Ages, s.Age):
			s.Points = nil
		case want.Years != Years{}:
			s = s.In(want.Years)
		}
		return s
	})
	if len(want.Places) > 0 {
		out.Notes = out.Notes.For(want.Places...)
	}
	if want.Years != (Years{}) {
		out.Notes = out.Notes.In(want.Years)
	}
	if len(out.Series) == 0 && len(t.Series) > 0 {
		out.Notes.Add("", "The selection matches nothing. The table has %s.", t.Contents())
	}
	return out
}

// setOf returns the keys of some places.
func setOf(places []Place) map[Place]bool {
	set := make(map[Place]bool, len(places))
	for _, place := range places {
		set[place.key()] = true
	}
	return set
}

func picks[T comparable](wanted []T, value T) bool {
	return len(wanted) == 0 || slices.Contains(wanted, value)
}

// Map returns the table of each series passed through change, less those that
// come out empty. change must keep the stratum and not write to the points it is given.
func (t *Table) Map(change func(Series) Series) *Table {
	out := t.WithSeries(nil)
	for _, s := range t.Series {
		if s = change(s); len(s.Points) > 0 {
			out.Series = append(out.Series, s)
		}
	}
	if t.Calendar == Mixed {
		out.settleCalendar()
	}
	return out
}

func (t *Table) settleCalendar() {
	for i, s := range t.Series {
		if i == 0 {
			t.Calendar = s.Calendar
		} else if s.Calendar != t.Calendar {
			t.Calendar = Mixed
		}
	}
}

// ByCalendar returns a table for each calendar in use.
func (t *Table) ByCalendar() []*Table {
	var tables []*Table
	for _, first := range t.Series {
		if !slices.ContainsFunc(tables, func(part *Table) bool { return part.Calendar == first.Calendar }) {
			tables = append(tables, t.Map(func(s Series) Series {
				if s.Calendar != first.Calendar {
					s.Points = nil
				}
				return s
			}))
		}
	}
	return tables
}

// Merge joins tables by stratum and time, such as one of deaths with one of
// population, or those of several places. It is an error for two to give
// different values for the same thing, or one place two calendars.
// The order of the strata of the user's own, letter case and invisible spaces make no new stratum.
func Merge(tables ...*Table) (*Table, error) {
	if len(tables) == 0 {
		return nil, fmt.Errorf("no tables to merge")
	}
	out := &Table{Calendar: tables[0].Calendar}
	var all []Series
	var notes Notes
	for _, t := range tables {
		all = append(all, t.Series...)
		notes = append(notes, t.Notes...)
	}
	inOneOrder(all)
	stated, earlier := settlementsOf(tables)
	out.Notes.Merge(respell(all, stated.Listed, notes))
	slices.SortStableFunc(all, func(a, b Series) int { return a.Compare(b.Stratum) })
	for _, s := range all {
		last := len(out.Series) - 1
		if last >= 0 && out.Series[last].Place == s.Place && out.Series[last].Calendar != s.Calendar {
			return nil, fmt.Errorf("%s has data on the %s calendar and on the %s one; give an annual population apart from the deaths", s.Place.Name(), out.Series[last].Calendar, s.Calendar)
		}
		if last < 0 || out.Series[last].Stratum != s.Stratum {
			out.Series = append(out.Series, s)
			continue
		}
		merged, err := mergeSeries(out.Series[last], s)
		if err != nil {
			return nil, err
		}
		out.Series[last] = merged
	}
	out.settleCalendar()
	if len(earlier) == 1 {
		out.settled = earlier[0]
	} else if len(earlier) > 1 {
		out.settled = newSettlement(stated, out.Series, earlier...)
	}
	return out, nil
}

func mergeSeries(a, b Series) (Series, error) {
	merged := Series{Stratum: a.Stratum, Calendar: a.Calendar}
	for _, t := range timesOf([]Series{a, b}) {
		p, q := a.At(t), b.At(t)
		deaths, deathsAgree := either(p.Deaths, q.Deaths)
		population, populationsAgree := either(p.Population, q.Population)
		if !deathsAgree || !populationsAgree {
			return Series{}, fmt.Errorf("%s, %s is given twice with different values", a.Stratum, a.Calendar.Format(t))
		}
		merged.Points = append(merged.Points, Point{t, deaths, population})
	}
	return merged, nil
}

func either(a, b float64) (value float64, agree bool) {
	if math.IsNaN(a) {
		return b, true
	}
	return a, math.IsNaN(b) || a == b
}

// timesOf returns every time that occurs in any of the series, in order.
func timesOf(series []Series) []Time {
	longest := 0
	for _, s := range series {
		longest = max(longest, len(s.Points))
	}
	times := make([]Time, 0, longest)
	for _, points := range crossSections(series) {
		times = append(times, points[0].Time)
	}
	return times
}

// WithoutPopulation returns the table with its deaths alone.
func (t *Table) WithoutPopulation() *Table {
	return t.Map(func(s Series) Series {
		s.Points = slices.Clone(s.Points)
		for i := range s.Points {
			s.Points[i].Population = math.NaN()
		}
		return s
	})
}
