package cells

import (
	"slices"
	"strings"
)

// sampledRecords is how many records decide the separator.
const sampledRecords = 300

// separators are in order of preference: a comma may also be a decimal mark, and blanks part of a label.
var separators = []byte{'\t', ';', '|', ',', blanks}

// separatorOf returns the separator that gives the most records of one width with a number or a date among their cells.
func separatorOf(text string) (separator byte, score float64) {
	separator = ','
	for _, candidate := range separators {
		if own := scoreOf(text, candidate); own > 1.1*score {
			separator, score = candidate, own
		}
	}
	return separator, score
}

func scoreOf(text string, separator byte) float64 {
	const wordsOnly = 1.0 / (2 * sampledRecords) // a table of words alone still has a separator
	s := splitter{rest: text, separator: separator}
	widths := map[int]float64{}
	best, hasHeader, isFirst := 0.0, false, true
	for record := 0; record < sampledRecords && s.rest != "" && len(text)-len(s.rest) < 1<<20; record++ {
		if _, err := s.next(); err != nil {
			break
		}
		if len(s.cells) < 2 {
			continue
		}
		weight := wordsOnly
		if slices.ContainsFunc(s.cells, isFigure) {
			weight = 1
		}
		if isFirst {
			// A header has words that the separator has set apart, where decimal commas leave none.
			hasHeader = weight == wordsOnly || record == 0 || len(s.cells) > 3
			isFirst = false
		}
		widths[len(s.cells)] += weight
		best = max(best, widths[len(s.cells)])
	}
	if !hasHeader {
		best *= 0.7
	}
	if separator == blanks {
		best *= 0.8
	}
	return best
}

func isFigure(cell string) bool {
	if cell == "" {
		return false
	}
	_, _, isNumber := bareNumber(cell)
	return isNumber || cell[0]-'0' <= 9 && dateForm.MatchString(cell) && !strings.ContainsAny(cell, ",;\t")
}

// unwrapped undoes a spreadsheet that did not know the separator, and saved each line as one quoted cell.
func unwrapped(text string) (string, bool) {
	s := splitter{rest: text, separator: ','}
	var lines strings.Builder
	for record, wrapped := 0, 0; s.rest != ""; record++ {
		isQuoted := s.rest[0] == '"'
		_, err := s.next()
		if err != nil || slices.ContainsFunc(s.cells[1:], func(cell string) bool { return cell != "" }) {
			return text, false
		}
		if isQuoted {
			wrapped++
		}
		if (record == sampledRecords || s.rest == "") && 2*wrapped <= record {
			return text, false
		}
		lines.WriteString(s.cells[0])
		lines.WriteByte('\n')
	}
	return lines.String(), true
}
