package excess

import (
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
	halfWidths         map[Interval]float64
}

func (g Group) isComplete(years analysis.Years) bool {
	return !slices.ContainsFunc(g.Parts, func(part analysis.Series) bool {
		for year := range years.All() {
			// Many sources have no week 53.
			wanted := part.Calendar.PeriodsIn(year)
			if part.Calendar.IsWeekly() {
				wanted = 52
			}
			if known(part, analysis.Year(year)) < wanted {
				return true
			}
		}
		return false
	})
}

// window returns the complete years at the end of train, if the period is complete too and they are enough.
func (g Group) window(train, period analysis.Years) (analysis.Years, bool) {
	if g.Parts[0].Years().First > train.Last+1-min(leastWindow, train.Len()) {
		return train, false
	}
	own := analysis.Years{First: train.Last + 1, Last: train.Last}
	for own.First > train.First && g.isComplete(analysis.Year(own.First-1)) {
		own.First--
	}
	return own, own.Len() >= min(leastWindow, train.Len()) && g.isComplete(period)
}

func (g Group) forecast(model ModelName, train, period analysis.Years, intervals ...Interval) (forecast, bool) {
	baselines, err := g.fit(model, train, period)
	if err != nil {
		return forecast{}, false
	}
	f, parts := forecast{age: g.Age, year: period.Last, halfWidths: map[Interval]float64{}}, make([]part, len(baselines))
	for i, b := range baselines {
		parts[i] = b.over(period.Span())
		f.observed, f.expected = f.observed+parts[i].observed, f.expected+parts[i].expected
	}
	for _, interval := range intervals {
		variance, _ := interval.variance(parts)
		f.halfWidths[interval] = analysis.Z95 * math.Sqrt(variance)
	}
	return f, f.expected > 0
}

// calibration holds the errors of earlier forecasts, in long-run half-widths.
type calibration struct {
	byAge map[analysis.AgeGroup]float64
	all   float64
}

func newCalibration(forecasts []forecast) *calibration {
	pools := map[analysis.AgeGroup][]forecast{}
	for _, f := range forecasts {
		pools[f.age] = append(pools[f.age], f)
	}
	c := &calibration{map[analysis.AgeGroup]float64{}, percentile95(forecasts)}
	for age, pool := range pools {
		c.byAge[age] = percentile95(pool)
	}
	return c
}

// percentile95 is the order statistic that a further error stays below with a chance of 95% or more. It is 0 if the pool is too small.
func percentile95(pool []forecast) float64 {
	sizes, years := make([]float64, len(pool)), map[int]bool{}
	for i, f := range pool {
		sizes[i], years[f.year] = math.Abs(f.observed-f.expected)/f.halfWidths[LongRun], true
	}
	if len(pool) < leastErrors || len(years) < leastYears {
		return 0
	}
	slices.Sort(sizes)
	return max(1, sizes[(95*(len(pool)+1)+99)/100-1])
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

// calibrate repeats the plan at earlier times, as far ahead and for as long, on nothing later than its training years.
func (p Plan) calibrate(groups []Group) *calibration {
	type trial struct {
		Group
		train, period analysis.Years
	}
	var trials []trial
	years, lead := map[int]bool{}, p.Period.Last-p.Train.Last
	// The earliest of the least number of forecasts needs this year.
	needed := p.Train.Last - lead - leastYears + 2 - min(leastWindow, p.Train.Len())
	canPool := slices.ContainsFunc(groups, func(g Group) bool { return g.Parts[0].Years().First <= needed })
	for _, g := range groups {
		for back := lead; back < lead+lookBack && canPool; back++ {
			period := analysis.Years{First: p.Period.First - back, Last: p.Period.Last - back}
			if train, ok := g.window(analysis.Years{First: p.Train.First - back, Last: p.Train.Last - back}, period); ok {
				trials, years[period.Last] = append(trials, trial{g, train, period}), true
			}
		}
	}
	if len(trials) < leastErrors || len(years) < leastYears {
		return newCalibration(nil)
	}
	made := make([][]forecast, len(trials))
	parallel.Each(len(trials), func(i int) {
		if f, ok := trials[i].forecast(p.Model, trials[i].train, trials[i].period, LongRun); ok {
			made[i] = []forecast{f}
		}
	})
	return newCalibration(slices.Concat(made...))
}
