package demo

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
)

// Daily returns reported COVID-19 cases and deaths, the stringency of measures
// and vaccination, from 2020 to early 2022. Cases lead deaths by three weeks, and measures follow cases.
func Daily() *daily.Data {
	days := analysis.DateRange{First: analysis.Date(2020, 1, 1), Last: analysis.Date(2022, 1, 31)}
	data := &daily.Data{Cases: daily.Set{}, Deaths: daily.Set{}, Stringency: daily.Set{}, Vaccinated: daily.Set{}, Population: map[analysis.Place]float64{}}
	for i, c := range countries {
		random := stream(reports, i, 0)
		var cases, deaths, stringency, vaccinated []float64
		var level float64
		for d := range days.Days() {
			day, begun := days.First.AddDate(0, 0, d), min(max(float64(d-45-4*i)/25, 0), 1)
			var now, ahead float64
			for _, w := range c.waves {
				now, ahead = now+max(w.at(day), 0), ahead+max(w.at(day.AddDate(0, 0, 21)), 0)
			}
			cases = append(cases, distuv.Poisson{Lambda: 1e-3 + begun*c.size*(8e-6+6e-4*ahead), Src: random}.Rand())
			deaths = append(deaths, distuv.Poisson{Lambda: 1e-3 + begun*c.size*(4e-8+1.9e-5*now), Src: random}.Rand())
			if d%14 == 0 {
				level = begun * min(95, 32+4*float64(i)+70*now+6*random.NormFloat64())
			}
			stringency = append(stringency, math.Round(level))
			vaccinated = append(vaccinated, math.Round(100*(80-35*(c.level-0.85))/(1+math.Exp(-float64(d-520-12*i)/28)))/100)
		}
		series := func(values []float64) daily.Series { return daily.Series{First: days.First, Values: values} }
		data.Cases[c.place], data.Deaths[c.place] = series(cases).Cumulative(), series(deaths).Cumulative()
		data.Stringency[c.place], data.Vaccinated[c.place], data.Population[c.place] = series(stringency), series(vaccinated), c.size
	}
	return data
}

// Uniform returns a number between low and high that is fixed for a place and a key, to simulate an indicator.
func Uniform(place analysis.Place, key int, low, high float64) float64 {
	return low + (high-low)*stream(indicators, slices.Index(Places(), place)&0xff, key).Float64()
}
