package chart

import (
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/tidy"
)

// position places a column's values on an axis.
type position struct {
	column string
	kind   tidy.Kind
	axis   Axis
	// places has that of each category, by its code. It is nil on an axis of numbers or time.
	places map[string]float64
}

func (c Chart) position(d direction, isVertical bool) position {
	p := position{column: d.column, kind: c.rows.Kind(d.column)}
	switch {
	case p.kind.IsNumeric(), p.kind == tidy.Age && c.has(steps):
		p.axis.Label = tidy.Heading(d.column)
	case p.kind == tidy.Year && !isVertical:
		p.axis = YearAxis(yearsOf(c.rows, d.column))
	case p.kind == tidy.Time && !isVertical:
		p.axis = DateAxis(yearsOf(c.rows, d.column))
		if p.axis.fitsDates = true; d.isFree {
			p.axis.Label = "Date"
		}
	default:
		p.setCategories(c.rows, isVertical)
	}
	if d.axis != nil {
		p.axis = *d.axis
	}
	if d.label != nil {
		p.axis.Label = *d.label
	}
	p.axis.Log = p.axis.Log || d.isLog
	p.axis.Free = p.axis.Free || d.isFree
	return p
}

func yearsOf(rows tidy.Frame, column string) analysis.Years {
	years := analysis.Years{First: math.MaxInt}
	for r := range rows.Rows() {
		if v := r.Value(column); !v.IsMissing() {
			years = years.Union(analysis.Year(v.Period.Year))
		}
	}
	if years.First == math.MaxInt {
		return analysis.Years{}
	}
	return years
}

func (p *position) setCategories(rows tidy.Frame, isVertical bool) {
	p.places = map[string]float64{}
	var names []string
	for i, group := range rows.Groups(p.column) {
		at := float64(i)
		if isVertical {
			at = -at
		}
		p.places[group.First().Code(p.column)] = at
		names = append(names, group.First().Label(p.column))
	}
	if isVertical {
		p.axis = ListAxis("", names...)
	} else {
		p.axis = CategoryAxis(tidy.Heading(p.column), names...)
	}
}

func (p position) of(r tidy.Row) float64 {
	if p.places != nil {
		return p.places[r.Code(p.column)]
	}
	return r.Value(p.column).Value
}

// step returns the usual distance between the positions that the rows have.
func (p position) step(rows tidy.Frame) float64 {
	if p.places != nil || p.kind == tidy.Year {
		return 1
	}
	if period := rows.First().Value(p.column).Period; p.kind == tidy.Time && period.Calendar != analysis.Daily {
		return 1 / float64(period.Calendar.PeriodsIn(period.Year))
	}
	at := slices.Compact(slices.Sorted(slices.Values(stats.Known(rows.Numbers(p.column)))))
	switch {
	case len(at) < 2 && p.kind == tidy.Time:
		return 1.0 / 365
	case len(at) < 2:
		return 1
	}
	distances := make([]float64, len(at)-1)
	for i := range distances {
		distances[i] = at[i+1] - at[i]
	}
	return stats.Median(distances)
}

// hasGap reports that a period lies between two rows. Week 53 does not count, as many series leave it out.
func (p position) hasGap(before, after tidy.Row, step float64) bool {
	if p.kind != tidy.Time {
		return false
	}
	a, b := before.Value(p.column), after.Value(p.column)
	turnsYear := a.Period.Calendar.IsWeekly() && a.Period.Period == 52 &&
		b.Period.Time == analysis.Time{Year: a.Period.Year + 1, Period: 1}
	return b.Value-a.Value > 1.5*step && !turnsYear
}
