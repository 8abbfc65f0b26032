package cells

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/raised"
)

var (
	groupSpaces = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "\u2009", "", "'", "", "’", "", "−", "-")
	spaced      = lazy.Regexp(`^[-+−]?\d{1,3}([ \x{a0}\x{202f}\x{2009}'’]\d{3})+([.,]\d+)?$`)
	pointNumber = lazy.Regexp(`^[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+|[1-9]\d?(,\d\d)+,\d{3})?(\.\d*)?([eE][-+]?\d+)?$`)
	commaNumber = lazy.Regexp(`^[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)?(,\d+)?([eE][-+]?\d+)?$`)
	// flagged is a number with an office's mark for provisional, revised or estimated.
	flagged   = lazy.Regexp(`^(.*\d)( ?\*{1,3}| ?[†‡]| ?\([a-zA-Z]\)| ?\[[a-z]\]| [beprEP])$`)
	belowSome = lazy.Regexp(`(?i)^(<=?|≤|less than|fewer than) ?(\d\d?)$`)
	// explainedMark is a mark with its reason, as in "Suppressed (<10)".
	explainedMark = lazy.Regexp(`^(\pL[\pL ]*?)[ :,]*[(\[]? ?(?:n ?)?((?:<=?|≤) ?\d\d?|\d ?[-–] ?\d\d?) ?[)\]]?$`)
	dateForm      = lazy.Regexp(`^(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/. ]?(\d\d?[-/.]|\pL{3,9}\.?[-/ ]?)\d\d(\d\d)?)([T ].*)?$`)
)

// Uncomputed is the mark of a formula whose result the workbook does not hold.
const Uncomputed = "#FORMULA"

// IsWithheld reports a mark that stands for a count too small to publish.
func IsWithheld(s string) bool {
	switch strings.ToLower(s) {
	case "suppressed", "confidential", "withheld", "masked", "censored", "redacted",
		"[c]", "c", "[x]", "*", "**", "***", "s", "np", "n.p.", "/":
		return true
	}
	return WithheldUpTo(s) > 0
}

// WithheldUpTo returns the largest count that a mark such as "<5" may stand for, or 0 if it states none.
func WithheldUpTo(s string) int {
	if !strings.ContainsAny(s, "0123456789") {
		return 0
	}
	if m := explainedMark.FindStringSubmatch(s); m != nil && IsWithheld(m[1]) {
		s = m[2]
		if i := strings.IndexAny(s, "-–"); i >= 0 {
			s = "≤" + strings.TrimLeft(s[i:], "-–")
		}
	}
	m := belowSome.FindStringSubmatch(s)
	if m == nil {
		return 0
	}
	limit, _ := strconv.Atoi(m[2]) // they are digits
	if m[1] == "<=" || m[1] == "≤" {
		return limit
	}
	return max(limit-1, 1)
}

func isMark(s string) bool {
	if len(s) > 24 {
		return false
	}
	switch strings.ToLower(s) {
	case ":", "-", "--", "–", "—", "−", "－", "x", "х", "×", "·", "[z]", "na", "n/a", "n.a.", "nan", "null", "none", "<na>",
		"missing", "not applicable", "not available", "unreliable", "insufficient data", "no data", "n.d.", "nd", "s/d",
		"#n/a", "#div/0!", "#ref!", "#value!", "#name?", "#num!", "#null!":
		return true
	}
	return s == Uncomputed || strings.Trim(s, ".…") == "" || IsWithheld(s)
}

// bareNumber returns a number without spaces and flags, the decimal mark that it implies, and whether it is one.
func bareNumber(s string) (bare string, mark byte, ok bool) {
	if first := s[0]; first-'0' > 9 && !strings.ContainsRune("-+.,", rune(first)) &&
		!strings.HasPrefix(s, "−") || len(s) > 40 {
		return s, 0, false
	}
	if !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' }) {
		return s, 0, true
	}
	s, _ = raised.Cut(s)
	if match := flagged.FindStringSubmatch(s); match != nil {
		s = match[1]
	}
	bare = strings.Replace(s, "−", "-", 1)
	if spaced.MatchString(s) {
		bare = groupSpaces.Replace(s)
	}
	mark, ok = decimalMarkOf(bare)
	return bare, mark, ok && strings.ContainsAny(bare, "0123456789")
}

