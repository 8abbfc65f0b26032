package settle

import (
	"maps"
	"math"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
)

// oldestFrom is the open age group of a line list.
const oldestFrom = 100

// mostPoints is the size at which a line list is counted by longer periods.
const mostPoints = 10_000_000

// counted completes a line list's counts. An age or a day without a row had no deaths.
func counted(table *analysis.Table, hasSexes bool) *analysis.Table {
	notes := slices.Clip(table.Notes)
	span := spanOf(table, &notes)
	ages, calendar := listedAges(table), table.Calendar
	places, sexes := table.Places(), []analysis.Sex{analysis.Female, analysis.Male}
	if !hasSexes {
		sexes = []analysis.Sex{table.Series[0].Sex}
	}
	strata := len(places) * len(sexes) * len(ages)
	for _, longer := range []analysis.Calendar{analysis.Monthly, analysis.Annual} {
		if table.Calendar == analysis.Daily && strata*span.Days()*calendar.PeriodsIn(2019)/365 > mostPoints {
			calendar = longer
		}
	}
	if calendar != table.Calendar {
		notes.Add("", "The list has too many strata to count by day, and is counted by %s.", calendar.PeriodName())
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
	sparse.Notes = notes
	return check.WithZeros(sparse).Declare(table.Hierarchy())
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
func spanOf(table *analysis.Table, notes *analysis.Notes) analysis.DateRange {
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
		notes.Add("", "The list has few deaths before %d, so it does not cover those years; its %.0f are left out.",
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
	span.Last = lastCovered(table, span, notes)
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

// lastCovered returns the last day of a list, but for a few deaths long after the rest, whose dates are likely slips.
func lastCovered(table *analysis.Table, span analysis.DateRange, notes *analysis.Notes) time.Time {
	byDay, all := map[time.Time]float64{}, 0.0
	for _, s := range table.Series {
		for _, p := range s.Points {
			if day := s.Calendar.Dates(p.Time).First; p.Period != analysis.UnknownPeriod && span.Contains(day) {
				byDay[day] += p.Deaths
				all += p.Deaths
			}
		}
	}
	const longGap, manyExpected, fewLate = 60, 30, 0.005
	days := slices.SortedFunc(maps.Keys(byDay), time.Time.Compare)
	last, late, leftOut := span.Last, 0.0, 0.0
	for i := len(days) - 1; i > 0; i-- {
		if late += byDay[days[i]]; late > max(2, fewLate*all) {
			break
		}
		gap := float64(analysis.DateRange{First: days[i-1], Last: days[i]}.Days())
		daily := (all - late) / float64(analysis.DateRange{First: days[0], Last: days[i-1]}.Days())
		if gap > longGap && gap*daily > manyExpected {
			last, leftOut = days[i-1], late
		}
	}
	if leftOut > 0 {
		notes.Warn(analysis.Assumption, "The list ends in %s but for a few dates long after it, which may be mistyped; "+
			"they are not counted (rows: %.0f).", last.Format("January 2006"), leftOut)
	}
	return last
}
