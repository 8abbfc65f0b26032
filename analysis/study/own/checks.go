package own

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// fitted returns an estimate of each baseline alone, whatever the configuration sums.
func (s *Study) fitted() ([]excess.Estimate, error) {
	places, err := s.Excess(Question{Place: true})
	if err != nil {
		return nil, err
	}
	d, _ := s.Design()
	if d.Strata.Calendar == analysis.Annual {
		return nil, errAnnualFit
	}
	each := make([]excess.Estimate, 0, len(d.Strata.Series))
	for _, e := range places {
		for i, part := range e.Parts() {
			own := excess.Estimate{Model: e.Model, Baselines: e.Baselines[i : i+1]}
			own.Stratum, own.Observed = part.Stratum, part.Observed
			if !s.isHidden(own.Stratum, e.Period) {
				each = append(each, own)
			}
		}
	}
	return each, nil
}

var errAnnualFit = lack{"Diagnostics of the fit", "deaths by month, week or day"}

// Fits says how well each baseline fits its training data.
func (s *Study) Fits() (*exhibit.Table, error) {
	each, err := s.fitted()
	if err != nil {
		return nil, err
	}
	d, _ := s.Design()
	if len(each) == 0 {
		return nil, errNothingMore
	}
	most := 20
	if s.config.Diagnostics {
		most = len(each)
	}
	printed, notes := largest(each, most)
	rows := view.FitRows(each...)
	shown := view.FitRows(slices.SortedStableFunc(slices.Values(printed), func(a, b excess.Estimate) int {
		return d.comparePlaces(a.Place, b.Place)
	})...)
	layout := table.Layout{Print: func(tidy.Frame) tidy.Frame { return shown },
		Before: table.Columns(stub(rows, "sex", "age")...), Cells: []table.Cell{
			{Column: "periods", Heading: tidy.Heading(d.Strata.Calendar.PeriodName() + "s"), Format: whole},
			{Column: "dispersion", Format: two},
			{Column: "autocorrelation", Format: two},
			{Column: "largest_residual", Format: one},
		}}
	return s.data.Tabulate(s.text(fitsTable), layout, rows, notes)
}

// Diagnostics draws the residuals of the baseline with the most deaths.
func (s *Study) Diagnostics() (*exhibit.Figure, error) {
	each, err := s.fitted()
	if err != nil {
		return nil, err
	}
	if len(each) == 0 {
		return nil, errAnnualFit
	}
	if s.config.Suppress > 0 {
		return nil, errNothingMore // its residuals would give each count
	}
	first, _ := largest(each, 1)
	f := view.Diagnostics(first[0].Baselines[0])
	if len(each) > 1 {
		f.Caption += " This is the stratum with the most deaths."
	}
	s.data.Finish(f, nil)
	return f, nil
}

// Attached returns the tables that the configuration asks for, and that are too long to print.
func (s *Study) Attached() ([]*exhibit.Table, error) {
	if !s.config.Series && !s.config.Coefficients {
		return nil, nil
	}
	strata, err := s.Excess(Question{Place: true, Sex: true, Age: true})
	if err != nil {
		return nil, err
	}
	var tables []*exhibit.Table
	if s.config.Series {
		tables = append(tables, view.Scores(strata...))
	}
	if s.config.Coefficients {
		if tables = append(tables, view.Coefficients(strata...)); len(tables[len(tables)-1].Data.Rows) == 0 {
			return nil, lack{"Coefficients", "a model other than " + string(strata[0].Model) + ", which has none"}
		}
	}
	for _, t := range tables {
		t.Unprinted = true
		s.data.Finish(t, nil)
	}
	return tables, nil
}

// lastTrained is the last whole year of training before the period's first.
func (d *Design) lastTrained() int {
	last := d.Plan.TrainOn.Dates().Last.AddDate(0, 0, 4).Year() - 1
	return min(last, d.Plan.During.Span.First.Year-1)
}

// excluded is what other trainings leave out: what the plan
// does, and the unusual years unless the user trained on them.
func (d *Design) excluded() []analysis.Range {
	if train := d.Plan.TrainOn.Span.Years(); train.First <= unusual.Last {
		return d.Plan.Exclude
	}
	return append(slices.Clip(d.Plan.Exclude), unusual.Range())
}

