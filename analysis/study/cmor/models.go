package cmor

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/linear"
	"example.org/graunt/analysis/stats/mixed"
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
			terms = append(terms, design.Scaled(indicators[k].label, used.column(func(w Week) float64 { return traits.Of(w.Place, indicators[k].key) })))
		}
		frame, err := design.New(used.column(zOf), terms...)
		f, errFit := linear.New(frame)
		if err != nil || errFit != nil {
			notes.Add("", "A dash stands where the indicators are missing.")
			return
		}
		for _, warning := range f.Summary().Warnings {
			notes.Add("", "With so few countries, %s.", warning)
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

// associationTable has a line for each indicator, under its family. cells gives the columns of one model.
func (s *Study) associationTable(info exhibit.Info, headings []string, cells func(association) ([]string, []float64)) (*exhibit.Table, error) {
	alone, adjusted, notes, err := s.associations()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: info}
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 1}, {Text: "Alone", Columns: len(headings)}, {Text: "With its family", Columns: len(headings)}}}
	t.Grid.Columns = exhibit.TextColumns("Indicator")
	t.Grid.AddNumeric(slices.Concat(headings, headings)...)
	for k, indicator := range indicators {
		if k == 0 || indicator.family != indicators[k-1].family {
			t.Grid.Lines = append(t.Grid.Lines, exhibit.Line{Strong: true, Cells: exhibit.Cells(families[indicator.family])})
		}
		texts, numbers := cells(alone[k])
		t.Data.Add(exhibit.Keys(indicator.key, "alone").Numbers(numbers...))
		if indicator.adjusted {
			more, numbers := cells(adjusted[k])
			texts = append(texts, more...)
			t.Data.Add(exhibit.Keys(indicator.key, "adjusted").Numbers(numbers...))
		}
		t.Grid.Lines = append(t.Grid.Lines, exhibit.Line{Cells: exhibit.Cells(append([]string{indicator.label}, texts...)...), Continues: true})
	}
	s.data.Finish(t, notes)
	return t, nil
}

// Table1 gives the linear models of weekly z-scores on the countries' traits.
func (s *Study) Table1() (*exhibit.Table, error) {
	return s.associationTable(exhibit.Info{ID: "1", Title: "Countries' traits and their weekly z-scores",
		Caption: "The change in z for one standard deviation of each indicator. VIF is the variance inflation factor, and R² that of the whole model. " +
			"These p values treat every week as independent, and are far too small; see the last section.",
		Data: exhibit.NewData("indicator model", "estimate p vif r_squared")}, []string{"Estimate", "p", "VIF", "R²"},
		func(a association) ([]string, []float64) {
			return []string{coefficient(a.Estimate), exhibit.PValue(a.P), exhibit.Fixed(1)(a.inflation), exhibit.Fixed(3)(a.rSquared)}, []float64{a.Estimate, a.P, a.inflation, a.rSquared}
		})
}

// ClusteredErrors repeats Table 1 with errors clustered by country.
func (s *Study) ClusteredErrors() (*exhibit.Table, error) {
	return s.associationTable(exhibit.Info{ID: "clustered-errors", Title: "Table 1 again, with errors clustered by country",
		Caption: "The estimates are the same. The interval and the second p value allow a country's weeks to go together.",
		Data:    exhibit.NewData("indicator model", "estimate paper_p lower upper p")}, []string{"Estimate", "Paper's p", "95% interval", "p"},
		func(a association) ([]string, []float64) {
			c := a.clustered
			return []string{coefficient(a.Estimate), exhibit.PValue(a.P), coefficient.Range(c.Lower, c.Upper), exhibit.PValue(c.P)}, []float64{a.Estimate, a.P, c.Lower, c.Upper, c.P}
		})
}

// MixedModel is step 3: one year's z-scores on the scaled covariates, with a random intercept for each country.
func (s *Study) MixedModel(year int) (*mixed.Fit, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	used := weeks.where(func(w Week) bool { return w.Year == year && w.Z <= s.config.HighestZ })
	incidence, stringency := design.Scaled("incidence", used.column(incidenceOf)), design.Scaled("stringency", used.column(stringencyOf))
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
	t := &exhibit.Table{Info: exhibit.Info{ID: "2", Title: "Cases, measures, vaccination and weekly z-scores",
		Caption: fmt.Sprintf("Mixed models with a random intercept for each country. Covariates lead by %d weeks and are scaled to a standard deviation of 1.", s.config.Lag),
		Data:    exhibit.NewData("year term", "estimate standard_error lower upper p")}}
	t.Grid.Columns = exhibit.TextColumns("Year", "Term")
	t.Grid.AddNumeric("Estimate", "95% interval", "p")
	notes := weeks.Notes
	for year := range s.config.Period.All() {
		fit, err := s.MixedModel(year)
		if err != nil {
			notes.Add("", "There is no model for %d: %v.", year, err)
			continue
		}
		for j, term := range fit.Terms {
			t.Data.Add(exhibit.Row{}.Int(year).Texts(term.Name).Numbers(term.Estimate, term.StandardError, term.Lower, term.Upper, term.P))
			line := exhibit.Line{Cells: exhibit.Cells("", term.Name, coefficient(term.Estimate), coefficient.Range(term.Lower, term.Upper), exhibit.PValue(term.P)), Continues: j > 0}
			if j == 0 {
				line.Cells[0].Text = strconv.Itoa(year)
			}
			t.Grid.Lines = append(t.Grid.Lines, line)
		}
		summary, nan := fit.Summary(), math.NaN()
		for _, statistic := range append(summary.Statistics, stats.Statistic{Name: "marginal R²", Value: fit.MarginalR2}, stats.Statistic{Name: "conditional R²", Value: fit.ConditionalR2}) {
			format := coefficient
			if statistic.Name == "observations" || statistic.Name == "groups" {
				format = exhibit.Fixed(0)
			}
			t.Data.Add(exhibit.Row{}.Int(year).Texts(statistic.Name).Numbers(statistic.Value, nan, nan, nan, nan))
			t.Grid.Lines = append(t.Grid.Lines, exhibit.Line{Cells: exhibit.Cells("", statistic.Name, format(statistic.Value)), Continues: statistic.Name != "observations"})
		}
		for _, warning := range summary.Warnings {
			notes.Add("", "In %d, %s.", year, warning)
		}
	}
	s.data.Finish(t, notes)
	return t, nil
}
