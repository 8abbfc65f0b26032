package excess

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Mean expects each week's or month's mean in the training years: of the rate
// if there is a population, and else of the deaths. It has no trend, so it overstates expected deaths where mortality falls.
type Mean struct {
	Train analysis.Years
}

// Fit implements [Model].
func (m Mean) Fit(s analysis.Series) (*Baseline, error) { return m.fitWith(s, nil) }

func (m Mean) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	return fitSeasons(s, m.Train, false, adjusted)
}

// Trend is [Mean] with a straight line over the years, after Karlinsky and Kobak
// (eLife 2021;10:e69336). Their line is additive; this one is on the log scale, and so cannot go negative.
type Trend struct {
	Train analysis.Years
}

// Fit implements [Model].
func (m Trend) Fit(s analysis.Series) (*Baseline, error) { return m.fitWith(s, nil) }

func (m Trend) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	return fitSeasons(s, m.Train, true, adjusted)
}

// seasonOf numbers the parts of the year that have an effect of their own. Week 53 shares that of week 52, and days that of their week.
func seasonOf(calendar analysis.Calendar, t analysis.Time) int {
	if calendar == analysis.Daily {
		return min((t.Period-1)/7, 51)
	}
	return min(t.Period-1, 51)
}

func fitSeasons(s analysis.Series, train analysis.Years, hasTrend bool, adjusted *adjustment) (*Baseline, error) {
	seasons, unit := 52, "week "
	if s.Calendar == analysis.Monthly {
		seasons, unit = 12, "month "
	}
	key := modelKey{name: MeanModel, train: train}
	if hasTrend {
		key.name = TrendModel
	}
	r := regression{model: key, train: train,
		bySeason: true, terms: func(row []float64, t analysis.Time, _ analysis.DateRange) {
			if row[seasonOf(s.Calendar, t)] = 1; hasTrend {
				row[seasons] = float64(t.Year - train.First)
			}
		}}
	r.names = func() []string {
		if hasTrend {
			return append(numbered(unit, seasons), "year")
		}
		return numbered(unit, seasons)
	}
	b, err := r.with(adjusted).fit(s)
	if err != nil {
		return nil, err
	}
	if b.IsConstant || len(b.Regression.Aliased) == 0 {
		return b, nil
	}
	for i, p := range b.Points {
		if slices.Contains(b.Regression.Aliased, seasonOf(s.Calendar, p.Time)) {
			b.Expected[i] = math.NaN() // no training year has this week
		}
	}
	return b, nil
}

func numbered(name string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(name, i+1)
	}
	return names
}

// Serfling fits a trend and one wave to spring and autumn alone, ISO weeks 15–26 and 36–45, as
// EuroMOMO does. It expects a year without influenza or heat, so an ordinary year shows an excess.
type Serfling struct {
	Train analysis.Years
}

// Fit implements [Model].
func (m Serfling) Fit(s analysis.Series) (*Baseline, error) { return m.fitWith(s, nil) }

func (m Serfling) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	return regression{
		model: modelKey{name: SerflingModel, train: m.Train}, train: m.Train,
		names: func() []string { return []string{"intercept", "year", "cos 1", "sin 1"} },
		share: 22.0 / 52,
		uses: func(dates analysis.DateRange) bool {
			_, week := dates.Middle().ISOWeek()
			return 15 <= week && week <= 26 || 36 <= week && week <= 45
		},
		terms: func(row []float64, _ analysis.Time, dates analysis.DateRange) {
			row[0], row[1] = 1, yearsSince(m.Train.First, dates)
			row[3], row[2] = math.Sincos(2 * math.Pi * row[1])
		},
	}.with(adjusted).fit(s)
}

// Spline has a trend, and a season that is a cyclic cubic spline with ten even knots. It follows a sharp winter peak better than two waves do.
type Spline struct {
	Train analysis.Years
}

// Fit implements [Model].
func (m Spline) Fit(s analysis.Series) (*Baseline, error) { return m.fitWith(s, nil) }

func (m Spline) fitWith(s analysis.Series, adjusted *adjustment) (*Baseline, error) {
	const knots = 10
	key := modelKey{name: SplineModel, train: m.Train}
	r := regression{model: key, train: m.Train, terms: func(row []float64, _ analysis.Time, dates analysis.DateRange) {
		years := yearsSince(m.Train.First, dates)
		whole, u := math.Modf(knots * (years - math.Floor(years)))
		// The four B-splines that are not zero here. They sum to 1, so there is no intercept.
		for i, b := range [4]float64{(1 - u) * (1 - u) * (1 - u), 3*u*u*u - 6*u*u + 4, -3*u*u*u + 3*u*u + 3*u + 1, u * u * u} {
			row[(int(whole)+i+knots-1)%knots] = b / 6
		}
		row[knots] = years
	}}
	r.names = func() []string { return append(numbered("knot ", knots), "year") }
	return r.with(adjusted).fit(s)
}

func yearsSince(year int, dates analysis.DateRange) float64 {
	return dates.Middle().Sub(analysis.Date(year, 1, 1)).Hours() / 24 / daysInYear
}
