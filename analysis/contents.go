package analysis

import (
	"fmt"
	"slices"
	"strings"
)

// Contents says in a line which places, sexes, ages and years the table has.
func (t *Table) Contents() string {
	if len(t.Series) == 0 {
		return "nothing"
	}
	var places, sexes []string
	for _, place := range t.Places() {
		if place.IsCountry() && place == place.Base() {
			places = append(places, string(place))
		} else {
			places = append(places, place.Name())
		}
	}
	for _, sex := range []Sex{Female, Male, BothSexes} {
		if slices.ContainsFunc(t.Series, func(s Series) bool { return s.Sex == sex }) {
			sexes = append(sexes, string(sex))
		}
	}
	ages := t.Ages().Label()
	if ages == "" {
		ages = "total"
	}
	return fmt.Sprintf("the places %s; the sexes %s; the ages %s; the years %s",
		FirstFew(places, 12), strings.Join(sexes, ", "), ages, t.Years())
}

// FirstFew joins up to so many items, and counts the others.
func FirstFew(items []string, most int) string {
	if len(items) <= most+1 {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}

// NeedAnnual returns an error, with the remedy, unless the table is annual.
func (t *Table) NeedAnnual() error {
	if t.Calendar == Annual || len(t.Series) == 0 {
		return nil
	}
	unit := t.Calendar.PeriodName()
	return fmt.Errorf("the deaths are by %s, and annual data are needed; sum them with Table.CalendarYears", unit)
}

// Span returns the table's first and last period.
func (t *Table) Span() Span {
	var span Span
	for _, s := range t.Series {
		for _, p := range s.Points {
			if p.Period == UnknownPeriod {
				continue
			}
			if span.First.Year == 0 || p.Compare(span.First) < 0 {
				span.First = p.Time
			}
			if p.Compare(span.Last) > 0 {
				span.Last = p.Time
			}
		}
	}
	return span
}

// Only returns the series of exactly these places. [Table.Select] takes their strata of the user's own too.
func (t *Table) Only(places ...Place) *Table {
	isWanted := setOf(places)
	out := t.Map(func(s Series) Series {
		if !isWanted[s.Place.key()] {
			s.Points = nil
		}
		return s
	})
	out.Notes = out.Notes.For(places...)
	return out
}

// WithoutAllPlaces leaves out, with a note, the rows that a file has for all its places together.
// Where the places are kept apart, such rows would be a sum among them.
func (t *Table) WithoutAllPlaces() *Table {
	isAll := func(s Series) bool { return s.Place.Base() == AllPlaces }
	if !t.Hierarchy().StatesTotal || !slices.ContainsFunc(t.Series, isAll) {
		return t
	}
	parts := t.WithSeries(slices.DeleteFunc(slices.Clone(t.Series), isAll))
	if len(parts.Series) == 0 {
		return t
	}
	parts.Notes.Add("", "The rows for all places together are left out, so that nothing counts twice; "+
		"a sum over places, as with --by year, gives them.")
	return parts
}
