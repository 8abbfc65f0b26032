package own

import (
	"cmp"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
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
	// narrowCells leave room for several periods or sexes across an upright page.
	narrowCells = []table.Cell{
		{Column: "excess", Heading: "Excess (95% interval)", Format: whole, Interval: table.Below},
		pScoreCell,
	}
)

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
	printed = forPage(s, printed, placeOfEstimate)
	rows := view.EstimateRows(printed...)
	layout := table.Layout{Down: stub(rows), Cells: cellsOf(printed)}
	if len(printed) > 1 {
		layout.Strong = func(r tidy.Row) bool { return d.isSum(analysis.Place(r.Code("place"))) }
	}
	return s.tabulate(s.text(excessTable), printed, all, layout)
}

// cellsOf adds the excess per 100,000 people, and that at the usual covariates, if the estimates have them.
func cellsOf(estimates []excess.Estimate) []table.Cell {
	cells := slices.Clone(excessCells)
	if slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return e.Population > 0 }) {
		cells = append(cells, table.Cell{Column: "per_100k", Heading: "Excess per 100,000", Format: one})
	}
	if slices.ContainsFunc(estimates, func(e excess.Estimate) bool { return e.Usual != nil }) {
		cells = append(cells,
			table.Cell{Column: "excess_usual", Heading: "Excess at usual values", Format: whole, Interval: table.Below})
	}
	return cells
}

// Together has the excess over all strata of the user's own, where that is no row of [Study.ExcessTable].
func (s *Study) Together() (*exhibit.Table, error) {
	overall, err := s.overall()
	totals, _ := s.Totals()
	if err != nil || overall == nil ||
		slices.ContainsFunc(totals, func(e excess.Estimate) bool { return e.Stratum == overall.Stratum }) {
		return nil, cmp.Or(err, errNothingMore)
	}
	rows := []excess.Estimate{*overall}
	return s.tabulate(s.text(togetherTable), rows, rows, table.Layout{Cells: cellsOf(rows)})
}

// Events has the excess of each named period.
func (s *Study) Events() (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil || d.events == nil {
		return nil, cmp.Or(err, errNothingMore)
	}
	plan := d.Plan
	plan.During, plan.KeepBaselines = analysis.Range{}, false
	all, err := mortality.EstimateWithEvents(plan, d.Groups(Question{Place: true}), d.events)
	if err != nil {
		return nil, err
	}
	printed := forPage(s, all, placeOfEstimate)
	down := append(stub(view.EstimateRows(printed...)), "event", "period")
	return s.tabulate(s.text(eventsTable), printed, all, table.Layout{Down: down, Cells: cellsOf(printed)})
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
	printed = forPage(s, printed, placeOfEstimate)
	rows := view.EstimateRows(printed...)
	periods := len(rows.Groups("period"))
	if periods == 1 {
		return nil, errNothingMore
	}
	layout := table.Layout{Down: stub(rows, "period"), Cells: cellsOf(printed)}
	const mostAcross = 4
	switch {
	case s.hasFewPlaces():
	case periods <= mostAcross:
		layout = table.Layout{Down: stub(rows), Across: []string{"period"}, Cells: narrowCells}
	default:
		printed, _ = s.Excess(Question{Unit: unit})
		printed = forPage(s, printed, placeOfEstimate)
		layout.Down = stub(view.EstimateRows(printed...), "period")
	}
	text := s.text(byTime).With("part", unit)
	if d.Plan.During.Calendar != analysis.Annual {
		text.Caption += " Only the time " + s.period().during + " counts."
	}
	return s.tabulate(text, printed, all, layout)
}

// ByStratum has the excess of each sex and age. It is not printed where [Study.ByBroadAge] is.
func (s *Study) ByStratum() (*exhibit.Table, error) {
	t, err := s.byStratum(byStratum, false)
	if d, _ := s.Design(); err == nil {
		t.Unprinted = d.broad != nil
	}
	return t, err
}

// ByBroadAge is [Study.ByStratum] in a few age groups, if the data have many.
func (s *Study) ByBroadAge() (*exhibit.Table, error) {
	if d, err := s.Design(); err != nil || d.broad == nil {
		return nil, cmp.Or(err, errNothingMore)
	}
	return s.byStratum(byBroadAge, true)
}

