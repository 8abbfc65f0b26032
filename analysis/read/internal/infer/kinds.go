package infer

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

// counted is what a label of a column such as Indicator or Unit says that its rows count.
type counted uint8

const (
	somethingUnknown counted = iota
	aNumber
	allDeaths
	someDeaths
	allPeople
	noCount
)

// pin confines an attempt to the rows with some labels of a field.
type pin struct {
	field  int
	labels []string
	what   counted
}

func countedBy(label string) counted {
	phrase := words.Split(words.Label(label))
	isBare := len(phrase.Without(aboutMeasure|aboutLabels|words.Filler|words.BothSexes)) == 0
	switch means := phrase.Meaning(); {
	case isNoCount(means), means&words.Cumulative != 0:
		return noCount
	case means&words.Deaths != 0 && isBare:
		return allDeaths
	case means&words.Deaths != 0:
		return someDeaths
	case means&people != 0 && isBare:
		return allPeople
	case isBare && means&(words.Count|words.Value) != 0:
		return aNumber
	}
	return somethingUnknown
}

// measureField returns a column whose values say that its rows count different things, or nil.
func (r *reader) measureField() *field {
	for _, f := range r.down.fields {
		isSuspect := f.role == Stratum && !f.isGiven || f.isFree() && f.phrase.Names(words.Indicator, 0)
		if !isSuspect || r.out.IsLineList || f.IsNumeric ||
			f.phrase.Has(words.Cause) || !f.hasFewValues() || len(f.filled()) < 2 {
			continue
		}
		for _, label := range f.filled() {
			what, phrase := countedBy(label), words.Split(label)
			if what == noCount || what == allPeople || what == allDeaths && !phrase.Has(words.Total) ||
				phrase.Has(words.Thousands|words.Millions) {
				return f
			}
		}
	}
	return nil
}

// eachMeasure lays out the rows of deaths and those of people apart, and passes over the rest.
func (r *reader) eachMeasure(f *field) ([]*layout.Layout, error) {
	byWhat := labelsByWhat(f.filled())
	pins := []pin{{f.index, byWhat[allDeaths], allDeaths}, {f.index, byWhat[allPeople], allPeople}}
	pins = only(pins, func(p pin) bool { return len(p.labels) > 0 })
	if others := slices.Concat(byWhat[aNumber], byWhat[someDeaths]); len(pins) == 0 && len(others) == 1 &&
		len(byWhat[somethingUnknown]) == 0 {
		pins = []pin{{f.index, others, aNumber}}
	}
	if len(pins) == 0 || f != r.down.fields[f.index] {
		return nil, r.refuseMeasures(f, slices.Concat(byWhat[someDeaths], byWhat[aNumber], byWhat[somethingUnknown]))
	}
	var all []*layout.Layout
	for _, p := range pins {
		own, err := newReader(r.Table, r.hints, append(slices.Clone(r.pins), p)).layouts()
		if err != nil {
			return nil, err
		}
		own[0].NeedsEveryRow = true
		own[0].Assumptions = append(own[0].Assumptions,
			fmt.Sprintf("only the rows whose %s is %s", f.describe(), analysis.FirstFew(p.labels, 2)))
		all = append(all, own...)
	}
	return all, nil
}

// labelsByWhat counts a label such as "Deaths in May" as all deaths, where others like it make a whole with it.
func labelsByWhat(labels []string) map[counted][]string {
	byWhat, ofPart := map[counted][]string{}, map[counted]map[string][]string{allDeaths: {}, allPeople: {}}
	for _, label := range labels {
		what, p := countedBy(label), partsOf(label, 0)
		isPart := what != noCount && what != allDeaths && what != allPeople && len(p.rest) == 0
		part := fmt.Sprint(p.time != "", p.sex != "", p.age != "")
		switch {
		case isPart && p.means&words.Deaths != 0:
			ofPart[allDeaths][part] = append(ofPart[allDeaths][part], label)
		case isPart && p.means&people != 0:
			ofPart[allPeople][part] = append(ofPart[allPeople][part], label)
		default:
			byWhat[what] = append(byWhat[what], label)
		}
	}
	for _, whole := range []counted{allDeaths, allPeople} {
		for _, part := range slices.Sorted(maps.Keys(ofPart[whole])) {
			what := whole
			if own := ofPart[whole][part]; len(own) < 2 {
				what = map[counted]counted{allDeaths: someDeaths, allPeople: somethingUnknown}[whole]
			}
			byWhat[what] = append(byWhat[what], ofPart[whole][part]...)
		}
	}
	return byWhat
}

