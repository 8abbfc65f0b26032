package meaning

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/words"
)

// titleMeaning returns what the titles and the sheet's name mention.
func (r *reader) titleMeaning() words.Meaning {
	if r.titles == nil {
		r.titles = words.Phrase{}
		for _, title := range append(slices.Clone(r.Titles), r.hints.Sheet) {
			r.titles = append(r.titles, words.Split(title)...)
		}
	}
	return meaningOf(r.titles)
}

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

func countedBy(label string) counted {
	phrase := words.Split(words.Label(label))
	isBare := len(phrase.Without(aboutMeasure|aboutLabels|words.Filler|words.BothSexes)) == 0
	switch means := meaningOf(phrase); {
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
		if !isSuspect || r.isLineList || f.IsNumeric ||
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

// readEachMeasure reads the rows of deaths and those of people apart, and passes over the rest.
func (r *reader) readEachMeasure(f *field) (Reading, error) {
	byWhat := map[counted][]string{}
	for _, label := range f.filled() {
		byWhat[countedBy(label)] = append(byWhat[countedBy(label)], label)
	}
	chosen := slices.Concat(byWhat[allDeaths], byWhat[allPeople])
	if len(chosen) == 0 && len(byWhat[somethingUnknown]) == 0 {
		chosen = slices.Concat(byWhat[aNumber], byWhat[someDeaths])
	}
	if len(chosen) == 0 || len(chosen) > max(1, min(len(byWhat[allDeaths]), 1)+min(len(byWhat[allPeople]), 1)) {
		example := slices.Concat(chosen, byWhat[someDeaths], byWhat[aNumber], byWhat[somethingUnknown], f.filled())[0]
		return Reading{}, r.refuse(fmt.Sprintf("the column %s says that the rows count different things", f.name),
			"Choose among them, as with "+Flag("where", f.name+"="+example)+".")
	}
	var all Reading
	for _, label := range chosen {
		one, err := readPinned(r.Table, r.hints, append(slices.Clone(r.pins), pin{f.index, label}))
		if err != nil {
			return one, err
		}
		if all.Table != nil {
			if one.Table, err = analysis.Merge(all.Table, one.Table); err != nil {
				return one, err
			}
		}
		all = one
	}
	all.Guesses = append(all.Guesses, fmt.Sprintf("only the rows whose %s is %s", f.name, strings.Join(chosen, " or ")))
	all.IsPlain = false
	return all, nil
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
			len(f.filled()) == 1 && (!isAside || f.phrase.Has(words.Indicator)) {
			text := f.filled()[0]
			isFirm := f.role == measure || f.phrase.Has(words.Indicator)
			all = append(all, statement{"the column " + f.name, text,
				meaningOf(words.Split(words.Label(text))), isFirm, f.isFiltered})
		}
	}
	slices.SortStableFunc(all, func(a, b statement) int {
		return cmp.Compare(fmt.Sprint(b.isFirm), fmt.Sprint(a.isFirm))
	})
	// A table's own title comes last, after those of its collection.
	for _, title := range slices.Backward(r.Titles) {
		all = append(all, statement{source: "the title", text: title, means: meaningOf(words.Split(title))})
	}
	for _, name := range [][2]string{{"the sheet's name", r.hints.Sheet},
		{"the file's name", filepath.Base(r.hints.File)}} {
		all = append(all, statement{source: name[0], text: name[1],
			means: meaningOf(words.Split(name[1])) & (measures | words.OtherCount)})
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
		kind, why, err := r.kindOf(unsettled, statements)
		if err != nil {
			return err
		}
		for _, c := range unsettled {
			c.kind, c.why = kind, why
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
	r.notes.Add("", "The table gives its %s in %s, and they are multiplied out.",
		strings.Replace(string(c.kind), "population", "people", 1), unit)
}

func (r *reader) refuseNoCount(s statement) error {
	return r.refuse(fmt.Sprintf("%s says %q, so the numbers are not counts of deaths or of people",
		s.source, shorten(s.text)),
		"Give a table of counts. If this is one, add "+Flag("column", "deaths="+r.blockName())+".")
}

func (r *reader) blockName() string {
	if len(r.columns) == 1 {
		return r.columns[0].name
	}
	return AllColumns
}

func (r *reader) kindOf(columns []*valueColumn, statements []statement) (kind Role, why string, err error) {
	for _, assignment := range r.hints.Columns {
		if assignment.Role.isMeasure() && r.levelNamed(assignment.Header) >= 0 {
			return assignment.Role, byFlag, nil
		}
	}
	first, hasPeople := columns[0], len(columns) < len(r.columns)
	isUsual := len(columns) == 1 && slices.Contains(plainNames, words.Key(first.name))
	for _, s := range statements {
		switch {
		case s.isChosen && s.means&words.OtherCount != 0:
			return Deaths, byFlag, nil
		case s.means&words.NotCount != 0 && r.hasFractions(columns) && s.means&words.Average == 0,
			s.means&words.OtherCount != 0 && (s.means&people == 0 || s.means&words.Deaths != 0):
			return "", "", r.refuseNoCount(s)
		case s.means&words.Deaths != 0 && (s.means&people == 0 || r.hints.Expect != Population):
			kind = Deaths
		case s.means&people != 0 && !hasPeople:
			kind = Population
		default:
			continue
		}
		r.guesses = append(r.guesses, string(kind)+" from "+s.source)
		return kind, "by " + s.source, nil
	}
	switch {
	case r.hints.Expect == Population && !hasPeople:
		return Population, "the file was given as the population", nil
	case isUsual:
		return Deaths, byHeader, nil
	case len(r.across.fields) == 0 && first.means&words.Count == 0,
		r.hasOtherNumbers && len(r.across.fields) > 0, len(r.Titles) > 0 && !hasPeople:
		// A title that speaks of neither deaths nor people is about something else, or in words that are not known.
		name := r.blockName()
		return "", "", r.refuse("nothing says whether the numbers are deaths or people",
			fmt.Sprintf("Add %s, or %s.", Flag("column", "deaths="+name), Flag("column", "population="+name)))
	}
	r.isAssumed = true
	r.guesses = append(r.guesses, "the numbers taken as deaths, since nothing says what they are")
	return Deaths, "assumed, since nothing says what the numbers are", nil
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
