package lifetable

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Side is one of two populations whose life expectancies are compared.
type Side struct {
	// Counts are of all causes.
	Counts analysis.Counts
	// Causes has, for each count, the deaths of each cause. They add up to it, and both sides list the same causes.
	Causes  [][]float64
	Options Options
}

// Cell is what one cause at one age adds to a difference in life expectancy.
type Cell struct {
	Age   analysis.AgeGroup
	Cause int
	// Variance is that of independent Poisson deaths, by the delta method. Those of cells add up.
	Years, Variance float64
}

// causeTable is a life table with the rate and the deaths of each cause in each row.
type causeTable struct {
	*Table
	rates, deaths [][]float64
}

// Decompose splits the life expectancy of to less that of from, by [Arriaga]'s method in both directions, so that
// swapping the sides only changes the signs. A cause's part is the change in its rate times the age's slope, and
// never a share of the change in all causes, which may be zero. It also returns the two life tables.
func Decompose(from, to Side) (cells []Cell, tables [2]*Table, err error) {
	var sides [2]causeTable
	for i, side := range []Side{from, to} {
		if sides[i], err = side.table(); err != nil {
			return nil, tables, err
		}
		tables[i] = sides[i].Table
	}
	forward, err := Arriaga(tables[0], tables[1])
	if err != nil {
		return nil, tables, err
	}
	backward, _ := Arriaga(tables[1], tables[0]) // it has the same ages
	one, two := sides[0].closedAt(len(forward)-1), sides[1].closedAt(len(forward)-1)
	for i, age := range forward {
		rest, both := (age.Years-backward[i].Years)/2, max(one.Rows[i].M+two.Rows[i].M, math.SmallestNonzeroFloat64)
		between := slope(one.Table, two.Table, i)
		rest -= between * (two.Rows[i].M - one.Rows[i].M)
		for cause, first := range one.rates[i] {
			second := two.rates[i][cause]
			years := between*(second-first) + rest*((first+second)/both)
			cells = append(cells, Cell{age.Age, cause, years, one.variance(i, cause) + two.variance(i, cause)})
		}
	}
	return cells, tables, nil
}

func (s Side) table() (t causeTable, err error) {
	if t.Table, err = New(s.Counts, s.Options); err != nil {
		return t, err
	}
	for _, row := range t.Rows {
		deaths, exposure := make([]float64, len(s.Causes[0])), 0.0
		for i, c := range s.Counts {
			if row.Age.Contains(c.Age) && !math.IsNaN(c.Deaths+c.Exposure) {
				exposure += c.Exposure
				for cause, own := range s.Causes[i] {
					deaths[cause] += own
				}
			}
		}
		rates := slices.Clone(deaths)
		for cause := range rates {
			rates[cause] /= exposure
		}
		t.deaths, t.rates = append(t.deaths, deaths), append(t.rates, rates)
	}
	return t, nil
}

// closedAt makes a row the open one, with the rate 1/e split as the table's deaths from there on are.
func (t causeTable) closedAt(last int) causeTable {
	if last == len(t.Rows)-1 {
		return t
	}
	open := t.Rows[last]
	open.M, open.A, open.Q = 1/open.E.Value, open.E.Value, 1
	rates, deaths := make([]float64, len(t.rates[0])), make([]float64, len(t.rates[0]))
	alive := 1.0
	for i, row := range t.Rows[last:] {
		for cause := range rates {
			if row.M > 0 {
				rates[cause] += open.M * alive * row.Q * t.rates[last+i][cause] / row.M
			}
			deaths[cause] += t.deaths[last+i][cause]
		}
		alive *= 1 - row.Q
	}
	return causeTable{&Table{Rows: append(t.Rows[:last:last], open)}, append(t.rates[:last:last], rates),
		append(t.deaths[:last:last], deaths)}
}

func (t causeTable) variance(i, cause int) float64 {
	if t.deaths[i][cause] == 0 {
		return 0
	}
	return math.Pow(slope(t.Table, t.Table, i)*t.rates[i][cause], 2) / t.deaths[i][cause]
}

// slope is the years of life expectancy that a unit of one row's rate costs, between two tables.
func slope(one, two *Table, i int) float64 {
	a, b := one.Rows[i], two.Rows[i]
	weight := (a.L + b.L) / Radix
	if a.Q < 1 || b.Q < 1 {
		width := float64(a.Age.Width())
		rest := width - (a.A+b.A)/2
		weight = (a.L*(rest+two.Rows[i+1].E.Value) + b.L*(rest+one.Rows[i+1].E.Value)) / width / Radix
	}
	return -lived(a.Age, a.A, a.Q) * lived(b.Age, b.A, b.Q) * weight / 2
}
