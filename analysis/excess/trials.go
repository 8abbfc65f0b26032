package excess

import (
	"slices"

	"example.org/graunt/analysis"
)

// trials returns the earlier forecasts that have complete years to train on and to predict.
func (t timing) trials(method Method, c coverage) (trials []*attempt) {
	if t.wholeYears().Len() == 0 {
		return nil
	}
	lead := max(t.lead(), 1)
	for back := lead; back < lead+lookBack; back++ {
		earlier := t.back(back)
		whole := earlier.wholeYears()
		window, ok := c.window(whole, earlier.period.Years())
		if !ok || t.isExcluded(earlier.period) {
			continue
		}
		if window != whole {
			earlier.train.First = t.calendar.Span(window).First
		}
		trials = append(trials, earlier.trial(method))
	}
	return trials
}

// trialsOfEach returns the trials that choose gives each group. It asks once for all groups that are alike.
func trialsOfEach(groups []Group, choose func(Group, coverage) ([]*attempt, error)) ([][]*attempt, error) {
	type kind struct {
		coverage
		calendar analysis.Calendar
		around   *surroundings
	}
	all, chosen := make([][]*attempt, len(groups)), map[kind][]*attempt{}
	for i, g := range groups {
		if len(g.Parts) == 0 {
			continue
		}
		g = g.withSet()
		own := kind{g.coverage(), g.calendar(), g.around}
		trials, isKnown := chosen[own]
		if !isKnown {
			var err error
			if trials, err = choose(g, own.coverage); err != nil {
				return nil, err
			}
			chosen[own] = trials
		}
		all[i] = trials
	}
	return all, nil
}

// canCalibrate reports that trials are enough to give a factor, if they all succeed.
func canCalibrate(method Method, trials [][]*attempt) bool {
	count, years := 0, []int{}
	for _, own := range trials {
		count += len(own)
		for _, a := range own {
			if !slices.Contains(years, a.period.Last.Year) {
				years = append(years, a.period.Last.Year)
			}
		}
	}
	return len(years) >= leastYears && (count >= leastErrors || method.isOwnJudge())
}

// inWholeYears returns the timing of the last whole years of training, and of the year after them.
func (t timing) inWholeYears() timing {
	train := t.wholeYears()
	whole, _ := newTiming(t.calendar, train.Range(), analysis.Year(train.Last+1).Range(), nil) // years fit any calendar
	whole.excluded, whole.adjusters = t.excluded, t.adjusters
	return whole
}

func trialsWhere(trials [][]*attempt, keep func(*attempt) bool) [][]*attempt {
	kept := make([][]*attempt, len(trials))
	for i, own := range trials {
		kept[i] = slices.DeleteFunc(slices.Clone(own), func(a *attempt) bool { return !keep(a) })
	}
	return kept
}
