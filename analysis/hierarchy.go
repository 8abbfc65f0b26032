package analysis

import (
	"slices"
	"sync"

	"example.org/graunt/analysis/internal/nesting"
)

// PlacePart names the place among the parts of a stratum. The user's own parts go by their names.
const PlacePart = "place"

// Hierarchy is what the files and the user state about a table's places and strata of the user's own.
//
// From this, from the names and codes of places, and from sums that hold over many periods, a table settles
// once which values are totals, and of what. Every table that is made from it keeps that answer, however
// far it is narrowed. [Table.Partition] asks it for values that do not overlap.
type Hierarchy struct {
	// Links are declared, and override what names and numbers suggest.
	Links []Link
	// SamePopulation names the strata, such as the cause, in each of whose values everyone is at risk.
	SamePopulation []string
	// Causes names the strata whose headers call them causes of death.
	Causes []string
	// OnlyCause is the one cause that all the deaths are of, if the table does not have it as a stratum.
	OnlyCause string
	// Listed has the places in the order of their files, where a whole tends to stand next to its parts.
	Listed []Place
	// OmitsZeros says that a stratum without rows had no deaths.
	OmitsZeros bool
	// StatesTotal says that the rows of [AllPlaces] stood in one file with the other places.
	StatesTotal bool
	// Inexact are the counts that the files suppress, or give only as estimates.
	Inexact []Inexact
}

// Link puts a value under the one that holds it. An empty parent says that the value holds only what is declared.
// A parent without rows of its own is the sum of its parts, such as a region of districts.
type Link struct {
	// Part is [PlacePart], or the name of a stratum of the user's own.
	Part, Value, Parent string
}

// add takes in what another states. It may append in place.
func (h *Hierarchy) add(other Hierarchy) {
	h.Links = append(h.Links, other.Links...)
	h.Listed = append(h.Listed, other.Listed...)
	h.Inexact = append(h.Inexact, other.Inexact...)
	h.SamePopulation = union(h.SamePopulation, other.SamePopulation)
	h.Causes = union(h.Causes, other.Causes)
	h.OmitsZeros = h.OmitsZeros || other.OmitsZeros
	h.StatesTotal = h.StatesTotal || other.StatesTotal
	if h.OnlyCause == "" {
		h.OnlyCause = other.OnlyCause
	}
}

func union(names, others []string) []string {
	for _, name := range others {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// settlement is a hierarchy with the deaths that it is settled on. Tables share it.
type settlement struct {
	stated Hierarchy
	series []Series
	// earlier are those of the tables that this one was merged from, which may have had more periods to go by.
	earlier []*settlement

	once   sync.Once
	byPart map[string]*tree
}

func newSettlement(stated Hierarchy, series []Series, earlier ...*settlement) *settlement {
	return &settlement{stated: stated, series: series, earlier: earlier}
}

// trees are made when a sum first needs them, since most questions keep the places apart.
func (s *settlement) trees() map[string]*tree {
	s.once.Do(func() { s.byPart = s.settle() })
	return s.byPart
}

// Hierarchy returns what has been stated about the table's strata. Do not change its lists.
func (t *Table) Hierarchy() Hierarchy {
	if t.settled == nil {
		return Hierarchy{}
	}
	return t.settled.stated
}

// Declare returns the table with more stated about its strata.
// Package read does it for every table; call it on a literal one before narrowing it.
func (t *Table) Declare(more Hierarchy) *Table {
	var stated Hierarchy
	stated.add(t.Hierarchy())
	stated.add(more)
	out := t.WithSeries(t.Series)
	if t.settled == nil {
		out.settled = newSettlement(stated, t.Series)
	} else {
		out.settled = newSettlement(stated, t.settled.series, t.settled.earlier...)
	}
	return out
}

// WithSeries returns a table of other series, which must be in order, with this one's calendar, notes and hierarchy.
func (t *Table) WithSeries(series []Series) *Table {
	return &Table{Calendar: t.Calendar, Series: series, Notes: slices.Clip(t.Notes), settled: t.settled}
}

// settlementsOf returns the distinct ones of some tables, and all that they state.
func settlementsOf(tables []*Table) (stated Hierarchy, distinct []*settlement) {
	isTaken := map[*settlement]bool{nil: true}
	for _, t := range tables {
		if !isTaken[t.settled] {
			isTaken[t.settled] = true
			stated.add(t.settled.stated)
			distinct = append(distinct, t.settled)
		}
	}
	return stated, distinct
}

// trees returns the settled tree of each part. A table with values that were not there then is settled anew.
func (t *Table) trees(places []Place, parts []string) map[string]*tree {
	if t.settled == nil {
		return newSettlement(Hierarchy{}, t.Series).trees()
	}
	trees := t.settled.trees()
	for _, part := range parts {
		isNew := func(place Place) bool { return !trees[part].hasRowsOf(place.ValueOf(part)) }
		if trees[part] == nil || slices.ContainsFunc(places, isNew) {
			return newSettlement(t.settled.stated, t.Series, t.settled).trees()
		}
	}
	return trees
}

// Links returns the settled hierarchy: each value that another holds, with the nearest such.
func (t *Table) Links() []Link {
	var links []Link
	places := t.Places()
	parts := partsOf(places)
	trees := t.trees(places, parts)
	for _, part := range parts {
		links = append(links, trees[part].links()...)
	}
	return links
}

// OneCause returns the cause of death that a place's deaths are confined to, or "" if they are of all causes.
// A stratum is taken for a cause if its header or the user says so, or if its values have equal populations.
func (t *Table) OneCause() func(Place) string {
	h, places, causes := t.Hierarchy(), t.Places(), t.causeNames()
	if len(causes) == 0 {
		return func(Place) string { return h.OnlyCause }
	}
	trees := t.trees(places, causes)
	return func(place Place) string {
		for _, name := range causes {
			if value := place.Value(name); !trees[name].holdsAll(value) {
				return value
			}
		}
		return h.OnlyCause
	}
}

func (t *Table) causeNames() []string {
	h := t.Hierarchy()
	return slices.DeleteFunc(OwnNames(t.Places()...), func(name string) bool {
		return !slices.Contains(h.Causes, name) && !slices.Contains(h.SamePopulation, name) && !t.repeatsPeople(name)
	})
}

// CauseName returns that of a stratum that [Table.OneCause] takes for a cause, or "" if there is none.
// One that is stated to be a cause goes before one whose populations only happen to be equal.
func (t *Table) CauseName() string {
	h, names := t.Hierarchy(), t.causeNames()
	for _, name := range names {
		if slices.Contains(h.Causes, name) || slices.Contains(h.SamePopulation, name) {
			return name
		}
	}
	return append(names, "")[0]
}

// Wholes returns a function that reports whether a place's value of a part holds other values, or is called their total.
func (t *Table) Wholes() func(place Place, part string) bool {
	places := t.Places()
	trees := t.trees(places, partsOf(places))
	return func(place Place, part string) bool {
		tree := trees[part]
		value, ok := tree.positions[place.ValueOf(part)]
		return ok && (len(tree.children[value]) > 0 || tree.isAcross(value) || tree.isTotal(value))
	}
}

// Parents returns a function that gives the value that directly holds a value of a part, or "" if none does.
func (t *Table) Parents() func(part, value string) string {
	places := t.Places()
	trees := t.trees(places, partsOf(places))
	return func(part, value string) string {
		tree := trees[part]
		if position, ok := tree.positions[value]; ok && tree.Parent(position) != nesting.None {
			return tree.values[tree.Parent(position)]
		}
		return ""
	}
}
