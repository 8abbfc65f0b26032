// Package cmor is the study of Pallari et al., BMJ Glob Health 2024;9:e013018:
// age-standardised excess mortality, and what goes with it across countries.
//
// Its exhibits follow the paper's method. [Study.SoundIntervals] and
// [Study.ClusteredErrors] put sounder uncertainty beside it.
package cmor

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/pinned"
)

// Config holds the inputs and choices of the study.
type Config struct {
	Train  analysis.Years `toml:"train" comment:"The years that the baseline is fitted to."`
	Period analysis.Years `toml:"period" comment:"The years whose excess is wanted."`
	Cuts   []int          `toml:"cuts" comment:"The ages at which Tables S10 and S11 divide the population."`

	Cases           string  `toml:"cases" comment:"Daily files of cumulative cases, the stringency index and the share fully vaccinated. Each may be empty."`
	Stringency      string  `toml:"stringency"`
	Vaccinated      string  `toml:"vaccinated"`
	Lag             int     `toml:"lag" comment:"The weeks by which those lead mortality."`
	VaccinationFrom int     `toml:"vaccination_from" comment:"The first year whose models have vaccination."`
	HighestZ        float64 `toml:"highest_z" comment:"Weeks with a higher z-score are left out of the models."`

	Indicators        string  `toml:"indicators" comment:"A table with a column place and any of the indicators of Table S3. If empty, the paper's Table S12."`
	LeastCompleteness float64 `toml:"least_completeness" comment:"Countries that register a lower percentage of deaths are left out of the models."`

	CrudeDeaths     []string `toml:"crude_deaths" comment:"All-age deaths for the countries that have none by age. May be empty."`
	TotalPopulation []string `toml:"total_population" comment:"All-age populations for those, and for the incidence of cases. May be empty."`

	AnnualDeaths []string `toml:"annual_deaths,omitempty" comment:"Annual deaths by age, to cross-check those countries with their annual_population. May be empty."`

	Corrections []Correction `toml:"correction" comment:"Changes to single indicators."`
	Countries   []Country    `toml:"country" comment:"One block a country. One without deaths is shown as absent."`
}

// Country holds the inputs and choices for one place.
type Country struct {
	Place      analysis.Place    `toml:"place"`
	Deaths     []string          `toml:"deaths,omitempty"`
	Population []string          `toml:"population,omitempty"`
	Ages       analysis.AgeScale `toml:"ages"`
	// FirstWeek and LastWeek bound the weeks that are used. They are 1 and 52 if zero.
	FirstWeek int `toml:"first_week,omitempty"`
	LastWeek  int `toml:"last_week,omitempty"`
	// WeeksInYear turns a week's deaths into a rate. If zero it is the calendar's 52 or 53.
	WeeksInYear int `toml:"weeks_in_year,omitempty"`
	// Calendar, if set, is that by which its weeks are counted, whatever the file says.
	Calendar analysis.Calendar `toml:"calendar,omitempty"`
	// HoldPopulation gives the years after the population's last that year's, where the trend would be continued.
	HoldPopulation bool `toml:"hold_population,omitempty"`
	// AnnualPopulation goes with the study's annual deaths, if it has no weekly ones.
	AnnualPopulation []string `toml:"annual_population,omitempty"`
	// Nation, if set, is the place whose cases and measures stand for this one's.
	Nation analysis.Place `toml:"nation,omitempty"`
	// VaccinatedIn, if set, weights the places whose vaccination makes up this one's.
	VaccinatedIn map[analysis.Place]float64 `toml:"vaccinated_in,omitempty,inline"`
	// Figure is the id of the figure of its time-varying coefficients. It has none if empty.
	Figure string `toml:"figure,omitempty"`
	// Remark is shown with its age groups, and FigureRemark with its figure.
	Remark       string `toml:"remark,omitempty"`
	FigureRemark string `toml:"figure_remark,omitempty"`
}

