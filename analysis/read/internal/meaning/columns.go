package meaning

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/words"
)

const (
	people     = words.Population | personTime
	personTime = words.Exposure | words.PersonYears | words.PersonMonths | words.PersonWeeks | words.PersonDays
	measures   = words.Deaths | people
	// aboutMeasure are the words that say what is counted and how, and tell no strata apart.
	aboutMeasure = measures | words.Count | words.Value | words.Total | words.Thousands | words.Millions | words.January |
		words.December | words.Average | words.Cumulative | words.Provisional | words.Residence
	aboutLabels = words.Sex | words.Age | words.Year | words.Week | words.Month | words.Day | words.Date | words.DeathDate | words.Period |
		words.MMWR | words.ISO
)

// valueColumn is a column of numbers, with its headers taken apart.
type valueColumn struct {
	*field
	// times and rests have a part for each row of headers: the time that it names, and the words that name nothing known.
	times, rests []string
	sex, age     string
	means        words.Meaning
	// kind is what it counts, once that is known, and factor its unit.
	kind   Role
	factor float64
}

func (c *valueColumn) rest() string    { return strings.Join(c.rests, "") }
func (c *valueColumn) hasTime() bool   { return strings.Join(c.times, "") != "" }
func (c *valueColumn) hasLabels() bool { return c.hasTime() || c.sex != "" || c.age != "" }

// isNoCount reports words for rates, for other events, or for an average of deaths.
func isNoCount(means words.Meaning) bool {
	return means&(words.NotCount|words.OtherCount) != 0 || means&words.Average != 0 && means&people == 0
}

func meaningOf(phrase words.Phrase) (means words.Meaning) {
	for _, w := range phrase {
		means |= w.Means
	}
	return means
}

// candidateColumns takes apart the headers of the columns that may hold deaths or people.
func (r *reader) candidateColumns() []*valueColumn {
	var columns []*valueColumn
	levels := len(r.Columns[0].Headers)
	for _, f := range r.down.fields {
		isNamedMeasure := f.phrase.Names(measures, aboutMeasure) && !f.phrase.Has(words.Code) && !f.looksLikeTime()
		if f.role.isMeasure() || f.role == "" && (f.IsNumeric || isNamedMeasure) && !f.isUnnamed() {
			columns = append(columns, &valueColumn{field: f, times: make([]string, levels), rests: make([]string, levels), factor: 1})
		}
	}
	for level := range levels {
		labels := make([]string, len(columns))
		for i, c := range columns {
			labels[i] = c.Headers[level]
		}
		times, sexes := words.Times(labels, 0), words.Sexes(labels, "")
		// A lone letter is a sex only beside the other's.
		hasBoth := slices.Contains(sexes, "female") && slices.Contains(sexes, "male")
		var unknown []*valueColumn
		for i, c := range columns {
			switch label := labels[i]; {
			case label == "":
			case words.IsUnknown(label):
				unknown = append(unknown, c)
			case times[i].Err == nil && !times[i].IsTotal && !times[i].IsUnknown:
				c.times[level] = label
			case hasBoth && len(label) == 1 && sexes[i] != "":
				c.sex = string(sexes[i])
			default:
				c.takeApart(level, label)
			}
		}
		for _, c := range unknown {
			c.followNeighbour(columns, level)
		}
	}
	dropFootnoteMarks(columns)
	r.dropRepeatedTimes(columns)
	return columns
}

// dropRepeatedTimes takes for mere words a time in a header, as in deaths_2019, where the rows have that part of the time.
func (r *reader) dropRepeatedTimes(columns []*valueColumn) {
	var ofRows words.Meaning
	for _, f := range r.down.where(func(f *field) bool { return f.role.isTime() }) {
		ofRows |= f.provides()
	}
	for _, c := range columns {
		for level, label := range c.times {
			if label == "" || ofRows == 0 || label == c.Headers[level] && c.means&measures == 0 {
				continue
			}
			if t := words.Times([]string{label}, 0)[0]; t.Year != 0 && ofRows&words.Year != 0 || t.Month != 0 && ofRows&words.Month != 0 {
				c.times[level], c.rests[level] = "", c.Headers[level]
			}
		}
	}
}

