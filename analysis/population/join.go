package population

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Reach says what a year gets that lies outside the years of a population.
type Reach int

const (
	// AsGiven leaves such a year of annual deaths without a population.
	// Weeks, months and days always lie between or beyond the middles of years, and are [Extended].
	AsGiven Reach = iota
	// Extended continues the line through the nearest two years.
	Extended
)

// Join gives deaths the population of another table, in place of any that they have. It matches the places and
// strata as [Match] does, and the ages by their bounds. Notes say which years have no population, or an assumed one.
func Join(deaths, people *analysis.Table, reach Reach, same ...string) (*analysis.Table, error) {
	people, err := Match(people, deaths, same...)
	if err != nil {
		return nil, err
	}
	var joined *analysis.Table
	if deaths.Calendar == analysis.Annual && reach == AsGiven {
		joined, err = analysis.Merge(deaths.WithoutPopulation(), people.Select(analysis.Selection{Years: deaths.Years()}))
	} else {
		joined, err = Attach(OnSharedAges(deaths, people).WithoutPopulation(), people, MidYear)
	}
	if err != nil {
		return nil, err
	}
	if !joined.HasPopulation() {
		return nil, errors.New("there is no population for the places, sexes, ages and years of the deaths")
	}
	joined.Notes.Merge(yearsWithout(joined))
	return joined, nil
}

// yearsWithout notes the years in which a place has deaths and no population at all, though it has one in others.
func yearsWithout(table *analysis.Table) (notes analysis.Notes) {
	for own := range table.ByPlace() {
		hasDeaths, hasPeople := map[int]bool{}, map[int]bool{}
		for _, s := range own.Series {
			for _, p := range s.Points {
				if !hasPeople[p.Year] {
					hasDeaths[p.Year] = hasDeaths[p.Year] || !math.IsNaN(p.Deaths)
					hasPeople[p.Year] = !math.IsNaN(p.Population)
				}
			}
		}
		lacking := slices.DeleteFunc(analysis.Annual.Periods(own.Years()), func(at analysis.Time) bool {
			return !hasDeaths[at.Year] || hasPeople[at.Year]
		})
		if len(lacking) > 0 && own.HasPopulation() {
			text := fmt.Sprintf("there is no population for %s, and none is assumed.", analysis.Annual.FormatRuns(lacking))
			years := analysis.Years{First: lacking[0].Year, Last: lacking[len(lacking)-1].Year}
			notes = append(notes, analysis.Note{Place: own.Series[0].Place, Years: years, Text: text})
		}
	}
	return notes
}
