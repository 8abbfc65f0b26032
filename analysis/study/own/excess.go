package own

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

var (
	whole = exhibit.Fixed(0)
	one   = exhibit.Fixed(1)
	two   = exhibit.Fixed(2)

	excessCell  = table.Cell{Column: "excess", Format: whole}
	pScoreCell  = table.Cell{Column: "p_score", Heading: "P-score (%)", Format: one}
	excessCells = []table.Cell{
		{Column: "observed", Format: whole},
		{Column: "expected", Format: whole},
		excessCell,
		excessCell.Limits("95% interval"),
		pScoreCell,
	}
)

func (d *Design) text(t study.Text) study.Text {
	var strata string
	if d.By.Sex || d.By.Age {
		strata = " The CSV file has every stratum too."
	}
	return t.With("strata", strata).
		With("period", inWords(d.Plan.During)).
		With("train", inWords(d.Plan.TrainOn)).
		With("unit", d.Strata.Calendar.PeriodName())
}

// stub returns those of the columns place, the user's own and the others that tell the rows apart.
func stub(rows tidy.Frame, others ...string) []string {
	columns := slices.Concat([]string{"place"}, rows.Own(), others)
	varying := rows.Varying()
	return slices.DeleteFunc(columns, func(name string) bool { return !slices.Contains(varying, name) })
}

// only returns a filter for print, which keeps the rows of some estimates' strata.
func only(estimates []excess.Estimate) func(tidy.Frame) tidy.Frame {
	keyOf := func(rows tidy.Frame, r tidy.Row) string { return r.Key(append(rows.Own(), "place", "sex", "age")...) }
	kept := view.EstimateRows(estimates...)
	isKept := map[string]bool{}
	for r := range kept.Rows() {
		isKept[keyOf(kept, r)] = true
	}
	return func(rows tidy.Frame) tidy.Frame {
		return rows.Filter(func(r tidy.Row) bool { return isKept[keyOf(rows, r)] })
	}
}

// tabulate prints some of the estimates, and gives the CSV file all.
func (s *Study) tabulate(text study.Text, printed, all []excess.Estimate, layout table.Layout) (*exhibit.Table, error) {
	layout.Print = only(printed)
	return s.data.Tabulate(text, layout, view.PeriodRows(all...), nil)
}

// breakdowns are the questions whose answers a CSV file has: the sums over places first.
func breakdowns(unit analysis.Unit) []Question {
	var all []Question
	for _, byPlace := range []bool{false, true} {
		for _, q := range []Question{{}, {Sex: true}, {Age: true}, {Sex: true, Age: true}} {
			q.Place, q.Unit = byPlace, unit
			all = append(all, q)
		}
	}
	return all
}

func isSum(r tidy.Row) bool { return r.Code("place") == string(analysis.AllPlaces) }

// ExcessTable has a line for each place. Its CSV file has each sex and age too, with their totals.
func (s *Study) ExcessTable() (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	all, errAll := s.each(breakdowns("")...)
	printed, err := s.each(Question{}, Question{Place: true})
	if err = cmp.Or(errAll, err); err != nil {
		return nil, err
	}
	layout := table.Layout{Before: table.Columns(stub(view.EstimateRows(printed...))...), Cells: excessCells}
	if d.By.Place {
		layout.Strong = isSum
	}
	return s.tabulate(d.text(excessTable), printed, all, layout)
}

// fewPlaces is the most whose every stratum or year is printed.
const fewPlaces = 4

func (s *Study) hasFewPlaces() bool {
	places, _ := s.Excess(Question{Place: true})
	return len(places) <= fewPlaces
}

// ByTime has the excess of each year, or of each part that the configuration names.
func (s *Study) ByTime() (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	unit := cmp.Or(d.Unit, analysis.ByYear)
	all, errAll := s.each(breakdowns(unit)...)
	printed, err := s.each(Question{Unit: unit}, Question{Place: true, Unit: unit})
	if err = cmp.Or(errAll, err); err != nil {
		return nil, err
	}
	rows := view.EstimateRows(printed...)
	periods := len(rows.Groups("period"))
	if periods == 1 {
		return nil, errNothingMore
	}
	layout := table.Layout{Down: stub(rows, "period"), Cells: excessCells}
	const mostAcross = 4
	switch {
	case s.hasFewPlaces():
	case periods <= mostAcross:
		beside := table.Cell{Column: "excess", Heading: "Excess (95% interval)", Format: whole, Interval: table.Beside}
		layout = table.Layout{Down: stub(rows), Across: []string{"period"}, Cells: []table.Cell{beside, pScoreCell}}
	default:
		printed, _ = s.Excess(Question{Unit: unit})
		layout.Down = stub(view.EstimateRows(printed...), "period")
	}
	text := d.text(byTime).With("part", unit)
	if d.Plan.During.Calendar != analysis.Annual {
		text.Caption += " Only the time within " + inWords(d.Plan.During) + " counts."
	}
	return s.tabulate(text, printed, all, layout)
}

