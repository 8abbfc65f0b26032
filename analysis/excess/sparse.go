package excess

import (
	"fmt"
	"math"

	"example.org/graunt/analysis"
)

const (
	// firmError is the standard error of a forecast's logarithm below which its trend is no accident.
	firmError = 0.2
	// uselessError is a standard error, in years of deaths at the training rate, at which a forecast says nothing.
	uselessError = 3
	// negligible stands for no expected deaths, which a log-linear fit only approaches.
	negligible = 1e-6
)

// RunawayFactor bounds every estimate of a [Plan]: a stratum's expected deaths lie within this factor of
// those at the mean rate of its training years. One whose trend leads further has no result, with a note.
const RunawayFactor = 5

// constant returns the regression of one rate, on the same periods.
func (r regression) constant() regression {
	r.model.isConstant = true
	r.names = func() []string { return []string{"intercept"} }
	r.terms = func(row []float64, _ analysis.Time, _ analysis.DateRange) { row[0] = 1 }
	return r
}

// isSparse reports that the deaths are too few to hold the model's terms in place.
func (b *Baseline) isSparse(r regression) bool {
	// A model with a term for each week rightly expects none in a week that never had a death.
	hasCollapsed := !r.bySeason && (b.Regression.Boundary || !b.Regression.Converged)
	if hasCollapsed || b.trainedDeaths == 0 {
		return true
	}
	for year := r.train.Last + 1; year <= b.Years().Last; year++ {
		p := b.sumOver(b.Calendar.Span(analysis.Year(year)))
		if p.periods() < b.Calendar.PeriodsIn(year)/2 && r.bySeason || p.exposure == 0 {
			continue
		}
		standardError := math.Sqrt(b.dispersion() * p.deltaVariance())
		if !(standardError <= uselessError*max(p.flat(), 1)) ||
			standardError > firmError*p.expected && !p.isWithin(RunawayFactor) {
			return true
		}
	}
	return false
}

// flat returns the deaths at the mean rate of the training years.
func (p *part) flat() float64 { return p.exposure * p.trainedDeaths / p.trainedExposure }

func (p *part) isWithin(factor float64) bool {
	return p.expected <= factor*p.flat()+negligible && p.expected >= p.flat()/factor
}

func (b *Baseline) noteConstant(train analysis.Years) {
	what := "have too few deaths for a season and a trend, so their baseline is a constant rate"
	if b.trainedDeaths == 0 {
		what = "have no deaths, so none are expected"
	}
	b.Notes.Add(b.Place, "in %s some strata %s.", train, what)
}

// refuseRunaway judges whole years, or as much of one as the season cannot explain.
func (b *Baseline) refuseRunaway(p part, period analysis.Years) error {
	isShort := p.periods() < b.Calendar.PeriodsIn(period.First)/2
	if p.periods() == 0 || p.isWithin(RunawayFactor) || isShort && p.expected < p.trainedDeaths {
		return nil
	}
	return fmt.Errorf("%s: the trend leads over %d-fold away from the training years by %s; choose other years, "+
		"or the model mean",
		b.Stratum, RunawayFactor, period)
}
