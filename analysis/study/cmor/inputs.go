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
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// TableS1 says what data each country has.
func (s *Study) TableS1() (*exhibit.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	type row struct {
		Place               analysis.Place
		Deaths, Population  string
		FirstWeek, LastWeek int
		Missing             float64
		Gaps                string
	}
	years := s.config.Train.Union(s.config.Period)
	var list []row
	for _, c := range s.config.Countries {
		r := row{Place: c.Place, Missing: math.NaN()}
		r.Deaths = strings.Join(c.Deaths, " ")
		r.Population = strings.Join(c.Population, " ")
		r.FirstWeek, r.LastWeek = c.weeks()
		if deaths := baselines.tables[c.Place]; deaths != nil {
			wanted := slices.DeleteFunc(deaths.Calendar.Periods(years), func(t analysis.Time) bool {
				return !c.uses(t)
			})
			gaps := deaths.Coverage(c.Place, wanted).Gaps
			r.Missing = float64(len(gaps))
			r.Gaps = deaths.Calendar.FormatRuns(gaps)
		}
		list = append(list, r)
	}
	weeks := func(r tidy.Row) string { return r.Code("first_week") + "–" + r.Code("last_week") }
	layout := byCountry(
		table.Cell{Column: "deaths"},
		table.Cell{Column: "population"},
		table.Cell{Column: "first_week", Heading: "Weeks", Text: weeks},
		table.Cell{Column: "gaps", Heading: "Missing", Text: func(r tidy.Row) string {
			return cmp.Or(r.Code("gaps"), "0")
		}},
	)
	layout.Print = func(rows tidy.Frame) tidy.Frame { return rows.Known("missing") }
	rows := tidy.Of(list).Export("place", "deaths population first_week last_week missing gaps")
	return s.data.Tabulate(tableS1.With("years", years), layout, rows, slices.Concat(baselines.Absent, baselines.Notes))
}

func byCountry(cells ...table.Cell) table.Layout {
	return table.Layout{Down: []string{"place"}, Stub: []string{"Place"}, Cells: cells}
}

// TableS2 gives the age groups of the standardisation, and their weights.
func (s *Study) TableS2() (*exhibit.Table, error) {
	if err := s.config.validate(); err != nil {
		return nil, err
	}
	type row struct {
		Place  analysis.Place
		Age    analysis.AgeGroup
		Weight float64
		Scale  string
	}
	var rows []row
	var notes analysis.Notes
	scales := s.scales()
	for _, scale := range scales {
		weights, _ := shares(scale)
		for _, c := range s.config.Countries {
			if !slices.Equal(c.Ages, scale) {
				continue
			}
			for i, g := range scale {
				rows = append(rows, row{c.Place, g, weights[i], scales.letter(scale)})
			}
			if c.Remark != "" {
				notes.Add(c.Place, "%s", c.Remark)
			}
		}
	}
	weighted := func(r tidy.Row) string { return fmt.Sprintf("%s:\u00a0%.5f", r.Label("age"), r.Number("weight")) }
	layout := table.Layout{
		Down:  []string{"scale"},
		Cells: table.Columns("age_groups_and_weights", "places"),
		Print: func(rows tidy.Frame) tidy.Frame {
			return rows.
				DeriveText("age_groups_and_weights", weighted).
				GroupBy("scale").
				Summarise(tidy.List("age_groups_and_weights", "\n"), tidy.List("place", ", ").As("places"))
		},
	}
	return s.data.Tabulate(tableS2, layout, tidy.Of(rows).Export("place age", "weight"), notes)
}

// TableS3 lists the covariates, with the range that they have here.
func (s *Study) TableS3() (*exhibit.Table, error) {
	weeks, err := s.Weeks()
	if err != nil {
		return nil, err
	}
	traits, _ := s.indicators()
	type row struct {
		Variable        tidy.Name
		Lowest, Highest float64
		Source          string
	}
	var list []row
	add := func(key, label, source string, of func(Week) float64) {
		limits := stats.Quantiles(stats.Known(rows(weeks.List).column(of)), 0, 1)
		list = append(list, row{tidy.Name{Code: key, Label: label}, limits[0], limits[1], source})
	}
	for _, in := range indicators {
		add(in.key, in.label, cmp.Or(s.config.Indicators, in.source), func(w Week) float64 {
			return traits.Of(w.Place, in.key)
		})
	}
	add("incidence", "New cases per 1,000 a week", s.credit(s.config.Cases, "Johns Hopkins CSSE"), incidenceOf)
	tracker := s.credit(s.config.Stringency, "Oxford COVID-19 Government Response Tracker")
	add("stringency", "Stringency index, weekly mean", tracker, stringencyOf)
	add("vaccinated", "Fully vaccinated (%)", s.credit(s.config.Vaccinated, "Our World in Data"), vaccinatedOf)
	layout := table.Layout{
		Down: []string{"variable"},
		Before: []table.Cell{
			{Column: "variable", Heading: "Column", Text: func(r tidy.Row) string { return r.Code("variable") }},
			{Column: "source"},
		},
		Cells: []table.Cell{{Column: "lowest", Format: coefficient}, {Column: "highest", Format: coefficient}},
	}
	return s.data.Tabulate(tableS3, layout, tidy.Of(list), traits.Notes)
}

// credit names the provider of one of the paper's own inputs, and any other file by its name.
func (s *Study) credit(name, provider string) string {
	if paper := Paper(); slices.Contains([]string{paper.Cases, paper.Stringency, paper.Vaccinated}, name) {
		return provider
	}
	return name
}

// TableS12 gives each country's indicators.
func (s *Study) TableS12() (*exhibit.Table, error) {
	traits, err := s.indicators()
	if err != nil {
		return nil, err
	}
	var places []analysis.Place
	for _, c := range s.config.Countries {
		places = append(places, c.Place)
	}
	wide, layout := study.PlaceRows(places), byCountry()
	for _, in := range indicators {
		wide = wide.Derive(in.key, func(r tidy.Row) float64 {
			return traits.Of(analysis.Place(r.Code("place")), in.key)
		})
		decimals := max(2-int(math.Floor(math.Log10(0.999*in.high))), 0)
		cell := table.Cell{Column: in.key, Span: families[in.family],
			Heading: in.label, Format: exhibit.Fixed(decimals)}
		layout.Cells = append(layout.Cells, cell)
	}
	return s.data.Tabulate(tableS12, layout, wide, traits.Notes)
}
