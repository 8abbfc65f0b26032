package excess

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/parallel"
)

// Backtest predicts ordinary years, whose true excess is zero, from the years before each.
type Backtest struct {
	Years analysis.Years
	// Window is the number of training years.
	Window int
	// Ahead is how many years after its training each year lies. It is 1 if zero.
	Ahead int
	// FirstWeek and LastWeek, if set, confine each case to that part of its year.
	FirstWeek, LastWeek int
	// Exclude is left out of each training, and a year that holds any of it is no case.
	Exclude []analysis.Range
	// Models are those of [Models] if empty, or for annual deaths [DriftModel]. Intervals are all of them if empty.
	Models    []ModelName
	Intervals []Interval
	// Own are baselines of your own, which are tried after any that are named.
	Own []Method
	// Progress, if set, is called concurrently, once for each group and model.
	Progress func()
	// Fits is as in [Plan].
	Fits *Fits
}

// Case is one group in one year.
type Case struct {
	Age                           analysis.AgeGroup
	Year                          int
	Observed, Expected, HalfWidth float64
}

// Score holds the cases of one model and interval.
type Score struct {
	Model    ModelName
	Interval Interval
	Cases    []Case
}

// IsDefault reports that both the model and the interval are the default ones.
func (s Score) IsDefault() bool { return s.Model == HarmonicModel && s.Interval == Calibrated }

// Coverage returns the share of cases whose interval holds zero.
func (s Score) Coverage() float64 {
	return float64(len(s.Where(func(c Case) bool { return math.Abs(c.Observed-c.Expected) <= c.HalfWidth }).Cases)) / float64(len(s.Cases))
}

// Where returns the score of the cases for which keep holds.
func (s Score) Where(keep func(Case) bool) Score {
	s.Cases = slices.DeleteFunc(slices.Clone(s.Cases), func(c Case) bool { return !keep(c) })
	return s
}

// LowestCoverage returns that of the worst age group.
func (s Score) LowestCoverage() float64 {
	lowest, seen := 1.0, map[analysis.AgeGroup]bool{}
	for _, c := range s.Cases {
		if !seen[c.Age] {
			seen[c.Age], lowest = true, min(lowest, s.Where(func(other Case) bool { return other.Age == c.Age }).Coverage())
		}
	}
	return lowest
}

// Medians returns those of the error's size, of the interval's half-width and of the signed error, in percent of expected deaths.
func (s Score) Medians() (size, halfWidth, bias float64) {
	median := func(of func(Case) float64) float64 {
		values := make([]float64, len(s.Cases))
		for i, c := range s.Cases {
			values[i] = 100 * of(c) / c.Expected
		}
		return stats.Median(values)
	}
	return median(func(c Case) float64 { return math.Abs(c.Observed - c.Expected) }), median(func(c Case) float64 { return c.HalfWidth }), median(func(c Case) float64 { return c.Observed - c.Expected })
}

// IntervalScore returns the mean of each interval's width plus 40 times the distance by which
// it missed, in percent of expected deaths. Less is better, and neither width nor narrowness can game it.
func (s Score) IntervalScore() float64 {
	var sum float64
	for _, c := range s.Cases {
		sum += 100 * (2*c.HalfWidth + 40*max(0, math.Abs(c.Observed-c.Expected)-c.HalfWidth)) / c.Expected
	}
	return sum / float64(len(s.Cases))
}

// Validate reports a name that is not known, and a window that is too short.
func (b Backtest) Validate() error {
	var failures []error
	if b.Window < 2 || b.Window > 100 {
		failures = append(failures, fmt.Errorf("a window of %d years is not possible; 5 is usual", b.Window))
	}
	if b.Ahead < 0 || b.Ahead > 50 {
		failures = append(failures, fmt.Errorf("%d years ahead is not possible; 1 is usual", b.Ahead))
	}
	if (b.FirstWeek != 0 || b.LastWeek != 0) && (b.FirstWeek < 1 || b.LastWeek < b.FirstWeek || b.LastWeek > 53) {
		failures = append(failures, fmt.Errorf("the weeks %d to %d are not a part of a year", b.FirstWeek, b.LastWeek))
	}
	for _, model := range b.Models {
		_, err := model.Trained(b.Years)
		failures = append(failures, err)
	}
	for _, interval := range b.Intervals {
		failures = append(failures, interval.Validate())
	}
	return errors.Join(failures...)
}

// Run scores each model and interval. A case is a group's year that is complete, with its whole window.
// Each is computed as [Plan.Estimate] would have computed it at the time.
func (b Backtest) Run(groups []Group) ([]Score, error) {
	scores, _, err := b.run(groups)
	return scores, err
}

