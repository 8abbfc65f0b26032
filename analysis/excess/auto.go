package excess

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/parallel"
)

// Auto is [Drift] that follows a steep trend where the training years show one. Its other rules concern
// a whole place, and act in a [Plan] or a [Backtest]; see [Method.Screens].
type Auto struct {
	Train analysis.Years
}

// Fit implements [Model].
func (a Auto) Fit(s analysis.Series) (*Baseline, error) { return a.fitWith(s, nil) }

func (a Auto) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	return Drift(a).fitTrend(s, adjusted, steepTrend)
}

// steepTrend returns the median slope between the training years if it is over 2 points from the usual one and
// beyond chance. Under eight years, every yearly change must be so far from it.
func steepTrend(b *Baseline, usual float64) float64 {
	years := yearsOf(b.Series, func(i int) float64 {
		if !b.Trained[i] {
			return 0
		}
		return b.exposure(i)
	})
	const fewest, enough, far, standardErrors = 4, 8, 0.02, 3
	if len(years) < fewest {
		return usual
	}
	var slopes, changes []float64
	var information float64
	for i, y := range years {
		for j, earlier := range years[:i] {
			if slopes = append(slopes, (y.logRate-earlier.logRate)/float64(y.year-earlier.year)); j == i-1 {
				changes = append(changes, slopes[len(slopes)-1])
			}
		}
		information += y.deaths * math.Pow(float64(i)-float64(len(years)-1)/2, 2)
	}
	slope := stats.Median(slopes)
	isSteady := len(years) >= enough || slices.Min(changes) > usual+far || slices.Max(changes) < usual-far
	if !isSteady || math.Abs(slope-usual) < max(far, standardErrors/math.Sqrt(information)) {
		return usual
	}
	b.Notes = append(b.Notes, analysis.Note{Place: b.Place, Kind: analysis.SteepTrend,
		Text: "in some strata the trend of the training years is far from the usual one, and the baseline follows it."})
	return slope
}

// ownErrors returns the calibration of a group on its own earlier forecasts of whole years, which are never shocks.
// Its interval is widened to hold them all, if there are three or more, and two or more lay outside it.
func (p Plan) ownErrors(g Group, t timing, each parallel.Loop) calibrations {
	t = t.inWholeYears().among(g)
	trials := t.trials(p.Own, g.coverage())
	if len(trials) < leastYears {
		return nil
	}
	var forecasts []*forecast
	kept := p.earlier.ofEach(g.Parts, p.Model)
	for _, a := range trials {
		if own := g.forecasts(a, kept, each); own != nil {
			forecasts = append(forecasts, &own[0])
		}
	}
	return calibrations{"": {all: g.ownFactor(t, forecasts)}}
}

// ownFactor takes forecasts of years up to the end of a training.
func (g Group) ownFactor(t timing, forecasts []*forecast) float64 {
	isMiss := func(f *forecast) bool { return math.Abs(f.observed-f.expected) > f.halfWidth }
	misses := slices.DeleteFunc(slices.Clone(forecasts), func(f *forecast) bool { return !isMiss(f) })
	if len(misses) < 2 || len(forecasts) < leastYears {
		return 1
	}
	last, largest := t.train.Last.Year, slices.MaxFunc(g.Parts, func(a, b analysis.Series) int {
		x, _ := a.Total()
		y, _ := b.Total()
		return int(x - y)
	})
	span := t.calendar.Span(analysis.Years{First: last - lookBack - leastWindow, Last: last})
	for _, s := range t.shocksIn(t.around.totalOf(largest.Place), span) {
		misses = slices.DeleteFunc(misses, func(f *forecast) bool { return f.year == s.year || f.year == s.year+1 })
	}
	factor := 1.0
	for i := 0; len(misses) >= 2 && i < len(misses); i++ {
		factor = max(factor, misses[i].errorSize())
	}
	return factor
}
