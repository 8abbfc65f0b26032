package audit

import (
	"math"
	"slices"
)

// This file looks for the denominator of a percentage.

// wholeOf returns the denominator that gives a percentage, or zero.
func (s *sheet) wholeOf(c *shares, i int) float64 {
	h := c.at[i]
	candidates := slices.Concat([]float64{c.usual}, c.sizes, s.rows[i].sizes)
	if i := slices.IndexFunc(candidates, h.isOf); i >= 0 {
		return candidates[i]
	}
	if whole := c.runAround(i); whole > 0 {
		return whole
	}
	// Any other denominator may fit by chance, so it must be so in a second cell too.
	for _, source := range s.sourcesOfWholes(i, !c.isMostlyUsual()) {
		if whole := source(c, i); h.isOf(whole) && s.isUsedAgain(source, c, i) {
			return whole
		}
	}
	return 0
}

// runAround returns the sum of some neighbouring counts, if each of them is its percentage of that.
func (c *shares) runAround(i int) float64 {
	const longest = 25
	for from := i; from >= max(0, i-longest) && c.at[from].exists(); from-- {
		var sum float64
		least, most, unusual := 0.0, math.Inf(1), 0
		for to := from; to < min(len(c.at), from+longest) && c.at[to].exists() && least <= most; to++ {
			low, high := c.at[to].wholes()
			sum, least, most = sum+c.at[to].count.Value, max(least, low), min(most, high)
			if !c.at[to].isOf(c.usual) {
				unusual++
			}
			// One slip among sound counts may happen to be of their sum, if that is above their N.
			if to >= i && to > from && least <= sum && sum <= most && (unusual > 1 || sum < c.usual) {
				return sum
			}
		}
	}
	return 0
}

// wholeSource gives a denominator for any cell.
type wholeSource func(c *shares, i int) float64

// countAt returns a cell's count, or zero.
func (s *sheet) countAt(c *column, i int) float64 {
	if h := s.shareAt(c, i); h.exists() {
		return h.count.Value
	}
	if e := c.entries[i]; isWhole(e.part) {
		return e.part.Value
	} else if isWhole(e.value) && !e.isPercent {
		return e.value.Value
	}
	return 0
}

// sourcesOfWholes has a count in another row, one in another column, a sum along the row, and a number in the words.
func (s *sheet) sourcesOfWholes(row int, withRowSums bool) (sources []wholeSource) {
	const reach = 60
	for other := max(0, row-reach); other < min(len(s.rows), row+reach); other++ {
		if other != row {
			sources = append(sources, func(c *shares, _ int) float64 { return s.countAt(c.column, other) })
		}
	}
	for _, other := range s.columns[:min(len(s.columns), reach)] {
		sources = append(sources, func(c *shares, i int) float64 {
			if other == c.column {
				return 0
			}
			return s.countAt(other, i)
		}, func(*shares, int) float64 { return other.size() })
	}
	if withRowSums {
		sources = append(sources, s.rowSums()...)
	}
	return sources
}

// isMostlyUsual reports a column whose percentages are nearly all of its header's N, and so not of their rows.
func (c *shares) isMostlyUsual() bool {
	return c.size() > 0 && 4*c.usualFits >= 3*c.all
}

func (s *sheet) rowSums() (sources []wholeSource) {
	const reach = 60
	for from := range min(len(s.shares), reach) {
		for to := from + 2; to <= min(len(s.shares), from+8); to++ {
			sources = append(sources, func(_ *shares, i int) (sum float64) {
				for _, other := range s.shares[from:to] {
					sum += other.at[i].count.Value
				}
				return sum
			}, func(*shares, int) (sum float64) {
				for _, other := range s.shares[from:to] {
					sum += other.size()
				}
				return sum
			})
		}
	}
	return sources
}

// isUsedAgain reports that a source also serves a cell beside, above or below, which its usual denominator does not.
func (s *sheet) isUsedAgain(source wholeSource, c *shares, i int) bool {
	serves := func(c *shares, i int) bool {
		return i >= 0 && i < len(c.at) && c.at[i].count.Value > 0 && c.at[i].isOf(source(c, i)) && !c.at[i].isOf(c.usual)
	}
	return serves(c, i-1) || serves(c, i+1) ||
		slices.ContainsFunc(s.shares, func(other *shares) bool { return other != c && serves(other, i) })
}
