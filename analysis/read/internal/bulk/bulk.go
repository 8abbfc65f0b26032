// Package bulk lets a large table that is long already pass straight through. It reads, in one pass over
// their bytes, the rows that hold only bare numbers and labels. It has no rules of its own: the other stages
// get every other row, and one row for each distinct label, and what they make of those holds for the rest.
package bulk

import (
	"encoding/binary"
	"io"
	"math"
	"math/bits"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/pages"
	"example.org/graunt/internal/parallel"
)

// Class is what a column is to this pass.
type Class uint8

// The classes.
const (
	Unused Class = iota
	Stratum
	Time
	Deaths
	Population
)

// Rows is a table with its usual rows set apart.
type Rows struct {
	Classes []Class
	// Rest is the text for the other stages. StandsIn says which of its lines are only there for their labels.
	Rest     string
	StandsIn map[int32]bool
	Runs     []*Run
	// Times has a line of Rest for each time.
	Times []int32
}

// Run is rows with the same labels of strata.
type Run struct {
	// Line is one of Rest that has those labels.
	Line int32
	// Points have a position in [Rows.Times] as their year, once TimesFrom is added to it.
	Points    []analysis.Point
	TimesFrom int
}

// Read splits a text whose rows start after a head. It reports false if too few of them are usual,
// or if the text needs decoding.
func Read(head string, body *io.SectionReader, separator byte, classes []Class) (*Rows, bool) {
	sections := sectionsOf(body)
	shares := make([]*share, len(sections))
	parallel.Each(len(sections), func(i int) {
		shares[i] = newShare(separator, classes)
		shares[i].readSection(sections[i])
	})
	lines := 0
	rows := &Rows{Classes: classes, StandsIn: map[int32]bool{}}
	var rest strings.Builder
	rest.WriteString(head)
	first := int32(strings.Count(head, "\n"))
	for _, s := range shares {
		lines += s.rows
		if s.hasFailed || lines > cells.MaxRows {
			return nil, false
		}
		rest.Write(s.rest)
		for i, standsIn := range s.standsIn {
			if standsIn {
				rows.StandsIn[first+int32(i)] = true
			}
		}
		for _, run := range s.runs {
			run.Line, run.TimesFrom = first+run.Line, len(rows.Times)
		}
		for _, line := range s.times {
			rows.Times = append(rows.Times, first+line)
		}
		rows.Runs = append(rows.Runs, s.runs...)
		first += int32(len(s.standsIn))
	}
	rows.Rest = rest.String()
	return rows, true
}

// segment is neighbouring columns of one class.
type segment struct {
	class   Class
	columns int
	// ending is the byte after its last cell.
	ending byte
	known  map[labelKey]*label
	last   *label
}

// label is the text of a segment, with its ending, after the label of the same class further left.
type label struct {
	labelKey
	// next is the label that followed last time, perhaps itself, which spares most lookups.
	next *label
	run  *Run
	// time is a position in the share's times, plus one.
	time int
}

type labelKey struct {
	left *label
	text string
}

// share is one core's part of the rows.
type share struct {
	separator byte
	segments  []segment
	// rest has the lines for the other stages, and standsIn a value for each.
	rest     []byte
	standsIn []bool
	rows     int
	runs     []*Run
	times    []int32
	// whole is the stratum of a table that has no labels of strata.
	whole                  label
	hasFraction, hasFailed bool
	// slab is memory for the points of runs to come, and expectedRows a guess at all of the share's.
	slab         []analysis.Point
	expectedRows int
}

func newShare(separator byte, classes []Class) *share {
	s := &share{separator: separator}
	for _, class := range classes {
		if last := len(s.segments) - 1; last >= 0 && s.segments[last].class == class {
			s.segments[last].columns++
		} else {
			s.segments = append(s.segments, segment{class, 1, separator, map[labelKey]*label{}, &label{}})
		}
	}
	s.segments[len(s.segments)-1].ending = '\n'
	return s
}

// room returns an empty slice for so many points.
func (s *share) room(n int) []analysis.Point {
	if n > len(s.slab) {
		s.slab = pages.Make[analysis.Point](max(n, s.expectedRows-s.rows, 1<<12))
	}
	points := s.slab[:0:n]
	s.slab = s.slab[n:]
	return points
}

func (s *share) read(text string) {
	for ; text != "" && !s.hasFailed; s.rows++ {
		size := s.readUsual(text)
		if size == 0 {
			if size = strings.IndexByte(text, '\n') + 1; size == 0 {
				size = len(text)
			}
			s.addLine(text[:size], false)
			s.hasFailed = strings.Count(text[:size], `"`)%2 != 0
		}
		s.hasFailed = s.hasFailed || len(s.standsIn) > 50_000+s.rows/4
		text = text[size:]
	}
}

