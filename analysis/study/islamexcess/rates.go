package islamexcess

import (
	"errors"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/tidy"
)

// annualCount takes a year's 52 weeks for the year. If one is missing so is
// the count, and notes says so.
func annualCount(series analysis.Series, year int, notes *analysis.Notes) analysis.Count {
	weeks := series.In(analysis.Year(year))
	deaths, people := weeks.Total()
	if usableWeeks(weeks) < lastWeek {
		deaths = math.NaN()
		notes.Add(series.Place, "%d has no annual rate, as some of its weeks are missing.", year)
	}
	return analysis.Count{Age: series.Age, Deaths: deaths, Exposure: people}
}

// AnnualRate is the age-standardised death rate of one place, sex and year.
type AnnualRate struct {
	Place analysis.Place
	Sex   analysis.Sex
	Year  int
	standard.Rate
}

// StandardisedRates is step 6: annual rates on the 2013 European Standard
// Population, with Tiwari's intervals.
func (s *Study) StandardisedRates() (AnnualRates, analysis.Notes, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, nil, err
	}
	var rates AnnualRates
	notes := baselines.Notes
	for _, place := range baselines.Places {
		for _, sex := range study.Sexes {
			for year := range s.config.years().All() {
				var counts []analysis.Count
				for _, age := range s.config.Ages {
					counts = append(counts, annualCount(baselines.Of(place, sex, age).Series, year, &notes))
				}
				rate, err := standard.Direct(counts, standard.ESP2013(), standard.Tiwari)
				if err != nil {
					return nil, nil, err
				}
				rates = append(rates, AnnualRate{place, sex, year, rate})
			}
		}
	}
	return rates, notes, nil
}

// AnnualRates are in order of place, sex and year.
type AnnualRates []AnnualRate

// View returns the first rates as a table.
func (rates AnnualRates) View() exhibit.Exhibit {
	type row struct {
		Place analysis.Place
		Sex   analysis.Sex
		Year  int
		Rate  analysis.Estimate `tidy:"rate,lower,upper"`
	}
	var rows []row
	for _, r := range rates {
		rows = append(rows, row{r.Place, r.Sex, r.Year, r.Estimate})
	}
	first := tidy.Of(rows).View()
	study.Text{ID: "rates", Title: "Age-standardised deaths per 100,000"}.Label(first)
	return first
}

type rateRow struct {
	analysis.Stratum
	Year int
	Rate analysis.Estimate `tidy:"rate,lower,upper"`
}

func ratesByYear(rows []rateRow, unit string) chart.Chart {
	return chart.Of(tidy.Of(rows)).
		X("year").
		Y("rate", unit).
		Colour("sex").
		Facet("place").
		Lines().Forest()
}

// FigureS3 draws the age-standardised rates (A), and the difference and ratio between the sexes (B).
func (s *Study) FigureS3() ([]*exhibit.Figure, error) {
	rates, notes, err := s.StandardisedRates()
	if err != nil {
		return nil, err
	}
	var rows []rateRow
	for _, r := range rates {
		stratum := analysis.Stratum{Place: r.Place, Sex: r.Sex, Age: span(s.config.Ages)}
		rows = append(rows, rateRow{stratum, r.Year, r.Estimate})
	}
	byYear, errByYear := s.data.Draw(s.text(figureS3A), ratesByYear(rows, "Age-standardised deaths per 100,000"), notes)
	gap, errGap := s.data.Draw(s.text(figureS3B), sexGap(rates), notes)
	return []*exhibit.Figure{byYear, gap}, errors.Join(errByYear, errGap)
}

func sexGap(rates AnnualRates) chart.Declared {
	type row struct {
		Place             analysis.Place
		Year              int
		Difference, Ratio analysis.Estimate
	}
	var rows []row
	for _, male := range rates {
		if male.Sex != analysis.Male {
			continue
		}
		female := rates[slices.IndexFunc(rates, func(r AnnualRate) bool {
			return r.Sex == analysis.Female && r.Place == male.Place && r.Year == male.Year
		})]
		difference := standard.Difference(male.Rate, female.Rate)
		rows = append(rows, row{male.Place, male.Year, difference, standard.Ratio(male.Rate, female.Rate)})
	}
	forest := chart.Of(tidy.Of(rows)).Y("place").Colour("year").Forest()
	return chart.Beside{
		forest.X("difference", "").PanelTitle("Difference, male − female (deaths per 100,000)").ZeroLine(),
		forest.X("ratio", "").PanelTitle("Ratio, male ÷ female").Rules(chart.Rule{At: 1, Vertical: true}),
	}
}

// FigureS4 draws the crude annual death rates, a figure for each age group.
func (s *Study) FigureS4() ([]*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	return study.Each(s.config.Ages, func(i int, age analysis.AgeGroup) (*exhibit.Figure, error) {
		notes := baselines.Notes
		var rows []rateRow
		for _, stratum := range strata(baselines.Places, analysis.AgeScale{age}) {
			for year := range s.config.years().All() {
				count := annualCount(baselines.byStratum[stratum].Series, year, &notes)
				rows = append(rows, rateRow{stratum, year, standard.Crude(count.Deaths, count.Exposure).Estimate})
			}
		}
		return s.data.Draw(s.textOfAge(figureS4, i), ratesByYear(rows, "Deaths per 100,000"), notes)
	})
}
