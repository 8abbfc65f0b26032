// Package villani is the study of Villani et al., BMJ Glob Health 2021;6:e006422:
// standardised mortality ratios for COVID-19 in a first and in later waves, and what goes with them.
//
// The paper prints its own inputs, so the study also runs without any file.
// [Study.PairedDifferences] and [Study.SplitStability] put sounder uncertainty beside its method.
package villani

import (
	"errors"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/study"
)

// Config holds the inputs and choices of the study.
type Config struct {
	Deaths         string   `toml:"deaths" comment:"Cumulative COVID-19 deaths of each place by day."`
	ReferenceAges  string   `toml:"reference_deaths" comment:"The reference's cumulative deaths by day and age."`
	Population     []string `toml:"population" comment:"Populations by age. A place is taken from the first file that has it."`
	PopulationYear int      `toml:"population_year" comment:"A place that lacks this year takes the year before."`

	Reference analysis.Place    `toml:"reference" comment:"The place whose death rates are the standard."`
	Places    []analysis.Place  `toml:"places" comment:"If empty, every place that has indicators."`
	Ages      analysis.AgeScale `toml:"ages"`

	FirstWaveEnd time.Time `toml:"first_wave_end,omitempty" comment:"If absent, the trough of the reference's deaths between its two peaks."`
	End          time.Time `toml:"end"`

	Indicators []string `toml:"indicators" comment:"Tables with a column place and a column for each indicator. One whose name ends in _first or _later is for that wave only. If empty, the paper's Tables S2 and S3."`
	Young      string   `toml:"young" comment:"A table with the columns place, deaths_young and deaths. If empty, the paper's Table S4."`
	YoungBelow int      `toml:"young_below" comment:"The age below which deaths_young are counted."`

	TreeP float64 `toml:"tree_p" comment:"The trees may split on the indicators with a p value up to this."`
	Draws int     `toml:"draws" comment:"The size and the random state of the bootstrap."`
	Seed  uint64  `toml:"seed"`

	UsePrinted bool `toml:"use_printed" comment:"If true, Table 2, the figures and the trees take the paper's printed SMRs as input, and say so. Set it to false for your own data."`
}

// Paper returns the paper's configuration.
func Paper() Config {
	c := Config{
		Deaths: "covid/jhu-deaths-2021-06-25.csv", ReferenceAges: "covid/iss-deaths-by-age.csv",
		Population: []string{"population/eurostat-eu27-2024.csv", "population/eurostat-2025.csv"}, PopulationYear: 2020,
		Reference: "ITA", Ages: analysis.OpenScale(0, 10, 20, 30, 40, 50, 60, 70, 80),
		FirstWaveEnd: analysis.Date(2020, 8, 18), End: analysis.Date(2021, 6, 23),
		YoungBelow: 70, TreeP: 0.005, Draws: 2000, Seed: 1, UsePrinted: true,
	}
	for code := range strings.FieldsSeq("AUT BEL BGR HRV CYP CZE DNK EST FIN FRA DEU GRC HUN ISL IRL ITA LVA LTU LUX MLT NLD NOR POL PRT ROU SVK SVN ESP SWE CHE GBR") {
		c.Places = append(c.Places, analysis.Place(code))
	}
	return c
}

// Default returns the paper's configuration, which serves with and without files.
func Default(*study.Data) Config { return Paper() }

func (c Config) validate() error {
	if !c.End.After(c.FirstWaveEnd) {
		return errors.New("the first wave must end before the study does")
	}
	if _, ok := c.Ages.Tile(analysis.AllAges); !ok || len(c.Ages) < 2 {
		return errors.New("the age groups must be two or more, and cover all ages")
	}
	return c.Ages.Validate()
}