// ByStratum has the excess of each sex and age.
func (s *Study) ByStratum() (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	if !d.By.Sex && !d.By.Age {
		return nil, d.lacksStrata()
	}
	questions := breakdowns("")
	if !s.hasFewPlaces() || len(d.Strata.Ages()) > 10 {
		if !d.summable.Sex && !d.summable.Age {
			return nil, lack{"A sum of the places by sex and age", "the same sexes and age groups in each of them"}
		}
		questions = questions[:len(questions)/2]
	}
	printed, err := s.each(questions...)
	if err != nil {
		return nil, err
	}
	rows := view.PeriodRows(printed...).Sort(append(view.EstimateRows(printed...).Own(), "place", "age", "sex")...)
	parts := slices.DeleteFunc(stub(rows, "sex", "age"), func(name string) bool {
		return name != "sex" && name != "age"
	})
	layout := table.Layout{Down: stub(rows, parts...), Cells: excessCells}
	if len(parts) == 2 {
		beside := table.Cell{Column: "excess", Heading: "Excess (95% interval)", Format: whole, Interval: table.Beside}
		layout = table.Layout{Down: stub(rows, "age"), Across: []string{"sex"}, Cells: []table.Cell{beside, pScoreCell}}
	}
	text := d.text(byStratum).With("parts", strings.Join(parts, " and "))
	if d.By.Place && len(stub(rows)) == len(rows.Own()) {
		text.Caption += " All places are summed; the CSV file of the table of excess deaths has each."
	}
	return s.data.Tabulate(text, layout, rows, nil)
}

func (d *Design) lacksStrata() error {
	if len(d.Strata.Ages()) > 1 || d.varies(func(s analysis.Stratum) string { return string(s.Sex) }) {
		return errNothingMore
	}
	return lack{"The excess by sex and age", "deaths by sex or by age group"}
}

// RunningTotals is the table of [Study.Cumulative], if the configuration asks for it.
func (s *Study) RunningTotals() (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil || !s.config.Cumulative {
		return nil, cmp.Or(err, errNothingMore)
	}
	unit := cmp.Or(d.Unit, analysis.ByYear)
	printed, errPrinted := s.Excess(Question{Unit: unit, Cumulative: true})
	all, err := s.each(Question{Unit: unit, Cumulative: true}, Question{Place: true, Unit: unit, Cumulative: true})
	if err = cmp.Or(errPrinted, err); err != nil {
		return nil, err
	}
	layout := table.Layout{Before: table.Columns(stub(view.EstimateRows(printed...), "period")...), Cells: excessCells}
	return s.tabulate(runningTotals.With("part", unit), printed, all, layout)
}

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
		list = append(list, d.qualityOf(own))
	}
	rows := tidy.Of(list).Export("place", "first last complete missing deaths population sexes ages gaps")
	unit := tidy.Heading(d.Strata.Calendar.PeriodName() + "s")
	layout := table.Layout{Before: table.Columns(append(stub(rows), "first", "last")...), Cells: []table.Cell{
		{Column: "complete", Span: unit, Format: whole},
		{Column: "missing", Heading: "Incomplete", Span: unit, Format: whole},
		{Column: "deaths", Format: whole},
		{Column: "sexes", Format: whole},
		{Column: "ages", Heading: "Age groups", Format: whole},
	}}
	if d.Strata.HasPopulation() {
		layout.Cells = append(layout.Cells,
			table.Cell{Column: "population", Heading: "Median population", Format: whole})
	}
	return s.data.Tabulate(d.text(dataQuality), layout, rows, check.WithoutGaps(d.Strata.Notes))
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

// largest returns the estimates with the most deaths, in their order, and a note if any are left out.
func largest(estimates []excess.Estimate, most int) ([]excess.Estimate, analysis.Notes) {
	known := slices.DeleteFunc(slices.Clone(estimates), func(e excess.Estimate) bool { return !isKnown(e) })
	if len(known) <= most {
		return known, nil
	}
	bySize := slices.Clone(known)
	slices.SortStableFunc(bySize, func(a, b excess.Estimate) int { return cmp.Compare(b.Observed, a.Observed) })
	note := analysis.Note{Text: fmt.Sprintf("Of %d, only the %d with the most deaths are shown.", len(known), most)}
	return slices.DeleteFunc(known, func(e excess.Estimate) bool {
		return !slices.ContainsFunc(bySize[:most], func(large excess.Estimate) bool {
			return large.Stratum == e.Stratum
		})
	}), analysis.Notes{note}
}
