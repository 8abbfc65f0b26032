package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis/internal/nesting"
)

// Set is the series that make up one sum over places and strata of the user's own, with each death in one of them.
// Its notes are those on the sum alone. Sexes and ages are as the table has them.
type Set struct {
	*Table
	// Key has the values of the parts that are kept apart, and the total for the others.
	Key Place
	// Doubt is a question that the user must settle before the sum can be trusted.
	Doubt error

	// renamed has the value that names the sum, for each part whose series would name it otherwise.
	renamed map[string]string
	// own has the strata of the user's own, and ofPeople those that divide the people, and not only the deaths.
	own, ofPeople []string
}

// Name returns the place to print for a sum of the set's series, given what their places share.
func (s Set) Name(shared Place) Place {
	for part, value := range s.renamed {
		switch {
		case part == PlacePart:
			shared = shared.At(Place(value))
		case value == totalValue:
			shared = shared.without(part)
		default:
			shared = shared.without(part).With(part, value).Keeping(s.own...)
		}
	}
	return shared
}

// Partition returns a set for each place and stratum of the user's own that is kept apart, in order.
// A declared parent that has no rows gets a set too.
//
// A total that the table states is used as it stands, in place of its parts. It gives way to them only if they
// add up to it and have something that it lacks: periods, a population, or the sexes or ages that are kept apart.
func (t *Table) Partition(by Parts) []Set {
	p := &partition{table: t, by: by, places: t.Places()}
	p.parts = partsOf(p.places)
	for strata := range t.byPlace() {
		p.series = append(p.series, strata)
	}
	var sets []Set
	for _, g := range p.groups() {
		sets = append(sets, p.setOf(g))
	}
	slices.SortStableFunc(sets, func(a, b Set) int { return cmp.Compare(a.Key, b.Key) })
	return sets
}

// partition holds the work of one call. A place is known by its position.
type partition struct {
	table  *Table
	by     Parts
	parts  []string
	places []Place
	series [][]Series
	// trees and values, which has each place's value in each, are nil until a sum needs them.
	trees  []*tree
	values [][]int
}

// group is the places that one sum may draw on.
type group struct {
	key     Place
	members []int
	// parents has the new parents that the key names, by part.
	parents map[int]int
}

func (p *partition) isKept(part string) bool {
	return part == PlacePart && p.by.Place || slices.Contains(p.by.Own, part)
}

func (p *partition) needTrees() {
	if p.trees != nil {
		return
	}
	trees := p.table.trees(p.places, p.parts)
	for _, part := range p.parts {
		p.trees = append(p.trees, trees[part])
	}
	for _, place := range p.places {
		values := make([]int, len(p.parts))
		for k, t := range p.trees {
			values[k] = t.positions[place.ValueOf(t.part)]
		}
		p.values = append(p.values, values)
	}
}

func (p *partition) groups() []*group {
	var groups []*group
	byKey := map[Place]*group{}
	newParents := p.newParents()
	for i, place := range p.places {
		own := []group{{key: p.by.Of(Stratum{Place: place}).Place}}
		for k, parents := range newParents {
			own = append(own, p.underParents(own, k, parents[p.values[i][k]])...)
		}
		for _, g := range own {
			if byKey[g.key] == nil {
				byKey[g.key] = &g
				groups = append(groups, &g)
			}
			byKey[g.key].members = append(byKey[g.key].members, i)
		}
	}
	return groups
}

func (p *partition) underParents(groups []group, k int, parents []int) []group {
	var more []group
	for _, g := range groups {
		for _, parent := range parents {
			under := group{key: g.key.withValue(p.parts[k], p.trees[k].values[parent]), parents: map[int]int{k: parent}}
			maps.Copy(under.parents, g.parents)
			more = append(more, under)
		}
	}
	return more
}

