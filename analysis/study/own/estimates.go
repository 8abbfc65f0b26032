package own

import (
	"errors"
	"math"
	"slices"
	"strings"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
)

// Question asks for the excess in more parts than the strata of the user's own.
// A part that the data lack, or that the configuration sums, is not kept apart.
type Question struct {
	Place, Sex, Age bool
	Unit            analysis.Unit
	Cumulative      bool
	// Broad sums many narrow age groups to a few, and Together sums over the strata of the user's own too.
	Broad, Together bool
}

// Groups returns the strata that are summed into each answer.
func (d *Design) Groups(q Question) []excess.Group { return d.groupsFor(d.Plan, q) }

func (d *Design) groupsFor(plan excess.Plan, q Question) []excess.Group {
	by := d.By
	by.Place, by.Sex, by.Age = by.Place && q.Place, by.Sex && q.Sex, by.Age && q.Age
	if q.Broad && d.broad != nil {
		by.Ages = d.broad
	}
	if q.Together {
		by.Own = nil
	}
	return d.strata.Groups(plan, by)
}

// Excess answers a question as graunt excess does with the same parts under --by. Do not change the result.
// An estimate that must be suppressed has no numbers.
func (s *Study) Excess(q Question) ([]excess.Estimate, error) {
	all, err := s.estimate(q)
	if err != nil || s.config.Suppress == 0 {
		return all, err
	}
	if q.Cumulative {
		return all, s.mayAccumulate(q, all)
	}
	_, err = s.hidden()
	return s.withheld(all), err
}

// estimate suppresses nothing.
func (s *Study) estimate(q Question) ([]excess.Estimate, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	q.Place, q.Sex, q.Age = q.Place && d.By.Place, q.Sex && d.By.Sex, q.Age && d.By.Age
	if !q.Place {
		q.Sex, q.Age = q.Sex && d.summable.Sex, q.Age && d.summable.Age
	}
	q.Broad, q.Together = q.Broad && q.Age && d.broad != nil, q.Together && len(d.By.Own) > 0
	if q.Cumulative {
		return s.compute(d, q) // running totals are many, and are seldom asked for twice
	}
	once, _ := s.estimates.LoadOrStore(q, sync.OnceValues(func() ([]excess.Estimate, error) { return s.compute(d, q) }))
	return once.(func() ([]excess.Estimate, error))()
}

func (s *Study) compute(d *Design, q Question) ([]excess.Estimate, error) {
	plan := d.Plan
	plan.Unit, plan.Cumulative = q.Unit, q.Cumulative
	groups := d.Groups(q)
	nation := d.nationOf(groups)
	if nation == "" || !d.By.Place || q.Place {
		return plan.Estimate(groups)
	}
	// A run of its own would calibrate its interval on other strata, and give the supplement two answers for it.
	q.Place = true
	all, err := s.estimate(q)
	return slices.DeleteFunc(slices.Clone(all), func(e excess.Estimate) bool { return e.Place.Base() != nation }), err
}

// nationOf returns the one named place that stands for all in the groups, if there is one.
func (d *Design) nationOf(groups []excess.Group) (nation analysis.Place) {
	for _, g := range groups {
		for _, part := range g.Parts {
			if base := part.Place.Base(); base == analysis.AllPlaces || nation != "" && nation != base {
				return ""
			}
			nation = part.Place.Base()
		}
	}
	return nation
}

// cellKey names an estimate among all those of a study.
type cellKey struct {
	analysis.Stratum
	period string
}

// each returns the answers to several questions, each stratum and period once.
func (s *Study) each(questions ...Question) ([]excess.Estimate, error) {
	return distinct(s.Excess, questions)
}

func distinct(answer func(Question) ([]excess.Estimate, error), questions []Question) ([]excess.Estimate, error) {
	answers := make([][]excess.Estimate, len(questions))
	for i, q := range questions {
		var err error
		if answers[i], err = answer(q); err != nil {
			return nil, err
		}
	}
	all := slices.Concat(answers...)
	isSeen := make(map[cellKey]bool, len(all))
	return slices.DeleteFunc(all, func(e excess.Estimate) bool {
		key := cellKey{e.Stratum, e.Period}
		wasSeen := isSeen[key]
		isSeen[key] = true
		return wasSeen
	}), nil
}

func isKnown(e excess.Estimate) bool { return !math.IsNaN(e.Expected) }

// Totals returns the excess of all places, sexes and ages together. It is an error if there is none.
func (s *Study) Totals() ([]excess.Estimate, error) {
	totals, err := s.estimate(Question{})
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(totals, isKnown) {
		return nil, errors.New("no excess could be estimated. " + strings.Join(totals[0].Notes.Lines(), " "))
	}
	return s.Excess(Question{})
}

// findOverall returns the estimate that stands for all the deaths, or nil if none does.
// Causes may overlap, so they have one only if the data state their total.
func (s *Study) findOverall() (*excess.Estimate, error) {
	totals, err := s.Totals()
	if err != nil {
		return nil, err
	}
	if len(totals) == 1 {
		return &totals[0], nil
	}
	d, _ := s.Design()
	if !d.hasOverall() {
		return nil, nil
	}
	all := d.Groups(Question{Together: true})[0]
	sameStratum := func(a, b analysis.Series) bool { return a.Stratum == b.Stratum }
	for _, g := range d.Groups(Question{}) {
		i := slices.IndexFunc(totals, func(e excess.Estimate) bool { return e.Place == g.Place })
		if i >= 0 && slices.EqualFunc(g.Parts, all.Parts, sameStratum) {
			return &totals[i], nil
		}
	}
	// There is none if the sum is in doubt, and each of its parts then stands alone.
	if together, _ := s.Excess(Question{Together: true}); len(together) > 0 {
		return &together[0], nil
	}
	return nil, nil
}

func (d *Design) hasOverall() bool {
	groups, causeOf := d.Groups(Question{Together: true}), d.Strata.OneCause()
	ofAll := d.Strata.Hierarchy().OnlyCause
	return len(groups) == 1 &&
		!slices.ContainsFunc(groups[0].Parts, func(part analysis.Series) bool { return causeOf(part.Place) != ofAll })
}
