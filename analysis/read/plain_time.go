package read

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.org/graunt/analysis"
)

// plainClock finds the time of a plain table's rows.
type plainClock struct {
	calendar analysis.Calendar
	// period is the column of weeks or months, and date that of dates. At most one is used.
	year, period, date int
	// toMiddle is the number of days from a row's date to the middle of its week.
	toMiddle int
	periods  memo[analysis.Time]
}

var periodPattern = regexp.MustCompile(`(?i)^(?:(\d{4})[-/_ .]?)?(?:w|wk|week|kw|m)? ?(\d{1,2})(?:[-/ .](\d{4}))?$`)

func newPlainClock(s *sheet, r *plainReader) (*plainClock, error) {
	c := &plainClock{calendar: analysis.Annual, year: r.year, period: -1, date: -1}
	c.periods.parse = c.parsePeriod
	first := newScanner(s)
	hasData := first.scan()
	for hasData && r.holdsNoData(first) {
		hasData = first.scan()
	}
	if !hasData {
		return c, first.err
	}
	holdsDates := func(column int) bool {
		parts, _, _ := splitDate(first.optional(column))
		return len(parts) == 3 || len(parts) == 1 && parts[0] >= 20000 && parts[0] < 80000
	}
	holdsPeriods := func(column int) bool {
		m := periodPattern.FindStringSubmatch(first.optional(column))
		return column >= 0 && !holdsDates(column) && (r.year >= 0 || r.date < 0 || m != nil && m[1]+m[3] != "")
	}
	switch day := s.header.column("day"); {
	case r.date < 0 && day >= 0 && !holdsDates(day):
		return nil, s.errorAt(s.headerAt, errors.New("the day is in a column of its own; give daily deaths one column date, written as 2020-12-31"))
	case r.date < 0 && day >= 0:
		c.date = day
	case holdsPeriods(r.week):
		c.period, c.calendar = r.week, weekCalendar(s, r.week, r.year)
	case r.week < 0 && r.date < 0 && holdsPeriods(r.month):
		c.period, c.calendar = r.month, analysis.Monthly
	case strings.ContainsAny(first.optional(r.date), "wW") && periodPattern.MatchString(first.text(r.date)):
		c.period, c.calendar = r.date, weekCalendar(s, r.date)
	case max(r.date, r.week, r.month) >= 0:
		c.date = []int{r.date, r.week, r.month}[slices.IndexFunc([]int{r.date, r.week, r.month}, func(column int) bool { return column >= 0 })]
	}
	if c.date < 0 && r.date < 0 {
		return c, nil
	}
	byDates := *c
	byDates.date = max(c.date, r.date)
	err := byDates.examineDates(s, r)
	switch {
	case c.date >= 0:
		*c = byDates
		return c, err
	case err == nil && byDates.calendar == analysis.Daily: // the week is only a label of each day
		*c = byDates
		c.period = -1
	case err == nil && byDates.calendar == analysis.MMWRWeeks && s.calendar == "":
		c.calendar = analysis.MMWRWeeks
	}
	return c, nil
}

// weekCalendar is the one asked for, or else the one that the columns' names imply.
func weekCalendar(s *sheet, columns ...int) analysis.Calendar {
	for _, column := range columns {
		if column >= 0 && (strings.HasPrefix(s.header.folded[column], "mmwr") || strings.HasPrefix(s.header.folded[column], "epi")) {
			return cmp.Or(s.calendar, analysis.MMWRWeeks)
		}
	}
	return cmp.Or(s.calendar, analysis.ISOWeeks)
}

// examineDates finds the calendar from the steps between dates, and for weeks from their weekday.
func (c *plainClock) examineDates(s *sheet, r *plainReader) error {
	sc, seen := newScanner(s), map[time.Time]bool{}
	for sc.scan() {
		if !r.holdsNoData(sc) && !isUnknown(sc.text(c.date)) {
			seen[sc.date(c.date)] = true
		}
	}
	days := slices.SortedFunc(maps.Keys(seen), time.Time.Compare)
	if sc.err != nil || len(days) == 0 {
		return sc.err
	}
	var steps []int
	for i := 1; i < len(days); i++ {
		steps = append(steps, analysis.DateRange{First: days[i-1], Last: days[i]}.Days()-1)
	}
	slices.Sort(steps)
	step := 7
	if len(steps) > 0 {
		step = steps[(len(steps)-1)/2]
	}
	switch {
	case step < 6:
		c.calendar = analysis.Daily
	case step >= 28 && step <= 31:
		c.calendar = analysis.Monthly
	case step >= 365 && step <= 366:
		c.calendar = analysis.Annual
	case step <= 8:
		c.setWeeks(s, days[len(days)/2].Weekday(), &r.notes)
	default:
		return s.errorAt(s.headerAt, fmt.Errorf("the dates are mostly %d days apart; give deaths by day, week, month or year", step))
	}
	return nil
}

