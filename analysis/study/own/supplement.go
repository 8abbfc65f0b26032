package own

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
)

// lack is the error of an exhibit that the data cannot support.
type lack struct {
	what, needs string
}

func (l lack) Error() string { return l.what + " would need " + l.needs + "." }

// errNothingMore is that of one that would add nothing.
var errNothingMore = errors.New("with these data and choices the exhibit would add nothing")

// Possible turns an exhibit that the study leaves out into none, with any line on what would make it possible.
// A notebook shows it as nb.Show(own.Possible(s.Rates())).
func Possible[E exhibit.Exhibit](e E, err error) ([]exhibit.Exhibit, analysis.Notes, error) {
	switch {
	case errors.Is(err, errNothingMore):
		return nil, nil, nil
	case errors.As(err, new(lack)):
		return nil, analysis.Notes{{Text: err.Error()}}, nil
	case err != nil:
		return nil, nil, err
	}
	return []exhibit.Exhibit{e}, nil, nil
}

// Supplement returns every exhibit that the data support, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	if _, err := s.Totals(); err != nil {
		return nil, err
	}
	// The slowest come first.
	makers := []study.Maker{
		study.One(s.Sensitivity), study.One(s.Backtest), study.One(s.ByTime), study.One(s.ExcessTable),
		study.One(s.Cumulative), study.One(s.RunningTotals), study.One(s.Series), study.Several(s.SeriesByPlace),
		study.One(s.ByStratum), study.One(s.ByPlace), study.One(s.ByAge), study.One(s.Rates), study.One(s.LifeTable),
		study.One(s.DataQuality), study.One(s.Fits), study.One(s.Diagnostics), study.Several(s.Attached),
		study.One(s.SensitivityByPlace), study.One(s.SpecificationCurve),
	}
	lacks := make([]string, len(makers))
	for i, maker := range makers {
		makers[i] = func() ([]exhibit.Exhibit, error) {
			exhibits, err := maker()
			if errors.As(err, new(lack)) {
				lacks[i] = err.Error()
			}
			if lacks[i] != "" || errors.Is(err, errNothingMore) {
				return nil, nil
			}
			return exhibits, err
		}
	}
	set, err := s.data.Gather(makers...)
	if err != nil {
		return nil, err
	}
	set.Groups = map[string][]string{}
	for _, e := range set.Exhibits {
		// The methods say that once, and the supplement follows its advice.
		e.About().Notes = slices.DeleteFunc(e.About().Notes, func(note string) bool {
			return note == excess.FragileTrend
		})
		if id := e.About().ID; e.Kind() == exhibit.TableKind &&
			strings.HasPrefix(id, "excess-by-") && id != byStratum.ID {
			set.Groups["table:excess-by-time"] = []string{exhibit.Reference(e)}
		}
	}
	slices.Sort(lacks)
	set.Values["left-out"] = strings.TrimSpace(strings.Join(slices.Compact(lacks), "\n"))
	set.Exhibits = append(set.Exhibits, s.notesTable(set)...)
	settled, _ := s.Settled() // the totals have the design
	set.Configuration, err = study.Encode(settled)
	return set, cmp.Or(err, s.addValues(set))
}

// mostNotes is how many a page has room for under one exhibit.
const mostNotes = 8

// notesTable moves the notes that no page has room for to a table of their own, which is attached.
func (s *Study) notesTable(set *exhibit.Set) []exhibit.Exhibit {
	all := exhibit.NewData("exhibit note", "")
	isNeeded := false
	for _, e := range set.Exhibits {
		info := e.About()
		for _, note := range info.Notes {
			all.Add(exhibit.Keys(exhibit.Reference(e), note))
		}
		const longest = 2000
		printed := slices.DeleteFunc(slices.Clone(info.Notes), func(note string) bool { return len(note) > longest })
		if len(printed) > mostNotes || len(printed) < len(info.Notes) {
			printed = printed[:min(len(printed), mostNotes-1)]
			more := fmt.Sprintf("%d more notes are in the attached file notes.csv.", len(info.Notes)-len(printed))
			info.Notes = slices.Concat(printed, []string{more})
			isNeeded = true
		}
	}
	if !isNeeded {
		return nil
	}
	t := exhibit.NewTable(exhibit.Info{ID: "notes", Title: "Every note", Data: all, Unprinted: true})
	s.data.Finish(t, nil)
	return []exhibit.Exhibit{t}
}
