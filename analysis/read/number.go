package read

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// numberReader reads the numbers of one sheet. Whether 1.234 is a fraction or
// a thousand is decided by the sheet's other numbers, and refused if they do not say.
type numberReader struct {
	sheet       *sheet
	examined    bool
	decimalMark byte // 0 if unknown
}

var (
	groupSpaces = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", "−", "-")
	spaced      = regexp.MustCompile(`^[-+−]?\d{1,3}([ \x{a0}\x{202f}\x{2009}'’]\d{3})+([.,]\d+)?$`)
	pointNumber = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3})?(\.\d*)?([eE][-+]?\d+)?$`)
	commaNumber = regexp.MustCompile(`^[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)?(,\d+)?([eE][-+]?\d+)?$`)
)

func isMissing(s string) bool {
	switch strings.ToLower(s) {
	case "", ".", "..", "...", "…", ":", "-", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none":
		return true
	}
	return false
}

func looksNumeric(s string) bool {
	s = groupSpaces.Replace(s)
	return strings.ContainsAny(s, "0123456789") && (pointNumber.MatchString(s) || commaNumber.MatchString(s))
}

// parse returns NaN for a missing value.
func (r *numberReader) parse(s string) (float64, error) {
	if x, ok := parsePlain(s); ok {
		return x, nil
	}
	if isMissing(s) {
		return math.NaN(), nil
	}
	bare := strings.Replace(s, "−", "-", 1)
	if spaced.MatchString(s) {
		bare = groupSpaces.Replace(s)
	}
	mark, ok := decimalMarkOf(bare)
	if mark == 0 && ok && strings.ContainsAny(bare, ".,") {
		if mark = r.sheetMark(); mark == 0 {
			return 0, fmt.Errorf("%s could hold a decimal mark or a thousands separator; save the file without thousands separators", quote(s))
		}
	}
	if mark == ',' {
		bare = strings.ReplaceAll(strings.ReplaceAll(bare, ".", ""), ",", ".")
	} else {
		bare = strings.ReplaceAll(bare, ",", "")
	}
	x, err := strconv.ParseFloat(bare, 64)
	if err != nil || !ok {
		return 0, fmt.Errorf("%s is not a number; leave a missing value empty", quote(s))
	}
	return x, nil
}

// parsePlain is the fast path: digits, with at most a point that cannot mark thousands.
func parsePlain(s string) (float64, bool) {
	var whole uint64
	point := -1
	for i := range len(s) {
		switch digit := s[i] - '0'; {
		case digit <= 9:
			whole = whole*10 + uint64(digit)
		case s[i] == '.' && point < 0:
			point = i
		default:
			return 0, false
		}
	}
	decimals := len(s) - point - 1
	switch {
	case s == "" || point == 0 || point > 0 && point <= 3 && decimals == 3 && s[0] != '0':
		return 0, false
	case len(s) > 15:
		x, err := strconv.ParseFloat(s, 64)
		return x, err == nil
	case point < 0:
		return float64(whole), true
	}
	// Both are exact in a float64, so the quotient is correctly rounded.
	return float64(whole) / math.Pow10(decimals), true
}

// decimalMarkOf returns the decimal mark that a number implies, or 0 if it
// reads under both, and whether it is a number at all.
func decimalMarkOf(s string) (mark byte, ok bool) {
	switch point, comma := pointNumber.MatchString(s), commaNumber.MatchString(s); {
	case point && comma:
		return 0, true
	case point:
		return '.', true
	case comma:
		return ',', true
	}
	return 0, false
}

func (r *numberReader) sheetMark() byte {
	if !r.examined {
		r.examined, r.decimalMark = true, r.examine()
	}
	return r.decimalMark
}

func (r *numberReader) examine() byte {
	rows, width := r.sheet.rows(), len(r.sheet.header.written)
	grouped, small := make([]byte, width), make([]bool, width)
	for more, _ := rows.next(); more; more, _ = rows.next() {
		for column := range width {
			cell := rows.text(column)
			if i := strings.IndexAny(cell, ".,"); i < 0 {
				_, isNumber := parsePlain(cell)
				small[column] = small[column] || isNumber && len(cell) <= 3
			} else if mark, ok := decimalMarkOf(groupSpaces.Replace(cell)); mark != 0 && !isMissing(cell) {
				return mark
			} else if ok {
				grouped[column] = cell[i]
			}
		}
	}
	// Beside 405, a 60.162 is in thousands: with three decimals throughout, the first would be 405.000.
	for column, separator := range grouped {
		if separator != 0 && small[column] && r.sheet.separator != ',' {
			return '.' + ',' - separator
		}
	}
	if r.sheet.separator == ',' {
		return '.' // where the comma is the decimal mark, files are not separated by it
	}
	return 0
}
