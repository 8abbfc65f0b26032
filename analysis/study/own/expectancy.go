package own

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// broadDecomposition is the id of the table that prints many narrow ages as a few.
const broadDecomposition = "decomposition-by-age-group"

type expectancy struct {
	analysis.Stratum
	Year  int
	Years analysis.Estimate `tidy:"expectancy,lower,upper"`
}

func (a asker) life() (own section, err error) {
	by := a.by
	if len(by) == 0 {
		by = append([]string{"place", "sex"}, analysis.OwnNames(a.table.Places()...)...)
	}
	cause := a.table.CauseName()
	isByCause := slices.Contains(by, cause)
	by = slices.DeleteFunc(slices.Clone(by), func(part string) bool { return part == cause || part == "none" })
	tables, notes, err := a.deaths.LifeTables(mortality.LifeTable{By: cmp.Or(strings.Join(by, ","), "none")})
	if err != nil {
		return own, err
	}
	own = section{topic: "life expectancy", notes: notes}
	var all []expectancy
	for _, t := range tables {
		all = append(all, expectancy{analysis.Stratum{Place: t.Place, Sex: t.Sex, Age: analysis.AllAges}, t.Year,
			t.Rows[0].E})
		own.years = cmp.Or(own.years, analysis.Year(t.Year)).Union(analysis.Year(t.Year))
	}
	q := mortality.Decompose{From: a.config.From, To: a.config.To}
	compared := a.comparedYears(sharedYears(all, own.years))
	if q.From == "" {
		q.From, q.To = fmt.Sprint("year=", compared.First), fmt.Sprint("year=", compared.Last)
	} else if !strings.Contains(q.From, "year=") {
		q.Year = compared.Last
	}
	if err := own.addExpectancies(all, tables, compared); err != nil {
		return own, err
	}
	own.finding = a.onExpectancy(all, compared, tables[0].Rows[0].Age.From)
	if q.From == q.To {
		return own, nil
	}
	if by = append(by, "age"); isByCause {
		by = append(by, cause)
	}
	q.By = strings.Join(by, ",")
	return own, own.addDecomposition(a, q)
}

// sharedYears returns the years from the latest of the strata's first to the earliest of their last, or else all.
func sharedYears(expectancies []expectancy, all analysis.Years) analysis.Years {
	spans := map[analysis.Stratum]analysis.Years{}
	for _, e := range expectancies {
		spans[e.Stratum] = cmp.Or(spans[e.Stratum], analysis.Year(e.Year)).Union(analysis.Year(e.Year))
	}
	shared := all
	for _, span := range spans {
		shared = analysis.Years{First: max(shared.First, span.First), Last: min(shared.Last, span.Last)}
	}
	if shared.Len() < 2 {
		return all
	}
	return shared
}

// comparedYears runs from the year before the period of an excess to its end, or else over all the years.
func (a asker) comparedYears(years analysis.Years) analysis.Years {
	if a.config.IsAbout(AboutExcess) {
		period := a.period().span.Years()
		years = analysis.Years{First: max(years.First, min(period.First-1, years.Last)), Last: min(years.Last, period.Last)}
	}
	return years
}

func (own *section) addExpectancies(all []expectancy, tables []lifetable.Labelled, compared analysis.Years) error {
	rows := tidy.Of(all).Export("place sex year", "expectancy lower upper")
	layout := table.Layout{Title: "Life expectancy, in years", Caption: "With 95% intervals, which allow for chance alone.",
		Down: append(stub(rows), "year"), Across: []string{"sex"},
		Cells: []table.Cell{{Column: "expectancy", Heading: "Years", Format: two, Interval: table.Beside}}}
	const mostLines = 40
	if len(rows.Groups(layout.Down...)) > mostLines {
		layout.Caption += " The attached data have every year."
		layout.Print = func(rows tidy.Frame) tidy.Frame {
			return rows.Where("year", fmt.Sprint(compared.First), fmt.Sprint(compared.Last))
		}
	}
	t, err := layout.Of(rows)
	if err != nil {
		return err
	}
	t.ID = "expectancy"
	own.exhibits = append(own.exhibits, t)
	f, err := view.ExpectancyPlot(tables...)
	if own.with(f, err); err == nil {
		f.ID = "expectancy"
	}
	return nil
}

