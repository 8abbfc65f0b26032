package mortality

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/internal/intake"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/suggest"
)

// choice is the part of the data that is wanted, and its age groups.
type choice struct {
	// steps are the calls of Where, in order.
	steps []step
	bands analysis.AgeScale
	// fitsBands says that the ages are summed to the bands before a baseline is fitted.
	fitsBands bool
}

type step struct {
	part   string
	values []string
}

func lower(word string) string { return strings.ToLower(strings.TrimSpace(word)) }

// Where keeps the deaths that have any of the values for a part: place, sex, age, year, or any other column.
//
//	deaths.Where("place", "Norway", "Sweden").Where("age", "65+").Where("cause", "Cancer")
//
// An age such as 65+ takes every group within it. A year may be a span, such as 2015-2019.
// A misspelt name, or a choice that leaves nothing, is an error that says what the data have.
func (d Data) Where(part string, values ...string) Data {
	switch {
	case len(values) == 0:
		return d.failing(fmt.Errorf("give a value for %s", part))
	case len(values) > 1 && (lower(part) == "age" || lower(part) == "year"):
		return d.failing(fmt.Errorf("give one range for the %s, such as 65+ or 2015-2019", lower(part)))
	}
	d.choice.steps = append(slices.Clip(d.choice.steps), step{part, slices.Clone(values)})
	return d
}

// Ages sums results to the groups that start at the given ages, and at 0: Ages(65, 85) gives 0–64, 65–84 and 85+.
// Baselines are still fitted to the narrowest groups of the data.
func (d Data) Ages(bounds ...int) Data {
	bands, err := intake.Bands(bounds)
	d.choice.bands, d.choice.fitsBands = bands, false
	return d.failing(err)
}

// FitAges is [Data.Ages] that sums the deaths before baselines are fitted, which suits small counts.
func (d Data) FitAges(bounds ...int) Data {
	d = d.Ages(bounds...)
	d.choice.fitsBands = true
	return d
}

// narrowing is a source that has been narrowed in all but its ages, which each question does at its own stage.
type narrowing struct {
	intake.Source
	ages  []intake.Selection
	whole *analysis.Table
}

// narrowed reads the files with the columns in by kept apart. A step on a column that is no stratum filters their rows.
func (d Data) narrowed(by intake.By) (narrowing, error) {
	if err := by.Validate(); err != nil {
		return narrowing{}, intake.Refuse(err)
	}
	var more read.Options
	for _, name := range by.Others() {
		if !slices.Contains(d.files.options.Strata, name) {
			more.Strata = append(more.Strata, name)
		}
	}
	s, err := d.source(more)
	var steps []step
	for _, own := range d.choice.steps {
		if own.isUsual() || err == nil && own.stratumOf(s.Deaths) != "" || d.files.table != nil {
			steps = append(steps, own)
			continue
		}
		for _, value := range own.values {
			more.Where = append(more.Where, read.Filter{Header: own.part, Value: value})
		}
	}
	if len(more.Where) > 0 {
		for _, own := range steps {
			if !own.isUsual() {
				more.Strata = append(more.Strata, own.part)
			}
		}
		s, err = d.source(more)
	}
	n := narrowing{Source: s, whole: s.Deaths}
	for i := 0; err == nil && i < len(steps); i++ {
		err = n.take(steps[i])
	}
	return n, err
}

// deaths is narrowed for a question that needs some.
func (d Data) deaths(by intake.By) (narrowing, error) {
	n, err := d.narrowed(by)
	if err == nil {
		n.Source, err = n.OfDeaths()
	}
	return n, err
}

var usualParts = []string{"place", "sex", "age", "year"}

func (s step) isUsual() bool { return slices.Contains(usualParts, lower(s.part)) }

// stratumOf returns the name of the table's own stratum that the step is on, if it is on one.
func (s step) stratumOf(table *analysis.Table) string {
	for _, name := range analysis.OwnNames(table.Places()...) {
		if read.NamesPart(s.part, name) {
			return name
		}
	}
	return ""
}

func (n *narrowing) take(s step) (err error) {
	// The people must be told from the deaths first, since their rows may lack the part.
	if apart, err := n.OfDeaths(); err == nil {
		n.Source = apart
	}
	switch lower(s.part) {
	case "place":
		n.Deaths, err = intake.Selection{Places: s.values}.PlacesAndSexes(n.Deaths)
	case "sex":
		n.Deaths, err = intake.Selection{Sexes: s.values}.PlacesAndSexes(n.Deaths)
	case "age":
		n.ages = append(n.ages, intake.Selection{Age: s.values[0]})
	case "year":
		n.Deaths, err = inYears(n.Deaths, s.values[0])
	default:
		n.Deaths, err = s.withValues(n.Deaths)
	}
	return err
}

func inYears(table *analysis.Table, words string) (*analysis.Table, error) {
	years, err := analysis.ParseYears(words)
	if err != nil {
		return nil, intake.Refuse(err)
	}
	chosen := table.Select(analysis.Selection{Years: years})
	if len(chosen.Series) == 0 || years == (analysis.Years{}) {
		return nil, fmt.Errorf("there are no data for %s; the files cover %s", years, table.Years())
	}
	return chosen, nil
}

// withValues keeps some values of a stratum of the user's own. A declared parent without rows stands for its parts.
func (s step) withValues(table *analysis.Table) (*analysis.Table, error) {
	name := s.stratumOf(table)
	if name == "" {
		known := slices.Concat(usualParts, analysis.OwnNames(table.Places()...))
		return nil, intake.Refuse(fmt.Errorf("the data have no part %q; %s", s.part, suggest.Hint(s.part, known)))
	}
	var known []string
	byValue := map[string][]analysis.Place{}
	for _, place := range table.Places() {
		value := place.Value(name)
		if byValue[analysis.FoldLabel(value)] == nil {
			known = append(known, value)
		}
		byValue[analysis.FoldLabel(value)] = append(byValue[analysis.FoldLabel(value)], place)
	}
	var under func(value string) []analysis.Place
	under = func(value string) []analysis.Place {
		if places := byValue[analysis.FoldLabel(value)]; places != nil {
			return places
		}
		var places []analysis.Place
		for _, link := range table.Hierarchy().Links {
			if link.Part == name && value != "" && analysis.FoldLabel(link.Parent) == analysis.FoldLabel(value) {
				places = append(places, under(link.Value)...)
			}
		}
		return places
	}
	var places []analysis.Place
	var failures []error
	for _, value := range s.values {
		if under(value) == nil {
			hint := suggest.Hint(value, known)
			failures = append(failures, fmt.Errorf("no deaths have %q under %s; %s", value, name, hint))
		}
		places = append(places, under(value)...)
	}
	return table.Only(places...), errors.Join(failures...)
}

// inAges returns a table with only the chosen ages. Deaths of unknown age are shared out first.
func (n narrowing) inAges(table *analysis.Table) (_ *analysis.Table, err error) {
	if len(n.ages) > 0 {
		table = table.SpreadUnknown()
	}
	for i := 0; err == nil && i < len(n.ages); i++ {
		table, err = n.ages[i].Ages(table)
	}
	return table, err
}
