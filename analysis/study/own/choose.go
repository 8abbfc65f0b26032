package own

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
)

const (
	usualTraining, leastTraining = 5, 2
	// longestPeriod is in years. Further ahead a forecast says little.
	longestPeriod = 3
)

// unusual are the years that Graunt does not train on unasked.
var unusual = analysis.Years{First: 2020, Last: 2022}

// extent says which times most of a table's places have.
type extent struct {
	calendar analysis.Calendar
	years    analysis.Years
	// whole has the years that are all but complete.
	whole map[int]bool
	// end is the last period whose deaths look fully registered.
	end analysis.Time
}

func extentOf(table *analysis.Table) extent {
	e := extent{calendar: table.Calendar, years: table.Years(), whole: map[int]bool{}}
	places := table.Sums(false, false)
	having, partYears := map[int]int{}, map[analysis.Place]int{}
	for _, note := range check.PartYears(table) {
		partYears[note.Place] = note.Years.Last
	}
	var ends []analysis.Time
	for _, s := range places {
		known := slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool {
			return math.IsNaN(p.Deaths) || p.Period == analysis.UnknownPeriod
		})
		s.Points = known
		for year := range s.Years().All() {
			if 10*len(s.In(analysis.Year(year)).Points) >= 9*s.Calendar.PeriodsIn(year) {
				having[year]++
			}
		}
		n := len(known) - len(s.Unfinished())
		if n > 0 && known[n-1].Year == partYears[s.Place.Base()] {
			n--
		}
		if n > 0 && s.Calendar == e.calendar {
			ends = append(ends, known[n-1].Time)
		}
	}
	for year, n := range having {
		e.whole[year] = 2*n >= len(places)
	}
	if len(ends) == 0 {
		return e
	}
	// A place that is a few weeks behind the others sets the end for all.
	slices.SortFunc(ends, analysis.Time.Compare)
	soonest := e.calendar.Dates(ends[len(ends)/2]).Last.AddDate(0, -3, 0)
	e.end = ends[slices.IndexFunc(ends, func(t analysis.Time) bool {
		return !e.calendar.Dates(t).Last.Before(soonest)
	})]
	return e
}

// trainingBefore returns the latest run of ordinary whole years before a year. A short run gives way to an earlier one.
func (e extent) trainingBefore(year int) (analysis.Years, bool) {
	isUsable := func(year int) bool { return e.whole[year] && !unusual.Contains(year) }
	const furthestBack = 8
	for _, least := range []int{leastTraining + 1, leastTraining} {
		for last := year - 1; last >= year-furthestBack; last-- {
			run := analysis.Years{First: last + 1, Last: last}
			for run.Len() < usualTraining && isUsable(run.First-1) {
				run.First--
			}
			if run.Len() >= least {
				return run, true
			}
		}
	}
	return analysis.Years{}, false
}

// periodFrom returns up to three years from a period on, as far as the deaths go.
func (e extent) periodFrom(first analysis.Time) (analysis.Range, bool) {
	years := analysis.Years{First: first.Year, Last: min(e.end.Year, first.Year+longestPeriod-1)}
	last := analysis.Time{Year: years.Last, Period: e.calendar.PeriodsIn(years.Last)}
	// Many sources have no week 53.
	isCut := e.end.Compare(last) < 0 && (!e.calendar.IsWeekly() || e.end.Period < 52)
	if isCut {
		last = e.end
	}
	calendar := e.calendar
	if calendar.IsWeekly() {
		calendar = analysis.ISOWeeks // a range's weeks are taken by their numbers
	}
	if first.Period == 1 && !isCut {
		return years.Range(), years.Len() > 0
	}
	return analysis.Range{Calendar: calendar, Span: analysis.Span{First: first, Last: last}}, first.Compare(last) <= 0
}

// firstYear returns the year that the period starts in, if the user gave neither range.
func (e extent) firstYear() int {
	train, ok := e.trainingBefore(unusual.First)
	if ok && train.Last == unusual.First-1 && e.end.Year >= unusual.First {
		return unusual.First
	}
	year := e.end.Year
	if _, ok := e.trainingBefore(year - 1); ok && !e.whole[year] && e.whole[year-1] {
		year--
	}
	return year
}

// choose completes the training and the period.
func (e extent) choose(train, period analysis.Range) (analysis.Range, analysis.Range, error) {
	if period.IsZero() {
		first := analysis.Time{Year: e.firstYear(), Period: 1}
		if !train.IsZero() {
			first = e.calendar.TimeOf(train.Dates().Last.AddDate(0, 0, 1))
		}
		if span, err := train.On(e.calendar); !train.IsZero() && err == nil && span.Contains(first) {
			first = e.calendar.TimeOf(e.calendar.Dates(first).Last.AddDate(0, 0, 1))
		}
		if train.Calendar == analysis.Annual {
			first = analysis.Time{Year: train.Span.Last.Year + 1, Period: 1}
		}
		var ok bool
		if period, ok = e.periodFrom(first); !ok {
			return train, period, fmt.Errorf("the deaths cover %s, and leave no period after the training; "+
				"give --train and --period", e.years)
		}
	}
	if !train.IsZero() {
		return train, period, nil
	}
	years, ok := e.trainingBefore(period.Span.First.Year)
	if !ok {
		return train, period,
			fmt.Errorf("the deaths cover %s, and a baseline needs %d whole years in a row before the "+
				"period, outside %s; add earlier years, or give --train and --period yourself, with --model mean "+
				"if the training is one year", e.years, leastTraining, unusual)
	}
	return years.Range(), period, nil
}