// dropFootnoteMarks takes the digit in "Deaths 3" for a footnote's, unless other columns of deaths have digits too.
func dropFootnoteMarks(columns []*valueColumn) {
	for _, measure := range []words.Meaning{words.Deaths, people} {
		marked := only(columns, func(c *valueColumn) bool { return c.means&measure != 0 && words.ParseAge(c.rest()).IsBare })
		if len(marked) == 1 && len(marked[0].rest()) == 1 && !slices.Contains(marked[0].Headers, marked[0].rest()) {
			clear(marked[0].rests)
		}
	}
}

// followNeighbour makes a header such as Unknown the unknown value of whatever the headers before it name.
func (c *valueColumn) followNeighbour(columns []*valueColumn, level int) {
	header := c.Headers[level]
	before := columns[max(slices.Index(columns, c)-1, 0)]
	switch {
	case before.times[level] != "":
		c.times[level] = header
	case before.age != "" && words.ParseAge(before.Headers[level]).OK:
		c.age = header
	case before.sex != "" && before.rests[level] == "":
		c.sex = header
	default:
		c.rests[level] = header
	}
}

// takeApart reads a header such as "Deaths 2015", "males_0-14" or "Todesfälle im Januar".
func (c *valueColumn) takeApart(level int, header string) {
	whole := words.Split(words.Label(header))
	if age := words.ParseAge(header); age.OK && !age.IsBare && !whole.Names(words.Total, 0) {
		c.age = header
		return
	}
	if len(whole) == 1 && whole[0].Is(words.Digits) {
		c.rests[level] = header
		return
	}
	when, phrase := words.TakeTime(whole)
	c.times[level] = when.Code()
	c.means |= meaningOf(phrase)
	switch {
	case phrase.Has(words.Female) && !phrase.Has(words.Male):
		c.sex = "female"
	case phrase.Has(words.Male) && !phrase.Has(words.Female):
		c.sex = "male"
	}
	phrase = phrase.Without(words.Female | words.Male | words.BothSexes | aboutMeasure&^words.Total)
	if age := words.AgeOf(trimFillers(phrase)); age.OK && (!age.IsBare || c.means&words.Age != 0) {
		c.age = trimFillers(phrase).String()
		return
	}
	switch phrase = trimFillers(phrase.Without(words.Total | aboutLabels)); {
	case len(phrase) == 0:
	case c.times[level] == "" && c.sex == "" && meaningOf(whole)&measures == 0:
		c.rests[level] = header
	default:
		c.rests[level] = phrase.String()
	}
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

// chooseColumns finds the columns of deaths and of people, and makes labels of their headers.
func (r *reader) chooseColumns() error {
	if r.isLineList {
		return nil
	}
	candidates, err := r.filterColumns(r.candidateColumns())
	if err != nil {
		return err
	}
	given := only(candidates, func(c *valueColumn) bool { return c.isGiven })
	for _, c := range given {
		c.kind = c.role
	}
	others := only(candidates, func(c *valueColumn) bool { return !c.isGiven && !isNoCount(c.means) && !r.repeatsLabel(c) })
	others = withoutRunningTotals(others)
	levels := r.labelLevels(slices.Concat(given, others), given)
	isBare := func(c *valueColumn) bool {
		for level, rest := range c.rests {
			if rest != "" && levels[level] == "" {
				return false
			}
		}
		return true
	}
	r.columns = given
	has := func(kinds ...Role) bool {
		return slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return slices.Contains(kinds, c.kind) })
	}
	for _, named := range []struct {
		kind  Role
		words words.Meaning
	}{{Deaths, words.Deaths}, {Population, people}} {
		if has(named.kind) || named.kind == Population && has(Exposure) {
			continue
		}
		own := only(others, func(c *valueColumn) bool {
			return isBare(c) && c.means&named.words != 0 && (named.kind == Deaths || c.means&words.Deaths == 0)
		})
		if own, err = r.preferPlain(own); err != nil {
			return err
		}
		own = append(own, followers(own, only(others, isBare))...)
		for _, c := range own {
			c.kind, c.why = named.kind, byHeader
		}
		r.columns = append(r.columns, own...)
	}
	if !has(Deaths) && len(given) == 0 || !has(Deaths) && r.hints.Expect != Population {
		r.columns = append(r.columns, r.unnamedColumns(others, isBare, len(r.columns) > 0)...)
	}
	if len(r.columns) == 0 && !r.hasTime() {
		return r.refuse("not a known table of deaths or population, as no column gives the time",
			"Name the columns, as with --column year=HEADER --column deaths=HEADER.")
	}
	if len(r.columns) == 0 {
		return r.tryLineList(candidates)
	}
	r.labelColumns(levels)
	return nil
}

