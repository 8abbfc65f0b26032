package infer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/words"
)

// ageLabels drops the header from labels that repeat it, as "Age at death, 0 to 44 years" does.
func (f *field) ageLabels(labels []string) []string {
	labels = slices.Clone(labels)
	for i, label := range labels {
		if before, after, ok := strings.Cut(label, ", "); ok && words.Split(before).Has(words.Age) {
			labels[i] = after
		}
	}
	return labels
}

// labeller reads the strata that the positions of one axis stand for.
type labeller struct {
	*reader
	places   *placer
	sex, age *field
	own      []*field
	names    []string
	sexes    []analysis.Sex
	ages     []words.AgeLabel
	// unknownAges counts the labels that stand for an unknown age.
	unknownAges int
}

func (r *reader) newLabeller(a *axis) *labeller {
	l := &labeller{reader: r}
	for _, f := range a.fields {
		switch f.role {
		case Place:
			l.places = r.newPlacer()
		case Sex:
			l.sex, l.sexes = f, words.Sexes(f.values(), f.name)
		case Age:
			l.age, l.ages = f, words.Ages(f.ageLabels(f.values()))
			l.unknownAges = len(only(l.ages, func(age words.AgeLabel) bool { return age.Group == analysis.UnknownAge }))
			r.noteParts(f, l.ages)
		case Stratum:
			l.own = append(l.own, f)
			l.names = append(l.names, r.stratumName(f))
		}
	}
	return l
}

// noteParts names the labels in days, weeks or months that are summed to an age group.
func (r *reader) noteParts(f *field, ages []words.AgeLabel) {
	var names []string
	for level, age := range ages {
		if age.OK && age.IsPart && !age.IsWithin {
			names = append(names, f.values()[level])
		}
	}
	if len(names) > 0 {
		r.note("The ages %s are summed to whole years, and taken to fill them.", analysis.FirstFew(names, 4))
	}
}

// labels are the parts of a stratum that one position gives. Those that it does not are zero.
type labels struct {
	layout.Labels
	// blank is the fault of a blank label, which is none in a row of totals. fault is any other.
	blank, fault *labelFault
}

type labelFault struct {
	field *field
	cause error
	// remedies are nil if those of any unknown label serve.
	remedies []hint.Flag
}

func (l *labeller) at(position int32) labels {
	var out labels
	blank := func(f *field, cause error) {
		switch {
		case f.isAcross(): // a column without the label is the total of those with it
		case l.out.IsLineList && f == l.age:
			out.Age = analysis.UnknownAge
		case l.out.IsLineList && f == l.sex:
			out.Sex = words.UnknownSex
		case l.out.IsLineList:
			out.Place = "unknown"
		default:
			out.blank = &labelFault{field: f, cause: cause}
		}
	}
	if l.places != nil {
		out.Place = analysis.Place(l.spelt(l.places.finest, string(l.places.at(position))))
		if out.Place == "" {
			blank(l.places.finest, errors.New("the place is missing; give it in every row"))
		}
	}
	if l.sex != nil {
		label := l.sex.textAt(position)
		if out.Sex = l.sexes[l.sex.levelAt(position)]; label == "" {
			blank(l.sex, errors.New("the sex is missing; give it in every row, or write unknown or total"))
		} else if out.Sex == "" {
			cause := fmt.Errorf("%s is not a sex; write female, male or total", cells.Quote(label))
			out.fault = &labelFault{field: l.sex, cause: cause}
		}
		out.Adds = out.Sex == words.UnknownSex
	}
	if l.age != nil {
		label, age := l.age.textAt(position), l.ages[l.age.levelAt(position)]
		switch {
		case age.IsWithin:
			out.Aside = ledger.Reason{Fate: ledger.Other, Why: "another age group has these deaths too"}
		case age.OK:
			out.Age = age.Group
			out.Adds = out.Adds || age.IsPart || age.Group == analysis.UnknownAge && l.unknownAges > 1
		case label == "", l.out.IsLineList && (l.age.lacks(position) || label == "999"):
			blank(l.age, words.AgeError(""))
		default:
			out.fault = &labelFault{field: l.age, cause: words.AgeError(label)}
		}
	}
	for i, f := range l.own {
		out.Own = append(out.Own, analysis.Own{Name: l.names[i], Value: l.spelt(f, l.ownValue(f, position))})
	}
	return out
}

type spelling struct {
	field  *field
	folded string
}

// spelt gives a line list's label its first spelling. In a table of counts, two spellings
// may have rows for the same period, so whether they are one is decided when it is complete.
func (r *reader) spelt(f *field, label string) string {
	if !r.out.IsLineList {
		return label
	}
	if r.spellings == nil {
		r.spellings = map[spelling]string{}
	}
	key := spelling{f, analysis.FoldLabel(label)}
	r.spellings[key] = cmp.Or(r.spellings[key], label)
	return r.spellings[key]
}

func (l *labeller) ownValue(f *field, position int32) string {
	value := strings.Clone(words.Label(f.textAt(position)))
	switch {
	case value == "" && (f.isAcross() || l.isTotalRow(position)):
		return "total"
	case value == "":
		return "unknown"
	case words.IsTotal(value) && !(analysis.Own{Value: value}).IsTotal():
		return "total"
	}
	return value
}
