// Package tree grows regression trees on numeric variables by the rules of R's
// rpart: least squares, cost-complexity pruning, and surrogates for missing values.
package tree

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"example.org/graunt/analysis/stats/design"
)

// Options limit a tree's growth. Their zero values are rpart's defaults.
type Options struct {
	// MinSplit is the fewest rows that are split: 20, or three times a given MinBucket.
	MinSplit int
	// MinBucket is the fewest rows on one side of a split: a third of MinSplit.
	MinBucket int
	// Complexity is the share of the root's sum of squares that a split must remove: 0.01.
	// A negative one keeps every split.
	Complexity float64
	// MaxDepth is 30.
	MaxDepth int
}

// Node is a leaf, or a split into the rows Below a threshold and the rest.
type Node struct {
	// Rows are positions in the data.
	Rows             []int
	Mean, SumSquares float64

	Split
	Below, Above *Node

	// complexity is the gain for each split at which the node would be pruned to a leaf.
	complexity float64
	surrogates []surrogate
	majority   side
}

// Split divides rows at a value of one variable.
type Split struct {
	// Variable is a position among the columns.
	Variable  int
	Threshold float64
}

// IsLeaf reports that the node has no split.
func (n *Node) IsLeaf() bool { return n.Below == nil }

// All yields the node and those under it, each before its branches and Below before Above.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for pending := []*Node{n}; len(pending) > 0; {
			next := pending[0]
			if pending = pending[1:]; !yield(next) {
				return
			}
			if !next.IsLeaf() {
				pending = slices.Insert(pending, 0, next.Below, next.Above)
			}
		}
	}
}

// Predict returns the mean of the node that a row ends in. The row has a value for each column, or NaN.
func (n *Node) Predict(row []float64) float64 {
	if !n.IsLeaf() {
		switch n.sideOf(func(variable int) float64 { return row[variable] }) {
		case below:
			return n.Below.Predict(row)
		case above:
			return n.Above.Predict(row)
		}
	}
	return n.Mean
}

// Fit grows a tree. Rows that lack y, or every variable, are left out.
func Fit(y []float64, columns []design.Column, options Options) (*Node, error) {
	g := grower{y: y, columns: columns, Options: options}
	for _, c := range columns {
		if len(c.Values) != len(y) {
			return nil, fmt.Errorf("%s has %d values for %d rows", c.Name, len(c.Values), len(y))
		}
	}
	var rows []int
	for i := range y {
		if !math.IsNaN(y[i]) && (len(columns) == 0 || slices.ContainsFunc(columns, func(c design.Column) bool { return !math.IsNaN(c.Values[i]) })) {
			rows = append(rows, i)
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("no row has a response and a variable")
	}
	g.MinSplit = cmp.Or(g.MinSplit, 3*g.MinBucket, 20)
	g.MinBucket, g.MaxDepth = max(cmp.Or(g.MinBucket, (g.MinSplit+1)/3), 1), cmp.Or(g.MaxDepth, 30)
	root := g.node(rows)
	g.price = max(cmp.Or(g.Complexity, 0.01), 0) * root.SumSquares
	g.grow(root, 0, root.SumSquares)
	return root, nil
}

type grower struct {
	Options
	y       []float64
	columns []design.Column
	// price is the sum of squares that a split must remove.
	price float64
}

func (g *grower) node(rows []int) *Node {
	n := &Node{Rows: rows}
	for _, i := range rows {
		n.Mean += g.y[i]
	}
	n.Mean /= float64(len(rows))
	for _, i := range rows {
		n.SumSquares += (g.y[i] - n.Mean) * (g.y[i] - n.Mean)
	}
	return n
}

// branch is what remains under a node.
type branch struct {
	node       *Node
	sumSquares float64
	splits     int
}

func asLeaf(n *Node) branch { return branch{n, n.SumSquares, 0} }

// grow splits a node and prunes it. As in rpart, a node is not tried once
// ceiling, a bound on its complexity that comes from the nodes above, falls to the price.
func (g *grower) grow(n *Node, depth int, ceiling float64) branch {
	n.complexity = g.price
	bound := min(n.SumSquares, ceiling)
	if len(n.Rows) < g.MinSplit || bound <= g.price || depth >= g.MaxDepth || !g.divide(n) {
		return asLeaf(n)
	}
	low, high := n.Below, n.Above
	if high.Mean < low.Mean {
		low, high = high, low
	}
	a := g.grow(low, depth+1, bound-g.price)
	bound = min(ceiling, max((n.SumSquares-a.sumSquares)/float64(a.splits+1), n.SumSquares-low.SumSquares))
	b := g.grow(high, depth+1, bound-g.price)

	gain := func() float64 { return (n.SumSquares - a.sumSquares - b.sumSquares) / float64(a.splits+b.splits+1) }
	if b.node.complexity <= a.node.complexity {
		a, b = b, a
	}
	// A branch weaker than the whole would be pruned first.
	if gain() > a.node.complexity {
		if a = asLeaf(a.node); gain() > b.node.complexity {
			b = asLeaf(b.node)
		}
	}
	if n.complexity = gain(); n.complexity <= g.price {
		n.Split, n.Below, n.Above, n.surrogates = Split{}, nil, nil, nil
		return asLeaf(n)
	}
	return branch{n, a.sumSquares + b.sumSquares, a.splits + b.splits + 1}
}
