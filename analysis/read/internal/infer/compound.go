package infer

import (
	"cmp"
	"slices"

	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/lazy"
)

// parts are what a label such as "Deaths 2015", "males_0-14" or "Todesfälle im Januar" says.
type parts struct {
	time, sex, age string
	means          words.Meaning
	// rest has the words that name nothing known.
	rest words.Phrase
}

var (
	tableNumber = lazy.Regexp(`^\pL+\.? ?[\dIVX]+(\.\d+)*[a-z]?[.:)] +`)
	perSoMany   = lazy.Regexp(`(?i)(per|/)[ _]?10*[ ,._]?(0{3}|k|m|e\d)|[ _]10*(k|e\d)\b`)
)

// partsOf takes a label apart. above is what the headers over it mean.
func partsOf(label string, above words.Meaning) parts {
	whole := words.Split(words.Label(label))
	if age := words.ParseAge(label); age.OK && !age.IsBare && !whole.Names(words.Total, 0) {
		return parts{age: label}
	}
	when, phrase := words.TakeTime(whole)
	p := parts{time: when.Code(), means: phrase.Meaning()}
	if perSoMany.MatchString(label) {
		p.means |= words.Rate | words.NotCount
	}
	switch {
	case phrase.Has(words.Female) && !phrase.Has(words.Male):
		p.sex = "female"
	case phrase.Has(words.Male) && !phrase.Has(words.Female):
		p.sex = "male"
	}
	phrase = trimFillers(phrase.Without(words.Female | words.Male | words.BothSexes | aboutMeasure&^words.Total))
	if age := words.AgeOf(phrase); age.OK && (!age.IsBare || (p.means|above)&words.Age != 0) {
		p.age = phrase.String()
	} else {
		p.rest = trimFillers(phrase.Without(words.Total | aboutLabels))
	}
	return p
}

func trimFillers(phrase words.Phrase) words.Phrase {
	for len(phrase) > 0 && phrase[0].Is(words.Filler) {
		phrase = phrase[1:]
	}
	for len(phrase) > 0 && phrase[len(phrase)-1].Is(words.Filler) {
		phrase = phrase[:len(phrase)-1]
	}
	return phrase
}

// splitCompounds finds the sex, the age or the time in labels that say more, as the titles of blocks do.
func (r *reader) splitCompounds() error {
	for _, f := range r.down.where(func(f *field) bool { return (f.isFree() || f.role == measure) && !f.IsNumeric }) {
		if f.role == measure && !r.splitCompound(f) && len(f.filled()) > 1 {
			return r.refuseMeasures(f, f.filled())
		}
		isAsked := slices.Contains(r.hints.Strata, f.plainName())
		if f.role == "" && !isAsked && !r.out.IsLineList && f.hasFewValues() && !f.looksLikeTime() && r.splitCompound(f) {
			f.set(compound, byValues)
		}
	}
	return nil
}

// splitCompound adds a field for each part in which the labels differ, if those parts tell them all apart.
func (r *reader) splitCompound(f *field) bool {
	labels := f.filled()
	byLabel := map[string]parts{}
	isTaken, sexesOf := map[[4]string]bool{}, map[string][]string{}
	for _, label := range labels {
		p := partsOf(tableNumber.ReplaceAllString(label, ""), 0)
		rest := words.Key(p.rest.Without(words.Filler).String())
		key := [4]string{p.time, p.sex, p.age, rest}
		if isTaken[key] || isNoCount(p.means) && f.role != measure && !f.IsSection {
			return false
		}
		byLabel[label], isTaken[key], sexesOf[rest] = p, true, append(sexesOf[rest], p.sex)
	}
	partAt := func(part func(parts) string) func(int32) string {
		return func(row int32) string { return cmp.Or(part(byLabel[f.textAt(row)]), "total") }
	}
	sex := f.derived("sex", partAt(func(p parts) string { return p.sex }))
	age := f.derived("age", partAt(func(p parts) string { return p.age }))
	time := f.derived("time", partAt(func(p parts) string { return p.time }))
	hasSexes := r.withRole(Sex) == nil && len(labels) > 0
	for _, sexes := range sexesOf {
		hasSexes = hasSexes && slices.Contains(sexes, "female") && slices.Contains(sexes, "male")
	}
	isAboutCounts := f.IsSection || f.role == measure || len(labels) > 0 && byLabel[labels[0]].means&measures != 0
	needed := map[*field]Role{sex: Sex, age: Age, time: Date}
	fields := only([]*field{sex, age, time}, func(part *field) bool { return len(part.values()) > 1 })
	if len(fields) == 0 || len(sexesOf) > 1 && !hasSexes || slices.Contains(fields, sex) && !hasSexes ||
		slices.Contains(fields, age) && (r.withRole(Age) != nil || !age.looksLikeAge()) ||
		slices.Contains(fields, time) && !isAboutCounts {
		return false
	}
	for _, part := range fields {
		part.set(needed[part], layout.Assumed("from "+f.name))
		r.assume(part.name + " from " + f.describe())
	}
	if len(sexesOf) > 1 {
		fields = append(fields, f.derived(f.name, partAt(func(p parts) string { return p.rest.String() })))
	}
	r.down.fields = append(r.down.fields, fields...)
	return true
}
