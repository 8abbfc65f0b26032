package intake

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/suggest"
)

// By holds a user's own words for the parts to keep apart: place, sex, age, strata of their own, and a unit of time.
// [By.Parts] turns them into the [analysis.Parts] that every sum takes.
type By struct {
	Names []string
	// IsGiven is false for a default, which keeps every stratum of the user's own apart too.
	IsGiven bool
}

// ParseBy reads words with commas between them. If there are none, the usual ones stand.
func ParseBy(words, usual string) By {
	return By{Names: Words(cmp.Or(words, usual)), IsGiven: words != ""}
}

// Words returns the items of a list with commas.
func Words(list string) []string {
	items := strings.Split(list, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return slices.DeleteFunc(items, func(item string) bool { return item == "" })
}

var usualParts = []string{"place", "sex", "age", "none", "total"}

func partName(name string) string { return strings.ToLower(strings.TrimSpace(name)) }

// Others returns the names that can only be columns of the user's own.
func (b By) Others() []string {
	return slices.DeleteFunc(slices.Clone(b.Names), func(name string) bool {
		return slices.Contains(usualParts, partName(name)) ||
			slices.Contains(analysis.Units(), analysis.Unit(partName(name)))
	})
}

// Validate refuses, before any file is read, another word for a usual part.
func (b By) Validate() error {
	for _, name := range b.Others() {
		if usual := map[string]string{"gender": "sex", "agegroup": "age",
			"age_group": "age"}[partName(name)]; usual != "" {
			return fmt.Errorf("--by has no part %q; did you mean %q?", name, usual)
		}
	}
	return nil
}

// Parts returns what it keeps apart in a table, and the shortest of the allowed units that it names.
func (b By) Parts(table *analysis.Table,
	units ...analysis.Unit) (by analysis.Parts, unit analysis.Unit, err error) {
	own := analysis.OwnNames(table.Places()...)
	known := slices.Concat(usualParts[:4], own)
	for _, u := range units {
		known = append(known, string(u))
	}
	isKept := map[string]bool{}
	for _, name := range b.Names {
		i := slices.IndexFunc(known, func(part string) bool { return read.NamesPart(name, part) })
		if i < 0 && partName(name) != "total" {
			return by, unit, ChoiceError{fmt.Errorf("--by has no part %q; %s", name, suggest.Hint(name, known))}
		} else if i >= 0 {
			isKept[known[i]] = true
		}
	}
	by = analysis.Parts{Place: isKept["place"], Sex: isKept["sex"], Age: isKept["age"]}
	by.Own = slices.DeleteFunc(own, func(name string) bool { return b.IsGiven && !isKept[name] })
	for _, u := range units {
		if isKept[string(u)] {
			unit = u
		}
	}
	return by, unit, nil
}