// Settle gives each text its kind and value, and returns the grid. Whether 1.234 is a
// fraction or a thousand is decided by the grid's other numbers, and left open if they do not say.
func (g *Grid) Settle() *Grid {
	type doubt struct {
		column *Column
		cell   int
		bare   string
	}
	var doubts []doubt
	votes := map[byte]int{}
	for _, c := range g.Columns {
		c.kinds, c.values, c.known = make([]Kind, len(c.texts)), make([]float64, len(c.texts)), nil
		c.values[0] = math.NaN()
		for cell := 1; cell < len(c.texts); cell++ {
			bare, mark := c.settle(cell)
			if votes[mark]++; bare != "" {
				doubts = append(doubts, doubt{c, cell, bare})
			}
		}
	}
	var mark byte
	switch {
	case votes['.'] > votes[',']:
		mark = '.'
	case votes[','] > 0:
		mark = ','
	case g.separator == ',':
		mark = '.' // where the comma is the decimal mark, files are not separated by it
	}
	for i, d := range doubts {
		// Beside 405, a 60.162 is in thousands: with three decimals throughout, the first would be 405.000.
		if mark == 0 && (i == 0 || doubts[i-1].column != d.column) && d.column.hasSmallWhole() {
			mark = '.' + ',' - d.bare[strings.IndexAny(d.bare, ".,")]
		}
	}
	for _, d := range doubts {
		if mark != 0 {
			d.column.values[d.cell] = parseWith(d.bare, mark)
		}
	}
	return g
}

// settle returns the decimal mark that a text implies, and its digits if it reads under both.
func (c *Column) settle(cell int) (doubtful string, mark byte) {
	text := c.texts[cell]
	c.kinds[cell], c.values[cell] = Text, math.NaN()
	if x, ok := parsePlain(text); ok {
		if c.kinds[cell], c.values[cell] = Number, x; strings.Contains(text, ".") {
			return "", '.'
		}
		return "", 0
	}
	bare, mark, isNumber := bareNumber(text)
	switch {
	case isNumber:
		if c.kinds[cell] = Number; mark == 0 && strings.ContainsAny(bare, ".,") {
			return bare, 0
		}
		c.values[cell] = parseWith(bare, mark)
		return "", mark
	case isPercentage(text):
		c.kinds[cell] = Number
	case isMark(text):
		c.kinds[cell] = Mark
	case text[0]-'0' <= 9 && dateForm.MatchString(text):
		c.kinds[cell] = Date
	}
	return "", 0
}

func isPercentage(text string) bool {
	number, hasSign := strings.CutSuffix(text, "%")
	if number = Trim(number); !hasSign || number == "" {
		return false
	}
	_, _, isNumber := bareNumber(number)
	return isNumber
}

func (c *Column) hasSmallWhole() bool {
	return slices.ContainsFunc(c.Cells, func(cell Cell) bool { return cell < 0 && cell >= whole(999) })
}

func parseWith(bare string, mark byte) float64 {
	if mark == ',' {
		bare = strings.ReplaceAll(strings.ReplaceAll(bare, ".", ""), ",", ".")
	}
	x, err := strconv.ParseFloat(strings.ReplaceAll(bare, ",", ""), 64)
	if err != nil {
		return math.NaN()
	}
	return x
}

// parseWhole reads digits that are the only way to write their number.
func parseWhole(s string) (n int, ok bool) {
	if len(s) > 9 || s[0] == '0' && len(s) > 1 {
		return 0, false
	}
	for i := range len(s) {
		digit := s[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = 10*n + int(digit)
	}
	return n, true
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

// mayBeThousands matches a number whose point could also separate thousands.
var mayBeThousands = lazy.Regexp(`^[1-9]\d{0,2}\.\d{3}$`)

// ParsePlain reads digits with at most one point. One that could mark thousands is a decimal point only if isDecimal.
func ParsePlain(s string, isDecimal bool) (float64, bool) {
	if x, ok := parsePlain(s); ok || !isDecimal || !mayBeThousands.MatchString(s) {
		return x, ok
	}
	return parseWith(s, '.'), true
}
