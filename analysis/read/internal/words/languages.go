package words

import (
	"strings"
	"unicode"

	"example.org/graunt/internal/lazy"
)

var (
	betweenLanguages = lazy.Regexp(`^(.*?\pL\S*?)\s*(?:\n|/| \| | [-–] )\s*(\S*\pL(?s:.*))$`)
	betweenScripts   = lazy.Regexp(`^([^A-Za-z]*[^\PL\p{Latin}][^A-Za-z]*?)\s*\(?([A-Za-z][\x00-\x7f]*?)\)?$`)
)

// InOneLanguage keeps the better known half of labels that mostly say everything twice, as "Tahun / Year" does.
// It returns any other labels as they are.
func InOneLanguage(labels []string) []string {
	var halves [2][]string
	var strange [2]int
	worded, paired := 0, 0
	for _, label := range labels {
		if strings.ContainsFunc(label, unicode.IsLetter) {
			worded++
		}
		m := betweenLanguages.FindStringSubmatch(label)
		if m == nil {
			m = betweenScripts.FindStringSubmatch(label)
		}
		pair := [2]string{label, label}
		if m != nil && areTranslations(Split(m[1]), Split(m[2])) {
			pair = [2]string{m[1], m[2]}
			paired++
		}
		for side, half := range pair {
			halves[side] = append(halves[side], half)
			strange[side] += len(Split(half).Without(^Meaning(0)))
		}
	}
	// A word that every label repeats, as in "Cancer - males", is no translation.
	isRepeated := func(side int) bool { return len(distinct(halves[side])) < len(distinct(labels)) }
	if paired < 2 || 3*paired < 2*worded || isRepeated(0) || isRepeated(1) {
		return labels
	}
	if strange[0] < strange[1] {
		return halves[0]
	}
	return halves[1]
}

// areTranslations reports that one phrase means nothing that the other does not.
func areTranslations(a, b Phrase) bool {
	const telling = ^(Filler | To | ToUnder | OrMore | AgeUnit | Value | Count | Personal)
	ofA, ofB := a.Meaning()&telling, b.Meaning()&telling
	return ofA&^ofB == 0 || ofB&^ofA == 0
}

func distinct(labels []string) map[string]bool {
	set := map[string]bool{}
	for _, label := range labels {
		set[label] = true
	}
	return set
}
