package audit

import (
	"math"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
)

var (
	totalLabel = lazy.Regexp(`^(?:(?:grand |sub ?)?totals?\b.*|.* (?:sub)?total|overall|combined|sum|` +
		`persons|both(?: sexes)?|all(?: (?:ages?|age groups|sexes|persons|places|countries|regions|causes|years))?)$`)
	partOfAnother = wordsPattern(`of which|of whom|including|incl|excluding|excl|without`)
	sexWords      = wordsPattern(`males?|females?|men|women`)
)

func isTotal(label string) bool { return totalLabel.MatchString(wordsOf(label)) }

// group is a row that is a total, with each set of rows that it may be the total of.
type group struct {
	total int
	parts [][]int
}

// isNested reports an indented row that is a part of a row with numbers, which stands for it in a sum.
func isNested(rows []row, i int) bool {
	const reach = 30
	for k := i - 1; k >= max(0, i-reach) && rows[k].section == rows[i].section; k-- {
		if rows[k].indent < rows[i].indent {
			return !isTotal(rows[k].words) && len(rows[i].labels) == 1
		}
	}
	return false
}

func (s *sheet) groups() []group {
	if len(s.rows[0].labels) == 0 {
		return nil
	}
	totals := make([][]bool, len(s.rows))
	for i, r := range s.rows {
		for _, label := range r.labels {
			totals[i] = append(totals[i], isTotal(label))
		}
	}
	var groups []group
	// Each total is held against every row.
	const mostComparisons = 50_000_000
	comparisons := 0
	for i, own := range s.rows {
		g := group{total: i}
		for k := range own.labels {
			if totals[i][k] && comparisons > mostComparisons {
				for _, c := range s.columns {
					c.entries[i].doubt = "the table has too many totals to check them all; split it"
				}
			} else if totals[i][k] {
				comparisons += len(s.rows)
				g.parts = append(g.parts, s.partsOf(i, k, totals)...)
			}
		}
		if g.parts = slices.DeleteFunc(g.parts, func(rows []int) bool { return len(rows) < 2 }); len(g.parts) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

// partsOf returns the readings of a row whose k-th label is a total: it is that of the rows
// up to the next total above it or below it, of all the rows, or of the other totals.
func (s *sheet) partsOf(total, k int, totals [][]bool) [][]int {
	own := s.rows[total]
	var all, otherTotals []int
	for i, r := range s.rows {
		isAlike := true
		for j, label := range r.labels {
			isAlike = isAlike && (j == k || label == own.labels[j] || own.labels[j] == "" && !totals[i][j])
		}
		switch {
		case i == total || !isAlike || r.isPartOfAnother || r.indent > own.indent && isNested(s.rows, i):
		case totals[i][k]:
			otherTotals = append(otherTotals, i)
		default:
			all = append(all, i)
		}
	}
	run := func(step int) []int {
		var rows []int
		for i := total + step; i >= 0 && i < len(s.rows) && !slices.Contains(otherTotals, i); i += step {
			if _, isPart := slices.BinarySearch(all, i); isPart {
				if len(rows) > 0 && s.rows[i].section != s.rows[rows[0]].section {
					break
				}
				rows = append(rows, i)
			}
		}
		return rows
	}
	readings := [][]int{run(-1), run(1), all, otherTotals}
	// Each section may divide the whole in a way of its own, as by sex and then by age.
	for from := 0; from < len(all); {
		to := from + 1
		for to < len(all) && s.rows[all[to]].section == s.rows[all[from]].section {
			to++
		}
		readings, from = append(readings, all[from:to]), to
	}
	return readings
}

// tally is what one column says of one group.
type tally struct {
	sum, between verify.Outcome
	// rows are the parts of the sum.
	rows []int
}

// tallyOf prefers a reading that holds, and else takes the nearest.
func (s *sheet) tallyOf(c *column, g group) tally {
	var t tally
	// A count with its percentage is exact.
	valueAt := func(i int) verify.Cell {
		if len(c.entries[i].numbers()) > 1 && !hasLimits(c.entries[i]) {
			return s.countCell(c, i)
		}
		return c.value(i)
	}
	if s.says(c, g.total, averageWords) || c.entries[g.total].hasSpread || c.role == Ratio {
		return t
	}
	nearest := math.Inf(1)
	for _, rows := range g.parts {
		var parts []verify.Cell
		gap := valueAt(g.total).Value
		for _, i := range rows {
			parts, gap = append(parts, valueAt(i)), gap-valueAt(i).Value
		}
		sum := verify.Sum(valueAt(g.total), "its parts", parts...)
		between := verify.Between(valueAt(g.total), "its parts", parts...)
		if sum.Holds() || !t.sum.Holds() && sum.Fault != "" && math.Abs(gap) < nearest {
			t.sum, t.rows, nearest = sum, rows, math.Abs(gap)
		}
		if between.Holds() || t.between.Cells == nil {
			t.between = between
		}
	}
	return t
}

func isModelled(c *column) bool { return c.role == Expected || c.role == Excess }

// checkTotalRows asks a count's total to be the sum of its parts, and an observed rate's to lie between them.
// Parts may be unlisted, and a total may have a model of its own, so the rest of the table must show that they add up.
func (s *sheet) checkTotalRows() {
	groups, columns := s.groups(), s.measures()
	tallies := make([][]tally, len(columns))
	for j, c := range columns {
		for _, g := range groups {
			tallies[j] = append(tallies[j], s.tallyOf(c, g))
		}
	}
	for j, c := range columns {
		var sums, betweens int
		for _, t := range tallies[j] {
			if t.sum.Holds() {
				sums++
			} else if t.between.Holds() {
				betweens++
			}
		}
		isCount := having(Observed, Expected, Excess, Deaths, Population)(c) && !c.isRate ||
			c.count(func(e *entry) bool { return e.ofWhole > 0 }) > 0
		isUsual := func(times int) bool { return times >= 2 && len(groups)-times <= max(1, len(groups)/5) }
		for k, t := range tallies[j] {
			switch {
			case t.sum.Holds() && (isCount || c.role == "" || isUsual(sums)):
				s.hold("the parts add up to their total", t.sum.Cells...)
			case t.sum.Fault != "" && (isUsual(sums) || isCount && !t.between.Holds() && betweens == 0):
				// One that is over twice their sum is not these rows' total.
				isOfThese := shortfall(t.sum) > -t.sum.Cells[0].Value/2
				isShown := isUsual(sums) && isOfThese || addsUpElsewhere(columns, tallies, j, k)
				isOnly := !isModelled(c) && len(columns) == 1 && len(t.sum.Cells) == len(s.rows)
				// Parts that are not listed, or that overlap, would explain any other.
				isImpossible := isCount && !isModelled(c) && shortfall(t.sum) > 0 && s.areApart(t.rows) &&
					!hasSubtotal(t.sum.Cells[1:])
				s.faultTotal(t.sum, isShown || isOnly || isImpossible, isImpossible)
			case t.between.Holds() && having(Observed, Rate)(c):
				s.hold("the total lies between its parts", t.between.Cells[0])
			case t.between.Fault != "" && having(Observed, Rate)(c) &&
				(isUsual(betweens) || c.isRate && s.areSexes(groups[k])):
				s.faultTotal(t.between, true, c.isRate && s.areSexes(groups[k]))
			}
		}
	}
}

// addsUpElsewhere reports that the group's other columns of the same kind add up, and that one does.
func addsUpElsewhere(columns []*column, tallies [][]tally, j, k int) bool {
	found := false
	for other, c := range columns {
		if other == j || c.isRate || !having(Observed, Expected, Excess, Deaths, Population, "")(c) {
			continue
		}
		holds := tallies[other][k].sum.Holds()
		// Unlisted deaths, such as those of unknown age, have no population.
		found = found || holds && (isModelled(c) || !isModelled(columns[j])) && c.role != Population
	}
	return found
}

// shortfall is how far a total lies below the sum of its parts. No unlisted part explains one above zero.
func shortfall(sum verify.Outcome) float64 {
	gap := -sum.Cells[0].Value
	for _, part := range sum.Cells[1:] {
		gap += part.Value
	}
	return gap
}

// apartWords name what divides people, so that nobody is in two rows.
var apartWords = wordsPattern(`ages?|sex|gender|places?|regions?|countr(?:y|ies)|states?|provinces?|count(?:y|ies)|` +
	`districts?|years?|months?|weeks?`)

// areApart reports rows that the header of their labels states to be of different people, and of which none holds another.
func (s *sheet) areApart(rows []int) bool {
	if len(s.rows[0].labels) != 1 || !apartWords.MatchString(wordsOf(strings.Join(s.headers[0], " "))) {
		return false
	}
	var ages []analysis.AgeGroup
	for _, i := range rows {
		age, err := analysis.ParseAge(asAge(s.rows[i].labels[0]))
		overlaps := func(other analysis.AgeGroup) bool { return age.From < other.To && other.From < age.To }
		if s.rows[i].above != s.rows[rows[0]].above || err == nil && slices.ContainsFunc(ages, overlaps) {
			return false
		} else if err == nil {
			ages = append(ages, age)
		}
	}
	return true
}

// hasSubtotal reports a part that is the sum of some just after it or just before it, as a region among its districts.
func hasSubtotal(parts []verify.Cell) bool {
	const longest = 300
	for i, part := range parts {
		for _, step := range []int{1, -1} {
			var sum float64
			for k, n := i+step, 1; k >= 0 && k < len(parts) && n <= longest && sum < part.Value; k, n = k+step, n+1 {
				if sum += parts[k].Value; n > 1 && sum == part.Value {
					return true
				}
			}
		}
	}
	return false
}

func (s *sheet) areSexes(g group) bool {
	return len(g.parts[0]) == 2 && !slices.ContainsFunc(g.parts[0], func(i int) bool {
		return !sexWords.MatchString(wordsOf(strings.Join(s.rows[i].labels, " ")))
	})
}

// faultTotal blames the total alone, and not even that if a part is known to be in doubt.
func (s *sheet) faultTotal(o verify.Outcome, isShown, isImpossible bool) {
	total := s.byPlace[o.Cells[0].Address]
	switch {
	case slices.ContainsFunc(o.Cells[1:], s.hasAlarm):
		total.doubt = o.Fault + ", and one of them is in doubt"
	case isImpossible:
		s.alarm(Conflict, o, 1)
	case isShown:
		s.alarm(Query, o, 1)
	default:
		total.doubt = o.Fault + "; the total may hold parts that are not listed, or have a model of its own"
	}
}

// checkTotalColumn holds a column such as Total to the neighbours of its kind, such as Men and Women.
func (s *sheet) checkTotalColumn(c *column) {
	// Counts with their percentages, and averages with their spread, are for checkGroupTotals.
	if !totalWords.MatchString(c.context) || averageWords.MatchString(c.words) ||
		c.count(func(e *entry) bool { return exists(e.aside) || exists(e.part) || e.hasSpread }) > 0 {
		return
	}
	stratum := strings.Fields(totalWords.ReplaceAllString(c.context, ""))
	kin := slices.DeleteFunc(s.measures(), func(other *column) bool {
		isAlike := other.role == c.role || other.role == "" && c.role == Deaths
		words := strings.Fields(other.context)
		isOfOtherStratum := slices.ContainsFunc(stratum, func(word string) bool {
			return !slices.Contains(words, word)
		})
		return other != c && (!isAlike || other.isRate != c.isRate ||
			isOfOtherStratum || totalWords.MatchString(other.context))
	})
	at := slices.Index(kin, c)
	var readings []reading
	const mostParts = 30
	for n := 2; n <= mostParts; n++ {
		if at >= n {
			readings = append(readings, s.partsReadings(c, kin[at-n:at])...)
		}
		if at+n < len(kin) {
			readings = append(readings, s.partsReadings(c, kin[at+1:at+1+n])...)
		}
	}
	s.apply(c, readings)
}

func (s *sheet) partsReadings(total *column, parts []*column) []reading {
	cellsOf := func(i int) []verify.Cell {
		cells := make([]verify.Cell, len(parts))
		for k := 0; k < len(parts) && !s.says(total, i, averageWords); k++ {
			cells[k] = parts[k].value(i)
		}
		return cells
	}
	sum := func(i int) verify.Outcome { return verify.Sum(total.value(i), "its parts", cellsOf(i)...) }
	between := func(i int) verify.Outcome { return verify.Between(total.value(i), "its parts", cellsOf(i)...) }
	var above, below int
	for i := range total.entries {
		if o := sum(i); o.Fault != "" && shortfall(o) > 0 {
			below++
		} else if o.Fault != "" {
			above++
		}
	}
	var readings []reading
	// Several totals above their sums mean an unlisted part, or a model of the total's own.
	if !total.isRate && (above+below <= 1 || above == 0 && !isModelled(total)) {
		readings = append(readings, reading{trust: likely, rule: "the parts add up to their total", try: sum})
	}
	if !isModelled(total) && total.role != PScore && len(parts) == 2 && total.count(isNegative) == 0 {
		readings = append(readings, reading{trust: guessed, rule: "the total lies between its parts", try: between})
	}
	return readings
}

// noteRepeats adds, to a row in conflict, that its observed and
// expected numbers are another's. That alone could be chance.
func (s *sheet) noteRepeats() {
	for _, o := range slices.DeleteFunc(s.measures(), func(c *column) bool { return c.role != Observed }) {
		for _, e := range s.near(o, func(c *column) bool { return isExpected(c) && c.context == o.context }) {
			for i := range s.rows {
				if len(e.entries[i].faults) == 0 {
					continue
				}
				for j := range s.rows {
					if j != i && exists(o.value(i)) && o.value(j).Text == o.value(i).Text &&
						e.value(j).Text == e.value(i).Text {
						fault := "it and " + e.value(i).Text + " are also those of " + o.value(j).Row
						s.alarm(Conflict, verify.Outcome{Cells: []verify.Cell{o.value(i), e.value(i), o.value(j)},
							Fault: fault}, 2)
					}
				}
			}
		}
	}
}