func (c *plainClock) setWeeks(s *sheet, weekday time.Weekday, notes *analysis.Notes) {
	name := s.header.folded[c.date]
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(name, word) })
	}
	switch {
	case has("start", "begin", "commenc"):
		c.toMiddle = 3
	case has("end") || weekday == time.Saturday:
		c.toMiddle = -3
	case weekday == time.Sunday && s.calendar == "":
		notes.Add("", "The dates are Sundays, and are taken as the ends of ISO weeks. If they start their weeks, name the column week_start.")
	}
	c.calendar = cmp.Or(s.calendar, analysis.ISOWeeks)
	if middle := (int(weekday) + c.toMiddle + 7) % 7; c.toMiddle != 0 && time.Weekday(middle) == time.Wednesday {
		c.calendar = cmp.Or(s.calendar, analysis.MMWRWeeks)
	}
}

// parsePeriod leaves the year 0 if the text has none.
func (c *plainClock) parsePeriod(s string) (analysis.Time, error) {
	var t analysis.Time
	bare := s
	if x, err := strconv.ParseFloat(s, 64); err == nil && x < 100 && x == math.Trunc(x) { // 7.00, 7E+00
		bare = strconv.FormatFloat(x, 'f', 0, 64)
	}
	if m := periodPattern.FindStringSubmatch(strings.TrimSuffix(bare, ".0")); m != nil {
		t.Year, _ = strconv.Atoi(cmp.Or(m[1], m[3]))
		if t.Period, _ = strconv.Atoi(m[2]); t.Period == 99 {
			t.Period = analysis.UnknownPeriod
			return t, nil
		}
	} else if parts, named, _ := splitDate(s); c.calendar == analysis.Monthly && named >= 0 && len(parts) <= 2 {
		if t.Period = parts[named]; len(parts) == 2 {
			t.Year = parts[1-named]
		}
	}
	if t.Period == 0 && !isUnknown(s) || t.Year != 0 && (t.Year < firstYear || t.Year > lastYear) {
		return t, fmt.Errorf("%s is not a %s; give its number, from 1, or write unknown", quote(s), c.calendar.PeriodName())
	}
	return t, nil
}

func (c *plainClock) time(sc *scanner) analysis.Time {
	switch {
	case c.date >= 0 && c.year >= 0 && isUnknown(sc.text(c.date)):
		return analysis.Time{Year: sc.year(c.year), Period: analysis.UnknownPeriod}
	case c.date >= 0:
		return c.calendar.TimeOf(sc.date(c.date).Add(time.Duration(c.toMiddle) * 24 * time.Hour))
	case c.period < 0:
		return analysis.Time{Year: sc.year(c.year), Period: 1}
	}
	t := analysis.Time{}
	if number, ok := smallNumber(sc.text(c.period)); ok && number >= 1 && number <= 53 {
		t.Period = number
	} else {
		t = c.periods.at(sc, c.period)
	}
	if t.Year == 0 && c.year < 0 {
		sc.check(c.period, errors.New("nothing gives the year; add a column year, or write 2020-W07"))
	} else if t.Year == 0 {
		t.Year = sc.year(c.year)
	}
	if t.Period > 12 && (t.Period > 52 || c.calendar == analysis.Monthly) && t.Period > c.calendar.PeriodsIn(t.Year) {
		sc.check(c.period, c.errBeyondYear(t))
	}
	return t
}

func smallNumber(s string) (int, bool) {
	x, ok := parsePlain(s)
	return int(x), ok && len(s) <= 2
}

func (c *plainClock) errBeyondYear(t analysis.Time) error {
	err := fmt.Errorf("%d has no %s %d", t.Year, c.calendar.PeriodName(), t.Period)
	if c.calendar == analysis.ISOWeeks && t.Period <= analysis.MMWRWeeks.PeriodsIn(t.Year) {
		return fmt.Errorf("%w by ISO; if weeks run from Sunday, pass --calendar mmwr or name the column mmwr_week", err)
	} else if c.calendar.IsWeekly() {
		return fmt.Errorf("%w on the %s calendar; a week belongs to the year that has most of its days", err, strings.ToUpper(string(c.calendar)))
	}
	return fmt.Errorf("%w; months run from 1 to 12", err)
}
