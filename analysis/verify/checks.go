package verify

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
)

// Checks gathers the printed numbers that disagree with other printed ones.
// Every rule allows for rounding, and passes over a number that does not exist.
type Checks struct {
	found map[Address][]string
}

func (k *Checks) add(c Cell, format string, args ...any) {
	if k.found == nil {
		k.found = map[Address][]string{}
	}
	if text := fmt.Sprintf(format, args...); !slices.Contains(k.found[c.Address], text) {
		k.found[c.Address] = append(k.found[c.Address], text)
	}
}

func allExist(cells ...Cell) bool {
	return !slices.ContainsFunc(cells, func(c Cell) bool { return !c.exists() })
}

// Between checks that a number lies between two others, in either order. what names those two.
func (k *Checks) Between(c, a, b Cell, what string) {
	if allExist(c, a, b) && (c.High < min(a.Low, b.Low) || c.Low > max(a.High, b.High)) {
		k.add(c, "it lies outside %s, %s to %s", what, a.Text, b.Text)
	}
}

// Within checks that a number lies in a range. what names the range.
func (k *Checks) Within(c Cell, low, high float64, what string) {
	if c.exists() && (c.High < low || c.Low > high) {
		k.add(c, "it lies outside %s, %.6g to %.6g", what, low, high)
	}
}

// Follows checks that a number is a function of others, which must be monotonic in each. what names the function.
func (k *Checks) Follows(c Cell, what string, f func(x []float64) float64, from ...Cell) {
	if !c.exists() || !allExist(from...) {
		return
	}
	x := make([]float64, len(from))
	for i, source := range from {
		x[i] = source.Value
	}
	centre := f(x)
	low, high := centre, centre
	for corner := range 1 << len(from) {
		for i, source := range from {
			x[i] = []float64{source.Low, source.High}[corner>>i&1]
		}
		low, high = min(low, f(x)), max(high, f(x))
	}
	if c.High < low || c.Low > high {
		k.add(c, "%s gives %s", what, beside(c, centre))
	}
}

// beside prints a number with one digit more than the cell has.
func beside(c Cell, x float64) string {
	if x != 0 && math.Abs(x) < 1e-4 {
		return fmt.Sprintf("%.1e", x)
	}
	_, decimals, _ := strings.Cut(c.Text, ".")
	return exhibit.Fixed(len(decimals) + 1)(x)
}

// Same checks that two places in the paper give one number alike. where names the other place.
func (k *Checks) Same(c, other Cell, where string) {
	if allExist(c, other) && (c.High-c.Low)+(other.High-other.Low) < 2*math.Abs(c.Value-other.Value)*(1+1e-6) {
		k.add(c, "%s has %s", where, other.Text)
	}
}

// Intervals checks that each row's estimate lies in its interval, and that the limits are in order.
func (k *Checks) Intervals(t *Table, estimate, lower, upper string) {
	for _, row := range t.Rows {
		low, high := t.At(row, lower), t.At(row, upper)
		if k.Between(t.At(row, estimate), low, high, "its printed interval"); low.Value > high.Value {
			for _, limit := range []Cell{low, high} {
				k.add(limit, "the lower limit, %s, is above the upper, %s", low.Text, high.Text)
			}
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
	k.EachRow(t, difference, fmt.Sprintf("the printed %s less the printed %s", a, b), func(x []float64) float64 { return x[0] - x[1] }, a, b)
}

// PScores checks that in each row the P-score is observed over expected, less one, in percent.
func (k *Checks) PScores(t *Table, score, observed, expected string) {
	k.EachRow(t, score, "the printed observed over the printed expected", func(x []float64) float64 { return 100 * (x[0]/x[1] - 1) }, observed, expected)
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

// Repeats checks for rows of different places, in any of the tables, that are
// the same in all the given columns. Give enough columns to rule out chance.
func (k *Checks) Repeats(tables []*Table, columns ...string) {
	type row struct {
		table *Table
		name  string
	}
	place := func(r row) string { return strings.Fields(r.name)[0] }
	seen := map[string][]row{}
	for _, t := range tables {
		for _, name := range t.Rows {
			var texts []string
			for _, column := range columns {
				texts = append(texts, t.At(name, column).Text)
			}
			key, own := strings.Join(texts, " "), row{t, name}
			for _, other := range seen[key] {
				if place(other) == place(own) || slices.Contains(texts, "") {
					continue
				}
				for _, column := range columns {
					const format = "the printed %s are also those of %s in %s"
					k.add(t.At(name, column), format, strings.Join(columns, " and "), other.name, label(other.table.Exhibit))
					k.add(other.table.At(other.name, column), format, strings.Join(columns, " and "), name, label(t.Exhibit))
				}
			}
			seen[key] = append(seen[key], own)
		}
	}
}

// label returns Table S3 for table:S3.
func label(reference string) string {
	kind, id, _ := strings.Cut(reference, ":")
	if name := exhibit.Kind(kind).Label(id); name != "" {
		return name
	}
	return "Text"
}
