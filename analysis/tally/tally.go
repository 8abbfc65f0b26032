// Package tally sums a table over places, strata and time, with each death and each person counted once.
package tally

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Plan says which sums are wanted.
type Plan struct {
	By analysis.Parts
	// Unit is the length of time that is kept apart. If it is empty, all of time is summed.
	Unit analysis.Unit
	// SamePopulation adds to that of the table's [analysis.Hierarchy].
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

func (p Plan) sets(table *analysis.Table, by analysis.Parts) []analysis.Set {
	if len(p.SamePopulation) > 0 {
		table = table.Declare(analysis.Hierarchy{SamePopulation: p.SamePopulation})
	}
	return table.Partition(by)
}

// Of returns the sums in order. A total that the table states is taken in place of its parts.
func (p Plan) Of(table *analysis.Table) ([]Row, analysis.Notes, error) {
	var rows []Row
	var notes analysis.Notes
	for _, set := range p.sets(table, p.By) {
		own, err := p.sumsOf(set.Table, set.Key)
		if err = cmp.Or(set.Doubt, err); err != nil {
			return nil, nil, err
		}
		repeated := set.RepeatedPeople()
		if people := set.People(); people != set.Table || len(repeated) > 0 {
			// The people have the same periods, so they can be summed as the deaths were.
			counted, _ := p.sumsOf(people, set.Key)
			for i := range own {
				own[i].Population = math.NaN()
				if k, found := slices.BinarySearchFunc(counted, own[i], compare); found && len(repeated) == 0 {
					own[i].Population = counted[k].Population
				}
			}
		}
		rows = append(rows, own...)
		notes = append(notes, slices.Concat(set.Notes, repeated, p.absences(set))...)
	}
	slices.SortFunc(rows, compare)
	return rows, notes, nil
}

func compare(a, b Row) int { return cmp.Or(a.Stratum.Compare(b.Stratum), a.Time.Compare(b.Time)) }

// absences notes the sexes and ages that a sum over all of them has no rows for.
func (p Plan) absences(set analysis.Set) (notes analysis.Notes) {
	if p.By.Sex && p.By.Age {
		return nil
	}
	var sums []analysis.Stratum
	series := map[analysis.Stratum][]analysis.Series{}
	for _, s := range set.Series {
		sum := p.By.Of(s.Stratum)
		sum.Place = set.Key
		if series[sum] == nil {
			sums = append(sums, sum)
		}
		series[sum] = append(series[sum], s)
	}
	var names []string
	for _, sum := range sums {
		for _, absent := range set.Absent(series[sum], sum) {
			name := absent.Age.Label()
			if absent.Sex != analysis.BothSexes {
				name = string(absent.Sex) + ", " + name
			}
			if absent.Place != set.Key {
				name = absent.Place.Name() + ", " + name
			}
			names = append(names, "("+name+")")
		}
	}
	if len(names) > 0 {
		notes.Add(set.Key, "the sum lacks what has no rows: %s.", analysis.FirstFew(names, 3))
	}
	return notes
}

// sumsOf adds up the places of a table that do not overlap, under one name.
func (p Plan) sumsOf(table *analysis.Table, place analysis.Place) ([]Row, error) {
	var rows []Row
	positions := map[key]int{}
	for _, s := range table.Sums(p.By.Sex, p.By.Age) {
		own, err := p.overTime(s)
		if err != nil {
			return nil, err
		}
		for _, row := range own {
			row.Place = place
			i, isKnown := positions[key{row.Stratum, row.Time}]
			if !isKnown {
				positions[key{row.Stratum, row.Time}] = len(rows)
				rows = append(rows, row)
				continue
			}
			rows[i].Deaths = analysis.AddKnown(rows[i].Deaths, row.Deaths)
			rows[i].Missing += row.Missing
			rows[i].Population += row.Population
		}
	}
	slices.SortFunc(rows, compare)
	return rows, nil
}

func (p Plan) overTime(s analysis.Summed) ([]Row, error) {
	if err := p.Unit.Fits(s.Calendar); err != nil {
		return nil, fmt.Errorf("%s: %w", s.Place.Name(), err)
	}
	var rows []Row
	var periods []float64
	stratum := p.By.Of(s.Stratum)
	for i, point := range s.Points {
		at := p.Unit.Of(s.Calendar, point.Time)
		if len(rows) == 0 || rows[len(rows)-1].Time != at {
			rows = append(rows, Row{Stratum: stratum, Time: at, Deaths: math.NaN(), Population: math.NaN()})
			periods = append(periods, 0)
		}
		last := len(rows) - 1
		rows[last].Deaths = analysis.AddKnown(rows[last].Deaths, point.Deaths)
		rows[last].Missing += s.Missing[i]
		if !math.IsNaN(point.Population) {
			rows[last].Population = analysis.AddKnown(rows[last].Population, point.Population)
			periods[last]++
		}
	}
	for i := range rows {
		rows[i].Population /= periods[i]
	}
	return rows, nil
}
