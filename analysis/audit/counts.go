package audit

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis/verify"
)

// This file adds up the counts of groups: along a row to a column of totals, and down some rows to a column's N.

// countCell returns a cell's count, which is exact. It does not exist for a mean, a median or a rate.
func (s *sheet) countCell(c *column, i int) verify.Cell {
	e := c.entries[i]
	count := e.value
	switch h := s.shareAt(c, i); {
	case h.exists():
		if h.ground != known && e.ofWhole == 0 && !h.isOf(c.size()) {
			return verify.Cell{}
		}
		count = h.count
	case exists(e.part):
		count = e.part
	case len(e.numbers()) > 1, e.isPercent, e.hasSpread, count.High-count.Low > 1.5,
		s.says(c, i, averageWords), s.says(c, i, rateWords),
		onlyPercent.MatchString(c.lastWords) && c.size() == 0:
		return verify.Cell{}
	}
	if !isWhole(count) {
		return verify.Cell{}
	}
	count.Low, count.High = count.Value, count.Value
	return count
}

// checkGroupTotals holds a column to the neighbours that make it up: those whose Ns add up to its own, or else those
// whose counts add up to its own in most rows.
func (s *sheet) checkGroupTotals() {
	var columns []*column
	var counts [][]verify.Cell
	for _, c := range s.measures() {
		own := make([]verify.Cell, len(s.rows))
		for i := range own {
			own[i] = s.countCell(c, i)
		}
		if slices.ContainsFunc(own, exists) && !isModelled(c) {
			columns, counts = append(columns, c), append(counts, own)
		}
	}
	const mostParts, mostColumns = 10, 40
	for total := range min(len(columns), mostColumns) {
		for from := range min(len(columns), mostColumns) {
			for step := 1; step <= 3; step++ {
				var parts []int
				for k := from; k < len(columns) && k != total && len(parts) < mostParts; k += step {
					if parts = append(parts, k); len(parts) > 1 {
						s.checkGroupTotal(columns, counts, total, parts)
					}
				}
			}
		}
	}
}

func (s *sheet) checkGroupTotal(columns []*column, counts [][]verify.Cell, total int, parts []int) {
	var size float64
	for _, k := range parts {
		size += columns[k].size()
	}
	areSized := size > 0 && size == columns[total].size() &&
		!slices.ContainsFunc(parts, func(k int) bool { return columns[k].size() == 0 })
	if areSized {
		s.checkGroupMeans(columns, total, parts)
	}
	var sound, faults []verify.Outcome
	for i := range s.rows {
		var cells []verify.Cell
		for _, k := range parts {
			if cell := counts[k][i]; exists(cell) || hasDigit(columns[k].entries[i].text) {
				cells = append(cells, cell)
			}
		}
		if len(cells) < 2 || !(counts[total][i].Value > 0) {
			continue
		}
		if o := verify.Sum(counts[total][i], "its parts", cells...); o.Holds() {
			sound = append(sound, o)
		} else if o.Fault != "" && (areSized || shortfall(o) < 2*o.Cells[0].Value) &&
			(!isAverageOf(o) || len(columns[total].entries[i].numbers()) > 1) {
			faults = append(faults, o)
		}
		if len(faults) > 3 && len(faults) > len(sound) {
			return
		}
	}
	isNamed := totalWords.MatchString(columns[total].words)
	isShown := len(sound) >= 3*max(1, len(faults)) && (isNamed || len(sound) > 4)
	if !isShown && (!areSized || len(sound) < len(faults)) {
		return
	}
	for _, o := range sound {
		s.hold("the parts add up to their total", o.Cells...)
		s.byPlace[o.Cells[0].Address].isSum = true
	}
	for _, o := range faults {
		s.later = append(s.later, laterSum{o, areSized})
	}
}

// checkGroupMeans wants the mean or the median of all to lie between those of its groups.
func (s *sheet) checkGroupMeans(columns []*column, total int, parts []int) {
	var outcomes []verify.Outcome
	holding := 0
	for i := range s.rows {
		whole := columns[total]
		if !s.says(whole, i, meanOrMedian) && !whole.entries[i].hasSpread || s.says(whole, i, adjustedWords) ||
			exists(s.countCell(whole, i)) || averageWords.MatchString(s.rows[i].words) &&
			!meanOrMedian.MatchString(s.rows[i].words) {
			continue
		}
		var cells []verify.Cell
		for _, k := range parts {
			cells = append(cells, columns[k].value(i))
		}
		if o := verify.Between(whole.value(i), "those of its groups", cells...); o.Holds() {
			s.hold("the average of all lies between those of its groups", o.Cells...)
			holding++
		} else if o.Fault != "" {
			outcomes = append(outcomes, o)
		}
	}
	for k := 0; k < len(outcomes) && holding >= 2*len(outcomes); k++ {
		s.alarm(Query, outcomes[k], 1)
	}
}

var meanOrMedian = wordsPattern(`means?|medians?`)

// isAverageOf reports a total that lies between its parts, and so is more likely a median than a sum.
func isAverageOf(sum verify.Outcome) bool {
	return verify.Between(sum.Cells[0], "", sum.Cells[1:]...).Holds()
}

// askOfTotals asks about each total that no set of columns adds up to, unless a cell of it has an alarm already.
func (s *sheet) askOfTotals() {
	for _, o := range s.later {
		if (o.areSized || !s.byPlace[o.Cells[0].Address].isSum) && !slices.ContainsFunc(o.Cells, s.hasAlarm) {
			s.alarm(Query, o.Outcome, len(o.Cells))
		}
	}
}

// laterSum is one that failed. Another set of columns may yet explain it, unless the Ns say that these are the parts.
type laterSum struct {
	verify.Outcome
	areSized bool
}

func (s *sheet) hasAlarm(c verify.Cell) bool {
	e := s.byPlace[c.Address]
	return len(e.faults)+len(e.queries) > 0
}

// findCategories finds the rows under one heading that add up to their column's N. They need not, so none is a fault.
func (s *sheet) findCategories(c *column) {
	for from := 0; from < len(s.rows) && c.size() > 0; {
		to := from + 1
		for to < len(s.rows) && s.rows[to].above == s.rows[from].above {
			to++
		}
		var cells []verify.Cell
		var sum float64
		for i := from; i < to; i++ {
			cell := s.countCell(c, i)
			if e := c.entries[i]; !exists(cell) && isWhole(e.value) && exists(e.aside) && !s.says(c, i, averageWords) {
				cell = e.value
			}
			if exists(cell) {
				cells, sum = append(cells, cell), sum+cell.Value
			}
		}
		if len(cells) > 1 && sum == c.size() {
			s.hold(fmt.Sprintf("the rows under its heading add up to %.0f", sum), cells...)
			for _, cell := range cells {
				s.byPlace[cell.Address].isOfAll = true
			}
		}
		from = to
	}
}
