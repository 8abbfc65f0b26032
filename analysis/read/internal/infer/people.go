package infer

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/words"
)

const daysInYear = 365.25

// settlePeople says whether the population is person-time, or a count on one day, and whether the deaths are people.
func (r *reader) settlePeople() error {
	if r.withRole(Age) != nil && r.titleMeaning()&words.Cohort != 0 {
		r.out.Notes.Warn(analysis.Assumption, "%s counts by year of birth, so an age is the one reached during the year, "+
			"and the youngest group has half a year. Rates against counts by age at death are then biased, "+
			"by about 5%% at old ages; prefer a table by age.", filepath.Base(r.hints.File))
	}
	if slices.ContainsFunc(r.columns, func(c *valueColumn) bool { return c.ground == unstated }) && r.looksLikePeople() {
		return r.refuseKind("nothing says what the numbers count, and by their ages they are people")
	}
	i := slices.IndexFunc(r.columns, func(c *valueColumn) bool { return c.kind != Deaths })
	if i < 0 {
		return nil
	}
	c, calendar := r.columns[i], r.out.Calendar
	unit, err := r.personTimeOf(c)
	switch {
	case err != nil:
		return err
	case unit > 0 && (unit != daysInYear || calendar != analysis.Annual):
		r.out.People.DaysInUnit = unit
		r.out.Notes.Add("", "The column %s is person-time, and is divided by the length of each %s to give people.",
			c.name, calendar.PeriodName())
	case c.means&(words.January|words.December) == 0 || c.means&words.Average != 0:
	case calendar != analysis.Annual || r.hints.AsCounted:
		r.out.Notes.Add("", "The population is that of New Year, and not the mean of each %s.", calendar.PeriodName())
	case c.means&words.January != 0:
		r.out.People.CountedOn = check.FirstOfJanuary
	default:
		r.out.People.CountedOn = check.LastOfDecember
	}
	return nil
}

// eachCount gives a function the age, the deaths and the people of every row and slot.
func (r *reader) eachCount(do func(age analysis.AgeGroup, deaths, people float64)) {
	out := &r.out
	out.NeedsEveryRow = true
	value := func(m layout.Measure, row int32) float64 {
		if c := r.Columns[m.Column]; m.Factor != 0 {
			return m.Factor * c.Value(c.Cells[row])
		}
		return math.NaN()
	}
	for _, s := range out.Slots {
		for i, row := range out.Rows {
			age := cmp.Or(out.Beside[out.StratumOf[i]].Age, out.Above[s.Stratum].Age, analysis.AllAges)
			if age != analysis.UnknownAge && out.Moments[s.Time][out.TimeOf[i]].Extent == layout.Period {
				do(age, value(s.Deaths, row), value(s.People, row))
			}
		}
	}
}

// looksLikePeople reports numbers of which the young have a share that deaths never give them.
func (r *reader) looksLikePeople() bool {
	var young, old float64
	r.eachCount(func(age analysis.AgeGroup, deaths, _ float64) {
		switch {
		case math.IsNaN(deaths):
		case age.From >= 5 && age.To <= 45:
			young += deaths
		case age.From >= 60:
			old += deaths
		}
	})
	return old > 0 && young > 1.2*old
}

// personTimeOf returns the days in the column's unit of person-time, or 0 if it counts people.
func (r *reader) personTimeOf(c *valueColumn) (float64, error) {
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
	case c.means&words.Exposure == 0 || r.out.Calendar == analysis.Annual:
		return 0, nil
	}
	// An exposure may be in person-years or in the table's own periods, and only the deaths can tell.
	periods, rates := float64(r.out.Calendar.PeriodsIn(2019)), map[analysis.AgeGroup]float64{}
	var observed, usual float64
	r.eachCount(func(age analysis.AgeGroup, deaths, people float64) {
		if rates[age] == 0 {
			rates[age] = check.UsualRate(age)
		}
		if !math.IsNaN(deaths + people) {
			observed += deaths
			usual += rates[age] * people / periods
		}
	})
	switch times := observed / usual / math.Sqrt(periods); {
	case times > 1.4:
		return daysInYear, nil
	case times < 1/1.4:
		r.note("The exposure is taken as person-%ss, that is as people; if it is in person-years, pass %s.",
			r.out.Calendar.PeriodName(), hint.Column(Exposure, c.name))
		return 0, nil
	}
	return 0, r.refuse(fmt.Sprintf("the exposure under %s could be people or person-years", c.name),
		hint.Column(Population, c.name), hint.Column(Exposure, c.name))
}
