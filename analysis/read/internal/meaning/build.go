package meaning

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/parallel"
)

// side is one axis, sorted into its distinct strata and times.
type side struct {
	strata, times combinations
	labels        []labels
	stamps        []stamp
}

func (r *reader) sideOf(a *axis) side {
	var s side
	timeFields := a.where(func(f *field) bool { return f.role.isTime() })
	for _, f := range timeFields {
		f.hasDates = f.provides()&words.Date != 0
	}
	parallel.Each(2, func(task int) {
		if task == 0 {
			s.times = a.combine(timeFields)
		} else {
			s.strata = a.combine(a.where(func(f *field) bool { return f.isLabel() && !f.role.isTime() }))
		}
	})
	labeller := r.newLabeller(a)
	s.labels = slices.Grow(s.labels, len(s.strata.examples))
	for _, position := range s.strata.examples {
		s.labels = append(s.labels, labeller.at(position))
	}
	for _, position := range s.times.examples {
		s.stamps = append(s.stamps, stampAt(timeFields, position))
	}
	if len(a.positions) == 0 {
		s.labels, s.stamps = []labels{{}}, []stamp{{}}
	}
	return s
}

// slot is the columns of deaths and of people that have the same labels. Either may be nil.
type slot struct {
	deaths, people *valueColumn
	stratum, time  int
}

func (r *reader) slots(across side) ([]*slot, error) {
	if r.isLineList {
		return []*slot{{}}, nil
	}
	var slots []*slot
	byLabels := map[[2]int32]*slot{}
	for i, c := range r.columns {
		key := [2]int32{across.strata.ids[i], across.times.ids[i]}
		if byLabels[key] == nil {
			byLabels[key] = &slot{stratum: int(key[0]), time: int(key[1])}
			slots = append(slots, byLabels[key])
		}
		place := &byLabels[key].people
		if c.kind == Deaths {
			place = &byLabels[key].deaths
		}
		if other := *place; other != nil {
			first, second := other.name, c.name
			if first == second {
				first, second = other.number(), c.number()
			}
			return nil, r.refuse(fmt.Sprintf("the columns %s and %s may both hold the %s", first, second, c.kind),
				"Choose one, as with "+Flag("column", fmt.Sprintf("%s=%s", c.kind, second))+".")
		}
		*place = c
	}
	return slots, nil
}

// builder gathers the numbers of a table into series.
type builder struct {
	*clock
	rows, across side
	// moments has one for each time of the columns with each of
	// the rows, and targets likewise a series for each stratum.
	moments []moment
	targets []*growing
	series  map[seriesKey]*growing
	order   []*growing
	// rowsOf counts the rows of each of their strata.
	rowsOf []int
	tally
}

type seriesKey struct {
	analysis.Stratum
	calendar analysis.Calendar
}

// growing is a series with the numbers that are not yet in it.
type growing struct {
	analysis.Series
	pieces, totals []stated
	// rising is how many of the first points are known to be in order.
	rising int
}

type stated struct {
	analysis.Point
	when words.When
}

func (r *reader) build() (*analysis.Table, error) {
	b := &builder{rows: r.sideOf(&r.down), across: r.sideOf(&r.across)}
	b.series = make(map[seriesKey]*growing, len(b.rows.labels))
	slots, err := r.slots(b.across)
	if err != nil {
		return nil, err
	}
	stamps := make([]stamp, 0, len(b.across.stamps)*len(b.rows.stamps))
	for _, above := range b.across.stamps {
		for _, beside := range b.rows.stamps {
			stamps = append(stamps, above.with(beside))
		}
	}
	if b.clock, err = r.newClock(stamps); err != nil {
		return nil, err
	}
	b.moments = make([]moment, len(stamps))
	for i, s := range stamps {
		b.moments[i] = b.momentOf(s)
	}
	b.targets = make([]*growing, len(b.across.labels)*len(b.rows.labels))
	b.rowsOf = make([]int, len(b.rows.labels))
	for _, id := range b.rows.strata.ids {
		b.rowsOf[id]++
	}
	if r.hints.Bulk != nil {
		if err := b.addBulk(); err != nil {
			return nil, err
		}
	}
	// A wide table is read a few rows at a time, so that their series stay in the processor's cache.
	const blockRows = 128
	for from := 0; from < len(r.down.positions); from += blockRows {
		for _, s := range slots {
			if err := b.readSlot(s, from, min(from+blockRows, len(r.down.positions))); err != nil {
				return nil, err
			}
		}
	}
	return b.table(slots)
}

