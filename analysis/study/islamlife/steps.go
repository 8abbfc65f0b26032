package islamlife

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/internal/kept"
	"example.org/graunt/analysis/ungroup"
	"example.org/graunt/internal/parallel"
)

// Study runs the steps for one configuration. Each step is computed when it
// is first needed, and once. Do not change what a step returns.
type Study struct {
	config Config
	data   *study.Data

	annual, weekly func() (*analysis.Table, error)
	countries      func() (*Countries, error)
	results        func() (*Results, error)
}

// New returns the study. It reads nothing yet.
func New(data *study.Data, config Config) *Study {
	config.Exceptions = config.exceptionsFor(data)
	s := &Study{config: config, data: data}
	s.annual = keep(s, "annual", slices.Concat(config.Annual, config.exceptionFiles(annualOf)), s.readAnnual)
	s.weekly = keep(s, "weekly", slices.Concat(config.Weekly, config.exceptionFiles(weeklyOf)), s.readWeekly)
	s.countries = sync.OnceValues(s.prepare)
	inputs := slices.Concat(config.Annual, config.Weekly, config.exceptionFiles(Exception.files))
	s.results = keep(s, "results", inputs, s.simulate)
	return s
}

func keep[T any](s *Study, name string, inputs []string, compute func() (T, error)) func() (T, error) {
	step := kept.Step{Name: "islam-life " + name, Choices: s.config, Inputs: inputs}
	return sync.OnceValues(func() (T, error) { return kept.Result(s.data, step, compute) })
}

// Annual is step 1: annual deaths and exposures, in the life table's age groups.
func (s *Study) Annual() (*analysis.Table, error) { return s.annual() }

func (s *Study) readAnnual() (*analysis.Table, error) {
	if err := s.config.validate(); err != nil {
		return nil, err
	}
	return s.readWithExceptions(s.config.Annual, annualOf, s.readYears)
}

func (s *Study) readYears(names []string, places []analysis.Place) (*analysis.Table, error) {
	table, err := s.data.Table(names...)
	if err != nil {
		return nil, err
	}
	if table.Calendar != analysis.Annual || !table.HasDeaths() || !table.HasPopulation() {
		return nil, s.data.Unfit(names, "does not hold both annual deaths and exposures")
	}
	want := analysis.Selection{Places: places, Sexes: study.Sexes, Years: s.config.years()}
	return table.Select(want).SpreadUnknown().RegroupEach(s.config.Ages), nil
}

func (s *Study) readWeekly() (*analysis.Table, error) {
	if len(s.config.Weekly) == 0 {
		return &analysis.Table{Calendar: analysis.ISOWeeks}, nil
	}
	return s.readWithExceptions(s.config.Weekly, weeklyOf, s.readWeeks)
}

func (s *Study) readWeeks(names []string, places []analysis.Place) (*analysis.Table, error) {
	table, err := s.data.WeeklyDeaths(names...)
	if err != nil {
		return nil, err
	}
	// The year's first and last days may lie in a week of the year before or after.
	dates := analysis.Annual.Dates(analysis.Time{Year: s.config.Year, Period: 1})
	years := analysis.Years{First: table.Calendar.TimeOf(dates.First).Year, Last: table.Calendar.TimeOf(dates.Last).Year}
	return table.Select(analysis.Selection{Places: places, Sexes: study.Sexes, Years: years}).SpreadUnknown(), nil
}

// Country holds one place's forecast and its observed year.
type Country struct {
	Place     analysis.Place
	Forecasts map[analysis.Sex]*leecarter.Forecast
	// Observed has each sex and their total.
	Observed map[analysis.Sex]analysis.Counts
	// FromWeeks says that the year's deaths were summed from weeks, and its exposures projected.
	FromWeeks bool
}

// Countries are the places that have both, in order of name.
type Countries struct {
	List  []*Country
	Notes analysis.Notes
}

// Places returns the countries' places.
func (c *Countries) Places() []analysis.Place {
	places := make([]analysis.Place, len(c.List))
	for i, country := range c.List {
		places[i] = country.Place
	}
	return places
}

// Of returns a place's country, or nil.
func (c *Countries) Of(place analysis.Place) *Country {
	if i := slices.Index(c.Places(), place); i >= 0 {
		return c.List[i]
	}
	return nil
}

// Countries is step 2: each place's Lee–Carter forecast by sex, and its observed counts.
func (s *Study) Countries() (*Countries, error) { return s.countries() }

func (s *Study) country(place analysis.Place) (*Country, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	if c := countries.Of(place); c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("the study has no results for %s", place.Name())
}

// Forecast returns the forecast of one place, for female or male.
func (s *Study) Forecast(place analysis.Place, sex analysis.Sex) (*leecarter.Forecast, error) {
	c, err := s.country(place)
	if err != nil {
		return nil, err
	}
	if c.Forecasts[sex] == nil {
		return nil, errors.New("forecasts are made for female and male")
	}
	return c.Forecasts[sex], nil
}

// LifeTable returns the observed life table of one place and sex.
func (s *Study) LifeTable(place analysis.Place, sex analysis.Sex) (lifetable.Labelled, error) {
	c, err := s.country(place)
	if err != nil {
		return lifetable.Labelled{}, err
	}
	table, err := lifetable.New(c.Observed[sex], tableOptions(sex))
	return lifetable.Labelled{Place: place, Sex: sex, Year: s.config.Year, Table: table}, err
}

