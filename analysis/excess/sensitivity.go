package excess

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/graunt/analysis"
)

// Sensitivity estimates an excess under every reasonable choice: each model, trained on the three,
// five and eight years before the period's, with and without a baseline for each age.
type Sensitivity struct {
	Period analysis.Range
	// LastTrained is the last year of training. It is the one before the period's first if zero.
	LastTrained int
	// Exclude is left out of any training that holds it.
	Exclude []analysis.Range
	// WithoutBacktest leaves the scores missing and calibrates no regression's interval, which is quicker.
	WithoutBacktest bool
	// Own are baselines of your own, which are tried beside the others.
	Own []Method
	// Fits, if set, has those of a plan on the same strata. Its model then shares their earlier forecasts.
	Fits *Fits
}

// Specification is one group's excess under one set of choices.
type Specification struct {
	Estimate
	Train analysis.Years
	// AgeAdjusted says that each sex and age has a baseline of its own.
	AgeAdjusted bool
	// BacktestScore is the mean interval score of the same choices in the
	// last three years of training, or NaN if the data do not reach back so far.
	BacktestScore float64
}

// ErrTooShort says that the data allow none of the choices.
var ErrTooShort = errors.New("the data are too short")

// choice is what all groups share in one run.
type choice struct {
	method Method
	years  int
	// sets has the groups of each set, as this choice fits them.
	sets  [][]Group
	byAge bool
}

// Run returns the specifications in order of stratum. A group has none for a training that its data do not fill.
func (s Sensitivity) Run(groups []Group) ([]Specification, error) {
	all, err := s.RunEach(groups)
	return slices.Concat(all...), err
}

// RunEach is [Sensitivity.Run] for several sets of groups of the same strata, such as each place and their sum.
// It fits what they share once. The data are too short only if they are so for every set.
func (s Sensitivity) RunEach(sets ...[]Group) ([][]Specification, error) {
	if slices.ContainsFunc(sets, func(groups []Group) bool { return len(groups) == 0 }) || s.Period.IsZero() {
		return nil, errors.New("a sensitivity analysis needs a period and some deaths")
	}
	if s.LastTrained == 0 {
		s.LastTrained = s.Period.Span.First.Year - 1
	}
	made := make([][][]Specification, len(sets))
	// One choice at a time, so that only its baselines are held. Its strata keep the processors busy.
	for _, choices := range s.choices(sets) {
		earlier := s.Fits.sharedFor(choices[0].method.Name)
		for _, c := range choices {
			fits := &Fits{isLean: true}
			for i, groups := range c.sets {
				more, err := s.specify(c, groups, fits, earlier)
				if err != nil {
					return nil, err
				}
				made[i] = append(made[i], more)
			}
		}
	}
	all := make([][]Specification, len(sets))
	for i := range all {
		all[i] = inOrder(made[i])
	}
	if !slices.ContainsFunc(all, func(own []Specification) bool { return len(own) > 0 }) {
		return all, fmt.Errorf("%w: no stratum has deaths in %s and in each of the three years up to %d",
			ErrTooShort, s.Period, s.LastTrained)
	}
	return all, nil
}

// inOrder joins the specifications of the choices, in order of stratum. They are large, so it moves each once.
func inOrder(ofChoices [][]Specification) []Specification {
	var order []*Specification
	for _, own := range ofChoices {
		for i := range own {
			order = append(order, &own[i])
		}
	}
	slices.SortStableFunc(order, func(a, b *Specification) int { return a.Compare(b.Stratum) })
	all := slices.Grow([]Specification(nil), len(order))
	for _, s := range order {
		all = append(all, *s)
	}
	return all
}

