package excess

import (
	"math"

	"example.org/graunt/analysis"
)

// What follows is the practice of EuroMOMO and of papers that follow it. On
// rates it depends on their unit, since the dispersion is never taken below 1.

// devianceDispersion is the deviance over its degrees of freedom, and at least 1.
func (b *Baseline) devianceDispersion() float64 {
	if b.Regression == nil {
		return b.Dispersion()
	}
	return max(1, b.Regression.Deviance/float64(b.Regression.ResidualDF))
}

// ZScore returns (y^⅔ − μ^⅔) / √((4/9)·μ^⅓·φ) for the i-th point, with φ the
// deviance over its degrees of freedom and at least 1.
func (b *Baseline) ZScore(i int) float64 {
	y, mu := math.Cbrt(b.Points[i].Deaths), math.Cbrt(b.Expected[i])
	return (y*y - mu*mu) / math.Sqrt(4.0/9*mu*b.devianceDispersion())
}

// Average is the mean over some periods of what was observed and expected.
type Average struct {
	Observed float64
	Expected analysis.Estimate
	Periods  int
}

// Excess returns observed less expected.
func (a Average) Excess() analysis.Estimate { return a.Expected.SubtractedFrom(a.Observed) }

// PScore returns the excess in percent of the expected.
func (a Average) PScore() float64 { return 100 * (a.Observed/a.Expected.Value - 1) }

// Average returns the means over the span's periods that have data. The
// interval is the [TwoThirdsInterval] of the sum, in which each period has the
// variance φμ + μ² Var log μ and periods count as independent. Prefer [Sum].
func (b *Baseline) Average(span analysis.Span) Average {
	var observed, expected, variance, n float64
	for i, p := range b.Points {
		if mu := b.Expected[i]; span.Contains(p.Time) && !math.IsNaN(p.Deaths+mu) {
			observed, expected, n = observed+p.Deaths, expected+mu, n+1
			variance += b.devianceDispersion()*mu + mu*mu*b.LogVariance(i)
		}
	}
	return Average{observed / n, TwoThirdsInterval(expected, variance).Times(1 / n), int(n)}
}
