package own

import (
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

type qualityRow struct {
	Place              analysis.Place
	First, Last        string
	Complete, Missing  int
	Deaths, Population float64
	Sexes, Ages        int
	Gaps               string
}

// DataQuality has a line for each place, and the notes on how the files were read.
func (s *Study) DataQuality() (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	var list []qualityRow
	for own := range d.Strata.ByPlace() {
		row := d.qualityOf(own)
		if s.config.Suppress > 0 {
			row.Deaths = math.NaN() // less the period's, it would give those of the training
		}
		list = append(list, row)
	}
	printed := forPage(s, list, func(r qualityRow) analysis.Place { return r.Place })
	rows := tidy.Of(list).Export("place", "first last complete missing deaths population sexes ages gaps")
	unit := tidy.Heading(d.Strata.Calendar.PeriodName() + "s")
	layout := table.Layout{Before: table.Columns(append(stub(rows), "first", "last")...), Cells: []table.Cell{
		{Column: "complete", Span: unit, Format: whole},
		{Column: "missing", Heading: "Incomplete", Span: unit, Format: whole},
		{Column: "deaths", Format: whole},
		{Column: "sexes", Format: whole},
		{Column: "ages", Heading: "Age groups", Format: whole},
	}}
	layout.Print = func(tidy.Frame) tidy.Frame { return tidy.Of(printed) }
	if s.config.Suppress > 0 {
		layout.Cells = slices.DeleteFunc(layout.Cells, func(c table.Cell) bool { return c.Column == "deaths" })
	}
	if d.Strata.HasPopulation() {
		layout.Cells = append(layout.Cells,
			table.Cell{Column: "population", Heading: "Median population", Format: whole})
	}
	return s.data.Tabulate(s.placesText(dataQuality), layout, rows, check.WithoutGaps(d.Strata.Notes))
}

func (d *Design) qualityOf(own *analysis.Table) qualityRow {
	calendar := own.Series[0].Calendar
	row := qualityRow{Place: own.Series[0].Place, Ages: max(1, len(own.Ages()))}
	having, sexes := map[analysis.Time]int{}, map[analysis.Sex]bool{}
	train, _ := d.Plan.TrainOn.On(calendar) // the excess has reported any fault
	period, _ := d.Plan.During.On(calendar)
	isUsed := func(t analysis.Time) bool { return train.Contains(t) || period.Contains(t) }
	for _, series := range own.Series {
		sexes[series.Sex] = true
		row.Population += series.In(d.Plan.Years()).MedianPopulation()
		for _, p := range series.Points {
			if math.IsNaN(p.Deaths) {
				continue
			}
			if having[p.Time]++; isUsed(p.Time) {
				row.Deaths += p.Deaths
			}
		}
	}
	row.Sexes = len(sexes)
	if times := slices.SortedFunc(maps.Keys(having), analysis.Time.Compare); len(times) > 0 {
		row.First, row.Last = calendar.Format(times[0]), calendar.Format(times[len(times)-1])
	}
	var gaps []analysis.Time
	for _, t := range calendar.Periods(d.Plan.Years()) {
		if isUsed(t) && having[t] == len(own.Series) {
			row.Complete++
		} else if isUsed(t) {
			gaps = append(gaps, t)
		}
	}
	row.Missing, row.Gaps = len(gaps), calendar.FormatRuns(gaps)
	return row
}
