package demo

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
)

const seed = 1662 // the year of Graunt's Observations

// stream gives each use its own random numbers, so that a change to one leaves the others alone.
func stream(use, country, cohort int) *rand.Rand {
	return rand.New(rand.NewPCG(seed, uint64(use<<16|country<<8|cohort)))
}

const (
	weeklyDeaths = iota
	weather
	annualDeaths
	yearShocks
	reports
	indicators
	causeDeaths
)

// Weekly returns deaths and population for the ISO weeks of 2010–2021, by sex
// and five-year age group to 90+. As in real sources, one country has five
// broad ages only, and another lacks two weeks.
func Weekly() *analysis.Table {
	weeks := analysis.ISOWeeks.Periods(analysis.Years{First: 2010, Last: 2021})
	table := &analysis.Table{Calendar: analysis.ISOWeeks}
	for i, country := range countries {
		noise := weatherNoise(stream(weather, i, 0), len(weeks))
		own := &analysis.Table{Calendar: analysis.ISOWeeks}
		for j, c := range country.cohorts() {
			random := stream(weeklyDeaths, i, j)
			s := analysis.Series{Stratum: c.stratum(), Calendar: analysis.ISOWeeks}
			for k, week := range weeks {
				t := analysis.ISOWeeks.Dates(week).Middle()
				mean := c.ordinaryDeaths(t, 7) * (1 + c.pandemic(t)) * (1 + c.oldness()*noise[k])
				deaths := distuv.Poisson{Lambda: mean, Src: random}.Rand()
				if c.place != "XAC" || week.Year != 2018 || week.Period != 32 && week.Period != 33 {
					s.Points = append(s.Points, analysis.Point{Time: week, Deaths: deaths, Population: c.population(analysis.DecimalYear(t))})
				}
			}
			own.Series = append(own.Series, s)
		}
		scale := append(slices.Clone(ages[:len(ages)-3]), analysis.OpenScale(90)...)
		if country.southern {
			scale = analysis.OpenScale(0, 15, 65, 75, 85)
		}
		table.Series = append(table.Series, own.Regroup(scale).Series...)
	}
	return table
}

// weatherNoise is shared by a country's strata and lasts for weeks, which
// makes the counts overdispersed and correlated.
func weatherNoise(random *rand.Rand, n int) []float64 {
	const memory, deviation = 0.6, 0.022
	noise := make([]float64, n)
	for k := 1; k < n; k++ {
		noise[k] = memory*noise[k-1] + deviation*math.Sqrt(1-memory*memory)*random.NormFloat64()
	}
	return noise
}

// Annual returns deaths and exposures for 1995–2021, by sex and the ages 0,
// 1–4, 5–9, …, 100+. Its deaths are drawn apart from those of [Weekly].
func Annual() *analysis.Table {
	table := &analysis.Table{Calendar: analysis.Annual}
	for i, country := range countries {
		for j, c := range country.cohorts() {
			random, shocks := stream(annualDeaths, i, j), stream(yearShocks, i, 0)
			s := analysis.Series{Stratum: c.stratum(), Calendar: analysis.Annual}
			for year := 1995; year <= 2021; year++ {
				var mean float64
				for month := 1; month <= 12; month++ {
					dates := analysis.Monthly.Dates(analysis.Time{Year: year, Period: month})
					for _, half := range []int{-7, 7} {
						t := dates.Middle().AddDate(0, 0, half)
						mean += c.ordinaryDeaths(t, dates.Days()) * (1 + c.pandemic(t)) / 2
					}
				}
				deaths := distuv.Poisson{Lambda: mean * (1 + 0.008*shocks.NormFloat64()), Src: random}.Rand()
				s.Points = append(s.Points, analysis.Point{Time: analysis.Time{Year: year, Period: 1}, Deaths: deaths, Population: c.population(float64(year) + 0.5)})
			}
			table.Series = append(table.Series, s)
		}
	}
	return table
}

func (c cohort) stratum() analysis.Stratum {
	return analysis.Stratum{Place: c.place, Sex: c.sex, Age: c.age}
}
