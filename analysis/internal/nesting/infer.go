package nesting

import (
	"math"
	"slices"
	"sort"
)

// Infer adds the wholes that the counts show. It tries four kinds of parts for each member: those that the file
// lists next to it, all that are smaller, those that least squares picks, and those of the next level in the file.
func (f *Forest) Infer() {
	var listed []int
	for i, m := range f.Members {
		if m.Counts != nil && !m.IsApart {
			listed = append(listed, i)
		}
	}
	f.ascending() // for the sizes of the wholes that are known
	for range 2 {
		f.inferFromRuns(listed)
		slices.Reverse(listed)
	}
	f.inferFromSmaller(f.ascending())
	for range 2 {
		f.inferFromLevels(listed)
		slices.Reverse(listed)
	}
}

// inferFromLevels finds a file that lists all its regions and then all their districts. Each region takes the next
// districts that add up to it. If they are in another order, it is known only that the regions are wholes.
func (f *Forest) inferFromLevels(order []int) {
	isNested := func(member int) bool { return f.parents[member] != None || f.Across[member] != nil }
	roots := slices.DeleteFunc(slices.Clone(order), isNested)
	ends := []float64{0}
	for i, root := range roots {
		ends = append(ends, ends[i]+totalOfKnown(f.Members[root].Counts))
	}
	split, found := positionOf(ends, ends[len(roots)]/2)
	if !found || split == 0 || 2*split >= len(roots) || ends[split] < leastTotal {
		return
	}
	wholes, parts := roots[:split], roots[split:]
	ofWholes, _ := f.sum(wholes)
	ofParts, _ := f.sum(parts)
	if !slices.EqualFunc(ofWholes, ofParts, isSame) {
		return
	}
	from := split
	for i, whole := range wholes {
		to, found := positionOf(ends, ends[split]+ends[i+1])
		if found && f.judge(claim{whole: whole, parts: roots[from:to], levels: 1}) == proved {
			f.adopt(whole, roots[from:to])
		} else if m := f.Members[whole]; !m.IsDeclared && !m.IsCountry {
			f.doubt(whole, parts)
		}
		from = max(from, to)
	}
}

// positionOf returns the last of some rising sums that has a value.
func positionOf(ends []float64, value float64) (int, bool) {
	i := sort.Search(len(ends), func(i int) bool { return ends[i] > value+0.25 }) - 1
	return i, i >= 0 && math.Abs(ends[i]-value) < 0.25
}

// inferFromRuns finds wholes that follow their parts in the order given, at any depth.
func (f *Forest) inferFromRuns(order []int) {
	// open has the members that no later one has claimed, and ends the running sum of their totals.
	var open []int
	ends := []float64{0}
	// unproved has the parts of sums that only a larger whole can confirm.
	unproved := map[int][]int{}
	var confirm func(whole int, parts []int)
	confirm = func(whole int, parts []int) {
		for _, part := range parts {
			if own := unproved[part]; own != nil {
				confirm(part, own)
			}
		}
		f.adopt(whole, parts)
		delete(unproved, whole)
	}
	for _, member := range order {
		total := totalOfKnown(f.Members[member].Counts)
		if first, found := positionOf(ends, ends[len(open)]-total); found && first < len(open) {
			parts := slices.Clone(open[first:])
			verdict := f.judge(claim{whole: member, parts: parts, levels: 1})
			switch {
			case verdict == proved, verdict > unrelated && areMostlySums(parts, unproved):
				confirm(member, parts)
			case verdict == doubtful:
				f.doubt(member, parts)
				fallthrough
			case verdict == possible:
				unproved[member] = parts
			}
			if verdict > unrelated {
				open, ends = open[:first], ends[:first+1]
			}
		}
		open = append(open, member)
		ends = append(ends, ends[len(ends)-1]+total)
	}
}

// areMostlySums reports so many sums within a sum that together they are no accident, even in one cell.
func areMostlySums(parts []int, sums map[int][]int) bool {
	count := 0
	for _, part := range parts {
		if len(sums[part]) > 1 {
			count++
		}
	}
	return count >= leastDistinct && 2*count >= len(parts)
}

func totalOfKnown(counts []float64) (total float64) {
	for _, x := range counts {
		if !math.IsNaN(x) {
			total += x
		}
	}
	return total
}

