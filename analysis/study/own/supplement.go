package own

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"example.org/graunt/analysis"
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

// Supplement returns every exhibit of its subjects that the data support, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	makers, err := s.excessMakers()
	if err != nil {
		return nil, err
	}
	sections, err := s.sections()
	if err != nil {
		return nil, err
	}
	for _, section := range sections {
		makers = append(makers, func() ([]exhibit.Exhibit, error) { return section.exhibits, nil })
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
	slices.Sort(lacks)
	set.Values["left-out"] = strings.TrimSpace(strings.Join(slices.Compact(lacks), "\n"))
	s.editNotes(set)
	set.Groups = groupsOf(set.Exhibits)
	data, _ := s.open() // the exhibits were made from them
	isSuppressed := s.config.Suppress > 0
	set.IsConfidential = func() bool { return isSuppressed || data.IsLineList() }
	settled, _ := s.Settled() // the exhibits have the design
	set.Configuration, err = study.Encode(settled)
	return set, cmp.Or(err, s.addValues(set, sections))
}

func (s *Study) excessMakers() ([]study.Maker, error) {
	if !s.config.IsAbout(AboutExcess) {
		return nil, nil
	}
	if _, err := s.Totals(); err != nil {
		return nil, err
	}
	// The slowest come first.
	return []study.Maker{
		study.One(s.Sensitivity), study.One(s.Backtest), study.One(s.ByTime), study.One(s.ExcessTable),
		study.One(s.Cumulative), study.One(s.RunningTotals), study.One(s.Series), study.Several(s.SeriesByPlace),
		study.One(s.ByStratum), study.One(s.ByPlace), study.One(s.ByAge), study.One(s.Rates), study.One(s.LifeTable),
		study.One(s.DataQuality), study.One(s.Fits), study.One(s.Diagnostics), study.Several(s.Attached),
		study.One(s.SensitivityByPlace), study.One(s.SpecificationCurve), study.One(s.ByBroadAge),
		study.One(s.Together), study.One(s.Events), study.One(s.Window), study.One(s.ByOwn),
	}, nil
}

// optional lists the exhibits that come and go with the data and the choices.
var optional = strings.Fields(`table:excess-by-time table:excess-by-stratum table:excess-together table:events
	table:cumulative table:rates table:life table:fits table:sensitivity table:sensitivity-by-place table:backtest
	table:course table:coefficients table:notes table:decomposition figure:series figure:window figure:cumulative
	figure:series-by-place figure:p-score-by-age figure:p-score-by-place figure:p-score-by-stratum figure:diagnostics
	figure:sensitivity figure:trend figure:expectancy figure:decomposition figure:inequality`)

// groupsOf gives a template one name for an exhibit in all its forms, and an empty group for one that is not there.
func groupsOf(exhibits []exhibit.Exhibit) map[string][]string {
	groups := map[string][]string{}
	for _, name := range optional {
		groups[name] = nil
	}
	for _, e := range exhibits {
		reference := exhibit.Reference(e)
		name := strings.TrimRight(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
		switch id := e.About().ID; {
		case id == byBroadAge.ID:
			name = "table:" + byStratum.ID
		case id == broadDecomposition:
			name = "table:decomposition"
		case strings.HasPrefix(id, "excess-by-") && id != byStratum.ID:
			name = "table:excess-by-time"
		}
		if _, isOptional := groups[name]; isOptional {
			groups[name] = append(groups[name], reference)
		}
	}
	return groups
}