func only[T any](items []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !holds(item) })
}

// followers returns the columns that go on from labelled ones without repeating what is counted, as in "Deaths 2019", "2020", "2021".
func followers(named, all []*valueColumn) []*valueColumn {
	var found []*valueColumn
	follows := false
	for _, c := range all {
		isLabelled := c.hasLabels() || c.rest() != ""
		if c.means&measures != 0 || !isLabelled {
			follows = isLabelled && slices.Contains(named, c)
		} else if follows {
			found = append(found, c)
		}
	}
	return found
}

func withoutRunningTotals(columns []*valueColumn) []*valueColumn {
	plain := only(columns, func(c *valueColumn) bool { return c.means&words.Cumulative == 0 })
	if slices.ContainsFunc(plain, func(c *valueColumn) bool { return c.means&words.Deaths != 0 }) {
		return plain
	}
	return columns
}

// filterColumns follows --where on a row of headers.
func (r *reader) filterColumns(columns []*valueColumn) ([]*valueColumn, error) {
	for _, header := range r.filteredHeaders() {
		level := r.levelNamed(header)
		if level < 0 {
			continue
		}
		all := columns
		r.columns = all
		r.across = axis{}
		for _, c := range all {
			r.across.positions = append(r.across.positions, int32(c.index))
		}
		if err := r.filter(r.addAcross(header, func(c *valueColumn) string { return c.Headers[level] }), header); err != nil {
			return nil, err
		}
		columns = only(all, func(c *valueColumn) bool { return slices.Contains(r.across.positions, int32(c.index)) })
		r.columns, r.across = nil, axis{}
	}
	return columns, nil
}

// repeatsLabel reports a column such as deaths_male in a table whose rows have sexes of their own.
func (r *reader) repeatsLabel(c *valueColumn) bool {
	return c.sex != "" && r.withRole(Sex) != nil || c.age != "" && r.withRole(Age) != nil && !words.IsTotal(c.age)
}

// labelLevels returns, for each row of headers, the role of its unknown words. It is empty where they may name other measures.
func (r *reader) labelLevels(columns, given []*valueColumn) []Role {
	roles := make([]Role, len(r.Columns[0].Headers))
	for _, assignment := range r.hints.Columns {
		if level := r.levelNamed(assignment.Header); level >= 0 {
			r.found(assignment.Header)
			if !assignment.Role.isMeasure() {
				roles[level] = assignment.Role
			}
		}
	}
	for level := range roles {
		if slices.ContainsFunc(r.hints.Strata, func(name string) bool { return r.levelNamed(name) == level }) {
			roles[level] = cmp.Or(roles[level], Stratum)
		}
		if len(given) > 0 {
			roles[level] = cmp.Or(roles[level], r.roleOfLevel(level, given), Stratum)
		}
		roles[level] = cmp.Or(roles[level], r.roleOfLevel(level, columns))
	}
	return roles
}

