package own

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// needsAges returns what a result by age lacks, if anything.
func (d *Design) needsAges(what string) error {
	switch hasAges := len(d.Strata.Ages()) > 1; {
	case !hasAges && !d.Strata.HasPopulation():
		return lack{what, "deaths by age group, and their population"}
	case !hasAges:
		return lack{what, "deaths and population by age group"}
	case !d.Strata.HasPopulation():
		return lack{what, "the population of each age group"}
	}
	return nil
}

// Rates has the age-standardised rates of each place and sex.
func (s *Study) Rates() (*exhibit.Table, error) {
	const what = "Age-standardised rates"
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	population, err := d.data.Standard(s.config.Standard)
	if err = cmp.Or(err, d.needsAges(what)); err != nil {
		return nil, err
	}
	plan := d.Plan
	plan.Standard, plan.KeepBaselines = &population, false
	var estimates []excess.Estimate
	for _, q := range []Question{{Place: true}, {Place: true, Sex: true}} {
		if q.Sex && !d.By.Sex {
			break
		}
		more, err := plan.Estimate(d.groupsFor(plan, q))
		if err != nil {
			return nil, err
		}
		// A place that lacks the sexes has its total once.
		isRepeated := func(e excess.Estimate) bool { return q.Sex && e.Sex == analysis.BothSexes }
		estimates = append(estimates, s.withheld(slices.DeleteFunc(more, isRepeated))...)
	}
	if !slices.ContainsFunc(estimates,
		func(e excess.Estimate) bool { return e.Rate != nil && !math.IsNaN(e.Rate.Observed) }) {
		return nil, lack{what, "deaths and population in every age group, with bounds that the standard has"}
	}
	printed := forPage(s, estimates, placeOfEstimate)
	rows := view.EstimateRows(printed...)
	rate := table.Cell{Column: "excess_rate", Heading: "Excess (95% interval)", Format: one, Interval: table.Beside}
	layout := table.Layout{Down: stub(rows, "sex"), Cells: []table.Cell{
		{Column: "observed_rate", Heading: "Observed", Format: one},
		{Column: "expected_rate", Heading: "Expected", Format: one},
		rate,
	}}
	if d.By.Sex && !s.hasFewPlaces() {
		rate.Interval = table.Below
		layout = table.Layout{Down: stub(rows), Across: []string{"sex"}, Cells: []table.Cell{layout.Cells[0], rate}}
	}
	text := s.placesText(ratesTable).With("standard", s.standardName())
	return s.tabulateRows(text, printed, estimates, rowsOf(estimates).Sort("place"), layout)
}

func (s *Study) standardName() string {
	switch strings.ToLower(s.config.Standard) {
	case "", "esp2013":
		return "the European Standard Population of 2013"
	case "who2000":
		return "the World Standard Population of 2000–2025"
	case "us2000":
		return "the United States standard population of 2000"
	}
	return "the population in " + s.config.Standard
}

// Life is one place and sex in one year.
type Life struct {
	Place analysis.Place
	Sex   analysis.Sex
	Year  int
	// Observed and Expected are life expectancies at birth, and Difference the first less the second.
	Observed, Expected float64
	Difference         analysis.Estimate
	// YearsLost is the excess of years of life lost, and YearsLostRate that per 100,000 person-years.
	YearsLost, YearsLostRate analysis.Estimate
}

