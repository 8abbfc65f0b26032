package infer

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

func (f *field) isLabel() bool {
	return f.role.IsTime() || slices.Contains([]Role{Place, parent, Sex, Age, Stratum}, f.role)
}

// findStrata gives a role to each column that is needed to tell the rows apart.
func (r *reader) findStrata() error {
	candidates := r.down.where((*field).mayBeStratum)
	if len(candidates) == 0 || r.out.IsLineList {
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
			if merit := r.meritAsStratum(f, float64(len(finer.examples))/float64(len(key.examples))); merit > bestMerit {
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
	if !f.isFree() || f.isDropped || f.phrase.Has(words.Remark) && !f.phrase.Has(words.Cause) &&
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
func (r *reader) meritAsStratum(f *field, gain float64) float64 {
	labels := float64(len(f.values()))
	merit := gain / labels
	isRowNumber := labels > 0.5*float64(len(f.axis.positions)) && labels > 1.5*gain &&
		(r.mayListPeople() || strings.ContainsAny(f.values()[0], "0123456789"))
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
	if role == "" && r.mayNamePlaces(f) {
		role = Place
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
	f.set(Stratum, layout.Assumed("it tells the rows apart"))
	r.assume("the stratum " + r.stratumName(f))
}

// mayNamePlaces reports many names under a header that says nothing, where a title or another column speaks of places.
func (r *reader) mayNamePlaces(f *field) bool {
	const many = 30
	isAsked := slices.Contains(r.hints.Strata, f.plainName())
	if r.withRole(Place) != nil || f.IsNumeric || f.IsSection || isAsked || len(f.phrase.Without(words.Filler)) > 0 {
		return false
	}
	hasLevels := slices.ContainsFunc(r.down.fields, func(other *field) bool { return other.ground == kindOfPlace })
	return hasLevels || f.isUnnamed() && len(f.values()) > many &&
		r.titleMeaning()&(words.Region|words.Cause) == words.Region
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
			problem := fmt.Sprintf("the values of %s may be versions of the same deaths, which must not be added", f.name)
			return r.refuse(problem, r.choosing(f, f.filled())...).
				Advise("If they are parts, or to keep them apart with --by, add %s.", hint.Column(Stratum, r.flagged(f)))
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

// hierarchy returns what the headers state about its strata.
func (r *reader) hierarchy() analysis.Hierarchy {
	h := analysis.Hierarchy{OmitsZeros: r.out.IsLineList}
	var constant *field
	saysAll := false
	for _, f := range slices.Concat(r.down.fields, r.across.fields) {
		if !f.phrase.Has(words.Cause) {
			continue
		}
		switch values := f.filled(); {
		case f.role == Stratum:
			h.Causes = append(h.Causes, r.stratumName(f))
		case len(values) != 1:
		case isAllCauses(values[0]):
			saysAll = true // and a column of codes beside it says the same
		case f.isFiltered:
			h.OnlyCause = strings.Clone(values[0])
		default:
			constant = f
		}
	}
	if constant != nil && !saysAll && h.Causes == nil && h.OnlyCause == "" {
		// It may be a name for all causes that Graunt does not know, so nothing is refused for it.
		r.out.Notes.Warn(analysis.OneCause, "Every row has “%s” under %s, so these may not be the deaths of all causes.",
			shorten(constant.filled()[0]), constant.name)
	}
	return h
}

func isAllCauses(label string) bool {
	return words.IsTotal(label) || analysis.Own{Value: words.Label(label)}.IsTotal()
}
