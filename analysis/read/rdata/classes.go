package rdata

import (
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

// withLabels turns haven's labelled numbers into text. A number without a label stands for itself.
func withLabels(numbers Column, labels *object) Column {
	c := Column{Name: numbers.Name, Kind: Text, integers: make([]int32, numbers.length())}
	values, codes := Column{reals: labels.reals, integers: labels.integers}, map[float64]int32{}
	if c.levels = labels.attribute("names").strings(); len(c.levels) != values.length() {
		return numbers
	}
	for i := range c.levels {
		codes[values.Float(i)] = int32(i + 1)
	}
	for row := range c.integers {
		x := numbers.Float(row)
		if math.IsNaN(x) {
			c.integers[row] = naInteger
			continue
		}
		if codes[x] == 0 {
			text := strconv.FormatFloat(x, 'f', -1, 64)
			if x != math.Trunc(x) {
				text = strconv.FormatFloat(x, 'e', -1, 64) // whose point cannot be taken for a mark of thousands
			}
			c.levels = append(c.levels, text)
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
