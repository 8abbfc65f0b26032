package meaning

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
)

// oldestFrom is the open age group of a line list.
const oldestFrom = 100

// tryLineList takes a table without counts for a list of deaths, if its headers say so, and else refuses it.
func (r *reader) tryLineList(numeric []*valueColumn) error {
	mayCount := only(numeric, func(c *valueColumn) bool {
		return !c.phrase.Has(words.Code | words.Remark | words.Personal)
	})
	around := r.titleMeaning() | meaningOf(words.Split(filepath.Base(r.hints.File)))
	isOfDeaths := around&words.Deaths != 0 && len(mayCount) == 0 ||
		slices.ContainsFunc(r.down.fields, func(f *field) bool {
			return f.role.isTime() && f.phrase.Has(words.Deaths|words.DeathDate)
		})
	age := r.withRole(Age)
	hasExactAges := age != nil && age.IsNumeric && !slices.ContainsFunc(mayCount, func(c *valueColumn) bool {
		return c.means&aboutMeasure != 0
	})
	if isOfDeaths && (r.withRole(Birth) != nil || hasExactAges && !r.isCrossed() || age != nil && len(mayCount) == 0) {
		r.isLineList = true
		return nil
	}
	if len(numeric) == 0 {
		return r.refuse("no column holds counts of deaths or of people",
			"If each row is one death, add --column deaths=rows and --column date=HEADER.")
	}
	counts := only(mayCount, func(c *valueColumn) bool { return !isNoCount(c.means) })
	if len(counts) == 0 {
		return r.refuse("the headers call the numbers rates, or counts of something other than deaths",
			"Give a table of deaths. If a column holds them after all, add --column deaths=HEADER.")
	}
	likeliest := counts[max(0, slices.IndexFunc(counts, func(c *valueColumn) bool {
		return c.means&words.Deaths != 0
	}))]
	return r.refuse("no header says plainly which column holds the deaths or the population",
		"Name it, as with "+
			Flag("column", "deaths="+likeliest.name)+". If each column is a place, add --column place=columns, "+
			"and if each row is one death, --column deaths=rows.")
}

// isCrossed reports that nearly every set of labels occurs once and no more, as in a table of counts.
func (r *reader) isCrossed() bool {
	fields, crossed := r.down.where((*field).isLabel), 1.0
	for _, f := range fields {
		crossed *= float64(len(f.values()))
	}
	rows := float64(len(r.down.positions))
	return float64(len(r.down.combine(fields).examples)) > 0.98*rows && rows > 0.3*crossed
}

// ageFromBirth gives a line list without ages the completed years between its two dates.
func (r *reader) ageFromBirth() error {
	if !r.isLineList {
		return nil
	}
	r.guesses = append(r.guesses, "each row as one death")
	birth, death := r.withRole(Birth), r.withRole(Date)
	if birth == nil || death == nil || r.withRole(Age) != nil {
		return nil
	}
	born, died := birthDates(birth, death), death.timeLabels()
	unreadable := 0
	ages := cells.NewColumn(r.Grid.Rows)
	for _, row := range r.down.positions {
		b, d := born[birth.levelAt(row)], died[death.levelAt(row)]
		if b.Err != nil || !b.IsDate() || !d.IsDate() {
			if birth.textAt(row) != "" {
				unreadable++ // no error, as the date must not be shown
			}
			continue
		}
		age := d.Year - b.Year
		if cmp.Or(d.Month-b.Month, d.Day-b.Day) < 0 {
			age--
		}
		if text := birth.textAt(row); age < 0 && len(text) <= len("31-Dec-99") && len(runsOfFour(text)) == 0 {
			age += 100 // a year of two digits
		}
		if age >= 0 && age <= 130 {
			ages.Cells[row] = ages.TextCell(strconv.Itoa(age))
		}
	}
	if unreadable > 0 {
		r.notes.Add("", "In %d of the rows, %s and %s are not both whole dates, so the age is unknown.",
			unreadable, birth.name, death.name)
	}
	(&cells.Grid{Columns: []*cells.Column{ages}}).Settle()
	f := &field{Column: shape.Column{Column: ages, IsNumeric: true},
		axis: &r.down, index: len(r.down.fields), name: "age"}
	f.set(Age, "from "+birth.name+" and "+death.name)
	r.down.fields = append(r.down.fields, f)
	return nil
}

// birthDates also reads the small serial numbers of a spreadsheet, if the dates of death are such numbers too.
func birthDates(birth, death *field) []words.TimeLabel {
	labels := slices.Clone(birth.values())
	isSerial := func(label string) bool { return len(label) == 5 }
	if birth.IsNumeric && slices.ContainsFunc(birth.filled(), isSerial) && death.IsNumeric {
		for i, label := range labels {
			if serial, err := strconv.Atoi(label); err == nil {
				labels[i] = analysis.Date(1899, time.December, 30+serial).Format(time.DateOnly)
			}
		}
	}
	return words.Times(labels, 0)
}

// runsOfFour returns the years that a date writes in full.
func runsOfFour(date string) words.Phrase {
	return only(words.Split(date), func(w words.Word) bool { return w.Is(words.Digits) && len(w.Text) >= 4 })
}

