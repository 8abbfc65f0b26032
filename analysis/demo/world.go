// Package demo simulates the demonstration data: six fictional countries with a
// pandemic in 2020 and 2021 whose true toll is known. The random state is fixed.
package demo

import (
	"math"
	"time"

	"example.org/graunt/analysis"
)

// country holds the truth about one fictional country.
type country struct {
	place analysis.Place
	size  float64
	// level multiplies all mortality.
	level    float64
	southern bool
	waves    []wave
}

// wave is a bell-shaped rise in mortality.
type wave struct {
	peak         time.Time
	days, height float64 // standard deviation, and the relative rise at the peak
}

func (w wave) at(t time.Time) float64 {
	z := t.Sub(w.peak).Hours() / 24 / w.days
	return w.height * math.Exp(-z*z/2)
}

func waveOf(year int, month time.Month, day int, days, height float64) wave {
	return wave{analysis.Date(year, month, day), days, height}
}

var countries = []country{
	{"XAA", 48e6, 0.92, false, []wave{waveOf(2020, 4, 8, 14, 0.85), waveOf(2020, 11, 20, 26, 0.25), waveOf(2021, 2, 1, 18, 0.3)}},
	{"XAB", 21e6, 1.35, false, []wave{waveOf(2020, 11, 12, 24, 0.8), waveOf(2021, 4, 1, 22, 0.55), waveOf(2021, 11, 25, 22, 0.45)}},
	{"XAC", 1.9e6, 1.05, false, []wave{waveOf(2020, 12, 10, 18, 0.3), waveOf(2021, 10, 20, 20, 0.35)}},
	{"XAD", 9.5e6, 0.88, false, []wave{waveOf(2020, 4, 18, 18, 0.35), waveOf(2020, 12, 22, 20, 0.25)}},
	{"XAE", 5.6e6, 1.15, false, []wave{waveOf(2020, 7, 25, 24, 0.22), waveOf(2021, 1, 20, 24, 0.5)}},
	{"XAF", 14e6, 0.85, true, []wave{waveOf(2020, 7, 20, 45, -0.09)}}, // closed borders, and no influenza
}

// Places returns the fictional countries.
func Places() []analysis.Place {
	places := make([]analysis.Place, len(countries))
	for i, c := range countries {
		places[i] = c.place
	}
	return places
}

// InfluenzaSeasons returns the severe winters that the place's data hold.
func InfluenzaSeasons(place analysis.Place) []analysis.DateRange {
	var seasons []analysis.DateRange
	for _, c := range countries {
		if c.place != place {
			continue
		}
		for _, w := range c.influenza() {
			seasons = append(seasons, analysis.DateRange{First: w.peak.AddDate(0, -1, -14), Last: w.peak.AddDate(0, 2, -15)})
		}
	}
	return seasons
}

func (c country) influenza() []wave {
	if c.southern {
		return []wave{waveOf(2017, 7, 15, 15, 0.14)}
	}
	return []wave{waveOf(2017, 1, 15, 15, 0.18), waveOf(2018, 2, 15, 15, 0.14)}
}

// cohort is one sex and age group of a country.
type cohort struct {
	country
	sex analysis.Sex
	age analysis.AgeGroup
	// people and rate are those of the base year.
	people, rate float64
}

const baseYear = 2015

var ages = analysis.OpenScale(0, 1, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100)

// cohorts returns a country's stationary population.
func (c country) cohorts() []cohort {
	var cohorts []cohort
	var people float64
	for _, sex := range []analysis.Sex{analysis.Female, analysis.Male} {
		surviving := 1.0
		for _, age := range ages {
			var lived, died float64
			for x := age.From; x < min(age.To, 115); x++ {
				hazard := c.level * hazardAt(float64(x), sex)
				dying := surviving * -math.Expm1(-hazard)
				lived, died, surviving = lived+dying/hazard, died+dying, surviving-dying
			}
			cohorts, people = append(cohorts, cohort{c, sex, age, lived, died / lived}), people+lived
		}
	}
	for i := range cohorts {
		cohorts[i].people *= c.size / people
	}
	return cohorts
}

// hazardAt sums the deaths of infancy, of accidents and of ageing.
func hazardAt(age float64, sex analysis.Sex) float64 {
	accidents, ageing := 0.00012, 1.05e-5*math.Exp(0.105*age)
	if sex == analysis.Male {
		accidents, ageing = 0.00045, 3.2e-5*math.Exp(0.097*age)
	}
	return 0.0034*math.Exp(-2.6*age) + 0.00007 + accidents/(1+math.Exp(17-age)) + ageing/(1+0.6*ageing)
}

// oldness runs from 0 at birth to 1 at age 85.
func (c cohort) oldness() float64 { return min(float64(c.age.From)/85, 1) }

func (c cohort) population(year float64) float64 {
	return c.people * math.Exp((0.012*c.oldness()*c.oldness()-0.001)*(year-baseYear))
}

// trend is the year's death rate in the absence of seasons and epidemics.
func (c cohort) trend(year float64) float64 {
	return c.rate * math.Exp(-(0.026-0.016*c.oldness())*(year-baseYear))
}

// ordinaryDeaths is the mean over some days around t, without the pandemic.
func (c cohort) ordinaryDeaths(t time.Time, days int) float64 {
	year := analysis.DecimalYear(t)
	angle := 2 * math.Pi * (year - 0.07)
	if c.southern {
		angle += math.Pi
	}
	factor := 1 + (0.02+0.12*c.oldness()*c.oldness())*(math.Cos(angle)+0.2*math.Cos(2*angle))
	for _, w := range c.influenza() {
		factor *= 1 + c.oldness()*w.at(t)
	}
	return c.population(year) * c.trend(year) * factor * float64(days) / 365.25
}

// pandemic is the relative rise in deaths at t. It spares children, and hits men harder.
func (c cohort) pandemic(t time.Time) float64 {
	if c.age.From < 15 {
		return 0
	}
	var rise float64
	for _, w := range c.waves {
		rise += w.at(t)
	}
	if c.sex == analysis.Male {
		rise *= 1.2
	}
	return rise * c.oldness() * c.oldness()
}

// TrueExcess returns the mean number of deaths that the pandemic added to a
// stratum in a span of ISO weeks.
func TrueExcess(stratum analysis.Stratum, span analysis.Span) float64 {
	var excess float64
	for _, country := range countries {
		for _, c := range country.cohorts() {
			if c.place != stratum.Place || stratum.Sex != c.sex && stratum.Sex != analysis.BothSexes || !stratum.Age.Contains(c.age) {
				continue
			}
			for _, week := range analysis.ISOWeeks.Periods(span.Years()) {
				if t := analysis.ISOWeeks.Dates(week).Middle(); span.Contains(week) {
					excess += c.ordinaryDeaths(t, 7) * c.pandemic(t)
				}
			}
		}
	}
	return excess
}
