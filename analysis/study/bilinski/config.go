// Package bilinski is the study of Bilinski and Emanuel, JAMA 2020, doi
// 10.1001/jama.2020.20717: COVID-19 and excess deaths in one country against its peers.
//
// Its exhibits follow the paper's method. [Study.SoundRatios] puts sounder uncertainty beside it.
package bilinski

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/study"
)

// Config holds the inputs and choices of the study.
type Config struct {
	Daily  string   `toml:"daily" comment:"Cumulative COVID-19 cases and deaths by day, with each place's population."`
	Weekly []string `toml:"weekly" comment:"Deaths of all causes by week."`

	Reference analysis.Place   `toml:"reference" comment:"The place that the others are compared with."`
	Places    []analysis.Place `toml:"places" comment:"The places to compare. If empty, the next five keys choose them."`
	Members   string           `toml:"members" comment:"A table of candidates, with a column Country. If empty, every place in the daily file."`
	GDP       string           `toml:"gdp" comment:"GDP per head as the World Bank ships it. May be empty."`
	GDPYear   int              `toml:"gdp_year"`
	LeastGDP  float64          `toml:"least_gdp"`
	LeastSize float64          `toml:"least_population"`
	Groups    []float64        `toml:"groups" comment:"The deaths per 100,000 that divide the places into groups."`

	End      time.Time      `toml:"end" comment:"The last day of Table 1."`
	Year     int            `toml:"year" comment:"Table 2 compares this year, up to last_week, with the mean of the baseline years."`
	LastWeek int            `toml:"last_week"`
	Baseline analysis.Years `toml:"baseline"`
	Onset    float64        `toml:"onset" comment:"The cases per million with which a place's epidemic starts."`

	Periods    []Period    `toml:"period" comment:"One block a period. Percentages are of the reference's deaths in the first."`
	Backdating []Backdated `toml:"backdated" comment:"Dates that take the cumulative deaths of the day after them."`
}

// Period is a stretch of time that ends with the study's.
type Period struct {
	Name string `toml:"name"`
	// From is the first day in Table 1. If zero, every death counts.
	From time.Time `toml:"from,omitempty"`
	// FromWeek is the first week in Table 2. If zero, it is that of each place's onset.
	FromWeek int `toml:"from_week,omitempty"`
}

// Backdated moves deaths that a place reported in one batch.
type Backdated struct {
	Place analysis.Place     `toml:"place"`
	Dates analysis.DateRange `toml:"dates"`
}

// Paper returns the paper's configuration.
func Paper() Config {
	return Config{
		Daily: "covid/ecdc-2020-10-04.csv", Weekly: []string{"bilinski/weekly-deaths.RData"}, Reference: "USA",
		Members: "bilinski/oecd-members.csv", GDP: "bilinski/gdp-per-head.csv", GDPYear: 2019, LeastGDP: 25_000, LeastSize: 5e6, Groups: []float64{5, 25},
		End: analysis.Date(2020, 9, 19), Year: 2020, LastWeek: 30, Baseline: analysis.Years{First: 2015, Last: 2019}, Onset: 1,
		Periods:    []Period{{Name: "start"}, {"may10", analysis.Date(2020, 5, 10), 20}, {"jun7", analysis.Date(2020, 6, 7), 24}},
		Backdating: []Backdated{{"ESP", analysis.DateRange{First: analysis.Date(2020, 5, 22), Last: analysis.Date(2020, 6, 18)}}},
	}
}

// Default returns the paper's configuration, with the fictional countries for the demonstration data.
func Default(data *study.Data) Config {
	c := Paper()
	if data.IsDemonstration() {
		c.Daily, c.Weekly, c.Places, c.Reference, c.Backdating = study.DemoDaily, []string{study.DemoWeekly}, demo.Places(), demo.Places()[0], nil
	}
	return c
}

func (c Config) validate() error {
	switch {
	case len(c.Periods) == 0:
		return errors.New("the configuration has no period")
	case c.Baseline.Len() == 0 || c.Baseline.Contains(c.Year):
		return fmt.Errorf("the baseline years (%s) must not hold the year %d", c.Baseline, c.Year)
	case !slices.IsSorted(c.Groups):
		return errors.New("the groups' bounds must rise")
	}
	for i, p := range c.Periods {
		if p.From.After(c.End) || p.FromWeek > c.LastWeek || slices.ContainsFunc(c.Periods[:i], func(q Period) bool { return q.Name == p.Name }) {
			return fmt.Errorf("the period %q starts after the end, or is there twice", p.Name)
		}
	}
	return nil
}
