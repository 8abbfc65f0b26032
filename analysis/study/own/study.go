package own

import (
	"cmp"
	"fmt"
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
	open           func() (mortality.Data, error)
	overall        func() (*excess.Estimate, error)
	hidden         func() (map[cellKey]bool, error)
	shown          func() map[analysis.Place]bool
	period         func() period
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

	// broad has a few age groups, if the data have too many to print.
	broad  analysis.AgeScale
	events []mortality.Event
	// isWhole reports a place's value of a part that holds other values.
	isWhole  func(place analysis.Place, part string) bool
	parentOf func(part, value string) string
	// summable is By, less a part that cannot be summed over places since they do not all divide it alike.
	summable analysis.Parts
	data     mortality.Data
	strata   mortality.Strata
}

// New returns the study of some data.
func New(data *study.Data, config Config) *Study {
	s := &Study{data: data, config: config}
	s.Design = sync.OnceValues(s.design)
	s.open = sync.OnceValues(s.openData)
	s.overall = sync.OnceValues(s.findOverall)
	s.hidden = sync.OnceValues(s.hide)
	s.shown = sync.OnceValue(s.chooseShown)
	s.period = sync.OnceValue(s.countedPeriod)
	s.specifications = sync.OnceValues(s.specify)
	return s
}

// openData returns the deaths, narrowed as the configuration says.
func (s *Study) openData() (mortality.Data, error) {
	c := s.config
	if err := c.Validate(); err != nil {
		return mortality.Data{}, err
	}
	if !s.data.IsDemonstration() {
		return c.narrow(mortality.Open(c.Deaths...).Through(s.data.Load)), nil
	}
	table, err := s.data.Table(c.Deaths...)
	c.Population = "" // the simulated deaths have theirs
	return c.narrow(mortality.From(table).Through(s.data.Load)), err
}

func (s *Study) design() (*Design, error) {
	c := s.config
	data, err := s.open()
	if err != nil {
		return nil, err
	}
	data, covariates, err := data.WithCovariates(c.Covariate, c.Covariates)
	if err != nil {
		return nil, err
	}
	deaths, err := data.Deaths()
	if err != nil {
		return nil, err
	}
	d := &Design{data: data}
	if d.events, err = data.Events(c.Events); err != nil {
		return nil, err
	}
	if d.Plan, err = c.plan(deaths.WithoutAllPlaces()); err != nil {
		return nil, err
	}
	d.Plan = mortality.WithoutEvents(d.Plan, d.events)
	d.Plan.Covariates = covariates
	years := d.Plan.Years()
	for _, event := range d.events {
		years = years.Union(event.Span.Years())
	}
	if d.strata, err = data.Strata(c.by(), years); err != nil {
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
	d.isWhole, d.parentOf = d.Strata.Wholes(), d.Strata.Parents()
	if d.By.Age && d.By.Ages == nil {
		d.broad = broadAges(d.Strata.Ages())
	}
	d.summable = d.By
	if d.By.Place && d.nationOf(d.Groups(Question{})) == "" {
		d.summable.Sex = d.By.Sex && d.isAlike(func(s analysis.Stratum) string { return string(s.Sex) })
		d.summable.Age = d.By.Age && d.isAlike(func(s analysis.Stratum) string { return s.Age.String() })
	}
	return d, nil
}

// broadAges returns a few groups for many narrow ones, at the usual bounds that all of those keep.
func broadAges(ages []analysis.AgeGroup) analysis.AgeScale {
	const mostPrinted = 12
	if len(ages) <= mostPrinted {
		return nil
	}
	first, last := ages[0].From, slices.MaxFunc(ages, func(a, b analysis.AgeGroup) int { return a.To - b.To }).To
	bounds := []int{first}
	for _, bound := range []int{15, 45, 65, 75, 85} {
		isCut := func(g analysis.AgeGroup) bool { return g != analysis.AllAges && g.From < bound && bound < g.To }
		if first < bound && bound < last && !slices.ContainsFunc(ages, isCut) {
			bounds = append(bounds, bound)
		}
	}
	if len(bounds) < 2 {
		return nil
	}
	return analysis.ClosedScale(append(bounds, last)...)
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
	plan.AlsoTrain, plan.Fits = c.AlsoTrain, new(excess.Fits)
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
		chosen = append(chosen, "the period ("+inCodes(plan.During)+")")
	}
	if len(chosen) == 0 {
		return ""
	}
	return "Graunt chose " + strings.Join(chosen, " and ") + " from the span of the data."
}

// Settled returns the configuration with the training and the period as they were chosen.
func (s *Study) Settled() (Config, error) {
	if !s.config.IsAbout(AboutExcess) {
		return s.config, s.config.Validate()
	}
	d, err := s.Design()
	if err != nil {
		return s.config, err
	}
	c := s.config
	c.Train, c.Period = Range{d.Plan.TrainOn}, Range{d.Plan.During}
	return c, nil
}
