package own

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/study"
)

// Study has the steps, each of which runs once, when it is first needed.
type Study struct {
	data   *study.Data
	config Config
	// Design reads the files, and settles the choices.
	Design         func() (*Design, error)
	specifications func() ([2][]excess.Specification, error)
	estimates      sync.Map // question → func() ([]excess.Estimate, error)
}

// Design is the strata of a study, and the plan for their excess.
type Design struct {
	// Strata do not overlap, and each gets a baseline.
	Strata *analysis.Table
	Plan   excess.Plan
	// Choice says what was chosen for the user. It is empty if they gave both the training and the period.
	Choice string
	// By has the parts that the data have and the configuration keeps apart, and Unit that of time.
	By   analysis.Parts
	Unit analysis.Unit

	// summable is By, less a part that cannot be summed over places since they do not all divide it alike.
	summable analysis.Parts
	data     mortality.Data
	strata   mortality.Strata
}

// New returns the study of some data.
func New(data *study.Data, config Config) *Study {
	s := &Study{data: data, config: config}
	s.Design = sync.OnceValues(s.design)
	s.specifications = sync.OnceValues(s.specify)
	return s
}

// open returns the deaths, narrowed as the configuration says.
func (s *Study) open() (mortality.Data, error) {
	c := s.config
	if !s.data.IsDemonstration() {
		return c.narrow(mortality.Open(c.Deaths...).Through(s.data.Load)), nil
	}
	table, err := s.data.Table(c.Deaths...)
	c.Population = "" // the simulated deaths have theirs
	return c.narrow(mortality.From(table).Through(s.data.Load)), err
}

func (s *Study) design() (*Design, error) {
	c := s.config
	if err := c.Validate(); err != nil {
		return nil, err
	}
	data, err := s.open()
	if err != nil {
		return nil, err
	}
	deaths, err := data.Deaths()
	if err != nil {
		return nil, err
	}
	d := &Design{data: data}
	if d.Plan, err = c.plan(deaths.WithoutAllPlaces()); err != nil {
		return nil, err
	}
	if d.strata, err = data.Strata(c.by(), d.Plan.Years()); err != nil {
		return nil, err
	}
	d.Strata, d.By, d.Unit = d.strata.Table, d.strata.By, d.strata.Unit
	if len(c.By) == 0 {
		d.Unit = analysis.ByYear
	}
	d.By.Place = d.By.Place && d.varies(func(s analysis.Stratum) string { return string(s.Place.Base()) })
	d.By.Sex = d.By.Sex && d.varies(func(s analysis.Stratum) string { return string(s.Sex) })
	d.By.Age = d.By.Age && d.varies(func(s analysis.Stratum) string { return s.Age.String() })
	d.Choice = c.choice(d.Plan)
	d.summable = d.By
	if d.By.Place {
		d.summable.Sex = d.By.Sex && d.isAlike(func(s analysis.Stratum) string { return string(s.Sex) })
		d.summable.Age = d.By.Age && d.isAlike(func(s analysis.Stratum) string { return s.Age.String() })
	}
	return d, nil
}

// isAlike reports that every place has each value of a part.
func (d *Design) isAlike(part func(analysis.Stratum) string) bool {
	values, pairs := map[string]bool{}, map[[2]string]bool{}
	for _, s := range d.Strata.Series {
		values[part(s.Stratum)] = true
		pairs[[2]string{string(s.Place), part(s.Stratum)}] = true
	}
	return len(pairs) == len(values)*len(d.Strata.Places())
}

func (d *Design) varies(part func(analysis.Stratum) string) bool {
	first := part(d.Strata.Series[0].Stratum)
	return slices.ContainsFunc(d.Strata.Series, func(s analysis.Series) bool { return part(s.Stratum) != first })
}

func (c Config) plan(deaths *analysis.Table) (plan excess.Plan, err error) {
	plan = excess.Plan{Model: c.Model, Exclude: c.Exclude, Weekdays: c.Weekdays, KeepBaselines: true}
	plan.Interval = cmp.Or(c.Interval, excess.Calibrated)
	plan.Model = cmp.Or(c.Model, excess.DefaultModel(deaths.Calendar))
	method, _ := plan.Model.Method() // the configuration is valid
	if err := method.Serves(deaths.Calendar); err != nil {
		return plan, err
	}
	plan.TrainOn, plan.During = c.Train.Range, c.Period.Range
	if plan.TrainOn.IsZero() || plan.During.IsZero() {
		if plan.TrainOn, plan.During, err = extentOf(deaths).choose(plan.TrainOn, plan.During); err != nil {
			return plan, err
		}
	}
	for _, r := range []analysis.Range{plan.TrainOn, plan.During} {
		if years, covered := r.Span.Years(), deaths.Years(); years.Last < covered.First || years.First > covered.Last {
			return plan, fmt.Errorf("there are no deaths in %s; the files cover %s", r, covered)
		}
	}
	return plan, plan.Validate()
}

