package own

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

func (a asker) inequality() (own section, err error) {
	c := a.config
	q := mortality.Inequality{Groups: c.Groups, Standard: c.Standard, Reference: c.Reference, Order: c.Order,
		By: strings.Join(a.by, ",")}
	names := slices.DeleteFunc(analysis.OwnNames(a.table.Places()...), func(name string) bool {
		return name == a.table.CauseName()
	})
	if q.Groups == "" && len(names) != 1 {
		return own, errors.New("name the column that has the groups with --groups, such as a decile of deprivation, " +
			"or place")
	}
	if q.Groups == "" {
		q.Groups = names[0]
	}
	all, notes, err := a.deaths.Gradients(q)
	if err != nil {
		return own, err
	}
	own = section{topic: "inequality in mortality", notes: notes, values: map[string]string{"groups": nounOf(q.Groups)}}
	for _, g := range all {
		own.years = cmp.Or(own.years, analysis.Year(g.Year)).Union(analysis.Year(g.Year))
	}
	latest := slices.DeleteFunc(slices.Clone(all), func(g view.Gradient) bool { return g.Year != own.years.Last })
	t, err := inequalityTable(all, latest, nounOf(q.Groups))
	if err != nil {
		return own, err
	}
	own.exhibits = []exhibit.Exhibit{t}
	own.with(view.InequalityPlot(latest...))
	stratumOf := func(g view.Gradient) analysis.Stratum {
		return analysis.Stratum{Place: g.Place, Sex: g.Sex, Age: a.ages()}
	}
	lead := leading(a, latest, stratumOf)
	for _, g := range lead[:min(len(lead), 2)] {
		own.finding = sentences(own.finding, onGradient(g, nameOf(stratumOf(g)), nounOf(q.Groups)))
	}
	return own, nil
}

// ages returns those that the rates cover.
func (a asker) ages() analysis.AgeGroup {
	chosen, err := a.deaths.Table()
	if err != nil || len(chosen.Ages()) == 0 {
		return analysis.AllAges
	}
	ages := chosen.Ages()
	return analysis.AgeGroup{From: ages[0].From, To: slices.MaxFunc(ages, compareAges).To}
}

// inequalityTable prints the latest year, with a line for each group and for each index.
func inequalityTable(all, latest []view.Gradient, groups string) (*exhibit.Table, error) {
	indices := map[string]string{"sii": "Slope index", "rii": "Relative index"}
	columns := map[string]string{"rate": "Rate", "ratio": "Ratio", "rii": "Ratio", "difference": "Difference",
		"sii": "Difference"}
	printed := view.InequalityRows(latest...).
		DeriveText("line", func(r tidy.Row) string { return cmp.Or(indices[r.Code("measure")], r.Label("group")) }).
		DeriveText("column", func(r tidy.Row) string { return columns[r.Code("measure")] })
	formatOf := func(r tidy.Row) exhibit.Format {
		if r.Code("column") == "Ratio" {
			return two
		}
		return one
	}
	down := stub(printed, "sex")
	layout := table.Layout{
		Title: fmt.Sprintf("Age-standardised death rates in %d, by %s", latest[0].Year, groups),
		Caption: "Rates and differences are per 100,000, with 95% intervals. Ratios and differences are against " +
			latest[0].Reference + ". The attached data have every year.",
		Down: append(down, "line"), Across: []string{"column"}, Sparse: true,
		Cells: []table.Cell{{Column: "estimate", FormatOf: formatOf, Interval: table.Beside}},
		Print: func(tidy.Frame) tidy.Frame { return printed },
	}
	for _, name := range down {
		layout.Stub = append(layout.Stub, tidy.Heading(name))
	}
	layout.Stub = append(layout.Stub, tidy.Heading(groups))
	t, err := layout.Of(view.InequalityRows(all...))
	if err == nil {
		t.ID = "inequality"
	}
	return t, err
}

func onGradient(g view.Gradient, where, groups string) string {
	rates := make([]standard.Rate, len(g.Groups))
	for i, group := range g.Groups {
		rates[i] = group.Rate
	}
	byValue := func(a, b standard.Rate) int { return cmp.Compare(a.Value, b.Value) }
	low, high := slices.Index(rates, slices.MinFunc(rates, byValue)), slices.Index(rates, slices.MaxFunc(rates, byValue))
	text := fmt.Sprintf("In %d the age-standardised death rate%s ran by %s from %s per 100,000 (%s) to %s (%s).", g.Year,
		where, groups, one(rates[low].Value), g.Groups[low].Name, one(rates[high].Value), g.Groups[high].Name)
	if g.Indices != nil {
		text += fmt.Sprintf(" The slope index of inequality, which sets the last group's end of the ranking against "+
			"the first's, was %s.", withInterval(g.Indices.Slope, one, " per 100,000"))
	}
	return text
}
