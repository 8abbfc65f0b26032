package read

import (
	"strings"

	"example.org/graunt/analysis"
)

// readShared reads a large plain table on all cores; see [collectShared].
func (r *plainReader) readShared(s *sheet) *analysis.Table {
	table, notes := collectShared(s, r.clock.calendar, func(sc *scanner, builder *analysis.Builder) analysis.Notes {
		own, clock := *r, *r.clock
		clock.periods = memo[analysis.Time]{parse: clock.parsePeriod}
		own.clock, own.notes = &clock, nil
		own.readAll(sc, builder)
		return own.notes
	})
	if table != nil {
		for _, part := range notes {
			r.notes.Merge(part)
		}
	}
	return table
}

// readAll leaves the rows that it can to a [quickReader], and teaches that the others.
func (r *plainReader) readAll(sc *scanner, builder *analysis.Builder) {
	quick, add := newQuickReader(r, sc), builder.Add
	if quick != nil {
		add = func(stratum analysis.Stratum, p analysis.Point) {
			builder.Add(stratum, p)
			quick.learn(stratum, p.Time)
		}
	}
	for sc.scan() {
		if r.readRow(sc, add); quick != nil && sc.err == nil {
			quick.readRun(builder)
		}
	}
}

// quickReader reads, in one pass over their bytes, rows that hold nothing but bare numbers and labels seen before.
// It has no rules of its own: a label means what it meant to [plainReader.readRow], which also gets every other row.
type quickReader struct {
	text    *textCursor
	clock   *plainClock
	columns []quickColumn
	// start is where the row that the cursor is on begins.
	start string
	// stratum and point hold the last row, which the next mostly repeats.
	stratum analysis.Stratum
	point   analysis.Point
}

type role int

const (
	unused role = iota
	placeLabel
	sexLabel
	ageLabel
	timeLabel
	yearNumber
	periodNumber
	deathsNumber
	populationNumber
)

type quickColumn struct {
	role role
	// meanings has the labels as written, each with a row in which it stood.
	meanings map[string]*meaning
	last     *meaning
}

type meaning struct {
	label   string
	stratum analysis.Stratum
	time    analysis.Time
	// next is the label that followed last time, which spares most lookups.
	next *meaning
}

// newQuickReader returns nil for a table that has no quick rows.
func newQuickReader(r *plainReader, sc *scanner) *quickReader {
	text, isText := sc.cursor.(*textCursor)
	if !isText || text.separator == blanks || r.bySex[0] >= 0 {
		return nil
	}
	q := &quickReader{text: text, clock: r.clock, columns: make([]quickColumn, len(text.header.written)), start: text.rest}
	roles := map[int]role{r.place: placeLabel, r.sex: sexLabel, r.age: ageLabel, r.deaths: deathsNumber, r.population: populationNumber}
	if r.clock.date >= 0 {
		roles[r.clock.date] = timeLabel
	} else {
		roles[r.clock.year], roles[r.clock.period] = yearNumber, periodNumber
	}
	for column := range q.columns {
		q.columns[column] = quickColumn{roles[column], map[string]*meaning{}, &meaning{}}
	}
	// A second column of times can mark a row as a total, and a week without a year is a label.
	for _, column := range []int{r.year, r.week, r.month, r.date} {
		if column >= 0 && roles[column] == unused || r.clock.date < 0 && r.year < 0 {
			return nil
		}
	}
	q.stratum, q.point = wholeStratum, analysis.MissingPoint(analysis.Time{Period: 1})
	return q
}

// learn remembers the labels of the row that the cursor is on.
func (q *quickReader) learn(stratum analysis.Stratum, at analysis.Time) {
	row := strings.TrimSuffix(strings.TrimSuffix(q.start[:len(q.start)-len(q.text.rest)], "\n"), "\r")
	if strings.Contains(row, "\n") || strings.Count(row, string(q.text.separator)) != len(q.columns)-1 {
		return
	}
	for column := range q.columns {
		c := &q.columns[column]
		var label string
		label, row, _ = strings.Cut(row, string(q.text.separator))
		if c.role >= placeLabel && c.role <= timeLabel && q.text.text(column) != "" && c.meanings[label] == nil {
			c.meanings[label] = &meaning{label: label, stratum: stratum, time: at}
		}
	}
}

