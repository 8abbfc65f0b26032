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
	// usualFits is how many of all its percentages are of that.
	usualFits, all int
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
			own.usualFits, own.all = own.fitting(own.usual)
			all = append(all, own)
		}
	}
	return all
}

// shareAt returns the share that was read in a cell, which may not exist.
func (s *sheet) shareAt(c *column, i int) share {
	for _, own := range s.shares {
		if own.column == c {
			return own.at[i]
		}
	}
	return share{}
}

// shareIn reads 12 (30%), 12 (30) or 30.0 (12).
func (s *sheet) shareIn(c *column, i int) share {
	e := c.entries[i]
	h := share{e.value, e.aside, s.weigh(c, i, percentWords, averageWords)}
	isTurned := e.isPercent && !e.isAsidePercent || !e.isAsidePercent &&
		percentFirst.MatchString(strings.Join(s.wordsAt(c, i), " | "))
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

// doubtShare decides what to say of a percentage that no denominator of the table gives. fitBeside and failBeside count
// the other percentages in its row that are of their column's usual denominator, and those that are of none.
func (s *sheet) doubtShare(c *shares, i, fitBeside, failBeside int) {
	h := c.at[i]
	least, most := h.wholes()
	fits, all := c.usualFits, c.all
	isUsual := c.usual > 0 && (2*fits >= all || fitBeside > 0 && 4*fits >= all)
	isCrude := !s.says(c.column, i, adjustedWords) && !s.says(c.column, i, rateWords) && !weightWords.MatchString(s.around)
	isAmongShares := i > 0 && i+1 < len(c.at) && c.at[i-1].isOf(c.usual) && c.at[i+1].isOf(c.usual) &&
		!strings.ContainsAny(strings.Join(s.rows[i].labels, ""), "(,") && !s.says(c.column, i, averageWords)
	if h.ground == known && fitBeside == 0 && s.mayBeUnit(c, i) {
		h.ground = assumed
	}
	isMeant := h.ground == known || (fitBeside > 0 && failBeside == 0 || isAmongShares) && isWhole(c.value(i))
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
	case isImpossible && h.ground == known && c.size() > 0 && h.count.Value <= c.usual && !s.mayHaveOtherWhole(c, i) &&
		!slices.ContainsFunc(s.rowSums(), func(sum wholeSource) bool { return h.isOf(sum(c, i)) }):
		o.Fault += ", and no smaller denominator gives it either"
		s.alarm(Conflict, o, len(o.Cells))
	case isImpossible && h.count.Value <= c.usual:
		s.alarm(Query, o, len(o.Cells))
	case c.entries[i].isOfAll:
		o.Fault += ", and the rows under its heading add up to that"
		s.alarm(Query, o, len(o.Cells))
	case failBeside == 0 && !c.sharesWhole(i) && !s.mayHaveOtherWhole(c, i) &&
		(fitBeside > 0 || !missingWords.MatchString(s.around)):
		o.Fault += ", unless some data are missing"
		s.alarm(Query, o, len(o.Cells))
	}
	c.entries[i].doubt = "the table gives no denominator that fits it"
}

// mayBeUnit reports a sign for percent that may be a unit, as of an ejection fraction with its standard deviation.
func (s *sheet) mayBeUnit(c *shares, i int) bool {
	e, h, label := c.entries[i], c.at[i], s.rows[i].words
	if e.isAsidePercent {
		return false
	}
	if percentWords.MatchString(label) && !countAndPercent.MatchString(label) {
		return true
	}
	words := append(s.wordsAt(c.column, i), s.around)
	isOneCell := h.percent.Address == h.count.Address
	return isOneCell && !e.isPercent && !slices.ContainsFunc(words, countAndPercent.MatchString)
}

var countAndPercent = wordsPattern(`(?:n|no|numbers?|counts?|frequency)\b.{0,30}\bpercent\w*|` +
	`percent\w*\b.{0,40}\b(?:n|no|number)`)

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
