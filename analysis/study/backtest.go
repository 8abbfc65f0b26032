package study

import (
	"fmt"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/view"
)

// Backtest returns table:backtest, which says how often each interval of the harmonic baseline held in the
// last five years of train, on strata that do not overlap. Each is predicted from five years, or from as few as three if the data are short.
func (d *Data) Backtest(strata *analysis.Table, train analysis.Years) (*exhibit.Table, error) {
	test := excess.Backtest{Years: analysis.Years{First: train.Last - 4, Last: train.Last}, Window: 6, Models: []excess.ModelName{excess.HarmonicModel}}
	groups := excess.Groups(strata, excess.By{Place: true, Sex: true, Age: true})
	var scores []excess.Score
	for test.Window > 3 && (scores == nil || len(scores[0].Cases) == 0) {
		test.Window--
		var err error
		if scores, err = test.Run(groups); err != nil {
			return nil, err
		}
	}
	t := view.Backtest(scores...)
	t.Caption = fmt.Sprintf("A case is one place, sex and age group in a year of %s, predicted from the %d years before it with no dates left out. "+
		"Errors and half-widths are medians, in percent of expected deaths.", test.Years, test.Window)
	var notes analysis.Notes
	if len(scores[0].Cases) == 0 {
		notes.Add("", "No stratum has four complete years in a row, so nothing could be tested.")
	}
	d.Finish(t, notes)
	return t, nil
}
