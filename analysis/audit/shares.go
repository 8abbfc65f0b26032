package audit

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

// share is a count with its percentage.
type share struct {
	count, percent verify.Cell
	ground         ground
}

func (h share) exists() bool { return h.ground != denied }

func isWhole(c verify.Cell) bool { return exists(c) && !strings.ContainsAny(c.Text, ".e<>-") }

// limitsOf returns the percentages that could be printed so. Authors cut digits off as well as round them,
// so anything less than one last digit away will do.
func limitsOf(percent verify.Cell) (low, high float64) {
	if isBound(percent) {
		return percent.Low, percent.High
	}
	_, decimals, _ := strings.Cut(percent.Text, ".")
	unit := math.Pow10(-len(decimals)) * (1 - 1e-9)
	if len(decimals) > 1 && strings.HasSuffix(decimals, "0") {
		unit *= 5 // a column may be padded with zeros
	}
	return percent.Value - unit, percent.Value + unit
}

// wholes returns the least and the greatest denominator that give the percentage. There is none if the first is greater.
func (h share) wholes() (least, most float64) {
	low, high := limitsOf(h.percent)
	least, most = max(h.count.Value, 1, math.Ceil(100*h.count.Value/high)), math.Inf(1)
	if low > 0 {
		most = math.Floor(100 * h.count.Value / low)
	}
	return least, most
}

func (h share) isOf(whole float64) bool {
	least, most := h.wholes()
	return h.exists() && least <= whole && whole <= most
}

// shares are those of one column, which may have its percentages in the next.
type shares struct {
	*column
	at []share
	// usual is the denominator of the header, or else the one that most of the column has. It may be zero.
	usual float64
}

func (s *sheet) shareColumns() (all []*shares) {
	for j, c := range s.columns {
		if c.role == PValue || c.side != "" || c.isGiven && c.role == Ignore {
			continue
		}
		own := &shares{column: c, at: make([]share, len(s.rows))}
		for i := range s.rows {
			own.at[i] = s.shareIn(c, i)
			if j+1 < len(s.columns) && !own.at[i].exists() {
				own.at[i] = s.shareAcross(c, s.columns[j+1], i)
			}
		}
		if slices.ContainsFunc(own.at, share.exists) {
			own.usual = own.usualWhole()
			all = append(all, own)
		}
	}
	return all
}

// shareIn reads 12 (30%), 12 (30) or 30.0 (12).
func (s *sheet) shareIn(c *column, i int) share {
	e := c.entries[i]
	h := share{e.value, e.aside, s.weigh(c, i, percentWords, averageWords)}
	isTurned := e.isPercent && !e.isAsidePercent || !e.isAsidePercent && percentFirst.MatchString(strings.Join(s.wordsAt(c, i), " | "))
	if isTurned && isWhole(e.aside) || !isWhole(e.value) {
		h.count, h.percent = e.aside, e.value
		if !isTurned {
			h.ground = min(h.ground, assumed)
		}
	}
	if e.isAsidePercent && isWhole(e.value) && !e.isPercent {
		h = share{e.value, e.aside, known}
		if averageWords.MatchString(s.rows[i].words) {
			h.ground = assumed
		}
	}
	if !isWhole(h.count) || !exists(h.percent) || h.percent.Value < 0 || h.percent.Value > 100 && h.ground != known {
		return share{}
	}
	return h
}

var percentFirst = lazy.Regexp(`\bpercent (?:[a-z]+ ){0,8}(?:n|no|number)(?: \||$)`)

// shareAcross reads a count whose percentage has the next column.
func (s *sheet) shareAcross(c, next *column, i int) share {
	count, beside := c.entries[i], next.entries[i]
	if !isWhole(count.value) || len(count.numbers()) > 1 || len(beside.numbers()) != 1 || count.isPercent ||
		onlyPercent.MatchString(c.lastWords) {
		return share{}
	}
	h := share{count.value, beside.aside, s.weigh(next, i, percentWords, averageWords)}
	if !exists(beside.aside) && (onlyPercent.MatchString(next.lastWords) || beside.isPercent && next.lastWords == "") {
		h.percent = beside.value
	}
	if !exists(h.percent) || h.percent.Value < 0 || h.percent.Value > 100 {
		return share{}
	}
	return h
}

