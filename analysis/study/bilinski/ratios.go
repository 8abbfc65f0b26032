package bilinski

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/compare"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// Rates fits the paper's equation 3 to the reported deaths of each period.
func (s *Study) Rates() ([]compare.Ratios, error) {
	tolls, err := s.Reported()
	if err != nil {
		return nil, err
	}
	fits := make([]compare.Ratios, len(s.config.Periods))
	for i := range fits {
		var period []compare.Toll
		for _, place := range tolls.Places {
			period = append(period, tolls.Of[place][i])
		}
		if fits[i], err = compare.Rates(period, s.config.Reference); err != nil {
			return nil, err
		}
	}
	return fits, nil
}

// Rises fits the paper's equation 4 to the weeks of each period.
func (s *Study) Rises(family glm.Family) ([]compare.Ratios, error) {
	tolls, err := s.Excess()
	if err != nil {
		return nil, err
	}
	fits := make([]compare.Ratios, len(s.config.Periods))
	for i := range fits {
		if fits[i], err = compare.Rises(tolls.weeks[i], s.config.Year, s.config.Reference, family); err != nil {
			return nil, err
		}
	}
	return fits, nil
}

// RateRatios shows [Study.Rates].
func (s *Study) RateRatios() (*exhibit.Table, error) {
	fits, err := s.Rates()
	if err != nil {
		return nil, err
	}
	return s.ratioTable(rateRatios, ratioLayout(), s.reportedDeaths(), fits, fits)
}

// ExcessRatios shows [Study.Rises] under the paper's Poisson model.
func (s *Study) ExcessRatios() (*exhibit.Table, error) {
	fits, err := s.Rises(glm.Poisson)
	if err != nil {
		return nil, err
	}
	return s.ratioTable(excessRatios.With("year", s.config.Year), ratioLayout(), s.excessDeaths(), fits, fits)
}

// SoundRatios is [Study.ExcessRatios] with the variance that the data show.
func (s *Study) SoundRatios() (*exhibit.Table, error) {
	paper, err := s.Rises(glm.Poisson)
	if err != nil {
		return nil, err
	}
	fits, err := s.Rises(glm.QuasiPoisson)
	if err != nil {
		return nil, err
	}
	layout := ratioLayout()
	layout.Total = &table.Total{
		Label:     "Dispersion",
		Summaries: []tidy.Summary{tidy.First("dispersion").As("ratio")},
		Format:    exhibit.Fixed(1),
	}
	return s.ratioTable(soundRatios, layout, s.excessDeaths(), fits, paper)
}

func ratioLayout() table.Layout {
	return table.Layout{
		Down:   []string{"place"},
		Stub:   []string{"Place"},
		Across: []string{"period"},
		Cells: []table.Cell{
			{
				Column:   "ratio",
				Heading:  "Ratio (95% interval)",
				Format:   exhibit.Fixed(3),
				Interval: table.Beside,
				Marks:    study.Daggers("paper", "ratio", 1),
			},
			{Column: "p", Heading: "p", Format: exhibit.PValue},
		},
	}
}

func (s *Study) ratioTable(text study.Text, layout table.Layout, m measure, fits, paper []compare.Ratios) (
	*exhibit.Table, error,
) {
	tolls, _ := m.tolls()
	notes := slices.Clone(tolls.Notes)
	for i, p := range s.config.Periods {
		for _, warning := range fits[i].Fit.Warnings() {
			notes.Add("", "%s: %s", m.label(p), warning)
		}
	}
	type row struct {
		Place         analysis.Place
		Period        tidy.Name
		Ratio         analysis.Estimate `tidy:"ratio,lower,upper"`
		P, Dispersion float64
		Paper         analysis.Estimate
	}
	var rows []row
	for _, place := range tolls.Places[:len(tolls.Places)-1] {
		for i, p := range s.config.Periods {
			r := fits[i].Of(place)
			rows = append(rows,
				row{place, m.nameOf(p), r.Estimate, r.P, fits[i].Fit.Dispersion, paper[i].Of(place).Estimate})
		}
	}
	return s.data.Tabulate(text, layout, tidy.Of(rows).Export("place period", "ratio lower upper p dispersion"), notes)
}
