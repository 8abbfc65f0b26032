package analysis

import (
	"fmt"
	"slices"
)

// Builder collects points in any order and makes a [Table] of them.
type Builder struct {
	calendar Calendar
	series   map[Stratum]*Series
	last     *Series
}

// NewBuilder returns an empty builder.
func NewBuilder(calendar Calendar) *Builder {
	return &Builder{calendar: calendar, series: map[Stratum]*Series{}}
}

// Add records one point of a stratum.
func (b *Builder) Add(stratum Stratum, point Point) {
	s := b.last
	if s == nil || s.Stratum != stratum {
		s = b.series[stratum]
	}
	if s == nil {
		s = &Series{Stratum: stratum, Calendar: b.calendar}
		if b.last != nil { // series tend to be equally long
			s.Points = make([]Point, 0, len(b.last.Points))
		}
		b.series[stratum] = s
	}
	b.last = s
	s.Points = append(s.Points, point)
}

// DuplicateError reports a stratum that was given twice for one time.
type DuplicateError struct {
	Stratum  Stratum
	Calendar Calendar
	Time     Time
}

func (e *DuplicateError) Error() string {
	return fmt.Sprintf("%s, %s is given twice", e.Stratum, e.Calendar.Format(e.Time))
}

// Table returns the sorted table, or a [*DuplicateError]. The builder must not
// be used afterwards.
func (b *Builder) Table() (*Table, error) {
	t := &Table{Calendar: b.calendar}
	for _, s := range b.series {
		t.Series = append(t.Series, *s)
	}
	t.sort()
	for _, s := range t.Series {
		slices.SortFunc(s.Points, func(p, q Point) int { return p.Compare(q.Time) })
		for i := 1; i < len(s.Points); i++ {
			if s.Points[i].Time == s.Points[i-1].Time {
				return nil, &DuplicateError{s.Stratum, b.calendar, s.Points[i].Time}
			}
		}
	}
	return t, nil
}

func (t *Table) sort() {
	slices.SortFunc(t.Series, func(a, b Series) int { return a.Compare(b.Stratum) })
}