// readUsual returns the size of the row that the text starts with, or 0 if it is not a usual one.
func (s *share) readUsual(text string) int {
	if text[0] == '#' {
		return 0
	}
	deaths, people := math.NaN(), math.NaN()
	stratum, at := &s.whole, 0
	var time *label
	hadFraction := s.hasFraction
	for i := range s.segments {
		var size int
		switch g := &s.segments[i]; g.class {
		case Stratum:
			stratum, size = g.match(text[at:], stratum, s.separator)
		case Time:
			time, size = g.match(text[at:], time, s.separator)
		case Deaths:
			deaths, size = s.number(text[at:], g.ending)
		case Population:
			people, size = s.number(text[at:], g.ending)
		case Unused:
			size = g.size(text[at:], s.separator)
		}
		if size == 0 {
			s.hasFraction = hadFraction
			return 0
		}
		at += size
	}
	// The first fraction stands in too, since it shows the other stages the decimal mark.
	if stratum.run == nil || time.time == 0 || s.hasFraction != hadFraction {
		s.addStandIn(text[:at], stratum, time)
	}
	run := stratum.run
	if len(run.Points) == cap(run.Points) {
		// append's own steps would allocate five times the final size.
		run.Points = append(make([]analysis.Point, 0, min(6*len(run.Points)+32, 3*len(run.Points)/2+1000)),
			run.Points...)
	}
	run.Points = run.Points[:len(run.Points)+1]
	point := &run.Points[len(run.Points)-1]
	point.Year, point.Deaths, point.Population = time.time-1, deaths, people
	return at
}

// addLine copies the line, so that the file's pages need not come back for it.
func (s *share) addLine(text string, standsIn bool) {
	s.rest = append(s.rest, text...)
	s.standsIn = append(s.standsIn, standsIn)
}

func (s *share) addStandIn(text string, stratum, time *label) {
	position := int32(len(s.standsIn))
	s.addLine(text, true)
	if time.time == 0 {
		s.times = append(s.times, position)
		time.time = len(s.times)
	}
	if stratum.run == nil {
		stratum.run = &Run{Line: position}
		if n := len(s.runs); n > 0 { // runs tend to be equally long
			stratum.run.Points = s.room(min(len(s.runs[n-1].Points), 1<<12))
		}
		s.runs = append(s.runs, stratum.run)
	}
}

func (g *segment) match(text string, left *label, separator byte) (*label, int) {
	l := g.last.next
	if l == nil || l.left != left || !strings.HasPrefix(text, l.text) {
		key := labelKey{left, text[:g.size(text, separator)]}
		if key.text == "" {
			return nil, 0
		}
		if l = g.known[key]; l == nil {
			key.text = strings.Clone(key.text)
			l = &label{labelKey: key}
			g.known[key] = l
		}
		g.last.next = l
	}
	g.last = l
	return l, len(l.text)
}

// size returns that of the segment's cells with their ending, or 0 if the line ends elsewhere.
func (g *segment) size(text string, separator byte) int {
	left, isQuoted := g.columns, false
	for i := range len(text) {
		switch b := text[i]; {
		case b == '"':
			isQuoted = !isQuoted
		case b == '\n' || b == separator && !isQuoted:
			if left--; left == 0 && b == g.ending && !isQuoted {
				return i + 1
			} else if left == 0 || b == '\n' {
				return 0
			}
		}
	}
	return 0
}

// number returns a bare number, or NaN for an empty cell, and the size with the ending. That is 0 for any other cell.
func (s *share) number(text string, ending byte) (float64, int) {
	n, end := shortNumber(text)
	for ; end < len(text) && text[end]-'0' <= 9; end++ {
		n = 10*n + int(text[end]-'0')
	}
	x := float64(n)
	if end < len(text) && text[end] == '.' || end > 15 {
		end++
		for end < len(text) && text[end]-'0' <= 9 {
			end++
		}
		var ok bool
		if x, ok = cells.ParsePlain(text[:min(end, len(text))], s.separator == ','); !ok {
			return 0, 0
		}
		s.hasFraction = true
	} else if end == 0 {
		x = math.NaN()
	}
	if ending == '\n' && end < len(text) && text[end] == '\r' {
		end++
	}
	if end >= len(text) || text[end] != ending {
		return 0, 0
	}
	return x, end + 1
}

// shortNumber returns the value and size of the digits among the first eight bytes, if there are eight.
// It takes them all at once, since a loop over a varying number of digits is mostly mispredicted.
func shortNumber(text string) (n, size int) {
	if len(text) < 8 {
		return 0, 0
	}
	const each = 0x0101010101010101
	digits := binary.LittleEndian.Uint64([]byte(text[:8])) ^ '0'*each
	// A byte above 9 has, or gains, a bit in its upper half.
	size = bits.TrailingZeros64((digits|(digits+6*each))&(0xF0*each)) / 8
	digits <<= 64 - 8*size
	pairs := (10*digits + digits>>8) & 0x00FF00FF00FF00FF
	fours := (100*pairs + pairs>>16) & 0x0000FFFF0000FFFF
	return int(uint32(10000*fours + fours>>32)), size
}