// Correction replaces one indicator of one place. A value of NaN makes it missing.
type Correction struct {
	Place     analysis.Place `toml:"place"`
	Indicator string         `toml:"indicator"`
	Value     float64        `toml:"value"`
	Reason    string         `toml:"reason"`
}

// categories are the paper's age scales, from its category 1.
var categories = []analysis.AgeScale{
	analysis.OpenScale(0, 15, 45, 65), analysis.OpenScale(0, 20, 50, 70), analysis.OpenScale(0, 45, 65),
	analysis.OpenScale(0, 20, 70), analysis.OpenScale(0, 15, 65),
}

// Paper returns the paper's configuration.
func Paper() Config {
	country := func(place analysis.Place, category int, figure string, population ...string) Country {
		c := Country{Place: place, Ages: slices.Clone(categories[category-1]), Figure: figure, Population: population}
		if len(population) > 0 {
			c.Deaths = []string{"stmf/input-2023-02.rds"}
		}
		return c
	}
	const europe = "population/wpp2022-europe.rds"
	own := func(place string) string { return "population/wpp2019-" + place + ".csv" }
	c := Config{
		Train: analysis.Years{First: 2015, Last: 2019}, Period: analysis.Years{First: 2020, Last: 2021}, Cuts: []int{65, 70},
		Cases: "covid/jhu-cases-2022-03.csv", Stringency: "covid/oxcgrt-stringency.csv", Vaccinated: "covid/owid-vaccinated-2022-02.csv",
		Lag: 3, VaccinationFrom: 2021, HighestZ: 15, LeastCompleteness: 90,
		CrudeDeaths: []string{"world-mortality/2022-10.csv"}, TotalPopulation: []string{"population/worldbank-total.csv"},
		Corrections: []Correction{
			{"DNK", "median_age", 41.2, "the printed 137.753 is its population density; this value is from the UN's World Population Prospects"},
			{"BEL", "pm25", math.NaN(), "the printed 77.84 lies outside the range that the same authors state"},
		},
		Countries: []Country{
			country("AUS", 3, "S6", own("AUS")), country("AUT", 1, "S7", europe), country("BEL", 3, "S8", europe), country("BRA", 1, "S21"),
			country("CYP", 1, "S25"), country("DNK", 1, "S9", europe), country("GB-EAW", 1, "S24", pinned.NamesUnder("hmd/GBRTENW.Exposures")...),
			country("EST", 5, "S10", europe), country("FRA", 2, "S11", europe),
			country("GEO", 1, "S22"), country("GRC", 5, "S12", own("GRC")),
			country("ISR", 2, "S13", own("ISR")), country("ITA", 1, "S14", europe), country("KAZ", 2, ""), country("MUS", 2, ""),
			country("GB-NIR", 1, "S23", pinned.NamesUnder("hmd/GBR_NIR.Exposures")...), country("NOR", 1, "S15", europe), country("PER", 1, ""),
			country("POL", 1, "S16", europe), country("SVN", 1, "S17", europe), country("ESP", 5, "S18", europe), country("SWE", 2, "S19", europe),
			country("UKR", 4, "S26"), country("USA", 5, "S20", own("USA")),
		},
	}
	for _, place := range []analysis.Place{"AUS", "ISR"} {
		c.Country(place).Remark = "the paper's age groups for it are finer than the public data allow."
	}
	c.Country("EST").Remark = "the paper lists other age groups for it. These were inferred from its results, " +
		"so agreement on them is no independent test."
	c.Country("KAZ").FirstWeek, c.Country("MUS").FirstWeek, c.Country("SVN").LastWeek = 2, 2, 51
	usa, england, ireland := c.Country("USA"), c.Country("GB-EAW"), c.Country("GB-NIR")
	usa.Deaths, usa.FigureRemark = []string{"stmf/USAstmfout.csv"}, "the paper captions both Figure S6 and Figure S20 as Australia, and none as the USA; S20 is taken to be the USA's."
	c.Country("DNK").Calendar, usa.Calendar = analysis.MMWRWeeks, analysis.MMWRWeeks
	england.HoldPopulation = true
	c.AnnualDeaths = []string{"more/annual-deaths-by-age.csv"}
	c.Country("CYP").AnnualPopulation = []string{"population/eurostat-eu27-2024.csv"}
	for _, place := range []analysis.Place{"BRA", "GEO", "KAZ", "MUS", "PER", "UKR"} {
		c.Country(place).AnnualPopulation = []string{"more/wpp2019-" + string(place) + ".csv"}
	}
	england.FirstWeek, england.LastWeek, england.Nation = 2, 51, "GBR"
	england.VaccinatedIn = map[analysis.Place]float64{"England": 56.55, "Wales": 3.17} // millions, mid-2020
	ireland.LastWeek, ireland.WeeksInYear, ireland.Nation = 50, 52, "GBR"
	return c
}

