package nesting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// verdict says how far the counts show a member to be the sum of others.
type verdict int

const (
	unrelated verdict = iota
	// possible is an exact sum that chance explains as well.
	possible
	doubtful
	proved
)

const (
	// LeastPeriods is the fewest in which a close match is no accident.
	LeastPeriods = 12
	// leastDistinct is the fewest different counts in which an exact match is none.
	leastDistinct = 3
	// leastTotal keeps out counts so small that they agree by chance.
	leastTotal = 100
	// The odds against chance that prove a sum, and that raise a doubt, after allowing for every member being tried.
	provingOdds, doubtingOdds = 1e4, 1e2
)

// claim is that some parts add up to a whole, so many times over.
type claim struct {
	whole  int
	parts  []int
	levels float64
	// isLargest says that no member is larger than the whole, as is true of a nation among its regions.
	isLargest bool
}

func (f *Forest) judge(c claim) verdict {
	whole := f.Members[c.whole]
	isOtherCountry := func(part int) bool { return f.Members[part].IsCountry && !f.Holds(c.whole, part) }
	if whole.IsDeclared || len(c.parts) == 0 || whole.IsCountry && slices.ContainsFunc(c.parts, isOtherCountry) {
		return unrelated
	}
	stated, sums := f.compared(c)
	isExact := slices.EqualFunc(stated, sums, isSame)
	isNear := slices.EqualFunc(stated, sums, func(x, sum float64) bool { return AddsUp(sum/x) || isSame(x, sum) })
	isLarge := func(part int) bool { return f.sizes[part] > f.sizes[c.whole]/4 }
	tries := math.Log(float64(len(f.Members)))
	switch {
	case whole.IsHinted && isNear && len(c.parts) > 1 && floats.Sum(stated) > 0:
		return proved
	case floats.Sum(stated) < leastTotal:
		return unrelated
	case isExact && len(c.parts) == 1 && f.variesByChance(stated):
		return proved
	case isExact && len(c.parts) == 1:
		return possible
	case len(c.parts) == 1:
		return unrelated
	case isExact:
		return judgeExact(stated, c, exactLogOdds(stated, len(c.parts))-tries)
	case f.variesByChance(stated) && closeLogOdds(stated, sums)-tries >= math.Log(provingOdds):
		return proved
	case c.isLargest && isNear && (len(stated) == 1 || closeLogOdds(stated, sums) > 0):
		return doubtful
	case c.isLargest && !slices.ContainsFunc(c.parts, isLarge) && slices.EqualFunc(stated, sums, isAbout):
		return doubtful
	}
	return unrelated
}

func judgeExact(stated []float64, c claim, logOdds float64) verdict {
	distinct := len(slices.Compact(slices.Sorted(slices.Values(stated))))
	switch {
	case distinct >= leastDistinct && logOdds >= math.Log(provingOdds):
		return proved
	case c.isLargest || logOdds >= math.Log(doubtingOdds):
		return doubtful
	}
	return possible
}

// isAbout allows for a few parts that are missing, or that are counted twice.
func isAbout(stated, sum float64) bool { return sum > 0.95*stated && sum < 1.08*stated }

func isSame(x, y float64) bool { return math.Abs(x-y) <= 1e-9*max(1, x) }

// compared returns the whole and the sum of its parts, in the cells that can tell whether they agree.
// Where a part is missing, a sum that falls short says nothing.
func (f *Forest) compared(c claim) (stated, sums []float64) {
	all, hasGap := f.sum(c.parts)
	for i, x := range f.Members[c.whole].Counts {
		sum := all[i] / c.levels
		if !math.IsNaN(x) && (!hasGap[i] || sum >= x) {
			stated = append(stated, x)
			sums = append(sums, sum)
		}
	}
	return stated, sums
}

// exactLogOdds is against separate counts agreeing in every cell. The first cell must hit one value
// among as many as a part has deaths. Each other must hit the mode of a difference of Poisson counts.
func exactLogOdds(stated []float64, parts int) float64 {
	largest := floats.MaxIdx(stated)
	logOdds := math.Log(stated[largest] / float64(parts))
	for i, x := range stated {
		if i != largest && x >= 1 {
			logOdds += math.Log(4*math.Pi*x) / 2
		}
	}
	return logOdds
}

// closeLogOdds is against separate Poisson counts lying so close to a fixed share of each other.
// It is the lower tail of a chi-squared distribution, and zero unless they are ten times as close as is usual.
func closeLogOdds(stated, sums []float64) float64 {
	scale := floats.Sum(stated) / floats.Sum(sums)
	var squares, freedom float64
	for i, x := range stated {
		if both := x + scale*sums[i]; both > 0 {
			gap := x - scale*sums[i]
			squares += gap * gap / both
			freedom++
		}
	}
	freedom--
	if scale < 0.97 || scale > 1.1 || !(squares < freedom/10) {
		return 0
	}
	logGamma, _ := math.Lgamma(freedom/2 + 1)
	return logGamma - freedom/2*math.Log(squares/2)
}

// variesByChance tells counts from smooth estimates, which can agree closely for no reason.
func (f *Forest) variesByChance(x []float64) bool {
	if !f.areTimes || len(x) < LeastPeriods {
		return false
	}
	steps := floats.Distance(x[1:], x[:len(x)-1], 2)
	return steps*steps > floats.Sum(x)
}
