package bilinski

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/view"
)

// measure is one of the study's two kinds of deaths.
type measure struct {
	id, name, until string
	tolls           func() (*Tolls, error)
	label           func(Period) string
}

func (s *Study) reportedDeaths() measure {
	return measure{"1", "COVID-19 deaths", s.config.End.Format("2 January 2006"), s.Reported, func(p Period) string {
		if p.From.IsZero() {
			return "Since the start"
		}
		return "Since " + p.From.Format("2 January")
	}}
}

func (s *Study) excessDeaths() measure {
	return measure{"2", "Excess deaths", fmt.Sprintf("week %d of %d", s.config.LastWeek, s.config.Year), s.Excess, func(p Period) string {
		if p.FromWeek == 0 {
			return "Since the onset"
		}
		return fmt.Sprint("Since week ", p.FromWeek)
	}}
}

// Table1 compares reported COVID-19 deaths.
func (s *Study) Table1() (*exhibit.Table, error) { return s.table(s.reportedDeaths()) }

// Table2 compares excess deaths.
func (s *Study) Table2() (*exhibit.Table, error) { return s.table(s.excessDeaths()) }

func (s *Study) group(rate float64) string {
	bounds := s.config.Groups
	switch i, _ := slices.BinarySearch(bounds, rate); {
	case len(bounds) == 0:
		return ""
	case i == 0:
		return fmt.Sprintf("<%g", bounds[0])
	case i == len(bounds):
		return fmt.Sprintf(">%g", bounds[i-1])
	default:
		return fmt.Sprintf("%g–%g", bounds[i-1], bounds[i])
	}
}

func (s *Study) table(m measure) (*exhibit.Table, error) {
	tolls, err := m.tolls()
	if err != nil {
		return nil, err
	}
	reported, _ := s.Reported()
	reference, whole := tolls.reference(), exhibit.Fixed(0)
	t := &exhibit.Table{Info: exhibit.Info{ID: m.id, Title: fmt.Sprintf("%s up to %s (reference: %s)", m.name, m.until, s.config.Reference.Name()),
		Caption: fmt.Sprintf("The difference is how many fewer deaths the reference would have had at each country's rate in the period, and in brackets its percentage of the reference's total of %s. "+
			"A negative rate counts as zero in it. Groups are by COVID-19 deaths per 100,000.", whole(reference[0].Deaths)),
		Data: exhibit.NewData("place period", "rate difference percent deaths group")}}
	n := len(s.config.Periods)
	t.Grid.Columns = exhibit.TextColumns("Country", "Group")
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 2}, {Text: "Deaths per 100,000", Columns: n}, {Text: "Difference in deaths (%)", Columns: n}}}
	for i := range 2 * n {
		t.Grid.AddNumeric(m.label(s.config.Periods[i%n]))
	}
	for _, place := range tolls.Places {
		group := s.group(reported.Of[place][0].Rate())
		var rates, differences []string
		for i, toll := range tolls.Of[place] {
			counted := toll
			if place != s.config.Reference {
				counted.Deaths = max(toll.Deaths, 0)
			}
			difference := reference[i].Beyond(counted)
			percent := 100 * difference / reference[0].Deaths
			t.Data.Add(exhibit.Keys(string(place), s.config.Periods[i].Name).Numbers(toll.Rate(), difference, percent, toll.Deaths).Texts(group))
			rates, differences = append(rates, exhibit.Fixed(1)(toll.Rate())), append(differences, fmt.Sprintf("%s (%s)", whole(difference), whole(percent)))
		}
		t.Grid.AddLine(slices.Concat([]string{place.Name(), group}, rates, differences)...)
	}
	t.Grid.Lines[len(t.Grid.Lines)-1].Strong = true
	s.data.Finish(t, tolls.Notes)
	return t, nil
}

// Figure1 draws the rates of Table 1.
func (s *Study) Figure1() (*exhibit.Figure, error) { return s.figure(s.reportedDeaths()) }

// Figure2 draws the rates of Table 2.
func (s *Study) Figure2() (*exhibit.Figure, error) { return s.figure(s.excessDeaths()) }

func (s *Study) figure(m measure) (*exhibit.Figure, error) {
	tolls, err := m.tolls()
	if err != nil {
		return nil, err
	}
	data := exhibit.NewData("place period", "rate")
	facets := chart.Facets{X: chart.Axis{Label: m.name + " per 100,000"}, Y: chart.ListAxis("", view.Names(tolls.Places)...), Columns: min(len(s.config.Periods), 3), PanelHeight: chart.ListHeight(len(tolls.Places))}
	for i, p := range s.config.Periods {
		layers := []chart.Layer{chart.Rule{Vertical: true}, chart.Rule{At: tolls.reference()[i].Rate(), Vertical: true, Dashed: true}}
		for row, place := range tolls.Places {
			rate, style := tolls.Of[place][i].Rate(), chart.Series(0)
			if place == s.config.Reference {
				style = chart.Series(1)
			}
			var stem chart.Estimates
			stem.Add(-float64(row), analysis.Estimate{Value: rate, Lower: min(rate, 0), Upper: max(rate, 0)})
			layers = append(layers, stem.Forest(style)...)
			data.Add(exhibit.Keys(string(place), p.Name).Numbers(rate))
		}
		facets.Panels = append(facets.Panels, chart.Panel{Title: m.label(p), Layers: layers})
	}
	return s.data.Figure(m.id, m.name+" per 100,000 up to "+m.until, "Each stem runs from zero to a country's rate. The dashed line is the reference's.", data, facets, tolls.Notes), nil
}
