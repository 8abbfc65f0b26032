package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	if f.IsNumeric && f.phrase.Has(aboutMeasure) {
		return false
	}
	head := f.Levels(f.axis.positions[:min(len(f.axis.positions), 200)]).Texts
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
		return f.role.isTime() || f.isFree() &&
			(f.looksLikeTime() || len(f.Headers) > 0 && words.Times(f.Headers[len(f.Headers)-1:], 0)[0].Year != 0)
	})
}

// chooseTime keeps each column of times that adds something to those before it.
func (r *reader) chooseTime() error {
	var have words.Meaning
	for _, f := range r.across.where(func(f *field) bool { return f.role.isTime() }) {
		have |= f.provides()
	}
	named := r.down.where(func(f *field) bool { return f.role.isTime() })
	slices.SortStableFunc(named, func(a, b *field) int { return a.timeRank() - b.timeRank() })
	for _, f := range named {
		// Beside weeks, a column of days may count them, and not name them.
		countsDays := f.provides() == words.Day && have&words.Week != 0 &&
			(have&words.Month == 0 || len(f.values()) < 28)
		if f.provides()&^have == 0 || countsDays {
			f.set(Ignore, "other columns give the time")
		} else {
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
			have |= f.provides()
			r.guess(f, f.finestPart())
		}
	}
	return r.timeFromAround(have)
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

// timeFromAround takes a year or a month that the table lacks from
// the sheet's name, or a year from titles that have only one.
func (r *reader) timeFromAround(have words.Meaning) error {
	ofSheet, _ := words.TakeTime(words.Split(r.hints.Sheet))
	if have&words.Month == 0 && have&words.Week == 0 && ofSheet.Month != 0 {
		r.around.Month = ofSheet.Month
		r.guesses = append(r.guesses, "month from the sheet's name")
	}
	if have&words.Year != 0 {
		return nil
	}
	for _, source := range [][2]string{{"the sheet's name", r.hints.Sheet},
		{"the title", strings.Join(r.Titles, " . ")}} {
		var years []int
		for _, title := range strings.Split(source[1], " . ") {
			for _, w := range words.Split(title) {
				isYear := w.Is(words.Digits) && w.Number >= words.FirstYear && w.Number <= words.LastYear
				if isYear && !slices.Contains(years, w.Number) && !words.Split(title).Has(words.Version) {
					years = append(years, w.Number)
				}
			}
		}
		if len(years) == 1 {
			r.around.Year = years[0]
			r.guesses = append(r.guesses, fmt.Sprint("the year ", years[0], " from ", source[0]))
			return nil
		}
	}
	if have == 0 {
		return r.refuse("no column gives the time",
			"Name one, as with --column year=HEADER, --column week=HEADER or --column date=HEADER.")
	}
	return nil
}
