package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/tidy"
)

// point is one of a figure whose panels share no axis.
type point struct {
	Panel string
	X, Y  float64
}

// Diagnostics draws a baseline's training residuals: over time, their
// autocorrelation, and against the normal distribution.
func Diagnostics(b *excess.Baseline) *exhibit.Figure {
	dispersion := b.Dispersion()
	if b.Regression != nil {
		dispersion = b.Regression.Pearson / float64(b.Regression.ResidualDF)
	}
	all := b.Residuals()
	times, positions := gapless(b.Series)
	residuals := slices.Repeat([]float64{math.NaN()}, len(times))
	trained := analysis.Years{First: math.MaxInt}
	var rows []point
	for j, i := range positions {
		if i < 0 || math.IsNaN(all[i]/math.Sqrt(dispersion)) {
			continue
		}
		residuals[j] = all[i] / math.Sqrt(dispersion)
		trained = trained.Union(analysis.Year(times[j].Year))
		rows = append(rows, point{"residual", b.Calendar.DecimalYear(times[j]), residuals[j]})
	}
	sorted := slices.Sorted(slices.Values(stats.Known(residuals)))
	for lag := 1; len(sorted) > 0 && lag <= b.Calendar.PeriodsIn(trained.First)/2; lag++ {
		rows = append(rows, point{"autocorrelation", float64(lag), stats.Autocorrelation(residuals, lag)})
	}
	for i, residual := range sorted {
		normal := distuv.UnitNormal.Quantile((float64(i) + 0.5) / float64(len(sorted)))
		rows = append(rows, point{"quantile", normal, residual})
	}

	panels := chart.Of(tidy.Of(rows).Export("panel x", "y")).
		Title("Residuals of the baseline: "+stratumTitle(b.Stratum)).
		Caption("Pearson residuals of the training data, scaled by the dispersion of "+two(dispersion)+
			" (1 is Poisson). Bars beyond the dashed lines mean that neighbouring periods err together, "+
			"which an interval must allow for.").
		X("x").
		Y("y", "Residual").
		PanelHeight(100)
	dots := chart.Mark{Size: 1}
	panel := func(code, title string) chart.Chart {
		if len(sorted) == 0 {
			return panels
		}
		return panels.Where("panel", code).PanelTitle(title)
	}
	chance := analysis.Z95 / math.Sqrt(float64(len(sorted)))
	overTime := panel("residual", "Over time").Points(dots).ZeroLine()
	if len(sorted) > 0 {
		overTime = overTime.XAxis(chart.DateAxis(trained))
	}
	serial := panel("autocorrelation", "Serial correlation").
		X("x", "Lag ("+b.Calendar.PeriodName()+"s)").
		Y("y", "Autocorrelation").
		Rules(chart.Rule{At: chance, Dashed: true}, chart.Rule{At: -chance, Dashed: true}).
		Bars().ZeroLine()
	normal := panel("quantile", "Against the normal distribution").X("x", "Normal quantile").Diagonal().Points(dots)
	f := declared.Figure("diagnostics", chart.Stack{{overTime}, {serial, normal}})
	f.Notes = b.Notes.Lines()
	return f
}
