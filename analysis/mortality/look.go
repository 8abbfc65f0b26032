package mortality

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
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
		a.notes = append(a.notes, d.leftOut(words)...)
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

// leftOut says what the options of the reader leave out of a sum.
func (d Data) leftOut(by intake.By) (notes []string) {
	o := d.files.options
	if len(o.Where)+len(o.Drop)+len(o.Columns)+len(o.Cells) == 0 {
		return nil
	}
	n, _ := d.narrowed(by) // it gave the sum
	for _, account := range n.Accounts() {
		notes = append(notes, account.LeftOut...)
	}
	return notes
}

// Ledger accounts for every number in the files, as graunt read --ledger does. Narrowing does not change it.
func (d Data) Ledger() Result {
	return resultOf(func() (answer, error) {
		l, err := d.ledger()
		return answer{
			table: func() *exhibit.Table { return view.Ledger(l) },
			figure: func() (*exhibit.Figure, error) {
				return nil, errors.New("a ledger has no chart; show the data's Corner")
			},
		}, err
	})
}

func (d Data) ledger() (*read.Ledger, error) {
	inputs, err := d.files.inputs(read.Options{})
	if err = cmp.Or(d.err, err); err != nil {
		return nil, err
	}
	return read.LedgerOf(inputs...)
}

// IsLineList reports that a file has a row for each death, and so may tell of single people.
func (d Data) IsLineList() bool {
	ledger, err := d.ledger()
	return err == nil && ledger.IsLineList
}

// Corner is the top left of a file's sheet, with each number coloured by what became of it.
type Corner struct{ of Data }

// Corner returns that of the first file, for a notebook to show.
func (d Data) Corner() Corner { return Corner{d} }

// Exhibit reads the file.
func (c Corner) Exhibit() (exhibit.Exhibit, error) {
	l, err := c.of.ledger()
	if err != nil {
		return nil, err
	}
	return view.Corner(l.Corner), nil
}
