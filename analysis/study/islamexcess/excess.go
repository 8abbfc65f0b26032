package islamexcess

import (
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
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
	rows := view.ExcessRows(results...).Relabel("age", func(age tidy.Value) string { return "Age " + age.Label })
	layout := table.Layout{
		Down:   []string{"place"},
		Stub:   []string{"Place"},
		Across: []string{"age", "sex"},
		Cells:  []table.Cell{{Column: "excess", Format: rounded, Interval: table.Below}},
	}
	return s.data.Tabulate(s.text(tableS3), layout, rows, baselines.Notes)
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
	type row struct {
		analysis.Stratum
		Month tidy.Period
		Rate  float64
	}
	return study.Each(s.config.Ages, func(i int, age analysis.AgeGroup) (*exhibit.Figure, error) {
		var rows []row
		for _, stratum := range strata(baselines.Places, analysis.AgeScale{age}) {
			rates := s.monthlyRates(baselines.byStratum[stratum])
			for _, month := range analysis.Monthly.Periods(s.config.Period) {
				rows = append(rows, row{stratum, tidy.Period{Calendar: analysis.Monthly, Time: month}, rates[month]})
			}
		}
		bars := chart.Of(tidy.Of(rows)).
			X("month").
			Y("rate", excessRateLabel).
			Colour("sex").
			Facet("place").
			Bars().ZeroLine()
		return s.data.Draw(s.textOfAge(figureS1, i), bars, baselines.Notes)
	})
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
	type row struct {
		analysis.Stratum
		Rate analysis.Estimate `tidy:"rate,lower,upper"`
	}
	var rows []row
	for _, r := range results {
		_, people := baselines.byStratum[r.Stratum].In(s.config.Period).Total()
		rows = append(rows, row{r.Stratum, r.Excess.Times(standard.Per / people)})
	}
	dots := chart.Of(tidy.Of(rows)).
		X("age", "Age group").
		Y("rate", excessRateLabel).
		Colour("sex").
		Facet("place").Columns(4).
		Forest().ZeroLine()
	text := s.text(figureS6).With("ages", span(ages).Label()).With("countries", len(baselines.Places))
	return s.data.Draw(text, dots, baselines.Notes)
}

func span(ages analysis.AgeScale) analysis.AgeGroup {
	if len(ages) == 0 {
		return analysis.AllAges
	}
	return analysis.AgeGroup{From: ages[0].From, To: ages[len(ages)-1].To}
}
