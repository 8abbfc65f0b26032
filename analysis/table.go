package analysis

import (
	"fmt"
	"math"
	"slices"
)

// Table holds deaths and population by place, sex, age and time. Its methods
// leave it unchanged and return new tables, which may share points with it.
//
// Totals are strata like any other, and a place's age groups may change over
// time. Sum with [Table.Regroup] and [Table.WithBothSexes], which count nothing twice.
type Table struct {
	Calendar Calendar
	// Series are in order of stratum, each stratum once.
	Series []Series
	Notes  Notes
}

// Find returns the series of a stratum. If there is none, the series is empty.
func (t *Table) Find(stratum Stratum) (Series, bool) {
	i, found := slices.BinarySearchFunc(t.Series, stratum, func(s Series, want Stratum) int { return s.Compare(want) })
	if !found {
		return Series{Stratum: stratum, Calendar: t.Calendar}, false
	}
	return t.Series[i], true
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
	places := make([]Place, len(t.Series))
	for i, s := range t.Series {
		places[i] = s.Place
	}
	return slices.Compact(places)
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
	out := t.Map(func(s Series) Series {
		switch {
		case !picks(want.Places, s.Place) && !picks(want.Places, s.Place.Base()):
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

func picks[T comparable](wanted []T, value T) bool {
	return len(wanted) == 0 || slices.Contains(wanted, value)
}

// Map returns the table of each series passed through change, less those that
// come out empty. change must keep the stratum and not write to the points it is given.
func (t *Table) Map(change func(Series) Series) *Table {
	out := &Table{Calendar: t.Calendar, Notes: slices.Clip(t.Notes)}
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
func Merge(tables ...*Table) (*Table, error) {
	if len(tables) == 0 {
		return nil, fmt.Errorf("no tables to merge")
	}
	out := &Table{Calendar: tables[0].Calendar}
	var all []Series
	for _, t := range tables {
		all = append(all, t.Series...)
		out.Notes.Merge(t.Notes)
	}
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
	var times []Time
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
