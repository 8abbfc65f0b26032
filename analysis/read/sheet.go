package read

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.org/graunt/analysis"
)

// format is one layout of table, known by its header.
type format struct {
	matches func(header) bool
	read    func(*sheet) (content, error)
}

// formats are tried in order on each row that might be a header.
var formats = []format{
	{isSTMFInput, readSTMFInput},
	{isSTMFOutput, readSTMFOutput},
	{isSTMFFrame, readSTMFFrame},
	{isSTMFExposureFrame, readSTMFExposureFrame},
	{isHMD, readHMD},
	{isWorldMortality, readWorldMortality},
	{isWPPFrame, readWPPFrame},
	{isGapminderWPP, readGapminderWPP},
	{isWorldBank, readWorldBank},
	{isEurostatSDMX, readEurostatSDMX},
	{isEurostatBulk, readEurostatBulk},
	{isCompiledWeeks, readCompiledWeeks},
	{isPlain, readPlain},
}

func formatOf(h header) int {
	return slices.IndexFunc(formats, func(f format) bool { return f.matches(h) })
}

// layout is the kind of table that a file is searched for.
type layout struct {
	name    string
	matches func(header) bool
}

var deathsOrPopulation = layout{
	"table of deaths or population (a plain one needs a column year or date, and a column deaths or population)",
	func(h header) bool { return formatOf(h) >= 0 },
}

func (l layout) errNotFound(start []string) error {
	return fmt.Errorf("not a known %s; it starts with %s", l.name, quote(strings.Join(start, ", ")))
}

// sheet is a table in a file, whatever holds it: delimited text, a workbook or an R data frame.
type sheet struct {
	file string
	// titles are the lines above the header.
	titles []string
	header header
	// headerAt is the position of the header, and 0 in an R data frame.
	headerAt int
	// calendar is that of the weeks, if the user has said.
	calendar analysis.Calendar
	// rows returns a new cursor before the first row of data.
	rows func() cursor
	// separator is that of delimited text, and 0 in other files.
	separator byte
}

// cursor steps through the rows of a sheet.
type cursor interface {
	// next moves to the next row of data. At the end it returns false and, if
	// the file is malformed there, the cause.
	next() (bool, error)
	// text returns a cell, trimmed.
	text(column int) string
	// number returns a cell that the file stores as a number, with NaN for missing.
	number(column int) (float64, bool)
	// position returns the line of a text file or else the row, from 1.
	position() int
}

func (s *sheet) errorAt(position int, cause error) *Error {
	if s.separator == 0 {
		return &Error{File: s.file, Row: position, Cause: cause}
	}
	return &Error{File: s.file, Line: position, Cause: cause}
}

func (s *sheet) positionName(position int) string {
	if s.separator == 0 {
		return fmt.Sprint("row ", position)
	}
	return fmt.Sprint("line ", position)
}

// header holds a table's column names, as written and as compared.
type header struct {
	written, folded []string
}

func newHeader(names []string) header {
	var h header
	for _, name := range names {
		h.written, h.folded = append(h.written, strings.Clone(name)), append(h.folded, foldName(name))
	}
	return h
}

// foldName keeps a name's letters and digits, in lower case.
func foldName(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// column returns the position of the first of the folded names that is there, or -1.
func (h header) column(names ...string) int {
	for _, name := range names {
		if i := slices.Index(h.folded, name); i >= 0 {
			return i
		}
	}
	return -1
}

func (h header) has(names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return h.column(name) < 0 })
}

// quote returns a value for a message, cut to a readable length.
func quote(s string) string {
	if runes := []rune(s); len(runes) > 70 {
		s = string(runes[:70]) + "…"
	}
	return fmt.Sprintf("%q", s)
}
