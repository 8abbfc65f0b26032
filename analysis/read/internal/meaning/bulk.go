package meaning

import (
	"errors"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/internal/parallel"
)

// errNotBulk says that a table must go through the stages whole.
var errNotBulk = errors.New("the table is not a plain long one")

// Classes returns the class of each column, if the first rows of a table show it to be plain and long.
func Classes(head *shape.Table, hints Hints) ([]bulk.Class, bool) {
	r := &reader{Table: head, hints: hints, down: downAxis(head)}
	for _, step := range []func() error{r.applyHints, r.nameFields, r.chooseColumns, r.chooseTime} {
		if step() != nil {
			return nil, false
		}
	}
	return r.classes()
}

func (r *reader) classes() ([]bulk.Class, bool) {
	if r.isLineList || len(r.across.fields) > 0 || len(r.hints.Where) > 0 || len(r.Columns) != len(r.down.fields) {
		return nil, false
	}
	classes := make([]bulk.Class, len(r.Columns))
	for i, f := range r.down.fields {
		switch {
		case f.IsSection || f.Column.Column != r.Grid.Columns[i]:
			return nil, false
		case f.role.isTime():
			classes[i] = bulk.Time
		case f.role != Ignore && (f.role != "" || !f.IsNumeric):
			classes[i] = bulk.Stratum
		}
	}
	for _, c := range r.columns {
		class := bulk.Population
		if c.kind == Deaths {
			class = bulk.Deaths
		}
		if c.kind == "" || c.factor != 1 || slices.Contains(classes, class) {
			return nil, false
		}
		classes[c.index] = class
	}
	return classes, slices.Contains(classes, bulk.Time)
}

// addBulk gives each run of rows the stratum, and each of its points the time, of the row that stands in for it.
func (b *builder) addBulk() error {
	rows := b.hints.Bulk
	if classes, ok := b.classes(); !ok || !slices.Equal(classes, rows.Classes) || b.isMixed {
		return errNotBulk
	}
	times := make([]analysis.Time, len(rows.Times))
	for i, line := range rows.Times {
		at, found := slices.BinarySearch(b.down.positions, line)
		if !found || b.moments[b.rows.times.ids[at]].fate != kept {
			return errNotBulk
		}
		times[i] = b.moments[b.rows.times.ids[at]].Time
	}
	isRising := make([]bool, len(rows.Runs))
	parallel.Each(len(rows.Runs), func(i int) {
		points, own, rises := rows.Runs[i].Points, times[rows.Runs[i].TimesFrom:], true
		var last analysis.Time
		for k := range points {
			at := own[points[k].Year]
			rises = rises && (at.Year > last.Year || at.Year == last.Year && at.Period > last.Period)
			points[k].Time, last = at, at
		}
		isRising[i] = rises
	})
	for i, run := range rows.Runs {
		at, found := slices.BinarySearch(b.down.positions, run.Line)
		if !found {
			return errNotBulk
		}
		beside := &b.rows.labels[b.rows.strata.ids[at]]
		if beside.blank != nil || beside.fault != nil {
			return errNotBulk
		}
		if g := b.seriesOf(beside, &labels{}, b.calendar, 0); len(g.Points) == 0 {
			if g.Points = slices.Clip(run.Points); isRising[i] {
				g.rising = len(g.Points)
			}
		} else {
			g.Points = append(g.Points, run.Points...)
		}
	}
	return nil
}
