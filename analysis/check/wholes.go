package check

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// member is one place among those that are to be summed.
type member struct {
	place analysis.Place
	// within has the places that hold it by their codes or names.
	within []analysis.Place
	// deaths has a value for each period of any member, and size is their mean.
	deaths []float64
	size   float64
}

// Sets returns, for each place and stratum of the user's own that is kept apart, the
// [Disjoint] table of the places that are summed into it. Each has only the notes on that.
func Sets(table *analysis.Table, by analysis.Parts) []*analysis.Table {
	var sets []*analysis.Table
	positions := map[analysis.Place]int{}
	for _, strata := range byPlace(table.Series) {
		key := by.Of(strata[0].Stratum).Place
		if _, ok := positions[key]; !ok {
			positions[key] = len(sets)
			sets = append(sets, &analysis.Table{Calendar: table.Calendar})
		}
		set := sets[positions[key]]
		set.Series = append(set.Series, strata...)
	}
	for i, set := range sets {
		sets[i] = Disjoint(set)
		for _, name := range analysis.OwnNames(sets[i].Places()...) {
			differs := func(s analysis.Series) bool {
				return s.Place.Value(name) != sets[i].Series[0].Place.Value(name)
			}
			if slices.ContainsFunc(sets[i].Series, differs) {
				sets[i].Notes.Add("",
					"The values of %s are added up, which is right only if no death is in two of them.", name)
			}
		}
	}
	return sets
}

// Disjoint returns the table with each death in one place only, so that its places can be summed.
// A whole is known by its code or name, or because its deaths are the sum of others'. It gives
// way to its parts if they add up to it, and otherwise they give way to it. Notes say which.
func Disjoint(table *analysis.Table) *analysis.Table {
	if len(table.Places()) < 2 {
		return table
	}
	members := membersOf(table)
	hasCountries := slices.ContainsFunc(members, func(m *member) bool { return m.place.IsCountry() })
	var kept []*member
	var notes analysis.Notes
	note := func(m *member, text string) { notes = append(notes, analysis.Note{Place: m.place, Text: text}) }
	sums := newSumFinder(members)
	for _, whole := range members {
		if hasCountries && whole.place.IsGroupOfCountries() {
			note(whole, "it is a group of countries, and is left out of the sum over places.")
			continue
		}
		parts := namedParts(whole, kept)
		if !addUpTo(parts, whole) {
			if found := sums.partsOf(whole, kept); found != nil {
				parts = found
			}
		}
		if addUpTo(parts, whole) {
			note(whole, "it is the sum of others in the data, and is not added to them.")
			continue
		}
		if len(parts) > 0 {
			note(whole, "it holds "+names(parts)+", so a sum counts it in their place.")
			kept = slices.DeleteFunc(kept, func(m *member) bool { return slices.Contains(parts, m) })
		}
		kept = append(kept, whole)
		sums.add(whole)
	}
	isKept := map[analysis.Place]bool{}
	for _, m := range kept {
		isKept[m.place] = true
	}
	out := table.Map(func(s analysis.Series) analysis.Series {
		if !isKept[s.Place] {
			s.Points = nil
		}
		return s
	})
	out.Notes.Merge(append(notes, doubts(kept)...))
	return out
}

// membersOf puts each part before its wholes.
func membersOf(table *analysis.Table) []*member {
	sums, positions := table.Sums(false, false), map[analysis.Time]int{}
	for _, s := range sums {
		for _, p := range s.Points {
			if _, seen := positions[p.Time]; !seen {
				positions[p.Time] = len(positions)
			}
		}
	}
	members, hasDeaths := make([]*member, len(sums)), table.HasDeaths()
	for i, s := range sums {
		m := &member{place: s.Place, within: s.Place.Wholes(),
			deaths: slices.Repeat([]float64{math.NaN()}, len(positions))}
		known := 0.0
		for _, p := range s.Points {
			x := p.Deaths
			if !hasDeaths {
				x = p.Population
			}
			if m.deaths[positions[p.Time]] = x; !math.IsNaN(x) {
				known++
				m.size += (x - m.size) / known
			}
		}
		members[i] = m
	}
	// A whole may seem the smaller if it covers other years, so it takes at least the size of its parts.
	depths := map[*member]int{}
	for _, whole := range members {
		for _, part := range members {
			if holds(whole, part) {
				whole.size = max(whole.size, part.size)
				depths[part]++
			}
		}
	}
	slices.SortStableFunc(members, func(a, b *member) int {
		return cmp.Or(cmp.Compare(a.size, b.size), depths[b]-depths[a])
	})
	return members
}

func holds(whole, part *member) bool {
	base := whole.place.Base()
	mayHold := base == analysis.AllPlaces || base == part.place.Base() || slices.Contains(part.within, base)
	return mayHold && whole.place.Holds(part.place)
}

func namedParts(whole *member, among []*member) []*member {
	var parts []*member
	for _, m := range among {
		if holds(whole, m) {
			parts = append(parts, m)
		}
	}
	return parts
}

// addUpTo allows for 1% of rounding and of deaths whose place is unknown.
func addUpTo(parts []*member, whole *member) bool {
	var sum, stated float64
	for i, x := range whole.deaths {
		if math.IsNaN(x) {
			continue
		}
		stated += x
		for _, part := range parts {
			if !math.IsNaN(part.deaths[i]) {
				sum += part.deaths[i]
			}
		}
	}
	return len(parts) > 0 && math.Abs(sum-stated) <= 0.01*stated
}

// doubts notes a country that is summed with places of which nothing is known.
func doubts(kept []*member) analysis.Notes {
	var countries, strangers []*member
	for _, m := range kept {
		if m.place.IsCountry() {
			countries = append(countries, m)
		} else if len(m.within) == 0 {
			strangers = append(strangers, m)
		}
	}
	var notes analysis.Notes
	if len(countries) > 0 && len(strangers) > 0 {
		notes.Add("", "The sum adds %s to %s. If one lies in the other it counts twice; choose places with --where.",
			names(strangers), names(countries))
	}
	return notes
}

func names(members []*member) string {
	list := make([]string, len(members))
	for i, m := range members {
		list[i] = m.place.Name()
	}
	slices.Sort(list)
	return analysis.FirstFew(list, 3)
}
