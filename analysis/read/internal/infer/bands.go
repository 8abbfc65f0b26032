package infer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/words"
)

// describeBands says what each column and each row of headers was taken for.
func (r *reader) describeBands() {
	for _, f := range r.down.fields[:len(r.Columns)] {
		band := layout.Band{Name: f.name, Role: f.role, Ground: f.ground, Fate: ledger.Label}
		if f.role == Ignore && f.isGiven {
			band.Fate = ledger.Dropped
		} else if f.role == Stratum {
			band.Stratum = r.stratumName(f)
		}
		r.out.Columns = append(r.out.Columns, band)
	}
	for _, c := range r.columns {
		r.out.Columns[c.index].Role, r.out.Columns[c.index].Fate = c.kind, ""
	}
	for _, f := range r.across.fields {
		band := layout.Band{Name: "headers " + analysis.FirstFew(f.filled(), 2), Role: f.role, Ground: f.ground}
		if f.role == Date {
			band.Role = f.finestPart()
		}
		r.out.Headers = append(r.out.Headers, band)
	}
	r.out.HasSexes = r.withRole(Sex) != nil
}

// accountForColumns finds a reason for each column that is not read. One that has none is noted, or refused
// if the deaths would be incomplete without it.
func (r *reader) accountForColumns() error {
	r.describeBands()
	r.out.Hierarchy = r.hierarchy()
	var unexplained []*field
	for i, f := range r.down.fields[:len(r.Columns)] {
		band := &r.out.Columns[i]
		if !f.isValue && !f.isLabel() {
			band.Flagged, band.IsPrivate = r.flagged(f), r.isPrivate(f)
		} else if f.role == Age {
			band.Flagged = r.flagged(f)
		}
		if !f.isFree() {
			continue
		}
		if band.Fate, band.Why = r.whyPassedOver(f); band.Fate == ledger.Unexplained {
			unexplained = append(unexplained, f)
		}
		r.noteLostLabel(f)
	}
	if len(unexplained) == 0 {
		return nil
	}
	var names []string
	isGrave := false
	for _, f := range unexplained {
		names = append(names, shorten(f.name))
		isInside, isBeside := r.liesInBlock(f)
		if missing := r.missingPart(); isInside && missing != "" || isBeside && missing != "" && missing != "unknown" {
			problem := fmt.Sprintf("the column %s stands among the deaths, and its header is not understood, "+
				"so a total may lack its numbers", f.name)
			header := f.Headers[len(f.Headers)-1]
			refusal := r.refuse(problem, hint.Pair("label", header, missing), hint.Column(Ignore, r.flagged(f)))
			refusal.Advice = "To say what the header means, add " + hint.Pair("label", header, "MEANING").String() + "."
			return refusal
		}
		isGrave = isGrave || isInside || isBeside
	}
	r.out.Notes.Merge(analysis.Notes{{Kind: analysis.Unexplained, IsGrave: isGrave, Text: fmt.Sprintf(
		"In %s, the numbers under %s are left out, and nothing says what they are; --column gives them a role, or "+
			"ignores them.",
		filepath.Base(r.hints.File), analysis.FirstFew(names, 5))}})
	return nil
}

func (r *reader) whyPassedOver(f *field) (ledger.Fate, string) {
	var means words.Meaning
	i := slices.IndexFunc(r.candidates, func(c *valueColumn) bool { return c.field == f })
	if i >= 0 {
		means = r.candidates[i].means
	}
	switch {
	case f.isFiltered:
		return ledger.Label, "it only chooses the rows"
	case f.isDropped:
		return ledger.Dropped, "left out by its header"
	case r.out.IsLineList:
		return ledger.Label, "not needed to count the deaths"
	case !f.IsNumeric && means&measures == 0 || !f.hasNumbers():
		return ledger.Label, "it does not tell the rows apart"
	case isNoCount(means) || means&words.Cumulative != 0:
		return ledger.Other, "a rate, a running total, or a count of something else"
	case f.phrase.Has(words.Code|words.Remark|words.Version|words.Birth) && means&measures == 0, f.numbersRows(),
		f.looksLikeTime():
		return ledger.Label, "a code, a time or a remark"
	case means&words.Deaths != 0 && r.isAmongDeaths(f):
		return ledger.Other, "some of the deaths that are read"
	case means&people != 0 && slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return c.kind != Deaths }):
		return ledger.Other, "people, beside those that are read"
	case means&measures == 0 && len(r.across.fields) == 0 && r.followsLabels(f):
		return ledger.Label, "it only repeats the labels"
	}
	return ledger.Unexplained, "nothing says what its numbers are"
}

