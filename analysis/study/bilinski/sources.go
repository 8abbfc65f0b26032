package bilinski

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
)

// origin is what the paper's table of sources says of a country's weekly deaths.
type origin struct{ office, week, remark string }

const sundays, mondays = "Sunday–Saturday", "Monday–Sunday"

var origins = map[analysis.Place]origin{
	"AUS": {"Australian Bureau of Statistics", "", "ended in May 2020"},
	"AUT": {"Statistics Austria", sundays, ""},
	"BEL": {"Statbel", mondays, "summed from days"},
	"CAN": {"Statistics Canada", mondays, ""},
	"CHE": {"Federal Statistical Office", sundays, ""},
	"DEU": {"Destatis", mondays, "summed from days"},
	"DNK": {"Statistics Denmark", sundays, ""},
	"ESP": {"INE", sundays, ""},
	"FIN": {"Statistics Finland", sundays, ""},
	"FRA": {"Insee", sundays, "2015–2017 from The Economist"},
	"GBR": {"ONS, NRS and NISRA", sundays, ""},
	"ISR": {"Ministry of Health", sundays, ""},
	"ITA": {"Istat", "", "ended in June 2020"},
	"JPN": {"e-Stat", "", "ended on 2 July 2020"},
	"KOR": {"Statistics Korea", "", "by month only"},
	"NLD": {"Statistics Netherlands", sundays, ""},
	"NOR": {"Statistics Norway", sundays, ""},
	"SWE": {"Statistics Sweden", mondays, "summed from days"},
	"USA": {"Centers for Disease Control and Prevention", mondays,
		"listed as not included, though it is the reference"},
}

// TableS1 says where each country's weekly deaths come from, and whether it is in Table 2.
func (s *Study) TableS1() (*exhibit.Table, error) {
	excess, err := s.Excess()
	if err != nil {
		return nil, err
	}
	places, _ := s.Places()
	text := tableS1
	isPapers := slices.Equal(s.config.Weekly, Paper().Weekly)
	if isPapers {
		text.Caption = papersSources
	}
	type row struct {
		Place                          analysis.Place
		Source, Week, Included, Remark string
	}
	var rows []row
	for _, place := range places {
		o := origin{office: s.config.Weekly[0]}
		if isPapers {
			o = origins[place]
		}
		included := "no"
		if excess.Of[place] != nil {
			included = "yes"
		}
		rows = append(rows, row{place, o.office, o.week, included, o.remark})
	}
	layout := table.Layout{
		Down:  []string{"place"},
		Stub:  []string{"Place"},
		Cells: table.Columns("source", "week", "included"),
		After: []table.Cell{{Column: "remark", Blank: true}},
	}
	return s.data.Tabulate(text, layout, tidy.Of(rows).Export("place", "source week included remark"), excess.Notes)
}
