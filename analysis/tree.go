package analysis

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/graunt/analysis/internal/nesting"
)

// tree is the settled hierarchy of one part. A value is known by its position.
type tree struct {
	*nesting.Forest
	part   string
	values []string
	// positions has each value as it is spelt, and folded as [FoldLabel] gives it.
	positions, folded map[string]int
	// withRows is how many of the values have rows. The others are declared parents, and come last.
	withRows int
	children [][]int
	// shares has the sum of each whole's children over its own count.
	shares []float64
	// unlisted has the values that are declared to be in a whole, and have no rows.
	unlisted map[int][]string
}

func (s *settlement) settle() map[string]*tree {
	table := &Table{Series: s.series}
	places := table.Places()
	evidence := &evidence{table: table}
	trees := map[string]*tree{}
	for _, part := range partsOf(places) {
		t := &tree{part: part, positions: map[string]int{}, folded: map[string]int{}, unlisted: map[int][]string{}}
		for _, value := range valuesOf(part, s.stated.Listed, places) {
			t.add(value)
		}
		t.withRows = len(t.values)
		t.settle(s, evidence)
		trees[part] = t
	}
	return trees
}

func (t *tree) add(value string) {
	t.positions[value] = len(t.values)
	if _, isKnown := t.folded[FoldLabel(value)]; !isKnown {
		t.folded[FoldLabel(value)] = len(t.values)
	}
	t.values = append(t.values, value)
}

// find takes a value as a user may write it: in any letter case, and a country by any of its names.
func (t *tree) find(value string) (int, bool) {
	if i, ok := t.positions[value]; ok {
		return i, true
	}
	if i, ok := t.folded[FoldLabel(value)]; ok || t.part != PlacePart {
		return i, ok
	}
	country, err := ParsePlace(value)
	i, ok := t.positions[string(country)]
	return i, ok && err == nil
}

func (t *tree) hasRowsOf(value string) bool {
	i, ok := t.positions[value]
	return ok && i < t.withRows
}

func (t *tree) name(value int) string {
	if t.part == PlacePart {
		return Place(t.values[value]).Name()
	}
	return t.values[value]
}

func (t *tree) names(values []int) string {
	names := make([]string, len(values))
	for i, value := range values {
		names[i] = t.name(value)
	}
	slices.Sort(names)
	return FirstFew(names, 3)
}

func (t *tree) links() []Link {
	var links []Link
	for i, value := range t.values {
		if parent := t.Parent(i); parent != nesting.None {
			links = append(links, Link{t.part, value, t.values[parent]})
		}
	}
	return links
}

// holdsAll reports a value that is the total of all the others, or says that it is.
func (t *tree) holdsAll(value string) bool {
	whole, ok := t.positions[value]
	if !ok || t.Parent(whole) == nesting.None && t.isTotal(whole) {
		return true
	}
	for other := range t.values {
		if other != whole && !t.Holds(whole, other) && t.Across[other] == nil {
			return false
		}
	}
	return len(t.values) > 1 || t.isTotal(whole)
}

// isTotal reports a value whose whole label says that it holds the others.
func (t *tree) isTotal(value int) bool {
	if t.part != PlacePart {
		return Own{t.part, t.values[value]}.IsTotal()
	}
	place := Place(t.values[value])
	return place == AllPlaces || strings.EqualFold(string(place), "world") || strings.EqualFold(string(place), "global")
}

// settle takes the grounds in the order of their strength.
func (t *tree) settle(s *settlement, evidence *evidence) {
	declared := t.addParents(s.stated.Links)
	members := make([]nesting.Member, len(t.values))
	counts, areTimes := evidence.counts(t)
	var totals, countries, groups []int
	for i, value := range t.values[:t.withRows] {
		m := &members[i]
		m.Counts = counts[i]
		m.IsHinted = t.part != PlacePart && Own{t.part, value}.mentionsTotal()
		if m.IsCountry = t.part == PlacePart && Place(value).IsCountry(); m.IsCountry {
			countries = append(countries, i)
		}
		if t.isTotal(i) {
			totals = append(totals, i)
		} else if t.part == PlacePart && Place(value).IsGroupOfCountries() {
			groups = append(groups, i)
		}
	}
	t.Forest = nesting.New(members, areTimes)
	t.linkDeclared(declared)
	totals = slices.DeleteFunc(totals, func(total int) bool { return t.Parent(total) != nesting.None })
	for _, total := range totals {
		members[total].IsApart = true
	}
	for _, group := range groups {
		if len(countries) > 0 && !members[group].IsDeclared {
			members[group].IsApart = true
			t.Across[group] = countries
		}
	}
	t.linkByNames()
	for _, earlier := range s.earlier {
		t.linkAsIn(earlier.trees()[t.part])
	}
	t.Infer()
	t.linkToTotals(totals)
	t.children = t.Children()
	t.shares = make([]float64, len(t.values))
	for whole, parts := range t.children {
		if len(parts) > 0 {
			t.shares[whole] = t.Share(whole, slices.DeleteFunc(slices.Clone(parts), t.isAcross))
		}
	}
	t.doubtHints()
}