var onlyPercent = wordsPattern(`^(?:percent\w*|pct)(?: of total)?$`)

func (c *shares) fitting(whole float64) (fits, all int) {
	for _, h := range c.at {
		if h.count.Value > 0 && (h.ground == known || h.isOf(whole)) {
			if all++; h.isOf(whole) {
				fits++
			}
		}
	}
	return fits, all
}

func (c *shares) usualWhole() float64 {
	if c.size() > 0 {
		return c.size()
	}
	// The largest counts pin a denominator down best.
	largest := slices.SortedFunc(slices.Values(c.at), func(a, b share) int {
		return cmp.Or(int(b.ground-a.ground), cmp.Compare(b.count.Value, a.count.Value))
	})
	const tried, widest, fewest = 8, 40, 4
	best, most := 0.0, 0
	for _, h := range largest[:min(tried, len(largest))] {
		least, greatest := h.wholes()
		step := math.Ceil((greatest - least + 1) / widest)
		for k := 0.0; h.exists() && k < widest && least+k*step <= greatest; k++ {
			if fits, all := c.fitting(least + k*step); fits > most && fits >= fewest && 3*fits >= 2*all {
				best, most = least+k*step, fits
			}
		}
	}
	return best
}

// checkShares holds each percentage to its count and to the denominators that the table offers.
func (s *sheet) checkShares() {
	s.shares = s.shareColumns()
	for _, c := range s.measures() {
		s.findCategories(c)
	}
	fits := make([][]float64, len(s.shares))
	for k, c := range s.shares {
		fits[k] = make([]float64, len(s.rows))
		for i, h := range c.at {
			if h.exists() {
				fits[k][i] = s.wholeOf(c, i)
			}
		}
	}
	for k, c := range s.shares {
		for i, h := range c.at {
			cells := []verify.Cell{h.percent, h.count}
			if whole := fits[k][i]; whole > 0 {
				s.hold(fmt.Sprintf("%s of %.0f is %s%%", h.count.Text, whole, h.percent.Text), cells...)
				c.entries[i].ofWhole = whole
				continue
			}
			var fitBeside, failBeside int
			for other := range s.shares {
				if own := s.shares[other]; other != k && own.at[i].count.Value > 0 && own.at[i].isOf(own.usual) {
					fitBeside++
				} else if other != k && own.at[i].exists() && fits[other][i] == 0 {
					failBeside++
				}
			}
			if h.exists() {
				s.doubtShare(c, i, fitBeside, failBeside)
			}
		}
	}
}

// wholeOf returns the denominator that gives a percentage, or zero.
func (s *sheet) wholeOf(c *shares, i int) float64 {
	h := c.at[i]
	candidates := slices.Concat([]float64{c.usual}, c.sizes, s.rows[i].sizes)
	if i := slices.IndexFunc(candidates, h.isOf); i >= 0 {
		return candidates[i]
	}
	if whole := c.runAround(i); whole > 0 {
		return whole
	}
	// Any other denominator may fit by chance, so it must be so in a second cell too.
	for _, source := range s.sourcesOfWholes(i) {
		if whole := source(c, i); h.isOf(whole) && s.isUsedAgain(source, c, i) {
			return whole
		}
	}
	return 0
}

// runAround returns the sum of some neighbouring counts, if each of them is its percentage of that.
func (c *shares) runAround(i int) float64 {
	const longest = 25
	for from := i; from >= max(0, i-longest) && c.at[from].exists(); from-- {
		var sum float64
		least, most, unusual := 0.0, math.Inf(1), 0
		for to := from; to < min(len(c.at), from+longest) && c.at[to].exists() && least <= most; to++ {
			low, high := c.at[to].wholes()
			sum, least, most = sum+c.at[to].count.Value, max(least, low), min(most, high)
			if !c.at[to].isOf(c.usual) {
				unusual++
			}
			// One slip among sound counts may happen to be of their sum, if that is above their N.
			if to >= i && to > from && least <= sum && sum <= most && (unusual > 1 || sum < c.usual) {
				return sum
			}
		}
	}
	return 0
}

