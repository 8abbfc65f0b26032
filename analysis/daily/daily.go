// Package daily holds series with a value for each day, such as reported
// COVID-19 cases, and turns them into weekly covariates.
package daily

import (
	"math"
	"slices"
	"time"

	"example.org/graunt/analysis"
)

// Series has a value for each day from First on. A missing one is NaN.
type Series struct {
	First  time.Time
	Values []float64
}

// Set holds a series for each place.
type Set map[analysis.Place]Series

// Data is what a file of daily series holds. Parts that it lacks are empty.
type Data struct {
	// Cases and Deaths are cumulative.
	Cases, Deaths Set
	// DeathsByAge are cumulative too.
	DeathsByAge map[analysis.AgeGroup]Set
	// Stringency is the Oxford index, from 0 to 100. Vaccinated is the percentage fully vaccinated.
	Stringency, Vaccinated Set
	// Population is that which the file itself states.
	Population map[analysis.Place]float64
	Notes      analysis.Notes
}

// FromDays returns the series of the given days, with NaN between them.
func FromDays(values map[time.Time]float64) Series {
	var s Series
	for day := range values {
		if s.First.IsZero() || day.Before(s.First) {
			s.First = day
		}
	}
	for day, value := range values {
		for s.index(day) >= len(s.Values) {
			s.Values = append(s.Values, math.NaN())
		}
		s.Values[s.index(day)] = value
	}
	return s
}

func (s Series) index(day time.Time) int { return int((day.Unix() - s.First.Unix()) / (24 * 60 * 60)) }

// Day returns the date of the i-th value.
func (s Series) Day(i int) time.Time { return s.First.AddDate(0, 0, i) }

// At returns a day's value, or NaN outside the series.
func (s Series) At(day time.Time) float64 {
	if i := s.index(day); i >= 0 && i < len(s.Values) {
		return s.Values[i]
	}
	return math.NaN()
}

// SoFar reads a series that starts from nothing, such as a cumulative count: it
// is 0 before its first report, and keeps its last value across a gap. After its end it is NaN.
func (s Series) SoFar(day time.Time) float64 {
	i := s.index(day)
	if len(s.Values) == 0 || i >= len(s.Values) {
		return math.NaN()
	}
	for ; i >= 0; i-- {
		if !math.IsNaN(s.Values[i]) {
			return s.Values[i]
		}
	}
	return 0
}

// Gain returns how far a cumulative series rose over the dates. A correction can make it negative.
func (s Series) Gain(dates analysis.DateRange) float64 {
	return s.SoFar(dates.Last) - s.SoFar(dates.First.AddDate(0, 0, -1))
}

// Mean returns the mean over the dates, or NaN if a day is missing.
func (s Series) Mean(dates analysis.DateRange) float64 {
	var sum float64
	for i := range dates.Days() {
		sum += s.At(dates.First.AddDate(0, 0, i))
	}
	return sum / float64(dates.Days())
}

// Cumulative returns the running sum of a series of new events. A day without
// a report stays missing, and its events are taken to come with the next.
func (s Series) Cumulative() Series {
	s.Values = slices.Clone(s.Values)
	var sum float64
	for i, v := range s.Values {
		if !math.IsNaN(v) {
			sum += v
			s.Values[i] = sum
		}
	}
	return s
}

// Lagged returns the days of the week that lies the given number of weeks before.
func Lagged(calendar analysis.Calendar, week analysis.Time, weeks int) analysis.DateRange {
	dates := calendar.Dates(week)
	return analysis.DateRange{First: dates.First.AddDate(0, 0, -7*weeks), Last: dates.Last.AddDate(0, 0, -7*weeks)}
}
