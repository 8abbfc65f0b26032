package audit

import (
	"slices"
	"strings"

	"example.org/graunt/analysis/verify"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/tablefile"
)

func (s *sheet) readRows(body [][]tablefile.Cell, labels, values []int, n notation) {
	var section string
	isAfterHeading := false
	// heads are the lines above that a line lies under, each less indented than the next.
	var heads []tablefile.Cell
	for i, cells := range body {
		entries := make([]*entry, len(values))
		for k, j := range values {
			entries[k] = n.read(cells[j].Text)
			s.cells[[2]int{s.firstOfBody + i, j}] = entries[k]
		}
		stub := stubOf(cells, labels)
		hasNumbers := slices.ContainsFunc(entries, func(e *entry) bool { return len(e.numbers()) > 0 })
		if !hasNumbers && filled(cells) <= 2 {
			if filled(cells) > 0 {
				section, isAfterHeading = "", true
				heads = append(headsOf(heads, stub, true), tablefile.Cell{Text: stub.Text, Indent: stub.Indent,
					JoinsLeft: true})
			}
			if filled(cells) == 1 {
				section = cells[0].Text
			}
			continue
		}
		if pairedLabel.MatchString(stub.Text) {
			for _, e := range entries {
				e.lower, e.upper = verify.Cell{}, verify.Cell{}
			}
		}
		if len(s.rows) > 0 && s.joinBelow(entries, stub.Text == "") {
			for k, j := range values {
				s.cells[[2]int{s.firstOfBody + i, j}] = s.columns[k].entries[len(s.rows)-1]
			}
			continue
		}
		heads = headsOf(heads, stub, false)
		s.addRow(row{section: section, indent: stub.Indent}, cells, labels, heads, isAfterHeading && stub.Text != "")
		heads, isAfterHeading = append(heads, stub), false
		for k, c := range s.columns {
			c.entries = append(c.entries, entries[k])
		}
	}
}

// pairedLabel is one such as Male:Female, whose two numbers are no limits.
var pairedLabel = lazy.Regexp(`^\pL+ ?[:/] ?\pL+(?: ratio)?$`)

// stubOf returns a line's last label. One in a later column counts as indented.
func stubOf(cells []tablefile.Cell, labels []int) (stub tablefile.Cell) {
	const columnIndent = 100
	for k, j := range labels {
		if cells[j].Text != "" {
			stub = tablefile.Cell{Text: cells[j].Text, Indent: cells[j].Indent + k*columnIndent}
		}
	}
	if len(labels) == 0 && !hasNumbers(append([]tablefile.Cell{{}}, cells[0])) {
		stub.Text = cells[0].Text
	}
	return stub
}

// headsOf keeps the lines that a new one lies under. A heading, which JoinsLeft marks, also heads lines that are level
// with it, until an indented line has shown that its own are indented.
func headsOf(heads []tablefile.Cell, stub tablefile.Cell, isHeading bool) []tablefile.Cell {
	wasDeeper := false
	for len(heads) > 0 {
		last := heads[len(heads)-1]
		if last.Indent < stub.Indent || last.Indent == stub.Indent && last.JoinsLeft && !isHeading && !wasDeeper {
			break
		}
		heads, wasDeeper = heads[:len(heads)-1], last.Indent > stub.Indent
	}
	return heads
}

func (s *sheet) addRow(r row, cells []tablefile.Cell, labels []int, heads []tablefile.Cell, startsAnew bool) {
	// An empty label repeats the one above it.
	isUnlabelled := !startsAnew
	for k, j := range labels {
		text := oneLine(cells[j].Text)
		if isUnlabelled = isUnlabelled && text == ""; isUnlabelled && len(s.rows) > 0 {
			text = s.rows[len(s.rows)-1].labels[k]
		}
		r.labels = append(r.labels, text)
	}
	var above []string
	for _, head := range heads {
		above = append(above, head.Text)
	}
	own := slices.DeleteFunc(slices.Clone(r.labels), func(label string) bool { return label == "" })
	if len(own) > 0 {
		r.words = wordsOf(own[len(own)-1])
		above = slices.Compact(append(above, own[:len(own)-1]...))
	}
	all := strings.Join(slices.Concat(above, own), " ")
	r.above, r.sizes, r.isMarked = wordsOf(strings.Join(above, " ")), countsIn(all, sizeText), hasMark(all)
	r.isPartOfAnother = partOfAnother.MatchString(r.words)
	s.rows = append(s.rows, r)
}

// joinBelow takes a line of intervals for those of the numbers above them. A line with a label of its own needs brackets.
func (s *sheet) joinBelow(below []*entry, isUnlabelled bool) bool {
	last := len(s.rows) - 1
	if pairedLabel.MatchString(strings.Join(s.rows[last].labels, " ")) {
		return false
	}
	for k, e := range below {
		above := s.columns[k].entries[last]
		isBracketed := strings.ContainsAny(e.text[:min(len(e.text), 1)], "([")
		if len(e.numbers()) > 0 && (!hasLimits(e) || hasValue(e) || !hasValue(above) || hasLimits(above) ||
			!isUnlabelled && !isBracketed) {
			return false
		}
	}
	for k, e := range below {
		if above := s.columns[k].entries[last]; hasLimits(e) {
			above.text += " (" + strings.Trim(e.text, "()[]") + ")"
			above.lower, above.upper = e.lower, e.upper
		}
	}
	return slices.ContainsFunc(below, hasLimits)
}
