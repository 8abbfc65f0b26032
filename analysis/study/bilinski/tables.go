package bilinski

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// measure is one of the study's two kinds of deaths.
type measure struct {
	id, name, until string
	tolls           func() (*Tolls, error)
	label           func(Period) string
}

func (s *Study) reportedDeaths() measure {
	since := func(p Period) string {
		if p.From.IsZero() {
			return "Since the start"
		}
		return "Since " + p.From.Format("2 January")
	}
	return measure{"1", "COVID-19 deaths", s.config.End.Format("2 January 2006"), s.Reported, since}
}

func (s *Study) excessDeaths() measure {
	since := func(p Period) string {
		if p.FromWeek == 0 {
			return "Since the onset"
		}
		return fmt.Sprint("Since week ", p.FromWeek)
	}
	until := fmt.Sprintf("week %d of %d", s.config.LastWeek, s.config.Year)
	return measure{"2", "Excess deaths", until, s.Excess, since}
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

func (m measure) nameOf(p Period) tidy.Name { return tidy.Name{Code: p.Name, Label: m.label(p)} }

type tollRow struct {
	Place                             analysis.Place
	Period                            tidy.Name
	Rate, Difference, Percent, Deaths float64
	Group                             string
	ReferenceRate                     float64
}

func (s *Study) tollRows(m measure, tolls *Tolls) []tollRow {
	reported, _ := s.Reported()
	reference := tolls.reference()
	var rows []tollRow
	for _, place := range tolls.Places {
		for i, toll := range tolls.Of[place] {
			counted := toll
			if place != s.config.Reference {
				counted.Deaths = max(toll.Deaths, 0)
			}
			difference := reference[i].Beyond(counted)
			rows = append(rows, tollRow{
				Place:         place,
				Period:        m.nameOf(s.config.Periods[i]),
				Rate:          toll.Rate(),
				Difference:    difference,
				Percent:       100 * difference / reference[0].Deaths,
				Deaths:        toll.Deaths,
				Group:         s.group(reported.Of[place][0].Rate()),
				ReferenceRate: reference[i].Rate(),
			})
		}
	}
	return rows
}

func (s *Study) isReference(r tidy.Row) bool {
	return analysis.Place(r.Code("place")) == s.config.Reference
}

func (s *Study) table(m measure) (*exhibit.Table, error) {
	tolls, err := m.tolls()
	if err != nil {
		return nil, err
	}
	whole := exhibit.Fixed(0)
	withPercent := func(r tidy.Row) string {
		return whole(r.Number("difference")) + " (" + whole(r.Number("percent")) + ")"
	}
	layout := table.Layout{
		Down:   []string{"place"},
		Stub:   []string{"Place"},
		Before: []table.Cell{{Column: "group", Blank: true}},
		Across: []string{"period"},
		Cells: []table.Cell{
			{Column: "rate", Heading: "Deaths per 100,000", Format: exhibit.Fixed(1)},
			{Column: "difference", Heading: "Difference in deaths (%)", Text: withPercent},
		},
		CellsOnTop: true,
		Strong:     s.isReference,
	}
	rows := tidy.Of(s.tollRows(m, tolls)).Export("place period", "rate difference percent deaths group")
	text := m.text(tollTable).
		With("reference", s.config.Reference.Name()).
		With("total", whole(tolls.reference()[0].Deaths))
	return s.data.Tabulate(text, layout, rows, tolls.Notes)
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
	rows := s.tollRows(m, tolls)
	position := func(r tollRow) int {
		return slices.IndexFunc(s.config.Periods, func(p Period) bool { return p.Name == r.Period.Code })
	}
	slices.SortStableFunc(rows, func(a, b tollRow) int { return position(a) - position(b) })
	stems := chart.Of(tidy.Of(rows).Export("place period", "rate")).
		X("rate", m.name+" per 100,000").
		Y("place").
		Facet("period").Columns(min(len(s.config.Periods), 3)).
		Stems(chart.Mark{Where: func(r tidy.Row) bool { return !s.isReference(r) }}).
		Stems(chart.Mark{Where: s.isReference, Style: chart.Series(1)}).
		RuleAt("reference_rate").ZeroLine()
	return s.data.Draw(m.text(tollFigure), stems, tolls.Notes)
}
