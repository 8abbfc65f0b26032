package bilinski

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/compare"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/study"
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
	return s.ratioTable(s.reportedDeaths(), exhibit.Info{ID: "rate-ratios", Title: "COVID-19 death rates as ratios to the reference's",
		Caption: "Poisson regression, with 95% Wald intervals. A country without deaths in a period has no ratio."}, fits, fits), nil
}

// ExcessRatios shows [Study.Rises] under the paper's Poisson model.
func (s *Study) ExcessRatios() (*exhibit.Table, error) {
	fits, err := s.Rises(glm.Poisson)
	if err != nil {
		return nil, err
	}
	return s.ratioTable(s.excessDeaths(), exhibit.Info{ID: "excess-ratios", Title: fmt.Sprintf("The rise in deaths in %d as a ratio to the reference's", s.config.Year),
		Caption: "Poisson regression of weekly deaths, with 95% Wald intervals."}, fits, fits), nil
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
	t := s.ratioTable(s.excessDeaths(), exhibit.Info{ID: "sound-ratios", Title: "The same ratios, allowing for overdispersion",
		Caption: "Quasi-Poisson regression, with 95% intervals. † marks a ratio that differs from 1 by the paper's interval only."}, fits, paper)
	line := []string{"Dispersion"}
	for _, f := range fits {
		line = append(line, exhibit.Fixed(1)(f.Fit.Dispersion), "")
	}
	t.Grid.Lines = append(t.Grid.Lines, exhibit.Line{Cells: exhibit.Cells(line...), Strong: true})
	return t, nil
}

func (s *Study) ratioTable(m measure, info exhibit.Info, fits, paper []compare.Ratios) *exhibit.Table {
	tolls, _ := m.tolls()
	info.Data = exhibit.NewData("place period", "ratio lower upper p dispersion")
	t, notes := &exhibit.Table{Info: info}, slices.Clone(tolls.Notes)
	t.Grid.Columns, t.Grid.Spans = exhibit.TextColumns("Country"), [][]exhibit.Span{{{Columns: 1}}}
	for i, p := range s.config.Periods {
		t.Grid.Spans[0] = append(t.Grid.Spans[0], exhibit.Span{Text: m.label(p), Columns: 2})
		t.Grid.AddNumeric("Ratio (95% interval)", "p")
		for _, warning := range fits[i].Fit.Warnings() {
			notes.Add("", "%s: %s", m.label(p), warning)
		}
	}
	lessOne := func(r compare.Ratio) analysis.Estimate { return r.SubtractedFrom(1) }
	for _, place := range tolls.Places[:len(tolls.Places)-1] {
		line := []string{place.Name()}
		for i, p := range s.config.Periods {
			r, three := fits[i].Of(place), exhibit.Fixed(3)
			t.Data.Add(exhibit.Keys(string(place), p.Name).Numbers(r.Value, r.Lower, r.Upper, r.P, fits[i].Fit.Dispersion))
			line = append(line, study.Dagger(lessOne(paper[i].Of(place)), lessOne(r))+three(r.Value)+" "+three.Interval(r.Lower, r.Upper), exhibit.PValue(r.P))
		}
		t.Grid.AddLine(line...)
	}
	s.data.Finish(t, notes)
	return t
}