func (b *builder) readSlot(s *slot, from, to int) error {
	moments := b.moments[s.time*len(b.rows.stamps):]
	targets := b.targets[s.stratum*len(b.rows.labels):]
	for i := from; i < to; i++ {
		row := b.down.positions[i]
		if b.hints.Bulk != nil && b.hints.Bulk.StandsIn[row] {
			continue
		}
		m, target := &moments[b.rows.times.ids[i]], targets[b.rows.strata.ids[i]]
		p := analysis.Point{Time: m.Time, Deaths: s.deaths.whole(row), Population: s.people.whole(row)}
		if target != nil && m.fate == kept && !b.isMixed && !(p.Deaths < 0) && !(p.Population < 0) && !b.isLineList {
			target.Points = append(target.Points, p)
		} else if err := b.readCarefully(s, i, m); err != nil {
			return err
		}
	}
	return nil
}

// whole is the quick way to a cell. It is negative if the cell needs a closer look, and NaN if there is no column.
func (c *valueColumn) whole(row int32) float64 {
	if c == nil {
		return math.NaN()
	}
	if x := c.Value(c.Cells[row]) * c.factor; x <= math.MaxFloat64 {
		return x
	}
	return -1
}

func (b *builder) faultAt(row int32, fault *labelFault) error {
	if fault.field == nil {
		return b.Grid.FaultAt(int(row), fault.cause)
	}
	if fault.field.isAcross() {
		return b.Grid.FaultAt(b.Header, fmt.Errorf("among the headers: %w", fault.cause))
	}
	return b.Grid.FaultAt(int(row), fmt.Errorf("column %s: %w", fault.field.name, fault.cause))
}

func (b *builder) number(c *valueColumn, row int32) (float64, error) {
	if c == nil {
		return math.NaN(), nil
	}
	x, err := c.Number(c.Cells[row])
	if err == nil && (x < 0 || math.IsInf(x*c.factor, 0)) {
		err = fmt.Errorf("%v is not a possible count; correct it, or leave it empty if it is missing", x)
	}
	if err != nil {
		return x, b.faultAt(row, &labelFault{c.field, err})
	}
	return x * c.factor, nil
}

// readCarefully reads the i-th row of a slot, whatever is unusual in it.
func (b *builder) readCarefully(s *slot, i int, m *moment) error {
	row, id := b.down.positions[i], int(b.rows.strata.ids[i])
	beside, above := &b.rows.labels[id], &b.across.labels[s.stratum]
	isDoubtful := m.fate == faulty || beside.blank != nil || beside.fault != nil
	isTotal := isDoubtful && b.isTotalRow(row)
	switch {
	case m.fate == skipped:
		b.hasSpans = b.hasSpans || m.stated.IsSpan
		return nil
	case m.fate == faulty && b.isLineList && m.fault.field.lacks(row):
		b.undated++
		return nil
	case isDoubtful && !isTotal && b.isAside(row):
		return nil
	case m.fate == faulty && !isTotal:
		return b.faultAt(row, m.fault)
	case m.fate == faulty && m.stated.Year == 0, beside.fault != nil && isTotal:
		return nil
	case !isTotal && cmp.Or(beside.fault, beside.blank, above.fault) != nil:
		return b.faultAt(row, cmp.Or(beside.fault, beside.blank, above.fault))
	}
	p, err := b.pointAt(s, row, m)
	if err != nil {
		return err
	}
	if m.fate == impossible {
		// A running total repeats the day before.
		if c := s.deaths; p.Deaths > 0 &&
			(i == 0 || m.stated.Day == 0 || c.Cells[row] != c.Cells[b.down.positions[i-1]]) {
			return b.faultAt(row, m.fault)
		}
		return nil
	}
	b.noteMark(s.deaths, row)
	g := b.seriesOf(beside, above, m.calendar, b.rowsOf[id]*len(b.across.stamps))
	if !isDoubtful {
		b.targets[s.stratum*len(b.rows.labels)+id] = g
	}
	switch m.fate {
	case kept:
		g.Points = append(g.Points, p)
	case piece:
		g.pieces = append(g.pieces, stated{p, m.stated})
	default:
		g.totals = append(g.totals, stated{p, m.stated})
	}
	return nil
}

func (b *builder) pointAt(s *slot, row int32, m *moment) (p analysis.Point, err error) {
	p.Time = m.Time
	if b.isLineList {
		p.Deaths, p.Population = 1, math.NaN()
		return p, nil
	}
	if p.Deaths, err = b.number(s.deaths, row); err != nil {
		return p, err
	}
	p.Population, err = b.number(s.people, row)
	return p, err
}

// isAside reports, and notes, a row whose label calls it an average, a rate or the like.
func (b *builder) isAside(row int32) bool {
	for _, f := range b.down.where((*field).isLabel) {
		if label := f.textAt(row); f.role != Stratum && f.role != Place &&
			!b.isLineList && isNoCount(meaningOf(words.Split(label))) {
			b.notes.Add("", "The rows of %q hold no counts, and are passed over.", label)
			return true
		}
	}
	return false
}

