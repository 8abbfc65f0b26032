package islamlife

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/view"
)

// PanelI shows, on two invented series, how a baseline that ignores a trend misleads.
func (s *Study) PanelI() (*exhibit.Figure, error) {
	years := analysis.Years{First: s.config.Year - 5, Last: s.config.Year}
	now := float64(years.Last)
	data := exhibit.NewData("trend what", "rate")
	baselines := []string{"Trend continued", "Last year", "Five-year mean"}
	facets := chart.Facets{X: chart.YearAxis(years), Y: chart.Axis{Label: "Invented death rate", Min: -0.5, Max: 5.5}, PanelHeight: 130,
		Legend: []chart.Key{{Label: "Past years", Style: chart.Series(0), Swatch: chart.LineSwatch | chart.PointSwatch}}}
	for i, name := range baselines {
		facets.Legend = append(facets.Legend, chart.Key{Label: name, Style: chart.Series(i + 1), Swatch: chart.LineSwatch | chart.PointSwatch})
	}
	for _, invented := range []struct {
		name  string
		rates []float64
	}{{"Rising", []float64{0, 1, 2, 3, 4}}, {"Falling", []float64{5, 4, 3, 2, 1}}} {
		var x []float64
		for i, rate := range invented.rates {
			x = append(x, float64(years.First+i))
			data.Add(exhibit.Keys(invented.name, strconv.Itoa(years.First+i)).Numbers(rate))
		}
		intercept, slope := stat.LinearRegression(x, invented.rates, nil, false)
		last, mean := invented.rates[len(x)-1], stat.Mean(invented.rates, nil)
		var layers []chart.Layer
		for i, line := range []chart.Line{
			{X: []float64{now - 1, now}, Y: []float64{last, intercept + slope*now}},
			{X: []float64{now - 1, now}, Y: []float64{last, last}},
			{X: []float64{x[0], now}, Y: []float64{mean, mean}},
		} {
			line.Style = chart.Series(i + 1)
			layers = append(layers, line, chart.Points{X: line.X[1:], Y: line.Y[1:], Style: line.Style, Radius: 2.4})
			data.Add(exhibit.Keys(invented.name, baselines[i]).Numbers(line.Y[1]))
		}
		layers = append(layers, chart.Line{X: x, Y: invented.rates, Style: chart.Series(0)}, chart.Points{X: x, Y: invented.rates, Style: chart.Series(0)})
		facets.Panels = append(facets.Panels, chart.Panel{Title: invented.name, Layers: layers})
	}
	return s.data.Figure("panel-I", "Panel I. How ignoring a trend misleads",
		"Three baselines for the last year. A rate that lies between the continued trend and another baseline looks like an excess by one and a deficit by the other.",
		data, facets, nil), nil
}

// history returns a statistic for each year up to the observed one, with NaN where the files have none.
func (s *Study) history(c *Country, sex analysis.Sex, statistic func(analysis.Counts) float64, record func(year int, value float64)) (line chart.Line) {
	annual, _ := s.Annual()
	for year := range s.config.years().All() {
		counts, complete := s.countsOf(annual, c.Place, sex, year)
		value := math.NaN()
		if year == s.config.Year {
			value = statistic(c.Observed[sex])
		} else if complete {
			value = statistic(counts)
		}
		line.X, line.Y = append(line.X, float64(year)), append(line.Y, value)
		record(year, value)
	}
	return line
}

// FigureS3 draws life expectancy over the years, and the forecast.
func (s *Study) FigureS3() (*exhibit.Figure, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	countries, _ := s.Countries()
	data := exhibit.NewData("place sex year", "observed expected")
	forecastStyle := chart.Style{Color: chart.Neutral().Color, Marker: chart.Series(3).Marker}
	facets := chart.Facets{X: chart.YearAxis(s.config.years()), Y: chart.Axis{Label: "Life expectancy (years)", Free: true},
		Legend: append(view.SexLegend(chart.LineSwatch, study.Sexes...), chart.Key{Label: fmt.Sprint("Expected in ", s.config.Year), Style: forecastStyle, Swatch: chart.PointSwatch})}
	facets.Panels = view.PlacePanels(countries.Places(), func(place analysis.Place) (layers []chart.Layer) {
		for _, r := range results.List {
			if r.Place != place || r.Sex == analysis.BothSexes {
				continue
			}
			line := s.history(countries.Of(place), r.Sex, func(counts analysis.Counts) float64 {
				table, err := lifetable.New(counts, tableOptions(r.Sex))
				if err != nil {
					return math.NaN()
				}
				return table.Rows[0].E.Value
			}, func(year int, value float64) {
				expected := math.NaN()
				if year == s.config.Year {
					expected = r.Expectancy.Expected.Value
				}
				data.Add(exhibit.Keys(string(place), string(r.Sex)).Int(year).Numbers(value, expected))
			})
			line.Style = view.SexStyle(r.Sex)
			layers = append(layers, line, chart.Points{X: []float64{float64(s.config.Year)}, Y: []float64{r.Expectancy.Expected.Value}, Style: forecastStyle})
		}
		return layers
	})
	return s.data.Figure("S3", fmt.Sprintf("Life expectancy, %s", s.config.years()),
		"The vertical scale differs between panels. A gap in a line is a year that the annual files lack.", data, facets, countries.Notes), nil
}

