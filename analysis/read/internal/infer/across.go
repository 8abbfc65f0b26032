package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

// labelLevels returns, for each row of headers, the role of its
// unknown words. It is empty where they may name other measures.
func (r *reader) labelLevels(columns, given []*valueColumn) []Role {
	roles := make([]Role, len(r.Columns[0].Headers))
	for _, assignment := range r.hints.Columns {
		if level := r.levelNamed(assignment.Header); level >= 0 {
			r.hints.Use(assignment.Header)
			if !assignment.Role.IsMeasure() {
				roles[level] = assignment.Role
			}
		}
	}
	for level := range roles {
		if slices.ContainsFunc(r.hints.Strata, func(name string) bool { return r.levelNamed(name) == level }) {
			roles[level] = cmp.Or(roles[level], Stratum)
		}
		if len(given) > 0 {
			roles[level] = cmp.Or(roles[level], r.roleOfLevel(level, given), Stratum)
		}
		roles[level] = cmp.Or(roles[level], r.roleOfLevel(level, columns))
	}
	return roles
}

func (r *reader) roleOfLevel(level int, columns []*valueColumn) Role {
	var rests []string
	around, withRest, labelled := words.Split(r.cornerOf(level)).Meaning(), 0, 0
	isSeen := map[string]bool{}
	for _, c := range columns {
		if rest := c.rests[level]; rest != "" {
			if withRest++; !isSeen[rest] {
				rests, isSeen[rest] = append(rests, rest), true
			}
			around |= c.means
			if c.hasLabels() || c.means&words.Total != 0 ||
				slices.ContainsFunc(c.rests[level+1:], func(lower string) bool { return lower != "" }) {
				labelled++
			}
		}
	}
	if around&aboutLabels == 0 {
		around |= r.titleMeaning()
	}
	corner := roleNamed(words.Split(r.cornerOf(level)))
	isUpper := level < len(r.Columns[0].Headers)-1
	switch role := roleOfNumbers(rests, around); {
	case len(rests) == 0:
		return ""
	case role != "":
		return role
	case len(rests) == 1 && slices.ContainsFunc(columns, func(c *valueColumn) bool { return c.age != "" }) &&
		words.ParseAge(rests[0]).OK:
		return Age
	case r.withRole(Place) == nil && (corner == Place || looksLikePlaces(rests) && (len(rests) > 1 || isUpper)):
		return Place
	case len(rests) == 1 && withRest == len(columns) && labelled == withRest, isTranslation(level, columns):
		return Ignore
	case isUpper && labelled == withRest && isCrossed(level, columns) &&
		(r.cornerOf(level) != "" || r.titleMeaning()&measures != 0):
		return Stratum
	case slices.ContainsFunc(rests, func(rest string) bool { return words.ParseAge(rest).IsBare }) &&
		slices.ContainsFunc(columns, func(c *valueColumn) bool { return c.age != "" }):
		return Age
	}
	return ""
}

// isTranslation reports a row of unknown headers over or under one that already gives each column a sex, age or time.
func isTranslation(level int, columns []*valueColumn) bool {
	rests, labels := map[string]bool{}, map[string]bool{}
	for _, c := range columns {
		if c.rests[level] != c.rest() || c.rest() == "" || c.times[level] != "" {
			return false
		}
		rests[c.rest()], labels[fmt.Sprint(c.times, c.sex, c.age)] = true, true
	}
	return len(columns) > 1 && len(rests) == len(columns) && len(labels) == len(columns) && len(columns[0].rests) > 1
}

// isCrossed reports that each of several headers in a row spans the same headers below, as the values of a stratum do.
func isCrossed(level int, columns []*valueColumn) bool {
	below := map[string][]string{}
	for _, c := range columns {
		if c.rests[level] != "" {
			below[c.rests[level]] = append(below[c.rests[level]], fmt.Sprint(c.times, c.rests[level+1:], c.sex, c.age))
		}
	}
	var first []string
	for _, own := range below {
		if first == nil {
			first = own
		}
		if len(own) < 2 || !slices.Equal(own, first) {
			return false
		}
	}
	return len(below) > 1
}

// labelColumns makes the across axis of the chosen columns.
func (r *reader) labelColumns(levels []Role) {
	slices.SortFunc(r.columns, func(a, b *valueColumn) int { return a.index - b.index })
	for _, c := range r.columns {
		c.isValue = true
		r.across.positions = append(r.across.positions, int32(c.index))
		if c.isGiven && len(only(r.columns, func(other *valueColumn) bool { return other.kind == c.kind })) == 1 {
			c.clearLabels(r)
		}
	}
	add := func(name string, role Role, label func(*valueColumn) string) {
		if slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return label(c) != "" }) {
			f := r.addAcross(name, label)
			f.set(role, layout.Assumed("from the headers"))
			f.isGiven = slices.ContainsFunc(r.hints.Columns, func(a hint.Assignment) bool {
				return hint.Matches(a.Header, name)
			})
			r.assume(strings.Replace(string(role), string(Date), "time", 1) + " from the headers")
		}
	}
	for level, role := range levels {
		name := cmp.Or(r.cornerOf(level), levelName(level, len(levels)))
		for _, c := range r.columns {
			if role == Age && c.rests[level] != "" {
				c.age, c.rests[level] = c.rests[level], ""
			}
		}
		add(name, Date, func(c *valueColumn) string { return c.times[level] })
		if role != "" && role != Ignore {
			add(name, role, func(c *valueColumn) string { return c.rests[level] })
		}
	}
	add(hint.AllColumns, Sex, func(c *valueColumn) string { return c.sex })
	add(hint.AllColumns, Age, func(c *valueColumn) string { return c.age })
}

// clearLabels keeps, of the one column that the user named, only the labels that the rows lack.
func (c *valueColumn) clearLabels(r *reader) {
	if c.rest() != "" || r.repeatsLabel(c) {
		c.sex, c.age = "", ""
	}
	clear(c.rests)
}
