package excess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
)

// yearly is one year of a series: its deaths, and the logarithm of their rate over the periods that it has.
type yearly struct {
	year            int
	deaths, logRate float64
}

// yearsOf returns those in which nine tenths of the periods count. exposure gives that of a point that does, or else 0.
func yearsOf(s analysis.Series, exposure func(i int) float64) (years []yearly) {
	for i := 0; i < len(s.Points); {
		y, periods, sum := yearly{year: s.Points[i].Year}, 0, 0.0
		for ; i < len(s.Points) && s.Points[i].Year == y.year; i++ {
			if own := exposure(i); own > 0 {
				y.deaths, sum, periods = y.deaths+s.Points[i].Deaths, sum+own, periods+1
			}
		}
		if y.logRate = math.Log(y.deaths / sum); 10*periods >= 9*s.Calendar.PeriodsIn(y.year) && y.deaths > 0 {
			years = append(years, y)
		}
	}
	return years
}

// The model of shocks. Each constant is a chance, or a change in the logarithm of a year's deaths.
const (
	// A shock starts in few years, may go on, and adds at least so much.
	shockStarts, shockGoesOn, leastShock, meanShock = 0.02, 0.5, 0.05, 0.12
	longestShock                                    = 4
	// Ordinary years have the trend and the walk of [Drift] for all ages, and a winter that is harder or milder.
	usualGrowth, yearlyStep, yearlyNoise = 0.01, 0.015, 0.015
)

// shock is a year with far more deaths than the others let one expect.
type shock struct {
	year int
	// size is its excess, as a share of the expected.
	size float64
}

// findShocks leaves out runs of years for as long as that makes all of them more likely. Each is judged by
// the years on both sides of it, so that one early in the training is found as well as one at its end.
func findShocks(years []yearly) (shocks []shock) {
	for len(years) > 2 {
		best := math.NaN()
		var found []shock
		for from := range years {
			for to := from + 1; to <= min(from+longestShock, len(years)) && len(years)-to+from >= 2; to++ {
				if !standsOut(years, from, to) {
					continue
				}
				if math.IsNaN(best) {
					best, _ = evidence(years, nil)
				}
				if score, sizes := evidence(slices.Concat(years[:from], years[to:]), years[from:to]); score > best {
					best, found = score, sizes
				}
			}
		}
		if found == nil {
			break
		}
		shocks = append(shocks, found...)
		years = slices.DeleteFunc(slices.Clone(years), func(y yearly) bool {
			return slices.ContainsFunc(found, func(s shock) bool { return s.year == y.year })
		})
	}
	slices.SortFunc(shocks, func(a, b shock) int { return a.year - b.year })
	return shocks
}

// standsOut spares most runs the arithmetic: a shock has a step up at its start, or a step down after it.
func standsOut(years []yearly, from, to int) bool {
	const step = 0.035
	return from > 0 && years[from].logRate > years[from-1].logRate+step ||
		to < len(years) && years[to-1].logRate > years[to].logRate+step
}

// evidence returns the logarithm of the chance of some ordinary years and a run of shocks, and the shocks' sizes.
// One series in ten has a steep trend, which must not pass for a shock at its high end.
func evidence(ordinary, run []yearly) (best float64, sizes []shock) {
	best = math.Inf(-1)
	for _, trend := range []struct{ spread, chance float64 }{{0.012, 0.9}, {0.06, 0.1}} {
		all, n := slices.Concat(ordinary, run), len(ordinary)
		covariance, y := mat.NewSymDense(len(all), nil), make([]float64, len(all))
		for i, a := range all {
			x := float64(a.year - all[0].year)
			y[i] = a.logRate - all[0].logRate - usualGrowth*x
			for j, b := range all[:i+1] {
				other := float64(b.year - all[0].year)
				walk := (math.Abs(x) + math.Abs(other) - math.Abs(x-other)) / 2
				covariance.SetSym(i, j, 1+trend.spread*trend.spread*x*other+yearlyStep*yearlyStep*walk)
			}
			covariance.SetSym(i, i, covariance.At(i, i)+yearlyNoise*yearlyNoise+1/a.deaths)
		}
		var factor mat.Cholesky
		if !factor.Factorize(covariance.SliceSym(0, n)) {
			continue
		}
		score := math.Log(trend.chance) + distmv.NormalLogProb(y[:n], make([]float64, n), &factor)
		var own []shock
		for k, year := range run {
			shared := mat.NewVecDense(n, mat.Row(nil, n+k, covariance)[:n])
			var weights mat.VecDense
			_ = factor.SolveVecTo(&weights, shared) // it warns only of lost digits
			rise := y[n+k] - mat.Dot(&weights, mat.NewVecDense(n, y[:n]))
			spread := math.Sqrt(covariance.At(n+k, n+k) - mat.Dot(&weights, shared))
			density := distuv.UnitNormal.CDF((rise-leastShock)/spread) * math.Exp(-max(rise-leastShock,
				0)/meanShock) / meanShock
			if score += math.Log(shockGoesOn * density); k == 0 {
				score += math.Log(shockStarts / shockGoesOn)
			}
			own = append(own, shock{year.year, math.Expm1(rise)})
		}
		if score > best {
			best, sizes = score, own
		}
	}
	return best, sizes
}

// shockRanges writes the years as --exclude takes them.
func shockRanges(shocks []shock) (ranges []analysis.Years) {
	for _, s := range shocks {
		if last := len(ranges) - 1; last >= 0 && ranges[last].Last == s.year-1 {
			ranges[last].Last = s.year
		} else {
			ranges = append(ranges, analysis.Year(s.year))
		}
	}
	return ranges
}
