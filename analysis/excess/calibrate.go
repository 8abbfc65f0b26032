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
	halfWidths         map[Interval]float64
	// group is the position of the group that it is of.
	group int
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

// forecasts has one for each of the timing's slices. It is empty if the group cannot be fitted.
// A baseline's own half-width stands under every name.
func (g Group) forecasts(method Method, t timing, intervals ...Interval) []forecast {
	t = t.among(g)
	baselines, err := parallel.Map(g.Parts, func(s analysis.Series) (*Baseline, error) { return t.fit(s, method) })
	if err != nil {
		return nil
	}
	all := make([]forecast, len(t.slices))
	for k, s := range t.slices {
		f := forecast{age: g.Age, year: t.period.Last.Year, halfWidths: map[Interval]float64{}}
		parts := make([]part, len(baselines))
		for i, b := range baselines {
			parts[i] = b.sumOver(s.Span)
			f.observed += parts[i].observed
			f.expected += parts[i].expected
		}
		for i, interval := range intervals {
			if method.HasOwnInterval && i > 0 {
				f.halfWidths[interval] = f.halfWidths[intervals[0]]
				continue
			}
			variance, _ := interval.variance(parts)
			f.halfWidths[interval] = analysis.Z95 * math.Sqrt(variance)
		}
		all[k] = f
	}
	return all
}

// calibration holds the errors of earlier forecasts, in long-run half-widths.
type calibration struct {
	byAge map[analysis.AgeGroup]float64
	all   float64
}

func newCalibration(method Method, forecasts []forecast) *calibration {
	forecasts = slices.DeleteFunc(slices.Clone(forecasts), func(f forecast) bool { return !(f.expected > 0) })
	pools := map[analysis.AgeGroup][]forecast{}
	for _, f := range forecasts {
		pools[f.age] = append(pools[f.age], f)
	}
	c := &calibration{map[analysis.AgeGroup]float64{}, factorOf(method, forecasts)}
	for age, pool := range pools {
		c.byAge[age] = factorOf(method, pool)
	}
	return c
}

// factorOf is the order statistic that a further error stays below with a chance of 95% or more. It is 0 if the pool
// is too small. A baseline with an interval of its own keeps that unless it held in under 90% of the pool.
func factorOf(method Method, pool []forecast) float64 {
	sizes, years := make([]float64, len(pool)), map[int]bool{}
	for i, f := range pool {
		sizes[i], years[f.year] = math.Abs(f.observed-f.expected)/f.halfWidths[LongRun], true
	}
	if len(pool) < leastErrors || len(years) < leastYears {
		return 0
	}
	slices.Sort(sizes)
	if held, _ := slices.BinarySearch(sizes, 1); method.HasOwnInterval && 10*held >= 9*len(pool) {
		return 1
	}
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

// calibrations has one for each slice of the period, by its label.
// A method with an interval of its own has one, of whole years.
type calibrations map[string]*calibration

func (all calibrations) of(method Method, s slice) *calibration {
	if method.HasOwnInterval {
		s.label = ""
	}
	return cmp.Or(all[s.label], &calibration{})
}

// trial is a plan at an earlier time.
type trial struct {
	Group
	timing
}

// trials returns the group's earlier forecasts that have complete years to train on and to predict.
func (g Group) trials(t timing) []trial {
	var trials []trial
	lead := max(t.lead(), 1)
	for back := lead; back < lead+lookBack; back++ {
		earlier := t.back(back)
		earlier.isTrial = true
		whole := earlier.wholeYears()
		window, ok := g.window(whole, earlier.period.Years())
		if !ok || t.isExcluded(earlier.period) {
			continue
		}
		if window != whole {
			earlier.train.First = t.calendar.Span(window).First
		}
		trials = append(trials, trial{g, earlier})
	}
	return trials
}

// inWholeYears returns the timing of the last whole years of training, and of the year after them.
func (t timing) inWholeYears() timing {
	train := t.wholeYears()
	whole, _ := newTiming(t.calendar, train.Range(), analysis.Year(train.Last+1).Range(), nil) // years fit any calendar
	whole.excluded, whole.adjusters = t.excluded, t.adjusters
	if !t.weekdays {
		whole.fits = t.fits
	}
	return whole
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
	// The earliest of the least number of forecasts needs this year.
	reachesBack := func(g Group) bool {
		t := timings[g.calendar()]
		whole := t.wholeYears()
		return len(g.Parts) > 0 &&
			g.Parts[0].Years().First <= whole.Last-t.lead()-leastYears+2-min(leastWindow, whole.Len())
	}
	if !slices.ContainsFunc(groups, reachesBack) {
		return nil
	}
	var trials []trial
	for _, g := range groups {
		t := timings[g.calendar()]
		if len(g.Parts) > 0 && t.wholeYears().Len() > 0 {
			trials = append(trials, g.trials(t)...)
		}
	}
	if len(trials) < leastErrors {
		return nil
	}
	made := make([][]forecast, len(trials))
	parallel.Each(len(trials), func(i int) { made[i] = trials[i].forecasts(p.Own, trials[i].timing, LongRun) })
	pools := map[string][]forecast{}
	for i, forecasts := range made {
		for k, f := range forecasts {
			label := trials[i].slices[k].label
			pools[label] = append(pools[label], f)
		}
	}
	all := calibrations{}
	for label, pool := range pools {
		all[label] = newCalibration(p.Own, pool)
	}
	return all
}
