package leecarter

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/lifetable"
)

// Adjustment names what each year's k is fitted to again, after the decomposition.
type Adjustment string

// The adjustments. The empty value is LifeExpectancy.
const (
	NoAdjustment   Adjustment = "none"
	TotalDeaths    Adjustment = "total-deaths"    // Lee and Carter
	DeathsByAge    Adjustment = "deaths-by-age"   // Booth, Maindonald and Smith: a Poisson regression
	LifeExpectancy Adjustment = "life-expectancy" // Lee and Miller
)

// mismatch returns the function of the model's rates that is zero at the adjusted k.
func (f *Fit) mismatch(counts analysis.Counts, observed []float64) (func([]float64) float64, error) {
	weightedGap := func(weight func(x int) float64) func([]float64) float64 {
		return func(rates []float64) (gap float64) {
			for x, c := range counts {
				gap += weight(x) * c.Exposure * (rates[x] - observed[x])
			}
			return gap
		}
	}
	switch f.Adjustment {
	case TotalDeaths:
		return weightedGap(func(int) float64 { return 1 }), nil
	case DeathsByAge: // the regression's score
		return weightedGap(func(x int) float64 { return f.B[x] }), nil
	case LifeExpectancy, "":
		if !f.Ages[len(f.Ages)-1].IsOpen() {
			return nil, fmt.Errorf("life expectancy needs an open last age group, and there is %s", f.Ages[len(f.Ages)-1])
		}
		target := lifetable.Expectancy(f.Ages, observed, f.LifeTable)
		return func(rates []float64) float64 { return lifetable.Expectancy(f.Ages, rates, f.LifeTable) - target }, f.LifeTable.Validate()
	}
	return nil, fmt.Errorf("%q is not an adjustment; choose %s, %s, %s or %s", f.Adjustment, NoAdjustment, TotalDeaths, DeathsByAge, LifeExpectancy)
}

func (f *Fit) adjust(years []analysis.Counts, rates [][]float64) error {
	if f.Adjustment == NoAdjustment {
		return nil
	}
	// Where b has both signs there may be no root, and an open search would run off to absurd rates.
	reach := max(floats.Max(f.K)-floats.Min(f.K), 1)
	for t, counts := range years {
		mismatch, err := f.mismatch(counts, rates[t])
		if err != nil {
			return err
		}
		var found bool
		if f.K[t], found = nearestRoot(func(k float64) float64 { return mismatch(f.Rates(k)) }, f.K[t], reach); !found {
			f.Notes.Add(f.Place, "for sex %s, no value of k(t) fits some years exactly, so the nearest is used; do not rely on the intervals of that forecast.", f.Sex)
		}
	}
	return nil
}

// nearestRoot steps outwards from start to a change of sign, and bisects. If
// there is none within reach, it returns the step at which f is nearest to zero.
func nearestRoot(f func(float64) float64, start, reach float64) (root float64, found bool) {
	const steps = 100
	atStart := f(start)
	best, smallest := start, math.Abs(atStart)
	for i := 1; i <= steps && smallest > 0; i++ {
		for _, direction := range []float64{-reach / steps, reach / steps} {
			inner, outer := start+direction*float64(i-1), start+direction*float64(i)
			value := f(outer)
			if math.Abs(value) < smallest {
				best, smallest = outer, math.Abs(value)
			}
			if value*atStart > 0 {
				continue
			}
			for range 40 {
				if middle := (inner + outer) / 2; f(middle)*atStart > 0 {
					inner = middle
				} else {
					outer = middle
				}
			}
			return outer, true
		}
	}
	return best, smallest == 0
}