func (r *reader) refuseMeasures(f *field, likely []string) error {
	return r.refuse(fmt.Sprintf("the column %s says that the rows count different things", f.name),
		r.choosing(f, likely)...)
}

// statement is something in or around a table that may say what it counts.
type statement struct {
	source, text string
	means        words.Meaning
	// isFirm says that it is about these very numbers, as a column Unit is and a title may not be.
	isFirm bool
	// isChosen says that the user picked it.
	isChosen bool
}

func (r *reader) statements() []statement {
	var all []statement
	for _, f := range r.down.fields {
		isAside := f.phrase.Has(words.Remark | words.Cause | words.Personal&^words.Filler)
		if (f.isFree() || f.role == measure) && !f.IsNumeric && f.hasFewValues() &&
			(len(f.filled()) == 1 || f.role == measure) && (!isAside || f.phrase.Has(words.Indicator)) {
			text := f.filled()[0]
			isFirm := f.role == measure || f.phrase.Has(words.Indicator)
			all = append(all, statement{"the column " + f.name, text,
				words.Split(words.Label(text)).Meaning(), isFirm, f.isFiltered})
		}
	}
	slices.SortStableFunc(all, func(a, b statement) int {
		return cmp.Compare(fmt.Sprint(b.isFirm), fmt.Sprint(a.isFirm))
	})
	// A table's own title comes last, after those of its collection.
	for _, title := range slices.Backward(slices.Concat(r.Earlier, r.Titles)) {
		all = append(all, statement{source: "the title", text: title, means: words.Split(title).Meaning()})
	}
	for _, name := range [][2]string{{"the sheet's name", r.hints.Sheet},
		{"the file's name", filepath.Base(r.hints.File)}} {
		all = append(all, statement{source: name[0], text: name[1],
			means: words.Split(name[1]).Meaning() & (measures | words.OtherCount)})
	}
	return all
}

// settleKinds says what the columns count whose headers do not, and in which unit.
func (r *reader) settleKinds() error {
	statements := r.statements()
	unsettled := only(r.columns, func(c *valueColumn) bool { return c.kind == "" })
	for _, s := range statements {
		isAgainst := s.means&words.NotCount != 0 ||
			s.means&words.OtherCount != 0 && s.means&measures == 0 && !s.isChosen
		if s.isFirm && isAgainst && slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return !c.isGiven }) &&
			(len(unsettled) > 0 || s.means&words.NotCount != 0) {
			return r.refuseNoCount(s)
		}
	}
	if len(unsettled) > 0 {
		kind, ground, err := r.kindOf(unsettled, statements)
		if err != nil {
			return err
		}
		for _, c := range unsettled {
			c.kind, c.ground = kind, ground
		}
	}
	hasPeople := slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return c.kind != Deaths })
	for _, c := range r.columns {
		for _, s := range statements {
			if c.kind != Deaths && (s.means&(people|words.Thousands|words.Millions) != 0 || s.isFirm) ||
				!hasPeople && s.means&people == 0 {
				c.means |= s.means & (words.Thousands | words.Millions | words.January | words.December)
			}
			if c.kind != Deaths && (s.isFirm || c.means&people == 0) {
				c.means |= s.means & personTime
			}
		}
		r.scale(c)
	}
	return r.settleCourse(statements)
}

// settleCourse says whether the deaths are running totals, and refuses those that were named as deaths and are rates.
func (r *reader) settleCourse(statements []statement) error {
	deaths := only(r.columns, func(c *valueColumn) bool { return c.kind == Deaths })
	if r.out.HasValues = r.hints.AsValues; len(deaths) == 0 || r.hints.AsValues {
		return nil
	}
	said := ^words.Meaning(0)
	for _, c := range deaths {
		said &= c.means
	}
	for _, s := range statements {
		if s.isFirm || s.isChosen {
			said |= s.means & (words.Cumulative | words.Rate)
		}
	}
	switch isRate := said&words.Rate != 0; {
	case isRate && r.hasFractions(deaths):
		return r.refuse(fmt.Sprintf("the column %s holds rates, with decimals, and their sum is no number of deaths; "+
			"give a table of counts", deaths[0].name))
	case isRate && said&words.Count == 0:
		r.out.Notes.Warn(analysis.Assumption,
			"The column %s is read as counts of deaths, as asked, though it is called a rate.",
			deaths[0].name)
	case said&words.Cumulative != 0:
		r.out.Course = check.Running
	case said&words.New != 0:
		r.out.Course = check.Separate
	}
	return nil
}