func (r *reader) roleOfLevel(level int, columns []*valueColumn) Role {
	var rests []string
	around, withRest, labelled := meaningOf(words.Split(r.cornerOf(level))), 0, 0
	isSeen := map[string]bool{}
	for _, c := range columns {
		if rest := c.rests[level]; rest != "" {
			if withRest++; !isSeen[rest] {
				rests, isSeen[rest] = append(rests, rest), true
			}
			around |= c.means
			if c.hasLabels() || slices.ContainsFunc(c.rests[level+1:], func(lower string) bool { return lower != "" }) {
				labelled++
			}
		}
	}
	if around&aboutLabels == 0 {
		around |= r.titleMeaning()
	}
	corner := roleNamed(words.Split(r.cornerOf(level)))
	isUpper := level < len(r.Columns[0].Headers)-1
	switch role := roleOfNumbers(rests, around); {
	case len(rests) == 0:
		return ""
	case role != "":
		return role
	case len(rests) == 1 && slices.ContainsFunc(columns, func(c *valueColumn) bool { return c.age != "" }) && words.ParseAge(rests[0]).OK:
		return Age
	case r.withRole(Place) == nil && (corner == Place || looksLikePlaces(rests) && (len(rests) > 1 || isUpper)):
		return Place
	case len(rests) == 1 && withRest == len(columns) && labelled == withRest:
		return Ignore
	case isUpper && labelled == withRest && isCrossed(level, columns) && (r.cornerOf(level) != "" || r.titleMeaning()&measures != 0):
		return Stratum
	case slices.ContainsFunc(rests, func(rest string) bool { return words.ParseAge(rest).IsBare }) &&
		slices.ContainsFunc(columns, func(c *valueColumn) bool { return c.age != "" }):
		return Age
	}
	return ""
}

// isCrossed reports that each of several headers in a row spans the same headers below, as the values of a stratum do.
func isCrossed(level int, columns []*valueColumn) bool {
	below := map[string][]string{}
	for _, c := range columns {
		if c.rests[level] != "" {
			below[c.rests[level]] = append(below[c.rests[level]], fmt.Sprint(c.times, c.rests[level+1:], c.sex, c.age))
		}
	}
	var first []string
	for _, own := range below {
		if first == nil {
			first = own
		}
		if len(own) < 2 || !slices.Equal(own, first) {
			return false
		}
	}
	return len(below) > 1
}

// plainNames are the usual headers of deaths and of people. Of several in one table, the earliest here is read.
var plainNames = strings.Fields("deaths death totaldeaths deathstotal numberofdeaths noofdeaths numdeaths ndeaths deathsn deathcount " +
	"deathscount allcausedeaths allcause alldeaths observeddeaths observed count sterbefalle todesfalle deces " +
	"population pop exposure exposures personyears midyearpopulation populationn populationsize totalpopulation bevolkerung")

// preferPlain takes a column with a usual header for the whole measure, unless the others split it over time.
func (r *reader) preferPlain(columns []*valueColumn) ([]*valueColumn, error) {
	isOverTime := slices.ContainsFunc(columns, func(c *valueColumn) bool { return c.hasTime() || c.rest() != "" })
	if len(columns) < 2 || isOverTime {
		return columns, nil
	}
	for _, name := range plainNames {
		plain := only(columns, func(c *valueColumn) bool { return words.Key(c.name) == name })
		if len(plain) > 1 {
			return nil, r.Grid.FaultAt(r.Header, fmt.Errorf("there are two columns %s; keep one of them", plain[0].name))
		}
		if len(plain) == 1 {
			return plain, nil
		}
	}
	return columns, nil
}

