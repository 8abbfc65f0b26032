package infer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

func unitOf(role Role) words.Meaning {
	return map[Role]words.Meaning{Year: words.Year, Quarter: words.Quarter,
		Month: words.Month, Week: words.Week, Day: words.Day}[role]
}

func (f *field) timeLabels() []words.TimeLabel {
	if f.times == nil {
		unit := unitOf(f.role)
		if f.role == Date && f.phrase.Has(words.Week) {
			unit = words.Week
		}
		f.times = words.Times(f.values(), unit)
	}
	return f.times
}

// provides returns the parts of a time that the field gives. Date stands for whole dates.
func (f *field) provides() (parts words.Meaning) {
	for _, t := range f.timeLabels() {
		for i, n := range [...]int{t.Year, t.Quarter, t.Month, t.Week, t.Day} {
			if n != 0 && t.Err == nil {
				parts |= [...]words.Meaning{words.Year, words.Quarter, words.Month, words.Week, words.Day}[i]
			}
		}
		if t.Err == nil && t.IsDate() {
			return parts | words.Date
		}
	}
	if parts == 0 {
		return cmp.Or(unitOf(f.role), words.Year|words.Month|words.Day|words.Date)
	}
	return parts
}

// looksLikeTime reports labels that are times whatever their header, which bare numbers other than years are not.
func (f *field) looksLikeTime() bool {
	if f.IsNumeric && f.phrase.Has(aboutMeasure) || f.phrase.Has(words.Quantile) {
		return false
	}
	head := f.Levels(f.axis.positions[:min(len(f.axis.positions), 200)]).Texts
	// Numbers are times only if all are, so a few that are none spare the reading of the rest.
	const few = 12
	isUnread := func(t words.TimeLabel) bool { return t.Err != nil }
	if f.IsNumeric && len(head) > few && !slices.Contains(head[:few], "") {
		if first := words.Times(head[:few], 0); len(slices.DeleteFunc(first, isUnread)) == 0 {
			return false
		}
	}
	times, known := 0, 0
	for i, t := range words.Times(head, 0) {
		isSerial := len(head[i]) == 5 && f.IsNumeric
		if head[i] != "" && !t.IsTotal && !t.IsUnknown {
			known++
			if t.Err == nil && !isSerial {
				times++
			}
		}
	}
	return times > 0 && 10*times >= 8*known && (!f.IsNumeric || times == known)
}

func (r *reader) hasTime() bool {
	return slices.ContainsFunc(slices.Concat(r.down.fields, r.across.fields), func(f *field) bool {
		return f.role.IsTime() || f.isFree() &&
			(f.looksLikeTime() || len(f.Headers) > 0 && words.Times(f.Headers[len(f.Headers)-1:], 0)[0].Year != 0)
	})
}

// chooseTime keeps each column of times that adds something to those before it.
func (r *reader) chooseTime() error {
	var have words.Meaning
	for _, f := range r.across.where(func(f *field) bool { return f.role.IsTime() }) {
		have |= f.provides()
	}
	named := r.down.where(func(f *field) bool { return f.role.IsTime() })
	slices.SortStableFunc(named, func(a, b *field) int { return a.timeRank() - b.timeRank() })
	for _, f := range named {
		// Beside weeks, a column of days may count them, and not name them.
		countsDays := f.provides() == words.Day && have&words.Week != 0 &&
			(have&words.Month == 0 || len(f.values()) < 28)
		switch {
		case f.provides()&^have == 0 || countsDays:
			f.set(Ignore, layout.Known("other columns give the time"))
		case f.role == Date && !f.isGiven && have&words.Year != 0 && len(f.values()) == 1 && r.timeVaries(named):
			f.set(Ignore, layout.Known("it has one date for all the times that other columns give"))
		default:
			have |= f.provides()
		}
	}
	for _, f := range r.down.where(func(f *field) bool {
		return f.isFree() && !f.phrase.Has(words.Birth|words.Version|words.Remark|words.Code)
	}) {
		if !f.looksLikeTime() || f.provides()&^have == 0 {
			continue
		}
		known := r.down.combine(r.down.where((*field).isLabel))
		if have&words.Year == 0 || f.fit(Date) > 0.95 && len(known.with(f).examples) > len(known.examples) {
			if f.mayBeGroups() {
				return r.refuse(fmt.Sprintf("the values of %s could be %ss, but its header does not say so", f.name,
					f.finestPart()),
					hint.Column(Stratum, r.flagged(f)), hint.Column(f.finestPart(), r.flagged(f)))
			}
			have |= f.provides()
			r.guess(f, f.finestPart())
		}
	}
	return r.timeFromAround(have)
}

func (r *reader) timeVaries(fields []*field) bool {
	return slices.ContainsFunc(slices.Concat(fields, r.across.fields), func(f *field) bool {
		return f.role.IsTime() && len(f.values()) > 1
	})
}

// mayBeGroups reports a few codes such as Q1 or W2, under a header that names no time.
func (f *field) mayBeGroups() bool {
	const most = 10
	isCode := func(label string) bool { return len(label) <= 3 && strings.ContainsAny(label, "0123456789") }
	return !f.isUnnamed() && !f.phrase.Has(aboutLabels|words.Quarter) && f.provides()&words.Year == 0 &&
		len(f.filled()) <= most && slices.ContainsFunc(f.filled(), isCode)
}

func (f *field) finestPart() Role {
	for _, role := range []Role{Day, Week, Month, Quarter} {
		if f.provides()&unitOf(role) != 0 && f.provides()&words.Date == 0 {
			return role
		}
	}
	if f.provides() == words.Year {
		return Year
	}
	return Date
}

// timeRank puts first what the user named, then years, weeks and
// months, and last dates, of which a week's end is preferred.
func (f *field) timeRank() int {
	rank := 10 * slices.Index([]Role{Year, Week, Month, Quarter, Day, Date}, f.role)
	switch {
	case f.isGiven:
		return -1
	case isDeathDate(f.phrase):
		return rank - 1
	case f.phrase.Has(words.Start | words.Code | words.Period | words.Residence):
		return rank + 2
	case f.phrase.Has(words.End):
		return rank + 1
	}
	return rank
}
