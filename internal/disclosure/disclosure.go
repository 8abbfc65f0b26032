// Package disclosure chooses the cells of a table with totals that must be hidden, so that no small count shows
// or follows from the others.
//
// Each small count gets a box of hidden cells around it, with two sides in each dimension. Deaths can be moved
// around the corners of such a box without changing any cell that shows, so no arithmetic on those gives the count.
// This is the hypercube method (Hundepool et al., Statistical Disclosure Control, 2012, section 4.4).
package disclosure

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// Root is the parent of a value that has none.
const Root = -1

// Dimension has, for each of its values, the position of the value that holds it, or [Root].
type Dimension []int

// Cell is a count, with the position of its value in each dimension.
type Cell struct {
	At    []int
	Count float64
}

// IsSmall reports a count that is above zero and below the least that may show.
func IsSmall(count float64, least int) bool {
	const rounding = 1e-6
	return count > rounding && count < float64(least)-rounding
}

type table struct {
	cells      []Cell
	dimensions []Dimension
	// children has those of each value in each dimension, the smallest first.
	children  [][][]int
	positions map[string]int
	hidden    []bool
	// order has the dimensions with the most values first, so that their totals are the last to be hidden.
	order []int
}

// Hide reports for each cell whether it must be hidden.
func Hide(cells []Cell, dimensions []Dimension, least int) []bool {
	t := newTable(cells, dimensions)
	for i, c := range cells {
		t.hidden[i] = IsSmall(c.Count, least)
	}
	for i, c := range cells {
		if IsSmall(c.Count, least) {
			t.protect(i)
		}
	}
	for isChanged := true; isChanged; {
		isChanged = false
		for i := range cells {
			for d := range dimensions {
				if next, ok := t.leavesSmallRest(i, d, least); ok {
					t.protect(next)
					isChanged = true
				}
			}
		}
	}
	return t.hidden
}

func newTable(cells []Cell, dimensions []Dimension) *table {
	t := &table{cells: cells, dimensions: dimensions, positions: map[string]int{}, hidden: make([]bool, len(cells))}
	for i, c := range cells {
		t.positions[keyOf(c.At)] = i
	}
	for d, parents := range dimensions {
		sizes := make([]float64, len(parents))
		for _, c := range cells {
			sizes[c.At[d]] = max(sizes[c.At[d]], c.Count)
		}
		children := make([][]int, len(parents))
		for value, parent := range parents {
			if parent != Root {
				children[parent] = append(children[parent], value)
			}
		}
		for _, own := range children {
			slices.SortStableFunc(own, func(a, b int) int { return cmp.Compare(sizes[a], sizes[b]) })
		}
		t.children = append(t.children, children)
		t.order = append(t.order, d)
	}
	slices.SortStableFunc(t.order, func(a, b int) int { return len(dimensions[b]) - len(dimensions[a]) })
	return t
}

func keyOf(at []int) string {
	key := make([]byte, 0, 16)
	for _, value := range at {
		key = binary.AppendUvarint(key, uint64(value))
	}
	return string(key)
}

func moved(at []int, dimension, value int) []int {
	at = slices.Clone(at)
	at[dimension] = value
	return at
}

// protect hides a box around a cell.
func (t *table) protect(cell int) {
	at := t.cells[cell].At
	corners, sides := [][]int{slices.Clone(at)}, make([][]int, len(at))
	for _, d := range t.order {
		sides[d] = []int{at[d]}
		if mate, ok := t.mate(corners, d); ok {
			sides[d] = append(sides[d], mate)
			for _, corner := range slices.Clone(corners) {
				corners = append(corners, moved(corner, d, mate))
			}
		}
	}
	for _, d := range t.order {
		if len(sides[d]) == 1 {
			// Nothing makes up for the change, so it reaches each total above.
			for above := t.dimensions[d][at[d]]; above != Root; above = t.dimensions[d][above] {
				sides[d] = append(sides[d], above)
			}
		}
		sides[d] = append(sides[d], t.descend(corners, d)...)
	}
	t.hideBox(sides, nil)
}

// mate returns the value beside the corners' own that costs the least to hide, and that has deaths at each corner.
func (t *table) mate(corners [][]int, d int) (best int, ok bool) {
	own := corners[0][d]
	parent := t.dimensions[d][own]
	if parent == Root {
		return 0, false
	}
	siblings := t.children[d][parent]
	const enough = 8
	lowest, tried, from := math.Inf(1), 0, slices.Index(siblings, own)
	for step := 1; step < len(siblings) && tried < enough && lowest > 0; step++ {
		sibling := siblings[(from+step)%len(siblings)]
		cost := t.costOf(corners, d, sibling)
		if !math.IsInf(cost, 1) {
			tried++
		}
		if cost < lowest {
			best, lowest = sibling, cost
		}
	}
	return best, tried > 0
}

// costOf sums the counts that still show at the corners, if they take a value. It is infinite if one has no deaths.
func (t *table) costOf(corners [][]int, d, value int) (cost float64) {
	for _, corner := range corners {
		i, ok := t.positions[keyOf(moved(corner, d, value))]
		switch {
		case !ok || !(t.cells[i].Count > 0):
			return math.Inf(1)
		case !t.hidden[i]:
			cost += t.cells[i].Count
		}
	}
	return cost
}

// descend moves the corners down to values without parts, and returns each value that they pass.
func (t *table) descend(corners [][]int, d int) (passed []int) {
	for _, first := range corners {
		for len(t.children[d][first[d]]) > 0 {
			value := first[d]
			var here [][]int
			for _, corner := range corners {
				if corner[d] == value {
					here = append(here, corner)
				}
			}
			child := slices.MinFunc(t.children[d][value], func(a, b int) int {
				return cmp.Or(cmp.Compare(t.costOf(here, d, a), t.costOf(here, d, b)),
					cmp.Compare(t.costOf(here[:1], d, a), t.costOf(here[:1], d, b)))
			})
			for _, corner := range here {
				corner[d] = child
			}
			passed = append(passed, child)
		}
	}
	return passed
}

func (t *table) hideBox(sides [][]int, at []int) {
	if len(at) < len(sides) {
		for _, value := range sides[len(at)] {
			t.hideBox(sides, append(at, value))
		}
	} else if i, ok := t.positions[keyOf(at)]; ok {
		t.hidden[i] = true
	}
}

// leavesSmallRest reports a total that shows, and exceeds its parts that show by a small count.
// It returns the smallest of those parts.
func (t *table) leavesSmallRest(total, d, least int) (smallest int, ok bool) {
	if t.hidden[total] {
		return 0, false
	}
	at, rest := t.cells[total].At, t.cells[total].Count
	for _, child := range t.children[d][at[d]] {
		i, isThere := t.positions[keyOf(moved(at, d, child))]
		if !isThere || t.hidden[i] || !(t.cells[i].Count > 0) {
			continue
		}
		rest -= t.cells[i].Count
		if !ok || t.cells[i].Count < t.cells[smallest].Count {
			smallest, ok = i, true
		}
	}
	return smallest, ok && IsSmall(rest, least)
}