// unnamedColumns returns the columns of numbers whose headers do not say what they count, or else the only ones of deaths of some kind.
func (r *reader) unnamedColumns(others []*valueColumn, isBare func(*valueColumn) bool, hasPeople bool) []*valueColumn {
	others = only(others, func(c *valueColumn) bool { return c.hasLabels() || c.means&measures != 0 || len(c.filled()) > 0 })
	unnamed := only(others, func(c *valueColumn) bool { return isBare(c) && c.means&measures == 0 })
	if hasPeople && r.titleMeaning()&words.Deaths == 0 {
		unnamed = only(unnamed, func(c *valueColumn) bool { return c.means&words.Count != 0 })
	}
	if len(unnamed) > 0 {
		r.hasOtherNumbers = slices.ContainsFunc(others, func(c *valueColumn) bool { return !isBare(c) && !c.phrase.Has(words.Code|words.Remark) })
		plain, _ := r.preferPlain(unnamed) // two of one name are refused later, as a clash
		if len(plain) == 1 {
			return plain
		}
		return unnamed
	}
	rest := only(others, func(c *valueColumn) bool { return !isBare(c) && !c.phrase.Has(words.Code|words.Remark) })
	// "Total deaths in 2020" stands out from "Respiratory deaths".
	isTotal := func(c *valueColumn) bool {
		_, phrase := words.TakeTime(c.phrase)
		return phrase.Names(words.Deaths, aboutMeasure|aboutLabels) && phrase.Has(words.Total)
	}
	if totals := only(rest, isTotal); len(totals) == 1 {
		rest = totals
	}
	isOneKind := !slices.ContainsFunc(rest, func(c *valueColumn) bool { return c.rest() != rest[0].rest() })
	if len(rest) == 0 || !isOneKind || rest[0].means&measures == 0 && r.titleMeaning()&measures == 0 || hasPeople && rest[0].means&words.Deaths == 0 {
		return nil
	}
	r.guesses = append(r.guesses, "the numbers of "+rest[0].name)
	for _, c := range rest {
		clear(c.rests)
		if c.means&words.Deaths != 0 {
			c.kind, c.why = Deaths, "the only column of deaths"
		} else if c.means&people != 0 {
			c.kind, c.why = Population, "the only column of people"
		}
	}
	return rest
}

// labelColumns makes the across axis of the chosen columns.
func (r *reader) labelColumns(levels []Role) {
	slices.SortFunc(r.columns, func(a, b *valueColumn) int { return a.index - b.index })
	for _, c := range r.columns {
		c.isValue = true
		r.across.positions = append(r.across.positions, int32(c.index))
		if c.isGiven && len(only(r.columns, func(other *valueColumn) bool { return other.kind == c.kind })) == 1 {
			c.clearLabels(r)
		}
	}
	add := func(name string, role Role, label func(*valueColumn) string) {
		if slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return label(c) != "" }) {
			f := r.addAcross(name, label)
			f.set(role, "from the headers")
			f.isGiven = slices.ContainsFunc(r.hints.Columns, func(a Assignment) bool { return Matches(a.Header, name) })
			r.guesses = append(r.guesses, strings.Replace(string(role), string(Date), "time", 1)+" from the headers")
		}
	}
	for level, role := range levels {
		name := cmp.Or(r.cornerOf(level), levelName(level, len(levels)))
		for _, c := range r.columns {
			if role == Age && c.rests[level] != "" {
				c.age, c.rests[level] = c.rests[level], ""
			}
		}
		add(name, Date, func(c *valueColumn) string { return c.times[level] })
		if role != "" && role != Ignore {
			add(name, role, func(c *valueColumn) string { return c.rests[level] })
		}
	}
	add(AllColumns, Sex, func(c *valueColumn) string { return c.sex })
	add(AllColumns, Age, func(c *valueColumn) string { return c.age })
}

// clearLabels keeps, of the one column that the user named, only the labels that the rows lack.
func (c *valueColumn) clearLabels(r *reader) {
	if c.rest() != "" || r.repeatsLabel(c) {
		c.sex, c.age = "", ""
	}
	clear(c.rests)
}
