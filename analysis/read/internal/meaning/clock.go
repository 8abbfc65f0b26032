package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
)

func unitOf(role Role) words.Meaning {
	return map[Role]words.Meaning{Year: words.Year, Quarter: words.Quarter, Month: words.Month, Week: words.Week, Day: words.Day}[role]
}

func (f *field) timeLabels() []words.TimeLabel {
	if f.times == nil {
		unit := unitOf(f.role)
		if f.role == Date && f.phrase.Has(words.Week) {
			unit = words.Week
		}
		f.times = words.Times(f.values(), unit)
	}
	return f.times
}

// provides returns the parts of a time that the field gives. Date stands for whole dates.
func (f *field) provides() (parts words.Meaning) {
	for _, t := range f.timeLabels() {
		for i, n := range [...]int{t.Year, t.Quarter, t.Month, t.Week, t.Day} {
			if n != 0 && t.Err == nil {
				parts |= [...]words.Meaning{words.Year, words.Quarter, words.Month, words.Week, words.Day}[i]
			}
		}
		if t.Err == nil && t.IsDate() {
			return parts | words.Date
		}
	}
	if parts == 0 {
		return cmp.Or(unitOf(f.role), words.Year|words.Month|words.Day|words.Date)
	}
	return parts
}

// looksLikeTime reports labels that are times whatever their header, which bare numbers other than years are not.
func (f *field) looksLikeTime() bool {
	head := f.Levels(f.axis.positions[:min(len(f.axis.positions), 200)]).Texts
	times, known := 0, 0
	for i, t := range words.Times(head, 0) {
		isSerial := len(head[i]) == 5 && f.IsNumeric
		if head[i] != "" && !t.IsTotal && !t.IsUnknown {
			known++
			if t.Err == nil && !isSerial {
				times++
			}
		}
	}
	return times > 0 && 10*times >= 8*known && (!f.IsNumeric || times == known && !f.phrase.Has(aboutMeasure))
}

func (r *reader) hasTime() bool {
	return slices.ContainsFunc(slices.Concat(r.down.fields, r.across.fields), func(f *field) bool {
		return f.role.isTime() || f.isFree() && (f.looksLikeTime() || len(f.Headers) > 0 && words.Times(f.Headers[len(f.Headers)-1:], 0)[0].Year != 0)
	})
}

// chooseTime keeps each column of times that adds something to those before it.
func (r *reader) chooseTime() error {
	var have words.Meaning
	for _, f := range r.across.where(func(f *field) bool { return f.role.isTime() }) {
		have |= f.provides()
	}
	named := r.down.where(func(f *field) bool { return f.role.isTime() })
	slices.SortStableFunc(named, func(a, b *field) int { return a.timeRank() - b.timeRank() })
	for _, f := range named {
		// Beside weeks, a column of days may count them, and not name them.
		countsDays := f.provides() == words.Day && have&words.Week != 0 && (have&words.Month == 0 || len(f.values()) < 28)
		if f.provides()&^have == 0 || countsDays {
			f.set(Ignore, "other columns give the time")
		} else {
			have |= f.provides()
		}
	}
	for _, f := range r.down.where(func(f *field) bool {
		return f.isFree() && !f.phrase.Has(words.Birth|words.Version|words.Remark|words.Code)
	}) {
		if !f.looksLikeTime() || f.provides()&^have == 0 {
			continue
		}
		known := r.down.combine(r.down.where((*field).isLabel))
		if have&words.Year == 0 || f.fit(Date) > 0.95 && len(known.with(f).examples) > len(known.examples) {
			have |= f.provides()
			r.guess(f, f.finestPart())
		}
	}
	return r.timeFromAround(have)
}

func (f *field) finestPart() Role {
	for _, role := range []Role{Day, Week, Month, Quarter} {
		if f.provides()&unitOf(role) != 0 && f.provides()&words.Date == 0 {
			return role
		}
	}
	if f.provides() == words.Year {
		return Year
	}
	return Date
}

// timeRank puts first what the user named, then years, weeks and months, and last dates, of which a week's end is preferred.
func (f *field) timeRank() int {
	rank := 10 * slices.Index([]Role{Year, Week, Month, Quarter, Day, Date}, f.role)
	switch {
	case f.isGiven:
		return -1
	case isDeathDate(f.phrase):
		return rank - 1
	case f.phrase.Has(words.Start | words.Code | words.Period | words.Residence):
		return rank + 2
	case f.phrase.Has(words.End):
		return rank + 1
	}
	return rank
}

