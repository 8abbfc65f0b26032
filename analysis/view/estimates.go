package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Term is a model's coefficient as a row of tidy data.
type Term struct {
	Term          string
	Estimate      analysis.Estimate `tidy:"estimate,lower,upper"`
	StandardError float64
	P             float64
}

// TermOf returns a coefficient as a row.
func TermOf(t stats.Term) Term {
	return Term{t.Name, analysis.Estimate{Value: t.Estimate, Lower: t.Lower, Upper: t.Upper}, t.StandardError, t.P}
}

// Coefficients returns those of each baseline that the estimates kept.
func Coefficients(estimates ...excess.Estimate) *exhibit.Table {
	type row struct {
		analysis.Stratum
		Model excess.ModelName
		Term
		Dispersion float64
	}
	var rows []row
	for _, e := range estimates {
		for _, b := range e.Baselines {
			if !b.HasCoefficients() {
				continue
			}
			for _, term := range b.Regression.Summary().Terms {
				rows = append(rows, row{b.Stratum, e.Model, TermOf(term), b.Regression.Dispersion})
			}
		}
	}
	return listed("coefficients", "Coefficients of the baselines",
		tidy.Of(rows).Export("place sex age model term", "estimate standard_error lower upper p dispersion"))
}

// Fits says how well each baseline that the estimates kept fits its training data.
func Fits(estimates ...excess.Estimate) *exhibit.Table {
	return listed("fits", "Diagnostics of the baselines", FitRows(estimates...))
}

// FitRows returns [Fits] as tidy data.
func FitRows(estimates ...excess.Estimate) tidy.Frame {
	type row struct {
		analysis.Stratum
		Model                            excess.ModelName
		Periods                          int
		Dispersion, Deviance             float64
		Autocorrelation, LargestResidual float64
		Converged                        bool
	}
	var rows []row
	for _, e := range estimates {
		for _, b := range e.Baselines {
			fit := fitOf(b)
			var largest float64
			for _, r := range stats.Known(b.Residuals()) {
				largest = max(largest, math.Abs(r)/math.Sqrt(fit.Dispersion))
			}
			rows = append(rows, row{
				Stratum:         b.Stratum,
				Model:           e.Model,
				Periods:         fit.Observations,
				Dispersion:      fit.Dispersion,
				Deviance:        fit.Deviance,
				Autocorrelation: stats.Autocorrelation(b.Residuals(), 1),
				LargestResidual: largest,
				Converged:       fit.Converged,
			})
		}
	}
	return tidy.Of(rows)
}

// fitOf returns the regression, or as much of one as a baseline without coefficients has.
func fitOf(b *excess.Baseline) *glm.Fit {
	if b.HasCoefficients() {
		return b.Regression
	}
	periods := len(stats.Known(b.Residuals()))
	return &glm.Fit{Observations: periods, Dispersion: b.Dispersion(), Deviance: math.NaN(), Converged: true}
}

// Backtest returns a row for each model and interval.
func Backtest(scores ...excess.Score) *exhibit.Table { return backtest(scores, false) }

// ScoredBacktest is [Backtest] with the interval score, and a note on which model and interval have the best.
func ScoredBacktest(scores ...excess.Score) *exhibit.Table {
	t := backtest(scores, true)
	scored := slices.DeleteFunc(slices.Clone(scores), func(s excess.Score) bool { return len(s.Cases) == 0 })
	if len(scored) > 1 {
		best := slices.MinFunc(scored, func(a, b excess.Score) int {
			return cmp.Compare(a.IntervalScore(), b.IntervalScore())
		})
		t.Notes = append(t.Notes,
			fmt.Sprintf("On these data the model %s with the %s interval did best, with a score of %s.",
				best.Model, best.Interval, one(best.IntervalScore())))
	}
	return t
}

func backtest(scores []excess.Score, withScore bool) *exhibit.Table {
	type row struct {
		Model                              excess.ModelName
		Interval                           tidy.Name
		Default                            bool
		Cases                              int
		Coverage                           float64
		MedianErrorPct, MedianHalfWidthPct float64
		LowestAgeCoverage, MedianBiasPct   float64
		IntervalScore                      float64
	}
	rows := make([]row, len(scores))
	for i, s := range scores {
		interval := tidy.Name{Code: string(s.Interval), Label: string(s.Interval)}
		if s.IsDefault() {
			interval.Label += " (default)"
		}
		size, halfWidth, bias := s.Medians()
		lowest := min(s.LowestCoverage(), s.Coverage())
		rows[i] = row{s.Model, interval, s.IsDefault(), len(s.Cases),
			s.Coverage(), size, halfWidth, lowest, bias, s.IntervalScore()}
	}
	percent := func(share float64) string { return one(100 * share) }
	columns := "default cases coverage median_error_pct median_half_width_pct lowest_age_coverage median_bias_pct"
	var after []table.Cell
	if withScore {
		columns += " interval_score"
		after = []table.Cell{{Column: "interval_score", Heading: "Score", Format: one}}
	}
	return declared.Table("backtest", table.Layout{
		Title: "How often each 95% interval held in ordinary years",
		Caption: "Each case is one stratum in one year, predicted from the years before it. " +
			"Errors and half-widths are medians, in percent of expected deaths.",
		Before: table.Columns("model", "interval"),
		Cells: []table.Cell{
			{Column: "cases", Format: whole},
			{Column: "coverage", Heading: "Coverage (%)", Format: percent},
			{Column: "lowest_age_coverage", Heading: "In worst age (%)", Format: percent},
			{Column: "median_error_pct", Heading: "Error (%)", Format: one},
			{Column: "median_bias_pct", Heading: "Bias (%)", Format: one},
			{Column: "median_half_width_pct", Heading: "Half-width (%)", Format: one},
		},
		After:  after,
		Strong: func(r tidy.Row) bool { return r.Code("default") == "true" },
	}, tidy.Of(rows).Export("model interval", columns))
}
