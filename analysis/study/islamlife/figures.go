package islamlife

import (
	"errors"
	"fmt"
	"iter"
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/tidy"
)

// history yields a statistic for each year up to the observed one, with NaN where the files have none.
func (s *Study) history(c *Country, sex analysis.Sex, statistic func(analysis.Counts) float64) iter.Seq2[int, float64] {
	annual, _ := s.Annual()
	return func(yield func(int, float64) bool) {
		for year := range s.config.years().All() {
			counts, complete := s.countsOf(annual, c.Place, sex, year)
			value := math.NaN()
			if year == s.config.Year {
				value = statistic(c.Observed[sex])
			} else if complete {
				value = statistic(counts)
			}
			if !yield(year, value) {
				return
			}
		}
	}
}

func expectancyOf(sex analysis.Sex) func(analysis.Counts) float64 {
	return func(counts analysis.Counts) float64 {
		t, err := lifetable.New(counts, tableOptions(sex))
		if err != nil {
			return math.NaN()
		}
		return t.Rows[0].E.Value
	}
}

// FigureS3 draws life expectancy over the years, and the forecast.
func (s *Study) FigureS3() (*exhibit.Figure, error) {
	results, err := s.Results()
	if err != nil {
		return nil, err
	}
	countries, _ := s.Countries()
	type row struct {
		Place              analysis.Place
		Sex                analysis.Sex
		Year               int
		Observed, Expected float64
	}
	var rows []row
	for _, r := range results.List {
		if r.Sex == analysis.BothSexes {
			continue
		}
		for year, observed := range s.history(countries.Of(r.Place), r.Sex, expectancyOf(r.Sex)) {
			expected := math.NaN()
			if year == s.config.Year {
				expected = r.Expectancy.Expected.Value
			}
			rows = append(rows, row{r.Place, r.Sex, year, observed, expected})
		}
	}
	ring := chart.Style{Color: chart.Neutral().Color, Marker: chart.Series(3).Marker}
	lines := chart.Of(tidy.Of(rows)).
		X("year").
		Y("observed", "Life expectancy (years)").FreeY().
		Colour("sex").
		Facet("place").
		Lines().
		Points(chart.Mark{Column: "expected", Key: fmt.Sprint("Expected in ", s.config.Year), Style: ring})
	return s.data.Draw(s.text(figureS3), lines, countries.Notes)
}

// FigureS4 draws the years of life lost in each band of ages: men (A) and women (B).
func (s *Study) FigureS4() ([]*exhibit.Figure, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	type row struct {
		analysis.Stratum
		Year      int
		YearsLost float64
	}
	sexes := []analysis.Sex{analysis.Male, analysis.Female}
	return study.Each(sexes, func(i int, sex analysis.Sex) (*exhibit.Figure, error) {
		var list []row
		for _, c := range countries.List {
			for _, band := range s.config.TrendBands {
				inBand := func(counts analysis.Counts) float64 {
					return lifetable.YearsLost(counts, band, lifetable.WHO())
				}
				for year, years := range s.history(c, sex, inBand) {
					list = append(list, row{analysis.Stratum{Place: c.Place, Sex: sex, Age: band}, year, years})
				}
			}
		}
		rows := tidy.Of(list).Relabel("age", func(age tidy.Value) string { return "Age " + age.Label })
		lines := chart.Of(rows).
			X("year").
			Y("years_lost", "Years of life lost per 100,000 people of that age (log scale)").LogY().
			Colour("age").
			Facet("place").
			Lines()
		return s.data.Draw(s.text(figureS4).With("part", study.Letter(i)).With("sex", sex), lines, nil)
	})
}

// Decomposition draws each age group's part in the change of life expectancy, by Arriaga's method.
func (s *Study) Decomposition() (*exhibit.Figure, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	type row struct {
		analysis.Stratum
		Years float64
	}
	var rows []row
	for _, c := range countries.List {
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
			for _, part := range parts {
				rows = append(rows, row{analysis.Stratum{Place: c.Place, Sex: sex, Age: part.Age}, part.Years})
			}
		}
	}
	steps := chart.Of(tidy.Of(rows)).
		X("age").
		Y("years", "Contribution to observed − expected life expectancy (years)").
		Colour("sex").
		Facet("place").
		Steps(chart.Mark{Size: 0.7}).ZeroLine()
	return s.data.Draw(s.text(decomposition), steps, nil)
}
