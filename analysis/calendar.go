package analysis

import (
	"cmp"
	"fmt"
	"time"
)

// Calendar is a way to divide years into periods.
type Calendar string

// The calendars. In both kinds of week, week 1 is the one that holds 4 January,
// and a year has 52 or 53 weeks.
const (
	ISOWeeks  Calendar = "iso"  // Monday to Sunday
	MMWRWeeks Calendar = "mmwr" // Sunday to Saturday, as the US CDC counts
	Daily     Calendar = "daily"
	Monthly   Calendar = "monthly"
	Annual    Calendar = "annual"
	// Mixed is that of a table whose places differ in calendar; see [Table.ByCalendar].
	Mixed Calendar = "mixed"
)

// UnknownPeriod is the [Time.Period] of deaths known only by their year.
const UnknownPeriod = 0

// Time names one period of a [Calendar].
type Time struct {
	Year int
	// Period is the week, month or day of the year, from 1. It is 1 in annual data.
	Period int
}

// Compare orders times.
func (t Time) Compare(other Time) int {
	if t.Year != other.Year {
		return cmp.Compare(t.Year, other.Year)
	}
	return cmp.Compare(t.Period, other.Period)
}

// IsWeekly reports whether the calendar's periods are weeks.
func (c Calendar) IsWeekly() bool { return c == ISOWeeks || c == MMWRWeeks }

// PeriodName returns week, day, month or year.
func (c Calendar) PeriodName() string {
	switch c {
	case Daily:
		return "day"
	case Monthly:
		return "month"
	case Annual:
		return "year"
	default:
		return "week"
	}
}

// PeriodsIn returns the number of periods in the year.
func (c Calendar) PeriodsIn(year int) int {
	switch c {
	case Daily:
		if year%4 == 0 && (year%100 != 0 || year%400 == 0) {
			return 366
		}
		return 365
	case Monthly:
		return 12
	case Annual:
		return 1
	default:
		return c.weeksIn(year)
	}
}

// weeksIn is 53 if the year starts or ends on the middle day of a week.
func (c Calendar) weeksIn(year int) int {
	middle := time.Thursday
	if c == MMWRWeeks {
		middle = time.Wednesday
	}
	const cycle = 400 // years, after which the weekdays repeat
	year = year%cycle + 2*cycle
	lastDay := func(y int) time.Weekday { return time.Weekday((y + y/4 - y/100 + y/400) % 7) }
	if lastDay(year) == middle || lastDay(year-1) == middle-1 {
		return 53
	}
	return 52
}

// Dates returns the days that the period covers.
func (c Calendar) Dates(t Time) DateRange {
	switch c {
	case Daily:
		day := Date(t.Year, time.January, t.Period)
		return DateRange{day, day}
	case Monthly:
		return DateRange{Date(t.Year, time.Month(t.Period), 1), Date(t.Year, time.Month(t.Period+1), 0)}
	case Annual:
		return DateRange{Date(t.Year, time.January, 1), Date(t.Year, time.December, 31)}
	default:
		const day = 24 * time.Hour
		first := c.weekOne(t.Year).Add(time.Duration(t.Period-1) * 7 * day)
		return DateRange{first, first.Add(6 * day)}
	}
}

// DecimalYear returns the middle of the period as a number such as 2020.5, for drawing.
func (c Calendar) DecimalYear(t Time) float64 {
	// A year's first or last week may have its middle a few hours outside the year.
	return min(max(DecimalYear(c.Dates(t).Middle()), float64(t.Year)), float64(t.Year+1))
}

// TimeOf returns the period that holds the day.
func (c Calendar) TimeOf(day time.Time) Time {
	switch c {
	case Daily:
		return Time{day.Year(), day.YearDay()}
	case Monthly:
		return Time{day.Year(), int(day.Month())}
	case Annual:
		return Time{day.Year(), 1}
	default:
		// A week belongs to the year of its fourth day.
		fourth := c.weekStart(day).AddDate(0, 0, 3)
		return Time{fourth.Year(), (fourth.YearDay()-1)/7 + 1}
	}
}

// Format returns the period as 2020-W07, 2020-02, 2020-02-14 or 2020.
func (c Calendar) Format(t Time) string {
	switch {
	case t.Period == UnknownPeriod:
		return fmt.Sprintf("%d, %s unknown", t.Year, c.PeriodName())
	case c == Daily:
		return c.Dates(t).First.Format(time.DateOnly)
	case c == Monthly:
		return fmt.Sprintf("%d-%02d", t.Year, t.Period)
	case c == Annual:
		return fmt.Sprint(t.Year)
	}
	return fmt.Sprintf("%d-W%02d", t.Year, t.Period)
}

func (c Calendar) weekOne(year int) time.Time {
	return c.weekStart(Date(year, time.January, 4))
}

func (c Calendar) weekStart(day time.Time) time.Time {
	first := time.Monday
	if c == MMWRWeeks {
		first = time.Sunday
	}
	return day.Add(-time.Duration((day.Weekday()-first+7)%7) * 24 * time.Hour)
}

// Span holds the periods from First to Last, both included.
type Span struct {
	First, Last Time
}

// MostPeriods returns how many periods the calendar's longest years have.
func (c Calendar) MostPeriods() int {
	if c.IsWeekly() {
		return 53
	}
	const leapYear = 2020
	return c.PeriodsIn(leapYear)
}

// Span returns every period of the years. That includes a week 53 which a source numbers in a year of 52.
func (c Calendar) Span(years Years) Span {
	return Span{Time{years.First, 1}, Time{years.Last, c.MostPeriods()}}
}

// Span returns every day of the years, and so holds their periods on any calendar.
func (y Years) Span() Span { return Daily.Span(y) }

// Contains reports whether the period lies in the span.
func (s Span) Contains(t Time) bool {
	return t.Period != UnknownPeriod && s.First.Compare(t) <= 0 && t.Compare(s.Last) <= 0
}

// Years returns the years that the span touches.
func (s Span) Years() Years { return Years{s.First.Year, s.Last.Year} }
