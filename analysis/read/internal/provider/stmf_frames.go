package provider

import (
	"example.org/graunt/analysis"
)

// Two R tables that J. Schöley made from the STMF output.

func isSTMFFrame(h header) bool {
	return h.has("regioniso", "sex", "agestart", "agewidth", "year", "week", "deaths", "personweeks")
}

// readSTMFFrame reads the table mocy. Its column population is mostly empty;
// the person-weeks of one week are that week's mean population.
func readSTMFFrame(s *sheet) (Content, error) {
	h := s.header
	place, sex, from, width := h.column("regioniso"), h.column("sex"), h.column("agestart"), h.column("agewidth")
	year, week, deaths, exposure := h.column("year"), h.column("week"), h.column("deaths"), h.column("personweeks")
	table, err := collectSTMF(s, func(sc *scanner, add emit) {
		age := analysis.AgeGroup{From: sc.integer(from, 0, oldestAge), To: analysis.OpenEnd}
		if text := sc.text(width); text != "Inf" && text != "+Inf" {
			age.To = age.From + sc.integer(width, 1, oldestAge)
		}
		at := analysis.Time{Year: sc.year(year), Period: sc.integer(week, 1, 53)}
		add(analysis.Stratum{Place: sc.place(place), Sex: sc.sex(sex), Age: age},
			analysis.Point{Time: at, Deaths: sc.count(deaths), Population: sc.count(exposure)})
	})
	return Content{Table: table}, err
}

func isSTMFExposureFrame(h header) bool {
	return h.has("countrycode", "sex", "agegroup", "year", "isoweek", "observeddeaths", "exposurepwhmd")
}

// readSTMFExposureFrame returns each year's exposure. The table derived it from
// deaths and rates, so only the weeks with deaths know it.
func readSTMFExposureFrame(s *sheet) (Content, error) {
	h := s.header
	place, sex, age := h.column("countrycode"), h.column("sex"), h.column("agegroup")
	year, week, deaths, exposure := h.column("year"), h.column("isoweek"), h.column("observeddeaths"), h.column("exposurepwhmd")
	weekly, err := collectSTMF(s, func(sc *scanner, add emit) {
		p := analysis.MissingPoint(analysis.Time{Year: sc.year(year), Period: sc.integer(week, 1, 53)})
		if sc.count(deaths) > 0 {
			p.Population = sc.count(exposure)
		}
		add(analysis.Stratum{Place: sc.place(place), Sex: sc.sex(sex), Age: sc.age(age)}, p)
	})
	if err != nil {
		return Content{}, err
	}
	return Content{Table: weekly.AnnualPopulation()}, nil
}
