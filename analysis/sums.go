package analysis

import (
	"math"
	"slices"
)

// Summed is a series whose points are sums of what is known.
type Summed struct {
	Series
	// Missing counts, for each point, the cells whose deaths it lacks.
	Missing []int
}

// Sums adds up the sexes and the ages of each place, but for those that are kept apart. A total
// that the table states is taken in place of its parts, and deaths of unknown age count in it.
// Deaths are those that are known; a population is missing if any part of it is.
func (t *Table) Sums(bySex, byAge bool) []Summed {
	var sums []Summed
	for ages := range t.byPlaceAndSex() {
		if !byAge {
			sums = append(sums, sumAges(ages))
			continue
		}
		for _, s := range ages {
			if s.Age != AllAges || len(ages) == 1 {
				own := sumAges([]Series{s})
				own.Age = s.Age
				sums = append(sums, own)
			}
		}
	}
	var order []Stratum
	sexes := map[Stratum][]Summed{}
	for _, s := range sums {
		key := Stratum{s.Place, BothSexes, s.Age}
		if sexes[key] == nil {
			order = append(order, key)
		}
		sexes[key] = append(sexes[key], s)
	}
	sums = sums[:0:0]
	for _, key := range order {
		if bySex {
			isTotal := func(s Summed) bool { return s.Sex == BothSexes && len(sexes[key]) > 2 }
			sums = append(sums, slices.DeleteFunc(slices.Clone(sexes[key]), isTotal)...)
		} else {
			sums = append(sums, sumSexes(key, sexes[key]))
		}
	}
	slices.SortFunc(sums, func(a, b Summed) int { return a.Compare(b.Stratum) })
	return sums
}

func sumAges(ages []Series) Summed {
	sum := Summed{Series: Series{Stratum: Stratum{ages[0].Place, ages[0].Sex, AllAges}, Calendar: ages[0].Calendar}}
	sum.Points, sum.Missing = make([]Point, 0, len(ages[0].Points)), make([]int, 0, len(ages[0].Points))
	for present, points := range crossSections(ages) {
		deaths, missing := sumWidest(present, func(i int) float64 { return points[i].Deaths })
		people, lacking := sumWidest(present, func(i int) float64 { return points[i].Population })
		if lacking > 0 {
			people = math.NaN()
		}
		sum.Points = append(sum.Points, Point{points[0].Time, deaths, people})
		sum.Missing = append(sum.Missing, missing)
	}
	return sum
}

// sumWidest adds the widest known groups that do not overlap, and counts the unknown ones that they leave.
func sumWidest(ages AgeScale, value func(int) float64) (sum float64, missing int) {
	end, isKnown := 0, false
	for i := 0; i < len(ages); {
		from, widest := ages[i].From, -1
		for ; i < len(ages) && ages[i].From == from; i++ {
			if !math.IsNaN(value(i)) {
				widest = i
			}
		}
		switch {
		case from < end, from == OpenEnd && end == OpenEnd && isStated(ages, value):
		case widest >= 0:
			sum += value(widest)
			end, isKnown = ages[widest].To, true
		case from != OpenEnd:
			missing++
		}
	}
	if !isKnown {
		return math.NaN(), missing
	}
	return sum, missing
}

func isStated(ages AgeScale, value func(int) float64) bool {
	i := slices.Index(ages, AllAges)
	return i >= 0 && !math.IsNaN(value(i))
}

func sumSexes(stratum Stratum, sexes []Summed) Summed {
	if len(sexes) == 1 {
		return sexes[0]
	}
	series := make([]Series, len(sexes))
	for i, s := range sexes {
		series[i] = s.Series
	}
	sum := Summed{Series: Series{Stratum: stratum, Calendar: series[0].Calendar}}
	for _, at := range timesOf(series) {
		stated, parts := MissingPoint(at), Point{Time: at}
		statedMissing, partsMissing, known := 0, 0, 0
		for _, s := range sexes {
			i, found := s.index(at)
			switch {
			case !found:
			case s.Sex == BothSexes:
				stated, statedMissing = s.Points[i], s.Missing[i]
			default:
				parts.Population += s.Points[i].Population
				partsMissing += s.Missing[i]
				if !math.IsNaN(s.Points[i].Deaths) {
					parts.Deaths += s.Points[i].Deaths
					known++
				}
			}
		}
		if known > 0 && (math.IsNaN(stated.Deaths) || known == 2 && partsMissing < statedMissing) {
			stated.Deaths, statedMissing = parts.Deaths, partsMissing
		}
		if math.IsNaN(stated.Population) && parts.Population > 0 {
			stated.Population = parts.Population
		}
		sum.Points = append(sum.Points, stated)
		sum.Missing = append(sum.Missing, statedMissing)
	}
	return sum
}

// AddKnown returns the sum of two counts, or the one that is known if the other is missing.
func AddKnown(a, b float64) float64 {
	switch {
	case math.IsNaN(a):
		return b
	case math.IsNaN(b):
		return a
	}
	return a + b
}
