package excess

import (
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Step is one week, month or day of an estimate.
type Step struct {
	analysis.Time
	Observed float64
	// Expected has the interval in which one period's deaths should fall.
	Expected analysis.Estimate
}

// ZScore is the observed deaths' distance from the expected, in standard deviations on the scale of the ⅔ power.
func (s Step) ZScore() float64 {
	power := func(deaths float64) float64 { return math.Pow(deaths, 2.0/3) }
	expected := power(s.Expected.Value)
	return analysis.Z95 * (power(s.Observed) - expected) / (power(s.Expected.Upper) - expected)
}

// Course returns each period of an estimate that kept its baselines, training years included. The
// interval of a sum allows for the correlation of its parts' residuals. A period that a part lacks is left out.
func (e Estimate) Course() []Step {
	type sum struct {
		parts, trained               int
		observed, expected, variance float64
		poisson                      float64
		// Strata with intervals of their own share most of the variance of their forecasts; see [ownVariance].
		forecasts, roots float64
	}
	sums := map[analysis.Time]sum{}
	for _, b := range e.Baselines {
		for i, p := range b.Points {
			s, mu := sums[p.Time], b.Expected[i]
			s.parts, s.observed, s.expected = s.parts+1, s.observed+p.Deaths, s.expected+mu
			forecast := mu * mu * b.LogVariance(i)
			s.poisson += b.dispersion() * mu
			s.variance = s.variance + b.dispersion()*mu + forecast
			if b.variances != nil {
				s.forecasts += forecast
				s.roots += math.Sqrt(forecast)
			}
			if b.Trained[i] {
				s.trained++
			}
			sums[p.Time] = s
		}
	}
	times := slices.DeleteFunc(slices.SortedFunc(maps.Keys(sums), analysis.Time.Compare), func(t analysis.Time) bool { return sums[t].parts < len(e.Baselines) })
	var squares, n float64
	for _, t := range times {
		if s := sums[t]; s.trained == s.parts && s.poisson > 0 {
			squares, n = squares+(s.observed-s.expected)*(s.observed-s.expected)/s.poisson, n+1
		}
	}
	steps := make([]Step, len(times))
	for i, t := range times {
		s := sums[t]
		variance := max(s.variance*max(1, squares/max(n, 1)), s.variance+sharedByStrata*(s.roots*s.roots-s.forecasts))
		steps[i] = Step{t, s.observed, TwoThirdsInterval(s.expected, variance)}
	}
	return steps
}
