package view

import (
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
)

// Estimates is [Excess] with each row's model and interval, and the strata that a total lacks.
// The print shows the model only if there are several.
func Estimates(estimates ...excess.Estimate) *exhibit.Table {
	results, several := make([]excess.Result, len(estimates)), false
	for i, e := range estimates {
		results[i], several = e.Result, several || e.Model != estimates[0].Model
	}
	t := excessTable(results)
	t.Data.Columns = append(t.Data.Columns, "model", "interval")
	if several {
		t.Grid.Columns = append(t.Grid.Columns, exhibit.Column{Heading: "Model"})
	}
	for i, e := range estimates {
		if t.Data.Rows[i] = t.Data.Rows[i].Texts(string(e.Model), string(e.Interval)); several {
			t.Grid.Lines[i].Cells = append(t.Grid.Lines[i].Cells, exhibit.Cell{Text: string(e.Model)})
		}
	}
	AddOwn(t.Data, placesOf(results, func(r excess.Result) analysis.Place { return r.Place }))
	if slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return len(e.Lacks) > 0 }) {
		AddLacks(t.Data, estimates)
	}
	return t
}

// AddLacks gives the data of [Estimates] the column lacks, which it has anyway if any total lacks a stratum.
func AddLacks(data *exhibit.Data, estimates []excess.Estimate) {
	if slices.Contains(data.Columns, "lacks") {
		return
	}
	data.Columns = append(data.Columns, "lacks")
	for i, e := range estimates {
		data.Rows[i] = data.Rows[i].Texts(e.Lacking())
	}
}

// eachBaseline needs estimates that kept their baselines.
func eachBaseline(id, title, keys, others string, estimates []excess.Estimate, add func(data *exhibit.Data, b *excess.Baseline, keys func() exhibit.Row)) *exhibit.Table {
	data := exhibit.NewData("place sex age model "+keys, others)
	var places []analysis.Place
	for _, e := range estimates {
		for _, b := range e.Baselines {
			add(data, b, func() exhibit.Row {
				places = append(places, b.Place)
				return StratumKeys(b.Stratum).Texts(string(e.Model))
			})
		}
	}
	AddOwn(data, places)
	return exhibit.NewTable(exhibit.Info{ID: id, Title: title, Data: data})
}

// Coefficients returns those of each baseline that the estimates kept.
func Coefficients(estimates ...excess.Estimate) *exhibit.Table {
	return eachBaseline("coefficients", "Coefficients of the baselines", "term", "estimate standard_error lower upper p dispersion", estimates,
		func(data *exhibit.Data, b *excess.Baseline, keys func() exhibit.Row) {
			for _, term := range b.Regression.Summary().Terms {
				data.Add(keys().Texts(term.Name).Numbers(term.Estimate, term.StandardError, term.Lower, term.Upper, term.P, b.Regression.Dispersion))
			}
		})
}

// Fits says how well each baseline that the estimates kept fits its training data.
func Fits(estimates ...excess.Estimate) *exhibit.Table {
	return eachBaseline("fits", "Diagnostics of the baselines", "", "periods dispersion deviance autocorrelation largest_residual converged", estimates,
		func(data *exhibit.Data, b *excess.Baseline, keys func() exhibit.Row) {
			fit, largest := b.Regression, 0.0
			for _, r := range stats.Known(b.Residuals()) {
				largest = max(largest, math.Abs(r)/math.Sqrt(fit.Dispersion))
			}
			data.Add(keys().Int(fit.Observations).Numbers(fit.Dispersion, fit.Deviance, stats.Autocorrelation(b.Residuals(), 1), largest).Texts(strconv.FormatBool(fit.Converged)))
		})
}

// Backtest returns a row for each model and interval.
func Backtest(scores ...excess.Score) *exhibit.Table {
	t := &exhibit.Table{Info: exhibit.Info{ID: "backtest", Title: "How often each 95% interval held in ordinary years",
		Caption: "Each case is one stratum in one year, predicted from the years before it. Errors and half-widths are medians, in percent of expected deaths.",
		Data:    exhibit.NewData("model interval", "default cases coverage median_error_pct median_half_width_pct lowest_age_coverage median_bias_pct")}}
	t.Grid.Columns = exhibit.TextColumns("Model", "Interval")
	t.Grid.AddNumeric("Cases", "Coverage (%)", "In worst age (%)", "Error (%)", "Bias (%)", "Half-width (%)")
	one := exhibit.Fixed(1)
	for _, s := range scores {
		size, halfWidth, bias := s.Medians()
		lowest, name := min(s.LowestCoverage(), s.Coverage()), string(s.Interval)
		if s.IsDefault() {
			name += " (default)"
		}
		t.Data.Add(exhibit.Keys(string(s.Model), string(s.Interval), strconv.FormatBool(s.IsDefault())).Int(len(s.Cases)).Numbers(s.Coverage(), size, halfWidth, lowest, bias))
		t.Grid.Lines = append(t.Grid.Lines, exhibit.Line{Strong: s.IsDefault(), Cells: exhibit.Cells(string(s.Model), name, exhibit.Fixed(0)(float64(len(s.Cases))),
			one(100*s.Coverage()), one(100*lowest), one(size), one(bias), one(halfWidth))})
	}
	return t
}
