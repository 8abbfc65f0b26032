package excess

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats/glm"
)

// Harmonic is the baseline
//
//	log μ(t) = log N(t) + α + βt + Σₖ Aₖ cos(2πk·s(t)) + Bₖ sin(2πk·s(t)),
//
// where N is the person-years at risk, t the time in years and s the part of
// the year that has passed. A series without any population has N constant.
// The trend is a straight line, so it suits a few years and not decades.
type Harmonic struct {
	Train analysis.Years
	// LeaveOut holds dates not to train on, such as severe influenza seasons.
	// A period is left out if its last day is among them.
	LeaveOut []analysis.DateRange
	// Harmonics is the highest k. It is 2 if zero.
	Harmonics int
	// Family is quasi-Poisson unless set. It changes variances, not expected deaths.
	Family glm.Family
	// ByWeekNumber takes s as week/52, as many papers do. That treats week 53
	// as week 1, and lets the season drift by up to three days.
	ByWeekNumber bool
}

// Fit implements [Model].
func (h Harmonic) Fit(s analysis.Series) (*Baseline, error) { return h.fitWith(s, nil) }

func (h Harmonic) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	harmonics := h.Harmonics
	if harmonics == 0 {
		harmonics = 2
	}
	if harmonics < 0 || harmonics > 26 {
		return nil, fmt.Errorf("%d harmonics are not possible; 1 to 3 are usual", harmonics)
	}
	if h.ByWeekNumber && !s.Calendar.IsWeekly() {
		return nil, fmt.Errorf("%s: a season by week number needs weekly deaths", s.Stratum)
	}
	names := func() []string {
		names := []string{"intercept", "year"}
		for k := 1; k <= harmonics; k++ {
			names = append(names, "cos "+strconv.Itoa(k), "sin "+strconv.Itoa(k))
		}
		return names
	}
	key := modelKey{name: HarmonicModel, train: h.Train}
	if h.Harmonics != 0 || h.ByWeekNumber || len(h.LeaveOut) > 0 {
		key.settings = fmt.Sprint(h)
	}
	return regression{
		model: key, family: h.Family, train: h.Train, names: names,
		uses: func(dates analysis.DateRange) bool { return !isLeftOut(h.LeaveOut, dates) },
		terms: func(row []float64, t analysis.Time, dates analysis.DateRange) {
			years := yearsSince(h.Train.First, dates)
			season := years
			if h.ByWeekNumber {
				season = float64(t.Period) / 52
			}
			row[0], row[1] = 1, years
			for k := 1; k <= harmonics; k++ {
				row[2*k+1], row[2*k] = math.Sincos(2 * math.Pi * float64(k) * season)
			}
		},
	}.with(adjusted).fit(s)
}

func isLeftOut(ranges []analysis.DateRange, dates analysis.DateRange) bool {
	return slices.ContainsFunc(ranges, func(r analysis.DateRange) bool { return r.Contains(dates.Last) })
}

// seasonAt returns the factor of a harmonic baseline's waves and covariates at a point, without its level and trend.
func (b *Baseline) seasonAt(i int) float64 {
	const trendTerms = 2
	var season float64
	for j, x := range b.design.RawRowView(i)[trendTerms:] {
		season += x * b.Regression.Coefficients[trendTerms+j]
	}
	return math.Exp(season)
}
