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
	held := 0
	for _, c := range s.Cases {
		if math.Abs(c.Observed-c.Expected) <= c.HalfWidth {
			held++
		}
	}
	return float64(held) / float64(len(s.Cases))
}

// Where returns the score of the cases for which keep holds.
func (s Score) Where(keep func(Case) bool) Score {
	s.Cases = slices.DeleteFunc(slices.Clone(s.Cases), func(c Case) bool { return !keep(c) })
	return s
}

// LowestCoverage returns that of the worst age group.
func (s Score) LowestCoverage() float64 {
	byAge := map[analysis.AgeGroup][]Case{}
	for _, c := range s.Cases {
		byAge[c.Age] = append(byAge[c.Age], c)
	}
	lowest := 1.0
	for _, cases := range byAge {
		lowest = min(lowest, Score{Cases: cases}.Coverage())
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
// A case that expects practically none has no such percentage, and is left out.
func (s Score) IntervalScore() float64 {
	var sum, n float64
	for _, c := range s.Cases {
		if c.Expected >= negligible {
			sum += 100 * (2*c.HalfWidth + 40*max(0, math.Abs(c.Observed-c.Expected)-c.HalfWidth)) / c.Expected
			n++
		}
	}
	return sum / n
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
		pool, cases, err := b.poolAndCases(method, intervals, groups)
		if err != nil {
			return nil, nil, err
		}
		factorOf := b.factors(method, groups, pool)
		for k, interval := range intervals {
			score := Score{Model: method.Name, Interval: interval, Cases: slices.Grow([]Case(nil), len(cases))}
			own := make([]int, len(cases))
			for i, f := range cases {
				halfWidth := f.others[k]
				if factor, ok := factorOf(f); ok && interval == Calibrated {
					halfWidth = factor * f.halfWidth
				}
				score.Cases = append(score.Cases, Case{f.age, f.year, f.observed, f.expected, halfWidth})
				own[i] = f.group
			}
			scores = append(scores, score)
			owners = append(owners, own)
		}
	}
	return scores, owners, nil
}

// factors returns the function that gives a case the factor that calibration would have given it at the time.
func (b Backtest) factors(method Method, groups []Group, pool []*forecast) func(*forecast) (float64, bool) {
	knownAt := func(year int, forecasts []*forecast) []*forecast {
		last := year - b.Ahead
		isUnknown := func(f *forecast) bool { return f.year > last || f.year <= last-lookBack }
		return slices.DeleteFunc(slices.Clone(forecasts), isUnknown)
	}
	if method.isOwnJudge() {
		byGroup := make([][]*forecast, len(groups))
		for _, f := range pool {
			byGroup[f.group] = append(byGroup[f.group], f)
		}
		return func(f *forecast) (float64, bool) {
			return b.ownFactor(groups[f.group], f.year, knownAt(f.year, byGroup[f.group])), true
		}
	}
	byYear := map[int]*calibration{}
	return func(f *forecast) (float64, bool) {
		if byYear[f.year] == nil {
			byYear[f.year] = newCalibration(method, knownAt(f.year, pool))
		}
		return byYear[f.year].factor(f.age)
	}
}

// ownFactor is that which a group's own earlier forecasts give it in a year that is a case.
func (b Backtest) ownFactor(g Group, year int, earlier []*forecast) float64 {
	train, period := analysis.Year(year-b.Ahead).Range(), analysis.Year(year).Range()
	t, _ := newTiming(g.calendar(), train, period, b.Exclude) // it gave the case
	return g.ownFactor(t.among(g), earlier)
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
	groups []Group) (pool, cases []*forecast, err error) {
	years := b.Years
	if slices.Contains(intervals, Calibrated) {
		years.First -= b.Ahead + lookBack - 1
	}
	trials, err := b.trials(method, groups, years)
	if err != nil {
		return nil, nil, err
	}
	// No case knows the later years, so they are forecast only as cases.
	years.Last = b.lastCase(trials) - b.Ahead
	isPooled := func(a *attempt) bool { return years.Contains(a.period.Last.Year) }
	ofPool, hasOwnPool := trials, method.HasOwnInterval && (b.Ahead > 1 || b.FirstWeek != 0)
	if hasOwnPool {
		plain := Backtest{Window: b.Window, Ahead: 1, Exclude: b.Exclude}
		if ofPool, err = plain.trials(method, groups, years); err != nil {
			return nil, nil, err
		}
	}
	ofPool = trialsWhere(ofPool, isPooled)
	if !slices.Contains(intervals, Calibrated) || !canCalibrate(method, ofPool) {
		ofPool = make([][]*attempt, len(groups))
	}
	pool, cases = b.forecasts(method, groups, ofPool, trialsWhere(trials, b.isCase), intervals)
	return pool, cases, nil
}

// isCase reports a trial of one of the years that has its whole window.
func (b Backtest) isCase(a *attempt) bool {
	return b.Years.Contains(a.period.Last.Year) && a.train.Years().Len() == b.Window
}

// lastCase returns the last year that has one, or 0.
func (b Backtest) lastCase(trials [][]*attempt) (year int) {
	for _, own := range trials {
		for _, a := range own {
			if b.isCase(a) {
				year = max(year, a.period.Last.Year)
			}
		}
	}
	return year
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

// trials returns each group's forecasts of some years.
func (b Backtest) trials(method Method, groups []Group, years analysis.Years) ([][]*attempt, error) {
	return trialsOfEach(groups, func(g Group, c coverage) (trials []*attempt, err error) {
		for year := range years.All() {
			last := year - b.Ahead
			train, ok := c.window(analysis.Years{First: last - b.Window + 1, Last: last}, analysis.Year(year))
			t, err := newTiming(g.calendar(), train.Range(), analysis.Year(year).Range(), b.Exclude)
			if err != nil {
				return nil, err
			}
			if t.slices[0].Span, err = b.weeksOf(year).On(g.calendar()); err != nil {
				return nil, err
			}
			if ok && !t.isExcluded(t.period) {
				trials = append(trials, t.among(g).trial(method))
			}
		}
		return trials, nil
	})
}

// forecasts makes each group's trials of both kinds, and returns those that expect any deaths.
func (b Backtest) forecasts(method Method, groups []Group, ofPool, ofCases [][]*attempt, intervals []Interval) (
	pool, cases []*forecast,
) {
	pooled, scored := make([][]*forecast, len(groups)), make([][]*forecast, len(groups))
	each := parallel.Within(len(groups))
	parallel.Each(len(groups), func(i int) {
		if b.Progress != nil {
			defer b.Progress()
		}
		if len(ofPool[i])+len(ofCases[i]) == 0 {
			return
		}
		kept := b.Fits.ofEach(groups[i].Parts, method.Name)
		run := func(trials []*attempt, others ...Interval) (made []*forecast) {
			for _, a := range trials {
				if own := groups[i].forecasts(a, kept, each, others...); own != nil && own[0].expected > 0 {
					own[0].group = i
					made = append(made, &own[0])
				}
			}
			return made
		}
		pooled[i], scored[i] = run(ofPool[i]), run(ofCases[i], intervals...)
	})
	return slices.Concat(pooled...), slices.Concat(scored...)
}
