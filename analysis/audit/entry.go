package audit

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

// entry is one cell: a number, an interval or both, or a fraction with its percentage.
type entry struct {
	at   verify.Address
	text string
	// A number that is not there has no text.
	value, lower, upper, part, whole verify.Cell
	// aside is a single number in brackets, such as a percentage or a standard deviation.
	aside verify.Cell
	// isPercent and isAsidePercent say where a sign for percent stands, and hasSpread that there is one for ±.
	isPercent, isAsidePercent, hasSpread bool
	// ofWhole is the denominator that its percentage was found to have.
	ofWhole float64
	// isOfAll says that it is one of some categories that add up to their N, and isSum that other columns add up to it.
	isOfAll, isSum bool
	// arrow is 1 for up and −1 for down.
	arrow float64

	faults, queries, holding []string
	// doubt says why a rule was not applied.
	doubt string
}

func exists(c verify.Cell) bool { return c.Text != "" }

func (e *entry) numbers() []*verify.Cell {
	all := []*verify.Cell{&e.value, &e.lower, &e.upper, &e.part, &e.whole, &e.aside}
	return slices.DeleteFunc(all, func(c *verify.Cell) bool { return !exists(*c) })
}

func (e *entry) verdict() (Verdict, string) {
	switch {
	case len(e.faults) > 0:
		return Conflict, strings.Join(e.faults, "; ")
	case len(e.queries) > 0:
		return Query, strings.Join(e.queries, " ")
	case len(e.numbers()) == 0:
		return Unchecked, "it cannot be read as a number or an interval"
	case e.doubt != "":
		return Unchecked, e.doubt
	case len(e.holding) > 0:
		return Holds, strings.Join(e.holding, "; ")
	}
	return Unchecked, "no rule ties it to another number"
}

// notation reads numbers that have one kind of decimal mark.
type notation struct {
	plain *strings.Replacer
	// shapes are tried in order.
	shapes []shape
}

// shape is one way to print numbers in a cell. Each group of its pattern goes into one of an entry's numbers.
type shape struct {
	lazy.Pattern
	into func(e *entry) []*verify.Cell
}

var notations = []notation{newNotation(".", ","), newNotation(",", ".")}

func newNotation(decimal, grouping string) notation {
	point, group := regexp.QuoteMeta(decimal), `[ '`+grouping+`]`
	whole := `[1-9]\d{0,2}(?:` + group + `\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d+`
	number := `([-+]? ?(?:(?:` + whole + `)(?:` + point + `\d+)?|` + point + `\d+)(?:e[-+]?\d{1,3})?) ?%?`
	bounded := `([<>] ?)?` + number
	level := `(?:(?:\d\d ?% ?)?(?:ci|ui|pi|cri|ic|ki|iqr|range)[:,=]? ?)?`
	limits := level + number + `(?: ?(?:to|-|;|:|, |~|\.\.\.?) ?| (?:à|a|bis|till?|tot) )` + number
	if decimal == "." {
		// Without a space, a comma divides two limits only if it cannot be grouping digits.
		limits = `(?:` + limits + `|(-?\d*\.\d+),(-?\d*\.\d+))`
	}
	// After the limits may come a p value or a range.
	const open, end, rest = ` ?[(\[] ?`, ` ?[)\]]`, `(?:; [^()]*)?`
	fraction := number + ` ?/ ?` + number
	of := func(pattern string, into func(e *entry) []*verify.Cell) shape {
		return shape{lazy.Regexp(`^` + pattern + `$`), into}
	}
	type cells = []*verify.Cell
	return notation{
		plain: strings.NewReplacer(" ", "", "'", "", "+", "", grouping, "", decimal, "."),
		shapes: []shape{
			of(`(?:[pn] ?)?=? ?`+bounded+`(?: ?± ?[\d.,]+%?)?`, func(e *entry) cells { return cells{&e.value} }),
			of(number+open+bounded+end, func(e *entry) cells { return cells{&e.value, &e.aside} }),
			of(number+`(?:[,;]?`+open+limits+rest+end+`|[,;] `+limits+`)`, func(e *entry) cells {
				return cells{&e.value, &e.lower, &e.upper}
			}),
			of(`\(n ?= ?`+number+end, func(e *entry) cells { return cells{&e.value} }),
			of(open+bounded+end, func(e *entry) cells { return cells{&e.aside} }),
			of(`[(\[]? ?`+limits+` ?[)\]]?`, func(e *entry) cells { return cells{&e.lower, &e.upper} }),
			of(fraction+`(?:`+open+bounded+end+`)?`, func(e *entry) cells { return cells{&e.part, &e.whole, &e.value} }),
			of(number+open+fraction+end, func(e *entry) cells { return cells{&e.value, &e.part, &e.whole} }),
		},
	}
}

var (
	signs = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "‑",
		"-", "‒", "-", " · ", ".", "·", ".", "’", "'", "≤", "<", "≥", ">", "<=", "<", ">=", ">",
		"⁻", "^-", "↑", "", "↓", "", "€", "", "$", "", "£", "")
	power  = lazy.Regexp(` ?[x×*] ?10 ?\^?(-[\d⁰¹²³⁴-⁹]+)`)
	digits = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³",
		"3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
	footnote = lazy.Regexp(`\^[\pL\d,*†‡§¶]+|` +
		`(?:[*†‡§¶#‖¥⁰¹²³⁴-⁹\p{Lm}],?)*[*†‡§¶#‖¥⁰¹²³⁴-⁹\p{Lm}]|\b[a-h](?:,[a-h])*$`)
)

