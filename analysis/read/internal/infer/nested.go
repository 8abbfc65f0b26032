package infer

import (
	"slices"

	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

// splitNested finds rows of subtotals that head their parts in one column, as "Males" does the ages below it.
func (r *reader) splitNested() error {
	for _, f := range r.down.where(func(f *field) bool { return f.role == Age || f.role == Sex }) {
		headOf := f.headsOfRuns()
		if headOf == nil {
			continue
		}
		outer := f.derived("group", func(row int32) string { return f.textAt(headOf[row]) })
		switch {
		case r.withRole(Sex) == nil && outer.looksLikeSex():
			outer.set(Sex, layout.Assumed("from the rows that head the ages"))
			r.assume("sex from the rows that head the ages")
		case r.withRole(Age) == nil && outer.looksLikeAge():
			outer.set(Age, layout.Assumed("from the rows that head the sexes"))
			r.assume("age from the rows that head the sexes")
		}
		f.rewrite(func(row int32) string {
			if headOf[row] == row {
				return "total"
			}
			return f.textAt(row)
		})
		r.down.fields, r.out.NeedsEveryRow = append(r.down.fields, outer), true
	}
	return nil
}

// headsOfRuns returns the row that heads each, if every label that the role cannot read has the same ones below it.
func (f *field) headsOfRuns() map[int32]int32 {
	isHead := func(label string) bool {
		return label != "" && fitOf(f.ageLabels([]string{label}), f.role, f.name) == 0 ||
			f.role == Age && words.Split(label).Has(words.Female|words.Male|words.BothSexes)
	}
	rows := f.axis.positions
	if len(rows) == 0 || !isHead(f.textAt(rows[0])) && !words.IsTotal(f.textAt(rows[0])) {
		return nil
	}
	heads := make([]bool, len(f.values()))
	for level, label := range f.values() {
		heads[level] = isHead(label) || level == f.levelAt(rows[0])
	}
	headOf := map[int32]int32{}
	var runs [][]int
	var head int32
	for _, row := range rows {
		if heads[f.levelAt(row)] {
			head, runs = row, append(runs, nil)
		} else {
			runs[len(runs)-1] = append(runs[len(runs)-1], f.levelAt(row))
		}
		headOf[row] = head
	}
	differs := func(run []int) bool { return !slices.Equal(run, runs[0]) }
	if len(only(heads, func(is bool) bool { return is })) < 2 || len(runs[0]) < 2 || slices.ContainsFunc(runs, differs) {
		return nil
	}
	return headOf
}
