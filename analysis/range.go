package analysis

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/internal/lazy"
)

// Range is a run of whole years, months, weeks or days, for data on any calendar. Its zero value is none.
type Range struct {
	// Calendar is that of the span. Weeks are taken by their numbers in any weekly data.
	Calendar Calendar
	Span     Span
}

// Range returns the years as one.
func (y Years) Range() Range { return Range{Annual, Span{Time{y.First, 1}, Time{y.Last, 1}}} }

var weekOrMonth = lazy.Regexp(`^(\d{4})-([Ww]?)(\d\d?)$`)

// ParseRange reads years, as 2020 or 2020-2021, or else months, weeks or days with .. between
// them: 2020-03..2020-05, 2020-W10..2020-W22, 2017-09-20..2017-12-31. One of those may stand alone.
func ParseRange(s string) (Range, error) {
	s = strings.TrimSpace(s)
	from, to, isRun := strings.Cut(s, "..")
	if !isRun {
		to = from
	}
	calendar, first := parsePeriod(strings.TrimSpace(from))
	lastCalendar, last := parsePeriod(strings.TrimSpace(to))
	// 2011-12 may be a December or two years.
	isTwoYears := !isRun && calendar == Monthly && first.Period == (first.Year+1)%100
	switch {
	case isTwoYears:
		return Range{}, fmt.Errorf("%q may be a month or two years; write %s..%s or %d-%d",
			s, s, s, first.Year, first.Year+1)
	case calendar == "" && !isRun:
		years, err := ParseYears(s)
		if err != nil {
			return Range{}, fmt.Errorf("%w; or write a range as 2020-03..2020-05, 2020-W10..2020-W22 or with days", err)
		}
		return years.Range(), nil
	case calendar == "" || calendar != lastCalendar:
		return Range{}, fmt.Errorf("%q is not a range; put .. between two years, two months (2020-03), "+
			"two weeks (2020-W10) or two days (2020-03-01)", s)
	case first.Compare(last) > 0:
		return Range{}, fmt.Errorf("the range %s ends before it starts", s)
	}
	return Range{calendar, Span{first, last}}, nil
}

func parsePeriod(s string) (Calendar, Time) {
	if day, err := time.Parse(time.DateOnly, s); err == nil {
		return Daily, Daily.TimeOf(day)
	}
	if years, err := ParseYears(s); err == nil && len(s) == 4 {
		return Annual, Time{years.First, 1}
	}
	m := weekOrMonth.FindStringSubmatch(s)
	if m == nil {
		return "", Time{}
	}
	year, _ := strconv.Atoi(m[1])
	period, _ := strconv.Atoi(m[3])
	calendar, most := Monthly, 12
	if m[2] != "" {
		calendar, most = ISOWeeks, max(ISOWeeks.PeriodsIn(year), MMWRWeeks.PeriodsIn(year))
	}
	if period < 1 || period > most {
		return "", Time{}
	}
	return calendar, Time{year, period}
}

// IsZero reports that there is no range.
func (r Range) IsZero() bool { return r == Range{} }

// String returns the range as [ParseRange] reads it.
func (r Range) String() string {
	switch {
	case r.IsZero():
		return ""
	case r.Calendar == Annual:
		return r.Span.Years().String()
	}
	return r.Calendar.Format(r.Span.First) + ".." + r.Calendar.Format(r.Span.Last)
}

// MarshalText writes [Range.String], with a plain hyphen between years.
func (r Range) MarshalText() ([]byte, error) {
	return []byte(strings.ReplaceAll(r.String(), "–", "-")), nil
}

// UnmarshalText is [ParseRange].
func (r *Range) UnmarshalText(text []byte) (err error) {
	*r, err = ParseRange(string(text))
	return err
}

// Dates returns the range's days, with ISO weeks.
func (r Range) Dates() DateRange {
	return DateRange{r.Calendar.Dates(r.Span.First).First, r.Calendar.Dates(r.Span.Last).Last}
}

// On returns the periods of a calendar that have their middle days in the range. It is an error if there
// are none, or if the range cuts a month or a year of the calendar.
func (r Range) On(c Calendar) (Span, error) {
	switch {
	case r.Calendar == Annual:
		return c.Span(r.Span.Years()), nil
	case r.Calendar == c || r.Calendar.IsWeekly() && c.IsWeekly():
		return r.Span, nil
	}
	dates := r.Dates()
	span := Span{c.TimeOf(dates.First), c.TimeOf(dates.Last)}
	first, last := c.Dates(span.First), c.Dates(span.Last)
	if !c.IsWeekly() && (!first.First.Equal(dates.First) || !last.Last.Equal(dates.Last)) {
		return span, fmt.Errorf("the data are by %s, and the range %s cuts one; give whole %[1]ss", c.PeriodName(), r)
	}
	if first.Middle().Before(dates.First) {
		span.First = c.TimeOf(first.Last.AddDate(0, 0, 1))
	}
	if !last.Middle().Before(dates.Last.AddDate(0, 0, 1)) {
		span.Last = c.TimeOf(last.First.AddDate(0, 0, -1))
	}
	if span.First.Compare(span.Last) > 0 {
		return span, fmt.Errorf("no %s has its middle day in %s", c.PeriodName(), r)
	}
	return span, nil
}
