package excess

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unique"

	"example.org/graunt/analysis"
)

// attempt is a method under a timing, with the spans that its baselines are summed over.
// Any number of strata may share one.
type attempt struct {
	timing
	method Method
	spans  []analysis.Span
	// ofFit and ofSums are the keys of a stratum's baseline, and of its sums.
	ofFit, ofSums unique.Handle[fitKey]
	// yearAfter, if set, forecasts one year from the same training, as a backtest will ask to.
	yearAfter *attempt
}

// attempt sums each slice, up to the end of the data if the timing knows that.
func (t timing) attempt(method Method) *attempt {
	a := &attempt{timing: t, method: method, spans: make([]analysis.Span, len(t.slices))}
	for i, s := range t.slices {
		a.spans[i] = t.withinData(s.Span)
	}
	key := fitKey{model: method.Name, ranges: t.ranges(), weekdays: t.weekdays, hasCovariates: t.adjusters != nil}
	key.isUsual = key.hasCovariates && t.adjusters.isUsual
	if method.Screens || len(t.around.inexact) > 0 {
		key.around = t.around
	}
	a.ofFit = unique.Make(key)
	if len(a.spans) > 1 && a.spans[0].First == a.spans[1].First {
		return a // running totals are many, and are seldom asked for twice
	}
	key.first, key.last, key.spans = a.spans[0], a.spans[len(a.spans)-1], len(a.spans)
	a.ofSums = unique.Make(key)
	return a
}

// trial returns the attempt of an earlier forecast.
func (t timing) trial(method Method) *attempt {
	t.end = analysis.Time{} // its years are complete
	a, next := t.attempt(method), t.train.Last.Year+1
	isPlain := !method.Screens && t.adjusters == nil && !t.weekdays
	if isPlain && t.period.First.Year >= next && t.period.Last.Year > next {
		t.period = t.calendar.Span(analysis.Year(next))
		t.slices = []slice{{Span: t.period}}
		a.yearAfter = t.attempt(method)
	}
	return a
}

// parts returns a stratum's sum over each span.
func (a *attempt) parts(s *analysis.Series, kept *stratumFits) ([]part, error) {
	kept.Lock()
	defer kept.Unlock()
	fit := func() fitted {
		return kept.baselines.get(a.ofFit, func() fitted {
			b, err := a.fit(*s)
			return fitted{b, err}
		})
	}
	parts := kept.parts.get(a.ofSums, func() []part {
		b := fit()
		if b.err != nil {
			return nil
		}
		if a.isLean {
			kept.baselines = nil
			defer b.discard()
		}
		return b.parts(a.spans)
	})
	if parts == nil {
		return nil, fit().err
	}
	return parts, nil
}

// outcomes is [attempt.parts] without the baseline. It is nil if the stratum cannot be fitted.
func (a *attempt) outcomes(s *analysis.Series, kept *stratumFits) []outcome {
	kept.Lock()
	defer kept.Unlock()
	return kept.outcomes.get(a.ofSums, func() []outcome {
		b, err := a.fit(*s)
		if err != nil {
			return nil
		}
		defer b.discard()
		scatter := b.newScatter()
		// A fit that fell back to fewer terms may have done so for its last year alone.
		if next := a.yearAfter; next != nil && b.HasCoefficients() && !b.IsConstant && next.refuse(b) == nil {
			kept.outcomes.get(next.ofSums, func() []outcome { return b.outcomes(next.spans, scatter) })
		}
		return b.outcomes(a.spans, scatter)
	})
}

// fit returns the stratum's baseline, or an error if it cannot serve the period.
func (a *attempt) fit(s analysis.Series) (*Baseline, error) {
	method, adjusted, err := a.adjust(a.method, s.Place)
	if err != nil {
		return nil, err
	}
	t := a.timing
	var screened screening
	if method.Screens {
		screened = a.screen(s.Place)
		t, s = t.without(screened.shocks), before(s, screened.unfinished)
	}
	period := t.period.Years()
	hasDeaths := func(p analysis.Point) bool { return t.period.Contains(p.Time) && !math.IsNaN(p.Deaths) }
	if !slices.ContainsFunc(s.In(period).Points, hasDeaths) {
		return nil, fmt.Errorf("%s: the deaths of %s are missing", s.Stratum, t.name(t.period))
	}
	s = s.In(t.train.Years().Union(period))
	b, err := method.fit(t.masked(s), t.train.Years())
	if err != nil {
		return nil, err
	}
	b.Series, b.unfinished, b.estimated = s, screened.unfinished, t.inexactIn(s, false)
	if b.Regression == nil && screened.season != nil {
		b.borrow(screened.season())
	}
	b.noteCovariates(adjusted)
	if t.weekdays {
		b.addWeekdays()
	}
	return b, a.refuse(b)
}

// refuse reports a baseline that cannot serve the period.
func (a *attempt) refuse(b *Baseline) error {
	sum := b.sumOver(a.period)
	if sum.periods() == 0 {
		return fmt.Errorf("%s: no %s of %s has both deaths and a population",
			b.Stratum, b.Calendar.PeriodName(), a.name(a.period))
	}
	return b.refuseRunaway(sum, a.period.Years())
}

// before returns the series up to the first of some times.
func before(s analysis.Series, times []analysis.Time) analysis.Series {
	for len(times) > 0 && len(s.Points) > 0 && s.Points[len(s.Points)-1].Compare(times[0]) >= 0 {
		s.Points = s.Points[:len(s.Points)-1]
	}
	return s
}

// borrow gives a baseline without a season that of its place.
func (b *Baseline) borrow(season map[analysis.Time]float64) {
	for i, p := range b.Points {
		b.Expected[i] *= cmp.Or(season[p.Time], 1)
	}
}

// addWeekdays multiplies each day's expected deaths by the ratio of observed to expected on its weekday in training.
func (b *Baseline) addWeekdays() {
	var observed, expected [7]float64
	weekday := func(i int) int { return int(b.Calendar.Dates(b.Points[i].Time).First.Weekday()) }
	for i, p := range b.Points {
		if b.Trained[i] {
			observed[weekday(i)] += p.Deaths
			expected[weekday(i)] += b.Expected[i]
		}
	}
	const leastDeaths = 30
	if slices.Min(observed[:]) < leastDeaths {
		b.Notes.Add(b.Place, "some strata have too few deaths for effects of the weekday, and have none.")
		return
	}
	for i := range b.Expected {
		b.Expected[i] *= observed[weekday(i)] / expected[weekday(i)]
	}
}
