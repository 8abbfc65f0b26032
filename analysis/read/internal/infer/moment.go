package infer

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/words"
)

// moment is a stamp on the calendar.
type moment struct {
	layout.Moment
	// fault is an error, except in a row of totals. If the period is impossible, it is one unless no one died in it.
	fault        *labelFault
	isImpossible bool
}

func (m moment) aside(fate ledger.Fate, why string) moment {
	m.Extent, m.Aside = layout.None, ledger.Reason{Fate: fate, Why: why}
	return m
}

// faulty keeps what a row of totals needs.
func (m moment) faulty(fault *labelFault) moment {
	if m.fault, m.Extent = fault, layout.Sum; m.Stated.Year == 0 {
		return m.aside(ledger.Total, "a total over all times")
	}
	return m
}

func (m moment) impossible(f *field, cause error, remedies ...hint.Flag) moment {
	m.fault, m.isImpossible = &labelFault{f, cause, remedies}, true
	return m.aside(ledger.Other, "the calendar has no such period")
}

func (c *clock) momentOf(s stamp) moment {
	w := s.period
	m := moment{Moment: layout.Moment{Time: analysis.Time{Year: w.Year, Period: 1}, Calendar: c.calendar, Stated: w}}
	blamed := cmp.Or(s.periodField, s.dateField)
	switch {
	case w.IsSpan:
		return m.aside(ledger.Other, layout.SeveralYears)
	case c.byDates && s.date.IsDate():
		day := dayOf(s.date)
		if day.Day() != s.date.Day {
			return m.impossible(blamed, fmt.Errorf("%d has no %d %s", w.Year, w.Day, time.Month(w.Month)))
		}
		if c.onlyMidYear && !isMidYear(day) {
			return m.aside(ledger.Other, "people, not at mid-year")
		}
		m.Time = c.calendar.TimeOf(day.AddDate(0, 0, c.shift()))
		return c.againstDate(m, s)
	case s.fault != nil, c.byDates && s.dateFault != nil:
		return m.faulty(cmp.Or(s.fault, s.dateFault))
	case w.Year == 0 && w.IsTotal:
		return m.aside(ledger.Total, "a total over all times")
	case w.Year == 0 && s.blank != nil:
		return m.faulty(&labelFault{field: s.blank, cause: errors.New("the time is missing; give it in every row")})
	case w.Year == 0:
		return m.faulty(&labelFault{field: blamed,
			cause: errors.New("nothing gives the year; add a column year, or write 2020-W07")})
	case w.IsUnknown && c.calendar != analysis.Annual:
		m.Period = analysis.UnknownPeriod
	case c.byDates && c.out.IsLineList && !w.IsTotal && s.blank == nil:
		m.Period = analysis.UnknownPeriod
		c.note("Some dates of death lack their day; those deaths count in their year, and in none of its days.")
	case c.calendar.IsWeekly() && w.Week != 0 && !c.byDates:
		return c.againstDate(c.ofWeek(m, s), s)
	case w.Month != 0 && (c.calendar == analysis.Monthly && !c.byDates || c.isMixed):
		m.Calendar, m.Period = analysis.Monthly, w.Month
	case c.byQuarters && w.Quarter != 0:
		m.Extent = layout.Piece
	case c.calendar == analysis.Annual && !c.byQuarters && !c.byDates:
	case s.blank != nil && !w.IsTotal:
		missing := fmt.Errorf("the %s is missing; give it in every row, or write unknown", c.calendar.PeriodName())
		return m.faulty(&labelFault{field: s.blank, cause: missing})
	default:
		m.Extent = layout.Sum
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
		m.Extent, m.Time = layout.Piece, analysis.Time{Year: year - 1, Period: c.calendar.PeriodsIn(year - 1)}
		return m
	case c.hasParts:
		m.Extent, m.Time = layout.Piece, analysis.Time{Year: year + 1, Period: 1}
		return m
	case week == words.WeekZero:
		cause = errors.New("0 is not a week; give its number, from 1, or write unknown")
	case c.calendar == analysis.ISOWeeks && week <= analysis.MMWRWeeks.PeriodsIn(year):
		cause = fmt.Errorf("%d has no week %d by ISO, though it has if weeks run from Sunday", year, week)
		return m.impossible(s.periodField, cause, hint.Flag{Name: "calendar", Value: "mmwr"}, c.asUnknown(s))
	default:
		cause = fmt.Errorf("%d has no week %d on the %s calendar; a week belongs to the year that has most of its days",
			year, week, strings.ToUpper(string(c.calendar)))
	}
	return m.impossible(s.periodField, cause, c.asUnknown(s))
}

