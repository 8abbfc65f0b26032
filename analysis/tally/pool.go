package tally

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Pool returns the table summed over the places, and the strata of the user's own, that are not kept apart.
// Sexes, ages and times stay as they are. A sum is missing where any of its places lacks that sex, age and time.
func (p Plan) Pool(table *analysis.Table) (*analysis.Table, error) {
	by := p.By
	by.Age = true
	pooled := []*analysis.Table{table.WithSeries(nil)}
	for _, set := range p.sets(table, by) {
		if set.Doubt != nil {
			return nil, set.Doubt
		}
		pooled = append(pooled, p.pool(set))
	}
	return analysis.Merge(pooled...)
}

func (p Plan) pool(set analysis.Set) *analysis.Table {
	places := set.Places()
	place := places[0]
	for _, other := range places {
		place = place.Shared(other)
	}
	// A sum of one cause alone keeps its name, so that it cannot pass for all deaths.
	place = set.Name(place)
	if len(places) == 1 {
		pooled := &analysis.Table{Calendar: set.Calendar, Series: slices.Clone(set.Series), Notes: set.Notes}
		for i := range pooled.Series {
			pooled.Series[i].Place = place
		}
		return pooled
	}
	repeated := set.RepeatedPeople()
	deaths := cellsOf(set.Table, place)
	people := deaths
	if table := set.People(); table != set.Table {
		people = cellsOf(table, place)
	}
	builder := analysis.NewBuilder(set.Series[0].Calendar)
	for k, sum := range deaths {
		if sum.Population = people[k].Population; len(repeated) > 0 {
			sum.Population = math.NaN()
		}
		if sum.places < len(places) {
			sum.Point = analysis.MissingPoint(k.Time)
		}
		builder.Add(k.Stratum, sum.Point)
	}
	pooled, _ := builder.Table() // a map has each key once
	pooled.Notes = slices.Concat(set.Notes, repeated)
	return pooled
}

// cell is a sum over so many places.
type cell struct {
	analysis.Point
	places int
}

func cellsOf(table *analysis.Table, place analysis.Place) map[key]cell {
	cells := map[key]cell{}
	for _, s := range table.Series {
		for _, point := range s.Points {
			k := key{analysis.Stratum{Place: place, Sex: s.Sex, Age: s.Age}, point.Time}
			sum := cells[k]
			sum.Time = point.Time
			sum.Deaths += point.Deaths
			sum.Population += point.Population
			sum.places++
			cells[k] = sum
		}
	}
	return cells
}
