package check

import (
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

// leastRises is the fewest rises, with hardly a fall, that chance cannot explain.
const leastRises = 10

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

func (c course) isRunning() bool {
	const longRun = 50
	return c.rises >= leastRises && 20*c.falls <= c.rises && (c.highest >= 5*c.lowest || c.rises >= longRun)
}

// withoutRunningTotals takes differences if most of the deaths are in series that only rise.
func withoutRunningTotals(table *analysis.Table) (*analysis.Table, error) {
	var running, others, restarts int
	for _, s := range table.Series {
		if 2*others >= len(table.Series) {
			break // the rest cannot outnumber them
		}
		switch c := courseOf(s); {
		case s.Calendar == analysis.Annual:
		case c.isRunning():
			running++
			restarts += c.restarts
		case c == course{}:
			others++
		}
	}
	if running <= others {
		return table, nil
	}
	var failure error
	out := table.Map(func(s analysis.Series) analysis.Series {
		steps, err := differences(s, restarts > 0)
		if failure == nil {
			failure = err
		}
		return steps
	})
	out.Notes.Add("", "The deaths only ever rise, so they are running totals, and each period has its increase.")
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