// asUnknown returns the flag that keeps a week's deaths in its year, and in none of its weeks.
func (c *clock) asUnknown(s stamp) hint.Flag {
	return hint.Pair("label", fmt.Sprint(c.flagged(s.periodField), ":", max(s.period.Week, 0)), "unknown")
}

// againstDate compares a row's labels with its date. One week apart, they may only follow other rules.
func (c *clock) againstDate(m moment, s stamp) moment {
	if m.Extent != layout.Period || !s.date.IsDate() || s.periodField == nil || s.periodField == s.dateField {
		return m
	}
	c.dated++
	if s.period.Week <= 0 {
		// A day at New Year, or its week, may be counted to either year.
		near := func(days int) time.Time { return dayOf(s.date).AddDate(0, 0, days) }
		isNear := func(day time.Time) bool {
			return cmp.Or(s.period.Year, day.Year()) == day.Year() &&
				cmp.Or(s.period.Month, int(day.Month())) == int(day.Month())
		}
		isOfWeeks := c.calendar.IsWeekly() || c.calendar == analysis.Daily
		agrees := isNear(near(0)) || isOfWeeks && (isNear(near(-7)) || isNear(near(7)))
		if !agrees && !c.out.IsLineList {
			c.clashes, c.clash = c.clashes+1, s
		}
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
	switch used := map[bool]string{true: "the dates", false: "the week numbers"}[c.byDates]; {
	case apart > 7:
		cause := fmt.Errorf("week %d disagrees with the row's date, %s", s.period.Week, dayOf(s.date).Format(time.DateOnly))
		return m.faulty(&labelFault{s.periodField, cause, c.eitherTime(s)})
	case apart > 1:
		c.out.Notes.AddIn("", analysis.Year(m.Year),
			"In %d some dates lie a week from their week numbers; %s are used.", m.Year, used)
	case c.byDates && s.period.Year != 0 && max(s.period.Year-m.Year, m.Year-s.period.Year) > 0 && m.Period > 1 &&
		m.Period < 52 && c.calendar.IsWeekly():
		c.clashes, c.clash = c.clashes+1, s
	}
	return m
}

// eitherTime returns the flags that leave the time to the date, or to the other labels.
func (c *clock) eitherTime(s stamp) []hint.Flag {
	fields := c.down.where(func(f *field) bool { return f.role.IsTime() && f != s.dateField })
	return giving(c.reader, Ignore, append([]*field{s.dateField}, fields...))
}

// checkLabels asks where the dates are mostly in another year or month than the labels beside them, and else notes it.
func (c *clock) checkLabels() error {
	if c.clashes == 0 {
		return nil
	}
	s := c.clash
	problem := fmt.Sprintf("the date %s under %s disagrees with the year or month beside it, %s",
		dayOf(s.date).Format(time.DateOnly), s.dateField.name, s.period.Code())
	if 10*c.clashes > 9*c.dated {
		return c.refuse(problem, c.eitherTime(s)...)
	}
	c.out.Notes.Warn(analysis.Assumption, "In %d of %d periods, labels and dates differ, and the dates are used: %s.",
		c.clashes, c.dated, problem)
	return nil
}
