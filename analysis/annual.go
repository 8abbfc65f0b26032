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
