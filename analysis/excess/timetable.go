package excess

import (
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/stats/glm"
)

// timetable is the part of a regression that depends on the periods alone. Strata
// mostly share their periods, so the latest few are kept. None is changed once made.
type timetable struct {
	model    modelKey
	calendar analysis.Calendar
	times    []analysis.Time

	names  []string
	design *mat.Dense
	// years is the length of each period, and usable says whether it may be trained on.
	years, logYears []float64
	usable          []bool
	bounds          []bounds
}

// modelKey differs for any two regressions whose terms or training periods do.
type modelKey struct {
	name       ModelName
	train      analysis.Years
	settings   string
	isConstant bool
	adjusted   *adjustment
}

// bounds are a period's first day and the day after its last, since 1970, and the month of its middle day.
type bounds struct {
	from, to, month int
}

func boundsOf(dates analysis.DateRange) bounds {
	const secondsInDay = 24 * 60 * 60
	from := int(dates.First.Unix() / secondsInDay)
	middle := dates.Middle()
	return bounds{from, from + dates.Days(), 12*middle.Year() + int(middle.Month())}
}

// latest keeps the last few values that were made.
type latest[T any] struct {
	kept [64]atomic.Pointer[T]
	made atomic.Uint64
}

// find tries the newest first, and returns nil if none matches.
func (l *latest[T]) find(matches func(*T) bool) *T {
	made, size := l.made.Load(), uint64(len(l.kept))
	for age := range min(made, size) {
		if value := l.kept[(made-1-age)%size].Load(); value != nil && matches(value) {
			return value
		}
	}
	return nil
}

func (l *latest[T]) keep(value *T) *T {
	l.kept[(l.made.Add(1)-1)%uint64(len(l.kept))].Store(value)
	return value
}

var timetables latest[timetable]

func (t *timetable) isOf(points []analysis.Point) bool {
	if len(points) != len(t.times) {
		return false
	}
	for i, at := range t.times {
		if points[i].Time != at {
			return false
		}
	}
	return true
}

func (r regression) timetable(s analysis.Series) *timetable {
	matches := func(t *timetable) bool { return t.model == r.model && t.calendar == s.Calendar && t.isOf(s.Points) }
	if t := timetables.find(matches); t != nil {
		return t
	}
	n, names := len(s.Points), slices.Clip(r.names())
	t := &timetable{model: r.model, calendar: s.Calendar, names: names, design: mat.NewDense(n, len(names), nil)}
	for i, p := range s.Points {
		dates := s.Calendar.Dates(p.Time)
		row, years := t.design.RawRowView(i), float64(dates.Days())/daysInYear
		r.terms(row, p.Time, dates)
		isUsed := r.train.Contains(p.Year) && (r.uses == nil || r.uses(dates))
		t.times = append(t.times, p.Time)
		t.years = append(t.years, years)
		t.logYears = append(t.logYears, math.Log(years))
		t.usable = append(t.usable, isUsed && !floats.HasNaN(row)) // a covariate may be missing
		t.bounds = append(t.bounds, boundsOf(dates))
	}
	return timetables.keep(t)
}

// training is the rows of a timetable that some strata are trained on.
type training struct {
	of     *timetable
	marked []bool
	design *glm.Design
}

var trainings latest[training]

func (t *timetable) training(marked []bool, count int) *training {
	matches := func(other *training) bool { return other.of == t && slices.Equal(other.marked, marked) }
	if known := trainings.find(matches); known != nil {
		return known
	}
	return trainings.keep(&training{t, slices.Clone(marked), glm.NewDesign(t.rows(marked, count))})
}

// rows returns the marked rows of the design, without a copy if they are one run.
func (t *timetable) rows(marked []bool, count int) *mat.Dense {
	_, p := t.design.Dims()
	if first := slices.Index(marked, true); !slices.Contains(marked[first:first+count], false) {
		return mat.NewDense(count, p, t.design.RawMatrix().Data[first*p:(first+count)*p])
	}
	x := make([]float64, 0, count*p)
	for i, isMarked := range marked {
		if isMarked {
			x = append(x, t.design.RawRowView(i)...)
		}
	}
	return mat.NewDense(count, p, x)
}
