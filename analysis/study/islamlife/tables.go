package islamlife

import (
	"cmp"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// lost prints years of life lost as the paper does, to three digits.
var lost = exhibit.Significant(3, 0)

// TableS1 says what data each place's results rest on.
func (s *Study) TableS1() (*exhibit.Table, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	weekly, _ := s.weekly()
	type row struct {
		Place          analysis.Place
		LastTrained    int
		Trained        string
		ObservedFrom   string
		WeeksMissing   int
		WeeklyAgeScale string
	}
	var list []row
	for _, c := range countries.List {
		coverage := weekly.Coverage(c.Place, weekly.Calendar.Periods(analysis.Year(s.config.Year)))
		train := c.Forecasts[analysis.Female].Train
		source := "annual data"
		if c.FromWeeks {
			source = "weeks"
		}
		list = append(list, row{c.Place, train.Last, train.String(), source, len(coverage.Gaps), view.Scales(coverage)})
	}
	year := strconv.Itoa(s.config.Year)
	layout := table.Layout{Cells: []table.Cell{
		{Column: "place", Heading: "Place"},
		{Column: "trained", Heading: "Trained on"},
		{Column: "observed_from", Heading: year + " from"},
		{Column: "weeks_missing"},
		{Column: "weekly_age_scale", Heading: "Age scale of the weekly deaths in " + year},
	}}
	rows := tidy.Of(list).Export("place", "last_trained observed_from weeks_missing weekly_age_scale")
	return s.data.Tabulate(tableS1, layout, rows, nil)
}

func (s *Study) comparisonTable(text study.Text, format exhibit.Format, of func(Result) Comparison) (
	*exhibit.Table, error,
) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	type row struct {
		Place      analysis.Place
		Sex        analysis.Sex
		Observed   float64
		Expected   analysis.Estimate
		Difference analysis.Estimate `tidy:"difference,lower,upper"`
	}
	var rows []row
	for _, r := range results.List {
		c := of(r)
		rows = append(rows, row{r.Place, r.Sex, c.Observed, c.Expected, c.Difference()})
	}
	expected := table.Cell{Column: "expected", Span: "Expected", Heading: "Estimate", Format: format}
	difference := table.Cell{Column: "difference", Span: "Observed − expected", Heading: "Estimate", Format: format}
	layout := table.Layout{
		Down: []string{"place", "sex"},
		Stub: []string{"Place"},
		Cells: []table.Cell{
			{Column: "observed", Format: format},
			expected, expected.Limits("95% interval"),
			difference, difference.Limits("95% interval"),
		},
	}
	return s.data.Tabulate(s.text(text), layout, tidy.Of(rows), results.Notes)
}

// TableS2 gives observed and expected life expectancy.
func (s *Study) TableS2() (*exhibit.Table, error) {
	expectancy := func(r Result) Comparison { return r.Expectancy }
	return s.comparisonTable(tableS2.With("age", s.firstAge()), exhibit.Fixed(2), expectancy)
}

func (s *Study) firstAge() int {
	if len(s.config.Ages) == 0 {
		return 0
	}
	return s.config.Ages[0].From
}

// TableS3 gives observed and expected years of life lost.
func (s *Study) TableS3() (*exhibit.Table, error) {
	return s.comparisonTable(tableS3, lost, func(r Result) Comparison { return r.Lost })
}

// TableS4 gives the excess years of life lost in each band of ages.
func (s *Study) TableS4() (*exhibit.Table, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	countries := slices.Collect(slices.Chunk(results.List, len(study.SexesAndTotal)))
	if len(s.config.Bands) > 0 {
		slices.SortStableFunc(countries, func(a, b []Result) int {
			return cmp.Compare(b[0].LostByBand[0].Difference().Value, a[0].LostByBand[0].Difference().Value)
		})
	}
	type row struct {
		analysis.Stratum
		Difference analysis.Estimate `tidy:"difference,lower,upper"`
	}
	var rows []row
	for _, r := range slices.Concat(countries...) {
		for i, band := range s.config.Bands {
			stratum := analysis.Stratum{Place: r.Place, Sex: r.Sex, Age: band}
			rows = append(rows, row{stratum, r.LostByBand[i].Difference()})
		}
	}
	layout := table.Layout{
		Down:   []string{"place"},
		Stub:   []string{"Place"},
		Across: []string{"sex", "age"},
		Cells:  []table.Cell{{Column: "difference", Format: lost, Interval: table.Below}},
	}
	return s.data.Tabulate(s.text(tableS4), layout, tidy.Of(rows), results.Notes)
}

// SoundIntervals puts the model's own intervals beside the paper's.
func (s *Study) SoundIntervals() (*exhibit.Table, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	type row struct {
		Place      analysis.Place
		Sex        analysis.Sex
		Measure    tidy.Name
		Difference analysis.Estimate `tidy:"difference,paper_lower,paper_upper"`
		Sound      analysis.Estimate `tidy:"sound,lower,upper"`
	}
	expectancy := tidy.Name{Code: "life_expectancy", Label: "Life expectancy (years)"}
	yearsLost := tidy.Name{Code: "years_lost", Label: "Years of life lost per 100,000"}
	var list []row
	for _, r := range results.List {
		list = append(list,
			row{r.Place, r.Sex, expectancy, r.Expectancy.Difference(), r.Expectancy.SoundDifference()},
			row{r.Place, r.Sex, yearsLost, r.Lost.Difference(), r.Lost.SoundDifference()})
	}
	formats := map[string]exhibit.Format{expectancy.Code: exhibit.Fixed(2), yearsLost.Code: lost}
	formatOf := func(r tidy.Row) exhibit.Format { return formats[r.Code("measure")] }
	change := table.Cell{Column: "difference", Heading: "Change", FormatOf: formatOf}
	change.Marks = study.Daggers("difference", "sound", 0)
	layout := table.Layout{
		Down:   []string{"place", "sex"},
		Stub:   []string{"Place"},
		Across: []string{"measure"},
		Cells: []table.Cell{
			change,
			change.Limits("Independent ages"),
			{Column: "sound", Heading: "Shared k(t)", FormatOf: formatOf, Interval: table.Alone},
		},
	}
	rows := tidy.Of(list).Export("place sex measure", "difference paper_lower paper_upper lower upper")
	return s.data.Tabulate(s.text(soundIntervals), layout, rows, results.Notes)
}
