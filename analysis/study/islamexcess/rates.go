package islamexcess

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/view"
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
	data := exhibit.NewData("place sex year", "rate lower upper")
	for _, r := range rates {
		data.Add(exhibit.Keys(string(r.Place), string(r.Sex)).Int(r.Year).Numbers(r.Value, r.Lower, r.Upper))
	}
	return view.Head(exhibit.NewTable(exhibit.Info{ID: "rates", Title: "Age-standardised deaths per 100,000", Data: data}), 10)
}

type rateKey struct {
	place analysis.Place
	sex   analysis.Sex
	year  int
}

// FigureS3 draws the age-standardised rates (A), and the difference and ratio between the sexes (B).
func (s *Study) FigureS3() ([]*exhibit.Figure, error) {
	list, notes, err := s.StandardisedRates()
	if err != nil {
		return nil, err
	}
	rates := map[rateKey]standard.Rate{}
	for _, r := range list {
		rates[rateKey{r.Place, r.Sex, r.Year}] = r.Rate
	}
	baselines, _ := s.Baselines()
	data, facets := s.annualFacets(baselines.Places, span(s.config.Ages), "Age-standardised deaths per 100,000", func(k rateKey) standard.Rate { return rates[k] })
	byYear := s.data.Figure("S3A", fmt.Sprintf("Age-standardised annual death rates by sex, %s", s.config.years()),
		"Standardised to the 2013 European Standard Population. Whiskers are 95% gamma intervals; most are shorter than their marker.", data, facets, notes)
	return []*exhibit.Figure{byYear, s.sexGap(baselines.Places, rates, notes)}, nil
}

func (s *Study) annualFacets(places []analysis.Place, age analysis.AgeGroup, unit string, rateOf func(rateKey) standard.Rate) (*exhibit.Data, chart.Facets) {
	data := exhibit.NewData("place sex age year", "rate lower upper")
	facets := chart.Facets{X: chart.YearAxis(s.config.years()), Y: chart.Axis{Label: unit}, Legend: view.SexLegend(chart.LineSwatch|chart.PointSwatch, study.Sexes...)}
	facets.Panels = view.PlacePanels(places, func(place analysis.Place) []chart.Layer {
		var layers []chart.Layer
		for _, sex := range study.Sexes {
			var dots chart.Estimates
			for year := range s.config.years().All() {
				rate := rateOf(rateKey{place, sex, year})
				dots.Add(float64(year), rate.Estimate)
				data.Add(view.StratumKeys(analysis.Stratum{Place: place, Sex: sex, Age: age}).Int(year).Numbers(rate.Value, rate.Lower, rate.Upper))
			}
			layers = append(append(layers, chart.Line{X: dots.At, Y: dots.Value, Style: view.SexStyle(sex)}), dots.Dots(view.SexStyle(sex))...)
		}
		return layers
	})
	return data, facets
}

func (s *Study) sexGap(places []analysis.Place, rates map[rateKey]standard.Rate, notes analysis.Notes) *exhibit.Figure {
	years := s.config.years()
	data := exhibit.NewData("place year", "difference difference_lower difference_upper ratio ratio_lower ratio_upper")
	differences, ratios := make([]chart.Estimates, years.Len()), make([]chart.Estimates, years.Len())
	for i, place := range places {
		for year := range years.All() {
			male, female, k := rates[rateKey{place, analysis.Male, year}], rates[rateKey{place, analysis.Female, year}], year-years.First
			d, r := standard.Difference(male, female), standard.Ratio(male, female)
			at := -float64(i) - 0.75*((float64(k)+0.5)/float64(years.Len())-0.5)
			differences[k].Add(at, d)
			ratios[k].Add(at, r)
			data.Add(exhibit.Keys(place).Int(year).Numbers(d.Value, d.Lower, d.Upper, r.Value, r.Lower, r.Upper))
		}
	}
	facets := chart.Facets{X: chart.Axis{Free: true}, Y: chart.ListAxis("", view.Names(places)...), Columns: 2, PanelHeight: 22 * vg.Length(len(places)),
		Panels: []chart.Panel{
			{Title: "Difference, male − female (deaths per 100,000)", Layers: []chart.Layer{chart.Rule{Vertical: true}}},
			{Title: "Ratio, male ÷ female", Layers: []chart.Layer{chart.Rule{At: 1, Vertical: true}}},
		}}
	for k := range years.Len() {
		style := chart.Ordered(k, years.Len())
		facets.Legend = append(facets.Legend, chart.Key{Label: strconv.Itoa(years.First + k), Style: style, Swatch: chart.PointSwatch})
		facets.Panels[0].Layers = append(facets.Panels[0].Layers, differences[k].Forest(style)...)
		facets.Panels[1].Layers = append(facets.Panels[1].Layers, ratios[k].Forest(style)...)
	}
	return s.data.Figure("S3B", fmt.Sprintf("Difference and ratio of the sexes' age-standardised death rates, %s", years),
		"Within each country the years run from top to bottom. Whiskers are 95% intervals.", data, facets, notes)
}

// FigureS4 draws the crude annual death rates, a figure for each age group.
func (s *Study) FigureS4() ([]*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	var figures []*exhibit.Figure
	for i, age := range s.config.Ages {
		notes := baselines.Notes
		data, facets := s.annualFacets(baselines.Places, age, "Deaths per 100,000", func(k rateKey) standard.Rate {
			count := annualCount(baselines.Of(k.place, k.sex, age).Series, k.year, &notes)
			return standard.Crude(count.Deaths, count.Exposure)
		})
		figures = append(figures, s.data.Figure("S4"+study.Letter(i), fmt.Sprintf("Crude annual death rates, %s, age %s", s.config.years(), age.Label()),
			"The deaths of weeks 1–52 over the year's mean population. Whiskers are exact 95% Poisson intervals.", data, facets, notes))
	}
	return figures, nil
}