// wholeSource gives a denominator for any cell.
type wholeSource func(c *shares, i int) float64

// countAt returns a cell's count, or zero.
func (s *sheet) countAt(c *column, i int) float64 {
	for _, own := range s.shares {
		if own.column == c && own.at[i].exists() {
			return own.at[i].count.Value
		}
	}
	if e := c.entries[i]; isWhole(e.part) {
		return e.part.Value
	} else if isWhole(e.value) && !e.isPercent {
		return e.value.Value
	}
	return 0
}

// sourcesOfWholes has a count in another row, one in another column, a sum along the row, and a number in the words.
func (s *sheet) sourcesOfWholes(row int) (sources []wholeSource) {
	const reach = 60
	for other := max(0, row-reach); other < min(len(s.rows), row+reach); other++ {
		if other != row {
			sources = append(sources, func(c *shares, _ int) float64 { return s.countAt(c.column, other) })
		}
	}
	for _, other := range s.columns[:min(len(s.columns), reach)] {
		sources = append(sources, func(c *shares, i int) float64 {
			if other == c.column {
				return 0
			}
			return s.countAt(other, i)
		}, func(*shares, int) float64 { return other.size() })
	}
	for from := range min(len(s.shares), reach) {
		for to := from + 2; to <= min(len(s.shares), from+8); to++ {
			sources = append(sources, func(c *shares, i int) (sum float64) {
				for _, other := range s.shares[from:to] {
					sum += other.at[i].count.Value
				}
				return sum
			}, func(*shares, int) (sum float64) {
				for _, other := range s.shares[from:to] {
					sum += other.size()
				}
				return sum
			})
		}
	}
	return sources
}

// isUsedAgain reports that a source also serves a cell beside, above or below, which its usual denominator does not.
func (s *sheet) isUsedAgain(source wholeSource, c *shares, i int) bool {
	serves := func(c *shares, i int) bool {
		return i >= 0 && i < len(c.at) && c.at[i].count.Value > 0 && c.at[i].isOf(source(c, i)) && !c.at[i].isOf(c.usual)
	}
	return serves(c, i-1) || serves(c, i+1) ||
		slices.ContainsFunc(s.shares, func(other *shares) bool { return other != c && serves(other, i) })
}

// doubtShare decides what to say of a percentage that no denominator of the table gives. fitBeside and failBeside count
// the other percentages in its row that are of their column's usual denominator, and those that are of none.
func (s *sheet) doubtShare(c *shares, i, fitBeside, failBeside int) {
	h := c.at[i]
	least, most := h.wholes()
	fits, all := c.fitting(c.usual)
	isUsual := c.usual > 0 && (2*fits >= all || fitBeside > 0 && 4*fits >= all)
	isCrude := !s.says(c.column, i, adjustedWords) && !s.says(c.column, i, rateWords) && !weightWords.MatchString(s.around)
	isMeant := h.ground == known || fitBeside > 0 && failBeside == 0 && s.rows[i].words != "" && isWhole(c.value(i))
	fault := fmt.Sprintf("%s of %.0f is %s%%", h.count.Text, c.usual, exhibit.Fixed(2)(100*h.count.Value/c.usual))
	o := verify.Outcome{Cells: []verify.Cell{h.percent, h.count}, Fault: fault}
	isImpossible := least > min(most, c.usual)
	switch {
	case !isMeant || !isCrude || h.count.Value == 0 && h.percent.Value == 0:
		return
	case !isUsual && least > most && h.ground == known && fits > 0:
		o.Fault = "no denominator makes " + h.count.Text + " that percentage"
		s.alarm(Query, o, len(o.Cells))
	case !isUsual && isImpossible && h.ground == known && h.count.Value <= c.size() && fitBeside > 0:
		s.alarm(Query, o, len(o.Cells))
	case !isUsual:
	case isImpossible && h.ground == known && c.size() > 0 && h.count.Value <= c.usual && !s.mayHaveOtherWhole(c, i):
		o.Fault += ", and no smaller denominator gives it either"
		s.alarm(Conflict, o, len(o.Cells))
	case isImpossible && h.count.Value <= c.usual:
		s.alarm(Query, o, len(o.Cells))
	case c.entries[i].isOfAll:
		o.Fault += ", and the rows under its heading add up to that"
		s.alarm(Query, o, len(o.Cells))
	case failBeside == 0 && !c.sharesWhole(i) && !s.mayHaveOtherWhole(c, i) && (fitBeside > 0 || !missingWords.MatchString(s.around)):
		o.Fault += ", unless some data are missing"
		s.alarm(Query, o, len(o.Cells))
	}
	c.entries[i].doubt = "the table gives no denominator that fits it"
}

