package tidy

import (
	"slices"
	"strings"

	"example.org/graunt/internal/fault"
)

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

// Sum is missing if one of its numbers is. It is a mistake to add a total of places, sexes or ages to its parts.
func Sum(column string) Summary {
	s := Reduce(column, total)
	sum := s.of
	s.of = func(group Frame) Value {
		group.refuseTotalsAmongParts()
		return sum(group)
	}
	return s
}

func (f Frame) refuseTotalsAmongParts() {
	for _, name := range f.Varying() {
		c := f.column(name)
		isTotal := func(row int32) bool { return c.code(row) == totalCode }
		if (c.kind == Place || c.kind == Sex || c.kind == Age) && slices.ContainsFunc(f.rows, isTotal) {
			fault.Raise("the sum would add the total under %s to its parts; keep one or the other with Where or Filter", name)
		}
	}
}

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
