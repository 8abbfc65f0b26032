package prepare

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/suggest"
)

// ChoiceError is a fault in what the user asked for, and not in the files.
type ChoiceError struct{ error }

func (e ChoiceError) Unwrap() error { return e.error }

// Selection holds a user's own words for the places, sexes and ages to keep. What is empty keeps all.
type Selection struct {
	Places, Sexes []string
	Age           string
}

// PlacesAndSexes returns the table with only those.
func (s Selection) PlacesAndSexes(table *analysis.Table) (*analysis.Table, error) {
	var want analysis.Selection
	for _, name := range s.Places {
		places, err := placesNamed(table, name)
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

// placesNamed takes a place by its name or code, or several with commas between them.
func placesNamed(table *analysis.Table, name string) ([]analysis.Place, error) {
	var known []string
	parsed, _ := analysis.ParsePlace(name)
	var found analysis.Place
	for _, place := range table.Places() {
		place = place.Base()
		if strings.EqualFold(name, string(place)) || strings.EqualFold(name, place.Name()) {
			return []analysis.Place{place}, nil
		}
		if place == parsed {
			found = place
		}
		known = append(known, place.Name())
	}
	if found != "" {
		return []analysis.Place{found}, nil
	}
	first, rest, isList := strings.Cut(name, ",")
	if !isList {
		return nil, fmt.Errorf("the files have no place %q; %s", name, suggest.Hint(name, slices.Compact(known)))
	}
	one, errOne := placesNamed(table, strings.TrimSpace(first))
	others, errOthers := placesNamed(table, strings.TrimSpace(rest))
	return append(one, others...), errors.Join(errOne, errOthers)
}

// ages must not cut a group of the data.
func (s Selection) ages(table *analysis.Table) (*analysis.Table, error) {
	if s.Age == "" {
		return table, nil
	}
	wanted, err := analysis.ParseAge(s.Age)
	if err != nil {
		return nil, ChoiceError{err}
	}
	chosen := *table
	chosen.Series = nil
	for _, own := range table.Series {
		if wanted.Contains(own.Age) {
			chosen.Series = append(chosen.Series, own)
		} else if own.Age.From < wanted.To && wanted.From < own.Age.To {
			return nil, fmt.Errorf("the ages %s cut the group %s of %s; choose among the bounds of the data",
				wanted.Label(), own.Age.Label(), own.Place.Name())
		}
	}
	if len(chosen.Series) == 0 {
		return nil, fmt.Errorf("there are no deaths at the ages %s; the files have %s",
			wanted.Label(), table.Contents())
	}
	return &chosen, nil
}
