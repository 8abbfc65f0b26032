package rdata

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"
)

// isMatrix reports an array of more than one column. tapply and scale give arrays of one.
func (o *object) isMatrix() bool {
	dim := o.attribute("dim")
	return dim != nil && len(dim.integers) > 1 && slices.ContainsFunc(dim.integers[1:], func(n int32) bool {
		return n != 1
	})
}

func (c Column) length() int { return max(len(c.reals), len(c.integers)) }

// fromInteger64 undoes bit64's way of keeping an integer in the bits of a double.
func fromInteger64(stored []float64) []float64 {
	values := make([]float64, len(stored))
	for i, bits := range stored {
		n := int64(math.Float64bits(bits))
		if values[i] = float64(n); n == math.MinInt64 {
			values[i] = math.NaN()
		}
	}
	return values
}

func (o *object) numbers() Column {
	if o == nil {
		return Column{}
	}
	return Column{reals: o.reals, integers: o.integers}
}

// withoutDeclaredMissing makes NA of the codes that haven keeps from SPSS in na_values and na_range.
func withoutDeclaredMissing(c Column, vector *object) Column {
	codes, bounds := vector.attribute("na_values").numbers(), vector.attribute("na_range").numbers()
	if codes.length() == 0 && bounds.length() != 2 || vector.inherits("factor") {
		return c
	}
	isCode := map[float64]bool{}
	for i := range codes.length() {
		isCode[codes.Float(i)] = true
	}
	values := make([]float64, c.length())
	for row := range values {
		values[row] = c.Float(row)
		if x := values[row]; isCode[x] || bounds.length() == 2 && x >= bounds.Float(0) && x <= bounds.Float(1) {
			values[row] = math.NaN()
		}
	}
	return Column{Name: c.Name, reals: values}
}

// periodWriter returns what writes the numbers of a class of months, quarters or weeks, or nil for any other.
// zoo counts in years, and tsibble keeps each period's first day.
func periodWriter(vector *object) func(float64) string {
	day := func(x float64) time.Time { return time.Unix(int64(x)*secondsInDay, 0).UTC() }
	ofYears := func(format string, perYear float64) func(float64) string {
		return func(x float64) string {
			periods := math.Round(x * perYear)
			return fmt.Sprintf(format, int(periods/perYear), int(math.Mod(periods, perYear))+1)
		}
	}
	weekStart := vector.attribute("week_start").numbers()
	switch {
	case vector.inherits("yearmon"):
		return ofYears("%dM%02d", 12)
	case vector.inherits("yearqtr"):
		return ofYears("%dQ%d", 4)
	case vector.inherits("yearmonth"):
		return func(x float64) string { return day(x).Format("2006M01") }
	case vector.inherits("yearquarter"):
		return func(x float64) string { return fmt.Sprintf("%dQ%d", day(x).Year(), (day(x).Month()+2)/3) }
	case vector.inherits("yearweek") && weekStart.length() == 1 && weekStart.Float(0) != 1:
		return func(x float64) string { return day(x + 6).Format(time.DateOnly) }
	case vector.inherits("yearweek"):
		return func(x float64) string {
			year, week := day(x).ISOWeek()
			return fmt.Sprintf("%d-W%02d", year, week)
		}
	}
	return nil
}

// withLabels turns haven's labelled numbers into text. A number without a label stands for itself.
func withLabels(numbers Column, labels *object) Column {
	values, levels, codes := labels.numbers(), labels.attribute("names").strings(), map[float64]int32{}
	if len(levels) != values.length() {
		return numbers
	}
	for i := range levels {
		codes[values.Float(i)] = int32(i + 1)
	}
	return asText(numbers, levels, codes, func(x float64) string {
		if x != math.Trunc(x) {
			return strconv.FormatFloat(x, 'e', -1, 64) // whose point cannot be taken for a mark of thousands
		}
		return strconv.FormatFloat(x, 'f', -1, 64)
	})
}

// asText gives each number its level among those that are known, or a new one that write spells.
func asText(numbers Column, levels []string, known map[float64]int32, write func(float64) string) Column {
	c := Column{Name: numbers.Name, Kind: Text, levels: levels, integers: make([]int32, numbers.length())}
	codes := map[float64]int32{}
	maps.Copy(codes, known)
	for row := range c.integers {
		x := numbers.Float(row)
		if math.IsNaN(x) {
			c.integers[row] = naInteger
			continue
		}
		if codes[x] == 0 {
			c.levels = append(c.levels, write(x))
			codes[x] = int32(len(c.levels))
		}
		c.integers[row] = codes[x]
	}
	return c
}

// brokenDownDates reads a POSIXlt, a list whose fourth to sixth
// items are the day, the month from 0 and the year from 1900.
func brokenDownDates(name string, list *object) Column {
	if len(list.items) < 6 || slices.Contains(list.items[3:6], nil) {
		return Column{Name: name, Kind: Other}
	}
	var parts [3]Column
	rows := 0
	for i, item := range list.items[3:6] {
		if parts[i] = (Column{reals: item.reals, integers: item.integers}); parts[i].length() == 0 {
			return Column{Name: name, Kind: Other}
		}
		rows = max(rows, parts[i].length())
	}
	days := make([]float64, rows)
	for row := range days {
		at := func(i int) float64 { return parts[i].Float(row % parts[i].length()) } // R recycles short items
		if days[row] = math.NaN(); !math.IsNaN(at(0) + at(1) + at(2)) {
			date := time.Date(1900+int(at(2)), time.Month(at(1)+1), int(at(0)), 0, 0, 0, 0, time.UTC)
			days[row] = float64(date.Unix() / secondsInDay)
		}
	}
	return Column{Name: name, Kind: Date, reals: days}
}

// localDays turns instants into the dates that R printed for them where they were saved.
func localDays(seconds Column, zones []string) []float64 {
	zone := zoneOfMidnights(seconds)
	if len(zones) > 0 && zones[0] != "" {
		if named, err := time.LoadLocation(zones[0]); err == nil {
			zone = named
		}
	}
	days := make([]float64, seconds.length())
	for i := range days {
		_, offset := time.Unix(int64(seconds.Float(i)), 0).In(zone).Zone()
		days[i] = math.Floor((seconds.Float(i) + float64(offset)) / secondsInDay)
	}
	return days
}

// zoneOfMidnights serves a file that does not name its zone. Instants that all fall on the same
// quarter-hours, give or take summer time, are midnights there. Any others are taken as in UTC.
func zoneOfMidnights(seconds Column) *time.Location {
	const hour, noon = 3600, 12 * 3600
	earliest, latest := math.Inf(1), math.Inf(-1)
	for i := range seconds.length() {
		x := seconds.Float(i)
		if math.IsNaN(x) {
			continue
		}
		// From 02:00, so that London's midnights, at 23:00 and 24:00, lie together.
		ofDay := x - secondsInDay*math.Floor((x-2*hour)/secondsInDay)
		if math.Mod(ofDay, hour/4) != 0 {
			return time.UTC
		}
		earliest, latest = min(earliest, ofDay), max(latest, ofDay)
	}
	isEast := latest >= noon && earliest != latest || earliest > noon
	if !isEast || latest-earliest > 2*hour || earliest >= secondsInDay {
		return time.UTC
	}
	return time.FixedZone("", secondsInDay-int(earliest))
}