func (f *Forest) doubt(whole int, parts []int) {
	if slices.ContainsFunc(parts, func(part int) bool { return !f.Holds(whole, part) }) {
		f.Doubts[whole] = slices.Clone(parts)
	}
}

// ascent goes through the members from the smallest.
type ascent struct {
	*Forest
	isPassed []bool
	// tops are the passed members that no passed one holds, and some that were so before. size is that of the former.
	tops []int
	size float64
	fit  *leastSquares
}

func (f *Forest) inferFromSmaller(order []int) {
	a := &ascent{Forest: f, isPassed: make([]bool, len(f.Members)), fit: newLeastSquares(f.Members, order)}
	children := f.Children()
	for i, member := range order {
		parts := children[member]
		if len(parts) == 0 || !AddsUp(f.Share(member, parts)) {
			parts = a.findParts(member, parts, i == len(order)-1)
		}
		a.isPassed[member] = true
		if f.Across[member] != nil {
			continue
		}
		a.tops = append(a.tops, member)
		a.size += f.sizes[member]
		for _, part := range parts {
			a.size -= f.sizes[part]
		}
	}
}

func (a *ascent) isTop(member int) bool {
	return a.parents[member] == None || !a.isPassed[a.parents[member]]
}

// findParts returns the members that the whole now has directly under it.
func (a *ascent) findParts(whole int, known []int, isLargest bool) []int {
	// With too few cells to tell them apart, each level of regions still adds up to the nation.
	const mostLevels = 6
	levels := math.Round(a.size / a.sizes[whole])
	isNear := math.Abs(a.size/levels/a.sizes[whole]-1) < 0.2
	if isNear && (levels == 1 || isLargest && levels <= mostLevels) {
		a.tops = slices.DeleteFunc(a.tops, func(member int) bool { return !a.isTop(member) })
		verdict := a.judge(claim{whole, a.tops, levels, isLargest})
		switch {
		case float64(len(a.tops)) < 2*levels && levels > 1:
		case verdict == proved && a.adopt(whole, a.tops):
			return a.tops
		case verdict == doubtful && levels == 1 && a.adoptDespiteRepeats(whole, a.tops):
			return a.tops
		case verdict >= doubtful:
			a.doubt(whole, a.tops)
		}
	}
	picked := a.fit.partsOf(whole)
	if a.judge(claim{whole: whole, parts: picked, levels: 1}) != proved {
		a.fit.add(whole)
		return known
	}
	if tops := a.topsOf(picked); a.judge(claim{whole: whole, parts: tops, levels: 1}) == proved && a.adopt(whole, tops) {
		return tops
	}
	a.Across[whole] = picked
	delete(a.Doubts, whole)
	return nil
}

func (a *ascent) topsOf(members []int) []int {
	tops := slices.Clone(members)
	for i := range tops {
		for !a.isTop(tops[i]) {
			tops[i] = a.parents[tops[i]]
		}
	}
	slices.Sort(tops)
	return slices.Compact(tops)
}

// adoptDespiteRepeats proves a whole whose parts exceed it by exactly one or two of them. Those are then wholes
// too, of parts that are not known.
func (f *Forest) adoptDespiteRepeats(whole int, parts []int) bool {
	const mostParts = 1000
	sums, hasGap := f.sum(parts)
	last := len(sums) - 1
	for last >= 0 && (hasGap[last] || math.IsNaN(f.Members[whole].Counts[last])) {
		last--
	}
	for i := 0; last >= 0 && i < len(parts) && len(parts) <= mostParts; i++ {
		for _, other := range parts[i:] {
			repeats, rest := slices.Compact([]int{parts[i], other}), sums[last]
			for _, repeat := range repeats {
				rest -= f.Members[repeat].Counts[last]
			}
			if !isSame(f.Members[whole].Counts[last], rest) {
				continue
			}
			others := slices.DeleteFunc(slices.Clone(parts), func(part int) bool { return slices.Contains(repeats, part) })
			if f.judge(claim{whole: whole, parts: others, levels: 1}) == proved && f.adopt(whole, parts) {
				for _, repeat := range repeats {
					f.doubt(repeat, others)
				}
				return true
			}
		}
	}
	return false
}
