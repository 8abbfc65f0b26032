package meaning

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/words"
)

func (f *field) isLabel() bool {
	return f.role.isTime() || slices.Contains([]Role{Place, parent, Sex, Age, Stratum}, f.role)
}

// findStrata gives a role to each column that is needed to tell the rows apart.
func (r *reader) findStrata() error {
	candidates := r.down.where((*field).mayBeStratum)
	if len(candidates) == 0 || r.isLineList {
		return nil
	}
	rows := float64(len(r.down.positions))
	key := r.down.combine(r.down.where((*field).isLabel))
	// A few rows that repeat are a fault in the file, and not a stratum.
	for float64(len(key.examples)) < 0.85*rows {
		var best *field
		var bestKey combinations
		var bestMerit float64
		for _, f := range candidates {
			finer := key.with(f)
			if merit := f.meritAsStratum(float64(len(finer.examples)) / float64(len(key.examples))); merit > bestMerit {
				best, bestKey, bestMerit = f, finer, merit
			}
		}
		if best == nil {
			break
		}
		key, candidates = bestKey, only(candidates, func(f *field) bool { return f != best })
		r.nameStratum(best)
	}
	return r.refuseVersions()
}

func (f *field) mayBeStratum() bool {
	if !f.isFree() || f.phrase.Has(words.Remark) && !f.phrase.Has(words.Cause) &&
		len(f.phrase.Without(words.Remark|words.Filler|words.Value|words.Count)) == 0 {
		return false
	}
	if f.IsNumeric {
		isMeasured := f.phrase.Has(aboutMeasure|words.NotCount|words.OtherCount) && roleMentioned(f.phrase) == ""
		return !isMeasured && f.hasFewValues() && len(f.values()) > 1
	}
	return len(f.values()) > 1
}

// meritAsStratum is highest where each of the field's values multiplies the distinct rows. gain is by how much they do.
func (f *field) meritAsStratum(gain float64) float64 {
	labels := float64(len(f.values()))
	merit := gain / labels
	isRowNumber := labels > 0.5*float64(len(f.axis.positions)) && labels > 1.5*gain
	if gain < 1.1 || isRowNumber || f.IsNumeric && merit < 0.4 {
		return 0
	}
	// Of twins, the one in words is taken.
	if f.phrase.Has(words.Code) || f.IsNumeric {
		merit *= 0.9
	}
	return merit + float64(len(strings.Join(f.values()[:2], "")))/1e6
}

// nameStratum sees whether a column that tells rows apart is one of the usual ones after all.
func (r *reader) nameStratum(f *field) {
	role := roleMentioned(f.phrase)
	if role == "" && looksLikePlaces(f.filled()) && !f.phrase.Has(words.Birth) {
		role = Place
	}
	if role == "" && f.isUnnamed() {
		role = roleOfNumbers(f.filled(), r.titleMeaning())
	}
	if role == Place && r.withRole(Place) != nil && r.withRole(parent) == nil && !r.withRole(Place).isAcross() {
		r.guess(f, Place)
		r.choosePlace()
		if f.role != Ignore {
			return
		}
	} else if role != "" && r.withRole(role) == nil && f.fit(role) >= 0.9 {
		r.guess(f, role)
		return
	}
	f.set(Stratum, "it tells the rows apart")
	r.guesses = append(r.guesses, "the stratum "+r.stratumName(f))
}

// refuseVersions stops the same deaths, counted in several ways or at several times, from passing for strata.
func (r *reader) refuseVersions() error {
	for _, f := range slices.Concat(r.down.fields, r.across.fields) {
		if f.role != Stratum || f.isGiven || f.phrase.Has(words.Cause) || len(f.filled()) < 2 {
			continue
		}
		isVersion := func(label string) bool {
			return words.Split(label).Names(words.Version|words.Provisional|words.Residence, aboutMeasure|aboutLabels)
		}
		isSuspect := f.phrase.Has(words.Version) || slices.ContainsFunc(f.filled(), isVersion) || f.looksLikeTime()
		if isSuspect && r.measureField() != f {
			return r.refuse(fmt.Sprintf("the values of %s may be versions of the same deaths, which must not be added",
				f.name),
				fmt.Sprintf("Choose one, as with %s, or keep them apart with %s.",
					Flag("where", f.name+"="+f.filled()[0]), Flag("column", "stratum="+f.name)))
		}
	}
	return nil
}

