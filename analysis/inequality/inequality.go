// Package inequality has the slope and the relative index of inequality, between groups that have an order.
package inequality

import (
	"errors"
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/standard"
)

// Group is one of several that divide the people.
type Group struct {
	Name        string
	Rate        standard.Rate
	PersonYears float64
}

// Indices describe the line through the groups' rates, against their cumulative share of the people.
type Indices struct {
	// Ranks has the middle of each group's share, from 0 to 1. First and Last are the line's rates at 0 and at 1.
	Ranks       []float64
	First, Last float64
	// Slope is Last − First. Relative is Last/First, and is missing unless both are positive.
	Slope, Relative analysis.Estimate
}

// Of fits the line with the shares as weights (Low and Low, J Public Health 2004;26:388). Both ends are weighted
// sums of the rates, so the intervals come from the rates' own variances, and not from their scatter about the line.
// It needs three groups, each with a rate.
func Of(groups []Group) (Indices, error) {
	var people, spread, below float64
	for _, g := range groups {
		if people += g.PersonYears; math.IsNaN(g.Rate.Value+g.Rate.Variance) || !(g.PersonYears > 0) {
			return Indices{}, errors.New("a group lacks its rate")
		}
	}
	if len(groups) < 3 {
		return Indices{}, errors.New("there are under three groups")
	}
	var ix Indices
	for _, g := range groups {
		share := g.PersonYears / people
		ix.Ranks = append(ix.Ranks, below+share/2)
		spread += share * square(below+share/2-0.5)
		below += share
	}
	weights := func(i int) (first, last float64) {
		share := groups[i].PersonYears / people
		slope := share * (ix.Ranks[i] - 0.5) / spread
		return share - slope/2, share + slope/2
	}
	for i, g := range groups {
		first, last := weights(i)
		ix.First, ix.Last = ix.First+first*g.Rate.Value, ix.Last+last*g.Rate.Value
	}
	var ofSlope, ofLogRatio float64
	for i, g := range groups {
		first, last := weights(i)
		ofSlope += square(last-first) * g.Rate.Variance
		ofLogRatio += square(last/ix.Last-first/ix.First) * g.Rate.Variance
	}
	ix.Slope, ix.Relative = analysis.NormalEstimate(ix.Last-ix.First, math.Sqrt(ofSlope)), analysis.MissingEstimate()
	if factor := math.Exp(analysis.Z95 * math.Sqrt(ofLogRatio)); ix.First > 0 && ix.Last > 0 {
		ix.Relative = analysis.Estimate{Value: 1, Lower: 1 / factor, Upper: factor}.Times(ix.Last / ix.First)
	}
	return ix, nil
}

func square(x float64) float64 { return x * x }
