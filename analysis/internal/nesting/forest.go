// Package nesting finds which series of counts are the sums of others. It knows no names.
//
// A sum that holds in many cells is no accident, and makes a whole. One that holds in too few
// is a doubt, which only the user can settle.
package nesting

import (
	"cmp"
	"math"
	"slices"
)

// None is the parent of a member that no other holds.
const None = -1

// Member is one value of a part of a stratum, such as one place.
type Member struct {
	// Counts has a number or NaN for each cell. It is nil for a whole that has no rows of its own.
	Counts []float64
	// IsCountry marks one that is never the sum of others like it, however close it comes.
	IsCountry bool
	// IsHinted marks one whose name suggests a whole, so that a single sum confirms it.
	IsHinted bool
	// IsDeclared marks one whose parts the user has listed, so that it has no others.
	IsDeclared bool
	// IsApart marks one that is neither tried as a whole nor as a part.
	IsApart bool
}

// Forest says which members hold which. Each is known by its position.
type Forest struct {
	Members []Member
	// Across has the parts of each sum that cuts across other wholes, and so is nobody's parent.
	Across map[int][]int
	// Doubts has the parts of each member that may be their sum by chance.
	Doubts map[int][]int

	parents []int
	// sizes are the mean counts.
	sizes []float64
	// areTimes says that the cells are successive periods, and enough of them to show how chance moves a count.
	areTimes bool
}

// New returns a forest in which no member holds another. The members come in the order of their file.
func New(members []Member, areTimes bool) *Forest {
	f := &Forest{
		Members:  members,
		Across:   map[int][]int{},
		Doubts:   map[int][]int{},
		parents:  slices.Repeat([]int{None}, len(members)),
		sizes:    make([]float64, len(members)),
		areTimes: areTimes,
	}
	for i, m := range members {
		f.sizes[i] = meanOfKnown(m.Counts)
	}
	return f
}

func meanOfKnown(counts []float64) float64 {
	var sum, known float64
	for _, x := range counts {
		if !math.IsNaN(x) {
			sum += x
			known++
		}
	}
	return sum / max(known, 1)
}

// Parent returns the nearest member that holds one, or [None].
func (f *Forest) Parent(member int) int { return f.parents[member] }

// Ancestors returns the members that hold one, from the nearest.
func (f *Forest) Ancestors(member int) []int {
	var ancestors []int
	for up := f.parents[member]; up != None; up = f.parents[up] {
		ancestors = append(ancestors, up)
	}
	return ancestors
}

// Holds reports whether part lies anywhere below whole.
func (f *Forest) Holds(whole, part int) bool {
	for up := f.parents[part]; up != None; up = f.parents[up] {
		if up == whole {
			return true
		}
	}
	return false
}

// Link puts a part that has no parent yet under a whole, unless that would close a circle.
func (f *Forest) Link(part, whole int) {
	if f.parents[part] == None && part != whole && !f.Holds(part, whole) {
		f.parents[part] = whole
	}
}

// Children returns the members directly under each.
func (f *Forest) Children() [][]int {
	children := make([][]int, len(f.Members))
	for part, whole := range f.parents {
		if whole != None {
			children[whole] = append(children[whole], part)
		}
	}
	return children
}

// Share returns the parts' sum over the whole's, in the cells where the whole is known. It is NaN if there are none.
func (f *Forest) Share(whole int, parts []int) float64 {
	sums, _ := f.sum(parts)
	var sum, stated float64
	for i, x := range f.Members[whole].Counts {
		if !math.IsNaN(x) {
			stated += x
			sum += sums[i]
		}
	}
	return sum / stated
}

// AddsUp reports a [Forest.Share] that misses 1 by no more than rounding and deaths of unknown place explain.
func AddsUp(share float64) bool { return math.Abs(share-1) <= 0.01 }

// Exceeds reports that one member has clearly more than another, over the cells that both have.
func (f *Forest) Exceeds(member, other int) bool {
	var own, others float64
	for i, x := range f.Members[member].Counts {
		if counts := f.Members[other].Counts; counts != nil && !math.IsNaN(x+counts[i]) {
			own += x
			others += counts[i]
		}
	}
	return own > 1.01*others
}

// sum adds what is known of the members, and marks the cells in which one of them is not.
func (f *Forest) sum(members []int) (sums []float64, hasGap []bool) {
	cells := 0
	for i := 0; cells == 0 && i < len(f.Members); i++ {
		cells = len(f.Members[i].Counts)
	}
	sums, hasGap = make([]float64, cells), make([]bool, cells)
	for _, member := range members {
		for i, x := range f.Members[member].Counts {
			if math.IsNaN(x) {
				hasGap[i] = true
			} else {
				sums[i] += x
			}
		}
	}
	return sums, hasGap
}

// ascending returns the members from the smallest, with each part before its wholes.
// On the way, a whole without rows gets the counts of its parts.
func (f *Forest) ascending() []int {
	order, depths := make([]int, len(f.Members)), make([]int, len(f.Members))
	for i := range order {
		order[i], depths[i] = i, len(f.Ancestors(i))
	}
	slices.SortStableFunc(order, func(a, b int) int { return depths[b] - depths[a] })
	children := f.Children()
	for _, member := range order {
		if m := &f.Members[member]; m.Counts == nil {
			m.Counts, _ = f.sum(children[member])
			f.sizes[member] = meanOfKnown(m.Counts)
		}
		// A whole may seem the smaller if it covers other years.
		if parent := f.parents[member]; parent != None {
			f.sizes[parent] = max(f.sizes[parent], f.sizes[member])
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(f.sizes[a], f.sizes[b]) })
	return slices.DeleteFunc(order, func(member int) bool { return f.Members[member].IsApart })
}

// adopt makes a whole the parent of its parts. If they lie in a larger whole, it goes between the two.
// It reports false, and changes nothing, if they lie in several.
func (f *Forest) adopt(whole int, parts []int) bool {
	outer := None
	for _, part := range parts {
		switch parent := f.parents[part]; {
		case f.Holds(part, whole):
			return false
		case parent == None, parent == outer, f.Holds(whole, part), f.Holds(parent, whole):
		case outer == None && f.parents[whole] == None && f.sizes[parent] >= f.sizes[whole]:
			outer = parent
		default:
			return false
		}
	}
	for _, part := range parts {
		if !f.Holds(whole, part) {
			f.parents[part] = whole
		}
	}
	if outer != None {
		f.Link(whole, outer)
	}
	delete(f.Doubts, whole)
	return true
}
