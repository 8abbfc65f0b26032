package provider

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/words"
)

// scanner turns a sheet's cells into the vocabulary. The first error sticks,
// ends the scan and comes back from [collect].
type scanner struct {
	cursor
	err error

	places memo[analysis.Place]
	sexes  memo[analysis.Sex]
	ages   memo[analysis.AgeGroup]
	dates  map[int]*memo[time.Time]
	// strangers are the places that are not known countries, with where each first occurs.
	strangers map[analysis.Place]int
	// counts are the columns that have been read as deaths or people since the last point, if the ledger is wanted.
	counts []int
}

func newScanner(s *sheet) *scanner {
	sc := &scanner{cursor: s.rows(), strangers: map[analysis.Place]int{}}
	sc.places.parse, sc.sexes.parse, sc.ages.parse = sc.parsePlace, analysis.ParseSex, parseAge
	return sc
}

func (sc *scanner) scan() bool {
	if sc.err != nil {
		return false
	}
	more, err := sc.next()
	sc.counts = sc.counts[:0]
	if err != nil {
		sc.err = err
	}
	return more
}

// check records an error in a cell of the current row.
func (sc *scanner) check(column int, err error) {
	if err != nil && sc.err == nil {
		sc.err = sc.sheet.errorAt(sc.position(), fmt.Errorf("column %s: %w", sc.sheet.header.written[column], err))
	}
}

func (sc *scanner) parsePlace(s string) (analysis.Place, error) {
	if s == "" {
		return "", errors.New("the place is missing; give it in every row")
	}
	if strings.EqualFold(s, "total") {
		return analysis.AllPlaces, nil
	}
	place, err := analysis.ParsePlace(s)
	if err != nil {
		place = analysis.PlaceLabelled(strings.Clone(norm.NFC.String(s)))
		sc.strangers[place] = cmp.Or(sc.strangers[place], sc.position())
	}
	return place, nil
}

func (sc *scanner) place(column int) analysis.Place  { return sc.places.at(sc, column) }
func (sc *scanner) sex(column int) analysis.Sex      { return sc.sexes.at(sc, column) }
func (sc *scanner) age(column int) analysis.AgeGroup { return sc.ages.at(sc, column) }

func parseAge(s string) (analysis.AgeGroup, error) {
	group, err := analysis.ParseAge(s)
	if err != nil {
		err = words.AgeError(s)
	}
	return group, err
}

// date reads a day. Whether 01/02/2020 has the day or the month first is decided by the column's other dates.
func (sc *scanner) date(column int) time.Time {
	if sc.dates == nil {
		sc.dates = map[int]*memo[time.Time]{}
	}
	if sc.dates[column] == nil {
		var rows []int32
		for row := sc.sheet.headerAt; row < sc.sheet.grid.Rows; row++ {
			rows = append(rows, int32(row))
		}
		order := words.OrderOf(sc.sheet.grid.Columns[column].Levels(rows).Texts)
		sc.dates[column] = &memo[time.Time]{parse: func(s string) (time.Time, error) {
			return words.ParseDate(s, order)
		}}
	}
	return sc.dates[column].at(sc, column)
}

// float returns NaN for a missing value.
func (sc *scanner) float(column int) float64 {
	if column >= len(sc.sheet.grid.Columns) {
		return math.NaN()
	}
	c := sc.sheet.grid.Columns[column]
	if x := c.Value(c.Cells[sc.row]); !math.IsNaN(x) {
		return x
	}
	x, err := c.Number(c.Cells[sc.row])
	sc.check(column, err)
	return x
}

// count returns deaths, a population or a rate, with NaN for a missing value.
func (sc *scanner) count(column int) float64 {
	x := sc.float(column)
	sc.willClaim(column)
	if x < 0 || math.IsInf(x, 0) {
		sc.check(column, fmt.Errorf("%v is not a possible count; correct it, or leave it empty if it is missing", x))
	}
	return x
}

func (sc *scanner) integer(column, lowest, highest int) int {
	x := sc.float(column)
	sc.claimLabel(column)
	if x != math.Trunc(x) || x < float64(lowest) || x > float64(highest) {
		sc.check(column,
			fmt.Errorf("%s is not a whole number from %d to %d", cells.Quote(sc.text(column)), lowest, highest))
		return lowest
	}
	return int(x)
}

func (sc *scanner) year(column int) int { return sc.integer(column, words.FirstYear, words.LastYear) }

// memo parses each distinct text of a column once.
type memo[T any] struct {
	parse func(string) (T, error)
	known map[string]*parsed[T]
	last  *parsed[T]
	// lastCell, in lastColumn, is that of last if it came from a whole cell.
	lastCell   cells.Cell
	lastColumn int
}

type parsed[T any] struct {
	text  string
	value T
	// next is the text that followed last time, which spares most lookups.
	next *parsed[T]
}

func (m *memo[T]) at(sc *scanner, column int) T {
	sc.claimLabel(column)
	cell := sc.sheet.grid.Columns[column].Cells[sc.row]
	if m.known == nil || cell != m.lastCell || column != m.lastColumn {
		m.of(sc, column, sc.text(column))
		m.lastCell, m.lastColumn = cell, column
	}
	return m.last.value
}

// of parses a text that comes from the given column.
func (m *memo[T]) of(sc *scanner, column int, text string) T {
	value, err := m.lookUp(text)
	sc.check(column, err)
	return value
}

// lookUp returns an error only the first time that it meets a text.
func (m *memo[T]) lookUp(text string) (value T, err error) {
	m.lastColumn = -1
	if m.known == nil {
		m.known, m.last = map[string]*parsed[T]{}, &parsed[T]{}
	} else if text == m.last.text {
		return m.last.value, nil
	}
	p := m.last.next
	if p == nil || p.text != text {
		p = m.known[text]
	}
	if p == nil {
		value, err = m.parse(text)
		p = &parsed[T]{text: text, value: value}
		m.known[text] = p
	}
	m.last.next, m.last = p, p
	return p.value, err
}

// emit takes one point of the current row.
type emit func(analysis.Stratum, analysis.Point)

// collect builds the table of the points that readRow emits for each row.
func collect(s *sheet, calendar analysis.Calendar, readRow func(*scanner, emit)) (*analysis.Table, *scanner, error) {
	builder, sc := analysis.NewBuilder(calendar), newScanner(s)
	for add := sc.claiming(builder.Add); sc.scan(); {
		readRow(sc, add)
	}
	if sc.err != nil {
		return nil, nil, sc.err
	}
	table, err := builder.Table()
	if duplicate := (*analysis.DuplicateError)(nil); errors.As(err, &duplicate) {
		at := positionsOf(s, duplicate.Stratum, duplicate.Time, readRow)
		return nil, nil, s.errorAt(at[1], fmt.Errorf("%w, here and in %s; keep one of them, or add them up if they are parts", duplicate, s.positionName(at[0])))
	}
	return table, sc, err
}

// positionsOf reads the sheet again for the first two rows of a point, which spares sound files a position for each.
func positionsOf(s *sheet, stratum analysis.Stratum, at analysis.Time, readRow func(*scanner, emit)) [2]int {
	var positions []int
	for sc := newScanner(s); len(positions) < 2 && sc.scan(); {
		readRow(sc, func(own analysis.Stratum, p analysis.Point) {
			if own == stratum && p.Time == at {
				positions = append(positions, sc.position())
			}
		})
	}
	return [2]int(append(positions, 0, 0))
}
