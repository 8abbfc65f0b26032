package analysis

import (
	"fmt"
	"math"
	"slices"
)

// MedianPopulation returns the median of the populations that are known, or NaN.
func (s Series) MedianPopulation() float64 {
	known := make([]float64, 0, len(s.Points))
	for _, p := range s.Points {
		if !math.IsNaN(p.Population) {
			known = append(known, p.Population)
		}
	}
	if len(known) == 0 {
		return math.NaN()
	}
	slices.Sort(known)
	return (known[(len(known)-1)/2] + known[len(known)/2]) / 2
}

// AnnualPopulation returns an annual table without deaths, in which a year's
// population is the median over its periods. Years with none are absent.
func (t *Table) AnnualPopulation() *Table {
	annual := t.Map(func(s Series) Series {
		years := Series{Stratum: s.Stratum, Calendar: Annual}
		for year := range s.Years().All() {
			if median := s.In(Year(year)).MedianPopulation(); !math.IsNaN(median) {
				years.Points = append(years.Points, Point{Time{year, 1}, math.NaN(), median})
			}
		}
		return years
	})
	annual.Calendar = Annual
	return annual
}

// CalendarYears sums deaths by week, month or day to calendar years. A week
// that straddles New Year counts in each year by its days there. A year with a
// day missing is absent, with a note. The population is the year's mean. Deaths of unknown
// week count wholly in their year.
func (t *Table) CalendarYears() *Table {
	if t.Calendar == Annual {
		return t
	}
	var notes Notes
	annual := t.Map(func(s Series) Series {
		years := Series{Stratum: s.Stratum, Calendar: Annual}
		for year := range s.Years().All() {
			sum, days := Point{Time: Time{year, 1}}, 0
			whole := Annual.Dates(sum.Time)
			for _, p := range s.In(Years{year - 1, year + 1}).Points {
				if p.Period == UnknownPeriod {
					if p.Year == year && !math.IsNaN(p.Deaths) {
						sum.Deaths += p.Deaths
					}
					continue
				}
				dates := s.Calendar.Dates(p.Time)
				if shared := whole.Overlap(dates); shared > 0 {
					days += shared
					sum.Deaths += p.Deaths * float64(shared) / float64(dates.Days())
					sum.Population += p.Population * float64(shared) / float64(whole.Days())
				}
			}
			if days >= whole.Days() {
				years.Points = append(years.Points, sum)
			} else if days > 0 && s.Age != UnknownAge {
				text := fmt.Sprintf("the calendar year %d is left out, as it lacks %s.", year, s.absentFrom(year))
				notes = append(notes, Note{Place: s.Place, Years: Year(year), Text: text})
			}
		}
		return years
	})
	annual.Calendar = Annual
	annual.Notes.Merge(notes)
	return annual
}

// absentFrom names the periods that share days with a calendar year, and that the series has no point for.
func (s Series) absentFrom(year int) string {
	whole := Annual.Dates(Time{year, 1})
	absent := slices.DeleteFunc(s.Calendar.Periods(Years{year - 1, year + 1}), func(at Time) bool {
		_, found := s.index(at)
		return found || whole.Overlap(s.Calendar.Dates(at)) == 0
	})
	return s.Calendar.firstRuns(absent)
}

// EachYear calls do with the counts of each place, sex and year of an annual
// table, in order. For those where do fails it returns notes that there is no
// result of the given name, with the reason. A table that is not annual gives only such a note.
func (t *Table) EachYear(result string, do func(Place, Sex, int, Counts) error) Notes {
	var notes Notes
	if err := t.NeedAnnual(); err != nil {
		notes.Add("", "There is no %s, as %v.", result, err)
		return notes
	}
	for ages := range t.byPlaceAndSex() {
		place, sex := ages[0].Place, ages[0].Sex
		var reasons []string
		failed := map[string][]Time{}
		for _, at := range timesOf(ages) {
			if err := do(place, sex, at.Year, t.Counts(place, sex, at)); err != nil {
				if failed[err.Error()] == nil {
					reasons = append(reasons, err.Error())
				}
				failed[err.Error()] = append(failed[err.Error()], at)
			}
		}
		for _, reason := range reasons {
			years := Annual.FormatRuns(failed[reason])
			text := fmt.Sprintf("there is no %s for sex %s in %s, as %s.", result, sex, years, reason)
			notes = append(notes, Note{Place: place, Text: text})
		}
	}
	return notes
}
