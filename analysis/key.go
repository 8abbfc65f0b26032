package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// FoldLabel returns what the spellings of one label share. It ignores letter case, characters that
// do not show, and the kind and number of spaces. Accents and punctuation count, as in Habo and Håbo.
func FoldLabel(label string) string {
	visible := strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFC.String(label))
	return strings.Join(strings.Fields(visible), " ")
}

// PlaceLabelled returns the place that stands for a label, whatever characters are in it.
func PlaceLabelled(label string) Place { return Place(withoutMarks.Replace(label)) }

// ValueOf returns that of a part: the base for [PlacePart], or else that of a stratum of the user's own.
func (p Place) ValueOf(part string) string {
	if part == PlacePart {
		return string(p.Base())
	}
	return p.Value(part)
}

// withValue returns the place with another value for a part that it has.
func (p Place) withValue(part, value string) Place {
	if part == PlacePart {
		return p.At(Place(value))
	}
	changed := p.Base()
	for _, own := range p.Own() {
		if own.Name == part {
			own.Value = value
		}
		changed = changed.With(own.Name, own.Value)
	}
	return changed
}

// without returns the place less a stratum of the user's own, or with an empty base.
func (p Place) without(part string) Place {
	if part == PlacePart {
		return p.At("")
	}
	return p.Keeping(slices.DeleteFunc(OwnNames(p), func(name string) bool { return name == part })...)
}

// key is the same for places that have the same strata of the user's own in any order.
func (p Place) key() Place {
	if strings.Count(string(p), ownMark) < 2 {
		return p
	}
	return p.Keeping(slices.Sorted(slices.Values(OwnNames(p)))...)
}

// placesOf returns the place of each run of series.
func placesOf(series []Series) []Place {
	var places []Place
	for _, s := range series {
		if len(places) == 0 || places[len(places)-1] != s.Place {
			places = append(places, s.Place)
		}
	}
	return places
}

// rename changes the place of each series, which need not be in order.
func rename(series []Series, change func(Place) Place) {
	var from, to Place
	for i := range series {
		if i == 0 || series[i].Place != from {
			from, to = series[i].Place, change(series[i].Place)
		}
		series[i].Place = to
	}
}

// inOneOrder gives every series its strata of the user's own in the order in which they first occur.
func inOneOrder(series []Series) {
	if names := OwnNames(placesOf(series)...); len(names) > 1 {
		rename(series, func(p Place) Place { return p.Keeping(names...) })
	}
}

// respell gives the spellings of a label the first of them, as listed or else as in the series. Spellings
// that have different counts for the same period are not one label. The notes say what it did and did not.
func respell(series []Series, listed []Place, notes Notes) Notes {
	places := placesOf(series)
	for _, part := range partsOf(places) {
		s := speller{series: series, part: part, renamed: map[string]string{}}
		s.compare(valuesOf(part, listed, places))
		if len(s.renamed) > 0 {
			change := func(p Place) Place {
				value := p.ValueOf(part)
				return p.withValue(part, cmp.Or(s.renamed[value], value))
			}
			rename(series, change)
			notes = slices.Clone(notes)
			for i := range notes {
				notes[i].Place = change(notes[i].Place)
			}
		}
		notes = append(slices.Clip(notes), s.notes()...)
	}
	return notes
}

// partsOf returns [PlacePart] and the names of the strata of the user's own.
func partsOf(places []Place) []string { return append([]string{PlacePart}, OwnNames(places...)...) }

// valuesOf returns the distinct values that the places have for a part, with those that are listed first.
func valuesOf(part string, listed, places []Place) []string {
	isWanted := map[string]bool{}
	for _, place := range places {
		isWanted[place.ValueOf(part)] = true
	}
	values := make([]string, 0, len(isWanted))
	for _, place := range slices.Concat(listed, places) {
		if value := place.ValueOf(part); isWanted[value] {
			values = append(values, value)
			isWanted[value] = false
		}
	}
	return values
}

// speller compares the spellings of one part's values.
type speller struct {
	series []Series
	part   string
	// byValue has the positions of each value's series, once they are needed.
	byValue map[string][]int
	renamed map[string]string
	// These hold pairs of spellings, for the notes.
	joined, clashing, pointed []string
}

func (s *speller) compare(values []string) {
	first := make(map[string]string, len(values))
	for _, value := range values {
		folded := FoldLabel(value)
		other, isKnown := first[folded]
		switch {
		case !isKnown:
			first[folded] = value
		case s.clash(other, value):
			s.clashing = append(s.clashing, fmt.Sprintf("%q and %q", other, value))
		default:
			s.renamed[value] = other
			s.byValue[other] = append(s.byValue[other], s.byValue[value]...)
			s.joined = append(s.joined, fmt.Sprintf("%q as %q", value, other))
		}
	}
	for _, value := range values {
		bare, hasPoint := strings.CutSuffix(value, ".")
		if hasPoint && first[FoldLabel(bare)] != "" {
			s.pointed = append(s.pointed, fmt.Sprintf("%q and %q", first[FoldLabel(bare)], value))
		}
	}
}

// clash reports that two values both have numbers for a stratum and period, and are no copies of each other.
func (s *speller) clash(a, b string) bool {
	if s.byValue == nil {
		s.byValue = map[string][]int{}
		for i, one := range s.series {
			value := one.Place.ValueOf(s.part)
			s.byValue[value] = append(s.byValue[value], i)
		}
	}
	unnamed := func(i int) Stratum {
		stratum := s.series[i].Stratum
		stratum.Place = stratum.Place.withValue(s.part, "")
		return stratum
	}
	ofA := map[Stratum][]Series{}
	for _, i := range s.byValue[a] {
		ofA[unnamed(i)] = append(ofA[unnamed(i)], s.series[i])
	}
	var repeated float64
	for _, i := range s.byValue[b] {
		for _, other := range ofA[unnamed(i)] {
			if _, err := mergeSeries(other, s.series[i]); err != nil || other.Calendar != s.series[i].Calendar {
				return true
			}
			for _, p := range other.Points {
				if !math.IsNaN(p.Deaths + s.series[i].At(p.Time).Deaths) {
					repeated += p.Deaths
				}
			}
		}
	}
	const leastCopy = 100 // fewer deaths may agree by chance
	return repeated > 0 && repeated < leastCopy
}

func (s *speller) notes() (notes Notes) {
	add := func(pairs []string, format string) {
		if len(pairs) > 0 {
			notes.Add("", format, FirstFew(pairs, 3))
		}
	}
	add(s.joined, "Names that differ only in letter case or spaces are read as one: %s.")
	add(s.clashing, "Some names differ only in letter case or spaces, but each has its own counts for the same "+
		"period, so they are kept apart: %s.")
	add(s.pointed, "Some names differ only by a final point, and are kept apart: %s. If they are one, spell them alike.")
	return notes
}