func (r *reader) scale(c *valueColumn) {
	unit := "thousands"
	switch {
	case c.means&words.Thousands != 0:
		c.factor = 1e3
	case c.means&words.Millions != 0:
		c.factor, unit = 1e6, "millions"
	default:
		return
	}
	r.out.Notes.Add("", "The table gives its %s in %s, and they are multiplied out.",
		strings.Replace(string(c.kind), "population", "people", 1), unit)
}

func (r *reader) refuseNoCount(s statement) error {
	problem := fmt.Sprintf("%s says %q, so the numbers are not counts of deaths or of people", s.source, shorten(s.text))
	if r.hasFractions(r.columns) {
		return r.refuse(problem + "; give a table of counts")
	}
	return r.refuse(problem, hint.Column(Deaths, r.blockName()))
}

var unstated = layout.Assumed("assumed, since nothing says what the numbers are")

func (r *reader) kindOf(columns []*valueColumn, statements []statement) (kind Role, ground layout.Ground, err error) {
	for _, assignment := range r.hints.Columns {
		if assignment.Role.IsMeasure() && r.levelNamed(assignment.Header) >= 0 {
			return assignment.Role, byFlag, nil
		}
	}
	first, hasPeople := columns[0], len(columns) < len(r.columns)
	isUsual := len(columns) == 1 && slices.Contains(plainNames, words.Key(first.name))
	isOfRates := func(s statement) bool { return s.means&words.Rate != 0 && s.means&words.Count == 0 }
	if i := slices.IndexFunc(statements, isOfRates); i >= 0 && !statements[0].isFirm && r.hasFractions(columns) {
		return "", ground, r.refuseNoCount(statements[i])
	}
	if named := r.otherColumnsOfDeaths(); len(named) > 0 && len(r.across.fields) == 0 && !isUsual && !hasPeople {
		return "", ground, r.refuse(fmt.Sprintf("the deaths may be under %s or under %s", named[0].name, first.name),
			giving(r, Deaths, append(named, first))...)
	}
	for _, s := range statements {
		switch {
		case s.isChosen && s.means&words.OtherCount != 0:
			return Deaths, byFlag, nil
		case s.means&words.NotCount != 0 && r.hasFractions(columns) && s.means&words.Average == 0,
			s.means&words.OtherCount != 0 && (s.means&people == 0 || s.means&words.Deaths != 0):
			return "", ground, r.refuseNoCount(s)
		case s.means&words.Deaths != 0 && (s.means&people == 0 || r.hints.Expect != Population):
			kind = Deaths
		case s.means&people != 0 && !hasPeople:
			kind = Population
		case s.means&people != 0 && first.means&words.Count == 0:
			return "", ground, r.refuseKind(s.source + " speaks of people, and only some of the numbers are named as such")
		default:
			continue
		}
		r.assume(string(kind) + " from " + s.source)
		return kind, layout.Assumed("by " + s.source), nil
	}
	switch {
	case r.hints.Expect == Population && !hasPeople:
		return Population, layout.Known("the file was given as the population"), nil
	case isUsual:
		return Deaths, byHeader, nil
	case len(r.across.fields) == 0 && first.means&words.Count == 0,
		r.hasOtherNumbers && len(r.across.fields) > 0, len(r.Titles) > 0 && !hasPeople:
		// A title that speaks of neither deaths nor people is about something else, or in words that are not known.
		return "", ground, r.refuseKind("nothing says whether the numbers are deaths or people")
	}
	r.assume("the numbers taken as deaths, since nothing says what they are")
	return Deaths, unstated, nil
}

func (r *reader) hasFractions(columns []*valueColumn) bool {
	for _, c := range columns {
		for _, row := range r.down.positions {
			if x := c.Value(c.Cells[row]); x > math.Trunc(x) {
				return true
			}
		}
	}
	return false
}

// otherColumnsOfDeaths returns those that mention deaths among other words, and are not read.
func (r *reader) otherColumnsOfDeaths() []*valueColumn {
	return only(r.candidates, func(c *valueColumn) bool {
		return c.isFree() && !c.isDropped && c.IsNumeric && c.means&words.Deaths != 0 && !isNoCount(c.means) &&
			!c.phrase.Has(words.Code|words.Cause|words.Date|words.Cumulative) && !c.looksLikeTime()
	})
}
