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

// Summary is a column with one value for each group of rows.
type Summary struct {
	name, from string
	// of is nil for the value of the first row.
	of   func(Frame) Value
	kind Kind
}

// As gives the summary another name than that of its column.
func (s Summary) As(name string) Summary {
	s.name = name
	return s
}

// Reduce summarises a column's numbers by a function, such as stats.Median. An estimate loses its interval.
func Reduce(column string, reduce func([]float64) float64) Summary {
	return Summary{name: column, from: column, kind: Number, of: func(group Frame) Value {
		return Value{Estimate: plain(reduce(group.Numbers(column)))}
	}}
}

func total(numbers []float64) (sum float64) {
	for _, x := range numbers {
		sum += x
	}
	return sum
}

// Sum is missing if one of its numbers is.
func Sum(column string) Summary { return Reduce(column, total) }

// Mean is missing if one of its numbers is.
func Mean(column string) Summary {
	return Reduce(column, func(numbers []float64) float64 { return total(numbers) / float64(len(numbers)) })
}

// Count gives the number of rows, as the column count.
func Count() Summary {
	return Summary{name: "count", kind: Number, of: func(group Frame) Value {
		return Value{Estimate: plain(float64(group.Len()))}
	}}
}

// First gives the value of the group's first row.
func First(column string) Summary { return Summary{name: column, from: column} }

// List joins the distinct labels of a column.
func List(column, separator string) Summary {
	return Summary{name: column, from: column, kind: Text, of: func(group Frame) Value {
		var labels []string
		for _, part := range group.Groups(column) {
			labels = append(labels, part.First().Label(column))
		}
		return textValue(strings.Join(labels, separator))
	}}
}

// Grouped is a frame that waits for its summaries.
type Grouped struct {
	frame Frame
	by    []string
}

// GroupBy divides the rows as [Frame.Groups] does.
func (f Frame) GroupBy(columns ...string) Grouped { return Grouped{f, columns} }

// Summarise returns a row for each group, with the columns that it was grouped by and the summaries.
func (g Grouped) Summarise(summaries ...Summary) Frame {
	f := g.frame
	return f.apply(func() Frame {
		groups := f.Groups(g.by...)
		firsts := firstRows(groups)
		result := f.gathered(firsts, g.by...)
		for _, s := range summaries {
			if s.from != "" {
				f.column(s.from)
			}
			if s.of == nil {
				result = result.with(f.column(s.from).gathered(s.name, firsts))
				continue
			}
			result = result.with(collected(s.name, s.kind, len(groups), func(i int) Value { return s.of(groups[i]) }))
		}
		return result
	})
}

func firstRows(groups []Frame) []int32 {
	firsts := make([]int32, len(groups))
	for i, group := range groups {
		firsts[i] = group.First().at
	}
	return firsts
}

// gathered returns a new frame with some columns of the given rows.
func (f Frame) gathered(rows []int32, columns ...string) Frame {
	result := newFrame(len(rows))
	result.notes = f.notes
	for _, name := range columns {
		result = result.with(f.column(name).gathered(name, rows))
		if slices.Contains(f.own, name) {
			result.own = append(result.own, name)
		}
	}
	return result
}

// Join adds the other frame's columns to the rows that agree with one of its rows in the given columns.
// Where none does they are missing, with a note. It is a mistake if several do.
func (f Frame) Join(other Frame, on ...string) Frame {
	return f.apply(func() Frame {
		fault.Check(other.err)
		rowOf := map[string]int32{}
		for _, group := range other.Groups(on...) {
			group.needOneRow("join on that too")
			rowOf[group.First().Key(on...)] = group.First().at
		}
		partners := slices.Repeat([]int32{absent}, f.size)
		joined := f
		joined.notes = slices.Concat(f.notes, other.notes)
		var lonely []string
		for _, group := range f.Groups(on...) {
			partner, ok := rowOf[group.First().Key(on...)]
			if !ok {
				lonely = append(lonely, group.First().Labels(on...))
				continue
			}
			for _, at := range group.rows {
				partners[at] = partner
			}
		}
		if len(lonely) > 0 {
			joined.notes.Add("", "The joined data have no row for %s.", analysis.FirstFew(lonely, 8))
		}
		for _, c := range other.columns {
			switch {
			case slices.Contains(on, c.name):
			case f.Has(c.name):
				fault.Raise("both frames have the column %s; join on it, or leave it out of one", c.name)
			default:
				joined = joined.with(c.gathered(c.name, partners))
			}
		}
		return joined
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

// Wider returns a row for each group of the kept columns, with a column of values for each code under names.
func (f Frame) Wider(names, values string, keep ...string) Frame {
	return f.apply(func() Frame {
		groups := f.Groups(keep...)
		result := f.gathered(firstRows(groups), keep...)
		for _, level := range f.Groups(names) {
			name := level.First().Code(names)
			rows := make([]int32, len(groups))
			for i, group := range groups {
				cell := group.Filter(func(r Row) bool { return r.Code(names) == name })
				cell.needOneRow("keep that too")
				rows[i] = cell.First().at
			}
			result = result.with(f.column(values).gathered(name, rows))
		}
		return result
	})
}

// Longer gives each row one for each of the columns of numbers: its name under names, and its value under values.
func (f Frame) Longer(names, values string, columns ...string) Frame {
	return f.apply(func() Frame {
		var rows []int32
		for _, at := range f.rows {
			rows = append(rows, slices.Repeat([]int32{at}, len(columns))...)
		}
		kind := Number
		for _, name := range columns {
			if !f.Kind(name).IsNumeric() {
				fault.Raise("the column %s holds no numbers", name)
			}
			kind = max(kind, f.Kind(name))
		}
		kept := slices.DeleteFunc(f.Columns(), func(name string) bool { return slices.Contains(columns, name) })
		nameOf := func(i int) string { return columns[i%len(columns)] }
		labelled := func(name string) Value { return named(name, Heading(name)) }
		return f.gathered(rows, kept...).
			with(levelled(names, Text, len(rows), nameOf, labelled)).
			with(collected(values, kind, len(rows), func(i int) Value { return f.column(nameOf(i)).at(rows[i]) }))
	})
}

// Known keeps the rows that have a number in each of the columns.
func (f Frame) Known(columns ...string) Frame {
	return f.Filter(func(r Row) bool {
		return !slices.ContainsFunc(columns, func(name string) bool { return math.IsNaN(r.Number(name)) })
	})
}
