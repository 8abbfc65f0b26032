package tree

import (
	"cmp"
	"math"
	"slices"
)

type side int

const (
	below     side = -1
	undecided side = 0
	above     side = 1

	maxSurrogates = 5
)

func (s Split) side(x float64) side {
	switch {
	case math.IsNaN(x):
		return undecided
	case x < s.Threshold:
		return below
	}
	return above
}

// surrogate is a split on another variable that mimics a node's own.
type surrogate struct {
	Split
	// sense is −1 if its low values go with the node's high ones.
	sense      side
	agreements int
}

// sideOf tries the split, then its surrogates, then the larger side.
func (n *Node) sideOf(value func(variable int) float64) side {
	if s := n.side(value(n.Variable)); s != undecided {
		return s
	}
	for _, other := range n.surrogates {
		if s := other.side(value(other.Variable)); s != undecided {
			return s * other.sense
		}
	}
	return n.majority
}

// sorted returns the rows that have the variable, in its order.
func (g *grower) sorted(rows []int, variable int) []int {
	x := g.columns[variable].Values
	rows = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return math.IsNaN(x[i]) })
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
	return rows
}

// divide gives the node its best split and two branches, if there is any. Of equal splits the first wins.
func (g *grower) divide(n *Node) bool {
	best, rounding := 0.0, 1e-12*n.SumSquares
	orders := make([][]int, len(g.columns))
	for v, column := range g.columns {
		rows := g.sorted(n.Rows, v)
		orders[v] = rows
		mean, sum, total := g.node(rows).Mean, 0.0, float64(len(rows))
		for k := 1; k <= len(rows)-g.MinBucket; k++ {
			sum += g.y[rows[k-1]] - mean
			last, next := column.Values[rows[k-1]], column.Values[rows[k]]
			if gain := sum * sum * total / (float64(k) * (total - float64(k))); k >= g.MinBucket && last != next && gain > best+rounding {
				best, n.Split = gain, Split{v, (last + next) / 2}
			}
		}
	}
	if best == 0 {
		return false
	}
	g.findSurrogates(n, orders)
	parts := map[side][]int{}
	for _, i := range n.Rows {
		s := n.sideOf(func(variable int) float64 { return g.columns[variable].Values[i] })
		parts[s] = append(parts[s], i)
	}
	n.Below, n.Above = g.node(parts[below]), g.node(parts[above])
	return true
}

// findSurrogates keeps those that place more rows rightly than sending all to the larger side.
func (g *grower) findSurrogates(n *Node, orders [][]int) {
	sideOf := func(row int) side { return n.side(g.columns[n.Variable].Values[row]) }
	count := func(rows []int) (counts [3]int) { // below, undecided, above
		for _, i := range rows {
			counts[sideOf(i)+1]++
		}
		return counts
	}
	all := count(n.Rows)
	n.majority = side(cmp.Compare(all[2], all[0]))
	for v, rows := range orders {
		if v == n.Variable {
			continue
		}
		x, best := g.columns[v].Values, surrogate{agreements: max(all[0], all[2])}
		ahead, behind := count(rows), [3]int{}
		for k, i := range rows {
			if k > 0 && x[i] != x[rows[k-1]] && min(behind[0]+behind[2], ahead[0]+ahead[2]) >= 2 {
				split := Split{v, (x[i] + x[rows[k-1]]) / 2}
				if same := behind[0] + ahead[2]; same > best.agreements {
					best = surrogate{split, 1, same}
				} else if opposite := behind[2] + ahead[0]; opposite > best.agreements {
					best = surrogate{split, -1, opposite}
				}
			}
			ahead[sideOf(i)+1]--
			behind[sideOf(i)+1]++
		}
		if best.sense != 0 {
			n.surrogates = append(n.surrogates, best)
		}
	}
	slices.SortStableFunc(n.surrogates, func(a, b surrogate) int { return b.agreements - a.agreements })
	n.surrogates = n.surrogates[:min(len(n.surrogates), maxSurrogates)]
}
