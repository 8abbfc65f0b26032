package provider

import (
	"fmt"
	"math"

	"golang.org/x/text/language"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
)

// The UN's World Population Prospects count in thousands, and end with 100+.
const wppUnit, wppOpenAge = 1000, 100

func yearOfPeople(year int, people float64) analysis.Point {
	return analysis.Point{Time: analysis.Time{Year: year, Period: 1}, Deaths: math.NaN(), Population: people}
}

func isWPPFrame(h header) bool {
	return h.has("iso2code", "time", "agegrpstart", "populationsource", "female", "male")
}

// readWPPFrame keeps the estimates for mid-year, and leaves out projections and 1 January.
func readWPPFrame(s *sheet) (Content, error) {
	h := s.header
	place, year, age, source := h.column("iso2code"), h.column("time"), h.column("agegrpstart"), h.column("populationsource")
	female, male := h.column("female"), h.column("male")
	table, _, err := collect(s, analysis.Annual, func(sc *scanner, add emit) {
		if sc.text(source) != "wpp_popmidyear_estimates" {
			return
		}
		from := sc.integer(age, 0, wppOpenAge)
		group := analysis.AgeGroup{From: from, To: from + 1}
		if from == wppOpenAge {
			group.To = analysis.OpenEnd
		}
		add(analysis.Stratum{Place: sc.place(place), Sex: analysis.Female, Age: group}, yearOfPeople(sc.year(year), wppUnit*sc.count(female)))
		add(analysis.Stratum{Place: sc.place(place), Sex: analysis.Male, Age: group}, yearOfPeople(sc.year(year), wppUnit*sc.count(male)))
	})
	return Content{Table: table}, err
}

func isGapminderWPP(h header) bool {
	return h.has("country", "time", "age5yearinterval", "gender", "population")
}

// readGapminderWPP has countries by their UN number, and 1 for men and 2 for women.
func readGapminderWPP(s *sheet) (Content, error) {
	h := s.header
	country, year, age, gender, people := h.column("country"), h.column("time"), h.column("age5yearinterval"), h.column("gender"), h.column("population")
	table, _, err := collect(s, analysis.Annual, func(sc *scanner, add emit) {
		region, err := language.EncodeM49(sc.integer(country, 1, 999))
		if err != nil || !region.IsCountry() {
			sc.check(country, fmt.Errorf("%s is not the UN number of a country", cells.Quote(sc.text(country))))
		}
		sex := []analysis.Sex{analysis.Male, analysis.Female}[sc.integer(gender, 1, 2)-1]
		add(analysis.Stratum{Place: analysis.Place(region.ISO3()), Sex: sex, Age: sc.age(age)}, yearOfPeople(sc.year(year), wppUnit*sc.count(people)))
	})
	return Content{Table: table}, err
}

func isWorldBank(h header) bool { return h.has("countryname", "countrycode", "year", "value") }

// readWorldBank leaves out the aggregates, such as World, which would count people twice.
func readWorldBank(s *sheet) (Content, error) {
	place, year, value := s.header.column("countrycode"), s.header.column("year"), s.header.column("value")
	table, _, err := collect(s, analysis.Annual, func(sc *scanner, add emit) {
		stratum := analysis.Stratum{Place: sc.place(place), Sex: analysis.BothSexes, Age: analysis.AllAges}
		if _, isAggregate := sc.strangers[stratum.Place]; !isAggregate {
			add(stratum, yearOfPeople(sc.year(year), sc.count(value)))
		}
	})
	return Content{Table: table}, err
}
