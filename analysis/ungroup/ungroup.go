// Package ungroup splits coarse age groups into finer ones, and keeps their totals.
package ungroup

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"

	"example.org/graunt/analysis"
)

// Deaths returns the pattern's groups and exposures with the observed deaths.
// An observed group that spans several of the pattern's is split in proportion
// to their deaths, or to their exposures if they have none; narrower ones are summed.
// Where the two scales cross, the stretch between common bounds is pooled first.
func Deaths(observed, pattern analysis.Counts) (analysis.Counts, error) {
	out, ages := slices.Clone(pattern), observed.Ages()
	for from, to := 0, 1; from < len(out); to++ {
		if to > len(out) {
			return nil, fmt.Errorf("deaths at the ages %s cannot be split into %s", ages.Label(), pattern.Ages().Label())
		}
		parts, ok := ages.Tile(analysis.AgeGroup{From: out[from].Age.From, To: out[to-1].Age.To})
		if !ok {
			continue
		}
		var deaths float64
		for _, part := range parts {
			deaths += observed[part].Deaths
		}
		share(deaths, out[from:to])
		from = to
	}
	return out, nil
}

func share(deaths float64, among analysis.Counts) {
	weights := []func(analysis.Count) float64{
		func(c analysis.Count) float64 { return c.Deaths },
		func(c analysis.Count) float64 { return c.Exposure },
		func(analysis.Count) float64 { return 1 },
	}
	for _, weight := range weights {
		var total float64
		for _, c := range among {
			total += weight(c)
		}
		if total > 0 {
			for i, c := range among {
				among[i].Deaths = deaths * weight(c) / total
			}
			return
		}
	}
}

// Table splits every period of one place and sex by the same pattern, as [Deaths]
// does. It suits weeks whose age scale changes. Periods that lack some ages are left out.
func Table(t *analysis.Table, place analysis.Place, sex analysis.Sex, pattern analysis.Counts) (*analysis.Table, error) {
	b := analysis.NewBuilder(t.Calendar)
	for _, at := range t.Calendar.Periods(t.Years()) {
		split, err := Deaths(t.Counts(place, sex, at), pattern)
		if err != nil {
			continue
		}
		for _, c := range split {
			b.Add(analysis.Stratum{Place: place, Sex: sex, Age: c.Age}, analysis.Point{Time: at, Deaths: c.Deaths, Population: c.Exposure})
		}
	}
	return b.Table()
}

// Exposures splits the closed groups' exposures into single years of age, by a
// monotone cubic through their cumulative sum. An open group stays as it is. The result has no deaths.
func Exposures(counts analysis.Counts) (analysis.Counts, error) {
	var x, cumulative []float64
	var open analysis.Counts
	for i, c := range counts {
		if i == 0 {
			x, cumulative = []float64{float64(c.Age.From)}, []float64{0}
		}
		switch {
		case !(c.Exposure >= 0) || float64(c.Age.From) != x[len(x)-1] || c.Age.To <= c.Age.From || open != nil:
			return nil, fmt.Errorf("the exposure at age %s is missing, or the ages have a gap before it", c.Age)
		case c.Age.IsOpen():
			open = analysis.Counts{{Age: c.Age, Deaths: math.NaN(), Exposure: c.Exposure}}
		default:
			x, cumulative = append(x, float64(c.Age.To)), append(cumulative, cumulative[i]+c.Exposure)
		}
	}
	if len(x) < 2 {
		return open, nil
	}
	var curve interp.FritschButland
	if err := curve.Fit(x, cumulative); err != nil {
		return nil, err
	}
	var single analysis.Counts
	for age := x[0]; age < x[len(x)-1]; age++ {
		single = append(single, analysis.Count{Age: analysis.AgeGroup{From: int(age), To: int(age) + 1}, Deaths: math.NaN(),
			Exposure: max(0, curve.Predict(age+1)-curve.Predict(age))})
	}
	return append(single, open...), nil
}
