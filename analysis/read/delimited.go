package read

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// maxTitleLines is how far down a file its header is looked for.
const maxTitleLines = 60

const maxColumns = 20_000

var errTooWide = fmt.Errorf("the row has over the limit of %d columns", maxColumns)

// blanks as a separator stands for any run of spaces and tabs.
const blanks = ' '

// textSheet finds the header of delimited text, and with it the separator. A title
// such as "Deaths by week" can pass for a header, so one with a row of data under it is preferred.
func textSheet(text string, want layout) (*sheet, error) {
	var titles []string
	var doubtful *sheet
	for line, rest := 0, text; line < maxTitleLines && rest != ""; line++ {
		for _, separator := range []byte{',', ';', '\t', '|', blanks} {
			start := textCursor{rest: rest, separator: separator, lastLine: line}
			if start.split() != nil {
				continue
			}
			h := newHeader(trimEmptyEnd(start.cells))
			if !want.matches(h) {
				continue
			}
			start.header, start.cells = h, nil
			s := &sheet{titles: titles, header: h, headerAt: start.lastLine, rows: func() cursor { c := start; return &c }, separator: separator}
			if more, _ := s.rows().next(); more {
				return s, nil
			}
			if doubtful == nil || doubtful.separator == blanks {
				doubtful = s
			}
			break
		}
		var title string
		if title, rest, _ = strings.Cut(rest, "\n"); trim(title) != "" {
			titles = append(titles, trim(title))
		}
	}
	if doubtful != nil {
		return doubtful, nil
	}
	return nil, want.errNotFound(titles[:min(1, len(titles))])
}

func trimEmptyEnd(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// textCursor splits delimited text. Unlike encoding/csv it allocates nothing
// for a row, since cells are slices of the text, and takes runs of blanks as a separator.
type textCursor struct {
	rest           string
	separator      byte
	header         header
	cells          []string
	line, lastLine int
	unterminated   bool
}

func (c *textCursor) text(column int) string     { return c.cells[column] }
func (c *textCursor) number(int) (float64, bool) { return 0, false }
func (c *textCursor) position() int              { return c.line }

func (c *textCursor) next() (bool, error) {
	width := len(c.header.written)
	for c.rest != "" {
		if err := c.split(); err != nil {
			return false, err
		}
		filled := len(trimEmptyEnd(c.cells))
		switch {
		case isRemark(c.cells, c.header) && !c.looksCut():
		case filled > width:
			return false, fmt.Errorf("%d values under a header of %d; put quotes around a value that holds the separator", filled, width)
		case len(c.cells) < width && c.rest == "":
			return false, fmt.Errorf("%d values under a header of %d: the file seems cut short; download or save it again", len(c.cells), width)
		case len(c.cells) < width:
			return false, fmt.Errorf("%d values under a header of %d; give every column, and leave a missing value empty", len(c.cells), width)
		default:
			return true, nil
		}
	}
	return false, nil
}

// looksCut tells the first word of a row, where a download broke off, from a footnote.
func (c *textCursor) looksCut() bool {
	return c.unterminated && len(c.cells) > 0 && c.cells[0] != "" && !strings.ContainsAny(c.cells[0], " #:")
}

// isRemark reports a row that holds no data: an empty one, a comment, a
// footnote or the header again.
func isRemark(cells []string, h header) bool {
	if len(cells) == 0 || strings.HasPrefix(cells[0], "#") {
		return true
	}
	if cells[0] != "" && len(cells) >= len(h.written) && cells[len(h.written)-1] != "" && cells[0] != h.written[0] {
		return false
	}
	filled := trimEmptyEnd(cells)
	if slices.Equal(filled, h.written) {
		return true
	}
	if len(filled) >= len(h.written) {
		return false
	}
	isProse := len(filled) > 0 && strings.Contains(filled[0], ": ")
	return isProse || !slices.ContainsFunc(filled, looksNumeric)
}

// split reads the next record into cells.
func (c *textCursor) split() error {
	c.lastLine++
	c.line, c.cells = c.lastLine, c.cells[:0]
	line, rest, terminated := strings.Cut(c.rest, "\n")
	if c.separator != blanks && strings.IndexByte(line, '"') >= 0 {
		return c.splitQuoted()
	}
	c.rest, c.unterminated = rest, !terminated
	if c.separator == blanks {
		for cell := range strings.FieldsSeq(line) {
			if c.cells = append(c.cells, strings.Trim(cell, `"`)); len(c.cells) > maxColumns {
				return errTooWide
			}
		}
		return nil
	}
	start := 0
	for i := range len(line) {
		if line[i] == c.separator {
			if len(c.cells) == maxColumns {
				return errTooWide
			}
			c.cells, start = append(c.cells, trim(line[start:i])), i+1
		}
	}
	c.cells = append(c.cells, trim(line[start:]))
	return nil
}

func (c *textCursor) splitQuoted() error {
	ends := string([]byte{c.separator, '\n'})
	for len(c.cells) < maxColumns {
		var quoted string
		if rest, ok := strings.CutPrefix(strings.TrimLeft(c.rest, " "), `"`); ok {
			end := closingQuote(rest)
			if end < 0 {
				return errors.New("a quotation mark is never closed: the file may be cut short")
			}
			quoted, c.rest = strings.ReplaceAll(rest[:end], `""`, `"`), rest[end+1:]
			c.lastLine += strings.Count(quoted, "\n")
		}
		end := strings.IndexAny(c.rest, ends)
		if c.unterminated = end < 0; c.unterminated {
			c.cells, c.rest = append(c.cells, trim(quoted+c.rest)), ""
			return nil
		}
		atLineEnd := c.rest[end] == '\n'
		c.cells, c.rest = append(c.cells, trim(quoted+c.rest[:end])), c.rest[end+1:]
		if atLineEnd {
			return nil
		}
	}
	return errTooWide
}

func closingQuote(s string) int {
	for i := 0; i < len(s); i++ {
		if s[i] == '"' {
			if i+1 == len(s) || s[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// trim removes white space, and the invisible characters that pasting leaves.
func trim(s string) string {
	if s == "" || s[0] > ' ' && s[0] < utf8.RuneSelf && s[len(s)-1] > ' ' && s[len(s)-1] < utf8.RuneSelf {
		return s
	}
	return strings.Trim(s, " \t\r\n\u00a0\u202f\u200b\ufeff")
}