// mostPoints is the size at which a line list is counted by longer periods.
const mostPoints = 10_000_000

// counted completes a line list's counts. An age or a day without a row had no deaths.
func (r *reader) counted(table *analysis.Table) *analysis.Table {
	span := r.spanOf(table)
	ages, calendar := listedAges(table), table.Calendar
	places, sexes := table.Places(), []analysis.Sex{analysis.Female, analysis.Male}
	if r.withRole(Sex) == nil {
		sexes = []analysis.Sex{table.Series[0].Sex}
	}
	strata := len(places) * len(sexes) * len(ages)
	for _, longer := range []analysis.Calendar{analysis.Monthly, analysis.Annual} {
		if table.Calendar == analysis.Daily && strata*span.Days()*calendar.PeriodsIn(2019)/365 > mostPoints {
			calendar = longer
		}
	}
	if calendar != table.Calendar {
		r.notes.Add("", "The list has too many strata to count by day, and is counted by %s.", calendar.PeriodName())
	}
	counts := map[analysis.Stratum]map[analysis.Time]float64{}
	count := func(stratum analysis.Stratum, at analysis.Time, deaths float64) {
		if counts[stratum] == nil {
			counts[stratum] = map[analysis.Time]float64{}
		}
		counts[stratum][at] += deaths
	}
	for _, place := range places {
		for _, sex := range sexes {
			for _, age := range ages {
				count(analysis.Stratum{Place: place, Sex: sex, Age: age}, calendar.TimeOf(span.First), 0)
				count(analysis.Stratum{Place: place, Sex: sex, Age: age}, calendar.TimeOf(span.Last), 0)
			}
		}
	}
	for _, s := range table.Series {
		if s.Age.From >= oldestFrom && s.Age.Width() == 1 {
			s.Age = analysis.OpenScale(oldestFrom)[0]
		}
		for _, p := range s.Points {
			if p.Period == analysis.UnknownPeriod && p.Year < span.First.Year() {
				continue
			}
			if p.Period == analysis.UnknownPeriod {
				count(s.Stratum, p.Time, p.Deaths)
			} else if day := s.Calendar.Dates(p.Time).Middle().Truncate(24 * time.Hour); span.Contains(day) {
				count(s.Stratum, calendar.TimeOf(day), p.Deaths)
			}
		}
	}
	builder := analysis.NewBuilder(calendar)
	for stratum, times := range counts {
		for at, deaths := range times {
			builder.Add(stratum, analysis.Point{Time: at, Deaths: deaths, Population: math.NaN()})
		}
	}
	sparse, _ := builder.Table() // a map has each time once
	return check.WithZeros(sparse)
}

// listedAges returns every single year if the list has exact ages, and else its groups.
func listedAges(table *analysis.Table) analysis.AgeScale {
	ages := table.Ages()
	if len(ages) == 0 {
		return analysis.AgeScale{analysis.AllAges}
	}
	if slices.ContainsFunc(ages, func(g analysis.AgeGroup) bool { return g.Width() != 1 }) {
		return ages
	}
	starts := make([]int, oldestFrom+1)
	for age := range starts {
		starts[age] = age
	}
	return analysis.OpenScale(starts...)
}

// spanOf returns the days that a list covers. Years before it with a few late registrations are
// left out, and it reaches to the ends of its years or months if no death by then is likely enough.
func (r *reader) spanOf(table *analysis.Table) analysis.DateRange {
	byYear, years := map[int]float64{}, table.Years()
	var most float64
	for _, s := range table.Series {
		for _, p := range s.Points {
			byYear[p.Year] += p.Deaths
			most = max(most, byYear[p.Year])
		}
	}
	var early float64
	for ; byYear[years.First] < 0.03*most; years.First++ {
		early += byYear[years.First]
	}
	if early > 0 {
		r.notes.Add("", "The list has few deaths before %d, so it does not cover those years; its %.0f are left out.",
			years.First, early)
	}
	span := analysis.DateRange{First: analysis.Date(years.Last+1, 1, 1)}
	for _, s := range table.Series {
		for _, p := range s.In(years).Points {
			dates := s.Calendar.Dates(analysis.Time{Year: p.Year, Period: max(p.Period, 1)})
			if dates.First.Before(span.First) {
				span.First = dates.First
			}
			if dates.Last.After(span.Last) {
				span.Last = dates.Last
			}
		}
	}
	if table.Calendar != analysis.Daily {
		return span
	}
	const unlikelyGap = 7 // expected deaths, of which none is seen once in a thousand times
	longestGap := int(unlikelyGap / (most / float64(min(span.Days(), 365))))
	for _, period := range []analysis.Calendar{analysis.Annual, analysis.Monthly} {
		if first := period.Dates(period.TimeOf(span.First)).First; !first.AddDate(0, 0, longestGap).Before(span.First) {
			span.First = first
		}
		if last := period.Dates(period.TimeOf(span.Last)).Last; !span.Last.AddDate(0, 0, longestGap).Before(last) {
			span.Last = last
		}
	}
	return span
}
