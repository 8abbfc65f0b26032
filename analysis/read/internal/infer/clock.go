package infer

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/words"
)

// stamp is what the labels of one position say of the time.
type stamp struct {
	// period is from all the labels but a whole date, which may be another day than theirs.
	period, date words.When
	// periodField and dateField are those to blame.
	periodField, dateField *field
	// fault is that of a label of the period, and blank is a field that has none.
	fault, dateFault *labelFault
	blank            *field
}

func stampAt(fields []*field, position int32) stamp {
	var s stamp
	for _, f := range fields {
		label := f.timeLabels()[f.levelAt(position)]
		switch {
		case label.Err != nil && f.hasDates:
			s.dateField, s.dateFault = f, &labelFault{field: f, cause: label.Err}
		case label.Err != nil:
			s.fault = &labelFault{field: f, cause: label.Err}
		case label.IsDate():
			s.dateField, s.date = f, label.When
		case label.When == words.When{} && f.isAcross():
			s.period.IsTotal = true
		case label.When == words.When{}:
			s.blank = f
		case label.When == words.When{Year: label.Year}:
			s.period = s.period.With(label.When)
			s.periodField = cmp.Or(s.periodField, f)
		default:
			s.period, s.periodField = label.With(s.period), f
		}
	}
	return s
}

func (s stamp) with(other stamp) stamp {
	return stamp{
		period: s.period.With(other.period), date: s.date.With(other.date),
		periodField: cmp.Or(other.periodField, s.periodField), dateField: cmp.Or(s.dateField, other.dateField),
		fault:     cmp.Or(s.fault, other.fault),
		dateFault: cmp.Or(s.dateFault, other.dateFault), blank: cmp.Or(s.blank, other.blank),
	}
}

func dayOf(w words.When) time.Time { return analysis.Date(w.Year, time.Month(w.Month), w.Day) }

// clock turns stamps into the times of one calendar.
type clock struct {
	*reader
	calendar analysis.Calendar
	// byDates says that dates give the time, and byQuarters that quarters are summed to years.
	byDates, byQuarters bool
	// hasParts says that weeks are cut at New Year, and isMixed that some rows have months in place of weeks.
	hasParts, isMixed bool
	onlyMidYear       bool
	// toMiddle is the number of days from a row's date to the middle of its week.
	toMiddle int
	// dated counts the times that have a date beside other labels, and clashes those in which the two disagree.
	dated, clashes int
	clash          stamp
}

func (r *reader) newClock(stamps []stamp) (*clock, error) {
	c := &clock{reader: r, calendar: analysis.Annual}
	var days []time.Time
	var dateField *field
	var hasWeeks, hasMonths, hasDateFault, overrunsYear bool
	datesOf, datesAdd := map[words.When]words.When{}, false
	for i := range stamps {
		s := &stamps[i]
		if s.period = s.period.With(r.around); s.period.IsDate() && !s.period.IsSpan && s.dateField == nil {
			s.date, s.dateField = s.period, s.periodField
		}
		if s.date.IsDate() {
			days = append(days, dayOf(s.date))
			datesOf[s.period] = cmp.Or(datesOf[s.period], s.date)
			datesAdd = datesAdd || datesOf[s.period] != s.date
		}
		dateField = cmp.Or(dateField, s.dateField)
		hasWeeks = hasWeeks || s.period.Week != 0 && (s.period.Year != 0 || s.dateField == nil)
		hasMonths = hasMonths || s.period.Month != 0 && s.period.Week == 0
		overrunsYear = overrunsYear || s.period.Week == 53 &&
			s.date.IsDate() && analysis.ISOWeeks.PeriodsIn(s.period.Year) == 52
		hasDateFault = hasDateFault || s.dateFault != nil
		c.byQuarters = c.byQuarters || s.period.Quarter != 0
		c.hasParts = c.hasParts || s.period.IsPart
	}
	slices.SortFunc(days, time.Time.Compare)
	days = slices.Compact(days)
	byDates, err := c.calendarOfDates(days, dateField)
	// Week numbers that follow neither calendar give way to their dates.
	if hasWeeks && overrunsYear && byDates == analysis.ISOWeeks && !hasDateFault {
		hasWeeks = false
		r.note("Some year has no week 53, so the week numbers follow no known calendar, and the dates are used.")
	}
	if !slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return c.kind == Deaths }) &&
		!r.out.IsLineList && !hasWeeks {
		byDates, err = c.calendarOfCensuses(days, byDates, err)
	}
	switch {
	case r.out.IsLineList && dateField != nil:
		c.calendar, c.byDates = analysis.Daily, true
	case dateField != nil && (!hasWeeks || byDates == analysis.Daily && datesAdd && err == nil && !hasDateFault):
		c.calendar, c.byDates = byDates, true
		if err != nil && !hasDateFault {
			return nil, err
		}
	case hasWeeks:
		c.calendar = c.weekCalendar(byDates)
		c.isMixed = hasMonths && r.withRole(Week) != nil && r.withRole(Month) != nil
	case hasMonths:
		c.calendar = analysis.Monthly
	}
	return c, c.settle(days, dateField, len(stamps))
}

