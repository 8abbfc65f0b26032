package tidy

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/fault"
)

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
