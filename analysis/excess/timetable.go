package excess

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"example.org/graunt/analysis"
)

// timetable is the part of a regression that depends on the periods alone. Strata
// mostly share their periods, so the latest few are kept. None is changed once made.
type timetable struct {
	model    string
	calendar analysis.Calendar
	times    []analysis.Time

	design *mat.Dense
	// years is the length of each period, and usable says whether it may be trained on.
	years  []float64
	usable []bool
	bounds []bounds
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

var recent struct {
	sync.RWMutex
	timetables [64]*timetable
	next       int
}

func (r regression) timetable(s analysis.Series) *timetable {
	recent.RLock()
	kept := recent.timetables
	recent.RUnlock()
	for _, t := range kept {
		if t != nil && t.model == r.model && t.calendar == s.Calendar && slices.EqualFunc(t.times, s.Points, func(at analysis.Time, p analysis.Point) bool { return at == p.Time }) {
			return t
		}
	}
	n := len(s.Points)
	t := &timetable{r.model, s.Calendar, make([]analysis.Time, n),
		mat.NewDense(n, len(r.names), nil), make([]float64, n), make([]bool, n), make([]bounds, n)}
	for i, p := range s.Points {
		dates := s.Calendar.Dates(p.Time)
		t.bounds[i] = boundsOf(dates)
		r.terms(t.design.RawRowView(i), p.Time, dates)
		t.times[i], t.years[i], t.usable[i] = p.Time, float64(dates.Days())/daysInYear, r.train.Contains(p.Year) && (r.uses == nil || r.uses(dates))
	}
	recent.Lock()
	defer recent.Unlock()
	recent.timetables[recent.next], recent.next = t, (recent.next+1)%len(kept)
	return t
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
