package tidy

import (
	"math"
	"slices"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/fault"
)

// FromData returns the numbers of an exhibit as a frame. The columns place, sex, age and year, a column of dates,
// and month or week beside year get their kinds, if all their values fit. Weeks are ISO unless a column calendar
// says otherwise. A column x followed by lower and upper, or with x_lower and x_upper anywhere, is an estimate.
func FromData(data *exhibit.Data) Frame {
	f := newFrame(len(data.Rows))
	for j, name := range data.Columns {
		f.columns = append(f.columns, columnFrom(name, data, j))
	}
	return f.withPeriods().withEstimates()
}

func columnFrom(name string, data *exhibit.Data, j int) *column {
	size := len(data.Rows)
	text := func(i int) string { return data.Rows[i][j].String() }
	texts := levelled(name, Text, size, text, textValue)
	parsed := func(kind Kind, parse func(string) (Value, error)) *column {
		for _, level := range texts.levels {
			if _, err := parse(level.Code); err != nil {
				return texts
			}
		}
		return collected(name, kind, size, func(i int) Value {
			v, _ := parse(text(i))
			return v
		})
	}
	isText := func(row exhibit.Row) bool { return !row[j].IsNumber }
	switch {
	case name == "place":
		return levelled(name, Place, size, func(i int) analysis.Place { return analysis.Place(text(i)) }, placeValue)
	case name == "sex":
		return parsed(Sex, func(s string) (Value, error) {
			sex, err := analysis.ParseSex(s)
			return sexValue(sex), err
		})
	case name == "age" && slices.ContainsFunc(data.Rows, isText):
		return parsed(Age, func(s string) (Value, error) {
			age, err := analysis.ParseAge(s)
			return ageValue(age), err
		})
	case slices.ContainsFunc(data.Rows, isText):
		return parsed(Time, func(s string) (Value, error) {
			day, err := time.Parse(time.DateOnly, s)
			return dateValue(day), err
		})
	}
	c := numeric(name, size, func(i int) float64 { return data.Rows[i][j].Number })
	if name == "year" && areWhole(c.numbers, 1, 9999) {
		return levelled(name, Year, size, func(i int) int { return int(c.numbers[i]) }, yearValue)
	}
	return c
}

func areWhole(numbers []float64, low, high float64) bool {
	return !slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Trunc(x) || x < low || x > high })
}

func (f Frame) withPeriods() Frame {
	year, weeks := f.find("year"), analysis.ISOWeeks
	if f.Has("calendar") && analysis.Calendar(f.First().Code("calendar")).IsWeekly() {
		weeks = analysis.Calendar(f.First().Code("calendar"))
	}
	for _, calendar := range []analysis.Calendar{analysis.Monthly, weeks} {
		c := f.find(calendar.PeriodName())
		if year == nil || year.kind != Year || c == nil || c.kind != Number {
			continue
		}
		if areWhole(c.numbers, 1, float64(calendar.PeriodsIn(2020))) {
			period := func(i int) Period {
				return Period{calendar, analysis.Time{Year: int(year.at(int32(i)).Value), Period: int(c.numbers[i])}}
			}
			f = f.with(levelled(c.name, Time, f.size, period, periodValue))
		}
	}
	return f
}

func (f Frame) withEstimates() Frame {
	names := f.Columns()
	for j, c := range slices.Clone(f.columns) {
		limits := [2]string{c.name + "_lower", c.name + "_upper"}
		if j+2 < len(names) && names[j+1] == "lower" && names[j+2] == "upper" {
			limits = [2]string{"lower", "upper"}
		}
		lower, upper := f.find(limits[0]), f.find(limits[1])
		if lower == nil || upper == nil || c.kind != Number || lower.kind != Number || upper.kind != Number {
			continue
		}
		// In "standard_error, lower, upper" the limits are another column's.
		isWithin := true
		for i, x := range c.numbers {
			isWithin = isWithin && !(x < lower.numbers[i] || x > upper.numbers[i])
		}
		if isWithin || limits[0] != "lower" {
			c.kind, c.limits = Estimate, limits
			c.lower, c.upper = lower.numbers, upper.numbers
			f.columns = slices.DeleteFunc(f.columns, func(other *column) bool {
				return other == lower || other == upper
			})
		}
	}
	return f
}

// ReadCSV reads a file whose first line names its columns, in any encoding and with any separator that package read
// knows. The columns get their kinds as in [FromData].
func ReadCSV(path string) Frame {
	return Frame{}.apply(func() Frame {
		input, err := read.Load(path)
		fault.Check(err)
		hasText := map[string]bool{}
		data := &exhibit.Data{}
		fault.Check(read.Records(input, nil, func(r read.Record) {
			data.Columns = r.Columns()
			for _, name := range data.Columns {
				hasText[name] = hasText[name] || r.IsText(name)
			}
		}))
		for i, name := range data.Columns {
			if slices.Index(data.Columns, name) < i {
				fault.Raise("%s:1: there are two columns %q; rename one", path, name)
			}
		}
		fault.Check(read.Records(input, nil, func(r read.Record) {
			var row exhibit.Row
			for _, name := range data.Columns {
				if hasText[name] {
					row = append(row, exhibit.Value{Text: r.Text(name)})
				} else {
					row = append(row, number(r.Number(name)))
				}
			}
			data.Rows = append(data.Rows, row)
		}))
		return FromData(data)
	})
}
