// Package leecarter fits the Lee–Carter model, log m(x, t) = a(x) + b(x) k(t),
// and forecasts death rates with k as a random walk with drift.
package leecarter

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/lifetable"
)

// JumpOff names the rates that a forecast starts from.
type JumpOff string

// The jump-offs. The empty value is FittedRates.
const (
	FittedRates   JumpOff = "fitted"
	ObservedRates JumpOff = "observed"
)

// Model holds the choices of a fit.
type Model struct {
	Train      analysis.Years
	Adjustment Adjustment
	JumpOff    JumpOff
	// LifeTable is for the adjustment to life expectancy. Its sex is set by the fit.
	LifeTable lifetable.Options
}

// Fit is a fitted model. B sums to 1.
type Fit struct {
	Model
	Place analysis.Place
	Sex   analysis.Sex
	Ages  analysis.AgeScale
	// A and B have a value for each age, and K for each year.
	A, B, K []float64
	// Explained is the share of the variance of the log rates that the first component holds.
	Explained float64
	// Drift and StepDeviation are the mean and the standard deviation of K's yearly steps.
	Drift, StepDeviation float64
	Notes                analysis.Notes

	lastObserved []float64
}

// Fit fits the model to annual deaths and exposures, which need the same age
// groups in at least three years in a row. A rate that is zero or undefined
// becomes the mean of the nearest positive years on either side.
func (m Model) Fit(table *analysis.Table, place analysis.Place, sex analysis.Sex) (*Fit, error) {
	f := &Fit{Model: m, Place: place, Sex: sex}
	f.LifeTable.Sex = sex
	if err := f.fit(table); err != nil {
		return nil, fmt.Errorf("the Lee–Carter model of %s, %s: %w", place.Name(), sex, err)
	}
	return f, nil
}

func (f *Fit) fit(table *analysis.Table) error {
	if err := table.NeedAnnual(); err != nil {
		return err
	}
	if step := f.yearsApart(table); step > 1 {
		kind := fmt.Sprintf("%d-year", step)
		if step == 5 {
			kind = "five-year"
		}
		return fmt.Errorf("the data are for %s periods, and the model steps by single years; give every year", kind)
	}
	if f.Train.Len() < 3 {
		return fmt.Errorf("it needs annual data for at least three years, and has %s", f.Train)
	}
	if f.JumpOff != "" && f.JumpOff != FittedRates && f.JumpOff != ObservedRates {
		return fmt.Errorf("%q is not a jump-off; choose %s or %s", f.JumpOff, FittedRates, ObservedRates)
	}
	var years []analysis.Counts
	var rates [][]float64
	for year := range f.Train.All() {
		counts := table.Counts(f.Place, f.Sex, analysis.Time{Year: year, Period: 1})
		if f.Ages == nil {
			f.Ages = counts.Ages()
		}
		if !counts.IsComplete() || !slices.Equal(counts.Ages(), f.Ages) {
			return fmt.Errorf("%d lacks deaths or exposures at some ages", year)
		}
		years, rates = append(years, counts), append(rates, counts.Rates())
	}
	if err := f.fillZeros(rates); err != nil {
		return err
	}
	f.lastObserved = rates[len(rates)-1]
	if err := f.decompose(rates); err != nil {
		return err
	}
	if err := f.adjust(years, rates); err != nil {
		return err
	}
	f.Drift, f.StepDeviation = stat.MeanStdDev(f.steps(), nil)
	return nil
}

// yearsApart returns the shortest step between the years that have deaths, or 0 if there are not two.
func (f *Fit) yearsApart(table *analysis.Table) (step int) {
	for _, s := range table.Series {
		last := 0
		for _, p := range s.Points {
			if s.Place != f.Place || s.Sex != f.Sex || math.IsNaN(p.Deaths) {
				continue
			}
			if last > 0 && (step == 0 || p.Year-last < step) {
				step = p.Year - last
			}
			last = p.Year
		}
	}
	return step
}

func (f *Fit) fillZeros(rates [][]float64) error {
	for x, age := range f.Ages {
		var usable []int
		for t := range rates {
			if m := rates[t][x]; m > 0 && !math.IsInf(m, 0) {
				usable = append(usable, t)
			}
		}
		if len(usable) == 0 {
			return fmt.Errorf("age %s has no deaths in any year; use wider age groups", age)
		}
		for t := range rates {
			if i, found := slices.BinarySearch(usable, t); !found {
				rates[t][x] = (rates[usable[max(i-1, 0)]][x] + rates[usable[min(i, len(usable)-1)]][x]) / 2
				f.Notes.Add(f.Place, "in the forecast, a death rate of zero is replaced by the mean of the nearest years that have deaths.")
			}
		}
	}
	return nil
}

func (f *Fit) decompose(rates [][]float64) error {
	centred := mat.NewDense(len(rates), len(f.Ages), nil)
	centred.Apply(func(t, x int, _ float64) float64 { return math.Log(rates[t][x]) }, centred)
	f.A = make([]float64, len(f.Ages))
	for x := range f.A {
		f.A[x] = stat.Mean(mat.Col(nil, x, centred), nil)
	}
	centred.Apply(func(_, x int, logRate float64) float64 { return logRate - f.A[x] }, centred)
	var svd mat.SVD
	if !svd.Factorize(centred, mat.SVDThin) {
		return errors.New("the singular value decomposition failed")
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	f.B, f.K = mat.Col(nil, 0, &v), mat.Col(nil, 0, &u)
	sum := floats.Sum(f.B)
	if math.Abs(sum) < 1e-10 {
		return errors.New("the ages move in opposite directions and cancel, so b cannot sum to 1")
	}
	floats.Scale(1/sum, f.B)
	floats.Scale(values[0]*sum, f.K)
	f.Explained = values[0] * values[0] / floats.Dot(values, values)
	return nil
}

// Rates returns the model's death rates at the index k.
func (f *Fit) Rates(k float64) []float64 {
	rates := make([]float64, len(f.A))
	for x := range rates {
		rates[x] = math.Exp(f.A[x] + f.B[x]*k)
	}
	return rates
}

func (f *Fit) steps() []float64 {
	return floats.SubTo(make([]float64, len(f.K)-1), f.K[1:], f.K[:len(f.K)-1])
}
