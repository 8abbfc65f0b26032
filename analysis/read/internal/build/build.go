// Package build is the fourth stage of reading. It follows a layout through a block's cells, guesses nothing,
// and gives the table and its ledger.
package build

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/internal/parallel"
)

// builder gathers the numbers of a block into series.
type builder struct {
	*layout.Layout
	block *shape.Table
	// usual has the rows that were read apart, for which some of the block's stand in.
	usual *bulk.Rows
	// targets has a series for each of the labels above with each of those beside.
	targets []*growing
	series  map[seriesKey]*growing
	order   []*growing
	// rowsOf counts the rows with each of the labels beside.
	rowsOf []int
	notes  analysis.Notes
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
	// adds says that several cells may make up one point.
	adds bool
}

type stated struct {
	analysis.Point
	moment *layout.Moment
}

// Table returns that of a block. usual is nil unless most of its rows were read apart.
func Table(block *shape.Table, l *layout.Layout, usual *bulk.Rows) (*analysis.Table, error) {
	b := &builder{Layout: l, block: block, usual: usual, notes: slices.Clip(l.Notes),
		series:  make(map[seriesKey]*growing, len(l.Beside)),
		targets: make([]*growing, len(l.Above)*len(l.Beside)),
		rowsOf:  make([]int, len(l.Beside))}
	for _, id := range l.StratumOf {
		b.rowsOf[id]++
	}
	if usual != nil {
		if err := b.addUsual(); err != nil {
			return nil, err
		}
	}
	// A wide table is read a few rows at a time, so that their series stay in the processor's cache.
	const blockRows = 128
	for from := 0; from < len(l.Rows); from += blockRows {
		for _, s := range l.Slots {
			if err := b.readSlot(s, from, min(from+blockRows, len(l.Rows))); err != nil {
				return nil, err
			}
		}
	}
	return b.table()
}

func (b *builder) readSlot(s layout.Slot, from, to int) error {
	moments, targets := b.Moments[s.Time], b.targets[s.Stratum*len(b.Beside):]
	for i := from; i < to; i++ {
		row := b.Rows[i]
		if b.usual != nil && b.usual.StandsIn[row] {
			continue
		}
		m, target := &moments[b.TimeOf[i]], targets[b.StratumOf[i]]
		p := analysis.Point{Time: m.Time, Deaths: quick(s.Deaths, row), Population: quick(s.People, row)}
		isUsual := target != nil && m.Extent == layout.Period && m.Calendar == target.Calendar
		if isUsual && !(p.Deaths < 0) && !(p.Population < 0) && !b.IsLineList {
			target.Points = append(target.Points, p)
		} else if err := b.readCarefully(s, i, m); err != nil {
			return err
		}
	}
	return nil
}

// quick is negative if the cell needs a closer look, and NaN if there is no column.
func quick(m layout.Measure, row int32) float64 {
	if m.Factor == 0 {
		return math.NaN()
	}
	if x := m.Cells.Value(m.Cells.Cells[row]) * m.Factor; x <= math.MaxFloat64 {
		return x
	}
	return -1
}

func (b *builder) number(m layout.Measure, row int32) (float64, error) {
	if m.Factor == 0 {
		return math.NaN(), nil
	}
	c, cell := m.Cells, m.Cells.Cells[row]
	x, err := c.Number(cell)
	if err == nil && (x < 0 && !b.HasValues || math.IsInf(x*m.Factor, 0)) {
		err = fmt.Errorf("%v is not a possible count; correct it, or leave it empty if it is missing", x)
	}
	if err == nil {
		return x * m.Factor, nil
	}
	refusal := hint.Refuse(fmt.Errorf("column %s: %w", b.Columns[m.Column].Name, err))
	if c.Kind(cell) == cells.Text {
		refusal.Remedies = hint.Each(hint.Pair("label", c.Text(cell), "NA"))
	}
	return x, b.block.Grid.FaultAt(int(row), refusal)
}

// readCarefully reads the i-th row of a slot, whatever is unusual in it.
func (b *builder) readCarefully(s layout.Slot, i int, m *layout.Moment) (err error) {
	row, id := b.Rows[i], int(b.StratumOf[i])
	beside, above := &b.Beside[id], &b.Above[s.Stratum]
	if m.Extent == layout.None || beside.Aside.Fate != "" || above.Aside.Fate != "" {
		b.hasSpans = b.hasSpans || m.Aside.Why == layout.SeveralYears
		return nil
	}
	p := analysis.Point{Time: m.Time, Deaths: 1, Population: math.NaN()}
	if !b.IsLineList {
		if p.Deaths, err = b.number(s.Deaths, row); err != nil {
			return err
		}
		if p.Population, err = b.number(s.People, row); err != nil {
			return err
		}
	}
	target := &b.targets[s.Stratum*len(b.Beside)+id]
	if *target == nil || (*target).Calendar != m.Calendar {
		*target = b.seriesOf(beside, above, m.Calendar, b.rowsOf[id]*len(b.Moments))
	}
	b.noteMark(s.Deaths, row, (*target).Stratum, m.Time)
	switch g := *target; m.Extent {
	case layout.Period:
		g.Points = append(g.Points, p)
	case layout.Piece:
		g.pieces = append(g.pieces, stated{p, m})
	default:
		g.totals = append(g.totals, stated{p, m})
	}
	return nil
}

