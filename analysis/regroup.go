package analysis

import (
	"fmt"
	"iter"
	"math"
	"slices"
)

// Regroup sums the table to the given age groups, joining by bounds, period by
// period. Where a period's own groups do not make up a wanted one, that period
// is absent from its series. Deaths of unknown age count only in a total that
// the table already has, so call [Table.SpreadUnknown] first.
func (t *Table) Regroup(scale AgeScale) *Table {
	out := t.WithSeries(nil)
	for ages := range t.byPlaceAndSex() {
		regrouped := make([]Series, len(scale))
		for i, g := range scale {
			regrouped[i] = Series{Stratum: Stratum{ages[0].Place, ages[0].Sex, g}, Calendar: ages[0].Calendar}
		}
		var tiledFor AgeScale
		tilings := make([][]int, len(scale))
		for present, points := range crossSections(ages) {
			if !slices.Equal(present, tiledFor) {
				tiledFor = slices.Clone(present)
				for i, g := range scale {
					tilings[i], _ = present.Tile(g)
				}
			}
			for i, tiling := range tilings {
				if len(tiling) == 0 {
					continue
				}
				sum := Point{Time: points[0].Time}
				for _, part := range tiling {
					sum.Deaths += points[part].Deaths
					sum.Population += points[part].Population
				}
				if regrouped[i].Points == nil {
					regrouped[i].Points = make([]Point, 0, len(ages[0].Points))
				}
				regrouped[i].Points = append(regrouped[i].Points, sum)
			}
		}
		out.Series = append(out.Series, slices.DeleteFunc(regrouped, func(s Series) bool { return len(s.Points) == 0 })...)
	}
	out.sort()
	return out
}

// RegroupEach is [Table.Regroup] for a table whose deaths and population may be
// in different age groups, as when they come from a 1x1 and a 5x1 file.
func (t *Table) RegroupEach(scale AgeScale) *Table {
	only := func(keep func(Point) Point) *Table {
		return t.Map(func(s Series) Series {
			known := Series{Stratum: s.Stratum, Calendar: s.Calendar}
			for _, p := range s.Points {
				if p = keep(p); !math.IsNaN(p.Deaths) || !math.IsNaN(p.Population) {
					known.Points = append(known.Points, p)
				}
			}
			return known
		}).Regroup(scale)
	}
	deaths := only(func(p Point) Point { return Point{p.Time, p.Deaths, math.NaN()} })
	people := only(func(p Point) Point { return Point{p.Time, math.NaN(), p.Population} })
	merged, _ := Merge(deaths, people) // they have one calendar, and no value in common
	return merged
}

// Total returns the series of any stratum that the table's own add up to, such
// as both sexes at all ages. It is an error if they do not.
func (t *Table) Total(place Place, sex Sex, age AgeGroup) (Series, error) {
	stratum := Stratum{place, sex, age}
	s, found := t.Select(Selection{Places: []Place{place}}).WithBothSexes().Regroup(AgeScale{age}).Find(stratum)
	switch {
	case found:
		return s, nil
	case len(t.Series) == 0 && len(t.Notes) > 0:
		return s, fmt.Errorf("the table is empty: %s", t.Notes[len(t.Notes)-1].Text)
	}
	return s, fmt.Errorf("the table has nothing that adds up to %s; it has %s", stratum, t.Contents())
}

// WithBothSexes returns the table with a total of both sexes wherever it has
// each sex. Where it lacks one, a total that the table already has is kept.
func (t *Table) WithBothSexes() *Table {
	out := t.WithSeries(nil)
	for _, s := range t.Series {
		of := func(sex Sex) (Series, bool) { return t.Find(Stratum{s.Place, sex, s.Age}) }
		female, hasFemale := of(Female)
		male, hasMale := of(Male)
		if s.Sex != BothSexes || !hasFemale || !hasMale {
			out.Series = append(out.Series, s)
		}
		if s.Sex != Female || !hasMale {
			continue
		}
		stated, _ := of(BothSexes)
		both := Series{Stratum: stated.Stratum, Calendar: s.Calendar}
		both.Points = make([]Point, 0, max(len(female.Points), len(male.Points), len(stated.Points)))
		for _, at := range timesOf([]Series{female, male, stated}) {
			f, m, total := female.take(at), male.take(at), stated.take(at)
			deaths, _ := either(f.Deaths+m.Deaths, total.Deaths)
			population, _ := either(f.Population+m.Population, total.Population)
			both.Points = append(both.Points, Point{at, deaths, population})
		}
		out.Series = append(out.Series, both)
	}
	out.sort()
	return out
}

// byPlace yields the series of each place.
func (t *Table) byPlace() iter.Seq[[]Series] {
	return t.runs(func(a, b *Series) bool { return a.Place == b.Place })
}

// byPlaceAndSex yields the series of each place and sex, in order of age.
func (t *Table) byPlaceAndSex() iter.Seq[[]Series] {
	return t.runs(func(a, b *Series) bool { return a.Place == b.Place && a.Sex == b.Sex })
}

func (t *Table) runs(areAlike func(a, b *Series) bool) iter.Seq[[]Series] {
	return func(yield func([]Series) bool) {
		for rest := t.Series; len(rest) > 0; {
			n := 1
			for n < len(rest) && areAlike(&rest[n], &rest[0]) {
				n++
			}
			if !yield(rest[:n:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// crossSections yields, for each time, the age groups that have a point then
// and those points. Both slices are reused between times.
func crossSections(ages []Series) iter.Seq2[AgeScale, []*Point] {
	return func(yield func(AgeScale, []*Point) bool) {
		next := make([]int, len(ages))
		var present AgeScale
		var points []*Point
		var earliest []int
		for {
			present, points, earliest = present[:0], points[:0], earliest[:0]
			for i := range ages {
				if next[i] == len(ages[i].Points) {
					continue
				}
				p := &ages[i].Points[next[i]]
				if len(points) > 0 && p.Time != points[0].Time {
					if p.Compare(points[0].Time) > 0 {
						continue
					}
					present, points, earliest = present[:0], points[:0], earliest[:0]
				}
				present, points, earliest = append(present, ages[i].Age), append(points, p), append(earliest, i)
			}
			if len(points) == 0 || !yield(present, points) {
				return
			}
			for _, i := range earliest {
				next[i]++
			}
		}
	}
}
