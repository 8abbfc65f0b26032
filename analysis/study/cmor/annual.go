package cmor

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

type annualRow struct {
	Place                              analysis.Place
	Year                               int
	Deaths, Observed, Expected, PScore float64
	Trained                            string
}

// AnnualScores cross-checks the countries that have no weekly deaths by
// age: their annual standardised rates, against a log-linear trend.
func (s *Study) AnnualScores() (*exhibit.Table, error) {
	var list []annualRow
	var notes analysis.Notes
	for _, c := range s.config.Countries {
		if len(c.Deaths) > 0 || len(c.AnnualPopulation) == 0 || len(s.config.AnnualDeaths) == 0 {
			continue
		}
		if !s.data.HasAll(slices.Concat(s.config.AnnualDeaths, c.AnnualPopulation)...) {
			notes.Add(c.Place,
				"the files are not in this vintage of the data folder; `graunt data fetch cmor` gets them.")
			continue
		}
		counts, err := s.annualCounts(c)
		if err != nil {
			return nil, err
		}
		list = append(list, s.annualRows(c, counts, &notes)...)
	}
	if len(list) == 0 && len(notes) == 0 {
		notes.Add("", "No place needs this table, or the configuration names no annual deaths.")
	}
	layout := byCountry(
		table.Cell{Column: "deaths", Format: exhibit.Fixed(0)},
		table.Cell{Column: "observed", Format: rate},
		table.Cell{Column: "expected", Format: rate},
		table.Cell{Column: "p_score", Format: rate},
	)
	layout.Down, layout.Across = []string{"place", "trained"}, []string{"year"}
	rows := tidy.Of(list).Export("place year", "deaths observed expected p_score trained")
	return s.data.Tabulate(annualScores, layout, rows, notes)
}

func (s *Study) annualCounts(c Country) (*analysis.Table, error) {
	all, err := s.data.Table(s.config.AnnualDeaths...)
	if err != nil {
		return nil, err
	}
	people, err := s.data.AnnualPopulation(c.AnnualPopulation...)
	if err != nil {
		return nil, err
	}
	own := analysis.Selection{Places: []analysis.Place{c.Place}, Years: s.config.Train.Union(s.config.Period)}
	deaths := all.Select(own).SpreadUnknown().WithBothSexes()
	regrouped := analysis.NewBuilder(analysis.Annual)
	for _, at := range analysis.Annual.Periods(own.Years) {
		counts := deaths.Counts(c.Place, analysis.BothSexes, at)
		if len(counts) == 0 {
			continue
		}
		counts[len(counts)-1].Age.To = analysis.OpenEnd // some years list older groups than others
		counts, _ = counts.Regroup(c.Ages)              // a year that does not fit them has no rate
		for _, count := range counts {
			stratum := analysis.Stratum{Place: c.Place, Sex: analysis.BothSexes, Age: count.Age}
			regrouped.Add(stratum, analysis.Point{Time: at, Deaths: count.Deaths, Population: math.NaN()})
		}
	}
	if deaths, err = regrouped.Table(); err != nil || len(deaths.Series) == 0 {
		return deaths, err
	}
	return population.AttachYearly(deaths, people.Select(own))
}

func (s *Study) annualRows(c Country, counts *analysis.Table, notes *analysis.Notes) []annualRow {
	rateIn := func(year int) (rate, deaths float64) {
		byAge := counts.Counts(c.Place, analysis.BothSexes, analysis.Time{Year: year, Period: 1})
		direct, err := standard.Direct(byAge, standard.WHO2000(), standard.Tiwari)
		if err != nil || len(byAge) != len(c.Ages) {
			return math.NaN(), math.NaN()
		}
		for _, count := range byAge {
			deaths += count.Deaths
		}
		return direct.Value, deaths
	}
	var years, logRates []float64
	for year := range s.config.Train.All() {
		if rate, _ := rateIn(year); rate > 0 {
			years, logRates = append(years, float64(year)), append(logRates, math.Log(rate))
		}
	}
	const fewestYears = 3
	if len(years) < fewestYears {
		notes.Add(c.Place, "there are under %d years to fit a trend to.", fewestYears)
		return nil
	}
	level, slope := stat.LinearRegression(years, logRates, nil, false)
	trained := analysis.Years{First: int(years[0]), Last: int(years[len(years)-1])}
	var rows []annualRow
	for year := range s.config.Period.All() {
		observed, deaths := rateIn(year)
		if math.IsNaN(observed) {
			notes.Add(c.Place, "the annual deaths lack %d.", year)
			continue
		}
		expected := math.Exp(level + slope*float64(year))
		rows = append(rows,
			annualRow{c.Place, year, deaths, observed, expected, 100 * (observed/expected - 1), trained.String()})
	}
	return rows
}
