// Package settle finishes a table that has been built, where its layout asks for more than one cell can give:
// the zeros of a line list, the total of unknown sex, the ends of age groups, and people from person-time.
package settle

import (
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
)

// Table returns the finished table of a block. It may change the one that it is given.
func Table(table *analysis.Table, block *shape.Table, l *layout.Layout) (*analysis.Table, error) {
	if l.IsLineList {
		table = counted(table, l.HasSexes)
	}
	table = withUnknownSexInTotal(table)
	if l.AgesStartGroups {
		openBareAges(table)
	}
	if table.HasDeaths() {
		for place := range table.ByPlace() {
			if first, second, found := overlapIn(place); found {
				return nil, errOverlap(block, l, first, second)
			}
		}
	}
	return withMeanPopulation(table, l.People), nil
}

// withUnknownSexInTotal leaves a stated total as it is, and else makes one of both sexes and the unknown.
func withUnknownSexInTotal(table *analysis.Table) *analysis.Table {
	isUnknown := func(s analysis.Series) bool { return s.Sex == words.UnknownSex }
	if !slices.ContainsFunc(table.Series, isUnknown) {
		return table
	}
	var series []analysis.Series
	var notes analysis.Notes
	for place := range table.ByPlace() {
		known, deaths := slices.DeleteFunc(slices.Clone(place.Series), isUnknown), 0.0
		unknown := slices.DeleteFunc(slices.Clone(place.Series), func(s analysis.Series) bool { return !isUnknown(s) })
		for _, s := range unknown {
			for _, p := range s.Points {
				if p.Deaths > 0 {
					deaths += p.Deaths
				}
			}
		}
		if deaths > 0 {
			text := "deaths of unknown sex count in the total of both sexes, and in neither sex."
			known = withTotal(table.WithSeries(known), unknown)
			notes = append(notes, analysis.Note{Place: place.Series[0].Place, Text: text})
		}
		series = append(series, known...)
	}
	out := table.WithSeries(series)
	out.Notes.Merge(notes)
	return out
}

// withTotal takes the series of one place.
func withTotal(known *analysis.Table, unknown []analysis.Series) []analysis.Series {
	if slices.ContainsFunc(known.Series, func(s analysis.Series) bool { return s.Sex == analysis.BothSexes }) {
		return known.Series
	}
	all := slices.Clone(known.WithBothSexes().Series)
	for _, s := range unknown {
		s.Sex = analysis.BothSexes
		i := slices.IndexFunc(all, func(other analysis.Series) bool { return other.Stratum == s.Stratum })
		if i < 0 {
			all = append(all, s)
			continue
		}
		all[i].Points = slices.Clone(all[i].Points)
		for k, p := range all[i].Points {
			if more := s.At(p.Time).Deaths; more > 0 {
				all[i].Points[k].Deaths += more
			}
		}
	}
	slices.SortFunc(all, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
	return all
}

// openBareAges reads ages that are all single years from 0 into
// old age, such as 0, 1, 5, …, 85, as the starts of groups.
func openBareAges(table *analysis.Table) {
	// One place may have single years, and another groups of five.
	scales := map[analysis.Place]analysis.AgeScale{}
	byPlace := map[analysis.Place][]analysis.Series{}
	for _, s := range table.Series {
		byPlace[s.Place] = append(byPlace[s.Place], s)
	}
	for place, series := range byPlace {
		scales[place] = (&analysis.Table{Series: series}).Ages()
	}
	for i := range table.Series {
		own := &table.Series[i]
		ages := scales[own.Place]
		if own.Age.Width() != 1 {
			continue
		}
		own.Age.To = analysis.OpenEnd
		for _, next := range table.Series[i+1:] {
			if next.Place != own.Place || next.Sex != own.Sex {
				break
			} else if next.Age.Width() == 1 {
				own.Age.To = ages[slices.IndexFunc(ages,
					func(g analysis.AgeGroup) bool { return g.From == own.Age.From })+1].From
				break
			}
		}
	}
	slices.SortFunc(table.Series, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
}

// overlapIn lets a group of one place stand beside others only if the ages can be summed without it.
func overlapIn(table *analysis.Table) (first, second analysis.AgeGroup, found bool) {
	for i, a := range table.Series {
		for _, b := range table.Series[i+1:] {
			if a.Sex != b.Sex || a.Age == analysis.AllAges || b.Age.From >= a.Age.To {
				break
			}
			if b.Age == analysis.AllAges || isSpare(table, a.Stratum) || isSpare(table, b.Stratum) {
				continue
			}
			if slices.ContainsFunc(b.Points, func(p analysis.Point) bool {
				q := a.At(p.Time)
				return !math.IsNaN(p.Deaths+q.Deaths) || !math.IsNaN(p.Population+q.Population)
			}) {
				return a.Age, b.Age, true
			}
		}
	}
	return first, second, false
}

// isSpare reports a group that others add up to, or one within
// which it lies while they cover every age, as infants do in 0-4.
func isSpare(table *analysis.Table, stratum analysis.Stratum) bool {
	var others analysis.AgeScale
	for _, s := range table.Series {
		if s.Sex == stratum.Sex && s.Age != stratum.Age && s.Age != analysis.AllAges {
			others = append(others, s.Age)
		}
	}
	_, isSubtotal := others.Tile(stratum.Age)
	_, coverAll := others.Tile(analysis.AllAges)
	return isSubtotal || coverAll
}

// errOverlap names a row of the second group, and the flags that leave out either.
func errOverlap(block *shape.Table, l *layout.Layout, first, second analysis.AgeGroup) error {
	refusal := hint.Refuse(fmt.Errorf("the ages %s and %s overlap; give each age in one group, as in 0-14 and 15-64",
		first, second))
	position := block.Header
	column := slices.IndexFunc(l.Columns, func(band layout.Band) bool { return band.Role == hint.Age })
	for _, group := range []analysis.AgeGroup{first, second} {
		beside := slices.IndexFunc(l.StratumOf, func(id int32) bool { return l.Beside[id].Age == group })
		above := slices.IndexFunc(l.Slots, func(s layout.Slot) bool { return l.Above[s.Stratum].Age == group })
		if beside >= 0 && column >= 0 {
			position = int(l.Rows[beside])
			c := block.Columns[column]
			drop := hint.Pair("drop", l.Columns[column].Flagged, c.Text(c.Cells[position]))
			refusal.Remedies = append(refusal.Remedies, hint.Remedy{drop})
		} else if above >= 0 {
			ignore := hint.Column(hint.Ignore, fmt.Sprint("#", l.Slots[above].Deaths.Column+1))
			refusal.Remedies = append(refusal.Remedies, hint.Remedy{ignore})
		}
	}
	return block.Grid.FaultAt(position, refusal)
}

// withMeanPopulation turns person-time, or a count on one day, into the mean number of people.
func withMeanPopulation(table *analysis.Table, people layout.People) *analysis.Table {
	switch {
	case people.CountedOn != "":
		return check.MeanPopulation(table, people.CountedOn)
	case people.DaysInUnit == 0:
		return table
	}
	return table.Map(func(s analysis.Series) analysis.Series {
		for i, p := range s.Points {
			days := s.Calendar.Dates(analysis.Time{Year: p.Year, Period: max(p.Period, 1)}).Days()
			s.Points[i].Population *= people.DaysInUnit / float64(days)
		}
		return s
	})
}
