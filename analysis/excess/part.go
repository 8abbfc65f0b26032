package excess

import (
	"iter"
	"math"
	"slices"
	"sort"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/internal/vector"
)

// outcome is a stratum's deaths over a span, with all that an interval needs of its baseline.
type outcome struct {
	observed, expected float64
	// poisson is the variance of their difference under a Poisson model,
	// and ownVariance the whole of it, if the baseline gives that itself.
	poisson, ownVariance float64
	// nowcastError is the standard error of the observed deaths that are themselves estimates.
	nowcastError float64
	// scatter is nil if the baseline gives its own variance.
	scatter *scatter
}

// scatter is how the deaths of the training lie about a baseline.
type scatter struct {
	calendar  analysis.Calendar
	firstYear int
	// residuals has one for each period from the start of that year, with NaN where it was not trained on.
	residuals    []float64
	dispersion   float64
	trainedYears int
}

// part is one baseline summed over a span.
type part struct {
	*Baseline
	outcome
	exposure float64
	// years is the length of the periods together.
	years float64
	// fitVariance is that of the expected deaths under a Poisson model, if the baseline has coefficients.
	fitVariance float64
	gaps        []analysis.Time
	// from and to are the positions of its first point, and of the first after it. skipped are those that it lacks.
	from, to int
	skipped  []int
}

// points yields those that the part sums.
func (p *part) points() iter.Seq[int] {
	return func(yield func(int) bool) {
		skipped := p.skipped
		for i := p.from; i < p.to; i++ {
			if len(skipped) > 0 && skipped[0] == i {
				skipped = skipped[1:]
			} else if !yield(i) {
				return
			}
		}
	}
}

func (p *part) periods() int { return p.to - p.from - len(p.skipped) }

func (b *Baseline) isUsable(i int) bool {
	return b.Points[i].Period != analysis.UnknownPeriod && !math.IsNaN(b.Points[i].Deaths+b.Expected[i])
}

// within returns the positions of the span's first point, and of the first after it.
func (b *Baseline) within(span analysis.Span) (from, to int) {
	from = sort.Search(len(b.Points), func(i int) bool { return b.Points[i].Compare(span.First) >= 0 })
	to = sort.Search(len(b.Points), func(i int) bool { return b.Points[i].Compare(span.Last) > 0 })
	return from, max(from, to)
}

// sumOver returns a part without its variances and gaps.
func (b *Baseline) sumOver(span analysis.Span) part {
	p := part{Baseline: b}
	p.from, p.to = b.within(span)
	for i := p.from; i < p.to; i++ {
		if !b.isUsable(i) {
			p.skipped = append(p.skipped, i)
			continue
		}
		p.observed += b.Points[i].Deaths
		p.expected += b.Expected[i]
		p.exposure += b.exposure(i)
		p.years += b.lengths[i]
	}
	return p
}

// deltaVariance returns that of a regression's expected deaths under a Poisson model, by the delta method.
func (p *part) deltaVariance() float64 {
	memory := borrow(len(p.Regression.Coefficients))
	defer memory.giveBack()
	gradient, design := memory.values, p.design.RawMatrix()
	clear(gradient)
	for i := range p.points() {
		vector.AddScaled(gradient, p.Expected[i], design.Data[i*design.Stride:])
	}
	return p.Regression.UnscaledVariance(gradient)
}

// withVariances is sumOver with all that an interval needs.
func (b *Baseline) withVariances(span analysis.Span, scatter *scatter) part {
	p := b.sumOver(span)
	p.scatter = scatter
	if b.HasCoefficients() {
		p.fitVariance = p.deltaVariance()
	}
	switch {
	case b.variances != nil:
		p.ownVariance, p.poisson = b.variances(slices.AppendSeq(make([]int, 0, p.periods()), p.points()))
	case b.trainedExposure == 0:
		p.poisson = p.expected
	case b.trainedDeaths == 0:
		// No death in the training years leaves about one possible in as long a time.
		p.poisson = p.exposure / b.trainedExposure
	case b.HasCoefficients():
		p.poisson = p.expected + p.fitVariance
	default:
		p.poisson = p.expected + p.expected*p.expected/b.trainedDeaths
	}
	for _, c := range b.estimated {
		if span.Contains(c.Time) {
			p.nowcastError += (c.Upper - c.Lower) / 2 / analysis.Z95
		}
	}
	return p
}

func (b *Baseline) outcomes(spans []analysis.Span, scatter *scatter) []outcome {
	outcomes := make([]outcome, len(spans))
	for i, span := range spans {
		outcomes[i] = b.withVariances(span, scatter).outcome
	}
	return outcomes
}

// parts returns the whole of each span's part. Its deaths are missing if it has no usable period.
func (b *Baseline) parts(spans []analysis.Span) []part {
	parts, scatter := make([]part, len(spans)), b.newScatter()
	for i, span := range spans {
		p := &parts[i]
		*p = b.withVariances(span, scatter)
		p.gaps = p.gapsIn(span)
		if p.periods() == 0 {
			p.observed, p.expected = math.NaN(), math.NaN()
		}
	}
	return parts
}

// gapsIn returns the periods of its span that a part lacks.
func (p *part) gapsIn(span analysis.Span) (gaps []analysis.Time) {
	b, next, end := p.Baseline, p.from, p.to
	for year := range span.Years().All() {
		periods := b.Calendar.PeriodsIn(year)
		// A span that ends in week 52 is of 52-week years, and does not miss an earlier week 53.
		if b.Calendar.IsWeekly() && year < span.Last.Year && span.Last.Period == 52 {
			periods = 52
		}
		for period := range periods {
			t := analysis.Time{Year: year, Period: period + 1}
			for next < end && b.Points[next].Time != t && b.Points[next].Compare(t) < 0 {
				next++
			}
			if next < end && b.Points[next].Time == t && b.isUsable(next) {
				next++
			} else if span.Contains(t) && !slices.Contains(b.unfinished, t) {
				gaps = append(gaps, t)
			}
		}
	}
	return gaps
}

// newScatter returns nil if the baseline gives its own variance.
func (b *Baseline) newScatter() *scatter {
	if b.variances != nil {
		return nil
	}
	s := &scatter{calendar: b.Calendar, firstYear: b.Years().First, dispersion: b.dispersion()}
	s.trainedYears = b.trainedYears()
	last := b.lastTrained()
	s.residuals = make([]float64, 0, last+1)
	year, start := s.firstYear, 0
	for i := range last + 1 {
		at, residual := b.Points[i].Time, b.residual(i)
		if math.IsNaN(residual) {
			continue
		}
		for ; year < at.Year; year++ {
			start += b.Calendar.PeriodsIn(year)
		}
		position := start + at.Period - 1
		for len(s.residuals) < position {
			s.residuals = append(s.residuals, math.NaN())
		}
		if position < len(s.residuals) {
			s.residuals[position] += residual // after a week that the source has and the calendar lacks
		} else {
			s.residuals = append(s.residuals, residual)
		}
	}
	return s
}
