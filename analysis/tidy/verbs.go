package tidy

import (
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/fault"
	"example.org/graunt/internal/suggest"
)

// Filter keeps the rows for which the function holds, which may be none.
func (f Frame) Filter(keep func(Row) bool) Frame {
	return f.apply(func() Frame {
		kept := f
		kept.rows = slices.DeleteFunc(slices.Clone(f.rows), func(at int32) bool { return !keep(Row{&f, at}) })
		return kept
	})
}

// Where keeps the rows that have any of the values, by code or by label. A value that no row has is a mistake.
func (f Frame) Where(column string, values ...string) Frame {
	return f.apply(func() Frame {
		var known, labels []string
		for _, group := range f.Groups(column) {
			known = append(known, group.First().Code(column))
			labels = append(labels, group.First().Label(column))
		}
		for _, value := range values {
			if !slices.Contains(known, value) && !slices.Contains(labels, value) {
				fault.Raise("no row has %q under %s; %s", value, column, suggest.Hint(value, known))
			}
		}
		return f.Filter(func(r Row) bool {
			return slices.Contains(values, r.Code(column)) || slices.Contains(values, r.Label(column))
		})
	})
}

// Sort orders the rows by the columns, and by "-name" from the greatest down. Ties keep their order.
// Names go by their labels, ages by their bounds, and totals and missing values last.
func (f Frame) Sort(columns ...string) Frame {
	return f.apply(func() Frame {
		f.rows = slices.Clone(f.rows)
		for _, name := range slices.Backward(columns) {
			name, isReversed := strings.CutPrefix(name, "-")
			c := f.column(name)
			slices.SortStableFunc(f.rows, func(a, b int32) int {
				lacksA, lacksB := c.at(a).IsMissing(), c.at(b).IsMissing()
				switch {
				case lacksA && !lacksB:
					return 1
				case lacksB && !lacksA:
					return -1
				case isReversed:
					return c.compare(b, a)
				}
				return c.compare(a, b)
			})
		}
		return f
	})
}

// derived returns the frame with a column that has a value for each of its rows.
func (f Frame) derived(name string, kind Kind, value func(Row) Value) Frame {
	return f.apply(func() Frame {
		isRow := make([]bool, f.size)
		for _, at := range f.rows {
			isRow[at] = true
		}
		return f.with(collected(name, kind, f.size, func(at int) Value {
			if !isRow[at] {
				return textValue("")
			}
			return value(Row{&f, int32(at)})
		}))
	})
}

// Derive adds a column of numbers, or replaces one.
func (f Frame) Derive(name string, number func(Row) float64) Frame {
	return f.derived(name, Number, func(r Row) Value { return Value{Estimate: plain(number(r))} })
}

// DeriveText adds a column of texts, or replaces one.
func (f Frame) DeriveText(name string, text func(Row) string) Frame {
	return f.derived(name, Text, func(r Row) Value { return textValue(text(r)) })
}

// DerivePeriod adds the column month, week or year, with the period that holds the middle day of a column's.
func (f Frame) DerivePeriod(calendar analysis.Calendar, from string) Frame {
	kind := Time
	if calendar == analysis.Annual {
		kind = Year
	}
	return f.derived(calendar.PeriodName(), kind, func(r Row) Value {
		if f.Kind(from) != Time {
			fault.Raise("the column %s holds no weeks, months or dates", from)
		}
		if r.Value(from).IsMissing() {
			return textValue("")
		}
		own := r.Value(from).Period
		at := calendar.TimeOf(own.Calendar.Dates(own.Time).Middle())
		if kind == Year {
			return yearValue(at.Year)
		}
		return periodValue(Period{calendar, at})
	})
}

// Relabel changes how a column of names is printed. Its kind, its order and its codes stay.
func (f Frame) Relabel(column string, label func(Value) string) Frame {
	return f.apply(func() Frame {
		c := *f.column(column)
		if c.kind.IsNumeric() {
			fault.Raise("the column %s holds numbers, which take a format and no labels", column)
		}
		c.levels = slices.Clone(c.levels)
		for i, v := range c.levels {
			c.levels[i].Label = label(v)
		}
		return f.with(&c)
	})
}

// Labels returns those of several columns as one name for the row.
func (r Row) Labels(columns ...string) string {
	labels := make([]string, len(columns))
	for i, name := range columns {
		labels[i] = r.Label(name)
	}
	return strings.Join(labels, ", ")
}

// CheckSingle returns an error if the frame has several rows.
// It names the columns in which they differ, and the remedy.
func (f Frame) CheckSingle(remedy string) (err error) {
	defer fault.Catch(&err)
	f.needOneRow(remedy)
	return nil
}

func (f Frame) needOneRow(remedy string) {
	if f.Len() <= 1 {
		return
	}
	if varying := f.Varying(); len(varying) > 0 {
		fault.Raise("%d rows fall together, and differ in %s; %s, or keep one with Where",
			f.Len(), strings.Join(varying, " and "), remedy)
	}
	fault.Raise("%d rows fall together, and no name tells them apart; summarise them first", f.Len())
}

// Known keeps the rows that have a number in each of the columns.
func (f Frame) Known(columns ...string) Frame {
	return f.Filter(func(r Row) bool {
		return !slices.ContainsFunc(columns, func(name string) bool { return math.IsNaN(r.Number(name)) })
	})
}