func (b *builder) seriesOf(beside, above *layout.Labels, calendar analysis.Calendar, size int) *growing {
	key := seriesKey{b.StratumAt(beside, above), calendar}
	g := b.series[key]
	if g == nil {
		g = &growing{Series: analysis.Series{Stratum: key.Stratum, Calendar: calendar}}
		g.Points = make([]analysis.Point, 0, size)
		b.series[key], b.order = g, append(b.order, g)
	}
	g.adds = g.adds || beside.Adds || above.Adds || b.IsLineList
	return g
}

// table sorts the series, and settles what was set aside.
func (b *builder) table() (*analysis.Table, error) {
	hierarchy := b.Hierarchy
	hierarchy.Inexact = b.inexact
	for _, g := range b.order {
		hierarchy.Listed = append(hierarchy.Listed, g.Place)
	}
	hierarchy.Listed = slices.Compact(hierarchy.Listed)
	hierarchy.StatesTotal = len(hierarchy.Listed) > 1 &&
		slices.ContainsFunc(hierarchy.Listed, func(p analysis.Place) bool { return p.Base() == analysis.AllPlaces })

	slices.SortFunc(b.order, func(x, y *growing) int { return x.Compare(y.Stratum) })
	twice := make([]*analysis.Time, len(b.order))
	parallel.Each(len(b.order), func(i int) { twice[i] = b.order[i].sortPoints() })
	table := &analysis.Table{Calendar: b.Calendar, Series: make([]analysis.Series, 0, len(b.order))}
	months := &analysis.Table{Calendar: analysis.Monthly}
	for i, g := range b.order {
		if twice[i] != nil {
			return nil, b.errTwice(g.Series, *twice[i])
		}
		b.joinPieces(g)
		b.checkTotals(g)
		if len(g.Points) > 0 && g.Calendar == b.Calendar {
			table.Series = append(table.Series, g.Series)
		} else if len(g.Points) > 0 {
			months.Series = append(months.Series, g.Series)
		}
	}
	if len(months.Series) > 0 {
		var err error
		if table, err = analysis.Merge(table, months); err != nil {
			return nil, err
		}
	}
	if len(table.Series) == 0 {
		return nil, b.errEmpty()
	}
	b.noteTally()
	table.Notes = b.notes
	return table.Declare(hierarchy), nil
}

func (b *builder) errEmpty() error {
	if b.hasSpans {
		return errors.New("the table has only periods of several years, such as five-year periods; give single years")
	}
	return errors.New("the file has a header but no data")
}

// sortPoints returns a time that occurs twice, unless the series adds up such points.
func (g *growing) sortPoints() (twice *analysis.Time) {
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
		case g.adds:
			last.Deaths += p.Deaths
			last.Population += p.Population
		default:
			return &last.Time
		}
	}
	g.Points = distinct
	return nil
}

// errTwice finds the two rows, and says in which other column they differ.
func (b *builder) errTwice(s analysis.Series, at analysis.Time) error {
	if b.usual != nil {
		return errNotPlain
	}
	var rows []int32
	var slots []layout.Slot
	for _, slot := range b.Slots {
		for i, row := range b.Rows {
			m := b.Moments[slot.Time][b.TimeOf[i]]
			if m.Extent == layout.Period && m.Time == at &&
				b.StratumAt(&b.Beside[b.StratumOf[i]], &b.Above[slot.Stratum]) == s.Stratum {
				rows, slots = append(rows, row), append(slots, slot)
			}
		}
	}
	grid, twice := b.block.Grid, &analysis.DuplicateError{Stratum: s.Stratum, Calendar: s.Calendar, Time: at}
	if rows[0] == rows[1] {
		refusal := hint.Refuse(fmt.Errorf("%w, in two columns", twice))
		for _, slot := range slices.Backward(slots[:2]) {
			position := fmt.Sprint("#", max(slot.Deaths.Column, slot.People.Column)+1)
			refusal.Remedies = append(refusal.Remedies, hint.Remedy{hint.Column(hint.Ignore, position)})
		}
		return grid.FaultAt(b.block.Header, refusal)
	}
	cause := fmt.Errorf("%w, here and in %s", twice, grid.Position(int(rows[0])))
	for i, band := range b.Columns {
		c := b.block.Columns[i]
		first, second := c.Text(c.Cells[rows[0]]), c.Text(c.Cells[rows[1]])
		if band.Role == "" && !c.IsNumeric && !band.IsPrivate && first != second {
			return grid.FaultAt(int(rows[1]), hint.Refuse(fmt.Errorf("%w; they differ under %s", cause, band.Name),
				hint.Column(hint.Stratum, band.Flagged), hint.Pair("where", band.Flagged, first)))
		}
	}
	return grid.FaultAt(int(rows[1]), fmt.Errorf("%w; keep one of them, or add them up if they are parts", cause))
}
