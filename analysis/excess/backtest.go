package excess

import (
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
	// Models and Intervals are all of them if empty.
	Models    []ModelName
	Intervals []Interval
	// Progress, if set, is called concurrently, once for each group and model.
	Progress func()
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

// Validate reports a name that is not known, and a window that is too short.
func (b Backtest) Validate() error {
	var failures []error
	if b.Window < 2 || b.Window > 100 {
		failures = append(failures, fmt.Errorf("a window of %d years is not possible; 5 is usual", b.Window))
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
	if err := b.Validate(); err != nil {
		return nil, err
	}
	if len(b.Models) == 0 {
		b.Models = Models()
	}
	if len(b.Intervals) == 0 {
		b.Intervals = Intervals()
	}
	var scores []Score
	for _, model := range b.Models {
		all, cases := b.forecasts(model, groups)
		before := map[int]*calibration{}
		for year := range b.Years.All() {
			before[year] = newCalibration(slices.DeleteFunc(slices.Clone(all), func(f forecast) bool { return f.year >= year || f.year < year-lookBack }))
		}
		for _, interval := range b.Intervals {
			score := Score{Model: model, Interval: interval}
			for _, f := range cases {
				halfWidth := f.halfWidths[interval]
				if factor, ok := before[f.year].factor(f.age); ok && interval == Calibrated {
					halfWidth = factor * f.halfWidths[LongRun]
				}
				score.Cases = append(score.Cases, Case{f.age, f.year, f.observed, f.expected, halfWidth})
			}
			scores = append(scores, score)
		}
	}
	return scores, nil
}

// forecasts returns all that calibration needs, and those among them that are cases.
func (b Backtest) forecasts(model ModelName, groups []Group) (all, cases []forecast) {
	made, whole := make([][]forecast, len(groups)), make([][]forecast, len(groups))
	parallel.Each(len(groups), func(i int) {
		for year := b.Years.First - lookBack; year <= b.Years.Last; year++ {
			train, ok := groups[i].window(analysis.Years{First: year - b.Window, Last: year - 1}, analysis.Year(year))
			if !ok {
				continue
			}
			intervals, isCase := []Interval{LongRun}, b.Years.Contains(year) && train.Len() == b.Window
			if isCase {
				intervals = append(intervals, b.Intervals...)
			}
			if f, ok := groups[i].forecast(model, train, analysis.Year(year), intervals...); ok {
				if made[i] = append(made[i], f); isCase {
					whole[i] = append(whole[i], f)
				}
			}
		}
		if b.Progress != nil {
			b.Progress()
		}
	})
	return slices.Concat(made...), slices.Concat(whole...)
}