// Specifications returns the excess under each other choice, for all places together and for each.
func (s *Study) Specifications() (together, byPlace []excess.Specification, err error) {
	d, err := s.Design()
	if err != nil {
		return nil, nil, err
	}
	all, err := s.specifications()
	if err != nil {
		return nil, nil, err
	}
	if !d.By.Place {
		return all[0], nil, nil
	}
	return all[0], all[1], nil
}

func (s *Study) specify() (all [2][]excess.Specification, err error) {
	d, _ := s.Design()
	run := excess.Sensitivity{Period: d.Plan.During, LastTrained: d.lastTrained(), Exclude: d.excluded()}
	run.Fits = d.Plan.Fits
	totals, places := s.fittedTotals(d), d.Groups(Question{Place: true})
	nation := d.nationOf(totals)
	var sets [][]excess.Specification
	switch {
	case !d.By.Place:
		all[0], err = run.Run(totals)
	case nation != "":
		// The nation has one answer under each choice: that among the places.
		all[1], err = run.Run(places)
		isNation := func(choice excess.Specification) bool { return choice.Place.Base() == nation }
		all[0] = slices.DeleteFunc(slices.Clone(all[1]), func(c excess.Specification) bool { return !isNation(c) })
		all[1] = slices.DeleteFunc(all[1], isNation)
	default:
		sets, err = run.RunEach(places, totals)
		if err == nil {
			all[1], all[0] = sets[0], sets[1]
		}
	}
	for i := range all {
		all[i] = slices.DeleteFunc(all[i], func(c excess.Specification) bool { return s.isHidden(c.Stratum, c.Period) })
	}
	if errors.Is(err, excess.ErrTooShort) {
		err = lack{"A sensitivity analysis", fmt.Sprint("three complete years up to ", run.LastTrained)}
	}
	return all, err
}

// fittedTotals returns the groups of the totals without the strata that those lack, so that all choices count the same.
func (s *Study) fittedTotals(d *Design) []excess.Group {
	groups := d.Groups(Question{})
	totals, _ := s.estimate(Question{})
	for _, total := range totals {
		for i, g := range groups {
			groups[i].Parts = slices.DeleteFunc(g.Parts, func(part analysis.Series) bool {
				return isKnown(total) && slices.Contains(total.Lacks, part.Stratum)
			})
		}
	}
	return slices.DeleteFunc(groups, func(g excess.Group) bool { return len(g.Parts) == 0 })
}

// Sensitivity prints each choice for all places together. Its CSV file has each place too.
func (s *Study) Sensitivity() (*exhibit.Table, error) {
	together, byPlace, err := s.Specifications()
	if err != nil {
		return nil, err
	}
	if len(together)+len(byPlace) == 0 {
		return nil, errNothingMore
	}
	rows := view.SpecificationRows(slices.Concat(together, byPlace)...)
	if main := s.choicesOfOverall(); main != nil {
		together = main
	}
	printed := view.SpecificationRows(forPage(s, together, placeOfChoice)...)
	layout := table.Layout{
		Print: func(tidy.Frame) tidy.Frame { return printed },
		Down:  append(stub(printed), "model", "train"),
		Cells: []table.Cell{
			{Column: "excess", Heading: "Excess (95% interval)", Format: whole, Interval: table.Beside},
			pScoreCell,
			{Column: "backtest_score", Format: one},
		},
	}
	if slices.Contains(printed.Varying(), "age_adjusted") {
		labels := map[string]string{"true": "A baseline for each stratum", "false": "Sexes and ages pooled"}
		printed = printed.Relabel("age_adjusted", func(v tidy.Value) string { return labels[v.Code] })
		layout.Across = []string{"age_adjusted"}
	}
	if len(together) == 0 {
		printed, layout.Down, layout.Across = rows, append(stub(rows), "model", "train", "age_adjusted"), nil
	}
	t, err := s.data.Tabulate(s.text(sensitivityTable), layout, rows, nil)
	if err == nil {
		t.Unprinted = len(together) == 0
	}
	return t, err
}