// newParents returns, for each part that is kept apart, the parents without rows that each value lies in.
// A parent is left out if the table has been narrowed to some of its parts.
func (p *partition) newParents() []map[int][]int {
	if !slices.ContainsFunc(p.table.Hierarchy().Links, func(l Link) bool { return p.isKept(l.Part) }) {
		return nil
	}
	p.needTrees()
	all := make([]map[int][]int, len(p.parts))
	for k, t := range p.trees {
		isThere := make([]bool, len(t.values))
		for _, values := range p.values {
			isThere[values[k]] = true
		}
		var isWhole func(value int) bool
		isWhole = func(value int) bool {
			isLacking := func(part int) bool { return !isWhole(part) }
			return isThere[value] || value >= t.withRows && !slices.ContainsFunc(t.children[value], isLacking)
		}
		isWanted := make([]bool, len(t.values))
		for parent := t.withRows; parent < len(t.values); parent++ {
			isWanted[parent] = p.isKept(t.part) && isWhole(parent)
		}
		all[k] = map[int][]int{}
		for value := range t.withRows {
			all[k][value] = slices.DeleteFunc(t.Ancestors(value), func(up int) bool { return !isWanted[up] })
		}
	}
	return all
}

func (p *partition) setOf(g *group) Set {
	set := Set{Table: &Table{Calendar: p.table.Calendar, settled: p.table.settled}, Key: g.key, own: p.parts[1:]}
	set.ofPeople = slices.DeleteFunc(slices.Clone(set.own), func(name string) bool {
		return slices.Contains(p.table.Hierarchy().SamePopulation, name)
	})
	if len(g.members) == 1 && g.parents == nil {
		set.Series = p.series[g.members[0]]
		return set
	}
	p.needTrees()
	set.renamed = map[string]string{}
	for k, parent := range g.parents {
		t := p.trees[k]
		set.renamed[t.part] = t.values[parent]
		if unlisted := t.unlisted[parent]; len(unlisted) > 0 {
			set.Notes.Add("", "The sum for %s lacks %s, which the hierarchy lists and the data do not.",
				t.name(parent), FirstFew(unlisted, 3))
		}
	}
	members := p.withoutAcross(g.members, &set)
	c := p.cover(p.withoutLesserWholes(members, &set), 1)
	set.Doubt = p.errMargins(c)
	set.Series = p.seriesOf(c.chosen)
	p.explainWholes(c, &set)
	p.explainSums(c.chosen, &set)
	return set
}

// seriesOf shares the table's series if the places are all of its own.
func (p *partition) seriesOf(members []int) []Series {
	if len(members) == len(p.places) {
		return slices.Clip(p.table.Series)
	}
	runs := make([][]Series, len(members))
	for i, member := range members {
		runs[i] = p.series[member]
	}
	return slices.Concat(runs...)
}

// present returns the values that some places have for a part.
func (p *partition) present(members []int, k int) map[int]bool {
	isIn := map[int]bool{}
	for _, member := range members {
		isIn[p.values[member][k]] = true
	}
	return isIn
}

// withoutAcross leaves out a group such as the European Union, if anything that it overlaps is there.
func (p *partition) withoutAcross(members []int, set *Set) []int {
	var notes Notes
	for k, t := range p.trees {
		if len(t.Across) == 0 {
			continue
		}
		isIn := p.present(members, k)
		overlaps := func(part int) bool {
			return isIn[part] || slices.ContainsFunc(t.Ancestors(part), func(up int) bool { return isIn[up] })
		}
		members = slices.DeleteFunc(slices.Clone(members), func(member int) bool {
			isLeftOut := slices.ContainsFunc(t.Across[p.values[member][k]], overlaps)
			if isLeftOut {
				text := "it is a group of others in the data, and is not added to them."
				notes = append(notes, Note{Place: p.places[member], Text: text})
			}
			return isLeftOut
		})
	}
	set.Notes.Merge(notes)
	return members
}

