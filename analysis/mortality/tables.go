package mortality

import (
	"errors"
	"fmt"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/tally"
)

// Table returns the chosen deaths with their population. Do not change it.
func (d Data) Table() (*analysis.Table, error) {
	table, err := d.tableBy(intake.By{})
	if err != nil {
		return nil, err
	}
	return table.WithoutAllPlaces(), nil
}

// Deaths returns those of the chosen places and sexes as the files have them: at every age, and with no population
// but what is in the same files. Do not change it.
func (d Data) Deaths() (*analysis.Table, error) {
	n, err := d.deaths(intake.By{})
	return n.Deaths, err
}

// tableBy keeps any rows for all places together.
func (d Data) tableBy(by intake.By) (*analysis.Table, error) {
	n, err := d.narrowed(by)
	if err != nil {
		return nil, err
	}
	return d.completed(n, n.Deaths)
}

// completed gives a table of the narrowing's deaths its population and its ages.
func (d Data) completed(n narrowing, table *analysis.Table) (*analysis.Table, error) {
	table, err := n.Joined(table, population.AsGiven)
	if err == nil {
		table, err = n.inAges(table)
	}
	if err != nil {
		return nil, err
	}
	return intake.Regroup(table, d.choice.bands)
}

// apart leaves out the rows for all places together if the places are kept apart.
func apart(table *analysis.Table, by analysis.Parts) *analysis.Table {
	if by.Place {
		return table.WithoutAllPlaces()
	}
	return table
}

// annual returns the deaths and people of each calendar year, summed over what is not kept apart, and by age.
func (d Data) annual(words string) (*analysis.Table, error) { return d.inYears(words, true) }

// yearly is annual for a question that needs no people.
func (d Data) yearly(words string) (*analysis.Table, error) { return d.inYears(words, false) }

// partYears judges the deaths before they were narrowed, and keeps the notes on a table's places and years.
func partYears(whole, table *analysis.Table) analysis.Notes {
	var places []analysis.Place
	for _, place := range table.Places() {
		places = append(places, place.Base()) // a place is judged over all its causes
	}
	return check.PartYears(whole).For(places...).In(table.Years())
}

func (d Data) inYears(words string, needsPeople bool) (*analysis.Table, error) {
	by := intake.ParseBy(words, "place,sex")
	n, err := d.deaths(by)
	if err != nil {
		return nil, err
	}
	parts, _, err := by.Parts(n.Deaths, analysis.ByYear)
	if err != nil {
		return nil, err
	}
	table := apart(n.Deaths, parts).SpreadUnknown().CalendarYears()
	if len(table.Series) == 0 {
		notes := strings.Join(table.Notes.Lines(), " ")
		return nil, n.InFiles(fmt.Errorf("no calendar year is there in full; %s", notes))
	}
	table = table.WithSeries(table.Series) // the data's own must keep its notes
	table.Notes.Merge(partYears(n.whole, table))
	if table, err = d.completed(n, table); err != nil {
		return nil, err
	}
	if needsPeople && !table.HasPopulation() {
		return nil, errors.New("there is no population for these places and years; " +
			"give a file of them with --population, or name their column with --column population=HEADER")
	}
	if table, err = (tally.Plan{By: parts}).Pool(table); err != nil {
		return nil, err
	}
	if table = table.WithBothSexes(); parts.Sex {
		return table, nil
	}
	for _, sex := range []analysis.Sex{analysis.BothSexes, analysis.Female, analysis.Male} {
		// Data that were narrowed to one sex have no other total.
		if total := table.Select(analysis.Selection{Sexes: []analysis.Sex{sex}}); len(total.Series) > 0 {
			return total, nil
		}
	}
	return table, nil
}

// Strata are the narrowest that the data have throughout some years. They are what baselines are fitted to.
type Strata struct {
	// Table has each of them, with its population.
	*analysis.Table
	// By has the parts that were asked to be kept apart, and Unit any unit of time among them.
	By   analysis.Parts
	Unit analysis.Unit

	// withTotal is Table with any rows for all places together, and stated the deaths as they were read.
	withTotal, stated *analysis.Table
	// whole is the deaths before they were narrowed.
	whole *analysis.Table
}

// Strata returns those of some years. by is as in [Excess].
func (d Data) Strata(by string, years analysis.Years) (Strata, error) {
	return d.strata(intake.ParseBy(by, "place,sex,age"), years, analysis.Units()...)
}

func (d Data) strata(by intake.By, years analysis.Years, units ...analysis.Unit) (s Strata, err error) {
	n, err := d.deaths(by)
	if err != nil {
		return s, err
	}
	if s.By, s.Unit, err = by.Parts(n.Deaths, units...); err != nil {
		return s, err
	}
	table, err := n.Finest(years)
	if err == nil {
		table, err = n.inAges(table)
	}
	if err == nil && d.choice.fitsBands {
		table, err = intake.Regroup(table, d.choice.bands)
	}
	if err != nil {
		return s, err
	}
	s.By.Ages, s.withTotal, s.stated, s.whole = d.choice.bands, table, n.Deaths, n.whole
	s.Table = table.WithSeries(table.WithoutAllPlaces().Series)
	return s, intake.CheckBands(s.Table, s.By.Ages)
}

// Groups returns the strata that are summed into each of a plan's results.
func (s Strata) Groups(plan excess.Plan, by analysis.Parts) []excess.Group {
	plan.Whole = s.whole
	return plan.Groups(apart(s.withTotal, by), s.stated, by)
}

// notes returns those on the data of the groups that were asked for.
func (s Strata) notes() analysis.Notes { return apart(s.withTotal, s.By).Notes }
