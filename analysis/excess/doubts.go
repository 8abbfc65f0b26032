package excess

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/parallel"
)

// doubtsOn returns a grave note for each way in which the regressions are known to fail on an estimate.
func (p Plan) doubtsOn(e *Estimate, t *timing, parts []*part) (notes analysis.Notes) {
	if p.Own.HasOwnInterval || len(parts) == 0 {
		return nil
	}
	const shortDays, farYears, manyStrata = 60, 4, 10
	if t.periodDays < shortDays && slices.Contains([]Interval{LongRun, Student, Calibrated}, p.Interval) {
		terms := termsOf(parts)
		if plain, _ := Delta.variance(terms); longRunVariance(terms) > 2*plain {
			notes.Warn(analysis.WeakInterval,
				"The interval is made for a year's deaths, and is too wide for so short a period, "+
					"so it may hide a true excess. Use --model auto.")
		}
	}
	if t.lead() >= farYears && e.Interval != Calibrated {
		notes.Warn(analysis.WeakInterval,
			"The period ends %d years after the training, and so far ahead this 95%% interval "+
				"is too narrow: it has held in about 82%% of cases. Use --model auto.", t.lead())
	}
	// A forecast's logarithm errs alike both ways, so the forecast errs upwards, by half that variance.
	var bias float64
	for i := 0; len(parts) >= manyStrata && i < len(parts); i++ {
		if own := parts[i]; own.expected > negligible {
			bias += own.fitVariance / own.expected / 2
		}
	}
	if bias > 0.02*e.Expected {
		notes.Warn(analysis.Sparse,
			"A sum of many strata with few deaths expects too many, since their trends err upwards "+
				"more than downwards, and its excess is too low. Use --model auto, or pool the strata with --fit-ages.")
	}
	return notes
}

// Suppression is what the suppressed counts of an estimate could do to it.
type Suppression struct {
	// Counts is how many there are in its training and its period.
	Counts int
	// Lowest and Highest are the excess with each at the limits of its mark. They are NaN if a mark states none.
	Lowest, Highest float64
}

func (s Suppression) String() string {
	if math.IsNaN(s.Lowest) {
		return fmt.Sprintf("%d suppressed counts", s.Counts)
	}
	return fmt.Sprintf("%d suppressed counts, with which the excess lies from %.0f to %.0f", s.Counts, s.Lowest, s.Highest)
}

// inexactIn returns the counts of a stratum that are given only within limits, in the training or the period.
func (t *timing) inexactIn(s analysis.Series, areSuppressed bool) []analysis.Inexact {
	var counts []analysis.Inexact
	for _, c := range t.around.inexact[s.Place] {
		isWithin := (c.Sex == s.Sex || s.Sex == analysis.BothSexes) && s.Age.Contains(c.Age)
		isUsed := t.period.Contains(c.Time) || t.train.Contains(c.Time) && !t.isLeftOut(c.Time)
		if isWithin && isUsed && c.IsSuppressed == areSuppressed && math.IsNaN(s.At(c.Time).Deaths) == areSuppressed {
			counts = append(counts, c)
		}
	}
	return counts
}

// boundSuppressed estimates a group again, with its suppressed counts at the limits that give the least
// excess, and the most.
func (p Plan) boundSuppressed(g Group, t *timing, all []Estimate) {
	if len(t.around.inexact) == 0 {
		return
	}
	s := Suppression{Lowest: math.NaN(), Highest: math.NaN()}
	counts, hasLimits := make([][]analysis.Inexact, len(g.Parts)), true
	for i, part := range g.Parts {
		counts[i] = t.inexactIn(part, true)
		s.Counts += len(counts[i])
		hasLimits = hasLimits && !slices.ContainsFunc(counts[i], func(c analysis.Inexact) bool {
			return math.IsNaN(c.Upper) || c.Stratum != part.Stratum
		})
	}
	if s.Counts == 0 {
		return
	}
	var bounds [2][]forecast
	for side := 0; side < 2 && hasLimits; side++ {
		filled := g
		filled.Parts = make([]analysis.Series, len(g.Parts))
		for i, part := range g.Parts {
			filled.Parts[i] = withLimits(part, counts[i], func(at analysis.Time) bool {
				return t.period.Contains(at) == (side == 1)
			})
		}
		bounds[side] = filled.forecasts(t.trial(p.Own), new(Fits).ofEach(filled.Parts, p.Model), parallel.Each)
	}
	for i := range all {
		if bounds[0] != nil && bounds[1] != nil {
			s.Lowest, s.Highest = bounds[0][i].observed-bounds[0][i].expected, bounds[1][i].observed-bounds[1][i].expected
		}
		all[i].Suppression = s
		all[i].Notes.Warn(analysis.Suppressed,
			"Suppressed counts are the low ones, and count in neither the observed nor the "+
				"expected deaths. The baseline is then too high, and the excess and its interval are biased, mostly "+
				"towards zero. "+
				"Ask the office for larger strata or longer periods.")
	}
}

func withLimits(s analysis.Series, counts []analysis.Inexact, isHigh func(analysis.Time) bool) analysis.Series {
	s.Points = slices.Clone(s.Points)
	for _, c := range counts {
		i, isThere := slices.BinarySearchFunc(s.Points, c.Time, func(p analysis.Point, at analysis.Time) int {
			return p.Compare(at)
		})
		if isThere && isHigh(c.Time) {
			s.Points[i].Deaths = c.Upper
		} else if isThere {
			s.Points[i].Deaths = c.Lower
		}
	}
	return s
}