func (b *builder) stratumOf(beside, above *labels) analysis.Stratum {
	stratum := analysis.Stratum{
		Place: cmp.Or(beside.Place, above.Place, b.fixed.Place, analysis.AllPlaces),
		Sex:   cmp.Or(beside.Sex, above.Sex, b.fixed.Sex, analysis.BothSexes),
		Age:   cmp.Or(beside.Age, above.Age, analysis.AllAges),
	}
	for _, own := range slices.Concat(beside.own, above.own) {
		stratum.Place = stratum.Place.With(own.Name, own.Value)
	}
	return stratum
}

func (b *builder) seriesOf(beside, above *labels, calendar analysis.Calendar, size int) *growing {
	key := seriesKey{b.stratumOf(beside, above), calendar}
	if b.series[key] == nil {
		b.series[key] = &growing{Series: analysis.Series{Stratum: key.Stratum,
			Calendar: calendar, Points: make([]analysis.Point, 0, size)}}
		b.order = append(b.order, b.series[key])
	}
	return b.series[key]
}

// table sorts the series, and settles what was set aside.
func (b *builder) table(slots []*slot) (*analysis.Table, error) {
	for _, g := range b.order {
		b.listed = append(b.listed, g.Place)
	}
	b.listed = slices.Compact(b.listed)
	slices.SortFunc(b.order, func(x, y *growing) int { return x.Compare(y.Stratum) })
	tables := map[analysis.Calendar]*analysis.Table{b.calendar: {Calendar: b.calendar},
		analysis.Monthly: {Calendar: analysis.Monthly}}
	tables[b.calendar].Series = slices.Grow(tables[b.calendar].Series, len(b.order))
	twice := make([]*analysis.Time, len(b.order))
	parallel.Each(len(b.order), func(i int) { twice[i] = b.sortPoints(b.order[i]) })
	for i, g := range b.order {
		if twice[i] != nil {
			return nil, b.errTwice(slots, g.Series, *twice[i])
		}
		b.joinPieces(g)
		b.checkTotals(g)
		if len(g.Points) > 0 {
			tables[g.Calendar].Series = append(tables[g.Calendar].Series, g.Series)
		}
	}
	b.noteTally()
	if b.isMixed {
		return analysis.Merge(tables[b.calendar], tables[analysis.Monthly])
	}
	return tables[b.calendar], nil
}

// sortPoints returns a time that occurs twice, except in a line list, whose deaths it adds up.
func (b *builder) sortPoints(g *growing) (twice *analysis.Time) {
	rising := max(1, g.rising)
	for rising < len(g.Points) && g.Points[rising-1].Compare(g.Points[rising].Time) < 0 {
		rising++
	}
	if rising >= len(g.Points) {
		return nil
	}
	slices.SortFunc(g.Points, func(p, q analysis.Point) int { return p.Compare(q.Time) })
	distinct := g.Points[:1]
	for _, p := range g.Points[1:] {
		switch last := &distinct[len(distinct)-1]; {
		case p.Time != last.Time:
			distinct = append(distinct, p)
		case b.isLineList || g.Sex == words.UnknownSex ||
			g.Age == analysis.UnknownAge && len(b.rows.labels) > len(b.order):
			last.Deaths += p.Deaths
		default:
			return &last.Time
		}
	}
	g.Points = distinct
	return nil
}

// errTwice finds the two rows, and says in which other columns they differ.
func (b *builder) errTwice(slots []*slot, s analysis.Series, at analysis.Time) error {
	if b.hints.Bulk != nil {
		return errNotBulk
	}
	var rows []int32
	for _, slot := range slots {
		for i, row := range b.down.positions {
			m := b.moments[slot.time*len(b.rows.stamps)+int(b.rows.times.ids[i])]
			if m.fate == kept && m.Time == at &&
				b.stratumOf(&b.rows.labels[b.rows.strata.ids[i]], &b.across.labels[slot.stratum]) == s.Stratum {
				rows = append(rows, row)
			}
		}
	}
	twice := &analysis.DuplicateError{Stratum: s.Stratum, Calendar: s.Calendar, Time: at}
	if rows[0] == rows[1] {
		return b.refuse(twice.Error()+", in two columns",
			"Choose the columns to read, as with "+Flag("column", "deaths="+b.columns[0].name)+".")
	}
	remedy := "keep one of them, or add them up if they are parts"
	for _, f := range b.down.where(func(f *field) bool { return f.isFree() && !f.IsNumeric && !b.isPrivate(f) }) {
		if first := f.textAt(rows[0]); first != f.textAt(rows[1]) {
			remedy = fmt.Sprintf("they differ under %s, so add %s or %s", f.name,
				Flag("where", f.name+"="+first), Flag("column", "stratum="+f.name))
			break
		}
	}
	return b.Grid.FaultAt(int(rows[1]),
		fmt.Errorf("%w, here and in %s; %s", twice, b.Grid.Position(int(rows[0])), remedy))
}
