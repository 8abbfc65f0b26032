package infer

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
	"example.org/graunt/internal/parallel"
)

func isDeathDate(p words.Phrase) bool {
	return p.Has(words.DeathDate) || p.Has(words.Date) && p.Has(words.Deaths)
}

// roleNamed returns the role that a header names outright.
func roleNamed(p words.Phrase) Role {
	const ofTime = words.Code | words.Count | words.MMWR | words.ISO | words.Residence | words.Period | words.Deaths
	const ofWeek = ofTime | words.Start | words.End | words.Date | words.Year
	if len(p) > 1 && p[0].Is(words.Deaths) && !p.Has(words.Date) && p[1].Is(words.Filler) ||
		p.Has(words.Digits) && !p.Has(words.Place) {
		return "" // "deaths per week" and "week 1" head numbers
	}
	switch {
	case p.Names(words.Birth, words.Date|words.Year):
		return Birth
	case p.Names(words.Age, words.AgeUnit|words.Code|words.December|words.January|words.Deaths|words.Start):
		return Age
	case p.Names(words.Sex, words.Code):
		return Sex
	case p.Names(words.Place|words.Region, words.Code|words.Residence|words.ISO|words.Digits):
		return Place
	case p.Names(words.Date|words.DeathDate|words.Start|words.End, ofWeek|words.Week) &&
		p.Has(words.Date|words.DeathDate|words.Week),
		p.Names(words.End|words.Start, 0):
		return Date
	case p.Names(words.Week, ofWeek):
		return Week
	case p.Names(words.Month, ofTime|words.Year):
		return Month
	case p.Names(words.Quarter, ofTime|words.Year):
		return Quarter
	case p.Names(words.Year, ofTime):
		return Year
	case p.Names(words.Day, ofTime):
		return Day
	case p.Names(words.Period, words.Code):
		return Date
	}
	return ""
}

// roleMentioned returns a role that a header mentions among other words.
func roleMentioned(p words.Phrase) Role {
	if p.Has(words.Birth | words.Version | words.Cause) {
		return ""
	}
	for _, mention := range []struct {
		words words.Meaning
		role  Role
	}{{words.Age, Age}, {words.Sex, Sex}, {words.Week, Week},
		{words.Month, Month}, {words.Year, Year}, {words.Region, Place}} {
		if p.Has(mention.words) {
			return mention.role
		}
	}
	if p.Has(words.Place) && !p.Has(words.Deaths) { // a place of death is a home or a hospital
		return Place
	}
	return ""
}

// fit returns the share of the field's labels that the role can read.
func (f *field) fit(role Role) float64 { return fitOf(f.ageLabels(f.filled()), role, f.name) }

func fitOf(labels []string, role Role, header string) float64 {
	fitting := 0
	count := func(fits bool) {
		if fits {
			fitting++
		}
	}
	switch {
	case role == Sex:
		for _, sex := range words.Sexes(labels, header) {
			count(sex != "")
		}
	case role == Age:
		for _, age := range words.Ages(labels) {
			count(age.OK)
		}
	case role.IsTime():
		for _, t := range words.Times(labels, unitOf(role)) {
			count(t.Err == nil)
		}
	default:
		fitting = len(labels)
	}
	return float64(fitting) / float64(max(len(labels), 1))
}

// nameFields gives roles to the columns of labels whose headers or values leave no doubt.
func (r *reader) nameFields() error {
	free := r.down.where((*field).isFree)
	parallel.Each(len(free), func(i int) { free[i].nameByHeader() })
	r.applyCodes(&r.down)
	for _, role := range []Role{Sex, Age} {
		r.keepOne(role)
	}
	for _, f := range r.down.where(func(f *field) bool { return f.isFree() && !f.IsNumeric && f.hasFewValues() }) {
		switch {
		case f.phrase.Has(words.Remark):
		case words.Key(f.name) == "calendar" && len(f.filled()) == 1 && analysis.Calendar(f.filled()[0]).IsWeekly():
			f.set(calendar, byHeader)
		case r.withRole(Sex) == nil && f.looksLikeSex():
			r.guess(f, Sex)
		case r.withRole(Age) == nil && f.looksLikeAge():
			r.guess(f, Age)
		case r.withRole(Place) == nil && f.isUnnamed() && looksLikePlaces(f.filled()):
			r.guess(f, Place)
		}
	}
	r.choosePlace()
	return nil
}

func (r *reader) guess(f *field, role Role) {
	f.set(role, byValues)
	if !f.isAcross() {
		r.assume(string(role) + " from " + f.describe())
	}
}

// nameByHeader tries the whole header and then each of its rows, and takes the first role that the values allow.
func (f *field) nameByHeader() {
	phrases := []words.Phrase{f.phrase}
	for _, header := range slices.Backward(f.Written) {
		if len(f.Written) > 1 && (!f.IsNumeric || f.index == 0) || header == f.Written[len(f.Written)-1] && f.index == 0 {
			phrases = append(phrases, words.Split(words.Label(header)))
		}
	}
	var first Role
	for _, phrase := range phrases {
		role := roleNamed(phrase)
		if role != "" && f.fit(role) >= 0.5 {
			f.set(role, byHeader)
			f.phrase = phrase
			return
		}
		// A header such as Period or Day may mean something else. The others name a fault in the values.
		if first == "" && (role == Sex || role == Age ||
			!phrase.Has(words.Period|words.Day|words.Quarter|words.Deaths|words.Start|words.End)) {
			first = role
		}
	}
	if first != "" && len(f.filled()) > 0 {
		f.set(first, byHeader)
	}
}

