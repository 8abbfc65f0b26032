// Package compare sets the deaths of several places against those of a reference place.
package compare

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/stats/design"
	"example.org/graunt/analysis/stats/glm"
)

// Toll is a place's deaths over some period, reported or in excess.
type Toll struct {
	Place              analysis.Place
	Deaths, Population float64
}

// Rate returns the deaths per 100,000.
func (t Toll) Rate() float64 { return 1e5 * t.Deaths / t.Population }

// Beyond returns how many fewer deaths t would have had at the other's rate:
// d − r·p / 100,000. With both tolls counted from some date, it is the number had the rates been equal since then.
func (t Toll) Beyond(other Toll) float64 {
	return t.Deaths - other.Deaths*(t.Population/other.Population)
}

// Ratio is a place's rate over the reference's, with its Wald interval and p value.
type Ratio struct {
	analysis.Estimate
	P float64
}

// Ratios is a fitted comparison.
type Ratios struct {
	Fit *glm.Fit
	of  map[analysis.Place]Ratio
}

// Of returns a place's ratio. It is missing for the reference, and for a place without data.
func (r Ratios) Of(place analysis.Place) Ratio {
	if ratio, ok := r.of[place]; ok {
		return ratio
	}
	return Ratio{analysis.MissingEstimate(), math.NaN()}
}

// Rates fits log E[deaths] = β₀ + β(place) + log population, and returns exp β.
// Places whose deaths are missing or not positive have no ratio.
func Rates(tolls []Toll, reference analysis.Place) (Ratios, error) {
	var rows sample
	for _, t := range tolls {
		if t.Deaths > 0 {
			rows.add(t)
		}
	}
	return rows.fit(reference, glm.Poisson, design.Factor(rows.places, reference))
}

// Week is a place's deaths in one week of a year.
type Week struct {
	Toll
	analysis.Time
}

// Rises fits log E[deaths] = β₀ + β(place) + γ(week) + δ·I + α(place)·I + log population,
// where I marks the given year. It returns exp α: a place's rise in that year over the reference's.
func Rises(weeks []Week, year int, reference analysis.Place, family glm.Family) (Ratios, error) {
	var rows sample
	var numbers []string
	var marks []float64
	for _, w := range weeks {
		if rows.add(w.Toll) {
			numbers, marks = append(numbers, strconv.Itoa(w.Period)), append(marks, 0)
			if w.Year == year {
				marks[len(marks)-1] = 1
			}
		}
	}
	if len(numbers) == 0 {
		return Ratios{}, fmt.Errorf("there are no weekly deaths to compare")
	}
	places, marked := design.Factor(rows.places, reference), design.Variable(strconv.Itoa(year), marks)
	return rows.fit(reference, family, places, design.Factor(numbers, numbers[0]), marked, design.Interaction(places, marked))
}

type sample struct {
	places         []analysis.Place
	deaths, offset []float64
}

func (s *sample) add(t Toll) bool {
	if !(t.Deaths >= 0 && t.Population > 0) {
		return false
	}
	s.places, s.deaths, s.offset = append(s.places, t.Place), append(s.deaths, t.Deaths), append(s.offset, math.Log(t.Population))
	return true
}

// fit takes the ratios from the last term, which has a column for each place but the reference.
func (s *sample) fit(reference analysis.Place, family glm.Family, terms ...design.Term) (Ratios, error) {
	if !slices.Contains(s.places, reference) {
		return Ratios{}, fmt.Errorf("the reference, %s, has no deaths to compare with", reference.Name())
	}
	frame, err := design.New(s.deaths, terms...)
	if err != nil {
		return Ratios{}, err
	}
	fit, err := glm.Model{Family: family, X: frame.X, Y: frame.Y, Offset: s.offset, Names: frame.Names}.Fit()
	if err != nil {
		return Ratios{}, err
	}
	others := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(s.places))), func(p analysis.Place) bool { return p == reference })
	ratios, all := Ratios{fit, map[analysis.Place]Ratio{}}, fit.Summary().Terms
	for i, term := range all[len(all)-len(others):] {
		ratios.of[others[i]] = exponentiated(term)
	}
	return ratios, nil
}

func exponentiated(t stats.Term) Ratio {
	return Ratio{analysis.Estimate{Value: math.Exp(t.Estimate), Lower: math.Exp(t.Lower), Upper: math.Exp(t.Upper)}, t.P}
}
