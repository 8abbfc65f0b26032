package cmor

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
	"example.org/graunt/analysis/stats/mixed"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

var coefficient = exhibit.Fixed(2)

// association is one indicator in one linear model.
type association struct {
	stats.Term
	clustered           stats.Term
	inflation, rSquared float64
}

func missingTerm() stats.Term {
	nan := math.NaN()
	return stats.Term{Estimate: nan, StandardError: nan, Lower: nan, Upper: nan, P: nan}
}

// associations fits weekly z-scores to each indicator alone, and to each
// family's together. Both results are by indicator; those not in a model are missing.
func (s *Study) associations() (alone, adjusted []association, notes analysis.Notes, err error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, nil, nil, err
	}
	traits, _ := s.indicators()
	notes = slices.Concat(weeks.Notes, traits.Notes)
	used := weeks.where(func(w Week) bool { return w.Z <= s.config.HighestZ })
	fit := func(into []association, members ...int) {
		var terms []design.Term
		for _, k := range members {
			trait := func(w Week) float64 { return traits.Of(w.Place, indicators[k].key) }
			terms = append(terms, design.Scaled(indicators[k].label, used.column(trait)))
		}
		frame, err := design.New(used.column(zOf), terms...)
		f, errFit := linear.New(frame)
		if err != nil || errFit != nil {
			notes.Add("", "A dash stands where the indicators are missing.")
			return
		}
		for _, warning := range f.Summary().Warnings {
			notes.Add("", "With so few places, %s.", warning)
		}
		places := design.Kept(frame, used.places())
		clustered, err := linear.Clustered(f, places)
		_, countries := design.Groups(places)
		for j, k := range members {
			into[k] = association{f.Terms[j+1], missingTerm(), f.Inflation()[j+1], f.RSquared}
			// With a term for each country, nothing is left to estimate clustered errors from.
			if err == nil && countries > len(f.Terms)-len(f.Aliased) {
				into[k].clustered = clustered[j+1]
			}
		}
	}
	alone = slices.Repeat([]association{{missingTerm(), missingTerm(), math.NaN(), math.NaN()}}, len(indicators))
	adjusted = slices.Clone(alone)
	members := make([][]int, len(families))
	for k, indicator := range indicators {
		if fit(alone, k); indicator.adjusted && !math.IsNaN(alone[k].Estimate) {
			members[indicator.family] = append(members[indicator.family], k)
		}
	}
	for _, family := range members {
		fit(adjusted, family...)
	}
	return alone, adjusted, notes, nil
}

// associationRows has one for each indicator in each model.
func (s *Study) associationRows() (tidy.Frame, analysis.Notes, error) {
	alone, adjusted, notes, err := s.associations()
	if err != nil {
		return tidy.Frame{}, nil, err
	}
	type row struct {
		Family                     string
		Indicator, Model           tidy.Name
		Estimate, P, VIF, RSquared float64
		Clustered                  analysis.Estimate `tidy:"clustered,lower,upper"`
		ClusteredP                 float64
	}
	var list []row
	add := func(in indicator, model tidy.Name, a association) {
		list = append(list, row{
			Family:     families[in.family],
			Indicator:  tidy.Name{Code: in.key, Label: in.label},
			Model:      model,
			Estimate:   a.Estimate,
			P:          a.P,
			VIF:        a.inflation,
			RSquared:   a.rSquared,
			Clustered:  view.TermOf(a.clustered).Estimate,
			ClusteredP: a.clustered.P,
		})
	}
	for k, in := range indicators {
		add(in, tidy.Name{Code: "alone", Label: "Alone"}, alone[k])
		if in.adjusted {
			add(in, tidy.Name{Code: "adjusted", Label: "With its family"}, adjusted[k])
		}
	}
	return tidy.Of(list), notes, nil
}

func byIndicator(cells ...table.Cell) table.Layout {
	return table.Layout{
		Groups: "family",
		Down:   []string{"indicator"},
		Across: []string{"model"},
		Cells:  cells,
		Sparse: true,
	}
}

