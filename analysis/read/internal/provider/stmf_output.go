package provider

import (
	"errors"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// The STMF output CSV has deaths and rates in five age groups and their total.
// The pooled file heads them D0_14 and R0_14; a country's file heads both 0-14.
var stmfOutputAges = []struct {
	name  string
	group analysis.AgeGroup
}{
	{"014", analysis.AgeGroup{From: 0, To: 15}},
	{"1564", analysis.AgeGroup{From: 15, To: 65}},
	{"6574", analysis.AgeGroup{From: 65, To: 75}},
	{"7584", analysis.AgeGroup{From: 75, To: 85}},
	{"85", analysis.AgeGroup{From: 85, To: analysis.OpenEnd}},
	{"total", analysis.AllAges},
}

func isSTMFOutput(h header) bool {
	return h.has("countrycode", "year", "week", "sex") && h.column("d014", "014") >= 0
}

func readSTMFOutput(s *sheet) (Content, error) {
	h := s.header
	place, year, week, sex := h.column("countrycode"), h.column("year"), h.column("week"), h.column("sex")
	var deathsAt, ratesAt []int
	for _, age := range stmfOutputAges {
		deaths, rate := h.column("d"+age.name, "d"+age.name+"p", age.name), h.column("r"+age.name, "r"+age.name+"p")
		if again := slices.Index(h.folded[deaths+1:], age.name); rate < 0 && again >= 0 {
			rate = deaths + 1 + again
		}
		if deaths < 0 || rate < 0 {
			return Content{}, s.errorAt(0,
				errors.New("this STMF output lacks the column of deaths or of rates for the ages "+age.group.String()))
		}
		deathsAt, ratesAt = append(deathsAt, deaths), append(ratesAt, rate)
	}
	table, err := collectSTMF(s, func(sc *scanner, add emit) {
		stratum := analysis.Stratum{Place: sc.place(place), Sex: sc.sex(sex)}
		at := analysis.Time{Year: sc.year(year), Period: sc.integer(week, 1, 53)}
		for i, age := range stmfOutputAges {
			p := analysis.Point{Time: at, Deaths: sc.count(deathsAt[i]), Population: math.NaN()}
			rate := sc.count(ratesAt[i])
			if rate > p.Deaths && p.Deaths > 0 && h.folded[deathsAt[i]] == h.folded[ratesAt[i]] {
				sc.check(deathsAt[i], errors.New("the first column of this name should hold deaths and the second rates; keep the provider's order"))
			}
			if rate > 0 && p.Deaths > 0 {
				p.Population = stmfWeeksInYear * p.Deaths / rate
			}
			stratum.Age = age.group
			add(stratum, p)
		}
	})
	if err != nil {
		return Content{}, err
	}
	fillExposures(table)
	table.Notes.Merge(stmfFlagNotes(s))
	return Content{Table: table}, nil
}

// fillExposures gives the weeks without deaths, whose rate says nothing of the
// exposure, that of their year.
func fillExposures(table *analysis.Table) {
	for _, s := range table.Series {
		for year := range s.Years().All() {
			weeks := s.In(analysis.Year(year))
			exposure := weeks.MedianPopulation()
			for i, p := range weeks.Points {
				if math.IsNaN(p.Population) {
					weeks.Points[i].Population = exposure
				}
			}
		}
	}
}
