package analysis

import (
	"math"
	"slices"
)

// MedianPopulation returns the median of the populations that are known, or NaN.
func (s Series) MedianPopulation() float64 {
	var known []float64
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
// day missing is absent. The population is the year's mean. Deaths of unknown
// week count wholly in their year.
func (t *Table) CalendarYears() *Table {
	if t.Calendar == Annual {
		return t
	}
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
			}
		}
		return years
	})
	annual.Calendar = Annual
	return annual
}

// EachYear calls do with the counts of each place, sex and year of an annual
// table, in order. For those where do fails it returns notes that there is no
// result of the given name, with the reason.
func (t *Table) EachYear(result string, do func(Place, Sex, int, Counts) error) Notes {
	var notes Notes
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
			notes.Add(place, "there is no %s for sex %s in %s, as %s.", result, sex, Annual.FormatRuns(failed[reason]), reason)
		}
	}
	return notes
}
