package meaning

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/words"
)

// finish settles what only the whole table can: its ages, its totals over places, and the unit of its population.
func (r *reader) finish(table *analysis.Table) (*analysis.Table, error) {
	if len(table.Series) == 0 {
		return nil, r.errEmpty()
	}
	if r.isLineList {
		table = r.counted(table)
	}
	table = r.withoutUnknownSex(table)
	r.openBareAges(table)
	if err := r.refuseOverlaps(table); err != nil {
		return nil, err
	}
	if r.isAssumed && looksLikePeople(table) {
		return nil, r.refuse("nothing says what the numbers count, and by their ages they are people",
			fmt.Sprintf("Add %s, or %s.", Flag("column", "population="+r.blockName()),
				Flag("column", "deaths="+r.blockName())))
	}
	return r.withMeanPopulation(table)
}

func (r *reader) errEmpty() error {
	for _, note := range r.notes {
		if strings.Contains(note.Text, "five-year") {
			return errors.New("the table has only periods of several years, such as five-year periods; " +
				"give single years")
		}
	}
	return errors.New("the file has a header but no data")
}

// labelsFromAround takes a sex or a place that the table lacks from
// the sheet's name, or a sex from a title that is only that.
func (r *reader) labelsFromAround() error {
	if r.withRole(Sex) == nil {
		var sexes []analysis.Sex
		for _, w := range words.Split(r.hints.Sheet) {
			if w.Is(words.Female | words.Male) {
				sexes = append(sexes, words.Sexes([]string{w.Text}, "")...)
			}
		}
		for _, title := range r.Titles {
			if phrase := words.Split(title); len(sexes) == 0 && phrase.Names(words.Female|words.Male, words.Sex) {
				sexes = words.Sexes([]string{title}, "")
			}
		}
		if len(sexes) == 1 && sexes[0] != analysis.BothSexes {
			r.fixed.Sex = sexes[0]
			r.guesses = append(r.guesses, "the sex "+string(sexes[0])+" from the sheet's name or title")
		}
	}
	if r.withRole(Place) == nil && r.hints.IsOneOfSeveral && looksLikePlaces([]string{r.hints.Sheet}) {
		r.fixed.Place = analysis.ParsePlaces([]string{r.hints.Sheet}, false)[0]
	}
	return nil
}

// NamesAPart reports a sheet's name that can tell it from others of its kind: by a sex, a month, a year or a place.
// rest is the name's other words.
func NamesAPart(sheet string) (rest string, ok bool) {
	if looksLikePlaces([]string{sheet}) {
		return "", true
	}
	whole := words.Split(sheet)
	_, phrase := words.TakeTime(whole)
	phrase = phrase.Without(words.Female | words.Male | words.BothSexes | words.Total)
	return words.Key(phrase.String()), len(phrase) < len(whole)
}

func (r *reader) withoutUnknownSex(table *analysis.Table) *analysis.Table {
	return table.Map(func(s analysis.Series) analysis.Series {
		if s.Sex != words.UnknownSex {
			return s
		}
		var notes analysis.Notes
		for _, p := range s.Points {
			note := analysis.Note{Place: s.Place, Years: analysis.Year(p.Year),
				Text: "deaths of unknown sex are left out."}
			if p.Deaths > 0 && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
		r.notes = append(r.notes, notes...)
		s.Points = nil
		return s
	})
}

// openBareAges reads ages that are all single years from 0 into
// old age, such as 0, 1, 5, …, 85, as the starts of groups.
func (r *reader) openBareAges(table *analysis.Table) {
	if !words.AreStartsOfGroups(table.Ages()) {
		return
	}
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
				own.Age.To = ages[slices.IndexFunc(ages, func(g analysis.AgeGroup) bool { return g.From == own.Age.From })+1].From
				break
			}
		}
	}
	slices.SortFunc(table.Series, func(a, b analysis.Series) int { return a.Compare(b.Stratum) })
	r.notes.Add("", "The ages in %s are bare numbers, so each is taken as the start of a group, and the last as open.",
		filepath.Base(r.hints.File))
}

