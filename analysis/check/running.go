package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// course counts how a series moves from one period to the next within its years.
type course struct {
	rises, falls int
	// restarts counts the new years that begin far below the end of the last.
	restarts        int
	lowest, highest float64
}

// leastRises is the fewest rises, with hardly a fall, that chance cannot explain, and longRun that no epidemic can.
const leastRises, longRun = 10, 50

func courseOf(s analysis.Series) course {
	c, last := course{lowest: math.Inf(1)}, analysis.MissingPoint(analysis.Time{})
	for _, p := range s.Points {
		if math.IsNaN(p.Deaths) || p.Period == analysis.UnknownPeriod {
			continue
		}
		switch {
		case p.Deaths > last.Deaths:
			c.rises++
		case p.Deaths < last.Deaths/2 && p.Year != last.Year:
			c.restarts++
		case p.Deaths < last.Deaths:
			c.falls++
		}
		if c.falls > len(s.Points)/20 {
			return course{}
		}
		c.lowest, c.highest, last = min(c.lowest, p.Deaths), max(c.highest, p.Deaths), p
	}
	return c
}

// Course says whether the counts of a table are running totals.
type Course uint8

// The courses.
const (
	// Unstated leaves it to the numbers.
	Unstated Course = iota
	Running
	// Separate counts are each period's own.
	Separate
)

// ErrMayBeRunning refuses counts that only rise, but not for so long that they must be running totals.
var ErrMayBeRunning = errors.New("the deaths only rise, so they may be running totals, or else those of a growing epidemic")

func (c course) mayBeRunning() bool {
	return c.rises >= leastRises && 20*c.falls <= c.rises && (c.highest >= 5*c.lowest || c.rises >= longRun)
}

// courseOfTable adds up the courses of the series that only rise, if those are most. longest is that of one.
func courseOfTable(table *analysis.Table) (all, longest course) {
	var rising, others int
	for _, s := range table.Series {
		if 2*others >= len(table.Series) {
			break // the rest cannot outnumber them
		}
		switch c := courseOf(s); {
		case s.Calendar == analysis.Annual:
		case c == course{}:
			others++
		case c.mayBeRunning(), c.falls == 0 && c.rises > leastRises/2:
			rising++
			all.rises, all.falls, all.restarts = all.rises+c.rises, all.falls+c.falls, all.restarts+c.restarts
			if c.mayBeRunning() && c.rises > longest.rises {
				longest = c
			}
		}
	}
	if rising <= others {
		return course{}, course{}
	}
	return all, longest
}

// withoutRunningTotals takes differences if the counts are stated to be running totals, or if they rise for longer
// than any epidemic has or start again each year.
func withoutRunningTotals(table *analysis.Table, stated Course) (*analysis.Table, error) {
	if stated == Separate {
		return table, nil
	}
	all, longest := courseOfTable(table)
	text := "The deaths are running totals, and each period has its increase."
	switch {
	case stated == Running:
	case longest.rises >= longRun || longest.restarts > 0:
		text = "The deaths only ever rise, so they are running totals, and each period has its increase."
	case longest.rises > 0 && all.falls == 0:
		return nil, ErrMayBeRunning
	case longest.rises > 0 || all.rises >= 2*leastRises:
		table.Notes.Warn(analysis.Assumption, "The deaths hardly ever fall. They are read as each period's own; "+
			"if they are running totals, pass --running-totals.")
		fallthrough
	default:
		return table, nil
	}
	var failure error
	out := table.Map(func(s analysis.Series) analysis.Series {
		steps, err := differences(s, all.restarts > 0)
		if failure == nil {
			failure = err
		}
		return steps
	})
	out.Notes.Add("", "%s", text)
	return out, failure
}

// differences leaves a period missing if the one before it is, unless its total is small enough to be the first.
func differences(s analysis.Series, restartsYearly bool) (analysis.Series, error) {
	totals := s
	s.Points = slices.Clone(s.Points)
	for i, p := range totals.Points {
		if p.Period == analysis.UnknownPeriod || p.Period == 1 && restartsYearly {
			continue
		}
		before := s.Calendar.TimeOf(s.Calendar.Dates(p.Time).First.AddDate(0, 0, -1))
		earlier := totals.At(before).Deaths
		if math.IsNaN(earlier) && i+3 < len(s.Points) && p.Deaths <= (totals.Points[i+3].Deaths-p.Deaths)/2 {
			continue
		}
		s.Points[i].Deaths -= earlier
		if s.Points[i].Deaths < 0 {
			return s, fmt.Errorf("the deaths of %s are running totals, but fall in %s; give each %s's own deaths",
				s.Stratum, s.Calendar.Format(p.Time), s.Calendar.PeriodName())
		}
	}
	return s, nil
}
