package read

import (
	"fmt"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
)

// readISS sums Italy's cumulative deaths over the sexes, unknown sex included.
// The ISS hides counts under five, and writes >90 for 90 and over.
func readISS(sc *scanner, data *daily.Data) {
	h := sc.sheet.header
	date, sex, age, deaths := h.column("issdateiso8601", "issdate"), h.column("sesso"), h.column("agegroup"), h.column("deceduti")
	type cell struct {
		day      time.Time
		sex, age string
	}
	seen, sums := map[cell]bool{}, map[analysis.AgeGroup]map[time.Time]float64{}
	for sc.scan() {
		day, group := sc.date(date), analysis.UnknownAge
		if !strings.EqualFold(sc.text(age), "Non noto") {
			group = sc.ages.of(sc, age, strings.Replace(sc.text(age), ">", "≥", 1))
		}
		c := cell{day, sc.text(sex), sc.text(age)}
		if seen[c] || !isOfThePandemic(day) {
			sc.check(date, fmt.Errorf("%s, %s, %s is given twice or is not of the pandemic; remove the row", day.Format(time.DateOnly), c.sex, c.age))
			return
		}
		seen[c] = true
		if sums[group] == nil {
			sums[group] = map[time.Time]float64{}
		}
		if sums[group][day] += 0; sc.text(deaths) == "<5" {
			data.Notes.Add("ITA", "the ISS prints counts under five as <5; they are taken as 0.")
		} else {
			sums[group][day] += sc.count(deaths)
		}
	}
	data.DeathsByAge = map[analysis.AgeGroup]daily.Set{}
	for group, values := range sums {
		data.DeathsByAge[group] = daily.Set{"ITA": daily.FromDays(values)}
	}
}

// readPlainDaily has place, date and cumulative_deaths, and may have age, cumulative_cases and population.
func readPlainDaily(sc *scanner, data *daily.Data) {
	h := sc.sheet.header
	age, cumulativeCases, people := h.column("age"), h.column("cumulativecases"), h.column("population")
	cases, deaths := days{}, map[analysis.AgeGroup]days{}
	data.Population, data.DeathsByAge = map[analysis.Place]float64{}, map[analysis.AgeGroup]daily.Set{}
	for sc.scan() {
		place, day, group := sc.place(h.column("place")), sc.date(h.column("date")), analysis.AllAges
		if age >= 0 {
			group = sc.age(age)
		}
		if deaths[group] == nil {
			deaths[group] = days{}
		}
		deaths[group].add(sc, place, day, h.column("cumulativedeaths"))
		if group == analysis.AllAges && cumulativeCases >= 0 {
			cases.add(sc, place, day, cumulativeCases)
		}
		if group == analysis.AllAges && people >= 0 {
			data.Population[place] = sc.count(people)
		}
	}
	data.Cases, data.Deaths = cases.set(false), deaths[analysis.AllAges].set(false)
	delete(deaths, analysis.AllAges)
	for group, values := range deaths {
		data.DeathsByAge[group] = values.set(false)
	}
}