// Table1 gives the linear models of weekly z-scores on the countries' traits.
func (s *Study) Table1() (*exhibit.Table, error) {
	models, notes, err := s.associationRows()
	if err != nil {
		return nil, err
	}
	layout := byIndicator(
		table.Cell{Column: "estimate", Format: coefficient},
		table.Cell{Column: "p", Heading: "p", Format: exhibit.PValue},
		table.Cell{Column: "vif", Heading: "VIF", Format: exhibit.Fixed(1)},
		table.Cell{Column: "r_squared", Heading: "R²", Format: exhibit.Fixed(3)},
	)
	return s.data.Tabulate(table1, layout, models.Export("indicator model", "estimate p vif r_squared"), notes)
}

// ClusteredErrors repeats Table 1 with errors clustered by country.
func (s *Study) ClusteredErrors() (*exhibit.Table, error) {
	models, notes, err := s.associationRows()
	if err != nil {
		return nil, err
	}
	models = models.
		Derive("paper_p", func(r tidy.Row) float64 { return r.Number("p") }).
		Derive("p", func(r tidy.Row) float64 { return r.Number("clustered_p") }).
		Export("indicator model", "estimate paper_p lower upper p")
	layout := byIndicator(
		table.Cell{Column: "estimate", Format: coefficient},
		table.Cell{Column: "paper_p", Heading: "Unclustered p", Format: exhibit.PValue},
		table.Cell{Column: "clustered", Heading: "95% interval", Format: coefficient, Interval: table.Alone},
		table.Cell{Column: "p", Heading: "p", Format: exhibit.PValue},
	)
	return s.data.Tabulate(clusteredErrors, layout, models, notes)
}

// MixedModel is step 3: one year's z-scores on the scaled covariates, with a random intercept for each country.
func (s *Study) MixedModel(year int) (*mixed.Fit, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	used := weeks.where(func(w Week) bool { return w.Year == year && w.Z <= s.config.HighestZ })
	incidence := design.Scaled("incidence", used.column(incidenceOf))
	stringency := design.Scaled("stringency", used.column(stringencyOf))
	terms := []design.Term{incidence, stringency, design.Interaction(incidence, stringency)}
	if year >= s.config.VaccinationFrom {
		vaccinated := design.Scaled("vaccinated", used.column(vaccinatedOf))
		terms = []design.Term{incidence, stringency, vaccinated, design.Interaction(incidence, vaccinated)}
	}
	frame, err := design.New(used.column(zOf), terms...)
	if err != nil {
		return nil, err
	}
	return mixed.New(frame, design.Kept(frame, used.places()))
}

// Table2 gives each year's mixed model.
func (s *Study) Table2() (*exhibit.Table, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	type row struct {
		Year int
		view.Term
	}
	var list []row
	notes := weeks.Notes
	for year := range s.config.Period.All() {
		fit, err := s.MixedModel(year)
		if err != nil {
			notes.Add("", "There is no model for %d: %v.", year, err)
			continue
		}
		for _, term := range slices.Concat(fit.Terms, statisticsOf(fit)) {
			list = append(list, row{year, view.TermOf(term)})
		}
		for _, warning := range fit.Summary().Warnings {
			notes.Add("", "In %d, %s.", year, warning)
		}
	}
	formatOf := func(r tidy.Row) exhibit.Format {
		if r.Code("term") == "observations" || r.Code("term") == "groups" {
			return exhibit.Fixed(0)
		}
		return coefficient
	}
	layout := table.Layout{
		Down: []string{"year", "term"},
		Cells: []table.Cell{
			{Column: "estimate", FormatOf: formatOf},
			{Column: "estimate", Heading: "95% interval", Format: coefficient, Interval: table.Alone, Blank: true},
			{Column: "p", Heading: "p", Format: exhibit.PValue, Blank: true},
		},
	}
	terms := tidy.Of(list).Export("year term", "estimate standard_error lower upper p")
	return s.data.Tabulate(table2.With("lag", s.config.Lag), layout, terms, notes)
}

// statisticsOf returns those of a whole model, as terms that have only an estimate.
func statisticsOf(fit *mixed.Fit) []stats.Term {
	statistics := fit.Summary().Statistics
	statistics = append(statistics,
		stats.Statistic{Name: "marginal R²", Value: fit.MarginalR2},
		stats.Statistic{Name: "conditional R²", Value: fit.ConditionalR2})
	terms := make([]stats.Term, len(statistics))
	for i, statistic := range statistics {
		terms[i] = missingTerm()
		terms[i].Name = statistic.Name
		terms[i].Estimate = statistic.Value
	}
	return terms
}
