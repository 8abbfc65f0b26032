package infer

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

const (
	people     = words.Population | personTime
	personTime = words.Exposure | words.PersonYears | words.PersonMonths | words.PersonWeeks | words.PersonDays
	measures   = words.Deaths | people
	// aboutMeasure are the words that say what is counted and how, and tell no strata apart.
	aboutMeasure = measures | words.Count | words.Value | words.Total | words.Thousands | words.Millions |
		words.January | words.December | words.Average | words.Cumulative | words.Provisional | words.Residence
	aboutLabels = words.Sex | words.Age | words.Year | words.Week | words.Month | words.Day | words.Date |
		words.DeathDate | words.Period | words.MMWR | words.ISO
)

// isNoCount reports words for rates, for other events, or for an average of deaths.
func isNoCount(means words.Meaning) bool {
	return means&(words.NotCount|words.OtherCount) != 0 || means&words.Average != 0 && means&people == 0
}

// chooseColumns finds the columns of deaths and of people, and makes labels of their headers.
func (r *reader) chooseColumns() error {
	if r.out.IsLineList {
		return nil
	}
	r.candidates = r.candidateColumns()
	candidates, err := r.filterColumns(r.candidates)
	if err != nil {
		return err
	}
	given := only(candidates, func(c *valueColumn) bool { return c.isGiven })
	for _, c := range given {
		c.kind = c.role
		// A column of values has people in the rows that say so.
		if len(r.pins) > 0 && r.pins[len(r.pins)-1].what == allPeople && c.kind == Deaths {
			c.kind = Population
		}
	}
	others := only(candidates, func(c *valueColumn) bool {
		isCode := c.phrase.Names(words.Code, words.Place|words.Region) && !c.hasLabels()
		return !c.isGiven && !isCode && !isNoCount(c.means) && !r.repeatsLabel(c)
	})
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
			c.kind, c.ground = named.kind, byHeader
		}
		r.columns = append(r.columns, own...)
	}
	if !has(Deaths) && len(given) == 0 || !has(Deaths) && r.hints.Expect != Population {
		r.columns = append(r.columns, r.unnamedColumns(others, isBare, len(r.columns) > 0)...)
	}
	if len(r.columns) == 0 && !r.hasTime() {
		return r.refuseTime("not a known table of deaths or population, as no column gives the time")
	}
	if len(r.columns) == 0 {
		return r.tryLineList(candidates)
	}
	r.labelColumns(levels)
	r.applyCodes(&r.across)
	return nil
}

func only[T any](items []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !holds(item) })
}

// followers returns the columns that go on from labelled ones without
// repeating what is counted, as in "Deaths 2019", "2020", "2021".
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

// filterColumns follows --where and --drop on a row of headers.
func (r *reader) filterColumns(columns []*valueColumn) ([]*valueColumn, error) {
	for _, filters := range r.hints.FiltersByHeader() {
		level := r.levelNamed(filters[0].Header)
		if level < 0 {
			continue
		}
		r.columns = columns
		for _, c := range columns {
			r.across.positions = append(r.across.positions, int32(c.index))
		}
		left, err := r.filter(r.addAcross(filters[0].Header, func(c *valueColumn) string { return c.Headers[level] }),
			filters)
		if err != nil {
			return nil, err
		}
		for _, index := range left {
			r.down.fields[index].isDropped = true
		}
		columns = only(columns, func(c *valueColumn) bool { return !c.isDropped })
		r.columns, r.across = nil, axis{}
	}
	return columns, nil
}

// repeatsLabel reports a column such as deaths_male in a table whose rows have sexes of their own.
func (r *reader) repeatsLabel(c *valueColumn) bool {
	return c.sex != "" && r.withRole(Sex) != nil || c.age != "" && r.withRole(Age) != nil && !words.IsTotal(c.age)
}

// plainNames are the usual headers of deaths and of people. Of several in one table, the earliest here is read.
var plainNames = strings.Fields("deaths death totaldeaths deathstotal numberofdeaths noofdeaths numdeaths ndeaths " +
	"deathsn deathcount " +
	"deathscount allcausedeaths allcause alldeaths observeddeaths observed count sterbefalle todesfalle deces " +
	"population pop exposure exposures personyears midyearpopulation populationn populationsize totalpopulation " +
	"bevolkerung")

// preferPlain takes a column with a usual header for the whole measure, unless the others split it over time.
func (r *reader) preferPlain(columns []*valueColumn) ([]*valueColumn, error) {
	isOverTime := slices.ContainsFunc(columns, func(c *valueColumn) bool { return c.hasTime() || c.rest() != "" })
	if len(columns) < 2 || isOverTime {
		return columns, nil
	}
	for _, name := range plainNames {
		plain := only(columns, func(c *valueColumn) bool { return words.Key(c.name) == name })
		if len(plain) > 1 {
			twice := fmt.Errorf("there are two columns %s; keep one of them", plain[0].name)
			return nil, r.Grid.FaultAt(r.Header, hint.Refuse(twice, giving(r, Ignore, plain)...))
		}
		if len(plain) == 1 {
			return plain, nil
		}
	}
	return columns, nil
}

// unnamedColumns returns the columns of numbers whose headers do not
// say what they count, or else the only ones of deaths of some kind.
func (r *reader) unnamedColumns(others []*valueColumn, isBare func(*valueColumn) bool, hasPeople bool) []*valueColumn {
	others = only(others, func(c *valueColumn) bool {
		return c.hasLabels() || c.means&measures != 0 || len(c.filled()) > 0
	})
	unnamed := only(others, func(c *valueColumn) bool { return isBare(c) && c.means&measures == 0 })
	if hasPeople && r.titleMeaning()&words.Deaths == 0 {
		unnamed = only(unnamed, func(c *valueColumn) bool { return c.means&words.Count != 0 })
	}
	if len(unnamed) > 0 {
		r.hasOtherNumbers = slices.ContainsFunc(others, func(c *valueColumn) bool {
			return !isBare(c) && !c.phrase.Has(words.Code|words.Remark)
		})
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
	if len(rest) == 0 || !isOneKind || rest[0].means&measures == 0 && r.titleMeaning()&measures == 0 ||
		hasPeople && rest[0].means&words.Deaths == 0 {
		return nil
	}
	r.assume("the numbers of " + rest[0].name)
	for _, c := range rest {
		clear(c.rests)
		if c.means&words.Deaths != 0 {
			c.kind, c.ground = Deaths, layout.Assumed("the only column of deaths")
		} else if c.means&people != 0 {
			c.kind, c.ground = Population, layout.Assumed("the only column of people")
		}
	}
	return rest
}