func (c Config) choice(plan excess.Plan) string {
	var chosen []string
	if c.Train.IsZero() {
		chosen = append(chosen, "the training years ("+plan.TrainOn.String()+")")
	}
	if c.Period.IsZero() {
		chosen = append(chosen, "the period ("+inWords(plan.During)+")")
	}
	if len(chosen) == 0 {
		return ""
	}
	return "Graunt chose " + strings.Join(chosen, " and ") + " from the span of the data."
}

func inWords(r analysis.Range) string { return strings.Replace(r.String(), "..", " to ", 1) }

// Settled returns the configuration with the training and the period as they were chosen.
func (s *Study) Settled() (Config, error) {
	d, err := s.Design()
	if err != nil {
		return s.config, err
	}
	c := s.config
	c.Train, c.Period = Range{d.Plan.TrainOn}, Range{d.Plan.During}
	return c, nil
}

// Question asks for the excess in more parts than the strata of the user's own.
// A part that the data lack, or that the configuration sums, is not kept apart.
type Question struct {
	Place, Sex, Age bool
	Unit            analysis.Unit
	Cumulative      bool
}

// Groups returns the strata that are summed into each answer.
func (d *Design) Groups(q Question) []excess.Group { return d.groupsFor(d.Plan, q) }

func (d *Design) groupsFor(plan excess.Plan, q Question) []excess.Group {
	by := d.By
	by.Place, by.Sex, by.Age = by.Place && q.Place, by.Sex && q.Sex, by.Age && q.Age
	return d.strata.Groups(plan, by)
}

// Excess answers a question as graunt excess does with the same parts under --by. Do not change the result.
func (s *Study) Excess(q Question) ([]excess.Estimate, error) {
	d, err := s.Design()
	if err != nil {
		return nil, err
	}
	q.Place, q.Sex, q.Age = q.Place && d.By.Place, q.Sex && d.By.Sex, q.Age && d.By.Age
	if !q.Place {
		q.Sex, q.Age = q.Sex && d.summable.Sex, q.Age && d.summable.Age
	}
	once, _ := s.estimates.LoadOrStore(q, sync.OnceValues(func() ([]excess.Estimate, error) {
		plan := d.Plan
		plan.Unit, plan.Cumulative = q.Unit, q.Cumulative
		groups := d.Groups(q)
		if nation := d.nationOf(groups); nation != "" && d.By.Place && !q.Place {
			return s.excessOf(nation, q)
		}
		return plan.Estimate(groups)
	}))
	return once.(func() ([]excess.Estimate, error))()
}

// nationOf returns the one named place that stands for all in the groups, if there is one.
func (d *Design) nationOf(groups []excess.Group) (nation analysis.Place) {
	for _, g := range groups {
		for _, part := range g.Parts {
			if base := part.Place.Base(); base == analysis.AllPlaces || cmp.Or(nation, base) != base {
				return ""
			}
			nation = part.Place.Base()
		}
	}
	return nation
}

// excessOf takes one place's answers from among those of all. A run of its own
// would calibrate its interval on other strata, and give the supplement two answers for it.
func (s *Study) excessOf(place analysis.Place, q Question) ([]excess.Estimate, error) {
	q.Place = true
	all, err := s.Excess(q)
	return slices.DeleteFunc(slices.Clone(all), func(e excess.Estimate) bool { return e.Place.Base() != place }), err
}

// each returns the answers to several questions, each stratum and period once.
func (s *Study) each(questions ...Question) ([]excess.Estimate, error) {
	type key struct {
		analysis.Stratum
		period string
	}
	var all []excess.Estimate
	isSeen := map[key]bool{}
	for _, q := range questions {
		estimates, err := s.Excess(q)
		if err != nil {
			return nil, err
		}
		for _, e := range estimates {
			if k := (key{e.Stratum, e.Period}); !isSeen[k] {
				all, isSeen[k] = append(all, e), true
			}
		}
	}
	return all, nil
}

func isKnown(e excess.Estimate) bool { return !math.IsNaN(e.Expected) }

// Totals returns the excess of all places, sexes and ages together. It is an error if there is none.
func (s *Study) Totals() ([]excess.Estimate, error) {
	totals, err := s.Excess(Question{})
	if err != nil || slices.ContainsFunc(totals, isKnown) {
		return totals, err
	}
	return nil, errors.New("no excess could be estimated. " + strings.Join(totals[0].Notes.Lines(), " "))
}
