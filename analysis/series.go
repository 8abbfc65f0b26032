package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Stratum is the group of people that a series counts.
type Stratum struct {
	Place Place
	Sex   Sex
	Age   AgeGroup
}

// Compare orders strata by place, sex and age.
func (s Stratum) Compare(other Stratum) int {
	return cmp.Or(cmp.Compare(s.Place, other.Place), cmp.Compare(s.Sex, other.Sex), s.Age.Compare(other.Age))
}

// String returns the stratum for a message: Norway, female, 85+.
func (s Stratum) String() string {
	return fmt.Sprintf("%s, %s, %s", s.Place.Name(), s.Sex, s.Age)
}

// Name is [Stratum.String] for a reader. It leaves out a sex or an age that is the total.
func (s Stratum) Name() string {
	name := s.Place.Name()
	if s.Sex != BothSexes {
		name += ", " + string(s.Sex)
	}
	if s.Age != AllAges {
		name += ", " + s.Age.Label()
	}
	return name
}

// Point holds one period of one stratum. A missing value is NaN.
type Point struct {
	Time
	Deaths float64
	// Population is the mean number of people at risk during the period. For a
	// year that equals the exposure in person-years.
	Population float64
}

// MissingPoint returns a point at t with neither deaths nor population.
func MissingPoint(t Time) Point { return Point{t, math.NaN(), math.NaN()} }

// Series is one stratum over time.
type Series struct {
	Stratum
	Calendar Calendar
	// Points are in order of time, each time once. There may be gaps.
	Points []Point
}

// At returns the point at t, or a missing point if the series has none there.
func (s Series) At(t Time) Point {
	i, found := s.index(t)
	if !found {
		return MissingPoint(t)
	}
	return s.Points[i]
}

// take is [Series.At] for a caller that goes through all of the series' times in order. It drops the point.
func (s *Series) take(t Time) Point {
	if len(s.Points) == 0 || s.Points[0].Time != t {
		return MissingPoint(t)
	}
	p := s.Points[0]
	s.Points = s.Points[1:]
	return p
}

func (s Series) index(t Time) (int, bool) {
	return slices.BinarySearchFunc(s.Points, t, func(p Point, t Time) int { return p.Compare(t) })
}

// In returns the part of the series that lies in the given years. It shares
// its points with s.
func (s Series) In(years Years) Series {
	startOf := func(year int) int {
		switch n := len(s.Points); {
		case n == 0 || s.Points[0].Year >= year:
			return 0
		case s.Points[n-1].Year < year:
			return n
		}
		i, _ := slices.BinarySearchFunc(s.Points, year, func(p Point, year int) int { return cmp.Compare(p.Year, year) })
		return i
	}
	from := startOf(years.First)
	to := max(from, startOf(years.Last+1))
	s.Points = s.Points[from:to:to]
	return s
}

// Years returns the span from the series' first year to its last.
func (s Series) Years() Years {
	if len(s.Points) == 0 {
		return Years{0, -1}
	}
	return Years{s.Points[0].Year, s.Points[len(s.Points)-1].Year}
}

// Total returns the sum of the deaths and the mean of the population. Each is
// missing if any point lacks it, or if there are no points.
func (s Series) Total() (deaths, population float64) {
	if len(s.Points) == 0 {
		return math.NaN(), math.NaN()
	}
	for _, p := range s.Points {
		deaths += p.Deaths
		population += p.Population
	}
	return deaths, population / float64(len(s.Points))
}
