package excess

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

const (
	// lookBack is how many earlier forecasts of each group are tried.
	lookBack = 10
	// leastWindow is the fewest training years of one: with fewer, a trend fits them exactly.
	leastWindow = 3
	// A pool needs twice the 20 errors in which one lies beyond the 95th percentile,
	// and several years, since one winter moves all strata together.
	leastErrors, leastYears = 40, 3
)

// forecast is one prediction of past years that were complete.
type forecast struct {
	age                analysis.AgeGroup
	year               int
	observed, expected float64
	// halfWidth is that of the long-run interval, or of the baselines' own.
	halfWidth float64
	// others has those of any further intervals that were asked for.
	others []float64
	// group is the position of the group that it is of.
	group int
}

// errorSize is in half-widths.
func (f *forecast) errorSize() float64 { return math.Abs(f.observed-f.expected) / f.halfWidth }

// forecasts has one for each of an attempt's spans. It is empty if the group cannot be fitted.
// A baseline's own half-width stands under every name.
func (g *Group) forecasts(a *attempt, kept []*stratumFits, each parallel.Loop, others ...Interval) []forecast {
	strata, n := g.Parts, len(g.Parts)
	terms := make([]term, len(a.spans)*n) // those of the first span, then those of the next
	each(n, func(i int) {
		outcomes := a.outcomes(&strata[i], kept[i])
		for k := range outcomes {
			terms[k*n+i] = term{&outcomes[k], 1}
		}
	})
	if slices.Contains(terms[:n], term{}) {
		return nil
	}
	all := make([]forecast, len(a.spans))
	for k := range all {
		own := terms[k*n : (k+1)*n]
		f := forecast{age: g.Age, year: a.period.Last.Year, halfWidth: a.halfWidth(LongRun, own)}
		for _, t := range own {
			f.observed += t.observed
			f.expected += t.expected
		}
		for _, interval := range others {
			f.others = append(f.others, a.halfWidth(interval, own))
		}
		all[k] = f
	}
	return all
}

func (a *attempt) halfWidth(interval Interval, terms []term) float64 {
	if a.method.HasOwnInterval {
		interval = Calibrated
	}
	variance, _ := interval.variance(terms) // the method takes the interval
	return analysis.Z95 * math.Sqrt(variance)
}

// pool is the errors of some earlier forecasts, in long-run half-widths.
type pool struct {
	// held counts those under 1, and misses has the others.
	held   int
	misses []float64
	years  []int
}

func (p *pool) add(f *forecast) {
	if size := f.errorSize(); size >= 1 {
		p.misses = append(p.misses, size)
	} else {
		p.held++
	}
	if !slices.Contains(p.years, f.year) {
		p.years = append(p.years, f.year)
	}
}

// factor is the order statistic that a further error stays below with a chance of 95% or more. It is 0 if the pool
// is too small. A baseline with an interval of its own keeps that unless it held in under 90% of the pool.
func (p *pool) factor(method Method) float64 {
	n := p.held + len(p.misses)
	if n < leastErrors || len(p.years) < leastYears {
		return 0
	}
	rank := (95*(n+1)+99)/100 - 1
	if rank < p.held || method.HasOwnInterval && 10*p.held >= 9*n {
		return 1
	}
	slices.Sort(p.misses)
	return p.misses[rank-p.held]
}

// calibration holds the factors of each age, and of all together.
type calibration struct {
	byAge map[analysis.AgeGroup]float64
	all   float64
}

func newCalibration(method Method, forecasts []*forecast) *calibration {
	var all pool
	byAge := map[analysis.AgeGroup]*pool{}
	for _, f := range forecasts {
		if !(f.expected > 0) {
			continue
		}
		if byAge[f.age] == nil {
			byAge[f.age] = new(pool)
		}
		byAge[f.age].add(f)
		all.add(f)
	}
	c := &calibration{map[analysis.AgeGroup]float64{}, all.factor(method)}
	for age, own := range byAge {
		c.byAge[age] = own.factor(method)
	}
	return c
}

// factor returns what the long-run interval is multiplied by. It is 1, and false, if there are too few errors.
func (c *calibration) factor(age analysis.AgeGroup) (float64, bool) {
	for _, factor := range []float64{c.byAge[age], c.all} {
		if factor > 0 {
			return factor, true
		}
	}
	return 1, false
}

// calibrations has one for each slice of the period, by its label.
// A method with an interval of its own has one, of whole years.
type calibrations map[string]*calibration

func (all calibrations) of(method Method, s slice) *calibration {
	if method.HasOwnInterval {
		s.label = ""
	}
	return cmp.Or(all[s.label], &calibration{})
}

// calibrate repeats the plan at earlier times, for the same
// parts of the year and as far ahead, on nothing later than its training.
func (p Plan) calibrate(groups []Group, timings map[analysis.Calendar]timing) calibrations {
	if p.Own.HasOwnInterval {
		timings = maps.Clone(timings)
		for calendar, t := range timings {
			timings[calendar] = t.inWholeYears()
		}
	}
	trials, _ := trialsOfEach(groups, func(g Group, c coverage) ([]*attempt, error) {
		return timings[g.calendar()].among(g).trials(p.Own, c), nil
	})
	if !canCalibrate(p.Own, trials) {
		return nil
	}
	made, each := make([][][]forecast, len(groups)), parallel.Within(len(groups))
	parallel.Each(len(groups), func(i int) {
		kept := p.earlier.ofEach(groups[i].Parts, p.Model)
		made[i] = make([][]forecast, len(trials[i]))
		for k, a := range trials[i] {
			made[i][k] = groups[i].forecasts(a, kept, each)
		}
	})
	pools := map[string][]*forecast{}
	for i, ofGroup := range made {
		for k, ofTrial := range ofGroup {
			for j := range ofTrial {
				label := trials[i][k].slices[j].label
				pools[label] = append(pools[label], &ofTrial[j])
			}
		}
	}
	all := calibrations{}
	for label, forecasts := range pools {
		all[label] = newCalibration(p.Own, forecasts)
	}
	return all
}