// reservedNames are the columns of Graunt's own outputs.
var reservedNames = strings.Fields("place sex age year week month quarter date period deaths population none total " +
	"model interval calendar")

// stratumName is the field's [field.plainName], with its column's number if an earlier stratum has that name too.
func (r *reader) stratumName(f *field) string {
	for _, other := range r.down.fields {
		if other == f {
			break
		}
		if other.role == Stratum && other.plainName() == f.plainName() {
			return fmt.Sprintf("%s_%d", f.plainName(), max(f.index, 0)+1)
		}
	}
	return f.plainName()
}

// plainName is the header in small letters, with underscores for what is not a letter or a digit.
func (f *field) plainName() string {
	name := strings.Join(strings.FieldsFunc(strings.ToLower(words.Label(f.name)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), "_")
	switch {
	case strings.HasPrefix(f.name, "#") || name == "":
		return "column" + name
	case slices.Contains(reservedNames, name):
		return name + "_code"
	}
	return name
}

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
		case Stratum:
			l.own = append(l.own, f)
			l.names = append(l.names, r.stratumName(f))
		}
	}
	return l
}

// labels are the parts of a stratum that one position gives. Those that it does not are zero.
type labels struct {
	analysis.Stratum
	own []analysis.Own
	// blank is the fault of a blank label, which is none in a row of totals. fault is any other.
	blank, fault *labelFault
}

type labelFault struct {
	field *field
	cause error
}

func (l *labeller) at(position int32) labels {
	var out labels
	blank := func(f *field, cause error) {
		switch {
		case f.isAcross(): // a column without the label is the total of those with it
		case l.isLineList && f == l.age:
			out.Age = analysis.UnknownAge
		case l.isLineList && f == l.sex:
			out.Sex = words.UnknownSex
		case l.isLineList:
			out.Place = "unknown"
		default:
			out.blank = &labelFault{f, cause}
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
			out.fault = &labelFault{l.sex,
				fmt.Errorf("%s is not a sex; write female, male or total", cells.Quote(label))}
		}
	}
	if l.age != nil {
		label, age := l.age.textAt(position), l.ages[l.age.levelAt(position)]
		switch {
		case age.OK:
			out.Age = age.Group
		case label == "", l.isLineList && (l.age.lacks(position) || label == "999"):
			blank(l.age, words.AgeError(""))
		default:
			out.fault = &labelFault{l.age, words.AgeError(label)}
		}
	}
	for i, f := range l.own {
		out.own = append(out.own, analysis.Own{Name: l.names[i], Value: l.spelt(f, l.ownValue(f, position))})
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
	if !r.isLineList {
		return label
	}
	if r.spellings == nil {
		r.spellings = map[spelling]string{}
	}
	key := spelling{f, analysis.FoldLabel(label)}
	r.spellings[key] = cmp.Or(r.spellings[key], label)
	return r.spellings[key]
}

// hierarchy returns what the table states about its strata.
func (r *reader) hierarchy() analysis.Hierarchy {
	h := analysis.Hierarchy{Listed: r.listed, OmitsZeros: r.isLineList}
	isAll := func(place analysis.Place) bool { return place.Base() == analysis.AllPlaces }
	h.StatesTotal = slices.ContainsFunc(r.listed, isAll) &&
		slices.ContainsFunc(r.listed, func(place analysis.Place) bool { return !isAll(place) })
	for _, f := range slices.Concat(r.down.fields, r.across.fields) {
		if !f.phrase.Has(words.Cause) {
			continue
		}
		if f.role == Stratum {
			h.Causes = append(h.Causes, r.stratumName(f))
		} else if values := f.filled(); f.isFiltered && len(values) == 1 && !isAllCauses(values[0]) {
			h.OnlyCause = strings.Clone(values[0])
		}
	}
	return h
}

func isAllCauses(label string) bool {
	return words.IsTotal(label) || analysis.Own{Value: words.Label(label)}.IsTotal()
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

// isTotalRow reports a row that some cell calls a total, and whose blank labels are therefore totals too.
func (r *reader) isTotalRow(row int32) bool {
	return slices.ContainsFunc(r.down.fields, func(f *field) bool {
		mayMark := f.index == 0 || f.isFree() || f.role.isTime() || f.role == Place
		return mayMark && f.Kind(f.Cells[row]) == cells.Text &&
			words.Split(f.textAt(row)).Has(words.Total) && words.IsTotal(f.textAt(row))
	})
}
