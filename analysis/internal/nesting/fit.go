package nesting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// leastSquares picks the members whose counts add up to another's, wherever they stand. Chance moves each
// member on its own, so over enough cells a fit gives a whole's parts the weight 1, and the rest 0.
type leastSquares struct {
	all []Member
	// cells are those that every well-covered member has.
	cells   []int
	members []int
	// basis is orthonormal, and recipes[k] makes basis[k] of the first k+1 members.
	basis, recipes [][]float64
	// weights and left are the last member's fit, and what it left unexplained.
	weights, left []float64
}

func newLeastSquares(all []Member, members []int) *leastSquares {
	l := &leastSquares{all: all}
	if len(members) == 0 {
		return l
	}
	hasGap := make([]bool, len(all[members[0]].Counts))
	for _, member := range members {
		counts := all[member].Counts
		if 2*floats.Count(math.IsNaN, counts) >= len(counts) {
			continue
		}
		for i, x := range counts {
			hasGap[i] = hasGap[i] || math.IsNaN(x)
		}
	}
	// More cells than this would cost time, and make the weights no clearer.
	enough := len(members) + 4*LeastPeriods
	for i := len(hasGap) - 1; i >= 0 && len(l.cells) < enough; i-- {
		if !hasGap[i] {
			l.cells = append(l.cells, i)
		}
	}
	return l
}

// partsOf returns the added members that have most of their weight in the whole.
func (l *leastSquares) partsOf(whole int) []int {
	l.weights, l.left = nil, nil
	spare := len(l.cells) - len(l.basis)
	if spare < leastDistinct {
		return nil
	}
	left := make([]float64, len(l.cells))
	for k, i := range l.cells {
		left[k] = l.all[whole].Counts[i]
	}
	if floats.HasNaN(left) {
		return nil
	}
	weights := make([]float64, len(l.basis), len(l.basis)+1)
	for k, direction := range l.basis {
		along := floats.Dot(left, direction)
		floats.AddScaled(left, -along, direction)
		floats.AddScaled(weights[:k+1], along, l.recipes[k])
	}
	l.weights, l.left = weights, left
	if spare < LeastPeriods && floats.Norm(left, 2) > 1e-6 {
		return nil // with few cells to spare, only an exact fit says anything
	}
	var parts []int
	for k, weight := range weights {
		if weight > 0.5 {
			parts = append(parts, l.members[k])
		}
	}
	slices.Sort(parts)
	return parts
}

// add takes in the member that was fitted last.
func (l *leastSquares) add(member int) {
	length := floats.Norm(l.left, 2)
	if length < 1e-6 {
		return
	}
	floats.Scale(1/length, l.left)
	floats.Scale(-1/length, l.weights)
	l.members = append(l.members, member)
	l.basis = append(l.basis, l.left)
	l.recipes = append(l.recipes, append(l.weights, 1/length))
}
