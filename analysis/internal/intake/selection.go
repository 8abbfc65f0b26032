package intake

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/suggest"
)

// ChoiceError is a fault in what the user asked for, and not in the files.
type ChoiceError struct{ error }

func (e ChoiceError) Unwrap() error { return e.error }

// Refuse marks an error as a [ChoiceError].
func Refuse(err error) error {
	if err == nil {
		return nil
	}
	return ChoiceError{err}
}

// Selection holds a user's own words for the places, sexes and ages to keep. What is empty keeps all.
type Selection struct {
	Places, Sexes []string
	Age           string
}

// PlacesAndSexes returns the table with only those.
func (s Selection) PlacesAndSexes(table *analysis.Table) (*analysis.Table, error) {
	var want analysis.Selection
	var names placeNames
	if len(s.Places) > 0 {
		names = placeNamesOf(table)
	}
	for _, name := range s.Places {
		places, err := names.find(name)
		if err != nil {
			return nil, err
		}
		want.Places = append(want.Places, places...)
	}
	for _, name := range s.Sexes {
		sex, err := analysis.ParseSex(name)
		if err != nil {
			return nil, ChoiceError{err}
		}
		want.Sexes = append(want.Sexes, sex)
	}
	if len(want.Places)+len(want.Sexes) == 0 {
		return table, nil
	}
	if slices.Contains(want.Sexes, analysis.BothSexes) {
		table = table.WithBothSexes()
	}
	chosen := table.Select(want)
	if len(chosen.Series) == 0 {
		return nil, fmt.Errorf("no deaths are of that place and sex; the files have %s", table.Contents())
	}
	return chosen, nil
}

// placeNames has the places that each name or code stands for.
type placeNames struct {
	byName map[string][]analysis.Place
	known  []string
}

func placeNamesOf(table *analysis.Table) placeNames {
	n := placeNames{byName: map[string][]analysis.Place{}}
	add := func(name string, place analysis.Place) {
		for _, key := range []string{name, analysis.FoldLabel(name)} {
			if n.byName[key] == nil {
				n.byName[key] = []analysis.Place{place}
			}
		}
	}
	for _, place := range table.Places() {
		add(string(place.Base()), place.Base())
		add(place.Base().Name(), place.Base())
		n.known = append(n.known, place.Base().Name())
	}
	// A declared region without rows stands for its parts.
	parts := map[string][]string{}
	for _, link := range table.Hierarchy().Links {
		if parent := analysis.FoldLabel(link.Parent); link.Part == analysis.PlacePart && n.one(link.Parent) == nil {
			parts[parent] = append(parts[parent], link.Value)
		}
	}
	var under func(name string) []analysis.Place
	under = func(name string) []analysis.Place {
		places := slices.Clone(n.one(name))
		for _, part := range parts[analysis.FoldLabel(name)] {
			places = append(places, under(part)...)
		}
		return places
	}
	regions := map[string][]analysis.Place{}
	for parent := range parts {
		regions[parent] = under(parent)
	}
	delete(regions, "")
	maps.Copy(n.byName, regions)
	return n
}

func (n placeNames) one(name string) []analysis.Place {
	country, _ := analysis.ParsePlace(name)
	for _, key := range []string{name, analysis.FoldLabel(name), string(country)} {
		if places := n.byName[key]; places != nil {
			return places
		}
	}
	return nil
}

// find takes a place by its name or code, or several with commas between them.
func (n placeNames) find(name string) ([]analysis.Place, error) {
	if places := n.one(name); places != nil {
		return places, nil
	}
	first, rest, isList := strings.Cut(name, ",")
	if !isList {
		return nil, fmt.Errorf("the files have no place %q; %s", name, suggest.Hint(name, slices.Compact(n.known)))
	}
	one, errOne := n.find(strings.TrimSpace(first))
	others, errOthers := n.find(strings.TrimSpace(rest))
	return slices.Concat(one, others), errors.Join(errOne, errOthers)
}

// Ages returns the table with only those. They must not cut a group of the data, other than a total beside its ages.
func (s Selection) Ages(table *analysis.Table) (*analysis.Table, error) {
	if s.Age == "" {
		return table, nil
	}
	wanted, err := analysis.ParseAge(s.Age)
	if err != nil {
		return nil, ChoiceError{err}
	}
	chosen := table.WithSeries(nil)
	for place := range table.ByPlace() {
		_, isMadeUp := place.Ages().Tile(wanted)
		for _, own := range place.Series {
			if wanted.Contains(own.Age) {
				chosen.Series = append(chosen.Series, own)
			} else if isCut(own.Age, wanted) && (!isMadeUp || own.Age != analysis.AllAges) {
				return nil, errCut(analysis.AgeScale{wanted}, own.Stratum)
			}
		}
	}
	if len(chosen.Series) == 0 {
		return nil, fmt.Errorf("there are no deaths at the ages %s; the files have %s",
			wanted.Label(), table.Contents())
	}
	return chosen, nil
}
