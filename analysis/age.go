package analysis

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

// OpenEnd is the upper bound of an age group that has none, such as 85+.
const OpenEnd = 999

// maxAge keeps a year or a spreadsheet's date serial from passing for an age.
const maxAge = 130

// AgeGroup holds the ages from From up to but not including To, so 1–4 years
// is {1, 5}. Groups are equal when their bounds are.
type AgeGroup struct {
	From, To int
}

var (
	// AllAges is the total over ages.
	AllAges = AgeGroup{0, OpenEnd}
	// UnknownAge holds deaths whose age was not recorded.
	UnknownAge = AgeGroup{OpenEnd, OpenEnd}
)

// IsOpen reports whether the group has no upper bound.
func (g AgeGroup) IsOpen() bool { return g.To == OpenEnd }

// Width returns the group's length in years. It has no meaning for an open group.
func (g AgeGroup) Width() int { return g.To - g.From }

// Contains reports whether other lies wholly within g.
func (g AgeGroup) Contains(other AgeGroup) bool {
	return other != UnknownAge && g.From <= other.From && other.To <= g.To
}

// Compare orders groups by their lower bound, then their upper.
func (g AgeGroup) Compare(other AgeGroup) int {
	return cmp.Or(cmp.Compare(g.From, other.From), cmp.Compare(g.To, other.To))
}

// String returns the form used in CSV: 0, 1-4, 85+, total or unknown.
func (g AgeGroup) String() string {
	switch {
	case g == AllAges:
		return "total"
	case g == UnknownAge:
		return "unknown"
	case g.IsOpen():
		return strconv.Itoa(g.From) + "+"
	case g.Width() == 1:
		return strconv.Itoa(g.From)
	}
	return fmt.Sprintf("%d-%d", g.From, g.To-1)
}

// Label returns the form used in print: 0, 1–4, ≥85 or all ages.
func (g AgeGroup) Label() string {
	switch {
	case g == AllAges:
		return "all ages"
	case g != UnknownAge && g.IsOpen():
		return "≥" + strconv.Itoa(g.From)
	}
	return strings.Replace(g.String(), "-", "–", 1)
}

// ageSpellings give the bounds that each way of writing a group stands for.
var ageSpellings = []struct {
	pattern lazy.Pattern
	group   func(a, b int) AgeGroup
}{
	{lazy.Regexp(`^y?(\d{1,3})$`), func(a, _ int) AgeGroup { return AgeGroup{a, a + 1} }},
	{lazy.Regexp(`^(?:y|from)?(\d{1,3})(?:[-‐‑−–—_]|to|\.\.|bis|à|a)(\d{1,3})$`), func(a, b int) AgeGroup { return AgeGroup{a, b + 1} }},
	{lazy.Regexp(`^\[(\d{1,3})[,;-](\d{1,3})[)\[]$`), func(a, b int) AgeGroup { return AgeGroup{a, b} }},
	{lazy.Regexp(`^(\d{1,3})(?:-|to)(?:<|under)(\d{1,3})$`), func(a, b int) AgeGroup { return AgeGroup{a, b} }},
	{lazy.Regexp(`^(?:<|under|below|lessthan|y_lt|lt|unter)(\d{1,3})$`), func(a, _ int) AgeGroup { return AgeGroup{0, a} }},
	{lazy.Regexp(`^(?:(?:≤|<=)(\d{1,3})|(\d{1,3})(?:and|or|&)(?:under|less|younger))$`), func(a, b int) AgeGroup { return AgeGroup{0, a + b + 1} }},
	{lazy.Regexp(`^(\d{1,3})(?:\+|p|_?plus|-|(?:and|or|&)(?:over|older|above|more|up)|undmehr|etplus)$`), openFrom},
	{lazy.Regexp(`^(?:≥|>=|y_ge|ge)(\d{1,3})$`), openFrom},
	{lazy.Regexp(`^\[(\d{1,3}),inf[)\]]$`), openFrom},
}

func openFrom(from, _ int) AgeGroup { return AgeGroup{from, OpenEnd} }

