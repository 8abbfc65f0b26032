package excess

import (
	"cmp"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// By is [analysis.Parts] for [Groups], which keeps every stratum of the user's own apart.
type By struct {
	Place, Sex, Age bool
}

// Group is the strata whose excess is summed into one result.
type Group struct {
	analysis.Stratum
	Parts []analysis.Series
	// Notes say which places were left out, so that no death counts twice.
	Notes analysis.Notes

	// set is the sum over places that the group is of. It is nil in a group that was written as a literal.
	set *analysis.Set
	// stated are the totals over the group's sexes and ages that the data have, by place.
	stated []analysis.Series
	// repeated has the note on populations that may be the same people, if there are any.
	repeated analysis.Notes
	// around is nil in a group that was written as a literal.
	around *surroundings
	// covered, if set, spares [Group.coverage] its work. Only a group that users cannot change may have it.
	covered *coverage
}

// withSet gives a group that was written as a literal the set of its own parts.
func (g Group) withSet() Group {
	if g.set != nil || len(g.Parts) == 0 {
		return g
	}
	parts := slices.SortedFunc(slices.Values(g.Parts), func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
	table := (&analysis.Table{Series: parts}).Declare(analysis.Hierarchy{})
	g.set = &table.Partition(analysis.Parts{})[0]
	g.repeated, g.around = g.set.RepeatedPeople(), surroundingsOf(table)
	return g
}

// Groups is [GroupsBy] with every stratum of the user's own kept apart.
func Groups(table *analysis.Table, by By) []Group {
	own := analysis.OwnNames(table.Places()...)
	return GroupsBy(table, analysis.Parts{Place: by.Place, Sex: by.Sex, Age: by.Age, Own: own})
}

// GroupsBy sorts strata whose sexes and ages do not overlap, such as those of [Finest], into groups.
// A whole is never in a group with its parts; see [analysis.Table.Partition].
func GroupsBy(table *analysis.Table, by analysis.Parts) []Group { return Plan{}.Groups(table, nil, by) }

// Groups is [GroupsBy] for a plan, which may need the ages for a standardised rate. source is the table
// that the strata came from, or nil. With it, an estimate says how far they fall short of its stated totals.
func (p Plan) Groups(strata, source *analysis.Table, by analysis.Parts) []Group {
	needed := by
	needed.Age = by.Age || p.Standard != nil
	sets := strata.Partition(needed)
	ofSets := make([][]Group, len(sets))
	for i := range sets {
		ofSets[i] = groupsOf(&sets[i], by)
	}
	groups := slices.Concat(ofSets...)
	around := p.Fits.surroundingsOf(cmp.Or(p.Whole, source, strata))
	for i := range groups {
		groups[i].around = around
		groups[i].Place = groups[i].set.Name(groups[i].Place)
		groups[i].findStated(source)
	}
	slices.SortStableFunc(groups, func(a, b Group) int { return a.Compare(b.Stratum) })
	return groups
}

// groupsOf divides a set by the sexes and ages that are kept apart.
func groupsOf(set *analysis.Set, by analysis.Parts) []Group {
	positions, positionOf := map[analysis.Stratum]int{}, make([]int, len(set.Series))
	var sizes []int
	for i := range set.Series {
		key := by.Of(analysis.Stratum{Sex: set.Series[i].Sex, Age: set.Series[i].Age})
		position, isKnown := positions[key]
		if !isKnown {
			position = len(sizes)
			positions[key] = position
			sizes = append(sizes, 0)
		}
		positionOf[i] = position
		sizes[position]++
	}
	groups, repeated := make([]Group, len(sizes)), set.RepeatedPeople()
	for i, s := range set.Series {
		g := &groups[positionOf[i]]
		if g.Parts == nil {
			*g = Group{Stratum: s.Stratum, Notes: set.Notes, set: set, repeated: repeated}
			g.Parts = make([]analysis.Series, 0, sizes[positionOf[i]])
		}
		g.Stratum = union(g.Stratum, s.Stratum)
		g.Parts = append(g.Parts, s)
	}
	return groups
}

func (g *Group) findStated(source *analysis.Table) {
	if source == nil {
		return
	}
	for own := range (&analysis.Table{Series: g.Parts}).ByPlace() {
		total := analysis.Stratum{Place: own.Series[0].Place, Sex: g.Sex, Age: g.Age}
		if own.Series[0].Stratum == total {
			continue
		}
		if stated, ok := source.Find(total); ok {
			g.stated = append(g.stated, stated)
		}
	}
}

// doubtOf returns the first question that the groups' sums leave open.
func doubtOf(groups []Group) error {
	for _, g := range groups {
		if g.set != nil && g.set.Doubt != nil {
			return g.set.Doubt
		}
	}
	return nil
}

// Finest returns the narrowest strata that each place has throughout the given years, with every
// death in one of them: totals give way to their parts, and age groups that change are summed to
// those that last. Deaths of unknown age or week are shared out. Other years are kept, for calibration.
func Finest(table *analysis.Table, years analysis.Years) *analysis.Table {
	table = table.SpreadUnknown()
	out := table.WithSeries(make([]analysis.Series, 0, len(table.Series)))
	out.Notes = table.Notes.In(years)
	var notes analysis.Notes
	for place := range table.ByPlace() {
		var own analysis.Notes
		out.Series = append(out.Series, finestOfPlace(place.Series, years, &own)...)
		notes = append(notes, own...)
	}
	out.Notes.Merge(notes)
	return out
}

func finestOfPlace(all []analysis.Series, years analysis.Years, notes *analysis.Notes) []analysis.Series {
	place := all[0].Place
	all = slices.DeleteFunc(slices.Clone(all), func(s analysis.Series) bool {
		return !slices.ContainsFunc(s.In(years).Points, func(p analysis.Point) bool { return !math.IsNaN(p.Deaths) })
	})
	if len(all) == 0 {
		notes.Add(place, "the deaths of %s are missing, so it is left out.", years)
	}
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

// PoolOldest sums the ages from 100 in the result of [Finest], where they have groups of their own.
// Above that many a year has nobody at risk, and so no baseline.
func PoolOldest(table *analysis.Table) *analysis.Table {
	oldest := analysis.OpenScale(100)
	out := table.WithSeries(nil)
	for own := range table.ByPlace() {
		pooled := own.Regroup(oldest)
		for _, s := range own.Series {
			_, isPooled := pooled.Find(analysis.Stratum{Place: s.Place, Sex: s.Sex, Age: oldest[0]})
			if !isPooled || !oldest[0].Contains(s.Age) {
				out.Series = append(out.Series, s)
			}
		}
		out.Series = append(out.Series, pooled.Series...)
	}
	slices.SortFunc(out.Series, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
	return out
}