// timeFromAround takes a year or a month that the table lacks from the sheet's name, or a year from titles that have only one.
func (r *reader) timeFromAround(have words.Meaning) error {
	ofSheet, _ := words.TakeTime(words.Split(r.hints.Sheet))
	if have&words.Month == 0 && have&words.Week == 0 && ofSheet.Month != 0 {
		r.around.Month = ofSheet.Month
		r.guesses = append(r.guesses, "month from the sheet's name")
	}
	if have&words.Year != 0 {
		return nil
	}
	for _, source := range [][2]string{{"the sheet's name", r.hints.Sheet}, {"the title", strings.Join(r.Titles, " . ")}} {
		var years []int
		for _, title := range strings.Split(source[1], " . ") {
			for _, w := range words.Split(title) {
				isYear := w.Is(words.Digits) && w.Number >= words.FirstYear && w.Number <= words.LastYear
				if isYear && !slices.Contains(years, w.Number) && !words.Split(title).Has(words.Version) {
					years = append(years, w.Number)
				}
			}
		}
		if len(years) == 1 {
			r.around.Year = years[0]
			r.guesses = append(r.guesses, fmt.Sprint("the year ", years[0], " from ", source[0]))
			return nil
		}
	}
	if have == 0 {
		return r.refuse("no column gives the time", "Name one, as with --column year=HEADER, --column week=HEADER or --column date=HEADER.")
	}
	return nil
}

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
			s.dateField, s.dateFault = f, &labelFault{f, label.Err}
		case label.Err != nil:
			s.fault = &labelFault{f, label.Err}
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
		fault: cmp.Or(s.fault, other.fault), dateFault: cmp.Or(s.dateFault, other.dateFault), blank: cmp.Or(s.blank, other.blank),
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
}

func (r *reader) newClock(stamps []stamp) (*clock, error) {
	c := &clock{reader: r, calendar: analysis.Annual}
	var days []time.Time
	var dateField *field
	var hasWeeks, hasMonths, hasDateFault, overrunsYear bool
	for i := range stamps {
		s := &stamps[i]
		if s.period = s.period.With(r.around); s.period.IsDate() && !s.period.IsSpan && s.dateField == nil {
			s.date, s.dateField = s.period, s.periodField
		}
		if s.date.IsDate() {
			days = append(days, dayOf(s.date))
		}
		dateField = cmp.Or(dateField, s.dateField)
		hasWeeks = hasWeeks || s.period.Week != 0 && (s.period.Year != 0 || s.dateField == nil)
		hasMonths = hasMonths || s.period.Month != 0 && s.period.Week == 0
		overrunsYear = overrunsYear || s.period.Week == 53 && s.date.IsDate() && analysis.ISOWeeks.PeriodsIn(s.period.Year) == 52
		hasDateFault = hasDateFault || s.dateFault != nil
		c.byQuarters = c.byQuarters || s.period.Quarter != 0
		c.hasParts = c.hasParts || s.period.IsPart
	}
	slices.SortFunc(days, time.Time.Compare)
	days = slices.Compact(days)
	byDates, err := c.calendarOfDates(days, dateField)
	// Week numbers that follow neither calendar give way to their dates.
	hasWeeks = hasWeeks && (!overrunsYear || byDates != analysis.ISOWeeks || hasDateFault)
	if !slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return c.kind == Deaths }) && !r.isLineList && !hasWeeks {
		byDates, err = c.calendarOfCensuses(days, byDates, err)
	}
	switch {
	case r.isLineList && dateField != nil:
		c.calendar, c.byDates = analysis.Daily, true
	case dateField != nil && (!hasWeeks || byDates == analysis.Daily && err == nil && !hasDateFault && len(days) > 0):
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
	c.byQuarters = c.byQuarters && c.calendar == analysis.Annual && !c.byDates
	if c.byDates && c.calendar.IsWeekly() && c.toMiddle == 0 && c.asked() == "" && days[0].Weekday() == time.Sunday {
		r.notes.Add("", "The dates are Sundays, and are taken as the ends of ISO weeks. If they start their weeks, name the column week_start.")
	}
	return c, nil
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
		return analysis.Daily, c.Grid.FaultAt(c.Header, fmt.Errorf("the dates are mostly %d days apart; give deaths by day, week, month or year", step))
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
		return len(days) > 0 && !slices.ContainsFunc(days, func(d time.Time) bool { return d.Month() != month || d.Day() != day })
	}
	switch {
	case areAll(time.January, 1):
		c.columns[0].means |= words.January
	case areAll(time.December, 31):
		c.columns[0].means |= words.December
	case err != nil && slices.ContainsFunc(days, isMidYear):
		c.onlyMidYear = true
		c.notes.Add("", "The people are counted several times a year, and the count at mid-year is taken.")
	case len(days) != 1:
		return found, err
	}
	return analysis.Annual, nil
}

func isMidYear(day time.Time) bool { return day.YearDay() >= 181 && day.YearDay() <= 183 }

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
		return fail(faulty, s.blank, fmt.Errorf("the %s is missing; give it in every row, or write unknown", c.calendar.PeriodName()))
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
		cause = fmt.Errorf("%d has no week %d by ISO; if weeks run from Sunday, pass --calendar mmwr or name the column mmwr_week", year, week)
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
		m.fault = &labelFault{s.periodField, fmt.Errorf("week %d disagrees with the row's date, %s; correct one, or pass %s",
			s.period.Week, dayOf(s.date).Format(time.DateOnly), Flag("column", "ignore="+s.dateField.name))}
	} else if apart > 1 && !c.byDates {
		c.notes.AddIn("", analysis.Year(m.Year), "In %d some dates lie a week from their week numbers, which are used.", m.Year)
	}
	return m
}
