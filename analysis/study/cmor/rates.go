package cmor

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/internal/kept"
	"example.org/graunt/internal/parallel"
)

// Study runs the steps for one configuration. Each step is computed when it
// is first needed, and once. Do not change what a step returns.
type Study struct {
	config Config
	data   *study.Data

	baselines  func() (*Baselines, error)
	indicators func() (*Indicators, error)
	weeks      func() (*Weeks, error)
}

// New returns the study. It reads nothing yet.
func New(data *study.Data, config Config) *Study {
	config.Countries = slices.SortedStableFunc(slices.Values(config.Countries), func(a, b Country) int { return strings.Compare(a.Place.Name(), b.Place.Name()) })
	s := &Study{config: config, data: data}
	s.baselines, s.indicators, s.weeks = sync.OnceValues(s.fit), sync.OnceValues(s.readIndicators), sync.OnceValues(s.gatherWeeks)
	return s
}

// shares are the WHO's weights as printed, which the paper does not scale to sum to 1.
func shares(ages analysis.AgeScale) ([]float64, error) {
	who := standard.WHO2000()
	weights, err := who.Shares(ages)
	floats.Scale(floats.Sum(who.Weights)/100, weights)
	return weights, err
}

// Rates is the weekly rate of one stratum with its baseline. The rate of all
// ages is standardised, and that of a band of ages crude.
type Rates struct {
	*excess.Baseline
	weekly standard.RateSeries
}

// Baselines holds the rates of each stratum that could be fitted.
type Baselines struct {
	// Places are those that have a rate for the total, in order of name.
	Places []analysis.Place
	// Absent says why the others have none. Notes are on the data of those that do.
	Absent, Notes analysis.Notes

	rates  map[analysis.Stratum]Rates
	tables map[analysis.Place]*analysis.Table
}

// Baselines is step 1: weekly rates, and a quasi-Poisson baseline for each.
func (s *Study) Baselines() (*Baselines, error) { return s.baselines() }

// Baseline returns that of one place's age-standardised rate.
func (s *Study) Baseline(place analysis.Place, sex analysis.Sex) (*excess.Baseline, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	if r, ok := baselines.rates[analysis.Stratum{Place: place, Sex: sex, Age: analysis.AllAges}]; ok {
		return r.Baseline, nil
	}
	return nil, fmt.Errorf("the study has no rate for %s, %s", place.Name(), sex)
}

func total(place analysis.Place) analysis.Stratum {
	return analysis.Stratum{Place: place, Sex: analysis.BothSexes, Age: analysis.AllAges}
}

func (s *Study) fit() (*Baselines, error) {
	if err := s.config.validate(); err != nil {
		return nil, err
	}
	parts, err := parallel.Map(s.config.Countries, s.fitCountry)
	if err != nil {
		return nil, err
	}
	all := &Baselines{rates: map[analysis.Stratum]Rates{}, tables: map[analysis.Place]*analysis.Table{}}
	for _, part := range parts {
		all.Places = append(all.Places, part.Places...)
		all.Absent.Merge(part.Absent)
		all.Notes.Merge(part.Notes)
		maps.Copy(all.rates, part.rates)
		maps.Copy(all.tables, part.tables)
	}
	if len(all.Places) == 0 {
		return nil, fmt.Errorf("no country has a result: %s", strings.Join(all.Absent.Lines(), " "))
	}
	return all, nil
}

func (s *Study) fitCountry(c Country) (*Baselines, error) {
	own := &Baselines{rates: map[analysis.Stratum]Rates{}}
	if len(c.Deaths) == 0 {
		own.Absent.Add(c.Place, "absent, as the configuration has no weekly deaths by age for it.")
		return own, nil
	}
	table, err := s.keep("deaths", c, c.Deaths, s.readCountry)
	if err != nil {
		return nil, err
	}
	var people *analysis.Table
	if len(c.Population) > 0 && len(table.Series) > 0 {
		if people, err = s.keep("population", c, c.Population, s.readPeople); err != nil {
			return nil, err
		}
	}
	periodsIn := func(year int) int { return cmp.Or(c.WeeksInYear, table.Calendar.PeriodsIn(year)) }
	add := func(sex analysis.Sex, ages analysis.AgeScale, weights []float64) error {
		// Deaths and population may cut the ages differently, so they are joined only after both are regrouped.
		joined, err := join(table.Select(analysis.Selection{Sexes: []analysis.Sex{sex}}).Regroup(ages), people)
		if err != nil {
			return err
		}
		weekly := standard.Series(joined, c.Place, sex, ages, weights, periodsIn)
		b, err := excess.Harmonic{Train: s.config.Train}.Fit(weekly.Series)
		if err == nil && len(weekly.In(s.config.Period).Points) > 0 {
			own.rates[b.Stratum] = Rates{b, weekly}
			own.Notes.Merge(slices.Concat(joined.Notes, b.Notes))
		}
		return nil
	}
	weights, _ := shares(c.Ages)
	for _, sex := range study.SexesAndTotal {
		if err := add(sex, c.Ages, weights); err != nil {
			return nil, err
		}
	}
	for _, cut := range s.config.Cuts {
		for _, band := range analysis.OpenScale(0, cut) {
			if err := add(analysis.BothSexes, analysis.AgeScale{band}, []float64{1}); err != nil {
				return nil, err
			}
		}
	}
	if _, ok := own.rates[total(c.Place)]; !ok {
		own = &Baselines{}
		own.Absent.Add(c.Place, "absent, as its files lack deaths or population at the ages %s for %s or %s.", c.Ages.Label(), s.config.Train, s.config.Period)
		return own, nil
	}
	own.Places, own.tables = []analysis.Place{c.Place}, map[analysis.Place]*analysis.Table{c.Place: table}
	return own, nil
}