// Country returns a place's part of the configuration, to read or to change, or nil.
func (c Config) Country(place analysis.Place) *Country {
	if i := slices.IndexFunc(c.Countries, func(country Country) bool { return country.Place == place }); i >= 0 {
		return &c.Countries[i]
	}
	return nil
}

// Keep leaves out every country but the given ones.
func (c *Config) Keep(places ...analysis.Place) {
	c.Countries = slices.DeleteFunc(slices.Clone(c.Countries), func(country Country) bool { return !slices.Contains(places, country.Place) })
}

// Default returns the paper's configuration, with the fictional countries for the demonstration data.
func Default(data *study.Data) Config {
	c := Paper()
	if !data.IsDemonstration() {
		return c
	}
	c.Cases, c.Stringency, c.Vaccinated, c.Indicators = study.DemoDaily, study.DemoDaily, study.DemoDaily, demoIndicators
	c.CrudeDeaths, c.TotalPopulation, c.Corrections, c.Countries = []string{study.DemoWeekly}, []string{study.DemoAnnual}, nil, nil
	c.AnnualDeaths = []string{study.DemoAnnual}
	for i, place := range demo.Places() {
		c.Countries = append(c.Countries, Country{Place: place, Deaths: c.CrudeDeaths, Population: c.TotalPopulation, Ages: categories[4*(i%2)], Figure: fmt.Sprint("S", 6+i)})
	}
	c.Country("XAE").Deaths = nil // to show an absent country
	c.Country("XAE").AnnualPopulation = c.AnnualDeaths
	return c
}

func (c Config) validate() error {
	if c.Train.Len() == 0 || c.Period.Len() == 0 || c.Train.Last >= c.Period.First {
		return fmt.Errorf("the training years (%s) must come before the period (%s)", c.Train, c.Period)
	}
	if len(c.Countries) == 0 {
		return errors.New("the configuration has no countries")
	}
	for i, country := range c.Countries {
		if _, err := shares(country.Ages); err != nil {
			return fmt.Errorf("%s: %w", country.Place.Name(), err)
		}
		if country.Calendar != "" && !country.Calendar.IsWeekly() {
			return fmt.Errorf("%s: the calendar is iso or mmwr, and not %q", country.Place.Name(), country.Calendar)
		}
		if slices.ContainsFunc(c.Countries[:i], func(other Country) bool {
			return other.Place == country.Place || other.Figure != "" && other.Figure == country.Figure
		}) {
			return fmt.Errorf("%s, or the id of its figure, is in the configuration twice", country.Place.Name())
		}
	}
	return nil
}

func (c Country) weeks() (first, last int) { return max(c.FirstWeek, 1), cmp.Or(c.LastWeek, 52) }

func (c Country) uses(t analysis.Time) bool {
	first, last := c.weeks()
	return first <= t.Period && t.Period <= last
}

func (c Config) inputs() []string {
	names := slices.Concat([]string{c.Cases, c.Stringency, c.Vaccinated}, c.CrudeDeaths, c.TotalPopulation)
	for _, country := range c.Countries {
		names = slices.Concat(names, country.Deaths, country.Population)
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}
