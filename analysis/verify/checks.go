package verify

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"example.org/graunt/analysis/exhibit"
)

// Checks gathers the printed numbers that disagree with other printed ones.
// Every rule allows for rounding, and passes over a number that does not exist.
type Checks struct {
	faults []Outcome
}

// Add keeps an outcome if it is a fault.
func (k *Checks) Add(o Outcome) {
	if o.Fault != "" {
		k.faults = append(k.faults, o)
	}
}

// Between checks that a number lies between two others, in either order. what names those two.
func (k *Checks) Between(c, a, b Cell, what string) { k.Add(Between(c, what, a, b)) }

// Within checks that a number lies in a range. what names the range.
func (k *Checks) Within(c Cell, low, high float64, what string) {
	k.Add(within([]Cell{c}, low, high, fmt.Sprintf("it lies outside %s, %.6g to %.6g", what, low, high)))
}

// Follows checks that a number is a function of others, which must be monotonic in each. what names the function.
func (k *Checks) Follows(c Cell, what string, f func(x []float64) float64, from ...Cell) {
	k.Add(Follows(c, what, f, from...))
}

// Same checks that two places in the paper give one number alike. where names the other place.
func (k *Checks) Same(c, other Cell, where string) {
	if allExist(c, other) && (c.High-c.Low)+(other.High-other.Low) < 2*math.Abs(c.Value-other.Value)*(1+1e-6) {
		k.Add(Outcome{[]Cell{c, other}, where + " has " + other.Text})
	}
}

// Intervals checks that each row's estimate lies in its interval, and that the limits are in order.
func (k *Checks) Intervals(t *Table, estimate, lower, upper string) {
	for _, row := range t.Rows {
		low, high := t.At(row, lower), t.At(row, upper)
		k.Between(t.At(row, estimate), low, high, "its printed interval")
		if order := Ordered(low, high); order.Fault != "" {
			k.Add(order)
			k.Add(Outcome{[]Cell{high, low}, order.Fault})
		}
	}
}

// EachRow is [Checks.Follows] for columns of each row of a table.
func (k *Checks) EachRow(t *Table, column, what string, f func(x []float64) float64, from ...string) {
	for _, row := range t.Rows {
		cells := make([]Cell, len(from))
		for i, source := range from {
			cells[i] = t.At(row, source)
		}
		k.Follows(t.At(row, column), what, f, cells...)
	}
}

// Differences checks that in each row one column is another less a third.
func (k *Checks) Differences(t *Table, difference, a, b string) {
	k.EachRow(t, difference, fmt.Sprintf("the printed %s less the printed %s", a, b), Difference, a, b)
}

// PScores checks that in each row the P-score is observed over expected, less one, in percent.
func (k *Checks) PScores(t *Table, score, observed, expected string) {
	k.EachRow(t, score, "the printed observed over the printed expected", PScore, observed, expected)
}

// Totals checks that a column of each row "PLACE total …" lies between those of the sexes.
func (k *Checks) Totals(t *Table, column string) {
	for _, row := range t.Rows {
		if strings.Contains(row, " total") {
			of := func(sex string) Cell { return t.At(strings.Replace(row, " total", " "+sex, 1), column) }
			k.Between(t.At(row, column), of("female"), of("male"), "the values of the sexes")
		}
	}
}

// Repeats checks for rows of different places, in any of the tables, that are the same in all the given columns.
// Give enough columns to rule out chance. Call it last: if earlier
// checks fault only one of two such rows, that is the copy.
func (k *Checks) Repeats(tables []*Table, columns ...string) {
	isFaulted := map[Address]bool{}
	for _, o := range k.faults {
		isFaulted[o.Cells[0].row()] = true
	}
	blame := func(row, original []Cell) {
		if isFaulted[original[0].row()] && !isFaulted[row[0].row()] {
			return
		}
		fault := fmt.Sprintf("the printed %s are also those of %s in %s",
			strings.Join(columns, " and "), original[0].Row, label(original[0].Exhibit))
		for j := range row {
			k.Add(Outcome{[]Cell{row[j], original[j]}, fault})
		}
	}
	seen := map[string][][]Cell{}
	for _, t := range tables {
		for _, name := range t.Rows {
			var own []Cell
			var texts string
			for _, column := range columns {
				own = append(own, t.At(name, column))
				texts += " " + t.At(name, column).Text
			}
			for _, other := range seen[texts] {
				if allExist(own...) && strings.Fields(other[0].Row)[0] != strings.Fields(name)[0] {
					blame(own, other)
					blame(other, own)
				}
			}
			seen[texts] = append(seen[texts], own)
		}
	}
}

// label returns Table S3 for table:S3.
func label(reference string) string {
	kind, id, _ := strings.Cut(reference, ":")
	if name := exhibit.Kind(kind).Label(id); name != "" {
		return name
	}
	return cmp.Or(id, "Text")
}