// settle puts the calendar into the layout, once it is chosen.
func (c *clock) settle(days []time.Time, dateField *field, times int) error {
	r := c.reader
	if c.byDates && !r.out.IsLineList && !c.onlyMidYear {
		if err := c.refuseFinerSteps(days, dateField); err != nil {
			return err
		}
	}
	c.byQuarters = c.byQuarters && c.calendar == analysis.Annual && !c.byDates
	if c.byDates && c.calendar.IsWeekly() && c.toMiddle == 0 && c.asked() == "" && days[0].Weekday() == time.Sunday {
		r.out.Notes.Add("", "The dates are Sundays, and are taken as the ends of ISO weeks. If they start their weeks, "+
			"name the column week_start.")
	}
	r.out.Calendar, r.out.InQuarters, r.out.CutsWeeks = c.calendar, c.byQuarters, c.hasParts
	if times < 2 || c.calendar == analysis.Annual {
		r.out.Course = check.Unstated // a year's running total is its deaths
	}
	return nil
}

// refuseFinerSteps finds days among weeks, or weeks among months, which would pass for the same period twice.
func (c *clock) refuseFinerSteps(days []time.Time, f *field) error {
	const longRun = 6
	steps := []string{"day", "week", "month", "quarter", "year"}
	own, run, last := slices.Index(steps, c.calendar.PeriodName()), 0, ""
	for i := 1; i < len(days); i++ {
		step := check.StepBetween(days[i-1], days[i])
		if run++; step != last || step == "" {
			run, last = 0, step
		}
		if run >= longRun && slices.Index(steps, step) < own {
			return c.Grid.FaultAt(c.Header,
				fmt.Errorf("most dates under %s are a %s apart, but around %s they are a %s apart; "+
					"read the two parts apart, with --cells or --where", f.name, steps[own], days[i].Format(time.DateOnly),
					step))
		}
	}
	return nil
}

// asked returns the calendar of weeks that the user or a column states.
func (c *clock) asked() analysis.Calendar {
	if f := c.withRole(calendar); f != nil {
		return cmp.Or(c.hints.Calendar, analysis.Calendar(f.filled()[0]))
	}
	return c.hints.Calendar
}

func (c *clock) weekCalendar(ofDates analysis.Calendar) analysis.Calendar {
	isMMWR := slices.ContainsFunc(c.down.fields, func(f *field) bool {
		return (f.role == Week || f.role == Year || f.isValue && f.phrase.Has(words.Week)) && f.phrase.Has(words.MMWR)
	})
	if isMMWR || ofDates == analysis.MMWRWeeks {
		return cmp.Or(c.asked(), analysis.MMWRWeeks)
	}
	return cmp.Or(c.asked(), analysis.ISOWeeks)
}

// calendarOfDates goes by the usual step between the days, and for weeks by their weekday.
func (c *clock) calendarOfDates(days []time.Time, f *field) (analysis.Calendar, error) {
	if len(days) == 0 {
		return analysis.Daily, nil
	}
	steps := []int{7}
	if len(days) > 1 {
		steps = nil
	}
	for i := 1; i < len(days); i++ {
		steps = append(steps, analysis.DateRange{First: days[i-1], Last: days[i]}.Days()-1)
	}
	slices.Sort(steps)
	switch step := steps[(len(steps)-1)/2]; {
	case step < 6:
		return analysis.Daily, nil
	case step >= 28 && step <= 31:
		return analysis.Monthly, nil
	case step >= 365 && step <= 366:
		return analysis.Annual, nil
	case step > 8:
		return analysis.Daily, c.Grid.FaultAt(c.Header,
			fmt.Errorf("the dates are mostly %d days apart; give deaths by day, week, month or year", step))
	}
	weekday := days[len(days)/2].Weekday()
	switch {
	case f.phrase.Has(words.Start):
		c.toMiddle = 3
	case f.phrase.Has(words.End) || weekday == time.Saturday:
		c.toMiddle = -3
	}
	if middle := time.Weekday((int(weekday) + c.toMiddle + 7) % 7); c.toMiddle != 0 && middle == time.Wednesday {
		return cmp.Or(c.asked(), analysis.MMWRWeeks), nil
	}
	return cmp.Or(c.asked(), analysis.ISOWeeks), nil
}

// calendarOfCensuses serves people who were counted on certain days. Of several in a year, that at mid-year is taken.
func (c *clock) calendarOfCensuses(days []time.Time, found analysis.Calendar, err error) (analysis.Calendar, error) {
	areAll := func(month time.Month, day int) bool {
		return len(days) > 0 && !slices.ContainsFunc(days, func(d time.Time) bool {
			return d.Month() != month || d.Day() != day
		})
	}
	switch {
	case areAll(time.January, 1):
		c.columns[0].means |= words.January
	case areAll(time.December, 31):
		c.columns[0].means |= words.December
	case err != nil && slices.ContainsFunc(days, isMidYear):
		c.onlyMidYear = true
		c.out.Notes.Add("", "The people are counted several times a year, and the count at mid-year is taken.")
	case len(days) != 1:
		return found, err
	}
	return analysis.Annual, nil
}

func isMidYear(day time.Time) bool { return day.YearDay() >= 181 && day.YearDay() <= 183 }