// SensitivityByPlace has the range of each place's excess.
func (s *Study) SensitivityByPlace() (*exhibit.Table, error) {
	_, byPlace, err := s.Specifications()
	if err != nil || len(byPlace) == 0 {
		return nil, cmp.Or(err, errNothingMore)
	}
	rows, printed := rangesOf(byPlace), rangesOf(forPage(s, byPlace, placeOfChoice))
	layout := table.Layout{Down: append([]string{"place"}, rows.Own()...), Cells: []table.Cell{
		{Column: "choices", Format: whole},
		{Column: "lowest", Span: "Excess deaths", Format: whole},
		{Column: "highest", Span: "Excess deaths", Format: whole},
		{Column: "holding_zero", Heading: "Intervals that hold zero", Format: whole},
	}}
	layout.Print = func(tidy.Frame) tidy.Frame { return printed }
	return s.data.Tabulate(s.placesText(sensitivityByPlace), layout, rows, nil)
}

func placeOfChoice(c excess.Specification) analysis.Place { return c.Place }

// choicesOfOverall returns the specifications of the estimate that the summary leads with.
func (s *Study) choicesOfOverall() (own []excess.Specification) {
	overall, _ := s.overall()
	together, _, _ := s.Specifications()
	for _, choice := range together {
		if overall != nil && choice.Place == overall.Place {
			own = append(own, choice)
		}
	}
	return own
}

func rangesOf(choices []excess.Specification) tidy.Frame {
	rows := view.SpecificationRows(choices...)
	keys := append([]string{"place"}, rows.Own()...)
	return rows.
		Derive("value", func(r tidy.Row) float64 { return r.Number("excess") }).
		Derive("holding_zero", func(r tidy.Row) float64 {
			if r.Estimate("excess").Covers(0) {
				return 1
			}
			return 0
		}).
		GroupBy(keys...).
		Summarise(
			tidy.Count().As("choices"),
			tidy.Reduce("value", slices.Min).As("lowest"),
			tidy.Reduce("value", slices.Max).As("highest"),
			tidy.Sum("holding_zero"))
}

// SpecificationCurve draws the choices for all places together.
func (s *Study) SpecificationCurve() (*exhibit.Figure, error) {
	if _, _, err := s.Specifications(); err != nil {
		return nil, err
	}
	const fewest = 4
	together := s.choicesOfOverall()
	if len(together) < fewest {
		return nil, errNothingMore
	}
	f := view.SpecificationCurve(together...)
	s.text(sensitivityFigure).Label(f)
	s.data.Finish(f, nil)
	return f, nil
}

// Scores returns how the study's model and the two usual ones did in the last years of training, the study's first.
func (s *Study) Scores() (excess.Backtest, []excess.Score, error) {
	d, err := s.Design()
	if err != nil {
		return excess.Backtest{}, nil, err
	}
	test := excess.Backtest{Exclude: d.excluded(), Intervals: []excess.Interval{d.Plan.Interval}, Fits: d.Plan.Fits}
	test.Years = analysis.Years{First: d.lastTrained() - usualTraining + 1, Last: d.lastTrained()}
	test.Models = []excess.ModelName{d.Plan.Model}
	for _, other := range []excess.ModelName{excess.HarmonicModel, excess.DriftModel} {
		if other != d.Plan.Model && d.Strata.Calendar != analysis.Annual && d.Plan.Interval == excess.Calibrated {
			test.Models = append(test.Models, other)
		}
	}
	every := analysis.Parts{Place: true, Sex: true, Age: true, Own: analysis.OwnNames(d.Strata.Places()...)}
	groups := d.strata.Groups(d.Plan, every)
	const leastWindow = 3
	for test.Window = usualTraining; test.Window >= leastWindow; test.Window-- {
		scores, err := test.Run(groups)
		if err != nil || len(scores[0].Cases) > 0 {
			return test, scores, err
		}
	}
	return test, nil, lack{"A backtest", "four complete years in a row, up to the end of the training"}
}

// Backtest prints [Study.Scores].
func (s *Study) Backtest() (*exhibit.Table, error) {
	test, scores, err := s.Scores()
	if err != nil {
		return nil, err
	}
	tested := analysis.Years{First: math.MaxInt}
	for _, c := range scores[0].Cases {
		tested = tested.Union(analysis.Year(c.Year))
	}
	t := view.ScoredBacktest(scores...)
	t.Caption = ""
	for i := range t.Grid.Lines {
		t.Grid.Lines[i].Strong = i == 0 && len(scores) > 1
	}
	backtestTable.With("years", tested).With("window", test.Window).Label(t)
	var notes analysis.Notes
	const fewCases = 40
	if len(scores[0].Cases) < fewCases {
		notes.Add("", "With so few cases the coverage is only a rough guide.")
	}
	s.data.Finish(t, notes)
	return t, nil
}