var weightWords = wordsPattern(`weighted|weights|imputed|imputation`)

// sharesWhole reports that a neighbour in the column is not of the usual denominator either, and may have this one's.
func (c *shares) sharesWhole(i int) bool {
	least, most := c.at[i].wholes()
	return slices.ContainsFunc([]int{i - 1, i + 1}, func(k int) bool {
		if k < 0 || k >= len(c.at) || !c.at[k].exists() || c.at[k].isOf(c.usual) {
			return false
		}
		low, high := c.at[k].wholes()
		return max(least, low) <= min(most, high)
	})
}

// mayHaveOtherWhole reports a footnote's mark on the row or the cell, or a fitting number in the footnotes or just above.
func (s *sheet) mayHaveOtherWhole(c *shares, i int) bool {
	h := c.at[i]
	return s.rows[i].isMarked && missingWords.MatchString(s.around) || hasMark(c.entries[i].text) ||
		slices.ContainsFunc(s.counts, h.isOf) && s.rows[i].isMarked || i > 0 && h.isOf(s.countAt(c.column, i-1))
}

// checkFractions is for 12/40 (30%), and for a rate with its events and its time at risk.
func (s *sheet) checkFractions(c *column) {
	scaleOf := func(e *entry) float64 {
		low, high := limitsOf(e.value)
		for _, scale := range []float64{100, 1, 1e3, 1e4, 1e5, 1e6} {
			if scale*e.part.Value/e.whole.High <= high && scale*e.part.Value/e.whole.Low >= low {
				return scale
			}
		}
		return 0
	}
	isFraction := func(e *entry) bool { return exists(e.value) && exists(e.part) && e.whole.Low > 0 }
	scales, fractions := map[float64]int{}, c.count(isFraction)
	for _, e := range c.entries {
		if isFraction(e) {
			scales[scaleOf(e)]++
		}
	}
	for i, e := range c.entries {
		if !isFraction(e) {
			continue
		}
		isRate := s.says(c, i, rateWords) || s.says(c, i, timeWords)
		isPercent := e.isPercent || e.isAsidePercent || !isRate && s.weigh(c, i, percentWords, averageWords) == known
		scale := 100.0
		for _, other := range []float64{1, 1e3, 1e4, 1e5, 1e6} {
			if !isPercent && scales[other] > scales[scale] {
				scale = other
			}
		}
		low, high := limitsOf(e.value)
		exact := scale * e.part.Value / e.whole.Value
		o := verify.Outcome{Cells: []verify.Cell{e.value}, Fault: fmt.Sprintf("%s of %s is %s%s", e.part.Text,
			e.whole.Text, exhibit.Fixed(2)(exact), unitOf(scale))}
		switch isCrude := !s.says(c, i, adjustedWords) && !weightWords.MatchString(s.around); {
		case low <= exact && exact <= high || !isPercent && scaleOf(e) > 0:
			s.hold("it is the quotient of its fraction", e.value)
		case isPercent && isCrude && isWhole(e.part) && isWhole(e.whole) && e.part.Value <= e.whole.Value &&
			!hasMark(e.text) && !s.says(c, i, timeWords):
			s.alarm(Conflict, o, 1)
		case 2*scales[scale] >= fractions:
			s.alarm(Query, o, 1)
		}
	}
}

func unitOf(scale float64) string {
	if scale == 100 {
		return "%"
	}
	return " per " + exhibit.Fixed(0)(scale)
}

var timeWords = wordsPattern(`(?:person|patient|child) (?:years?|months?|days?|time)|pyr?s?|pyar`)
