package excess

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// By says which parts of a stratum are kept apart. The others are summed.
type By struct {
	Place, Sex, Age bool
}

// Group is the strata whose excess is summed into one result.
type Group struct {
	analysis.Stratum
	Parts []analysis.Series
}

// Groups sorts strata that do not overlap, such as those of [Finest], into groups.
func Groups(table *analysis.Table, by By) []Group {
	var groups []Group
	positions := map[analysis.Stratum]int{}
	for _, s := range table.Series {
		var key analysis.Stratum
		if by.Place {
			key.Place = s.Place
		}
		if by.Sex {
			key.Sex = s.Sex
		}
		if by.Age {
			key.Age = s.Age
		}
		if _, ok := positions[key]; !ok {
			positions[key], groups = len(groups), append(groups, Group{Stratum: s.Stratum})
		}
		g := &groups[positions[key]]
		g.Stratum, g.Parts = union(g.Stratum, s.Stratum), append(g.Parts, s)
	}
	slices.SortStableFunc(groups, func(a, b Group) int { return a.Compare(b.Stratum) })
	return groups
}

// Finest returns the narrowest strata that each place has throughout the given years, with every
// death in one of them: totals give way to their parts, and age groups that change are summed to
// those that last. Deaths of unknown age or week are shared out. Other years are kept, for calibration.
func Finest(table *analysis.Table, years analysis.Years) *analysis.Table {
	table = table.SpreadUnknown()
	out := &analysis.Table{Calendar: table.Calendar, Notes: slices.Clone(table.Notes.In(years))}
	var notes analysis.Notes
	for rest := table.Series; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].Place == rest[0].Place {
			n++
		}
		var own analysis.Notes
		out.Series = append(out.Series, finestOfPlace(rest[:n], years, &own)...)
		rest, notes = rest[n:], append(notes, own...)
	}
	out.Notes.Merge(notes)
	return out
}

func finestOfPlace(all []analysis.Series, years analysis.Years, notes *analysis.Notes) []analysis.Series {
	all = slices.DeleteFunc(slices.Clone(all), func(s analysis.Series) bool { return known(s, years) == 0 })
	if !anyOverlap(all) {
		return all
	}
	table := &analysis.Table{Calendar: all[0].Calendar, Series: all}
	bySex, together := table.Select(analysis.Selection{Sexes: []analysis.Sex{analysis.Female, analysis.Male}}), table.WithBothSexes().Select(analysis.Selection{Sexes: []analysis.Sex{analysis.BothSexes}})
	allAges := analysis.AgeScale{analysis.AllAges}
	choices := []*analysis.Table{bySex.Regroup(lastingAges(bySex, years)), together.Regroup(lastingAges(together, years)), bySex.Regroup(allAges), together.Regroup(allAges)}
	// A choice is as good as the periods in which it counts everyone whom the coarsest one does.
	periods := make([]int, len(choices))
	for i, choice := range choices {
		if whole, err := choice.Total(all[0].Place, analysis.BothSexes, analysis.AllAges); err == nil {
			periods[i] = known(whole, years)
		}
	}
	best := slices.IndexFunc(periods, func(n int) bool { return 10*n >= 9*slices.Max(periods) })
	for len(choices[best].Series) == 0 && best+1 < len(choices) {
		best++
	}
	if slices.ContainsFunc(choices[:best], func(finer *analysis.Table) bool { return len(finer.Series) > len(choices[best].Series) }) {
		notes.Add(all[0].Place, "a total is used, since its parts by sex or age are not all there throughout %s.", years)
	}
	return choices[best].Series
}

func anyOverlap(series []analysis.Series) bool {
	for i, a := range series {
		if slices.ContainsFunc(series[:i], func(b analysis.Series) bool { return overlap(a.Stratum, b.Stratum) }) {
			return true
		}
	}
	return false
}

func known(s analysis.Series, years analysis.Years) (n int) {
	for _, p := range s.In(years).Points {
		if !math.IsNaN(p.Deaths) {
			n++
		}
	}
	return n
}

// lastingAges returns the groups between the bounds that no period's own groups run across.
func lastingAges(table *analysis.Table, years analysis.Years) analysis.AgeScale {
	var bounds []int
	for _, g := range table.Ages() {
		bounds = append(bounds, g.From, g.To)
	}
	isCutAt := func(wide analysis.Series, bound int, at analysis.Time) bool {
		return slices.ContainsFunc(table.Series, func(s analysis.Series) bool {
			return s.Sex == wide.Sex && (s.Age.From == bound || s.Age.To == bound) && !math.IsNaN(s.At(at).Deaths)
		})
	}
	slices.Sort(bounds)
	return analysis.ClosedScale(slices.DeleteFunc(slices.Compact(bounds), func(bound int) bool {
		return slices.ContainsFunc(table.Series, func(s analysis.Series) bool {
			return s.Age != analysis.AllAges && s.Age.From < bound && bound < s.Age.To &&
				slices.ContainsFunc(s.In(years).Points, func(p analysis.Point) bool { return !math.IsNaN(p.Deaths) && !isCutAt(s, bound, p.Time) })
		})
	})...)
}