func (s *Study) readCountry(c Country) (*analysis.Table, error) {
	all, err := s.data.Table(c.Deaths...)
	if err != nil {
		return nil, err
	}
	table := all.Select(analysis.Selection{Places: []analysis.Place{c.Place}, Years: s.config.Train.Union(s.config.Period)})
	if !table.Calendar.IsWeekly() || !all.HasDeaths() {
		return nil, s.data.Unfit(c.Deaths, "holds no weekly deaths")
	}
	calendar := cmp.Or(c.Calendar, table.Calendar)
	isUnused := func(p analysis.Point) bool { return !c.uses(p.Time) || p.Period > calendar.PeriodsIn(p.Year) }
	table = table.DropUndated().SpreadUnknown().WithBothSexes().Map(func(series analysis.Series) analysis.Series {
		series.Points = slices.DeleteFunc(slices.Clone(series.Points), isUnused)
		series.Calendar = cmp.Or(c.Calendar, series.Calendar)
		return series
	})
	table.Calendar = calendar
	return table, nil
}

func (s *Study) readPeople(c Country) (*analysis.Table, error) {
	annual, err := s.data.AnnualPopulation(c.Population...)
	if err != nil {
		return nil, err
	}
	years := s.config.Train.Union(s.config.Period)
	people := annual.Select(analysis.Selection{Places: []analysis.Place{c.Place}, Years: years})
	if !c.HoldPopulation {
		return people, nil
	}
	return people.Map(func(series analysis.Series) analysis.Series {
		series.Points = slices.Clone(series.Points)
		for n := len(series.Points); n > 0 && series.Points[n-1].Year < years.Last; n++ {
			next := series.Points[n-1]
			next.Year++
			series.Points = append(series.Points, next)
		}
		return series
	}), nil
}

type countryReader func(Country) (*analysis.Table, error)

func (s *Study) keep(name string, c Country, inputs []string, read countryReader) (*analysis.Table, error) {
	step := kept.Step{Name: "cmor " + name, Choices: []any{c, s.config.Train, s.config.Period}, Inputs: inputs}
	return kept.Result(s.data, step, func() (*analysis.Table, error) { return read(c) })
}

// join gives the deaths their population. Without one they keep any of their own.
func join(deaths, people *analysis.Table) (*analysis.Table, error) {
	if people == nil || len(deaths.Series) == 0 {
		return deaths, nil
	}
	return population.AttachYearly(deaths, people)
}

// average returns a stratum's mean rates over some years, and whether it has
// any. Notes get the weeks that it lacks.
func (s *Study) average(baselines *Baselines, stratum analysis.Stratum, years analysis.Years, notes *analysis.Notes) (excess.Average, bool) {
	r, ok := baselines.rates[stratum]
	if !ok {
		return excess.Average{Observed: math.NaN(), Expected: analysis.MissingEstimate()}, false
	}
	a := r.Average(years.Span())
	wanted := slices.DeleteFunc(r.Calendar.Periods(years), func(t analysis.Time) bool { return !s.config.Country(stratum.Place).uses(t) })
	if a.Periods > 0 && a.Periods < len(wanted) {
		notes.Add(stratum.Place, "the rates for sex %s, age %s rest on %d of %d weeks.", stratum.Sex, stratum.Age.Label(), a.Periods, len(wanted))
	}
	return a, a.Periods > 0
}

// yearID returns the id of the exhibit of the period's i-th year. The paper has two.
func (s *Study) yearID(year int, first, second string) string {
	switch year - s.config.Period.First {
	case 0:
		return first
	case 1:
		return second
	}
	return fmt.Sprint(second, "-", year)
}

// eachYear makes an exhibit for each year of the period.
type yearlyTable func(baselines *Baselines, year int) (*exhibit.Table, error)

func (s *Study) eachYear(build yearlyTable) ([]*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	years := slices.Collect(s.config.Period.All())
	return study.Each(years, func(_, year int) (*exhibit.Table, error) { return build(baselines, year) })
}
