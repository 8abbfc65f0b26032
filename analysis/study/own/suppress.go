package own

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/internal/disclosure"
)

// hide decides once, for all tables together, which estimates are suppressed.
func (s *Study) hide() (map[cellKey]bool, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	questions := slices.Concat(breakdowns(""), breakdowns(cmp.Or(d.Unit, analysis.ByYear)))
	for _, q := range breakdowns("") {
		q.Broad = true
		questions = append(questions, q)
	}
	all, err := distinct(s.estimate, questions)
	if err != nil {
		return nil, err
	}
	if together, err := s.estimate(Question{Together: true}); err == nil && d.hasOverall() &&
		!slices.ContainsFunc(all, func(e excess.Estimate) bool { return e.Stratum == together[0].Stratum }) {
		all = append(all, together[0])
	}
	cells := make([]disclosure.Cell, len(all))
	var dimensions []disclosure.Dimension
	for _, a := range d.axes(all) {
		dimensions = append(dimensions, a.dimension(all, cells))
	}
	for i, e := range all {
		cells[i].Count = analysis.AddKnown(0, e.Observed)
	}
	hidden := map[cellKey]bool{}
	for i, isHidden := range disclosure.Hide(cells, dimensions, s.config.Suppress) {
		hidden[cellKey{all[i].Stratum, all[i].Period}] = isHidden && isKnown(all[i])
	}
	return hidden, nil
}

// axis is one way in which estimates differ. Its total is the empty value.
type axis struct {
	valueOf  func(excess.Estimate) string
	parentOf func(value string) string
}

// dimension gives each cell its position on the axis.
func (a axis) dimension(estimates []excess.Estimate, cells []disclosure.Cell) disclosure.Dimension {
	parents, positions := disclosure.Dimension{disclosure.Root}, map[string]int{"": 0}
	var positionOf func(value string) int
	positionOf = func(value string) int {
		if _, isKnown := positions[value]; !isKnown {
			parent := positionOf(a.parentOf(value))
			positions[value], parents = len(parents), append(parents, parent)
		}
		return positions[value]
	}
	for i, e := range estimates {
		cells[i].At = append(cells[i].At, positionOf(a.valueOf(e)))
	}
	return parents
}

func unless[T ~string](value, total T) string {
	if value == total {
		return ""
	}
	return string(value)
}

func (d *Design) axes(all []excess.Estimate) []axis {
	parentIn := d.Strata.Parents()
	underTotal := func(string) string { return "" }
	ages := map[string]analysis.AgeGroup{}
	for _, e := range all {
		ages[e.Age.String()] = e.Age
	}
	narrowestAround := func(value string) (parent string) {
		for name, g := range ages {
			if name != value && g.Contains(ages[value]) && (parent == "" || ages[parent].Contains(g)) {
				parent = name
			}
		}
		return parent
	}
	axes := []axis{
		{func(e excess.Estimate) string { return unless(e.Place.Base(), analysis.AllPlaces) },
			func(value string) string {
				return unless(parentIn(analysis.PlacePart, value), string(analysis.AllPlaces))
			}},
		{func(e excess.Estimate) string { return unless(e.Sex, analysis.BothSexes) }, underTotal},
		{func(e excess.Estimate) string { return e.Age.String() }, narrowestAround},
		{func(e excess.Estimate) string { return unless(e.Period, all[0].Period) }, underTotal},
	}
	for _, name := range d.By.Own {
		valueOf := func(e excess.Estimate) string {
			if !slices.Contains(analysis.OwnNames(e.Place), name) {
				return ""
			}
			return e.Place.Value(name)
		}
		axes = append(axes, axis{valueOf, func(value string) string { return parentIn(name, value) }})
	}
	return axes
}

// isHidden also reports an estimate that was not weighed with the others, since nothing shows that it is safe.
func (s *Study) isHidden(stratum analysis.Stratum, period string) bool {
	if s.config.Suppress == 0 {
		return false
	}
	hidden, _ := s.hidden()
	isHidden, wasWeighed := hidden[cellKey{stratum, period}]
	return isHidden || !wasWeighed
}

