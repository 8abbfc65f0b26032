package excess

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats/spline"
)

// Covariate is something measured beside the deaths, such as the temperature, that the baseline allows for.
type Covariate struct {
	Name string
	// Values has a series for each place, or one for [analysis.AllPlaces], with the values as its deaths.
	// Days are averaged to the calendar of the deaths. A period that lacks one has no value.
	Values *analysis.Table
	// Lag makes each value the mean of its period and so many before it.
	Lag int
	// IsSpline makes the effect a natural cubic spline. Its Knots, ends included, are at the 1st, 35th,
	// 85th and 99th percentiles of the training if there are none.
	IsSpline bool
	Knots    []float64
}

// of returns the lagged values of a place.
func (c Covariate) of(place analysis.Place, calendar analysis.Calendar) (map[analysis.Time]float64, error) {
	var s analysis.Series
	for _, own := range c.Values.Series {
		if own.Place == place.Base() || s.Points == nil && own.Place == analysis.AllPlaces ||
			len(c.Values.Series) == 1 && place.Base() == analysis.AllPlaces {
			s = own
		}
	}
	switch {
	case s.Points == nil:
		return nil, fmt.Errorf("%s: the covariate %s has no values for this place", place.Name(), c.Name)
	case s.Calendar != calendar && s.Calendar != analysis.Daily:
		return nil, fmt.Errorf("the covariate %s is by %s (%s) and the deaths by %s (%s); give it by day, or as the "+
			"deaths are",
			c.Name, s.Calendar.PeriodName(), s.Calendar, calendar.PeriodName(), calendar)
	}
	times := calendar.Periods(s.Years())
	plain, values := make([]float64, len(times)), map[analysis.Time]float64{}
	for i, at := range times {
		if plain[i] = s.At(at).Deaths; s.Calendar != calendar {
			dates, sum := calendar.Dates(at), 0.0
			for day := range dates.Days() {
				sum += s.At(analysis.Daily.TimeOf(dates.First.AddDate(0, 0, day))).Deaths
			}
			plain[i] = sum / float64(dates.Days())
		}
		if mean := stat.Mean(plain[max(0, i-c.Lag):i+1], nil); i >= c.Lag && !math.IsNaN(mean) {
			values[at] = mean
		}
	}
	return values, nil
}

// adjustment is the terms that covariates add to the regressions of one place.
type adjustment struct {
	names []string
	// rows has their values in each period that has them all.
	rows map[analysis.Time][]float64
	// isBeyond says that the period has values outside the range of the training.
	isBeyond bool
}

// adjustable is a model that takes covariates.
type adjustable interface {
	fitWith(analysis.Series, *adjustment) (*Baseline, error)
}

type adjusted struct {
	model adjustable
	by    *adjustment
}

func (a adjusted) Fit(s analysis.Series) (*Baseline, error) { return a.model.fitWith(s, a.by) }

// with returns the regression with more terms. A period that lacks one is not trained on, and has no expected deaths.
func (r regression) with(a *adjustment) regression {
	if a == nil {
		return r
	}
	names, terms := r.names, r.terms
	r.model.adjusted = a
	r.names = func() []string { return slices.Concat(names(), a.names) }
	r.terms = func(row []float64, t analysis.Time, dates analysis.DateRange) {
		n := len(row) - len(a.names)
		terms(row[:n], t, dates)
		if copy(row[n:], a.rows[t]) == 0 {
			row[n] = math.NaN()
		}
	}
	return r
}

// adjusters has a func() (*adjustment, error) for each place, so that its strata share their designs.
type adjusters struct {
	sync.Map
	covariates []Covariate
	// isUsual puts, in the period, the mean of each day, week or month over the training in place of its value.
	isUsual bool
}

// adjust returns the method with the timing's covariates, if it has any.
func (t *timing) adjust(method Method, place analysis.Place) (Method, *adjustment, error) {
	if t.adjusters == nil {
		return method, nil, nil
	}
	once, _ := t.adjusters.LoadOrStore(screenKey{place.Base(), t.ranges()},
		sync.OnceValues(func() (*adjustment, error) { return t.adjustmentOf(place) }))
	a, err := once.(func() (*adjustment, error))()
	trained := method.Trained
	method.Trained = func(train analysis.Years) Model { return adjusted{trained(train).(adjustable), a} }
	return method, a, err
}

