package standard

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis"
)

// RateSeries is an annualised rate per 100,000 for each period.
type RateSeries struct {
	// Series holds the rates as its deaths, and has no population, so that a baseline can be fitted to it.
	analysis.Series
	// Variances has the Poisson variance of each rate.
	Variances []float64
}

// Series returns the directly standardised rate of each period of one place and
// sex, Σ shareᵢ · deathsᵢ / (populationᵢ / N) × 100,000, where N is the number of
// periods in that year. The table's ages are summed to the given groups. With
// one group the rate is crude. Periods that lack a group are left out.
func Series(table *analysis.Table, place analysis.Place, sex analysis.Sex, ages analysis.AgeScale, shares []float64, periodsIn func(year int) int) RateSeries {
	own := table.Select(analysis.Selection{Places: []analysis.Place{place}, Sexes: []analysis.Sex{sex}}).Regroup(ages)
	rates := RateSeries{Series: analysis.Series{Stratum: analysis.Stratum{Place: place, Sex: sex}, Calendar: table.Calendar}}
	if len(own.Series) != len(ages) || len(shares) != len(ages) || len(ages) == 0 {
		return rates
	}
	rates.Age = analysis.AgeGroup{From: ages[0].From, To: ages[len(ages)-1].To}
	for _, first := range own.Series[0].Points {
		var rate, variance float64
		for i, s := range own.Series {
			p := s.At(first.Time)
			weight := shares[i] * Per * float64(periodsIn(p.Year)) / p.Population
			rate, variance = rate+weight*p.Deaths, variance+weight*weight*p.Deaths
		}
		if !math.IsNaN(rate) && !math.IsInf(rate, 0) {
			rates.Points, rates.Variances = append(rates.Points, analysis.Point{Time: first.Time, Deaths: rate, Population: math.NaN()}), append(rates.Variances, variance)
		}
	}
	return rates
}

// AsCounts returns the rates times the one factor that makes them vary as
// Poisson counts do, and that factor. Methods for counts then hold, whatever the rates' unit.
func (r RateSeries) AsCounts() (counts analysis.Series, factor float64) {
	total, _ := r.Total()
	counts, factor = r.Series, total/floats.Sum(r.Variances)
	counts.Points = slices.Clone(r.Points)
	for i := range counts.Points {
		counts.Points[i].Deaths *= factor
	}
	return counts, factor
}