// run also returns the position of the group of each score's cases.
func (b Backtest) run(groups []Group) (scores []Score, owners [][]int, err error) {
	if err := cmp.Or(b.Validate(), doubtOf(groups)); err != nil {
		return nil, nil, err
	}
	b.Ahead = max(b.Ahead, 1)
	if len(b.Models)+len(b.Own) == 0 {
		b.Models = serving(Models(), calendarOf(groups))
	}
	for _, method := range append(methodsOf(b.Models...), b.Own...) {
		intervals, err := b.intervalsOf(method)
		if err != nil {
			return nil, nil, err
		}
		all, cases, err := b.poolAndCases(method, intervals, groups)
		if err != nil {
			return nil, nil, err
		}
		before := map[int]*calibration{}
		for year := range b.Years.All() {
			isUnknown := func(f forecast) bool { return f.year > year-b.Ahead || f.year <= year-b.Ahead-lookBack }
			before[year] = newCalibration(method, slices.DeleteFunc(slices.Clone(all), isUnknown))
		}
		byGroup := map[int][]forecast{}
		for _, f := range all {
			byGroup[f.group] = append(byGroup[f.group], f)
		}
		for _, interval := range intervals {
			score := Score{Model: method.Name, Interval: interval}
			var own []int
			for _, f := range cases {
				halfWidth := f.halfWidths[interval]
				if method.isOwnJudge() {
					halfWidth *= b.ownFactor(groups[f.group], f, byGroup[f.group])
				} else if factor, ok := before[f.year].factor(f.age); ok && interval == Calibrated {
					halfWidth = factor * f.halfWidths[LongRun]
				}
				score.Cases = append(score.Cases, Case{f.age, f.year, f.observed, f.expected, halfWidth})
				own = append(own, f.group)
			}
			scores = append(scores, score)
			owners = append(owners, own)
		}
	}
	return scores, owners, nil
}

// ownFactor is that which a case's own earlier forecasts would have given it at the time.
func (b Backtest) ownFactor(g Group, f forecast, own []forecast) float64 {
	last := f.year - b.Ahead
	t, _ := newTiming(g.calendar(), analysis.Year(last).Range(), analysis.Year(f.year).Range(),
		b.Exclude) // it gave the case
	isUnknown := func(earlier forecast) bool { return earlier.year > last || earlier.year <= last-lookBack }
	return g.ownFactor(t.among(g), slices.DeleteFunc(slices.Clone(own), isUnknown))
}

func (b Backtest) intervalsOf(method Method) ([]Interval, error) {
	switch {
	case method.HasOwnInterval && len(b.Intervals) > 0 && !slices.Contains(b.Intervals, Calibrated):
		return []Interval{Calibrated}, method.takes(b.Intervals[0])
	case method.HasOwnInterval:
		return []Interval{Calibrated}, nil
	case len(b.Intervals) == 0:
		return Intervals(), nil
	}
	return b.Intervals, nil
}

// poolAndCases returns the forecasts that calibration needs, and those that are cases.
// An interval of a method's own is calibrated on whole years, each predicted from those just before it.
func (b Backtest) poolAndCases(method Method, intervals []Interval,
	groups []Group) (pool, cases []forecast, err error) {
	first := b.Years.First
	if (len(groups)*lookBack >= leastErrors || method.isOwnJudge()) && slices.Contains(intervals, Calibrated) {
		first -= b.Ahead + lookBack - 1
	}
	if !method.HasOwnInterval || b.Ahead == 1 && b.FirstWeek == 0 {
		return b.forecasts(method, intervals, groups, first)
	}
	if _, cases, err = b.forecasts(method, intervals, groups, b.Years.First); err != nil {
		return nil, nil, err
	}
	plain := Backtest{Years: b.Years, Window: b.Window, Ahead: 1, Exclude: b.Exclude, Fits: b.Fits}
	plain.Years.Last -= b.Ahead
	pool, _, err = plain.forecasts(method, nil, groups, first)
	return pool, cases, err
}

// weeksOf returns the part of a year that makes a case.
func (b Backtest) weeksOf(year int) analysis.Range {
	if b.FirstWeek == 0 {
		return analysis.Year(year).Range()
	}
	first := analysis.Time{Year: year, Period: b.FirstWeek}
	last := analysis.Time{Year: year, Period: min(b.LastWeek, analysis.ISOWeeks.PeriodsIn(year))}
	return analysis.Range{Calendar: analysis.ISOWeeks, Span: analysis.Span{First: first, Last: last}}
}

// forecasts returns those of each year from the first, and those among them that are cases.
func (b Backtest) forecasts(method Method, intervals []Interval, groups []Group, first int) (
	all, cases []forecast, err error,
) {
	made, whole := make([][]forecast, len(groups)), make([][]forecast, len(groups))
	failures := make([]error, len(groups))
	parallel.Each(len(groups), func(i int) {
		g := groups[i]
		for year := first; year <= b.Years.Last && failures[i] == nil; year++ {
			last := year - b.Ahead
			train, ok := g.window(analysis.Years{First: last - b.Window + 1, Last: last}, analysis.Year(year))
			t, err := newTiming(g.calendar(), train.Range(), analysis.Year(year).Range(), b.Exclude)
			if t.fits = b.Fits; err == nil {
				t.slices[0].Span, err = b.weeksOf(year).On(g.calendar())
			}
			if failures[i] = err; !ok || err != nil || t.isExcluded(t.period) {
				continue
			}
			wanted, isCase := []Interval{LongRun}, b.Years.Contains(year) && train.Len() == b.Window
			if isCase {
				wanted = append(wanted, intervals...)
			}
			own := g.forecasts(method, t, wanted...)
			if len(own) == 0 || !(own[0].expected > 0) {
				continue
			}
			own[0].group = i
			if made[i] = append(made[i], own[0]); isCase {
				whole[i] = append(whole[i], own[0])
			}
		}
		if b.Progress != nil {
			b.Progress()
		}
	})
	return slices.Concat(made...), slices.Concat(whole...), cmp.Or(failures...)
}
