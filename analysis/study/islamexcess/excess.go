package islamexcess

import (
	"fmt"
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/view"
)

// rounded prints deaths as the paper does: to the nearest 10 below 1,000, and else to the nearest 100.
var rounded exhibit.Format = func(deaths float64) string {
	if math.Abs(deaths) < 1000 {
		return exhibit.Fixed(-1)(deaths)
	}
	return exhibit.Fixed(-2)(deaths)
}

// TableS3 gives the excess deaths of each stratum.
func (s *Study) TableS3() (*exhibit.Table, error) {
	results, err := s.Excess()
	if err != nil {
		return nil, err
	}
	baselines, _ := s.Baselines()
	t := &exhibit.Table{Info: exhibit.Info{ID: "S3", Title: fmt.Sprintf("Excess deaths in %s, by age and sex", s.config.Period),
		Caption: "Observed less expected deaths in weeks 1–52, with the paper's 95% interval below, which is too narrow. " +
			"Numbers are rounded to the nearest 10, and from 1,000 on to the nearest 100.",
		Data: view.Excess(results...).Data}}
	t.Grid.Spans, t.Grid.Columns = [][]exhibit.Span{{{Columns: 1}}}, exhibit.TextColumns("Country")
	for _, age := range s.config.Ages {
		t.Grid.Spans[0] = append(t.Grid.Spans[0], exhibit.Span{Text: "Age " + age.Label(), Columns: 2})
		t.Grid.AddNumeric("Female", "Male")
	}
	notes, cells := baselines.Notes, map[analysis.Stratum]exhibit.Cell{}
	for _, r := range results {
		cells[r.Stratum] = exhibit.Cell{Text: rounded(r.Excess.Value), Below: rounded.Interval(r.Excess.Lower, r.Excess.Upper)}
		notes.Merge(r.Notes)
	}
	for _, place := range baselines.Places {
		line := exhibit.Line{Cells: exhibit.Cells(place.Name())}
		for _, age := range s.config.Ages {
			for _, sex := range study.Sexes {
				line.Cells = append(line.Cells, cells[analysis.Stratum{Place: place, Sex: sex, Age: age}])
			}
		}
		t.Grid.Lines = append(t.Grid.Lines, line)
	}
	s.data.Finish(t, notes)
	return t, nil
}

// monthlyRates returns the excess per 100,000 people in each month of the
// period. A week counts in the month of its last day; a month with a week missing is missing.
func (s *Study) monthlyRates(b *excess.Baseline) map[analysis.Time]float64 {
	weekly := map[analysis.Time]float64{}
	for i, p := range b.Points {
		weekly[p.Time] = standard.Per * (p.Deaths - b.Expected[i]) / p.Population
	}
	monthly := map[analysis.Time]float64{}
	for _, week := range b.Calendar.Periods(s.config.Period) {
		month := analysis.Monthly.TimeOf(b.Calendar.Dates(week).Last)
		if month.Year > week.Year {
			month = analysis.Time{Year: week.Year, Period: 12}
		}
		if rate, ok := weekly[week]; ok {
			monthly[month] += rate
		} else if week.Period <= lastWeek {
			monthly[month] = math.NaN()
		}
	}
	return monthly
}

// FigureS1 draws the monthly excess death rates, a figure for each age group.
func (s *Study) FigureS1() ([]*exhibit.Figure, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	const barWidth = 0.42 / 12
	var figures []*exhibit.Figure
	for i, age := range s.config.Ages {
		data := exhibit.NewData("place sex age year month", "rate")
		facets := chart.Facets{X: chart.DateAxis(s.config.Period), Y: chart.Axis{Label: "Excess deaths per 100,000 people"},
			Legend: view.SexLegend(chart.BarSwatch, study.Sexes...)}
		facets.Panels = view.PlacePanels(baselines.Places, func(place analysis.Place) []chart.Layer {
			var layers []chart.Layer
			for k, sex := range study.Sexes {
				b := baselines.Of(place, sex, age)
				rates, bars := s.monthlyRates(b), chart.Bars{Width: barWidth, Style: view.SexStyle(sex)}
				for _, month := range analysis.Monthly.Periods(s.config.Period) {
					middle := float64(month.Year) + (float64(month.Period)-0.5)/12
					bars.X, bars.Y = append(bars.X, middle+(float64(k)-0.5)*barWidth), append(bars.Y, rates[month])
					data.Add(view.StratumKeys(b.Stratum).Int(month.Year).Int(month.Period).Numbers(rates[month]))
				}
				layers = append(layers, bars)
			}
			return append(layers, chart.Rule{})
		})
		figures = append(figures, s.data.Figure("S1"+study.Letter(i), fmt.Sprintf("Monthly excess death rates in %s, age %s", s.config.Period, age.Label()),
			"A week counts in the month of its last day, so a month has four or five weeks. A bar below zero is a deficit.", data, facets, baselines.Notes))
	}
	return figures, nil
}

// FigureS6 draws the excess death rates of the detailed age groups, for the places that have them.
func (s *Study) FigureS6() (*exhibit.Figure, error) {
	baselines, err := s.detailed()
	if err != nil {
		return nil, err
	}
	ages := s.config.DetailedAges
	results, err := s.excessOf(baselines, ages)
	if err != nil {
		return nil, err
	}
	data, rates := exhibit.NewData("place sex age", "rate lower upper"), map[analysis.Stratum]analysis.Estimate{}
	for _, r := range results {
		_, people := baselines.byStratum[r.Stratum].In(s.config.Period).Total()
		rate := r.Excess.Times(standard.Per / people)
		rates[r.Stratum] = rate
		data.Add(view.StratumKeys(r.Stratum).Numbers(rate.Value, rate.Lower, rate.Upper))
	}
	labels := make([]string, len(ages))
	for i, age := range ages {
		labels[i] = age.Label()
	}
	facets := chart.Facets{X: chart.CategoryAxis("Age group", labels...), Y: chart.Axis{Label: "Excess deaths per 100,000 people"},
		Legend: view.SexLegend(chart.PointSwatch, study.Sexes...), Columns: 4}
	facets.Panels = view.PlacePanels(baselines.Places, func(place analysis.Place) []chart.Layer {
		layers := []chart.Layer{chart.Rule{}}
		for k, sex := range study.Sexes {
			var dots chart.Estimates
			for i, age := range ages {
				dots.Add(float64(i)+0.3*(float64(k)-0.5), rates[analysis.Stratum{Place: place, Sex: sex, Age: age}])
			}
			layers = append(layers, dots.Dots(view.SexStyle(sex))...)
		}
		return layers
	})
	return s.data.Figure("S6", fmt.Sprintf("Excess death rates in %s at ages %s, by sex and narrower age group", s.config.Period, span(ages).Label()),
		fmt.Sprintf("The %d countries whose weekly deaths have these age groups. Whiskers are the paper's 95%% intervals.", len(baselines.Places)),
		data, facets, baselines.Notes), nil
}

func span(ages analysis.AgeScale) analysis.AgeGroup {
	if len(ages) == 0 {
		return analysis.AllAges
	}
	return analysis.AgeGroup{From: ages[0].From, To: ages[len(ages)-1].To}
}