func (t *tree) isAcross(value int) bool { return t.Across[value] != nil }

// addParents returns the links of this part, and adds each parent without rows that has some value below it.
func (t *tree) addParents(all []Link) []Link {
	links := slices.DeleteFunc(slices.Clone(all), func(l Link) bool { return l.Part != t.part })
	for count := -1; count < len(t.values); {
		count = len(t.values)
		for _, link := range links {
			_, hasValue := t.find(link.Value)
			if _, hasParent := t.find(link.Parent); hasValue && !hasParent && link.Parent != "" {
				t.add(withoutMarks.Replace(link.Parent))
			}
		}
	}
	return links
}

func (t *tree) linkDeclared(links []Link) {
	for _, link := range links {
		value, hasValue := t.find(link.Value)
		parent, hasParent := t.find(link.Parent)
		hasParent = hasParent && link.Parent != ""
		if hasParent {
			t.Members[parent].IsDeclared = true
		}
		if hasValue {
			t.Members[value].IsDeclared = true
		}
		if hasValue && hasParent {
			t.Link(value, parent)
		} else if hasParent {
			t.unlisted[parent] = append(t.unlisted[parent], link.Value)
		}
	}
}

func (t *tree) linkByNames() {
	for i := 0; i < t.withRows && t.part == PlacePart; i++ {
		for _, name := range Place(t.values[i]).Wholes() {
			if whole, ok := t.positions[string(name)]; ok && !t.Members[whole].IsApart {
				t.Link(i, whole)
			}
		}
	}
}

// linkAsIn keeps what another table's hierarchy has for the values that are here too.
func (t *tree) linkAsIn(earlier *tree) {
	for i := 0; earlier != nil && i < len(earlier.values); i++ {
		part, ok := t.find(earlier.values[i])
		for _, up := range earlier.Ancestors(i) {
			whole, isHere := t.find(earlier.values[up])
			if ok && isHere && !t.Members[whole].IsApart && !t.Members[whole].IsDeclared {
				t.Link(part, whole)
			}
		}
	}
}

// linkToTotals puts everything under the largest stated total. A value that is larger still casts doubt on it.
func (t *tree) linkToTotals(totals []int) {
	if len(totals) == 0 {
		return
	}
	top := totals[0]
	for _, total := range totals {
		if t.Exceeds(total, top) {
			top = total
		}
	}
	for value := range t.values {
		if t.Parent(value) == nesting.None && t.Exceeds(value, top) {
			t.Doubts[top] = append(t.Doubts[top], value)
		} else {
			t.Link(value, top)
		}
	}
	if t.Members[top].IsDeclared {
		delete(t.Doubts, top)
	}
}

// doubtHints asks about a label such as "All cancers" that no sum has shown to be a whole, if it may well be one:
// if it is as large as all other values together, or if smaller ones have its words, as "Lung cancer" does.
func (t *tree) doubtHints() {
	for whole, m := range t.Members {
		if !m.IsHinted || m.IsApart || m.IsDeclared || len(t.children[whole]) > 0 || t.Doubts[whole] != nil {
			continue
		}
		var others, alike []int
		for other := range t.values {
			if other == whole || t.Parent(other) != t.Parent(whole) {
				continue
			}
			others = append(others, other)
			if sharesSubject(t.values[whole], t.values[other]) && !t.Exceeds(other, whole) {
				alike = append(alike, other)
			}
		}
		const nearlyAll = 1.05
		if len(alike) > 0 {
			t.Doubts[whole] = alike
		} else if len(others) > 0 && t.Share(whole, others) <= nearlyAll && t.Parent(whole) == nesting.None {
			t.Doubts[whole] = others
		}
	}
}

// doubtAmong returns the question that a sum of these values must ask first, if there is one.
func (t *tree) doubtAmong(isIn map[int]bool) error {
	for _, whole := range slices.Sorted(maps.Keys(t.Doubts)) {
		parts := t.Doubts[whole]
		if isIn[whole] && slices.ContainsFunc(parts, func(part int) bool { return isIn[part] }) {
			return fmt.Errorf("%s may be the total of %s, and a sum would then count deaths twice; the numbers do "+
				"not settle it. Keep them apart with --by %s, or write a file with the header stratum,value,parent "+
				"and pass it as --hierarchy: a row %q for each part if it is their total, or the one row %q if not",
				t.name(whole), t.names(parts), t.part,
				csvRow(t.part, t.values[parts[0]], t.values[whole]), csvRow(t.part, t.values[whole], ""))
		}
	}
	return nil
}

func csvRow(cells ...string) string {
	for i, cell := range cells {
		if strings.ContainsAny(cell, `,"`) {
			cells[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
	}
	return strings.Join(cells, ",")
}