func (s *Study) byStratum(text study.Text, isBroad bool) (*exhibit.Table, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	if !d.By.Sex && !d.By.Age {
		return nil, d.lacksStrata()
	}
	questions := breakdowns("")
	isSummed := (!s.hasFewPlaces() || len(d.Strata.Ages()) > 10) && (d.summable.Sex || d.summable.Age)
	if isSummed {
		questions = questions[:len(questions)/2]
	}
	for i := range questions {
		questions[i].Broad = isBroad
	}
	all, err := s.each(questions...)
	if err != nil {
		return nil, err
	}
	order := append(view.EstimateRows(all...).Own(), "place", "age", "sex")
	printed := slices.SortedStableFunc(slices.Values(all), func(a, b excess.Estimate) int {
		return compareAges(a.Age, b.Age)
	})
	printed, onPrinted := fewBlocks(forPage(s, printed, placeOfEstimate))
	text.Caption += onPrinted
	rows := view.EstimateRows(printed...)
	parts := slices.DeleteFunc(stub(rows, "sex", "age"), func(name string) bool {
		return name != "sex" && name != "age"
	})
	layout := table.Layout{Down: stub(rows, parts...), Cells: cellsOf(printed)}
	if len(parts) == 2 {
		layout = table.Layout{Down: stub(rows, "age"), Across: []string{"sex"}, Cells: narrowCells}
	}
	text = s.text(text).With("parts", strings.Join(parts, " and "))
	if d.By.Place && isSummed {
		text.Caption += " The rows are for " + d.whereOf(printed[0].Place) + "; the attached data have each place."
	}
	return s.tabulateRows(text, printed, all, rowsOf(all).Sort(order...), layout)
}

// fewBlocks keeps the rows of as many places or causes as a few pages hold, those with the most deaths.
// It returns a sentence too, if that is not all.
func fewBlocks(rows []excess.Estimate) ([]excess.Estimate, string) {
	const mostLines = 120
	ages, heads := map[analysis.AgeGroup]bool{}, []excess.Estimate{}
	for _, e := range rows {
		ages[e.Age] = true
		if len(heads) == 0 || heads[len(heads)-1].Place != e.Place {
			heads = append(heads, e)
		} else if head := &heads[len(heads)-1]; !isKnown(*head) || e.Observed > head.Observed {
			*head = e
		}
	}
	kept, notes := largest(heads, max(1, mostLines/max(1, len(ages))))
	if notes == nil {
		return rows, ""
	}
	isKept := func(e *excess.Estimate) bool {
		return slices.ContainsFunc(kept, func(head excess.Estimate) bool { return head.Place == e.Place })
	}
	return selected(rows, isKept), " Only those with the most deaths are printed; the attached data have all."
}

// compareAges puts a total after its parts.
func compareAges(a, b analysis.AgeGroup) int {
	return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(b.From, a.From))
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
	all, err := s.each(Question{Unit: unit, Cumulative: true}, Question{Place: true, Unit: unit, Cumulative: true})
	if err != nil {
		return nil, err
	}
	printed, _ := s.Excess(Question{Unit: unit, Cumulative: true})
	layout := table.Layout{Before: table.Columns(stub(view.EstimateRows(printed...), "period")...), Cells: excessCells}
	return s.tabulate(runningTotals.With("part", unit), printed, all, layout)
}

var onlyLargest = analysis.Note{Text: "Only those with the most deaths are shown."}

// largest returns the estimates with the most deaths, in their order, and a note if any are left out.
func largest(estimates []excess.Estimate, most int) ([]excess.Estimate, analysis.Notes) {
	known := knownOf(estimates)
	if len(known) <= most {
		return known, nil
	}
	bySize := make([]*excess.Estimate, len(known))
	for i := range known {
		bySize[i] = &known[i]
	}
	slices.SortStableFunc(bySize, func(a, b *excess.Estimate) int { return cmp.Compare(b.Observed, a.Observed) })
	isLarge := map[analysis.Stratum]bool{}
	for _, e := range bySize[:most] {
		isLarge[e.Stratum] = true
	}
	return selected(known, func(e *excess.Estimate) bool { return isLarge[e.Stratum] }), analysis.Notes{onlyLargest}
}

// knownOf leaves out the estimates that are missing or suppressed.
func knownOf(estimates []excess.Estimate) []excess.Estimate {
	return selected(estimates, func(e *excess.Estimate) bool { return isKnown(*e) })
}

// selected returns a copy of some estimates, in no more memory than they need.
func selected(estimates []excess.Estimate, keep func(*excess.Estimate) bool) []excess.Estimate {
	var positions []int
	for i := range estimates {
		if keep(&estimates[i]) {
			positions = append(positions, i)
		}
	}
	kept := make([]excess.Estimate, len(positions))
	for k, i := range positions {
		kept[k] = estimates[i]
	}
	return kept
}