// keepOne chooses among twins, such as a label and its code.
// Codes that nothing explains are a stratum of the user's own.
func (r *reader) keepOne(role Role) {
	twins := r.down.where(func(f *field) bool { return f.role == role })
	if len(twins) == 0 {
		return
	}
	merit := func(f *field) float64 {
		merit := f.fit(role) + float64(len(f.values()))/1e6
		if f.isGiven {
			merit += 10
		}
		if f.phrase.Has(words.Code) {
			merit -= 0.01
		}
		return merit
	}
	best := twins[0]
	for _, f := range twins {
		if merit(f) > merit(best) {
			best = f
		}
	}
	for _, f := range twins {
		if f != best {
			f.set(Ignore, layout.Assumed("a twin of "+best.name))
		}
	}
	hasDates := slices.ContainsFunc(best.Cells, func(cell cells.Cell) bool { return best.Kind(cell) == cells.Date })
	if best.isGiven || best.fit(role) > 0.34 || hasDates {
		return
	}
	if len(best.filled()) == 1 {
		best.set(Ignore, layout.Assumed("it has one value, which is no known "+string(role)))
		r.note("The one value under %s is no known %s, so the table is taken to be of all together; --label says "+
			"what it means.",
			best.name, role)
		return
	}
	best.set(Stratum, layout.Assumed("its codes are no known "+string(role)))
	r.note("Nothing says what the codes under %s mean, so they are the stratum %s, and not the %s; --label says it.",
		best.name, r.stratumName(best), role)
}

func (f *field) looksLikeSex() bool {
	labels := f.filled()
	sexes := words.Sexes(labels, f.name)
	hasFemale, hasMale := slices.Contains(sexes, analysis.Female), slices.Contains(sexes, analysis.Male)
	return !slices.Contains(sexes, "") && (hasFemale && hasMale || (hasFemale || hasMale) && len(labels[0]) > 1)
}

// looksLikeAge wants more than numbers: a word for years, an open group, or ranges from birth.
func (f *field) looksLikeAge() bool {
	labels := f.ageLabels(f.filled())
	var groups analysis.AgeScale
	isWorded := false
	for i, age := range words.Ages(labels) {
		if age.OK && !age.IsBare && age.Group != analysis.AllAges && age.Group != analysis.UnknownAge {
			groups = append(groups, age.Group)
			isWorded = isWorded || words.Split(labels[i]).Has(words.AgeUnit|words.Age)
		}
	}
	reachesOldAge := slices.ContainsFunc(groups, func(g analysis.AgeGroup) bool { return g.From >= 50 })
	isAboutAge := isWorded || reachesOldAge || f.phrase.Has(words.Age)
	return len(groups) > 0 && isAboutAge && f.fit(Age) >= 0.8 &&
		!f.phrase.Has(words.Period|words.Week|words.Year&^words.AgeUnit)
}

// looksLikePlaces reports that at least half of the labels name countries or known regions.
func looksLikePlaces(labels []string) bool {
	known := 0
	for _, label := range labels {
		name := words.PlaceName(label)
		if _, err := analysis.ParsePlace(name); err == nil &&
			(len(name) > 3 || len(labels) > 2) || analysis.IsKnownRegion(name) {
			known++
		}
	}
	return known > 0 && 2*known >= len(labels)
}

// roleOfNumbers returns what a run of bare numbers must be: weeks,
// months, days or ages. around is what the words near them mention.
func roleOfNumbers(labels []string, around words.Meaning) Role {
	var numbers []int
	for _, label := range labels {
		if phrase := words.Split(label); len(phrase) == 1 && phrase[0].Is(words.Digits) {
			numbers = append(numbers, phrase[0].Number)
		}
	}
	if len(numbers) < 2 || 10*len(numbers) < 7*len(labels) {
		return ""
	}
	low, high := slices.Min(numbers), slices.Max(numbers)
	isRun := low == 1 && high == len(numbers)
	switch {
	case low >= words.FirstYear && high <= words.LastYear:
		return Year
	case low == 0 && high >= 60 && high <= 130:
		return Age
	case isRun && high == 12 && around&(words.Week|words.Age) != words.Week,
		around&(words.Month|words.Week|words.Day) == words.Month && low >= 1 && high <= 12:
		return Month
	case isRun && (high == 52 || high == 53), around&words.Week != 0 && low >= 1 && high <= 53:
		return Week
	case around&(words.Day|words.Month) != 0 && isRun && high >= 28 && high <= 31:
		return Day
	case around&words.Age != 0 && high <= 130:
		return Age
	}
	return ""
}
