package check

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// leastPeriods is the fewest periods in which a close match is no accident.
const leastPeriods = 12

// sumFinder finds the members whose deaths add up to another's, whatever their names. Chance moves each
// place on its own, so over enough periods least squares gives a whole's parts the weight 1, and the rest 0.
type sumFinder struct {
	// periods are those that every well-covered member has.
	periods []int
	members []*member
	// basis is orthonormal, and recipes[k] makes basis[k] of the first k+1 members.
	basis, recipes [][]float64
}

func newSumFinder(members []*member) *sumFinder {
	const mostPeriods = 1500
	var covered []*member
	for _, m := range members {
		if 2*floats.Count(math.IsNaN, m.deaths) < len(m.deaths) {
			covered = append(covered, m)
		}
	}
	f := &sumFinder{}
	for i := 0; i < len(members[0].deaths) && len(f.periods) < mostPeriods; i++ {
		if !slices.ContainsFunc(covered, func(m *member) bool { return math.IsNaN(m.deaths[i]) }) {
			f.periods = append(f.periods, i)
		}
	}
	return f
}

// project returns the members' weights that come nearest to m, and what is left. Both are nil if it cannot be done.
func (f *sumFinder) project(m *member) (weights, left []float64) {
	for _, i := range f.periods {
		left = append(left, m.deaths[i])
	}
	if floats.HasNaN(left) || len(f.basis)+leastPeriods > len(f.periods) {
		return nil, nil
	}
	weights = make([]float64, len(f.basis), len(f.basis)+1)
	for k, direction := range f.basis {
		along := floats.Dot(left, direction)
		floats.AddScaled(left, -along, direction)
		floats.AddScaled(weights[:k+1], along, f.recipes[k])
	}
	return weights, left
}

func (f *sumFinder) add(m *member) {
	weights, left := f.project(m)
	length := floats.Norm(left, 2)
	if length < 1e-6 {
		return
	}
	floats.Scale(1/length, left)
	floats.Scale(-1/length, weights)
	f.members = append(f.members, m)
	f.basis = append(f.basis, left)
	f.recipes = append(f.recipes, append(weights, 1/length))
}

// partsOf returns those of the kept members that make up the whole, or nil.
func (f *sumFinder) partsOf(whole *member, kept []*member) []*member {
	// No country is the sum of others, though it may come close.
	candidates := slices.DeleteFunc(slices.Clone(kept), func(m *member) bool {
		return whole.place.IsCountry() && m.place.IsCountry() &&
			m.place.Base() != whole.place.Base() && !holds(whole, m)
	})
	if len(candidates) == 0 {
		return nil
	}
	var fitted []*member
	weights, _ := f.project(whole)
	for k, weight := range weights {
		if weight > 0.5 && slices.Contains(candidates, f.members[k]) {
			fitted = append(fitted, f.members[k])
		}
	}
	for _, parts := range [][]*member{candidates, fitted} {
		if matches(parts, 1, whole) {
			return parts
		}
	}
	// With too few periods to tell them apart, each level of regions still adds up to the nation.
	for levels := 2.0; levels <= 3 && len(candidates) > 3; levels++ {
		if matches(candidates, levels, whole) {
			return candidates
		}
	}
	return nil
}

// matches reports that the parts sum to a multiple of the whole:
// exactly, or far more closely than chance lets separate places.
func matches(parts []*member, multiple float64, whole *member) bool {
	if size := sizeOf(parts) / multiple; size < 0.8*whole.size || size > 1.2*whole.size {
		return false
	}
	var stated, sums []float64
	for i, x := range whole.deaths {
		sum := 0.0
		for _, part := range parts {
			sum += part.deaths[i] / multiple
		}
		if !math.IsNaN(x + sum) {
			stated = append(stated, x)
			sums = append(sums, sum)
		}
	}
	total := floats.Sum(stated)
	if total < 100 {
		return false
	}
	if floats.EqualApprox(stated, sums, 1e-9) {
		return len(parts) > 1 || variesByChance(stated)
	}
	scale := total / floats.Sum(sums)
	floats.Scale(scale, sums)
	distance := floats.Distance(stated, sums, 2)
	// Separate Poisson counts would put the squared distance near twice the total.
	return len(parts) > 1 && variesByChance(stated) && scale > 0.97 && scale < 1.1 && distance*distance < 0.2*total
}

func sizeOf(members []*member) (size float64) {
	for _, m := range members {
		size += m.size
	}
	return size
}

// variesByChance tells counts from smooth estimates, which can agree closely for no reason.
func variesByChance(x []float64) bool {
	if len(x) < leastPeriods {
		return false
	}
	steps := floats.Distance(x[1:], x[:len(x)-1], 2)
	return steps*steps > floats.Sum(x)
}
