package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
)

// fate is what becomes of the numbers at one time.
type fate uint8

const (
	kept fate = iota
	// piece is part of the period of its time: a quarter of a year, or the days of a week that lie in another year.
	piece
	// total is a sum over periods, and serves as a check.
	total
	skipped
	// faulty is an error, except in a row of totals. impossible is one unless the cell holds nothing.
	faulty
	impossible
)

// moment is a stamp on the calendar.
type moment struct {
	analysis.Time
	calendar analysis.Calendar
	fate     fate
	fault    *labelFault
	// stated is the time as its labels have it.
	stated words.When
}

func (c *clock) momentOf(s stamp) moment {
	w := s.period
	m := moment{Time: analysis.Time{Year: w.Year, Period: 1}, calendar: c.calendar, stated: w}
	fail := func(fate fate, f *field, cause error) moment {
		m.fate, m.fault = fate, &labelFault{cmp.Or(f, s.periodField, s.dateField), cause}
		return m
	}
	switch {
	case w.IsSpan:
		m.fate = skipped
		return m
	case c.byDates && s.date.IsDate():
		if day := dayOf(s.date); day.Day() != s.date.Day {
			return fail(impossible, nil, fmt.Errorf("%d has no %d %s", w.Year, w.Day, time.Month(w.Month)))
		}
		if c.onlyMidYear && !isMidYear(dayOf(s.date)) {
			m.fate = skipped
		}
		m.Time = c.calendar.TimeOf(dayOf(s.date).AddDate(0, 0, c.shift()))
		return c.againstDate(m, s)
	case s.fault != nil, c.byDates && s.dateFault != nil:
		m.fate, m.fault = faulty, cmp.Or(s.fault, s.dateFault)
		return m
	case w.Year == 0 && w.IsTotal:
		m.fate = skipped
		return m
	case w.Year == 0 && s.blank != nil:
		return fail(faulty, s.blank, errors.New("the time is missing; give it in every row"))
	case w.Year == 0:
		return fail(faulty, nil, errors.New("nothing gives the year; add a column year, or write 2020-W07"))
	case w.IsUnknown && c.calendar != analysis.Annual:
		m.Period = analysis.UnknownPeriod
	case c.calendar.IsWeekly() && w.Week != 0 && !c.byDates:
		return c.againstDate(c.ofWeek(m, s), s)
	case w.Month != 0 && (c.calendar == analysis.Monthly && !c.byDates || c.isMixed):
		m.calendar, m.Period = analysis.Monthly, w.Month
	case c.byQuarters && w.Quarter != 0:
		m.fate = piece
	case c.calendar == analysis.Annual && !c.byQuarters && !c.byDates:
	case s.blank != nil && !w.IsTotal:
		return fail(faulty, s.blank,
			fmt.Errorf("the %s is missing; give it in every row, or write unknown", c.calendar.PeriodName()))
	default:
		m.fate = total
	}
	return m
}

func (c *clock) shift() int {
	if c.calendar.IsWeekly() {
		return c.toMiddle
	}
	return 0
}

func (c *clock) ofWeek(m moment, s stamp) moment {
	year, week := s.period.Year, s.period.Week
	weeks := c.calendar.PeriodsIn(year)
	var cause error
	switch m.Period = week; {
	case week > 0 && week <= weeks:
		return m
	case c.hasParts && week == words.WeekZero:
		m.fate, m.Time = piece, analysis.Time{Year: year - 1, Period: c.calendar.PeriodsIn(year - 1)}
		return m
	case c.hasParts:
		m.fate, m.Time = piece, analysis.Time{Year: year + 1, Period: 1}
		return m
	case week == words.WeekZero:
		cause = errors.New("0 is not a week; give its number, from 1, or write unknown")
	case c.calendar == analysis.ISOWeeks && week <= analysis.MMWRWeeks.PeriodsIn(year):
		cause = fmt.Errorf("%d has no week %d by ISO; if weeks run from Sunday, "+
			"pass --calendar mmwr or name the column mmwr_week", year, week)
	default:
		cause = fmt.Errorf("%d has no week %d on the %s calendar; a week belongs to the year that has most of its days",
			year, week, strings.ToUpper(string(c.calendar)))
	}
	m.fate, m.fault = impossible, &labelFault{s.periodField, cause}
	return m
}

// againstDate compares a row's week number with its date. One week apart, they may only follow other rules.
func (c *clock) againstDate(m moment, s stamp) moment {
	if m.fate != kept || s.period.Week <= 0 || !s.date.IsDate() {
		return m
	}
	weeks := cmp.Or(c.asked(), analysis.ISOWeeks)
	if c.calendar.IsWeekly() {
		weeks = c.calendar
	}
	day, apart := dayOf(s.date).AddDate(0, 0, c.shift()), 1<<30
	for year := s.date.Year - 1; year <= s.date.Year+1; year++ {
		if s.period.Year == 0 || s.period.Year == year || c.byDates {
			dates := weeks.Dates(analysis.Time{Year: year, Period: s.period.Week})
			apart = min(apart, int(max(dates.First.Sub(day), day.Sub(dates.Last)).Hours()/24))
		}
	}
	if apart > 7 {
		m.fate = faulty
		m.fault = &labelFault{s.periodField,
			fmt.Errorf("week %d disagrees with the row's date, %s; correct one, or pass %s",
				s.period.Week, dayOf(s.date).Format(time.DateOnly), Flag("column", "ignore="+s.dateField.name))}
	} else if apart > 1 && !c.byDates {
		c.notes.AddIn("", analysis.Year(m.Year),
			"In %d some dates lie a week from their week numbers, which are used.", m.Year)
	}
	return m
}