func (t timing) adjustmentOf(place analysis.Place) (*adjustment, error) {
	a := &adjustment{rows: map[analysis.Time][]float64{}}
	times := t.calendar.Periods(t.train.Years().Union(t.period.Years()))
	for _, c := range t.adjusters.covariates {
		values, err := c.of(place, t.calendar)
		if err != nil {
			return nil, err
		}
		var trained []float64
		bySeason := map[int][]float64{}
		for _, at := range times {
			if x, ok := values[at]; ok && t.train.Contains(at) && !t.isLeftOut(at) {
				trained, bySeason[t.placeInYear(at)] = append(trained, x), append(bySeason[t.placeInYear(at)], x)
			}
		}
		slices.Sort(trained)
		names, terms, err := c.terms(trained)
		if err != nil {
			return nil, fmt.Errorf("%s: the covariate %s: %w", place.Name(), c.Name, err)
		}
		for _, at := range times {
			x, ok := values[at]
			if usual := bySeason[t.placeInYear(at)]; ok && t.period.Contains(at) {
				a.isBeyond = a.isBeyond || x < trained[0] || x > trained[len(trained)-1]
				if t.adjusters.isUsual {
					x, ok = stat.Mean(usual, nil), len(usual) > 0
				}
			}
			if ok && len(a.rows[at]) == len(a.names) {
				a.rows[at] = append(a.rows[at], terms(x)...)
			} else {
				delete(a.rows, at)
			}
		}
		a.names = append(a.names, names...)
	}
	return a, nil
}

// placeInYear numbers the days, weeks or months of any year alike. Week 53 goes with 52, and 29 February with the 28th.
func (t timing) placeInYear(at analysis.Time) int {
	if t.calendar != analysis.Daily {
		return min(at.Period, 52)
	}
	_, month, day := t.calendar.Dates(at).First.Date()
	if month == time.February {
		day = min(day, 28)
	}
	return 100*int(month) + day
}

// terms returns the columns that a value becomes. trained are the values of the training, in order.
func (c Covariate) terms(trained []float64) (names []string, of func(float64) []float64, err error) {
	if len(trained) == 0 || trained[0] == trained[len(trained)-1] {
		return nil, nil, fmt.Errorf("it has %d values in the training, and they do not vary", len(trained))
	}
	if !c.IsSpline {
		return []string{c.Name}, func(x float64) []float64 { return []float64{x} }, nil
	}
	knots := c.Knots
	for _, share := range []float64{0.01, 0.35, 0.85, 0.99} {
		if c.Knots == nil {
			knots = append(knots, stat.Quantile(share, stat.Empirical, trained, nil))
		}
	}
	basis, err := spline.NewNatural(slices.Compact(knots)...)
	if err != nil {
		return nil, nil, err
	}
	// The basis spans the intercept, which the regression has.
	for i := 1; i < basis.Len(); i++ {
		names = append(names, fmt.Sprint(c.Name, " ", i))
	}
	return names, func(x float64) []float64 { return basis.Matrix([]float64{x}).RawRowView(0)[1:] }, nil
}

// checkCovariates reports a plan that cannot have any.
func (p Plan) checkCovariates(method Method, calendar analysis.Calendar) error {
	if len(p.Covariates) == 0 {
		return nil
	}
	if _, ok := method.Trained(p.Train).(adjustable); !ok || calendar == analysis.Annual {
		return fmt.Errorf("covariates need one of Graunt's models and deaths by month, week or day, and these are %s by %s",
			cmp.Or(method.Name, "own"), calendar.PeriodName())
	}
	return nil
}

func (b *Baseline) noteCovariates(a *adjustment) {
	switch {
	case a == nil:
	case b.IsConstant || b.Regression == nil:
		b.Notes.Add(b.Place, "some strata have too few deaths for the covariates, and their baselines lack them.")
	case a.isBeyond:
		b.Notes.Add(b.Place, "in the period a covariate has values beyond those of the training, and its effect "+
			"there is extrapolated.")
	}
}
