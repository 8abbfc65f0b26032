package own

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/mortality"
)

// section is what a subject other than the excess adds to a supplement.
type section struct {
	// topic is its words in the title, and finding its sentences in the summary.
	topic, finding string
	years          analysis.Years
	exhibits       []exhibit.Exhibit
	notes          analysis.Notes
	values         map[string]string
}

// asker puts a subject's questions to the deaths.
type asker struct {
	*Study
	deaths mortality.Data
	// by has the parts that stay apart. It is empty for the usual ones.
	by      []string
	table   *analysis.Table
	isWhole func(analysis.Place, string) bool
}

// sections fails if the data cannot support a subject, since the user asked for it by name.
func (s *Study) sections() (all []section, err error) {
	makers := map[Subject]func(asker) (section, error){
		AboutTrend: asker.trend, AboutLife: asker.life, AboutInequality: asker.inequality,
	}
	for _, subject := range subjects[1:] {
		if !s.config.IsAbout(subject) {
			continue
		}
		a, err := s.asker()
		if err != nil {
			return nil, err
		}
		own, err := makers[subject](a)
		if err != nil {
			return nil, fmt.Errorf("the subject %s: %w", subject, err)
		}
		for i, e := range own.exhibits {
			if t, isTable := e.(*exhibit.Table); isTable {
				const mostLines = 150
				own.exhibits[i] = t.Head(mostLines)
			}
		}
		own.exhibits[0].About().Notes = append(own.exhibits[0].About().Notes, own.notes.Lines()...)
		for _, e := range own.exhibits {
			s.data.Finish(e, nil)
		}
		all = append(all, own)
	}
	return all, nil
}

func (s *Study) asker() (a asker, err error) {
	a.Study = s
	if a.deaths, err = s.open(); err != nil {
		return a, err
	}
	// With an excess, the period is that of the excess, and the other subjects show the years around it.
	if period := s.config.Period; !period.IsZero() && !s.config.IsAbout(AboutExcess) {
		a.deaths = a.deaths.Where("year", period.Span.Years().String())
	}
	a.by = slices.DeleteFunc(slices.Clone(s.config.By), func(part string) bool {
		return part == "age" || slices.Contains(analysis.Units(), analysis.Unit(part))
	})
	if len(a.by) == 0 && len(s.config.By) > 0 {
		a.by = []string{"none"}
	}
	if a.table, err = a.deaths.Deaths(); err != nil {
		return a, err
	}
	a.isWhole = a.table.Wholes()
	return a, s.mayGiveRates(a.table)
}

// with adds a figure, unless it has more panels than a page holds.
func (own *section) with(f *exhibit.Figure, err error) {
	if err == nil {
		own.exhibits = append(own.exhibits, f)
	}
}

// leading returns the results that a summary speaks of: the one for everybody, or else those for both sexes.
func leading[T any](a asker, all []T, stratumOf func(T) analysis.Stratum) []T {
	narrowed := func(from []T, keep func(analysis.Stratum) bool) []T {
		if kept := slices.DeleteFunc(slices.Clone(from), func(r T) bool { return !keep(stratumOf(r)) }); len(kept) > 0 {
			return kept
		}
		return from
	}
	all = narrowed(all, func(s analysis.Stratum) bool { return s.Sex == analysis.BothSexes })
	parentOf := a.table.Parents()
	for _, part := range append(analysis.OwnNames(stratumOf(all[0]).Place), analysis.PlacePart) {
		all = narrowed(all, func(s analysis.Stratum) bool {
			return a.isWhole(s.Place, part) && parentOf(part, s.Place.ValueOf(part)) == ""
		})
	}
	return all
}

// nameOf names the stratum of a result in a sentence.
func nameOf(s analysis.Stratum) string {
	var text string
	if s.Place.Base() != analysis.AllPlaces {
		text = " in " + placeInWords(s.Place.Base())
	}
	if values := valuesOf(s.Place); values != "" {
		text += " (" + values + ")"
	}
	return text + peopleOf(s)
}
