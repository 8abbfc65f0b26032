package build

import (
	"errors"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/internal/parallel"
)

// errNotPlain says that a table must go through the stages whole.
var errNotPlain = errors.New("the table is not a plain long one")

// Classes returns the class of each column for package bulk, if the layout is that of a plain long table.
func Classes(block *shape.Table, l *layout.Layout) ([]bulk.Class, bool) {
	if l.IsLineList || l.NeedsEveryRow || len(l.Headers) > 0 || len(l.Asides) > 0 {
		return nil, false
	}
	classes := make([]bulk.Class, len(l.Columns))
	for i, band := range l.Columns {
		switch c := block.Columns[i]; {
		case c.IsSection || c.Column != block.Grid.Columns[i]:
			return nil, false
		case band.Role.IsMeasure():
			class := bulk.Population
			if band.Role == hint.Deaths {
				class = bulk.Deaths
			}
			if slices.Contains(classes, class) {
				return nil, false
			}
			classes[i] = class
		case band.Role.IsTime():
			classes[i] = bulk.Time
		case band.Fate != ledger.Dropped && (band.Role != "" && band.Role != hint.Ignore || !c.IsNumeric):
			classes[i] = bulk.Stratum
		}
	}
	hasCounts := slices.Contains(classes, bulk.Deaths) || slices.Contains(classes, bulk.Population)
	return classes, hasCounts && slices.Contains(classes, bulk.Time)
}

// addUsual gives each run of rows the stratum, and each of its points the time, of the row that stands in for it.
func (b *builder) addUsual() error {
	rows, slot := b.usual, b.Slots[0]
	classes, isPlain := Classes(b.block, b.Layout)
	if !isPlain || !slices.Equal(classes, rows.Classes) || max(slot.Deaths.Factor, slot.People.Factor) != 1 {
		return errNotPlain
	}
	times := make([]analysis.Time, len(rows.Times))
	for i, line := range rows.Times {
		at, found := slices.BinarySearch(b.Rows, line)
		if !found {
			return errNotPlain
		}
		m := b.Moments[0][b.TimeOf[at]]
		if times[i] = m.Time; m.Extent != layout.Period || m.Calendar != b.Calendar {
			return errNotPlain
		}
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
		at, found := slices.BinarySearch(b.Rows, run.Line)
		if !found || b.Beside[b.StratumOf[at]].Aside.Fate != "" {
			return errNotPlain
		}
		if g := b.seriesOf(&b.Beside[b.StratumOf[at]], &b.Above[0], b.Calendar, 0); len(g.Points) == 0 {
			if g.Points = slices.Clip(run.Points); isRising[i] {
				g.rising = len(g.Points)
			}
		} else {
			g.Points = append(g.Points, run.Points...)
		}
	}
	return nil
}
