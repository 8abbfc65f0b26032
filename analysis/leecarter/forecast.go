package leecarter

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
)

// Forecast holds the death rates of one year after the fit.
type Forecast struct {
	*Fit
	Year int
	// Mean has the rate of each age.
	Mean []float64
	// IndexError is the standard error of k, from the steps to come and from the drift.
	IndexError float64
}

// Forecast projects k by its drift. At h years ahead of T fitted ones, its
// variance is h·s² + h²·s²/(T − 1), for steps of variance s².
func (f *Fit) Forecast(year int) (*Forecast, error) {
	h := float64(year - f.Train.Last)
	if h < 1 {
		return nil, fmt.Errorf("%d is not after the years of the fit, %s", year, f.Train)
	}
	start := f.Rates(f.K[len(f.K)-1])
	if f.JumpOff == ObservedRates {
		start = f.lastObserved
	}
	forecast := &Forecast{Fit: f, Year: year, IndexError: f.StepDeviation * math.Sqrt(h+h*h/float64(len(f.K)-1))}
	for x, rate := range start {
		forecast.Mean = append(forecast.Mean, rate*math.Exp(f.B[x]*h*f.Drift))
	}
	return forecast, nil
}

// Rate returns the rate of the x-th age with its interval.
func (f *Forecast) Rate(x int) analysis.Estimate {
	factor := math.Exp(math.Abs(f.B[x]) * analysis.Z95 * f.IndexError)
	return analysis.Estimate{Value: f.Mean[x], Lower: f.Mean[x] / factor, Upper: f.Mean[x] * factor}
}

// Sampler draws possible death rates.
type Sampler struct {
	Mean []float64
	// Draw overwrites rates with one draw.
	Draw func(random *rand.Rand, rates []float64)
}

// Shared returns the sampler that draws one k for all ages, as the model says.
func (f *Forecast) Shared() Sampler {
	return Sampler{f.Mean, func(random *rand.Rand, rates []float64) {
		z := random.NormFloat64()
		for x := range rates {
			rates[x] = f.shifted(x, z)
		}
	}}
}

func (f *Forecast) shifted(x int, z float64) float64 {
	return f.Mean[x] * math.Exp(f.B[x]*f.IndexError*z)
}

// StandardErrors returns each rate's interval as a standard error: its width over 3.92.
func (f *Forecast) StandardErrors() []float64 {
	errors := make([]float64, len(f.Mean))
	for x := range errors {
		errors[x] = (f.Rate(x).Upper - f.Rate(x).Lower) / (2 * analysis.Z95)
	}
	return errors
}

// Independent returns the sampler that draws each age's rate from a normal
// distribution of its own. Errors then cancel between ages, so intervals of life
// expectancy come out several times too narrow; it is here to repeat papers that do so.
func Independent(mean, standardErrors []float64) Sampler {
	return Sampler{mean, func(random *rand.Rand, rates []float64) {
		for x := range rates {
			// A rate stays positive, or the open group would live for ever.
			rates[x] = max(mean[x]+standardErrors[x]*random.NormFloat64(), mean[x]/100)
		}
	}}
}

// Mixed returns the shared sampler for two populations together, such as the
// sexes. share is the first's part of each age's exposure. Their indices are
// drawn with the correlation of their past steps. Both need the same ages and years.
func Mixed(first, second *Forecast, share []float64) (Sampler, error) {
	if first.Train != second.Train || len(first.Mean) != len(second.Mean) || len(share) != len(first.Mean) {
		return Sampler{}, fmt.Errorf("forecasts to be mixed need the same ages and years")
	}
	correlation := stat.Correlation(first.steps(), second.steps(), nil)
	if math.IsNaN(correlation) {
		correlation = 0
	}
	mix := func(rates []float64, z1, z2 float64) {
		for x := range rates {
			rates[x] = share[x]*first.shifted(x, z1) + (1-share[x])*second.shifted(x, z2)
		}
	}
	s := Sampler{Mean: make([]float64, len(share)), Draw: func(random *rand.Rand, rates []float64) {
		z := random.NormFloat64()
		mix(rates, z, correlation*z+math.Sqrt(max(0, 1-correlation*correlation))*random.NormFloat64())
	}}
	mix(s.Mean, 0, 0)
	return s, nil
}

// Simulate returns each statistic at the mean rates, with the 2.5th and 97.5th
// percentiles of its draws. The result depends only on the seed.
func (s Sampler) Simulate(draws int, seed uint64, statistics ...func(rates []float64) float64) []analysis.Estimate {
	values := make([][]float64, len(statistics))
	for j := range values {
		values[j] = make([]float64, 0, max(draws, 0))
	}
	random, rates := rand.New(rand.NewPCG(seed, 0)), make([]float64, len(s.Mean))
	for range draws {
		s.Draw(random, rates)
		for j, statistic := range statistics {
			values[j] = append(values[j], statistic(rates))
		}
	}
	estimates := make([]analysis.Estimate, len(statistics))
	for j, statistic := range statistics {
		limits := stats.Quantiles(values[j], 0.025, 0.975)
		estimates[j] = analysis.Estimate{Value: statistic(s.Mean), Lower: limits[0], Upper: limits[1]}
	}
	return estimates
}