// FigureS4 draws the years of life lost in each band of ages: men (A) and women (B).
func (s *Study) FigureS4() ([]*exhibit.Figure, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	bands := s.config.TrendBands
	var figures []*exhibit.Figure
	for i, sex := range []analysis.Sex{analysis.Male, analysis.Female} {
		data := exhibit.NewData("place sex age year", "years_lost")
		facets := chart.Facets{X: chart.YearAxis(s.config.years()), Y: chart.Axis{Label: "Years of life lost per 100,000 people of that age (log scale)", Log: true}}
		for k, band := range bands {
			facets.Legend = append(facets.Legend, chart.Key{Label: "Age " + band.Label(), Style: chart.Ordered(k, len(bands)), Swatch: chart.LineSwatch})
		}
		facets.Panels = view.PlacePanels(countries.Places(), func(place analysis.Place) (layers []chart.Layer) {
			for k, band := range bands {
				line := s.history(countries.Of(place), sex, func(counts analysis.Counts) float64 { return lifetable.YearsLost(counts, band, lifetable.WHO()) },
					func(year int, value float64) {
						data.Add(exhibit.Keys(string(place), string(sex), band.String()).Int(year).Numbers(value))
					})
				line.Style = chart.Ordered(k, len(bands))
				layers = append(layers, line)
			}
			return layers
		})
		figures = append(figures, s.data.Figure("S4"+study.Letter(i), fmt.Sprintf("Years of life lost by age, %s, %s", s.config.years(), sex),
			"Each band is divided by its own population.", data, facets, nil))
	}
	return figures, nil
}

// Decomposition draws each age group's part in the change of life expectancy, by Arriaga's method.
func (s *Study) Decomposition() (*exhibit.Figure, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	data := exhibit.NewData("place sex age", "years")
	facets := chart.Facets{X: chart.Axis{Label: "Age"}, Y: chart.Axis{Label: "Contribution to observed − expected life expectancy (years)"},
		Legend: view.SexLegend(chart.LineSwatch, study.Sexes...)}
	for _, c := range countries.List {
		layers := []chart.Layer{chart.Rule{}}
		for _, sex := range study.Sexes {
			expected, errExpected := lifetable.New(c.expected(sex), tableOptions(sex))
			observed, errObserved := lifetable.New(c.Observed[sex], tableOptions(sex))
			if err := errors.Join(errExpected, errObserved); err != nil {
				return nil, err
			}
			parts, err := lifetable.Arriaga(expected, observed)
			if err != nil {
				return nil, err
			}
			steps := chart.Line{Style: view.SexStyle(sex), Width: 0.7}
			for _, part := range parts {
				end := part.Age.To
				if part.Age.IsOpen() {
					end = part.Age.From + 5
				}
				steps.X, steps.Y = append(steps.X, float64(part.Age.From), float64(end)), append(steps.Y, part.Years, part.Years)
				data.Add(exhibit.Keys(string(c.Place), string(sex), part.Age.String()).Numbers(part.Years))
			}
			layers = append(layers, steps)
		}
		facets.Panels = append(facets.Panels, chart.Panel{Title: c.Place.Name(), Layers: layers})
	}
	return s.data.Figure("decomposition", fmt.Sprintf("The ages behind the change in life expectancy in %d", s.config.Year),
		"Arriaga's decomposition. Each step is one age group, and a sex's steps add up to its difference in Table S2. This figure is not in the paper.", data, facets, nil), nil
}