// readRun moves the cursor past the quick rows that come next.
func (q *quickReader) readRun(builder *analysis.Builder) {
	for rest, ok := q.readRow(q.text.rest); ok; rest, ok = q.readRow(rest) {
		builder.Add(q.stratum, q.point)
		q.text.rest = rest
		q.text.lastLine++
	}
	q.start = q.text.rest
}

func (q *quickReader) readRow(s string) (rest string, ok bool) {
	if s == "" || s[0] == '#' {
		return s, false
	}
	for i := range q.columns {
		c, end := &q.columns[i], q.text.separator
		if i == len(q.columns)-1 {
			end = '\n'
		}
		var size int
		switch {
		case c.role >= yearNumber:
			size = q.readNumber(c.role, s)
		case c.role == unused:
			size = skipCell(s, q.text.separator)
		case c.last.label != "" && isCell(s, c.last.label, end):
			size = len(c.last.label)
		default:
			size = q.readLabel(c, s, end)
		}
		if end == '\n' && size > 0 && size < len(s) && s[size] == '\r' {
			size++
		}
		if size == 0 || size >= len(s) || s[size] != end {
			return s, false
		}
		s = s[size+1:]
	}
	period := q.point.Period
	return s, q.clock.date >= 0 || period <= 12 || period <= 52 && q.clock.calendar.IsWeekly()
}

func isCell(s, label string, end byte) bool {
	return len(s) > len(label) && (s[len(label)] == end || s[len(label)] == '\r') && s[:len(label)] == label
}

// The readers of one cell return its length, or 0 if it is not quick.

func (q *quickReader) readLabel(c *quickColumn, s string, end byte) int {
	m := c.last.next
	if m == nil || !isCell(s, m.label, end) {
		size := strings.IndexByte(s[:min(len(s), 256)], end)
		if m = c.meanings[strings.TrimSuffix(s[:max(size, 0)], "\r")]; m == nil {
			return 0
		}
	}
	c.last.next, c.last = m, m
	switch c.role {
	case placeLabel:
		q.stratum.Place = m.stratum.Place
	case sexLabel:
		q.stratum.Sex = m.stratum.Sex
	case ageLabel:
		q.stratum.Age = m.stratum.Age
	default:
		q.point.Time = m.time
	}
	return len(m.label)
}

func (q *quickReader) readNumber(of role, s string) (size int) {
	const exactDigits = 15
	whole := 0
	for ; size < len(s) && s[size]-'0' <= 9; size++ {
		whole = whole*10 + int(s[size]-'0')
	}
	x, ok := float64(whole), size <= exactDigits
	if size < len(s) && s[size] == '.' && of >= deathsNumber {
		for size++; size < len(s) && s[size]-'0' <= 9; {
			size++
		}
		x, ok = parsePlain(s[:size])
	}
	switch of {
	case yearNumber:
		q.point.Year, ok = whole, size == 4 && whole >= firstYear && whole <= lastYear
	case periodNumber:
		q.point.Period, ok = whole, size <= 2 && whole >= 1
	case deathsNumber:
		q.point.Deaths = x
	default:
		q.point.Population = x
	}
	if !ok {
		return 0
	}
	return size
}

// skipCell passes a cell that has something in it, and no quotation marks but a pair around it.
func skipCell(s string, separator byte) (size int) {
	for size < len(s) && s[size] != separator && s[size] != '\n' && s[size] != '\r' {
		size++
	}
	cell := s[:size]
	if len(cell) > 2 && cell[0] == '"' && cell[size-1] == '"' {
		cell = cell[1 : size-1]
	}
	if cell = trim(cell); cell == "" || cell[0] == '#' || strings.IndexByte(cell, '"') >= 0 {
		return 0
	}
	return size
}