// bare returns a cell's text without its marks, with one kind of dash and of space.
func bare(text string) string {
	text = signs.Replace(strings.ToLower(strings.Join(strings.Fields(text), " ")))
	text = power.ReplaceAllStringFunc(text, func(match string) string {
		return "e" + digits.Replace(power.FindStringSubmatch(match)[1])
	})
	return strings.Join(strings.Fields(footnote.ReplaceAllString(text, "")), " ")
}

var yearRange = lazy.Regexp(`^(?:19|20)\d\d ?- ?\d\d$`)

func hasMark(text string) bool { return footnote.MatchString(text) }

func (n notation) read(text string) *entry {
	e := &entry{text: text, arrow: float64(strings.Count(text, "↑") - strings.Count(text, "↓"))}
	const longest = 120
	if len(text) > longest || !hasDigit(text) {
		return e
	}
	unmarked := bare(text)
	outside, inside, _ := strings.Cut(strings.ReplaceAll(unmarked, "[", "("), "(")
	e.isPercent, e.isAsidePercent = strings.Contains(outside, "%"), strings.Contains(inside, "%")
	e.hasSpread = strings.Contains(unmarked, "±")
	for _, s := range n.shapes {
		match := s.FindStringSubmatch(unmarked)
		if match == nil {
			continue
		}
		into, sign := s.into(e), ""
		for _, part := range match[1:] {
			switch {
			case part == "":
			case strings.ContainsAny(part, "<>"):
				sign = part[:1]
			case sign != "":
				*into[0], into, sign = bound(sign, n.number(part)), into[1:], ""
			default:
				*into[0], into = n.number(part), into[1:]
			}
		}
		break
	}
	if !hasValue(e) && (strings.Contains(unmarked, ":") && inside == "" && !strings.Contains(unmarked, "%") ||
		yearRange.MatchString(unmarked)) {
		e.lower, e.upper = verify.Cell{}, verify.Cell{} // two counts, such as 15:11, or some years
	}
	return e
}

// number gives no cell for what is too large to be one.
func (n notation) number(text string) verify.Cell {
	text = n.plain.Replace(text)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return verify.Cell{}
	}
	mantissa, exponent, _ := strings.Cut(text, "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	shift, _ := strconv.Atoi(exponent)
	c := verify.Cell{Text: text, Value: value}
	// A spreadsheet may show more digits than its own arithmetic keeps.
	setUnit(&c, max(math.Pow10(shift-len(decimals)), math.Abs(value)*1e-12))
	return c
}

func setUnit(c *verify.Cell, unit float64) {
	half := unit / 2 * (1 + 1e-9) // a value half-way may have been rounded either way
	c.Low, c.High = c.Value-half, c.Value+half
}

// bound takes a number below another for one from zero, as p values and hidden small counts are.
func bound(sign string, c verify.Cell) verify.Cell {
	if !exists(c) || c.Value < 0 {
		return verify.Cell{}
	}
	c.Text = sign + c.Text
	if c.Low, c.High = 0, c.Value; sign == ">" {
		c.Low, c.High = c.Value, math.MaxFloat32
	}
	return c
}

func isBound(c verify.Cell) bool { return strings.ContainsAny(c.Text, "<>") }

// allowForZeros widens the whole numbers of a column that may be rounded to tens or beyond, as 16,700 may. Whether
// to a fixed unit or to significant digits, the unit never shrinks as numbers grow, and grows no faster than they do.
func allowForZeros(numbers []*verify.Cell) {
	decadeOf := func(x float64) int { return int(math.Floor(math.Log10(max(math.Abs(x), 1e-9)))) }
	isWhole := func(c *verify.Cell) bool { return !strings.ContainsAny(c.Text, ".e") }
	finest := map[int]float64{}
	for _, c := range numbers {
		unit := c.High - c.Low
		if isWhole(c) {
			unit = coarsestUnit(c.Value)
		}
		decade := decadeOf(c.Value * (1 - 1e-9)) // 10.0 may be 9.96 to two digits
		if known, ok := finest[decade]; c.Value != 0 && !isBound(*c) && (!ok || unit < known) {
			finest[decade] = unit
		}
	}
	for _, c := range numbers {
		if !isWhole(c) || isBound(*c) || len(finest) == 0 {
			continue
		}
		unit := math.Inf(1)
		if c.Value != 0 {
			unit = coarsestUnit(c.Value)
		}
		for decade, known := range finest {
			unit = min(unit, known*math.Pow10(max(decadeOf(c.Value)-decade, 0)))
		}
		setUnit(c, max(unit, c.High-c.Low))
	}
}

// coarsestUnit returns the greatest of 1, 5, 10, 50, … that divides a number.
func coarsestUnit(x float64) float64 {
	unit := 1.0
	for step := 5.0; x != 0 && math.Mod(x, unit*step) == 0; step = 10 / step {
		unit *= step
	}
	return unit
}
