package cmor

import (
	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
)

// exposure is a weekly covariate over the years in which it is studied.
type exposure struct {
	name, label string
	of          func(Week) float64
	years       analysis.Years
}

func (s *Study) exposures() (stringency, vaccinated exposure) {
	period := s.config.Period
	late := analysis.Years{First: min(max(period.First, s.config.VaccinationFrom), period.Last), Last: period.Last}
	return exposure{"stringency", "Stringency index", stringencyOf, period},
		exposure{"vaccinated", "Fully vaccinated (%)", vaccinatedOf, late}
}

// FigureS27 draws the last year's excess against the share vaccinated.
func (s *Study) FigureS27() (*exhibit.Figure, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	baselines, _ := s.Baselines()
	type row struct {
		Place              analysis.Place
		Vaccinated, Excess float64
	}
	var list []row
	year, notes := s.config.Period.Last, weeks.Notes
	for _, place := range baselines.Places {
		own := weeks.where(func(w Week) bool { return w.Place == place && w.Year == year })
		a, ok := s.average(baselines, total(place), analysis.Year(year), &notes)
		if ok && len(own) > 0 {
			list = append(list, row{place, own[len(own)-1].Vaccinated, a.Excess().Value})
		}
	}
	points := chart.Of(tidy.Of(list)).
		X("vaccinated", "Fully vaccinated (%)").
		Y("excess", "Age-standardised excess per 100,000").
		Labels("place").Points().ZeroLine()
	return s.data.Draw(figureS27.With("year", year), points, notes)
}
