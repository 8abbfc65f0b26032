// Package tally sums a table over places, strata and time, with each death counted once.
package tally

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
)

// Plan says which sums are wanted.
type Plan struct {
	By analysis.Parts
	// Unit is the length of time that is kept apart. If it is empty, all of time is summed.
	Unit analysis.Unit
	// SamePopulation names the strata of the user's own, such as the cause, whose values all have one population.
	SamePopulation []string
}

// Row is one sum.
type Row struct {
	analysis.Stratum
	// Time has the year, and the quarter, month or week in it.
	analysis.Time
	// Deaths are those that are known, and Missing counts the cells that they lack.
	Deaths  float64
	Missing int
	// Population is the mean over the periods that have one.
	Population float64
}

type key struct {
	analysis.Stratum
	analysis.Time
}

// Of returns the sums in order. A total that the table states is taken in place of its parts.
func (p Plan) Of(table *analysis.Table) ([]Row, analysis.Notes, error) {
	var rows []Row
	var notes analysis.Notes
	positions := map[key]int{}
	for _, set := range check.Sets(table, p.By) {
		notes = append(notes, set.Notes...)
		weights := p.populationWeights(set, &notes)
		for _, s := range set.Sums(p.By.Sex, p.By.Age) {
			own, err := p.overTime(s)
			if err != nil {
				return nil, nil, err
			}
			for _, row := range own {
				if weight := weights[s.Place]; weight == 0 {
					row.Population = 0
				} else {
					row.Population *= weight
				}
				i, isKnown := positions[key{row.Stratum, row.Time}]
				if !isKnown {
					positions[key{row.Stratum, row.Time}] = len(rows)
					rows = append(rows, row)
					continue
				}
				rows[i].Deaths = addKnown(rows[i].Deaths, row.Deaths)
				rows[i].Missing += row.Missing
				rows[i].Population += row.Population
			}
		}
	}
	slices.SortFunc(rows, func(a, b Row) int { return cmp.Or(a.Stratum.Compare(b.Stratum), a.Time.Compare(b.Time)) })
	return rows, notes, nil
}

func addKnown(a, b float64) float64 {
	switch {
	case math.IsNaN(a):
		return b
	case math.IsNaN(b):
		return a
	}
	return a + b
}

func (p Plan) overTime(s analysis.Summed) ([]Row, error) {
	if err := p.Unit.Fits(s.Calendar); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Place.Name(), err)
	}
	var rows []Row
	var periods []float64
	for i, point := range s.Points {
		at := p.Unit.Of(s.Calendar, point.Time)
		if len(rows) == 0 || rows[len(rows)-1].Time != at {
			rows = append(rows, Row{Stratum: p.By.Of(s.Stratum), Time: at, Deaths: math.NaN(), Population: math.NaN()})
			periods = append(periods, 0)
		}
		last := len(rows) - 1
		rows[last].Deaths = addKnown(rows[last].Deaths, point.Deaths)
		rows[last].Missing += s.Missing[i]
		if !math.IsNaN(point.Population) {
			rows[last].Population = addKnown(rows[last].Population, point.Population)
			periods[last]++
		}
	}
	for i := range rows {
		rows[i].Population /= periods[i]
	}
	return rows, nil
}

// populationWeights gives 1 to each place whose people count in a sum, and 0 to one that repeats another's.
// If the populations look repeated and nobody has said so, they get NaN.
func (p Plan) populationWeights(set *analysis.Table, notes *analysis.Notes) map[analysis.Place]float64 {
	weights, first := map[analysis.Place]float64{}, map[analysis.Place]analysis.Series{}
	own := analysis.OwnNames(set.Places()...)
	distinct := slices.DeleteFunc(slices.Clone(own), func(name string) bool {
		return slices.Contains(p.SamePopulation, name)
	})
	isCounted := map[analysis.Place]bool{}
	for _, s := range set.Series {
		if _, seen := weights[s.Place]; seen {
			continue
		}
		people := s.Place.Keeping(distinct...)
		if weights[s.Place] = 0; isCounted[people] {
			continue
		}
		weights[s.Place], isCounted[people] = 1, true
		if other, ok := first[s.Place.Base()]; !ok {
			first[s.Place.Base()] = s
		} else if other.MedianPopulation() == s.MedianPopulation() && s.MedianPopulation() > 0 {
			weights[s.Place] = math.NaN()
			differs := func(name string) bool { return s.Place.Value(name) != other.Place.Value(name) }
			name := distinct[max(0, slices.IndexFunc(distinct, differs))]
			notes.Add("", "The values of %s have equal populations, which are not added; "+
				"if they are the same people, pass --same-population %[1]s.", name)
		}
	}
	return weights
}

// Pool returns the table summed over the places, and the strata of the user's own, that are not kept apart.
// Sexes, ages and times stay as they are. A sum is missing where any of its places lacks that sex, age and time.
func (p Plan) Pool(table *analysis.Table) (*analysis.Table, error) {
	pooled := []*analysis.Table{{Calendar: table.Calendar, Notes: table.Notes}}
	for _, set := range check.Sets(table, p.By) {
		places := set.Places()
		weights := p.populationWeights(set, &set.Notes)
		place := places[0].Keeping(p.By.Own...)
		for _, other := range places {
			place = place.Shared(other)
		}
		sums, members := map[key]analysis.Point{}, map[key]int{}
		for _, s := range set.Series {
			for _, point := range s.Points {
				k := key{analysis.Stratum{Place: place, Sex: s.Sex, Age: s.Age}, point.Time}
				sum := sums[k]
				sum.Time = point.Time
				sum.Deaths += point.Deaths
				if weights[s.Place] != 0 {
					sum.Population += weights[s.Place] * point.Population
				}
				sums[k] = sum
				members[k]++
			}
		}
		builder := analysis.NewBuilder(set.Series[0].Calendar)
		for k, sum := range sums {
			if members[k] < len(places) {
				sum = analysis.MissingPoint(k.Time)
			}
			builder.Add(k.Stratum, sum)
		}
		sum, _ := builder.Table() // a map has each key once
		sum.Notes = set.Notes
		pooled = append(pooled, sum)
	}
	return analysis.Merge(pooled...)
}
