package excess

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// completed returns the baseline with all that its sums need. One that a model of the user's own
// wrote as a literal has only its exported fields, and is copied.
func (b *Baseline) completed() *Baseline {
	if b.lengths != nil {
		return b
	}
	c := *b
	c.hasPopulation = slices.ContainsFunc(c.Points, func(p analysis.Point) bool { return !math.IsNaN(p.Population) })
	c.lengths, c.Trained = make([]float64, len(c.Points)), make([]bool, len(c.Points))
	var squares, periods float64
	for i, p := range c.Points {
		c.lengths[i] = float64(c.Calendar.Dates(p.Time).Days()) / daysInYear
		if c.Trained[i] = i < len(b.Trained) && b.Trained[i] && !math.IsNaN(p.Deaths+c.Expected[i]); !c.Trained[i] {
			continue
		}
		c.trainedDeaths += p.Deaths
		c.trainedExposure += c.exposure(i)
		if r := c.residual(i); c.Expected[i] > 0 {
			squares += r * r
			periods++
		}
	}
	// Its design is not known, so a regression that came with it cannot give the variance.
	c.Regression, c.ownDispersion = nil, max(1, squares/max(periods-1, 1))
	if c.Variance != nil {
		c.variances = func(points []int) (total, poisson float64) {
			for _, i := range points {
				poisson += c.Expected[i]
			}
			total = c.Variance(points)
			return total, min(total, poisson)
		}
	}
	return &c
}

// validate reports what no sum can be made of.
func (b *Baseline) validate() error {
	if len(b.Expected) != len(b.Points) {
		return fmt.Errorf("%s: the model gives %d expected values for %d periods", b.Stratum, len(b.Expected),
			len(b.Points))
	}
	if i := slices.IndexFunc(b.Expected, func(x float64) bool { return x < 0 || math.IsInf(x, 0) }); i >= 0 {
		return fmt.Errorf("%s: the model expects %v deaths in %s", b.Stratum, b.Expected[i],
			b.Calendar.Format(b.Points[i].Time))
	}
	return nil
}

// fit returns the baseline of a series whose deaths are missing wherever they are not to be trained on.
func (m Method) fit(s analysis.Series, train analysis.Years) (*Baseline, error) {
	b, err := m.Trained(train).Fit(s)
	switch {
	case err != nil:
		return nil, err
	case b == nil:
		return nil, fmt.Errorf("%s: the model %s gave no baseline", s.Stratum, m.Name)
	case b.lengths == nil:
		own := *b
		own.Series = s
		if own.Trained == nil {
			for _, p := range s.Points {
				own.Trained = append(own.Trained, train.Contains(p.Year))
			}
		}
		if err := own.validate(); err != nil {
			return nil, err
		}
		b = own.completed()
	}
	if m.HasOwnInterval != (b.variances != nil) {
		return nil, fmt.Errorf("%s: the model %s must give a Variance if its Method says HasOwnInterval, and only then",
			s.Stratum, m.Name)
	}
	return b, nil
}

// HasCoefficients reports that the expected deaths are those of the baseline's Regression.
func (b *Baseline) HasCoefficients() bool {
	return b.Regression != nil && b.design != nil && b.variances == nil
}

// ownVariance is that of a sum of baselines that give their own: ΣP + 0.3·ΣR + 0.7·(Σ√R)²,
// with P each stratum's Poisson part and R the rest of its variance.
func ownVariance(terms []term) float64 {
	var poisson, rest, roots float64
	for _, t := range terms {
		beyond := t.weight * t.weight * max(0, t.ownVariance-t.poisson)
		poisson += t.weight * t.weight * t.poisson
		rest += beyond
		roots += math.Sqrt(beyond)
	}
	return poisson + (1-sharedByStrata)*rest + sharedByStrata*roots*roots
}

// sharedByStrata is the correlation that is assumed between the errors of any two strata's forecasts.
const sharedByStrata = 0.7
