package analysis

import (
	"fmt"
	"iter"
	"time"
)

// Date returns the given day at midnight UTC, as all of Graunt's dates are.
func Date(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// DateRange holds the days from First to Last, both included.
type DateRange struct {
	First, Last time.Time
}

// Contains reports whether the day lies in the range.
func (r DateRange) Contains(day time.Time) bool {
	return !day.Before(r.First) && !day.After(r.Last)
}

// Days returns the number of days in the range.
func (r DateRange) Days() int {
	return int(r.Last.Sub(r.First).Hours()/24) + 1
}

// Overlap returns the number of days that lie in both ranges.
func (r DateRange) Overlap(other DateRange) int {
	const day = 24 * 60 * 60
	return max(0, int(min(r.Last.Unix(), other.Last.Unix())-max(r.First.Unix(), other.First.Unix()))/day+1)
}

// Middle returns the instant halfway through the range.
func (r DateRange) Middle() time.Time {
	return r.First.Add(time.Duration(r.Days()) * 12 * time.Hour)
}

// String returns the range as 2016-12-01 to 2017-04-30.
func (r DateRange) String() string {
	return r.First.Format(time.DateOnly) + " to " + r.Last.Format(time.DateOnly)
}

// DecimalYear returns the year and the part of it that has passed at t, such as 2020.5.
func DecimalYear(t time.Time) float64 {
	start, end := Date(t.Year(), time.January, 1), Date(t.Year()+1, time.January, 1)
	return float64(t.Year()) + float64(t.Sub(start))/float64(end.Sub(start))
}

// Years holds the years from First to Last, both included.
type Years struct {
	First, Last int
}

// Year returns the span of one year.
func Year(year int) Years { return Years{year, year} }

// Contains reports whether the year lies in the span.
func (y Years) Contains(year int) bool { return y.First <= year && year <= y.Last }

// Len returns the number of years.
func (y Years) Len() int { return max(0, y.Last-y.First+1) }

// Union returns the shortest span that holds both.
func (y Years) Union(other Years) Years {
	return Years{min(y.First, other.First), max(y.Last, other.Last)}
}

// All yields each year in order.
func (y Years) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for year := y.First; year <= y.Last; year++ {
			if !yield(year) {
				return
			}
		}
	}
}

// String returns the span for print: 2020, or 2016–2019.
func (y Years) String() string {
	if y.First == y.Last {
		return fmt.Sprint(y.First)
	}
	return fmt.Sprintf("%d–%d", y.First, y.Last)
}