// tableOptions are the paper's: Coale and Demeny for infants, and half the width elsewhere.
func tableOptions(sex analysis.Sex) lifetable.Options {
	return lifetable.Options{Sex: sex, Infant: lifetable.CoaleDemeny, MidpointAtOne: true}
}

// refitOptions are those of the R package with which the paper refitted k(t): 2.6 years of 5.
var refitOptions = lifetable.Options{Infant: lifetable.CoaleDemeny, Share: 0.52}

func (s *Study) prepare() (*Countries, error) {
	annual, err := s.Annual()
	if err != nil {
		return nil, err
	}
	weekly, err := s.weekly()
	if err != nil {
		return nil, err
	}
	places := study.Places(s.config.Places, annual)
	list, failures := make([]*Country, len(places)), make([]error, len(places))
	parallel.Each(len(places), func(i int) { list[i], failures[i] = s.prepareCountry(annual, weekly, places[i]) })
	all := &Countries{Notes: annual.Notes}
	for i, c := range list {
		if failures[i] != nil {
			all.Notes.Add(places[i], "left out: %v.", failures[i])
			continue
		}
		all.List = append(all.List, c)
		for _, sex := range study.Sexes {
			all.Notes.Merge(c.Forecasts[sex].Notes)
		}
		s.noteOn(c, &all.Notes)
		if c.FromWeeks {
			all.Notes.Merge(weekly.Notes.For(c.Place))
		}
	}
	if len(all.List) == 0 {
		return nil, s.data.Unfit(s.config.Annual, fmt.Sprintf("gives no place of the study a result (%v)", cmp.Or(cmp.Or(failures...), errors.New("it has no deaths by sex at the study's ages"))))
	}
	return all, nil
}

func (s *Study) countsOf(annual *analysis.Table, place analysis.Place, sex analysis.Sex, year int) (analysis.Counts, bool) {
	counts := annual.Counts(place, sex, analysis.Time{Year: year, Period: 1})
	return counts, counts.IsComplete() && len(counts) == len(s.config.Ages)
}

func (s *Study) prepareCountry(annual, weekly *analysis.Table, place analysis.Place) (*Country, error) {
	exception, last := s.config.Exceptions[place], s.config.Year
	if exception.FromWeeks || len(exception.YearDeaths) > 0 {
		last--
	}
	for ; last >= s.config.Train.First; last-- {
		_, hasFemale := s.countsOf(annual, place, analysis.Female, last)
		if _, hasMale := s.countsOf(annual, place, analysis.Male, last); hasFemale && hasMale {
			break
		}
	}
	if last < s.config.Train.First {
		return nil, fmt.Errorf("there are no annual deaths and exposures by sex at the ages %s", s.config.Ages.Label())
	}
	model := leecarter.Model{Train: s.config.Train, Adjustment: s.config.Adjustment, JumpOff: s.config.JumpOff, LifeTable: refitOptions}
	model.Train.Last = min(model.Train.Last, last, cmp.Or(s.config.LastTrained[place], last))
	c := &Country{Place: place, Forecasts: map[analysis.Sex]*leecarter.Forecast{},
		Observed: map[analysis.Sex]analysis.Counts{}}
	c.FromWeeks = last < s.config.Year && len(exception.YearDeaths) == 0
	for _, sex := range study.Sexes {
		fit, err := model.Fit(annual, place, sex)
		if err != nil {
			return nil, err
		}
		if c.Forecasts[sex], err = fit.Forecast(s.config.Year); err != nil {
			return nil, err
		}
		if c.Observed[sex], _ = s.countsOf(annual, place, sex, last); last == s.config.Year {
			continue
		}
		if c.Observed[sex], err = s.project(c.Observed[sex], last, fit); err != nil {
			return nil, err
		}
		if c.FromWeeks {
			c.Observed[sex], err = s.fromWeeks(weekly, c, sex)
		} else {
			c.Observed[sex], err = s.withYearDeaths(c, sex)
		}
		if err != nil {
			return nil, err
		}
	}
	var err error
	c.Observed[analysis.BothSexes], err = c.Observed[analysis.Female].Plus(c.Observed[analysis.Male])
	return c, err
}

func (s *Study) project(counts analysis.Counts, from int, fit *leecarter.Fit) (analysis.Counts, error) {
	var rates [][]float64
	for year := from + 1; year <= s.config.Year; year++ {
		forecast, err := fit.Forecast(year)
		if err != nil {
			return nil, err
		}
		rates = append(rates, forecast.Mean)
	}
	return population.Project(counts, rates...)
}

// expected returns the deaths that the forecast gives the year's exposures.
func (c *Country) expected(sex analysis.Sex) analysis.Counts {
	if sex == analysis.BothSexes {
		both, _ := c.expected(analysis.Female).Plus(c.expected(analysis.Male)) // their ages are the same
		return both
	}
	return c.Observed[sex].AtRates(c.Forecasts[sex].Mean)
}

// fromWeeks splits each week's deaths by the expected ones, and sums them to the calendar year.
func (s *Study) fromWeeks(weekly *analysis.Table, c *Country, sex analysis.Sex) (analysis.Counts, error) {
	split, err := ungroup.Table(weekly, c.Place, sex, c.expected(sex))
	if err != nil {
		return nil, err
	}
	counts, complete := s.countsOf(split.CalendarYears(), c.Place, sex, s.config.Year)
	if !complete {
		return nil, fmt.Errorf("neither annual nor weekly deaths cover all of %d", s.config.Year)
	}
	return counts, nil
}
