package analysis

import (
	"slices"
	"strings"
)

// Own is the value of one stratum of the user's own, such as cause = cancer.
//
// Such strata narrow a [Place], so whatever keeps places apart keeps them apart
// too: tables, notes, baselines, life tables and rates.
type Own struct {
	Name, Value string
}

// These sort below every printed character, so that the strata of a place follow it.
const ownMark, valueMark = "\x1f", "\x1e"

var withoutMarks = strings.NewReplacer(ownMark, " ", valueMark, " ")

// IsTotal reports a value that holds the stratum's others, such as total or All causes.
func (o Own) IsTotal() bool {
	value := strings.ToLower(o.Value)
	first, _, _ := strings.Cut(value, " ")
	return (first == "total" || first == "all") && !strings.Contains(value, "other")
}

// With returns the place narrowed to a value of a stratum of the user's own.
func (p Place) With(name, value string) Place {
	return p + Place(ownMark+withoutMarks.Replace(name)+valueMark+withoutMarks.Replace(value))
}

// Base returns the place without strata of the user's own.
func (p Place) Base() Place {
	base, _, _ := strings.Cut(string(p), ownMark)
	return Place(base)
}

// Own returns the strata of the user's own that narrow the place.
func (p Place) Own() []Own {
	_, rest, found := strings.Cut(string(p), ownMark)
	if !found {
		return nil
	}
	var own []Own
	for pair := range strings.SplitSeq(rest, ownMark) {
		name, value, _ := strings.Cut(pair, valueMark)
		own = append(own, Own{name, value})
	}
	return own
}

// Value returns that of the named stratum, or "total" if the place is not narrowed by it.
func (p Place) Value(name string) string {
	for _, own := range p.Own() {
		if own.Name == name {
			return own.Value
		}
	}
	return "total"
}

// Keeping returns the place narrowed by the named strata alone, in the order of the names.
func (p Place) Keeping(names ...string) Place {
	kept, own := p.Base(), p.Own()
	for _, name := range names {
		if i := slices.IndexFunc(own, func(o Own) bool { return o.Name == name }); i >= 0 {
			kept = kept.With(name, own[i].Value)
		}
	}
	return kept
}

// At returns the same strata of the user's own in another place.
func (p Place) At(base Place) Place { return base + p[len(p.Base()):] }

// Shared returns what two places have in common: the base, or else [AllPlaces], and the strata on which they agree.
func (p Place) Shared(other Place) Place {
	if p == other {
		return p
	}
	shared := p.Base()
	if shared != other.Base() {
		shared = AllPlaces
	}
	for _, own := range p.Own() {
		if slices.Contains(other.Own(), own) {
			shared = shared.With(own.Name, own.Value)
		}
	}
	return shared
}

// OwnNames returns the names of the strata of the user's own in any of the places.
func OwnNames(places ...Place) []string {
	var names []string
	for _, place := range places {
		for _, own := range place.Own() {
			if !slices.Contains(names, own.Name) {
				names = append(names, own.Name)
			}
		}
	}
	return names
}

// Parts says which parts of a stratum are kept apart. The others are summed.
type Parts struct {
	Place, Sex, Age bool
	// Own names strata of the user's own.
	Own []string
}

// Of returns the stratum with the total for each part that is summed.
func (by Parts) Of(s Stratum) Stratum {
	s.Place = s.Place.Keeping(by.Own...)
	if !by.Place {
		s.Place = s.Place.At(AllPlaces)
	}
	if !by.Sex {
		s.Sex = BothSexes
	}
	if !by.Age {
		s.Age = AllAges
	}
	return s
}