// choices returns those of each model.
func (s Sensitivity) choices(sets [][]Group) (all [][]choice) {
	split, pooled := make([][]Group, len(sets)), make([][]Group, len(sets))
	totals := placeTotals{}
	for i, groups := range sets {
		for _, g := range groups {
			if g.hasAges() {
				split[i] = append(split[i], g.withCoverage())
			}
			pooled[i] = append(pooled[i], totals.pooled(g).withCoverage())
		}
	}
	for _, method := range append(methodsOf(serving(append(Models(), DriftModel), calendarOf(sets[0]))...), s.Own...) {
		var choices []choice
		for _, years := range []int{3, 5, 8} {
			choices = append(choices, choice{method, years, split, true}, choice{method, years, pooled, false})
		}
		all = append(all, choices)
	}
	return all
}

func (s Sensitivity) specify(c choice, groups []Group, fits, earlier *Fits) ([]Specification, error) {
	train := analysis.Years{First: s.LastTrained - c.years + 1, Last: s.LastTrained}
	groups = slices.DeleteFunc(slices.Clone(groups), func(g Group) bool { return !g.coverage().has(train, mostly) })
	if len(groups) == 0 {
		return nil, nil
	}
	plan := Plan{Own: c.method, Train: train, During: s.Period, Fits: fits, earlier: earlier, skipsScreening: true}
	if s.WithoutBacktest && !c.method.HasOwnInterval {
		plan.Interval = Student // a calibrated one is a backtest too
	}
	for _, r := range s.Exclude {
		if overlaps(r.Span.Years().Span(), train.Span()) {
			plan.Exclude = append(plan.Exclude, r)
		}
	}
	estimates, err := plan.Estimate(groups)
	if err != nil {
		return nil, err
	}
	test := Backtest{
		Years:     analysis.Years{First: s.LastTrained - 2, Last: s.LastTrained},
		Window:    c.years,
		Own:       []Method{c.method},
		Intervals: []Interval{Calibrated},
		Exclude:   s.Exclude,
		Fits:      earlier,
	}
	scoreOf := make([]Score, len(groups))
	if !s.WithoutBacktest {
		scores, owners, err := test.run(groups)
		if err != nil {
			return nil, err
		}
		for k, group := range owners[0] {
			scoreOf[group].Cases = append(scoreOf[group].Cases, scores[0].Cases[k])
		}
	}
	all := make([]Specification, 0, len(estimates))
	for i, e := range estimates {
		if !math.IsNaN(e.Expected) && len(e.Lacks) == 0 {
			e.Stratum = groups[i].Stratum
			all = append(all, Specification{e, train, c.byAge, scoreOf[i].IntervalScore()})
		}
	}
	return all, nil
}

func (g Group) hasAges() bool {
	return slices.ContainsFunc(g.Parts, func(s analysis.Series) bool { return s.Age != g.Parts[0].Age })
}

// placeTotals has the latest total that was made of each place, so that groups with the same strata there share its fits.
type placeTotals map[analysis.Place]struct{ parts, total []analysis.Series }

// pooled returns a group with one series for each place.
func (known placeTotals) pooled(g Group) Group {
	isSame := func(a, b analysis.Series) bool {
		return a.Stratum == b.Stratum && addressOf(&a) == addressOf(&b) && len(a.Points) == len(b.Points)
	}
	table := &analysis.Table{Calendar: g.Parts[0].Calendar, Series: g.Parts}
	g.Parts = nil
	for own := range table.ByPlace() {
		place := own.Series[0].Place
		sum := known[place]
		if !slices.EqualFunc(sum.parts, own.Series, isSame) {
			sum.parts, sum.total = own.Series, totalOf(own)
			known[place] = sum
		}
		g.Parts = append(g.Parts, sum.total...)
	}
	return g
}

// totalOf returns the one series that a place's strata add up to, or else the strata.
func totalOf(place *analysis.Table) []analysis.Series {
	whole := place.Series[0].Stratum
	for _, s := range place.Series {
		whole = union(whole, s.Stratum)
	}
	total, err := place.Total(whole.Place, whole.Sex, whole.Age)
	if err != nil {
		return place.Series
	}
	return []analysis.Series{total}
}
