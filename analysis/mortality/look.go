package mortality

import (
	"cmp"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/tally"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// Exhibit returns a line for each stratum, with its span, its deaths and its population.
func (d Data) Exhibit() (exhibit.Exhibit, error) {
	table, err := d.Table()
	if err != nil {
		return nil, err
	}
	return view.Table(table), nil
}

// Plain returns a row for each stratum and period, as graunt read --format csv writes them.
func (d Data) Plain() Result {
	return resultOf(func() (answer, error) {
		table, err := d.Table()
		if err != nil {
			return answer{}, err
		}
		info := func() exhibit.Info { return exhibit.Info{ID: "plain", Data: view.Plain(table)} }
		return answer{
			table:   func() *exhibit.Table { return exhibit.NewTable(info()) },
			numbers: func() (*exhibit.Table, error) { return &exhibit.Table{Info: info()}, nil },
			figure:  d.Chart().Figure,
			notes:   table.Notes.Lines(),
		}, nil
	})
}

// Rows returns those of [Data.Plain].
func (d Data) Rows() tidy.Frame { return d.Plain().Rows() }

// Chart draws the deaths of each place over time. Days are summed to weeks.
func (d Data) Chart() Chart {
	return resultOf(func() (answer, error) {
		table, err := d.Table()
		if err != nil {
			return answer{}, err
		}
		switch table.Calendar {
		case analysis.Daily:
			return From(inWholeWeeks(table)).Sum("place,week").get()
		case analysis.Mixed:
			return From(table).Sum("place,month").get()
		}
		return From(table).Sum("place," + table.Calendar.PeriodName()).get()
	}).Chart()
}

// inWholeWeeks leaves out the days before the first Monday and after the last Sunday, which would look like a fall.
func inWholeWeeks(daily *analysis.Table) *analysis.Table {
	days := analysis.Range{Calendar: analysis.Daily, Span: daily.Span()}.Dates()
	return daily.Map(func(s analysis.Series) analysis.Series {
		s.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool {
			week := analysis.ISOWeeks.Dates(analysis.ByWeek.Of(analysis.Daily, p.Time))
			return p.Period == analysis.UnknownPeriod || days.Overlap(week) < week.Days()
		})
		return s
	})
}

// Sum adds up the deaths and the people, as graunt read --by does. by names the parts to keep apart, with commas
// between them: place, sex, age, any other column, and year, quarter, month or week. With none there is one total.
func (d Data) Sum(by string) Result {
	return resultOf(func() (answer, error) {
		words := intake.ParseBy(cmp.Or(by, "none"), "")
		table, err := d.tableBy(words)
		if err != nil {
			return answer{}, err
		}
		var plan tally.Plan
		if plan.By, plan.Unit, err = words.Parts(table, analysis.Units()...); err != nil {
			return answer{}, err
		}
		table = apart(table, plan.By)
		rows, notes, err := plan.Of(table)
		a := answer{notes: slices.Concat(table.Notes, notes).Lines()}
		a.table = func() *exhibit.Table { return view.Tally(plan, rows) }
		a.figure = func() (*exhibit.Figure, error) {
			totals := a.table()
			totals.Title = "Deaths"
			return view.Draw(totals, "deaths", "Deaths")
		}
		return a, err
	})
}

// Describe says what each column of the files was taken for and why, and which strata and times they have.
func (d Data) Describe() (string, error) {
	n, err := d.narrowed(intake.By{})
	if err != nil {
		return "", err
	}
	table, err := d.completed(n, n.Deaths)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, a := range n.Accounts() {
		text.WriteString(view.Account(a))
	}
	return text.String() + strings.Join(view.Outline(table), "\n") + "\n", nil
}
