package bilinski

import (
	"cmp"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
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
	"USA": {"Centers for Disease Control and Prevention", mondays, "listed as not included, though it is the reference"},
}

// TableS1 says where each country's weekly deaths come from, and whether it is in Table 2.
func (s *Study) TableS1() (*exhibit.Table, error) {
	excess, err := s.Excess()
	if err != nil {
		return nil, err
	}
	places, _ := s.Places()
	t := &exhibit.Table{Info: exhibit.Info{ID: "S1", Title: "Sources of the weekly deaths", Data: exhibit.NewData("place", "source week included remark")}}
	t.Grid.Columns = exhibit.TextColumns("Country", "Source", "Week", "Included", "Remark")
	isPapers := slices.Equal(s.config.Weekly, Paper().Weekly)
	if isPapers {
		t.Caption = "Sources, weeks and remarks are the facts that the paper states. Weeks are used by their numbers in the authors' file."
	}
	for _, place := range places {
		o, included := origin{office: s.config.Weekly[0]}, "no"
		if isPapers {
			o = origins[place]
		}
		if excess.Of[place] != nil {
			included = "yes"
		}
		t.Data.Add(exhibit.Keys(string(place), o.office, o.week, included, o.remark))
		t.Grid.AddLine(place.Name(), cmp.Or(o.office, exhibit.Missing), cmp.Or(o.week, exhibit.Missing), included, o.remark)
	}
	s.data.Finish(t, excess.Notes)
	return t, nil
}
