package analysis

import (
	"math"
	"slices"
)

// PeopleOf returns the stratum whose people are those at risk in one of the set's. All causes share it.
func (s Set) PeopleOf(stratum Stratum) Stratum {
	stratum.Place = stratum.Place.Keeping(s.ofPeople...)
	return stratum
}

// SharesPeople reports that some stratum of the user's own divides only the deaths, so that series may have the same people.
func (s Set) SharesPeople() bool { return len(s.ofPeople) < len(s.own) }

// RepeatedPeople returns a note if the values of a stratum that the set adds up have equal
// populations. They may then be the same people, and have no sum until the user says whether they are.
func (s Set) RepeatedPeople() (notes Notes) {
	for _, name := range s.ofPeople {
		if s.repeatsPeople(name) {
			notes.Add("", "The values of %s have equal populations, which are not added; "+
				"if they are the same people, pass --same-population %[1]s.", name)
		}
	}
	return notes
}

// People returns the set's populations with each person in one series: those of a stratum that divides only
// the deaths count once. It is the set's own table if there is no such stratum; otherwise its deaths mean nothing.
func (s Set) People() *Table {
	isSame := func(place Place) bool { return place.Keeping(s.ofPeople...) == place }
	if !slices.ContainsFunc(s.Places(), func(place Place) bool { return !isSame(place) }) {
		return s.Table
	}
	var people []Series
	positions := map[Stratum]int{}
	for _, series := range s.Series {
		series.Stratum = s.PeopleOf(series.Stratum)
		if i, ok := positions[series.Stratum]; ok {
			people[i] = withPeopleOf(people[i], series)
			continue
		}
		positions[series.Stratum] = len(people)
		people = append(people, series)
	}
	table := &Table{Calendar: s.Calendar, Series: people}
	table.sort()
	return table
}

// withPeopleOf fills in the populations that a series lacks from another.
func withPeopleOf(s, other Series) Series {
	hasAll := slices.EqualFunc(s.Points, other.Points, func(p, q Point) bool {
		return p.Time == q.Time && (!math.IsNaN(p.Population) || math.IsNaN(q.Population))
	})
	if hasAll {
		return s
	}
	filled := Series{Stratum: s.Stratum, Calendar: s.Calendar}
	for _, at := range timesOf([]Series{s, other}) {
		point := s.At(at)
		point.Population, _ = either(point.Population, other.At(at).Population)
		filled.Points = append(filled.Points, point)
	}
	return filled
}

// repeatsPeople reports two places that differ only in a stratum of the user's own,
// and have the same population wherever both have one.
func (t *Table) repeatsPeople(name string) bool {
	last := map[Place][]Series{}
	for strata := range t.byPlace() {
		lane := strata[0].Place.without(name)
		if haveSamePeople(last[lane], strata) {
			return true
		}
		last[lane] = strata
	}
	return false
}

func haveSamePeople(a, b []Series) bool {
	others := &Table{Series: b}
	isAnyShared := false
	for _, s := range a {
		other, _ := others.Find(Stratum{b[0].Place, s.Sex, s.Age})
		for _, p := range s.Points {
			if math.IsNaN(p.Population) {
				continue
			}
			theirs := other.At(p.Time).Population
			if !math.IsNaN(theirs) && theirs != p.Population {
				return false
			}
			isAnyShared = isAnyShared || theirs > 0
		}
	}
	return isAnyShared
}

// Absent returns the sexes and ages within a sum's own that some place among its series has no rows for.
// A cause need not occur at every age, so the values of a stratum that divides only the deaths count together.
func (s Set) Absent(series []Series, sum Stratum) []Stratum {
	if s.Hierarchy().OmitsZeros {
		return nil
	}
	isCause := func(name string) bool { return slices.Contains(s.Hierarchy().Causes, name) }
	names := slices.DeleteFunc(slices.Clone(s.ofPeople), isCause)
	var places []Place
	runs := map[Place][][]Series{}
	for own := range (&Table{Series: series}).byPlace() {
		place := own[0].Place.Keeping(names...)
		if runs[place] == nil {
			places = append(places, place)
		}
		runs[place] = append(runs[place], own)
	}
	var absent []Stratum
	var ages AgeScale
	for _, place := range places {
		ofSex := func(sex Sex) AgeScale {
			ages = appendAges(ages[:0], runs[place], sex)
			return holesIn(sum.Age, ages)
		}
		add := func(sex Sex, holes AgeScale) {
			for _, hole := range holes {
				absent = append(absent, Stratum{place, sex, hole})
			}
		}
		if sum.Sex != BothSexes {
			add(sum.Sex, ofSex(sum.Sex))
		} else if female, male := ofSex(Female), ofSex(Male); slices.Equal(female, male) {
			add(BothSexes, female)
		} else {
			add(Female, female)
			add(Male, male)
		}
	}
	return absent
}

// appendAges appends those of the series of a sex, and of both.
func appendAges(ages AgeScale, runs [][]Series, sex Sex) AgeScale {
	for _, run := range runs {
		for i := range run {
			if run[i].Sex == sex || run[i].Sex == BothSexes {
				ages = append(ages, run[i].Age)
			}
		}
	}
	return ages
}

// holesIn returns the runs of ages within a span that none of the groups covers. It sorts the groups.
func holesIn(span AgeGroup, ages AgeScale) (holes AgeScale) {
	slices.SortFunc(ages, AgeGroup.Compare)
	end := span.From
	for _, g := range ages {
		if from := min(g.From, span.To); from > end {
			holes = append(holes, AgeGroup{end, from})
		}
		end = max(end, g.To)
	}
	if span.To > end {
		holes = append(holes, AgeGroup{end, span.To})
	}
	return holes
}
