package provider

import (
	"fmt"
	"math"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
)

// readISS sums Italy's cumulative deaths over the sexes, unknown sex included.
// The ISS hides counts under five, and writes >90 for 90 and over. Some days were
// published twice: they count once if the two agree, and are missing if not.
func readISS(sc *scanner, data *daily.Data) {
	h := sc.sheet.header
	date, sex, age, deaths := h.column("issdateiso8601", "issdate"), h.column("sesso"), h.column("agegroup"), h.column("deceduti")
	type cell struct {
		day time.Time
		sex string
		age analysis.AgeGroup
	}
	counts, sums := map[cell]float64{}, map[analysis.AgeGroup]map[time.Time]float64{}
	for sc.scan() {
		c, count := cell{sc.date(date), sc.text(sex), analysis.UnknownAge}, 0.0
		if !strings.EqualFold(sc.text(age), "Non noto") {
			c.age = sc.ages.of(sc, age, strings.Replace(sc.text(age), ">", "≥", 1))
		}
		if !isOfThePandemic(c.day) {
			sc.check(date, fmt.Errorf("the date %s is not of the pandemic", c.day.Format(time.DateOnly)))
			return
		}
		if sc.text(deaths) == "<5" {
			data.Notes.Add("ITA", "the ISS prints counts under five as <5; they are taken as 0.")
		} else {
			count = sc.count(deaths)
		}
		if sums[c.age] == nil {
			sums[c.age] = map[time.Time]float64{}
		}
		if earlier, twice := counts[c]; !twice {
			counts[c] = count
			sums[c.age][c.day] += count
		} else if earlier != count {
			sums[c.age][c.day] = math.NaN()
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
