package analysis

import (
	"slices"
	"strings"
	"unicode"

	"example.org/graunt/internal/lazy"
)

// Own is the value of one stratum of the user's own, such as cause = cancer.
//
// Such strata narrow a [Place], so whatever keeps places apart keeps them apart
// too: tables, notes, baselines, life tables and rates. Within a table they are
// in one order, and its methods take a place that has them in any.
type Own struct {
	Name, Value string
}

// These sort below every printed character, so that the strata of a place follow it.
const ownMark, valueMark = "\x1f", "\x1e"

var withoutMarks = strings.NewReplacer(ownMark, " ", valueMark, " ")

// totalValue is that of a stratum of the user's own in a place that it does not narrow.
const totalValue = "total"

// IsTotal reports a value whose whole label says that it holds the stratum's others: Total, All causes, or
// under a stratum called ethnicity, All ethnic groups. A label that names anything else, as All cancers does, is none.
func (o Own) IsTotal() bool {
	isOwnName := func(word string) bool {
		return slices.ContainsFunc(wordsOf(o.Name), func(name string) bool { return haveOneStem(word, name) })
	}
	return o.mentionsTotal() && len(slices.DeleteFunc(subjectOf(o.Value), isOwnName)) == 0
}

var (
	totalWords = strings.Fields("total totals all overall")
	// plainWords say nothing of which deaths are meant.
	plainWords = strings.Fields("cause causes death deaths mortality of the for and number person persons people " +
		"population group groups category categories type types level levels combined together registered")
	inBrackets = lazy.Regexp(`\([^)]*\)|\[[^\]]*\]`)
)

// mentionsTotal reports a label that starts or ends with a word for a total, whatever it is a total of.
func (o Own) mentionsTotal() bool {
	words := wordsOf(inBrackets.ReplaceAllString(o.Value, " "))
	return len(words) > 0 && !slices.Contains(words, "other") &&
		(slices.Contains(totalWords, words[0]) || slices.Contains(totalWords, words[len(words)-1]))
}

func wordsOf(label string) []string {
	isBetween := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.FieldsFunc(strings.ToLower(label), isBetween)
}

// subjectOf returns the words of a label that say which deaths it is of.
func subjectOf(label string) []string {
	return slices.DeleteFunc(wordsOf(inBrackets.ReplaceAllString(label, " ")), func(word string) bool {
		return slices.Contains(totalWords, word) || slices.Contains(plainWords, word)
	})
}

// sharesSubject reports that a label has every word of a whole's subject, as Lung cancer has of All cancers.
func sharesSubject(whole, label string) bool {
	words := wordsOf(label)
	isAbsent := func(word string) bool {
		return !slices.ContainsFunc(words, func(other string) bool { return haveOneStem(word, other) })
	}
	return !slices.Contains(words, "non") && !slices.ContainsFunc(subjectOf(whole), isAbsent)
}

func haveOneStem(a, b string) bool {
	const leastStem, longestStem = 4, 6
	stem := max(leastStem, min(len(a), len(b), longestStem))
	return a == b || min(len(a), len(b)) >= stem && a[:stem] == b[:stem]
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
	_, rest, found := strings.Cut(string(p), ownMark+name+valueMark)
	if !found {
		return totalValue
	}
	value, _, _ := strings.Cut(rest, ownMark)
	return value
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
	// Ages, if set, are the groups that ages are summed to where they are kept apart.
	Ages AgeScale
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
	} else if i := slices.IndexFunc(by.Ages, func(g AgeGroup) bool { return g.Contains(s.Age) }); i >= 0 {
		s.Age = by.Ages[i]
	}
	return s
}
