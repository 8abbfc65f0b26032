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
	// arrow is 1 for up and −1 for down.
	arrow float64

	faults, holding []string
	// doubt says why a rule was not applied.
	doubt string
}

func exists(c verify.Cell) bool { return c.Text != "" }

func (e *entry) numbers() []*verify.Cell {
	all := []*verify.Cell{&e.value, &e.lower, &e.upper, &e.part, &e.whole}
	return slices.DeleteFunc(all, func(c *verify.Cell) bool { return !exists(*c) })
}

func (e *entry) verdict() (Verdict, string) {
	switch {
	case len(e.faults) > 0:
		return Conflict, strings.Join(e.faults, "; ")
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
	plain                        *strings.Replacer
	estimate, interval, fraction lazy.Pattern
}

var notations = []notation{newNotation(".", ","), newNotation(",", ".")}

func newNotation(decimal, grouping string) notation {
	point, group := regexp.QuoteMeta(decimal), `[ '`+grouping+`]`
	whole := `[1-9]\d{0,2}(?:` + group + `\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d+`
	number := `([-+]? ?(?:(?:` + whole + `)(?:` + point + `\d+)?|` + point + `\d+)(?:e[-+]?\d{1,3})?) ?%?`
	level := `(?:(?:\d\d ?% ?)?(?:ci|ui|pi|cri|ic|ki)[:,=]? ?)?`
	limits := level + number + `(?: ?(?:to|-|;|, |~|\.\.\.?) ?| (?:à|a|bis|till?|tot) )` + number
	if decimal == "." {
		// Without a space, a comma divides two limits only if it cannot be grouping digits.
		limits = `(?:` + limits + `|(-?\d*\.\d+),(-?\d*\.\d+))`
	}
	return notation{
		plain: strings.NewReplacer(" ", "", "'", "", "+", "", grouping, "", decimal, "."),
		estimate: lazy.Regexp(`^(?:p ?=? ?)?([<>]?) ?` + number + `(?:[,;]? ?[(\[] ?` +
			limits + ` ?[)\]]|[,;] ` + limits + `| ?± ?[\d.,]+%?| \([\d.,% ]+\))?$`),
		interval: lazy.Regexp(`^[(\[]? ?` + limits + ` ?[)\]]?$`),
		fraction: lazy.Regexp(`^` + number + ` ?/ ?` + number + ` ?\(` + number + `\)$`),
	}
}

var (
	signs = strings.NewReplacer("−", "-", "–", "-", "—", "-", "‐", "-", "‑",
		"-", "‒", "-", "·", ".", "’", "'", "≤", "<", "≥", ">", "<=", "<", ">=", ">",
		"⁻", "^-", "↑", "", "↓", "")
	power  = lazy.Regexp(` ?[x×*] ?10 ?\^?(-[\d⁰¹²³⁴-⁹]+)`)
	digits = strings.NewReplacer("⁰", "0", "¹", "1", "²", "2", "³",
		"3", "⁴", "4", "⁵", "5", "⁶", "6", "⁷", "7", "⁸", "8", "⁹", "9")
	footnote = lazy.Regexp(`\^[\pL\d,*†‡§¶]+|[*†‡§¶#⁰¹²³⁴-⁹\p{Lm}]+|\b[a-d]$`)
)

// bare returns a cell's text without its marks, with one kind of dash and of space.
func bare(text string) string {
	text = signs.Replace(strings.ToLower(strings.Join(strings.Fields(text), " ")))
	text = power.ReplaceAllStringFunc(text, func(match string) string {
		return "e" + digits.Replace(power.FindStringSubmatch(match)[1])
	})
	return strings.Join(strings.Fields(footnote.ReplaceAllString(text, "")), " ")
}

func (n notation) read(text string) *entry {
	e := &entry{text: text, arrow: float64(strings.Count(text, "↑") - strings.Count(text, "↓"))}
	const longest = 120
	if len(text) > longest {
		return e
	}
	unmarked := bare(text)
	found := func(p lazy.Pattern) []string {
		match := p.FindStringSubmatch(unmarked)
		if match == nil {
			return nil
		}
		return slices.DeleteFunc(match[1:], func(part string) bool { return part == "" })
	}
	var into []*verify.Cell
	parts := found(n.estimate)
	switch {
	case len(parts) > 0 && strings.ContainsAny(parts[0], "<>"):
		e.value = bound(parts[0], n.number(parts[1]))
		return e
	case len(parts) > 0:
		into = []*verify.Cell{&e.value, &e.lower, &e.upper}
	default:
		parts, into = found(n.interval), []*verify.Cell{&e.lower, &e.upper}
	}
	if parts == nil {
		parts, into = found(n.fraction), []*verify.Cell{&e.part, &e.whole, &e.value}
	}
	for i, part := range parts {
		*into[i] = n.number(part)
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
