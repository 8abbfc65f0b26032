package cells

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// blanks as a separator stands for any run of spaces and tabs.
const blanks = ' '

var errTooWide = fmt.Errorf("the row has over the limit of %d columns", MaxColumns)

// splitter cuts delimited text into records. Unlike encoding/csv it allocates nothing
// for one, since cells are slices of the text, and takes runs of blanks as a separator.
type splitter struct {
	rest      string
	separator byte
	cells     []string
}

// next reads a record into cells, and returns how many lines it took.
func (s *splitter) next() (lines int, err error) {
	s.cells = s.cells[:0]
	lines = 1
	for len(s.cells) < MaxColumns {
		if s.separator == blanks {
			s.rest = strings.TrimLeft(s.rest, " \t\r")
		}
		var quoted string
		if rest, ok := strings.CutPrefix(strings.TrimLeft(s.rest, " "), `"`); ok {
			end := closingQuote(rest)
			if end < 0 {
				return lines, errors.New("a quotation mark is never closed: the file may be cut short")
			}
			quoted, s.rest = strings.ReplaceAll(rest[:end], `""`, `"`), rest[end+1:]
			lines += strings.Count(quoted, "\n")
		}
		end := 0
		for end < len(s.rest) && !s.endsCell(s.rest[end]) {
			end++
		}
		isLast := end == len(s.rest) || s.rest[end] == '\n'
		cell := Trim(quoted + strings.TrimSuffix(s.rest[:end], "\r"))
		s.rest = s.rest[min(end+1, len(s.rest)):]
		if cell != "" || !isLast || s.separator != blanks {
			s.cells = append(s.cells, cell)
		}
		if isLast {
			return lines, nil
		}
	}
	return lines, errTooWide
}

func (s *splitter) endsCell(b byte) bool {
	return b == s.separator || b == '\n' || b == '\t' && s.separator == blanks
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

// Trim removes white space, and the invisible characters that pasting leaves.
func Trim(s string) string {
	if s == "" || s[0] > ' ' && s[0] < utf8.RuneSelf && s[len(s)-1] > ' ' && s[len(s)-1] < utf8.RuneSelf {
		return s
	}
	return strings.Trim(s, " \t\r\n\u00a0\u202f\u200b\ufeff")
}
