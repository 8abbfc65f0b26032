package read

import (
	"math"

	"example.org/graunt/analysis"
)

// plainColumns are the positions of a plain table's columns, or −1.
type plainColumns struct {
	place, sex, age, year, week, month, deaths, population int
}

func plainColumnsOf(h header) plainColumns {
	return plainColumns{
		place: h.column("place", "countrycode", "country"), sex: h.column("sex"), age: h.column("age", "agegroup"),
		year: h.column("year"), week: h.column("week"), month: h.column("month"),
		deaths: h.column("deaths"), population: h.column("population", "exposure"),
	}
}

func isPlain(h header) bool {
	c := plainColumnsOf(h)
	return c.year >= 0 && max(c.deaths, c.population) >= 0
}

func readPlain(s *sheet) (content, error) {
	c, calendar := plainColumnsOf(s.header), analysis.Annual
	period := max(c.week, c.month)
	if c.week >= 0 {
		calendar, period = analysis.ISOWeeks, c.week
	} else if c.month >= 0 {
		calendar = analysis.Monthly
	}
	table, _, err := collect(s, calendar, func(sc *scanner, add emit) {
		stratum := analysis.Stratum{Place: analysis.AllPlaces, Sex: analysis.BothSexes, Age: analysis.AllAges}
		p := analysis.Point{Time: analysis.Time{Year: sc.year(c.year), Period: 1}, Deaths: math.NaN(), Population: math.NaN()}
		if c.place >= 0 {
			stratum.Place = sc.place(c.place)
		}
		if c.sex >= 0 {
			stratum.Sex = sc.sex(c.sex)
		}
		if c.age >= 0 {
			stratum.Age = sc.age(c.age)
		}
		if period >= 0 {
			p.Period = sc.integer(period, 1, calendar.PeriodsIn(p.Year))
		}
		if c.deaths >= 0 {
			p.Deaths = sc.count(c.deaths)
		}
		if c.population >= 0 {
			p.Population = sc.count(c.population)
		}
		add(stratum, p)
	})
	return content{table: table}, err
}
