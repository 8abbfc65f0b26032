// Package islamexcess is the study of Islam et al., BMJ 2021;373:n1137: excess
// deaths by age and sex, against a harmonic baseline.
//
// Its exhibits follow the paper's method, whose intervals are too narrow;
// [Study.SoundIntervals] puts wider ones beside them.
package islamexcess

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/pinned"
)

// Config holds the inputs and choices of the study.
type Config struct {
	Deaths            []string `toml:"deaths" comment:"Files of weekly deaths by sex and age."`
	Exposures         []string `toml:"exposures" comment:"Files that give each year's population. If empty, the files of deaths do."`
	DetailedDeaths    []string `toml:"detailed_deaths" comment:"The same in finer age groups, for Figure S6. It is left out if these are empty."`
	DetailedExposures []string `toml:"detailed_exposures"`

	Places []analysis.Place `toml:"places" comment:"ISO codes or names. Empty means every place in the files."`
	Train  analysis.Years   `toml:"train" comment:"The years that the baseline is fitted to."`
	Period analysis.Years   `toml:"period" comment:"The years whose excess is wanted."`

	Ages         analysis.AgeScale `toml:"ages" comment:"The age groups of all exhibits but Figure S6, which has the detailed ones."`
	DetailedAges analysis.AgeScale `toml:"detailed_ages"`
	Harmonics    int               `toml:"harmonics" comment:"The number of the baseline's seasonal waves."`
	KnotsPerYear int               `toml:"knots_per_year" comment:"The knots of the spline that smooths the percent change."`

	LeaveOut  map[analysis.Place][]analysis.DateRange `toml:"leave_out" comment:"Each place's dates not to train on, such as severe winters."`
	Providers map[analysis.Place]string               `toml:"providers" comment:"Who is credited with each place's deaths, in Table S1."`
}

// ProviderFile is the name of the provider's own pooled STMF output. In a data
// folder without the two pinned R tables, it serves in place of both.
const ProviderFile = "stmf/stmf.csv"

// Paper returns the paper's configuration.
func Paper() Config {
	c := Config{
		Deaths: []string{"stmf/output-2021-05.RData"}, Exposures: []string{"stmf/exposures-2020-12.RData"},
		DetailedDeaths: []string{"stmf/input-2023-02.rds"},
		Places:         analysis.SortedByName(slices.Collect(maps.Keys(paperProviders))),
		Providers:      maps.Clone(paperProviders),
		Train:          analysis.Years{First: 2016, Last: 2019}, Period: analysis.Year(2020),
		LeaveOut: map[analysis.Place][]analysis.DateRange{},
		Ages:     analysis.OpenScale(0, 15, 65, 75, 85), DetailedAges: analysis.ClosedScale(15, 25, 35, 45, 55, 65),
		Harmonics: 2, KnotsPerYear: 12,
	}
	leaveOut := func(dates []analysis.DateRange, places ...analysis.Place) {
		for _, place := range places {
			c.LeaveOut[place] = slices.Clone(dates)
		}
	}
	leaveOut(winters(2016, 2017), "AUT", "BEL", "CZE", "GB-EAW", "EST", "FIN", "DEU", "GB-NIR", "SVK", "NOR", "POL", "SWE", "CHE", "NLD")
	leaveOut(winters(2016, 2018), "GRC", "PRT")
	leaveOut(winters(2016, 2017, 2018), "HUN", "LTU", "SVN", "ESP")
	leaveOut(winters(2017), "DNK", "LVA", "USA", "GB-SCT", "KOR")
	leaveOut(winters(2016), "FRA", "ISR", "ITA")
	leaveOut([]analysis.DateRange{{First: analysis.Date(2017, time.June, 1), Last: analysis.Date(2017, time.August, 31)}}, "NZL")
	for _, place := range c.Places {
		c.DetailedExposures = append(c.DetailedExposures, pinned.NamesUnder("hmd/"+place.HMDCode()+".Exposures")...)
	}
	return c
}

// winters returns December to April, for the winters that begin in the given years.
func winters(years ...int) []analysis.DateRange {
	ranges := make([]analysis.DateRange, len(years))
	for i, year := range years {
		ranges[i] = analysis.DateRange{First: analysis.Date(year, time.December, 1), Last: analysis.Date(year+1, time.April, 30)}
	}
	return ranges
}

const simulated = "Simulated by Graunt"

// paperProviders are as the paper's Table S1 gives them.
var paperProviders = map[analysis.Place]string{
	"AUT": "Statistik Austria", "BEL": "STATBEL and Eurostat", "CHE": "Eurostat and Swiss Federal Statistical Office",
	"CZE": "Statistical Office and Eurostat", "DEU": "Statistisches Bundesamt", "DNK": "Statistics Denmark",
	"ESP": "National Statistical Office", "EST": "Eurostat", "FIN": "Statistics Finland", "FRA": "INSERM",
	"GB-EAW": "Office for National Statistics", "GB-NIR": "Eurostat", "GB-SCT": "National Statistical Office",
	"GRC": "Eurostat", "HUN": "Eurostat", "ISR": "Statistical office", "ITA": "ISTAT", "KOR": "Statistics Korea",
	"LTU": "Statistics Lithuania", "LVA": "Eurostat", "NLD": "Statistics Netherlands", "NOR": "Statistics Norway",
	"NZL": "Statistics New Zealand", "POL": "Eurostat", "PRT": "Direção-Geral da Saúde", "SVK": "Eurostat",
	"SVN": "Eurostat", "SWE": "Statistics Sweden", "USA": "Centers for Disease Control and Prevention",
}

// Default returns the paper's configuration, fitted to the data at hand: the
// fictional countries for the demonstration data, and [ProviderFile] where it serves.
func Default(data *study.Data) Config {
	c := Paper()
	switch {
	case data.IsDemonstration():
		c.Deaths, c.Exposures = []string{study.DemoWeekly}, []string{study.DemoAnnual}
		c.DetailedDeaths, c.DetailedExposures = c.Deaths, c.Exposures
		c.Places, c.Providers, c.LeaveOut = demo.Places(), map[analysis.Place]string{}, map[analysis.Place][]analysis.DateRange{}
		for _, place := range c.Places {
			c.Providers[place], c.LeaveOut[place] = simulated, demo.InfluenzaSeasons(place)
		}
	case !data.Has(c.Deaths[0]) && !data.Has(c.Exposures[0]) && data.Has(ProviderFile):
		c.Deaths, c.Exposures = []string{ProviderFile}, []string{ProviderFile}
	}
	return c
}

func (c Config) validate() error {
	switch {
	case len(c.Deaths) == 0:
		return errors.New("the configuration has no files of deaths")
	case len(c.Ages) == 0:
		return errors.New("the configuration has no age groups")
	case c.Train.Len() == 0 || c.Period.Len() == 0 || c.Train.Last >= c.Period.First:
		return fmt.Errorf("the training years (%s) must come before the period (%s)", c.Train, c.Period)
	case c.Harmonics < 1 || c.KnotsPerYear < 0:
		return errors.New("the configuration needs at least one harmonic, and knots that are not negative")
	}
	return errors.Join(c.Ages.Validate(), c.DetailedAges.Validate())
}

// years are all that the study looks at.
func (c Config) years() analysis.Years { return c.Train.Union(c.Period) }

// The paper's years have 52 weeks: week 53 is dropped.
const lastWeek = 52

func weeksOf(years analysis.Years) analysis.Span {
	return analysis.Span{First: analysis.Time{Year: years.First, Period: 1}, Last: analysis.Time{Year: years.Last, Period: lastWeek}}
}
