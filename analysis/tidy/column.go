package tidy

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"example.org/graunt/analysis"
)

// Kind is what a column holds. It decides how the column is printed, sorted, coloured and put on an axis.
type Kind uint8

// The kinds of column.
const (
	Text Kind = iota
	Place
	Sex
	Age
	Year
	Time
	Number
	// Estimate is a number with an interval.
	Estimate
)

// IsNumeric reports a quantity, as against a name.
func (k Kind) IsNumeric() bool { return k >= Number }

// IsOrdered reports that values have an order of their own. Others keep the order in which they first occur.
func (k Kind) IsOrdered() bool { return k >= Age }

// Name is a text that has a code for files, and a label for print.
type Name struct {
	Code, Label string
}

// Period is a week, a month or a day on its calendar.
type Period struct {
	Calendar analysis.Calendar
	analysis.Time
}

// Value is one cell.
type Value struct {
	Name
	// Estimate has a number, with NaN for limits that it lacks. A year has its number,
	// a period its middle as a decimal year, and an age group its start.
	analysis.Estimate
	Age    analysis.AgeGroup
	Period Period
}

// IsMissing reports a number that is not known, or an empty text.
func (v Value) IsMissing() bool { return v.Code == "" && v.Label == "" && math.IsNaN(v.Value) }

func plain(x float64) analysis.Estimate {
	return analysis.Estimate{Value: x, Lower: math.NaN(), Upper: math.NaN()}
}

func named(code, label string) Value {
	return Value{Name: Name{code, label}, Estimate: analysis.MissingEstimate()}
}

func textValue(text string) Value { return named(text, text) }

func placeValue(place analysis.Place) Value { return named(string(place), place.Name()) }

func sexValue(sex analysis.Sex) Value { return named(string(sex), sex.Label()) }

func ageValue(age analysis.AgeGroup) Value {
	return Value{Name: Name{age.String(), age.Label()}, Estimate: plain(float64(age.From)), Age: age}
}

func yearValue(year int) Value {
	v := textValue(strconv.Itoa(year))
	v.Estimate = plain(float64(year))
	v.Period = Period{analysis.Annual, analysis.Time{Year: year, Period: 1}}
	return v
}

func periodValue(p Period) Value {
	v := textValue(p.Calendar.Format(p.Time))
	v.Estimate = plain(p.Calendar.DecimalYear(p.Time))
	v.Period = p
	return v
}

func dateValue(day time.Time) Value {
	if day.IsZero() {
		return textValue("")
	}
	return periodValue(Period{analysis.Daily, analysis.Daily.TimeOf(day)})
}

// column holds numbers, or else a position among its levels for each row.
type column struct {
	name string
	kind Kind

	numbers, lower, upper []float64
	// limits name the columns of an estimate's interval in a file.
	limits [2]string

	levels []Value
	codes  []int32
}

// levelled returns a column with a level for each distinct key.
func levelled[K comparable](name string, kind Kind, size int, key func(int) K, value func(K) Value) *column {
	c := &column{name: name, kind: kind, codes: make([]int32, size)}
	known := map[K]int32{}
	var last K
	for i := range c.codes {
		own := key(i)
		if i > 0 && own == last {
			c.codes[i] = c.codes[i-1]
			continue
		}
		code, ok := known[own]
		if !ok {
			code = int32(len(c.levels))
			known[own] = code
			c.levels = append(c.levels, value(own))
		}
		c.codes[i], last = code, own
	}
	return c
}

func numeric(name string, size int, number func(int) float64) *column {
	c := &column{name: name, kind: Number, numbers: make([]float64, size)}
	for i := range c.numbers {
		c.numbers[i] = number(i)
	}
	return c
}

func estimated(name string, size int, estimate func(int) analysis.Estimate) *column {
	c := &column{name: name, kind: Estimate, limits: [2]string{name + "_lower", name + "_upper"}}
	for i := range size {
		e := estimate(i)
		c.numbers = append(c.numbers, e.Value)
		c.lower = append(c.lower, e.Lower)
		c.upper = append(c.upper, e.Upper)
	}
	return c
}

// collected returns a column of the values that a function gives.
func collected(name string, kind Kind, size int, value func(int) Value) *column {
	switch kind {
	case Number:
		return numeric(name, size, func(i int) float64 { return value(i).Value })
	case Estimate:
		return estimated(name, size, func(i int) analysis.Estimate { return value(i).Estimate })
	}
	byName := map[Name]Value{}
	key := func(i int) Name {
		v := value(i)
		byName[v.Name] = v
		return v.Name
	}
	return levelled(name, kind, size, key, func(name Name) Value { return byName[name] })
}

// absent stands for the position of a row that does not exist.
const absent = -1

func (c *column) at(row int32) Value {
	switch {
	case row == absent:
		return textValue("")
	case c.kind == Number:
		return Value{Estimate: plain(c.numbers[row])}
	case c.kind == Estimate:
		return Value{Estimate: analysis.Estimate{Value: c.numbers[row], Lower: c.lower[row], Upper: c.upper[row]}}
	}
	return c.levels[c.codes[row]]
}

// gathered returns a column with the values of the given rows.
func (c *column) gathered(name string, rows []int32) *column {
	own := collected(name, c.kind, len(rows), func(i int) Value { return c.at(rows[i]) })
	if name == c.name {
		own.limits = c.limits
	}
	return own
}

// key is the same for equal values.
func (c *column) key(row int32) uint64 {
	if c.kind.IsNumeric() {
		return math.Float64bits(c.numbers[row])
	}
	return uint64(c.codes[row])
}

// code returns a value as a file has it.
func (c *column) code(row int32) string {
	if c.kind.IsNumeric() {
		return strconv.FormatFloat(c.numbers[row], 'f', -1, 64)
	}
	return c.levels[c.codes[row]].Code
}

func (c *column) compare(a, b int32) int {
	x, y := c.at(a), c.at(b)
	switch {
	case c.kind == Age:
		return cmp.Or(cmp.Compare(ageRank(x.Age), ageRank(y.Age)), x.Age.Compare(y.Age))
	case c.kind.IsOrdered():
		return cmp.Compare(x.Value, y.Value)
	}
	return cmp.Or(cmp.Compare(totalRank(x), totalRank(y)), cmp.Compare(x.Label, y.Label))
}

func ageRank(age analysis.AgeGroup) int {
	switch age {
	case analysis.UnknownAge:
		return 1
	case analysis.AllAges:
		return 2
	}
	return 0
}

// totalCode is that of all places, of both sexes and of all ages.
const totalCode = "total"

func totalRank(v Value) int {
	if v.Code == totalCode {
		return 1
	}
	return 0
}
