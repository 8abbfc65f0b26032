// Package depth computes Tukey's half-space depth in the plane, and the bag plot.
package depth

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"example.org/graunt/internal/parallel"
)

// Of returns the least number of the points that a closed half-plane through p
// holds. It turns a line about p, in O(n log n).
func Of(p r2.Vec, points []r2.Vec) int {
	// Each direction is folded into the upper half-plane. Its key rises with its
	// angle, and being one division is equal for points on one line.
	var upper, lower []float64
	coincident := 0
	for _, q := range points {
		d := r2.Sub(q, p)
		switch key := d.X / (math.Abs(d.X) + math.Abs(d.Y)); {
		case d == r2.Vec{}:
			coincident++
		case d.Y > 0 || d.Y == 0 && d.X > 0:
			upper = append(upper, -key)
		default:
			lower = append(lower, key)
		}
	}
	slices.Sort(upper)
	slices.Sort(lower)
	others, left := len(upper)+len(lower), len(upper)
	least := min(left, others-left)
	for len(upper) > 0 || len(lower) > 0 {
		angle := math.Inf(1)
		if len(upper) > 0 {
			angle = upper[0]
		}
		if len(lower) > 0 {
			angle = min(angle, lower[0])
		}
		for ; len(upper) > 0 && !(upper[0] > angle); upper = upper[1:] {
			left--
		}
		for ; len(lower) > 0 && !(lower[0] > angle); lower = lower[1:] {
			left++
		}
		least = min(least, left, others-left)
	}
	return coincident + least
}

// BagPlot is the box plot of two dimensions.
type BagPlot struct {
	// Depths has one for each point.
	Depths []int
	// Median is the centre of the deepest points.
	Median r2.Vec
	// Bag is the convex hull of the deepest half of the points. Loop is that of
	// the points within the fence, which is the bag enlarged about the median.
	Bag, Loop []r2.Vec
	// Outside says which points lie beyond the fence.
	Outside []bool
}

// NewBagPlot returns the bag plot with the given fence factor, usually 3. The
// bag is not interpolated between depths, so it may hold a few more than half.
func NewBagPlot(points []r2.Vec, factor float64) (*BagPlot, error) {
	if len(points) < 3 || !(factor >= 1) || slices.ContainsFunc(points, func(p r2.Vec) bool { return math.IsNaN(p.X+p.Y) || math.IsInf(p.X+p.Y, 0) }) {
		return nil, errors.New("a bag plot needs at least three finite points, and a factor of at least 1")
	}
	b := &BagPlot{Depths: make([]int, len(points)), Outside: make([]bool, len(points))}
	parallel.Each(len(points), func(i int) { b.Depths[i] = Of(points[i], points) })
	sorted := slices.Sorted(slices.Values(b.Depths))
	where := func(holds func(i int) bool) (chosen []r2.Vec) {
		for i, p := range points {
			if holds(i) {
				chosen = append(chosen, p)
			}
		}
		return chosen
	}
	deepest := where(func(i int) bool { return b.Depths[i] == sorted[len(sorted)-1] })
	for _, p := range deepest {
		b.Median = r2.Add(b.Median, r2.Scale(1/float64(len(deepest)), p))
	}
	if b.Bag = hull(where(func(i int) bool { return b.Depths[i] >= sorted[len(sorted)/2] })); len(b.Bag) < 3 {
		return nil, errors.New("half of the points lie on one line, so they have no bag")
	}
	for i, p := range points {
		shrunk := r2.Add(b.Median, r2.Scale(1/factor, r2.Sub(p, b.Median)))
		for k, corner := range b.Bag {
			edge := r2.Sub(b.Bag[(k+1)%len(b.Bag)], corner)
			b.Outside[i] = b.Outside[i] || r2.Cross(edge, r2.Sub(shrunk, corner)) < -1e-12*r2.Norm2(edge)
		}
	}
	b.Loop = hull(where(func(i int) bool { return !b.Outside[i] }))
	return b, nil
}

// hull returns the convex hull anticlockwise, by Andrew's monotone chain.
func hull(points []r2.Vec) []r2.Vec {
	slices.SortFunc(points, func(a, b r2.Vec) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	var corners []r2.Vec
	for range 2 {
		start := len(corners)
		for _, p := range points {
			for n := len(corners); n >= start+2 && r2.Cross(r2.Sub(corners[n-1], corners[n-2]), r2.Sub(p, corners[n-2])) <= 0; n-- {
				corners = corners[:n-1]
			}
			corners = append(corners, p)
		}
		corners = corners[:max(len(corners)-1, 0)]
		slices.Reverse(points)
	}
	return corners
}
