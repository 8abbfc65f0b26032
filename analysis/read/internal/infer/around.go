package infer

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/lazy"
)

// titleMeaning returns what the titles and the sheet's name mention.
func (r *reader) titleMeaning() words.Meaning {
	if r.titles == nil {
		r.titles = words.Phrase{}
		for _, title := range slices.Concat(r.Earlier, r.Titles, []string{r.hints.Sheet}) {
			r.titles = append(r.titles, words.Split(title)...)
		}
	}
	return r.titles.Meaning()
}

// set returns the user's value for a role that the table lacks.
func (r *reader) set(role Role) (value string, isSet bool) {
	if value, isSet = r.hints.Set[role]; isSet {
		r.hints.Use(hint.SetName(role))
	}
	return value, isSet
}

// labelsFromAround takes a sex, an age or a place that the table lacks from a flag, the sheet's name or the titles.
func (r *reader) labelsFromAround() error {
	fixed := &r.out.Fixed
	if r.withRole(Sex) == nil {
		if value, isSet := r.set(Sex); isSet {
			fixed.Sex = words.Sexes([]string{value}, "")[0]
		} else if fixed.Sex = r.sexAround(); fixed.Sex != "" {
			r.assume("the sex " + string(fixed.Sex) + " from the sheet's name or title")
		}
	}
	if r.withRole(Age) == nil {
		if value, isSet := r.set(Age); isSet {
			fixed.Age = words.ParseAge(value).Group
		}
	}
	if r.withRole(Place) == nil {
		if value, isSet := r.set(Place); isSet {
			fixed.Place = analysis.ParsePlaces([]string{value}, false)[0]
		} else if r.hints.IsOneOfSeveral && looksLikePlaces([]string{r.hints.Sheet}) {
			fixed.Place = analysis.ParsePlaces([]string{r.hints.Sheet}, false)[0]
		}
	}
	return nil
}

// sexAround returns the one sex that the sheet's name names, or else the titles that are about the counts.
func (r *reader) sexAround() analysis.Sex {
	const sexes = words.Female | words.Male
	means := words.Split(r.hints.Sheet).Meaning() & sexes
	for _, title := range r.Titles {
		if phrase := words.Split(title); means == 0 && phrase.Names(sexes, words.Sex) {
			means = phrase.Meaning() & sexes
		}
	}
	const longestTitle = 200
	hasSections := slices.ContainsFunc(r.down.fields, func(f *field) bool { return f.IsSection && f.role == Stratum })
	for i, isNamed := 0, means != 0; i < len(r.Titles) && !isNamed && !hasSections; i++ {
		if phrase := words.Split(r.Titles[i]); phrase.Has(measures) && len(r.Titles[i]) < longestTitle {
			means |= phrase.Meaning() & (sexes | words.Sex)
			if phrase.Has(words.BothSexes) && phrase.Has(sexes) {
				return ""
			}
		}
	}
	return map[words.Meaning]analysis.Sex{words.Female: analysis.Female, words.Male: analysis.Male}[means]
}

// NamesAPart reports a name that can tell a sheet or a block from others of its kind: by a sex, a time or a place.
// rest is the name's other words.
func NamesAPart(name string) (rest string, ok bool) {
	if looksLikePlaces([]string{name}) {
		return "", true
	}
	whole := words.Split(tableNumber.ReplaceAllString(name, ""))
	_, phrase := words.TakeTime(whole)
	phrase = phrase.Without(words.Female | words.Male | words.BothSexes | words.Total)
	return words.Key(phrase.String()), len(phrase) < len(whole)
}

// timeFromAround takes a year or a month that the table lacks from a flag or the sheet's name,
// or a year from titles that have only one.
func (r *reader) timeFromAround(have words.Meaning) error {
	if have&(words.Month|words.Week) == 0 {
		ofSheet, rest := words.TakeTime(words.Split(r.hints.Sheet))
		isOnlyTime := len(rest.Without(aboutMeasure|aboutLabels|words.Filler|words.Digits)) == 0
		if value, isSet := r.set(Month); isSet {
			r.around.Month = words.Times([]string{value}, words.Month)[0].Month
		} else if ofSheet.Month != 0 && (isOnlyTime || r.hints.IsOneOfSeveral) {
			r.around.Month = ofSheet.Month
			r.assume("month from the sheet's name")
		}
	}
	if have&words.Year != 0 {
		return nil
	}
	if value, isSet := r.set(Year); isSet {
		r.around.Year, _ = strconv.Atoi(value) // the options have been validated
		return nil
	}
	for i, texts := range [][]string{{r.hints.Sheet}, r.Titles, r.Earlier} {
		if years := yearsIn(texts, false); len(years) == 1 {
			r.around.Year = years[0]
			r.assume(fmt.Sprint("the year ", years[0], " from ", []string{"the sheet's name", "the title"}[min(i, 1)]))
			return nil
		}
	}
	if have == 0 {
		return r.refuseTime("no column gives the time")
	}
	return r.refuseTime("nothing gives the year")
}

var asides = lazy.Regexp(`\([^()]*\)|\[[^\[\]]*\]|[^()\[\]]+`)

// yearsIn returns those that texts name. Unless all are wanted, one that follows a word such as "published" is none.
func yearsIn(texts []string, wantsAll bool) (years []int) {
	for _, text := range texts {
		for _, clause := range asides.FindAllString(text, -1) {
			for _, w := range words.Split(clause) {
				if w.Is(words.Version) && !wantsAll {
					break
				}
				isYear := w.Is(words.Digits) && w.Number >= words.FirstYear && w.Number <= words.LastYear
				if isYear && !slices.Contains(years, w.Number) {
					years = append(years, w.Number)
				}
			}
		}
	}
	return years
}

// refuseTime offers the years that are written near the table, and the columns that could be times.
func (r *reader) refuseTime(problem string) error {
	var flags []hint.Flag
	for _, year := range yearsIn(slices.Concat(r.Titles, r.Earlier,
		[]string{r.hints.Sheet, filepath.Base(r.hints.File)}), true) {
		flags = append(flags, hint.Pair("set", "year", strconv.Itoa(year)))
	}
	flags = append(flags, giving(r, Date, r.down.where(func(f *field) bool {
		return f.role == "" &&
			f.looksLikeTime()
	}))...)
	refusal := r.refuse(problem, flags...)
	refusal.Advice = "If the table is of one year, give it with --set year=YEAR. If a column has the time, " +
		"name it with --column year=HEADER, or week, month or date."
	return refusal
}