// explainWholes notes each whole that stands for its parts. If they are all there
// and add up to it, the sum keeps the name that it would have had without the whole.
func (p *partition) explainWholes(c cover, set *Set) {
	var notes Notes
	for _, whole := range c.chosen {
		for k, t := range p.trees {
			value, isIn := p.values[whole][k], p.present(c.held[whole], k)
			delete(isIn, value)
			parts := slices.Collect(maps.Keys(isIn))
			if len(parts) == 0 {
				continue
			}
			text := fmt.Sprintf("%s holds %s, so a sum counts it in their place.", t.name(value), t.names(parts))
			isAbsent := func(part int) bool { return !isIn[part] && part < t.withRows && !t.isAcross(part) }
			switch share := t.shares[value]; {
			case slices.ContainsFunc(t.children[value], isAbsent):
			case nesting.AddsUp(share) && len(parts) > 1:
				set.renamed[t.part] = cmp.Or(set.renamed[t.part], totalValue)
			case !nesting.AddsUp(share) && share > 0:
				text += fmt.Sprintf(" Its parts add up to %.0f%% of it.", 100*share)
			}
			notes = append(notes, Note{Text: text})
		}
	}
	set.Notes.Merge(notes)
}

// explainSums says what adding up the chosen places takes for granted, and asks if it is too much.
func (p *partition) explainSums(chosen []int, set *Set) {
	for k, t := range p.trees {
		isIn := p.present(chosen, k)
		if len(isIn) < 2 {
			continue
		}
		set.Doubt = cmp.Or(set.Doubt, t.doubtAmong(isIn))
		var countries, strangers, hinted, undeclared []int
		for value := range isIn {
			m := t.Members[value]
			if !m.IsDeclared {
				undeclared = append(undeclared, value)
			}
			switch {
			case m.IsCountry:
				countries = append(countries, value)
			case m.IsDeclared:
			case m.IsHinted && len(t.children[value]) == 0:
				hinted = append(hinted, value)
			case k == 0 && t.Parent(value) == nesting.None && len(Place(t.values[value]).Wholes()) == 0:
				strangers = append(strangers, value)
			}
		}
		if len(countries) > 0 && len(strangers) > 0 {
			set.Notes.Warn(Assumption, "The sum adds %s to %s. If one lies in the other it counts twice; "+
				"say so with --hierarchy, or choose places with --where.", t.names(strangers), t.names(countries))
		}
		if len(hinted) > 0 {
			set.Notes.Warn(Assumption,
				"%s is added to the other values of %s. If it holds any of them, say so with --hierarchy.",
				t.names(hinted), t.part)
		}
		switch {
		case len(undeclared) == 0:
		case len(undeclared) < len(isIn) || len(t.unlisted) > 0:
			set.Notes.Add("", "The hierarchy does not list %s, so the sum adds them to the other values of %s.",
				t.names(undeclared), t.part)
		case k > 0:
			set.Notes.Add("", "The values of %s are added up, which is right only if no death is in two of them.",
				t.part)
		}
	}
}

// errMargins asks which to use, if the same deaths are divided in two ways that give different sums.
func (p *partition) errMargins(c cover) error {
	if len(c.crossed) == 0 {
		return nil
	}
	other := p.cover(slices.Concat(c.chosen, c.crossed), -1)
	first, second := p.deathsOf(c.chosen), p.deathsOf(other.chosen)
	if nesting.AddsUp(first / second) {
		return nil
	}
	return fmt.Errorf("%s and %s overlap, and neither holds the other: the deaths add up to %.0f in one way and to "+
		"%.0f in the other; choose the rows of one with --where",
		p.places[c.overlapped].Name(), p.places[c.crossed[0]].Name(), first, second)
}

func (p *partition) deathsOf(members []int) (deaths float64) {
	for _, member := range members {
		for _, s := range (&Table{Series: p.series[member]}).Sums(false, false) {
			for _, point := range s.Points {
				if !math.IsNaN(point.Deaths) {
					deaths += point.Deaths
				}
			}
		}
	}
	return deaths
}