// withheld returns the estimates without the numbers of those that are suppressed.
func (s *Study) withheld(estimates []excess.Estimate) []excess.Estimate {
	if s.config.Suppress == 0 {
		return estimates
	}
	estimates = slices.Clone(estimates)
	missing := analysis.MissingEstimate()
	for i, e := range estimates {
		// Both are counts, or lead to them.
		estimates[i].Shortfall, estimates[i].Suppression = 0, excess.Suppression{}
		if !isKnown(e) || !s.isHidden(e.Stratum, e.Period) {
			continue
		}
		none := excess.Result{Stratum: e.Stratum, Observed: math.NaN(), Expected: math.NaN(), Excess: missing,
			PScore: math.NaN()}
		estimates[i] = excess.Estimate{Result: none, Model: e.Model, Interval: e.Interval, Period: e.Period,
			Dates: e.Dates, Population: math.NaN(), IsWithheld: true}
		if e.Usual != nil {
			estimates[i].Usual = &none
		}
	}
	return estimates
}

func (s *Study) isSmall(count float64) bool { return disclosure.IsSmall(count, s.config.Suppress) }

func (s *Study) errSmall(what string) error {
	return lack{what, fmt.Sprintf("counts that are all zero or at least %d", s.config.Suppress)}
}

// hidesAny reports whether any answer to a question is suppressed, for the period or for a part of it.
func (s *Study) hidesAny(q Question) bool {
	d, _ := s.Design()
	q.Cumulative = false
	for _, q.Unit = range []analysis.Unit{"", cmp.Or(d.Unit, analysis.ByYear)} {
		all, _ := s.Excess(q)
		if slices.ContainsFunc(all, func(e excess.Estimate) bool { return e.IsWithheld }) {
			return true
		}
	}
	return false
}

// mayFollow returns an error unless each week, month or day of a question's answers may show.
// They show all or none, since one that was left out would be the total less the others.
func (s *Study) mayFollow(q Question) error {
	if s.config.Suppress == 0 {
		return nil
	}
	all, _ := s.Excess(q)
	hasSmall := func(e excess.Estimate) bool {
		return s.hasGaps(e) && len(e.Baselines) > 1 || // the total less what is drawn would be the rest of a gap
			slices.ContainsFunc(e.Course(), func(step excess.Step) bool { return s.isSmall(step.Observed) })
	}
	if s.hidesAny(q) || slices.ContainsFunc(all, hasSmall) {
		return s.errSmall("Some figures of the deaths over time")
	}
	return nil
}

// mayAccumulate returns an error unless running totals may show.
func (s *Study) mayAccumulate(q Question, running []excess.Estimate) error {
	isSafe := !s.hidesAny(q)
	before := map[analysis.Stratum]float64{}
	for _, e := range running {
		isSafe = isSafe && !s.isSmall(e.Observed-before[e.Stratum])
		before[e.Stratum] = analysis.AddKnown(0, e.Observed)
	}
	if !isSafe {
		return s.errSmall("Running totals")
	}
	return nil
}

// mayGiveRates returns an error if a year's deaths in any place and sex are small or suppressed.
// A crude rate gives them to anyone who has the population.
func (s *Study) mayGiveRates(deaths *analysis.Table) error {
	if s.config.Suppress == 0 {
		return nil
	}
	isSafe := !s.config.IsAbout(AboutExcess) || !s.hidesAny(Question{Place: true, Sex: true})
	for _, sum := range deaths.CalendarYears().Sums(true, false) {
		isSafe = isSafe && !slices.ContainsFunc(sum.Points, func(p analysis.Point) bool { return s.isSmall(p.Deaths) })
	}
	if !isSafe {
		return fmt.Errorf("some places have under %d deaths of a sex in a year, which their rates would give away; "+
			"sum them with --by, or choose others with --place", s.config.Suppress)
	}
	return nil
}
