package own

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/view"
)

func (a asker) trend() (own section, err error) {
	c := a.config
	q := mortality.Trend{Standard: c.Standard, Joinpoints: c.Joinpoints, By: strings.Join(a.by, ",")}
	trends, notes, err := a.deaths.Trends(q)
	if err != nil {
		return own, err
	}
	slices.SortStableFunc(trends, func(a, b view.Trend) int {
		return analysis.CompareLabels(a.Place.Name(), b.Place.Name())
	})
	rate, method := "crude death rate", "The rates are crude, so the ageing of the population shows in them."
	if c.Standard != "" {
		rate, method = "age-standardised death rate", "The rates are standardised to "+a.standardName()+"."
	}
	own = section{topic: "trends in mortality", notes: notes, exhibits: []exhibit.Exhibit{view.Trends(trends...)},
		values: map[string]string{"trend-rates": method}}
	own.with(view.TrendPlot(trends...))
	for _, t := range trends {
		own.years = cmp.Or(own.years, yearsOf(t)).Union(yearsOf(t))
	}
	lead := leading(a, trends, func(t view.Trend) analysis.Stratum { return t.Stratum })
	byChange := func(a, b view.Trend) int { return cmp.Compare(a.Average.Change.Value, b.Average.Change.Value) }
	if low, high := slices.MinFunc(lead, byChange), slices.MaxFunc(lead, byChange); len(lead) > 1 {
		name := func(t view.Trend) string { return nameOf(t.Stratum) }
		if slices.ContainsFunc(lead, func(t view.Trend) bool { return yearsOf(t) != yearsOf(low) }) {
			name = func(t view.Trend) string { return nameOf(t.Stratum) + " (" + yearsOf(t).String() + ")" }
		}
		own.finding = fmt.Sprintf("The average change in the %s ran from %s%% a year%s to %s%%%s.", rate,
			two(low.Average.Change.Value), name(low), two(high.Average.Change.Value), name(high))
		return own, nil
	}
	t := lead[0]
	own.finding = fmt.Sprintf("From %d to %d the %s%s changed by %s on average.", t.Average.First, t.Average.Last, rate,
		nameOf(t.Stratum), withInterval(t.Average.Change, two, "% a year"))
	if last := t.Segments[len(t.Segments)-1]; len(t.Segments) > 1 {
		own.finding += fmt.Sprintf(" Since %d the change has been %s.", last.First, withInterval(last.Change, two,
			"% a year"))
	}
	return own, nil
}

func yearsOf(t view.Trend) analysis.Years {
	return analysis.Years{First: t.Average.First, Last: t.Average.Last}
}
