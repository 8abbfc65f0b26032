package analysis

import (
	"fmt"
	"slices"
)

// Unit is a length of time that periods are summed to. The empty value is all of time.
type Unit string

// The units.
const (
	ByYear    Unit = "year"
	ByQuarter Unit = "quarter"
	ByMonth   Unit = "month"
	ByWeek    Unit = "week"
)

// Units returns them from the longest.
func Units() []Unit { return []Unit{ByYear, ByQuarter, ByMonth, ByWeek} }

// Fits returns an error if the calendar's periods are longer than the unit.
func (u Unit) Fits(c Calendar) error {
	if c == Annual && slices.Index(Units(), u) > 0 || c == Monthly && u == ByWeek {
		return fmt.Errorf("the data are by %s, and cannot be split by %s", c.PeriodName(), u)
	}
	return nil
}

// Of returns the year, and the quarter, month or week in it, that a period belongs to. A week belongs
// to its own year, and to the month and quarter of its middle day. Days are summed to ISO weeks.
func (u Unit) Of(c Calendar, t Time) Time {
	switch {
	case u == "":
		return Time{}
	case u == ByYear:
		return Time{t.Year, 1}
	case t.Period == UnknownPeriod, u == ByWeek && c.IsWeekly():
		return t
	}
	middle := c.Dates(t).Middle()
	switch day := Date(middle.Date()); u {
	case ByWeek:
		return ISOWeeks.TimeOf(day)
	case ByQuarter:
		return Time{day.Year(), (int(day.Month()) + 2) / 3}
	default:
		return Monthly.TimeOf(day)
	}
}
