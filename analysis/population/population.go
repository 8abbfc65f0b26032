// Package population carries annual populations to weeks, months and later years.
package population

import (
	"errors"
	"math"
	"slices"
	"sort"
	"time"

	"example.org/graunt/analysis"
)

// Anchor gives the instant at which a year's population holds.
type Anchor func(year int) time.Time

// MidYear is the anchor for exposures and mid-year estimates.
func MidYear(year int) time.Time {
	return analysis.Annual.Dates(analysis.Time{Year: year, Period: 1}).Middle()
}

// Week26 puts a year's population in the middle of ISO week 26.
func Week26(year int) time.Time {
	return analysis.ISOWeeks.Dates(analysis.Time{Year: year, Period: 26}).Middle()
}

// NewYear is the anchor for populations on 1 January.
func NewYear(year int) time.Time { return analysis.Date(year, time.January, 1) }

// Interpolate returns the population as a function of time. It is linear
// between the years of the annual series, and beyond them continues the line
// through the nearest two. One year gives a constant. The value is NaN if no
// year is known, or where the line has fallen below zero.
func Interpolate(annual analysis.Series, anchor Anchor) func(time.Time) float64 {
	var x, y []float64
	for _, p := range annual.Points {
		if !math.IsNaN(p.Population) {
			x, y = append(x, float64(anchor(p.Year).Unix())), append(y, p.Population)
		}
	}
	return func(t time.Time) float64 {
		switch len(x) {
		case 0:
			return math.NaN()
		case 1:
			return y[0]
		}
		at := float64(t.Unix())
		i := min(max(sort.SearchFloat64s(x, at), 1), len(x)-1)
		if value := y[i-1] + (y[i]-y[i-1])*(at-x[i-1])/(x[i]-x[i-1]); value >= 0 {
			return value
		}
		return math.NaN()
	}
}

// Attach returns deaths with each period's population interpolated from an
// annual table, at the middle of the period. The annual table's ages are
// summed to those of the deaths by their bounds. Notes name the strata that
// have no population, and the years that are extrapolated.
func Attach(deaths, annual *analysis.Table, anchor Anchor) (*analysis.Table, error) {
	return attach(deaths, annual, anchor, func(c analysis.Calendar, t analysis.Time) time.Time { return c.Dates(t).Middle() })
}

// AttachYearly is [Attach] with each year's mid-year population for all of its periods.
func AttachYearly(deaths, annual *analysis.Table) (*analysis.Table, error) {
	return attach(deaths, annual, MidYear, func(_ analysis.Calendar, t analysis.Time) time.Time { return MidYear(t.Year) })
}

func attach(deaths, annual *analysis.Table, anchor Anchor, instant func(analysis.Calendar, analysis.Time) time.Time) (*analysis.Table, error) {
	if annual.Calendar != analysis.Annual {
		return nil, errors.New("the population must be annual; see Table.AnnualPopulation")
	}
	scale := append(deaths.Ages(), analysis.AllAges)
	annual = annual.Select(analysis.Selection{Places: deaths.Places()}).WithBothSexes().Regroup(scale)
	notes := slices.Clip(annual.Notes)
	out := deaths.Map(func(s analysis.Series) analysis.Series {
		source, _ := annual.Find(s.Stratum)
		source.Points = slices.DeleteFunc(slices.Clone(source.Points), func(p analysis.Point) bool { return math.IsNaN(p.Population) })
		notes = append(notes, reach(s, source)...)
		at := Interpolate(source, anchor)
		s.Points = slices.Clone(s.Points)
		for i, p := range s.Points {
			s.Points[i].Population = at(instant(s.Calendar, p.Time))
		}
		return s
	})
	out.Notes.Merge(notes)
	return out, nil
}

// reach returns the notes on the years of a series that its source of population lacks.
func reach(s, source analysis.Series) (notes analysis.Notes) {
	if s.Age == analysis.UnknownAge {
		return nil
	}
	if len(source.Points) == 0 {
		notes.Add(s.Place, "there is no population for sex %s, age %s.", s.Sex, s.Age.Label())
		return notes
	}
	needed, known := s.Years(), source.Years()
	for _, beyond := range []analysis.Years{{First: needed.First, Last: known.First - 1}, {First: known.Last + 1, Last: needed.Last}} {
		if beyond.Len() > 0 {
			notes.Add(s.Place, "the population of %s is extrapolated from the nearest years.", beyond)
		}
	}
	for i, p := range source.Points[1:] {
		between := analysis.Years{First: max(source.Points[i].Year+1, needed.First), Last: min(p.Year-1, needed.Last)}
		if between.Len() > 0 {
			notes.Add(s.Place, "the population of %s is interpolated between the years around it.", between)
		}
	}
	return notes
}