func (a asker) onExpectancy(all []expectancy, compared analysis.Years, age int) string {
	what := "life expectancy at birth"
	if age > 0 {
		what = fmt.Sprint("life expectancy at age ", age)
	}
	last := slices.DeleteFunc(slices.Clone(all), func(e expectancy) bool { return e.Year != compared.Last })
	if len(last) == 0 {
		return ""
	}
	lead := leading(a, last, func(e expectancy) analysis.Stratum { return e.Stratum })
	byYears := func(a, b expectancy) int { return cmp.Compare(a.Years.Value, b.Years.Value) }
	low, high := slices.MinFunc(lead, byYears), slices.MaxFunc(lead, byYears)
	if len(lead) > 1 {
		return fmt.Sprintf("In %d %s ran from %s years%s to %s%s.", compared.Last, what, two(low.Years.Value),
			nameOf(low.Stratum), two(high.Years.Value), nameOf(high.Stratum))
	}
	return fmt.Sprintf("In %d %s%s was %s.", compared.Last, what, nameOf(low.Stratum),
		withInterval(low.Years, two, " years"))
}

func (own *section) addDecomposition(a asker, q mortality.Decompose) error {
	differences, notes, err := a.deaths.Differences(q)
	if err != nil {
		return err
	}
	own.notes.Merge(notes)
	full := view.Decomposition(differences...)
	own.exhibits = append(own.exhibits, full)
	sides := sideInWords(q.To) + " against " + sideInWords(q.From)
	printed := full
	if broad := broadAges(a.table.Ages()); broad != nil && len(a.config.Ages) == 0 {
		var bounds []int
		for _, g := range broad {
			bounds = append(bounds, g.From)
		}
		if differences, _, err = a.deaths.Ages(bounds...).Differences(q); err != nil {
			return err
		}
		printed, full.Unprinted = view.Decomposition(differences...), true
		printed.ID = broadDecomposition
		own.exhibits = append(own.exhibits, printed)
	}
	printed.Title += ": " + sides
	full.Notes, printed.Notes = nil, nil // the table of the differences has what they say
	own.exhibits = append(own.exhibits, differencesTable(differences, sides))
	own.with(view.DecompositionPlot(differences...))
	lead := leading(a, differences, func(d view.Difference) analysis.Stratum { return d.Stratum })
	if len(lead) > 1 {
		return nil
	}
	d := lead[0]
	most := slices.MaxFunc(d.Parts, func(a, b view.Contribution) int {
		return cmp.Compare(math.Abs(a.Years), math.Abs(b.Years))
	})
	part := "the ages " + most.Age.Label()
	if most.Place != d.Place {
		part += " (" + valuesOf(most.Place) + ")"
	}
	own.finding += fmt.Sprintf(" The difference for %s was %s; the largest contribution, %s, was that of %s.", sides,
		withInterval(d.Total(), two, " years"), two(most.Years), part)
	return nil
}

func sideInWords(side string) string {
	var values []string
	for pair := range strings.SplitSeq(side, ",") {
		values = append(values, pair[strings.Index(pair, "=")+1:])
	}
	return strings.Join(values, ", ")
}

func differencesTable(differences []view.Difference, sides string) *exhibit.Table {
	type row struct {
		analysis.Stratum
		From, To   float64
		Difference analysis.Estimate `tidy:"difference,lower,upper"`
	}
	var list []row
	for _, d := range differences {
		list = append(list, row{d.Stratum, d.Expectancies[0], d.Expectancies[1], d.Total()})
	}
	rows := tidy.Of(list).Export("place sex", "from to difference lower upper")
	t, _ := table.Layout{Title: "The difference in life expectancy: " + sides, Caption: "In years, with its 95% interval.",
		Down: stub(rows, "sex"), Cells: []table.Cell{
			{Column: "from", Heading: sideInWords(differences[0].From), Format: two},
			{Column: "to", Heading: sideInWords(differences[0].To), Format: two},
			{Column: "difference", Format: two, Interval: table.Beside},
		}}.Of(rows) // the columns are those of row
	t.ID = "difference"
	return t
}