func (f *field) hasNumbers() bool {
	return slices.ContainsFunc(f.axis.positions, func(row int32) bool { return f.Kind(f.Cells[row]) == cells.Number })
}

// isAmongDeaths reports a column that never has more than the one column whose header says that it has all deaths.
func (r *reader) isAmongDeaths(f *field) bool {
	deaths := only(r.columns, func(c *valueColumn) bool { return c.kind == Deaths })
	return len(deaths) == 1 && deaths[0].phrase.Names(words.Deaths, aboutMeasure) &&
		!slices.ContainsFunc(r.down.positions, func(row int32) bool {
			return f.Value(f.Cells[row]) > deaths[0].Value(deaths[0].Cells[row])
		})
}

// followsLabels reports a column that has one value for each time, or for each stratum over several times.
func (r *reader) followsLabels(f *field) bool {
	follows := func(ids []int32) bool {
		valueOf, repeats := map[int32]string{}, 0
		for i := 0; i < len(ids); i += 1 + len(ids)/5000 {
			text := f.textAt(r.out.Rows[i])
			if known, isKnown := valueOf[ids[i]]; isKnown && known != text {
				return false
			} else if isKnown {
				repeats++
			}
			valueOf[ids[i]] = text
		}
		return repeats > 2
	}
	return follows(r.out.StratumOf) || follows(r.out.TimeOf)
}

// liesInBlock reports whole numbers between the columns of a wide table's deaths, or next to them.
func (r *reader) liesInBlock(f *field) (isInside, isBeside bool) {
	deaths := only(r.columns, func(c *valueColumn) bool { return c.kind == Deaths })
	isFraction := func(row int32) bool { x := f.Value(f.Cells[row]); return x < 0 || x > math.Trunc(x) }
	if len(deaths) == 0 || len(r.across.fields) == 0 || deaths[0].isGiven ||
		slices.ContainsFunc(r.down.positions, isFraction) {
		return false, false
	}
	first, last := deaths[0].index, deaths[len(deaths)-1].index
	return first < f.index && f.index < last, f.index == first-1 || f.index == last+1
}

// missingPart returns the label that the columns lack to make a whole: an age, a sex, or else unknown.
// It is empty if they state their total, or have only years.
func (r *reader) missingPart() string {
	var ages analysis.AgeScale
	var sexes []analysis.Sex
	for _, l := range r.out.Above {
		if cmp.Or(l.Age, analysis.AllAges) == analysis.AllAges && cmp.Or(l.Sex, analysis.BothSexes) == analysis.BothSexes {
			return ""
		}
		if l.Age != (analysis.AgeGroup{}) && l.Age != analysis.UnknownAge && l.Age != analysis.AllAges {
			ages = append(ages, l.Age)
		}
		sexes = append(sexes, l.Sex)
	}
	slices.SortFunc(ages, analysis.AgeGroup.Compare)
	reached := 0
	for _, age := range ages {
		if age.From > reached && !r.out.AgesStartGroups {
			return analysis.AgeGroup{From: reached, To: age.From}.String()
		}
		reached = max(reached, age.To)
	}
	switch hasFemale, hasMale := slices.Contains(sexes, analysis.Female), slices.Contains(sexes, analysis.Male); {
	case len(ages) > 0 && reached < analysis.OpenEnd && !r.out.AgesStartGroups:
		return analysis.AgeGroup{From: reached, To: analysis.OpenEnd}.String()
	case hasFemale && !hasMale:
		return "male"
	case hasMale && !hasFemale:
		return "female"
	}
	return "unknown"
}

// noteLostLabel says that a column about the sex or the age is not used, where no other gives it.
func (r *reader) noteLostLabel(f *field) {
	role := roleMentioned(f.phrase)
	isAboutCounts := f.phrase.Has(words.NotCount|words.Average|words.Digits) || f.IsNumeric && !r.out.IsLineList &&
		f.phrase.Has(measures)
	labels := f.filled
	if (role == Sex || role == Age) && r.withRole(role) == nil && !isAboutCounts && !f.isFiltered &&
		len(labels()) > 0 && !words.IsTotal(labels()[0]) {
		r.note("The column %s is not read as the %s, so the table is taken to be of all together; if it gives it, add %s.",
			f.name, role, hint.Column(role, r.flagged(f)))
	}
}