var ageFiller = strings.NewReplacer(" ", "", "\u00a0", "", "yearsold", "", "years old", "", "years", "", "year", "", "yrs", "", "yr", "", "jahre", "", "ans", "", "aged", "", "ages", "", "age", "")

// ParseAge reads an age group such as 0, 1-4, [15,65), <15, 85+, ≥85, total or
// unknown.
func ParseAge(s string) (AgeGroup, error) {
	bare := ageFiller.Replace(strings.ToLower(strings.TrimSpace(s)))
	switch bare {
	case "total", "tot", "all", "all_", "totals":
		return AllAges, nil
	case "unknown", "unk", "notstated", "notknown", "unspecified":
		return UnknownAge, nil
	}
	bare = strings.TrimSuffix(bare, "y")
	for _, spelling := range ageSpellings {
		match := spelling.pattern.FindStringSubmatch(bare)
		if match == nil {
			continue
		}
		a, _ := strconv.Atoi(match[1])
		b, _ := strconv.Atoi(match[len(match)-1])
		if g := spelling.group(a, b); g.From < g.To && max(a, b) <= maxAge {
			return g, nil
		}
	}
	return AgeGroup{}, fmt.Errorf("%q is not an age group; write 0, 1-4, 85+ or total", s)
}

// AgeScale is a list of age groups in rising order.
type AgeScale []AgeGroup

// OpenScale returns the groups that start at the given rising ages; the last
// is open. OpenScale(0, 15, 65) is 0-14, 15-64, 65+.
func OpenScale(starts ...int) AgeScale {
	return ClosedScale(append(slices.Clone(starts), OpenEnd)...)
}

// ClosedScale returns the groups between the given rising bounds.
// ClosedScale(15, 25, 35) is 15-24, 25-34.
func ClosedScale(bounds ...int) AgeScale {
	var scale AgeScale
	for i := 1; i < len(bounds); i++ {
		scale = append(scale, AgeGroup{bounds[i-1], bounds[i]})
	}
	return scale
}

// Validate reports a group that is empty, out of order or overlaps the one before.
func (s AgeScale) Validate() error {
	for i, g := range s {
		if g.From < 0 || g.From >= g.To {
			return fmt.Errorf("the age group from %d to %d holds no ages", g.From, g.To)
		}
		if i > 0 && g.From < s[i-1].To {
			return fmt.Errorf("age groups %s and %s overlap or are out of order", s[i-1], g)
		}
	}
	return nil
}

// Tile returns the positions in s of groups that together make up target, each
// age once. It prefers wide groups, so a total is taken in place of its parts
// and never with them. It reports false if the bounds do not allow it.
func (s AgeScale) Tile(target AgeGroup) ([]int, bool) {
	deadEnds := map[int]bool{}
	var from func(age int) ([]int, bool)
	from = func(age int) ([]int, bool) {
		if age == target.To {
			return nil, true
		}
		for i, g := range slices.Backward(s) {
			if g.From != age || g.To <= age || g.To > target.To || deadEnds[g.To] {
				continue
			}
			if rest, ok := from(g.To); ok {
				return append(rest, i), true
			}
		}
		deadEnds[age] = true
		return nil, false
	}
	positions, ok := from(target.From)
	slices.Reverse(positions)
	return positions, ok
}

// Label lists the groups for print, and elides runs of equal width:
// 0, 1–4, 5–9, …, 85–89, ≥90.
func (s AgeScale) Label() string {
	alike := func(i, j int) bool {
		return i >= 0 && j < len(s) && s[i].Width() == s[j].Width() && s[i].To == s[j].From
	}
	var labels []string
	for start := 0; start < len(s); {
		end := start
		for alike(end, end+1) {
			end++
		}
		if end-start >= 3 {
			labels = append(labels, s[start].Label(), "…", s[end].Label())
			start = end + 1
			continue
		}
		labels = append(labels, s[start].Label())
		start++
	}
	return strings.Join(labels, ", ")
}
