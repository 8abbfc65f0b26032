package read

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/suggest"
)

// Hierarchy reads a table with the columns stratum, value and parent, which says which values of a table's
// strata hold which. The stratum is place, or one of the user's own. Pass the result to [analysis.Table.Declare].
func Hierarchy(input Input, table *analysis.Table) (analysis.Hierarchy, error) {
	var h analysis.Hierarchy
	values := map[string]map[string]bool{analysis.PlacePart: {}}
	parts := append([]string{analysis.PlacePart}, analysis.OwnNames(table.Places()...)...)
	for _, name := range parts[1:] {
		values[name] = map[string]bool{}
	}
	for _, place := range table.Places() {
		values[analysis.PlacePart][keyOf(analysis.PlacePart, string(place.Base()))] = true
		for _, own := range place.Own() {
			values[own.Name][keyOf(own.Name, own.Value)] = true
		}
	}
	parents := map[[2]string]string{}
	isAnyKnown := false
	err := Records(input, []string{"stratum", "value", "parent"}, func(r Record) {
		stratum := r.Text("stratum")
		i := slices.IndexFunc(parts, func(part string) bool { return NamesPart(stratum, part) })
		if i < 0 {
			r.Fail("stratum", fmt.Errorf("the data have no stratum %q; %s", stratum, suggest.Hint(stratum, parts)))
			return
		}
		link := analysis.Link{Part: parts[i], Value: r.Text("value"), Parent: r.Text("parent")}
		if column, err := addLink(parents, link); err != nil {
			r.Fail(column, err)
		}
		isAnyKnown = isAnyKnown || values[link.Part][keyOf(link.Part, link.Value)]
		h.Links = append(h.Links, link)
	})
	if err == nil && !isAnyKnown {
		err = inFile(input.Name, fmt.Errorf("none of its values is in the data, which have %s", table.Contents()))
	}
	return h, err
}

// keyOf is the same for the ways of writing a value.
func keyOf(part, value string) string {
	if country, err := analysis.ParsePlace(value); err == nil && part == analysis.PlacePart {
		value = string(country)
	}
	return analysis.FoldLabel(value)
}

// addLink refuses a second parent and a circle, and names the column at fault.
func addLink(parents map[[2]string]string, link analysis.Link) (column string, err error) {
	value, parent := keyOf(link.Part, link.Value), keyOf(link.Part, link.Parent)
	if value == "" {
		return "value", errors.New("the value is missing")
	}
	if other, ok := parents[[2]string{link.Part, value}]; ok && other != parent {
		return "parent", fmt.Errorf("%s has another parent in an earlier row; a value lies in one whole", link.Value)
	}
	for up := parent; up != ""; up = parents[[2]string{link.Part, up}] {
		if up == value {
			return "parent", fmt.Errorf("%s would lie within itself", link.Value)
		}
	}
	parents[[2]string{link.Part, value}] = parent
	return "", nil
}

// NamesPart reports whether a user's words name a part of a stratum, as "Cause of death" does cause_of_death.
func NamesPart(words, part string) bool {
	letters := func(name string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, name)
	}
	return letters(words) == letters(part)
}