// refuseOverlaps lets a group stand beside others only if the ages can be summed without it.
func (r *reader) refuseOverlaps(table *analysis.Table) error {
	hasDeaths := table.HasDeaths()
	for place := range table.ByPlace() {
		if err := r.refuseOverlapsIn(place, hasDeaths); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) refuseOverlapsIn(table *analysis.Table, hasDeaths bool) error {
	for i, a := range table.Series {
		for _, b := range table.Series[i+1:] {
			if a.Sex != b.Sex || a.Age == analysis.AllAges || b.Age.From >= a.Age.To {
				break
			}
			if b.Age == analysis.AllAges || !hasDeaths || isSpare(table, a.Stratum) || isSpare(table, b.Stratum) {
				continue
			}
			if slices.ContainsFunc(b.Points, func(p analysis.Point) bool {
				q := a.At(p.Time)
				return !math.IsNaN(p.Deaths+q.Deaths) || !math.IsNaN(p.Population+q.Population)
			}) {
				return r.Grid.FaultAt(r.rowOfAge(b.Age), fmt.Errorf("the ages %s and %s overlap; "+
					"give each age in one group, as in 0-14 and 15-64", a.Age, b.Age))
			}
		}
	}
	return nil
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

func (r *reader) rowOfAge(group analysis.AgeGroup) int {
	if f := r.withRole(Age); !f.isAcross() {
		for level, age := range words.Ages(f.ageLabels(f.values())) {
			if age.Group == group {
				return int(f.levels.Rows[level])
			}
		}
	}
	return r.Header
}

// looksLikePeople reports numbers of which the young have a share that deaths never give them.
func looksLikePeople(table *analysis.Table) bool {
	var young, old float64
	for _, s := range table.Series {
		for _, p := range s.Points {
			switch {
			case math.IsNaN(p.Deaths) || s.Age == analysis.UnknownAge:
			case s.Age.From >= 5 && s.Age.To <= 45:
				young += p.Deaths
			case s.Age.From >= 60:
				old += p.Deaths
			}
		}
	}
	return old > 0 && young > 1.2*old
}

const daysInYear = 365.25

// withMeanPopulation turns person-time, or a count on one day, into the mean number of people.
func (r *reader) withMeanPopulation(table *analysis.Table) (*analysis.Table, error) {
	i := slices.IndexFunc(r.columns, func(c *valueColumn) bool { return c.kind != Deaths })
	if i < 0 {
		return table, nil
	}
	c := r.columns[i]
	unit, err := r.personTimeOf(c, table)
	switch {
	case err != nil:
		return nil, err
	case unit > 0 && (unit != daysInYear || table.Calendar != analysis.Annual):
		r.notes.Add("", "The column %s is person-time, and is divided by the length of each %s to give people.",
			c.name, table.Calendar.PeriodName())
		return table.Map(func(s analysis.Series) analysis.Series {
			for i, p := range s.Points {
				s.Points[i].Population *= unit / float64(s.Calendar.Dates(analysis.Time{Year: p.Year,
					Period: max(p.Period, 1)}).Days())
			}
			return s
		}), nil
	case c.means&(words.January|words.December) == 0 || c.means&words.Average != 0:
	case table.Calendar != analysis.Annual || r.hints.AsCounted:
		r.notes.Add("", "The population is that of New Year, and not the mean of each %s.", table.Calendar.PeriodName())
	case c.means&words.January != 0:
		return check.MeanPopulation(table, check.FirstOfJanuary), nil
	default:
		return check.MeanPopulation(table, check.LastOfDecember), nil
	}
	return table, nil
}

// personTimeOf returns the days in the column's unit of person-time, or 0 if it counts people.
func (r *reader) personTimeOf(c *valueColumn, table *analysis.Table) (float64, error) {
	switch {
	case c.isGiven && c.kind == Population:
		return 0, nil
	case c.means&words.PersonDays != 0:
		return 1, nil
	case c.means&words.PersonWeeks != 0:
		return 7, nil
	case c.means&words.PersonMonths != 0:
		return daysInYear / 12, nil
	case c.kind == Exposure || c.means&words.PersonYears != 0:
		return daysInYear, nil
	case c.means&words.Exposure == 0 || table.Calendar == analysis.Annual:
		return 0, nil
	}
	// An exposure may be in person-years or in the table's own periods, and only the deaths can tell.
	periods := float64(table.Series[0].Calendar.PeriodsIn(2019))
	var deaths, usual float64
	for _, s := range table.Series {
		rate := check.UsualRate(s.Age)
		for _, p := range s.Points {
			if !math.IsNaN(p.Deaths+p.Population) && s.Age != analysis.UnknownAge {
				deaths += p.Deaths
				usual += rate * p.Population / periods
			}
		}
	}
	switch times := deaths / usual / math.Sqrt(periods); {
	case times > 1.4:
		return daysInYear, nil
	case times < 1/1.4:
		r.notes.Add("", "The exposure is taken as person-%ss, that is as people; if it is in person-years, pass %s.",
			table.Calendar.PeriodName(), Flag("column", "exposure="+c.name))
		return 0, nil
	}
	return 0, r.refuse(fmt.Sprintf("the exposure under %s could be people or person-years", c.name),
		fmt.Sprintf("Add %s for people, or %s for person-years.",
			Flag("column", "population="+c.name), Flag("column", "exposure="+c.name)))
}
