package analysis

import (
	"maps"
	"math"
	"slices"

	"example.org/graunt/analysis/internal/nesting"
)

// evidence has a table's counts in a form in which the values of any part can be compared.
type evidence struct {
	table *Table
	// totals are over sex and age, and details by them. Each is made when it is first needed.
	totals, details []Summed
}

// mostCells bounds the work for each value.
const mostCells = 400

// counts returns, for each value that has rows, its deaths in the same cells, or its people if there are no deaths.
// With enough periods each is a cell. With few, the sexes, ages and other parts give more.
func (e *evidence) counts(t *tree) (counts [][]float64, areTimes bool) {
	counts = make([][]float64, t.withRows)
	if t.withRows < 2 {
		return slices.Repeat([][]float64{{}}, t.withRows), false
	}
	if e.totals == nil {
		e.totals = e.table.Sums(false, false)
		for i := range e.totals {
			e.totals[i].Sex = BothSexes
		}
	}
	times := sampledTimes(e.totals)
	sums, shelves := e.totals, 1
	lanes, reach := commonLanes(sums, t.part)
	if areTimes = len(times) >= nesting.LeastPeriods; !areTimes {
		if e.details == nil {
			e.details = e.table.Sums(true, true)
		}
		if finer, finerReach := commonLanes(e.details, t.part); finerReach >= reach {
			sums, lanes = e.details, finer
		}
		shelves = min(len(lanes), mostCells/max(len(times), 1))
	}
	for i := range counts {
		counts[i] = slices.Repeat([]float64{math.NaN()}, shelves*len(times))
	}
	hasDeaths := e.table.HasDeaths()
	for _, s := range sums {
		if lane, ok := lanes[laneOf(s.Stratum, t.part)]; ok {
			own := counts[t.positions[s.Place.ValueOf(t.part)]]
			addCounts(own[lane%shelves*len(times):], s.Series, times, hasDeaths)
		}
	}
	return counts, areTimes
}

func addCounts(cells []float64, s Series, times []Time, ofDeaths bool) {
	points := s.Points
	for i, at := range times {
		for len(points) > 0 && points[0].Compare(at) < 0 {
			points = points[1:]
		}
		if len(points) == 0 || points[0].Time != at {
			continue
		}
		x := points[0].Population
		if ofDeaths {
			x = points[0].Deaths
		}
		cells[i] = AddKnown(cells[i], x)
	}
}

// sampledTimes returns the periods of the series, or an even sample of them.
func sampledTimes(sums []Summed) []Time {
	isThere := map[Time]bool{}
	var last []Point
	for _, s := range sums {
		if !slices.EqualFunc(s.Points, last, func(p, q Point) bool { return p.Time == q.Time }) {
			for _, p := range s.Points {
				isThere[p.Time] = true
			}
		}
		last = s.Points
	}
	times := slices.SortedFunc(maps.Keys(isThere), Time.Compare)
	sample := make([]Time, min(len(times), mostCells))
	for i := range sample {
		sample[i] = times[i*len(times)/len(sample)]
	}
	return sample
}

// laneOf returns a stratum without one of its parts.
func laneOf(s Stratum, part string) Stratum {
	s.Place = s.Place.without(part)
	return s
}

// commonLanes numbers the lanes that the most values of a part have, and says how many have them.
func commonLanes(sums []Summed, part string) (lanes map[Stratum]int, reach int) {
	var order []Stratum
	having := map[Stratum]int{}
	for _, s := range sums {
		lane := laneOf(s.Stratum, part)
		if having[lane] == 0 {
			order = append(order, lane)
		}
		having[lane]++
		reach = max(reach, having[lane])
	}
	lanes = map[Stratum]int{}
	for _, lane := range order {
		if having[lane] == reach {
			lanes[lane] = len(lanes)
		}
	}
	return lanes, reach
}
