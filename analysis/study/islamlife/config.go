// Package islamlife is the study of Islam et al., BMJ 2021;375:e066768: life
// expectancy and years of life lost in one year, against a Lee–Carter forecast.
//
// Its exhibits follow the paper's method, whose intervals are too narrow;
// [Study.SoundIntervals] puts the model's own beside them.
package islamlife

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/pinned"
)

// Config holds the inputs and choices of the study.
type Config struct {
	Annual []string         `toml:"annual" comment:"Files of annual deaths and exposures by sex and age."`
	Weekly []string         `toml:"weekly" comment:"Files of weekly deaths, for places whose annual files end before the year. May be empty."`
	Places []analysis.Place `toml:"places" comment:"ISO codes or names. Empty means every place in the files."`

	Year        int                    `toml:"year" comment:"The year to compare with its forecast."`
	Train       analysis.Years         `toml:"train" comment:"The years that the forecast is fitted to, as far as a place's files reach."`
	Ages        analysis.AgeScale      `toml:"ages" comment:"The life table's age groups. The last must be open."`
	Bands       analysis.AgeScale      `toml:"bands" comment:"The age bands of Table S4."`
	TrendBands  analysis.AgeScale      `toml:"trend_bands" comment:"The age bands of Figure S4."`
	Adjustment  leecarter.Adjustment   `toml:"adjustment" comment:"What k(t) is refitted to: life-expectancy, deaths-by-age, total-deaths or none."`
	JumpOff     leecarter.JumpOff      `toml:"jump_off" comment:"The rates that the forecast starts from: fitted or observed."`
	Draws       int                    `toml:"draws" comment:"The number of draws behind each interval."`
	Seed        uint64                 `toml:"seed" comment:"The random state of the draws."`
	LastTrained map[analysis.Place]int `toml:"last_trained" comment:"An earlier last training year for some places."`
	// CoarseScales are tried in Figure S2, by name.
	CoarseScales map[string]analysis.AgeScale `toml:"coarse_scales" comment:"The coarse age scales whose effect Figure S2 shows."`

	Exceptions map[analysis.Place]Exception `toml:"exceptions,omitempty" comment:"Other inputs for 2020, for places whose annual files are the pinned ones. One whose files are not there is passed over."`
}

func fiveYearly(from, to int) []int {
	var starts []int
	for age := from; age <= to; age += 5 {
		starts = append(starts, age)
	}
	return starts
}

// Paper returns the paper's configuration.
func Paper() Config {
	c := Config{
		Annual: pinned.NamesUnder("hmd/"), Weekly: []string{"stmf/input-2023-02.rds"},
		Year: 2020, Train: analysis.Years{First: 2005, Last: 2019},
		Ages:  analysis.OpenScale(append([]int{0, 1}, fiveYearly(5, 100)...)...),
		Bands: analysis.OpenScale(0, 65), TrendBands: analysis.OpenScale(0, 15, 45, 65, 85),
		Adjustment: leecarter.LifeExpectancy, JumpOff: leecarter.FittedRates, Draws: 5000, Seed: 1,
		// Where the HMD ended before 2019 when the paper was written, by its Table S1.
		LastTrained: map[analysis.Place]int{
			"BGR": 2017, "CAN": 2018, "CHL": 2017, "GB-EAW": 2018, "DEU": 2017, "ISL": 2018, "ITA": 2018,
			"GB-NIR": 2018, "KOR": 2018, "GB-SCT": 2018, "ESP": 2018, "CHE": 2018,
		},
		CoarseScales: map[string]analysis.AgeScale{
			"Canada":        analysis.OpenScale(0, 45, 65, 85),
			"Germany":       analysis.OpenScale(append([]int{0}, fiveYearly(30, 95)...)...),
			"Israel":        analysis.OpenScale(0, 20, 30, 40, 50, 60, 70, 80),
			"New Zealand":   analysis.OpenScale(0, 65, 80),
			"South Korea":   analysis.OpenScale(0, 15, 65, 75, 85),
			"United States": analysis.OpenScale(0, 1, 5, 15, 25, 35, 45, 55, 65, 75, 85),
		},
	}
	c.Exceptions = paperExceptions()
	c.Places = analysis.SortedByName(slices.AppendSeq([]analysis.Place{"AUT", "BEL", "HRV", "CZE", "DNK", "EST", "FIN", "FRA", "GRC", "HUN", "ISR",
		"LVA", "LTU", "LUX", "NLD", "NZL", "NOR", "POL", "PRT", "RUS", "SVK", "SVN", "SWE", "TWN", "USA"}, maps.Keys(c.LastTrained)))
	return c
}

// Default returns the paper's configuration, with the fictional countries for the demonstration data.
func Default(data *study.Data) Config {
	c := Paper()
	if data.IsDemonstration() {
		c.Annual, c.Weekly = []string{study.DemoAnnual}, []string{study.DemoWeekly}
		c.Places, c.LastTrained = demo.Places(), map[analysis.Place]int{"XAD": 2018}
		c.Exceptions = nil
	}
	return c
}

func (c Config) validate() error {
	switch {
	case c.Train.Len() < 3 || c.Train.Last >= c.Year:
		return fmt.Errorf("the training years (%s) must be at least three, and come before %d", c.Train, c.Year)
	case len(c.Ages) < 2 || !c.Ages[len(c.Ages)-1].IsOpen():
		return errors.New("the configuration needs several age groups, of which the last is open")
	case c.Draws < 100 || c.Draws > 10_000_000:
		return fmt.Errorf("%d draws are not sensible; 5000 is usual", c.Draws)
	}
	for _, band := range slices.Concat(c.Bands, c.TrendBands) {
		if _, ok := c.Ages.Tile(band); !ok {
			return fmt.Errorf("the band %s does not match the bounds of the age groups", band)
		}
	}
	return c.Ages.Validate()
}

func (c Config) years() analysis.Years { return analysis.Years{First: c.Train.First, Last: c.Year} }
