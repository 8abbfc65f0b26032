package analysis

import (
	"fmt"
	"slices"
)

// Builder collects points in any order and makes a [Table] of them.
type Builder struct {
	calendar Calendar
	series   map[Stratum]*growing
	last     *growing
	// names are those of the strata of the user's own, in the order in which they came.
	names []string
}

// growing is a series with the one that came after it last time. Files go through their strata in a fixed order, so that spares most lookups.
type growing struct {
	Series
	next *growing
}

// NewBuilder returns an empty builder.
func NewBuilder(calendar Calendar) *Builder {
	return &Builder{calendar: calendar, series: map[Stratum]*growing{}, last: &growing{}}
}

// Add records one point of a stratum.
func (b *Builder) Add(stratum Stratum, point Point) {
	s := b.last.next
	if s == nil || s.Stratum != stratum {
		s = b.series[stratum]
	}
	if s == nil && stratum.Place != stratum.Place.Base() {
		b.names = union(b.names, OwnNames(stratum.Place))
		stratum.Place = stratum.Place.Keeping(b.names...)
		s = b.series[stratum]
	}
	if s == nil {
		// Series tend to be equally long.
		s = &growing{Series: Series{stratum, b.calendar, make([]Point, 0, min(len(b.last.Points), 1<<12))}}
		b.series[stratum] = s
	}
	if len(s.Points) == cap(s.Points) {
		// append's own steps would allocate five times the final size.
		s.Points = append(make([]Point, 0, min(6*len(s.Points)+32, 3*len(s.Points)/2+1000)), s.Points...)
	}
	b.last.next, b.last, s.Points = s, s, append(s.Points, point)
}

// Absorb takes over the points of another builder, which must not be used afterwards.
func (b *Builder) Absorb(other *Builder) {
	for stratum, s := range other.series {
		if own := b.series[stratum]; own != nil {
			own.Points = append(own.Points, s.Points...)
		} else {
			b.series[stratum] = s
		}
	}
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
		t.Series = append(t.Series, s.Series)
	}
	t.sort()
	for _, s := range t.Series {
		rising := 1
		for rising < len(s.Points) && s.Points[rising-1].Compare(s.Points[rising].Time) < 0 {
			rising++
		}
		if rising >= len(s.Points) {
			continue
		}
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
