package cmor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
)

// TableS1 says what data each country has.
func (s *Study) TableS1() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S1", Title: "The data of each country",
		Caption: fmt.Sprintf("The weeks used in each year, and how many of those are missing in %s.", s.config.Train.Union(s.config.Period)),
		Data:    exhibit.NewData("place", "deaths population first_week last_week missing gaps")}}
	t.Grid.Columns = exhibit.TextColumns("Country", "Deaths", "Population", "Weeks", "Missing")
	for _, c := range s.config.Countries {
		first, last := c.weeks()
		deaths, people := strings.Join(c.Deaths, " "), strings.Join(c.Population, " ")
		missing, gaps := math.NaN(), ""
		if table := baselines.tables[c.Place]; table != nil {
			wanted := slices.DeleteFunc(table.Calendar.Periods(s.config.Train.Union(s.config.Period)), func(t analysis.Time) bool { return !c.uses(t) })
			coverage := table.Coverage(c.Place, wanted)
			missing, gaps = float64(len(coverage.Gaps)), table.Calendar.FormatRuns(coverage.Gaps)
		}
		t.Data.Add(exhibit.Keys(string(c.Place), deaths, people).Int(first).Int(last).Numbers(missing).Texts(gaps))
		t.Grid.AddLine(c.Place.Name(), cmp.Or(deaths, "absent"), cmp.Or(people, exhibit.Missing), fmt.Sprintf("%d–%d", first, last), cmp.Or(gaps, exhibit.Fixed(0)(missing)))
	}
	s.data.Finish(t, slices.Concat(baselines.Absent, baselines.Notes))
	return t, nil
}

// TableS2 gives the age groups of the standardisation, and their weights.
func (s *Study) TableS2() (*exhibit.Table, error) {
	if err := s.config.validate(); err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S2", Title: "Age groups and weights of the standardisation",
		Caption: "The weights are the WHO World Standard Population's as printed, which sum to 1.00035.", Data: exhibit.NewData("place age", "weight")}}
	t.Grid.Columns = exhibit.TextColumns("Scale", "Age groups and weights", "Countries")
	var notes analysis.Notes
	scales := s.scales()
	for _, scale := range scales {
		weights, _ := shares(scale)
		var groups, names []string
		for i, g := range scale {
			groups = append(groups, fmt.Sprintf("%s:\u00a0%.5f", g.Label(), weights[i]))
		}
		for _, c := range s.config.Countries {
			if !slices.Equal(c.Ages, scale) {
				continue
			}
			names = append(names, c.Place.Name())
			for i, g := range scale {
				t.Data.Add(exhibit.Keys(string(c.Place), g.String()).Numbers(weights[i]))
			}
			if c.Remark != "" {
				notes.Add(c.Place, "%s", c.Remark)
			}
		}
		if len(names) > 0 {
			t.Grid.AddLine(scales.letter(scale), strings.Join(groups, "\n"), strings.Join(names, ", "))
		}
	}
	s.data.Finish(t, notes)
	return t, nil
}

// TableS3 lists the covariates, with the range that they have here.
func (s *Study) TableS3() (*exhibit.Table, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	traits, _ := s.indicators()
	t := &exhibit.Table{Info: exhibit.Info{ID: "S3", Title: "The covariates", Caption: "Ranges are over the countries and weeks in the models. Sources are those that the paper names.",
		Data: exhibit.NewData("variable", "lowest highest source")}}
	t.Grid.Columns = exhibit.TextColumns("Variable", "Column", "Source")
	t.Grid.AddNumeric("Lowest", "Highest")
	add := func(key, label, source string, of func(Week) float64) {
		limits := stats.Quantiles(stats.Known(rows(weeks.List).column(of)), 0, 1)
		t.Data.Add(exhibit.Keys(key).Numbers(limits...).Texts(source))
		t.Grid.AddLine(label, key, source, coefficient(limits[0]), coefficient(limits[1]))
	}
	for _, in := range indicators {
		add(in.key, in.label, in.source, func(w Week) float64 { return traits.Of(w.Place, in.key) })
	}
	add("incidence", "New cases per 1,000 a week", "Johns Hopkins CSSE", incidenceOf)
	add("stringency", "Stringency index, weekly mean", "Oxford COVID-19 Government Response Tracker", stringencyOf)
	add("vaccinated", "Fully vaccinated (%)", "Our World in Data", vaccinatedOf)
	s.data.Finish(t, traits.Notes)
	return t, nil
}

// TableS12 gives each country's indicators.
func (s *Study) TableS12() (*exhibit.Table, error) {
	traits, err := s.indicators()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S12", Title: "The indicators of each country", Caption: "These are inputs, and nothing in them is computed.", Data: exhibit.NewData("place", "")}}
	t.Grid.Spans, t.Grid.Columns = [][]exhibit.Span{{{Columns: 1}}}, exhibit.TextColumns("Country")
	for _, family := range families {
		t.Grid.Spans[0] = append(t.Grid.Spans[0], exhibit.Span{Text: family})
	}
	for _, in := range indicators {
		t.Data.Columns = append(t.Data.Columns, in.key)
		t.Grid.AddNumeric(in.label)
		t.Grid.Spans[0][in.family+1].Columns++
	}
	for _, c := range s.config.Countries {
		row, line := exhibit.Keys(c.Place), []string{c.Place.Name()}
		for _, in := range indicators {
			value := traits.Of(c.Place, in.key)
			row, line = row.Numbers(value), append(line, exhibit.Fixed(max(2-int(math.Floor(math.Log10(0.999*in.high))), 0))(value))
		}
		t.Data.Add(row)
		t.Grid.AddLine(line...)
	}
	s.data.Finish(t, traits.Notes)
	return t, nil
}