// lifeOf reports false unless the year is complete, in ages that are fine enough for a life table.
func lifeOf(e excess.Estimate, calendar analysis.Calendar) (Life, bool) {
	const widestGroup, youngestOpenGroup = 10, 75
	year, _ := strconv.Atoi(e.Period)
	periods := calendar.PeriodsIn(year)
	if calendar.IsWeekly() {
		periods = 52
	}
	byAge := map[analysis.AgeGroup]excess.Part{}
	for _, p := range e.Parts() {
		isFine := p.Age.IsOpen() && p.Age.From >= youngestOpenGroup || !p.Age.IsOpen() && p.Age.Width() <= widestGroup
		if !isFine || p.Periods < periods || !(p.PersonYears > 0) {
			return Life{}, false
		}
		sum := byAge[p.Age]
		byAge[p.Age] = excess.Part{Observed: sum.Observed + p.Observed, Expected: sum.Expected + p.Expected,
			PersonYears: sum.PersonYears + p.PersonYears}
	}
	ages := analysis.AgeScale(slices.SortedFunc(maps.Keys(byAge), analysis.AgeGroup.Compare))
	if tiles, isWhole := ages.Tile(analysis.AllAges); !isWhole || len(tiles) < len(ages) || len(e.Lacks) > 0 {
		return Life{}, false
	}
	observed, expected := make([]float64, len(ages)), make([]float64, len(ages))
	var personYears float64
	for i, age := range ages {
		sum := byAge[age]
		observed[i], expected[i] = sum.Observed/sum.PersonYears, sum.Expected/sum.PersonYears
		personYears += sum.PersonYears
	}
	expectancy := func(rates []float64) float64 {
		return lifetable.Expectancy(ages, rates, lifetable.Options{Sex: e.Sex})
	}
	life := Life{Place: e.Place, Sex: e.Sex, Year: year, Observed: expectancy(observed), Expected: expectancy(expected)}
	// To first order, the difference is the ages' excess deaths, each times the life expectancy that one more costs.
	costs := map[analysis.AgeGroup]float64{}
	for i, age := range ages {
		const step = 1e-7
		raised := slices.Clone(expected)
		raised[i] += step
		costs[age] = max(0, life.Expected-expectancy(raised)) / step / byAge[age].PersonYears
	}
	linear := e.Weighted(func(p excess.Part) float64 { return costs[p.Age] })
	life.Difference = analysis.NormalEstimate(life.Observed-life.Expected, (linear.Value-linear.Lower)/analysis.Z95)
	remaining := lifetable.WHO()
	life.YearsLost = e.Weighted(func(p excess.Part) float64 { return remaining.Of(p.Age) })
	life.YearsLostRate = life.YearsLost.Times(standard.Per / personYears)
	return life, !math.IsNaN(life.Difference.Upper) && !math.IsInf(life.Difference.Upper, 0)
}

// Lives returns each place and sex in each complete year of the period, where the ages allow a life table.
func (s *Study) Lives() ([]Life, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	estimates, err := s.each(Question{Place: true, Unit: analysis.ByYear},
		Question{Place: true, Sex: true, Unit: analysis.ByYear})
	var lives []Life
	causeOf := d.Strata.OneCause()
	// With one cause among several, a life table would be that of people who die of nothing else.
	isOfOneCause := func(p excess.Part) bool { return causeOf(p.Place) != "" }
	for _, e := range estimates {
		if life, ok := lifeOf(e, d.Strata.Calendar); ok && isKnown(e) && !slices.ContainsFunc(e.Parts(), isOfOneCause) {
			lives = append(lives, life)
		}
	}
	return lives, err
}

// LifeTable prints [Study.Lives].
func (s *Study) LifeTable() (*exhibit.Table, error) {
	const what = "Life expectancy and years of life lost"
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	if err := d.needsAges(what); err != nil {
		return nil, err
	}
	lives, err := s.Lives()
	if err != nil {
		return nil, err
	}
	if causeOf := d.Strata.OneCause(); len(lives) == 0 &&
		slices.ContainsFunc(d.Strata.Places(), func(place analysis.Place) bool { return causeOf(place) != "" }) {
		return nil, lack{what, "the deaths of all causes together"}
	}
	if len(lives) == 0 && s.config.Suppress > 0 {
		return nil, errNothingMore // the cause may be the suppression, or the data
	}
	if len(lives) == 0 {
		return nil, lack{what, "a complete year in the period, with deaths and population at every age, " +
			"in groups of at most ten years up to 75 or beyond"}
	}
	rows := tidy.Of(lives).Sort("place").Export("place sex year", "observed expected difference difference_lower "+
		"difference_upper years_lost years_lost_lower years_lost_upper years_lost_rate years_lost_rate_lower "+
		"years_lost_rate_upper")
	const expectancy, lost = "Life expectancy (years)", "Excess years of life lost"
	layout := table.Layout{Down: append(stub(rows, "sex"), "year"), Cells: []table.Cell{
		{Column: "observed", Span: expectancy, Format: two},
		{Column: "expected", Span: expectancy, Format: two},
		{Column: "difference", Span: expectancy, Format: two, Interval: table.Beside},
		{Column: "years_lost", Heading: "In all", Span: lost, Format: whole},
		{Column: "years_lost_rate", Heading: "Per 100,000", Span: lost, Format: whole, Interval: table.Beside},
	}}
	text := s.placesText(lifeTable)
	printed := tidy.Of(forPage(s, lives, func(l Life) analysis.Place { return l.Place }))
	layout.Print = func(tidy.Frame) tidy.Frame { return printed }
	if d.By.Sex && !s.hasFewPlaces() &&
		slices.ContainsFunc(lives, func(l Life) bool { return l.Sex == analysis.BothSexes }) {
		layout.Down = append(stub(rows), "year")
		printed = printed.Where("sex", string(analysis.BothSexes))
		text.Caption += " The attached data have each sex too."
	}
	return s.data.Tabulate(text, layout, rows, nil)
}
