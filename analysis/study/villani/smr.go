package villani

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/daily"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/analysis/study"
)

// Study runs the steps for one configuration. Each step is computed when it
// is first needed, and once. Do not change what a step returns.
type Study struct {
	config Config
	data   *study.Data

	indicators        func() (*Indicators, error)
	computed, printed func() (*Ratios, error)
	correlations      func() (*Correlations, error)
}

// New returns the study. It reads nothing yet.
func New(data *study.Data, config Config) *Study {
	if data.IsDemonstration() {
		data = study.NoFiles()
	}
	// A date from a configuration file is in local time.
	config.FirstWaveEnd, config.End = analysis.Date(config.FirstWaveEnd.Date()), analysis.Date(config.End.Date())
	s := &Study{config: config, data: data}
	s.indicators, s.computed, s.printed = sync.OnceValues(s.readIndicators), sync.OnceValues(s.standardise), sync.OnceValues(s.readPrinted)
	s.correlations = sync.OnceValues(func() (*Correlations, error) { return s.correlate(s.input) })
	return s
}

// Wave names a part of the pandemic.
type Wave string

// The waves.
const (
	First   Wave = "first"
	Later   Wave = "later"
	Overall Wave = "overall"

	// young is the whole period, for the ages below the configured one.
	young Wave = "young"
)

var waves = []Wave{First, Later}

func (w Wave) label() string {
	return map[Wave]string{First: "First wave", Later: "Later waves", Overall: "Overall"}[w]
}

// Ratios holds the SMRs of each place.
type Ratios struct {
	// Places are in order of name.
	Places []analysis.Place
	// IsPrinted says that these are the paper's numbers, without intervals, and not computed ones.
	IsPrinted bool
	// FirstWaveEnd is the last day of the first wave, and Trough the one that the reference's deaths suggest.
	FirstWaveEnd, Trough time.Time
	Notes                analysis.Notes

	of map[Wave]map[analysis.Place]standard.SMR
}

// Of returns an SMR, which may be missing.
func (r *Ratios) Of(place analysis.Place, wave Wave) standard.SMR {
	if smr, ok := r.of[wave][place]; ok {
		return smr
	}
	return standard.NewSMR(math.NaN(), math.NaN(), standard.Exact)
}

func (r *Ratios) set(place analysis.Place, wave Wave, smr standard.SMR) {
	if r.of[wave] == nil {
		r.of[wave] = map[analysis.Place]standard.SMR{}
	}
	r.of[wave][place] = smr
}

func (r *Ratios) column(wave Wave) []float64 {
	values := make([]float64, len(r.Places))
	for i, place := range r.Places {
		values[i] = r.Of(place, wave).Value
	}
	return values
}

// inputNotes say, where it is so, that an exhibit rests on printed SMRs.
func (r *Ratios) inputNotes() analysis.Notes {
	if r.IsPrinted {
		return analysis.Notes{{Text: "The SMRs that Villani et al. print are the input here, and are not recomputed."}}
	}
	return nil
}

func (s *Study) newRatios() (*Ratios, error) {
	traits, err := s.Indicators()
	if err != nil {
		return nil, err
	}
	return &Ratios{Places: traits.Places, FirstWaveEnd: s.config.FirstWaveEnd, of: map[Wave]map[analysis.Place]standard.SMR{}}, nil
}

// SMRs returns the computed ratios. In the paper's configuration without a data folder, it returns the printed ones.
func (s *Study) SMRs() (*Ratios, error) {
	if s.config.UsePrinted && !s.data.HasFolder() {
		return s.printed()
	}
	return s.computed()
}

// input returns the SMRs that the correlations, figures and trees take.
func (s *Study) input() (*Ratios, error) {
	if s.config.UsePrinted {
		return s.printed()
	}
	return s.computed()
}

func (s *Study) readPrinted() (*Ratios, error) {
	r, err := s.newRatios()
	if err != nil {
		return nil, err
	}
	r.IsPrinted = true
	take := func(file string, columns map[Wave]string) error {
		return embeddedRecords(file, func(record read.Record) {
			for wave, column := range columns {
				smr := r.Of("", wave)
				smr.Value = record.Number(column)
				r.set(record.Place("place"), wave, smr)
			}
		})
	}
	return r, errors.Join(take("printed/S4.csv", map[Wave]string{young: "smr_young", Overall: "smr"}),
		take("printed/1.csv", map[Wave]string{First: "first", Later: "later", Overall: "overall"}))
}

// people returns a place's population in the configured age groups, or nothing.
func (s *Study) people(place analysis.Place, notes *analysis.Notes) (analysis.Counts, error) {
	for _, year := range []int{s.config.PopulationYear, s.config.PopulationYear - 1} {
		for _, name := range s.config.Population {
			table, err := s.data.CountedPopulation(name)
			if err != nil {
				return nil, err
			}
			own := table.Select(analysis.Selection{Places: []analysis.Place{place}, Years: analysis.Year(year)}).WithBothSexes().Regroup(s.config.Ages)
			counts, err := own.Counts(place, analysis.BothSexes, analysis.Time{Year: year, Period: 1}).Regroup(s.config.Ages)
			if err != nil || slices.ContainsFunc(counts, func(c analysis.Count) bool { return math.IsNaN(c.Exposure) }) {
				continue
			}
			if year != s.config.PopulationYear {
				notes.Add(place, "the population is that of %d, since %d is not there by age.", year, s.config.PopulationYear)
			}
			return counts, nil
		}
	}
	return nil, nil
}

// referenceOn returns the reference's people with their deaths up to a day.
func (s *Study) referenceOn(day time.Time, byAge *daily.Data, people analysis.Counts) (analysis.Counts, error) {
	var deaths analysis.Counts
	for _, g := range slices.SortedFunc(maps.Keys(byAge.DeathsByAge), analysis.AgeGroup.Compare) {
		if series, ok := byAge.DeathsByAge[g][s.config.Reference]; ok && g != analysis.UnknownAge {
			deaths = append(deaths, analysis.Count{Age: g, Deaths: series.At(day)})
		}
	}
	counts, err := deaths.Regroup(s.config.Ages)
	if err != nil || !counts.IsComplete() {
		return nil, s.data.Unfit([]string{s.config.ReferenceAges}, fmt.Sprintf("holds no deaths of %s on %s in the ages %s", s.config.Reference.Name(), day.Format(time.DateOnly), s.config.Ages.Label()))
	}
	for i := range counts {
		counts[i].Exposure = people[i].Exposure
	}
	return counts, nil
}

// referenceRates returns the reference's counts at the end of the first wave and of the study.
func (s *Study) referenceRates(r *Ratios) (early, late analysis.Counts, err error) {
	byAge, err := s.data.Daily(s.config.ReferenceAges)
	if err != nil {
		return nil, nil, err
	}
	r.Notes.Merge(byAge.Notes)
	people, err := s.people(s.config.Reference, &r.Notes)
	if err != nil {
		return nil, nil, err
	} else if people == nil {
		return nil, nil, s.data.Unfit(s.config.Population, "holds no population by age of the reference, "+s.config.Reference.Name())
	}
	if early, err = s.referenceOn(r.FirstWaveEnd, byAge, people); err == nil {
		late, err = s.referenceOn(s.config.End, byAge, people)
	}
	return early, late, err
}

func (s *Study) standardise() (*Ratios, error) {
	c := s.config
	r, err := s.newRatios()
	if err = errors.Join(err, c.validate()); err != nil {
		return nil, err
	}
	reports, err := s.data.Daily(c.Deaths)
	if err != nil {
		return nil, err
	}
	if r.Trough, _ = reports.Deaths[c.Reference].Trough(c.End); c.FirstWaveEnd.IsZero() {
		if r.FirstWaveEnd = r.Trough; r.Trough.IsZero() {
			return nil, fmt.Errorf("the deaths of %s show no two waves; set the end of the first", c.Reference.Name())
		}
	}
	early, late, err := s.referenceRates(r)
	if err != nil {
		return nil, err
	}
	traits, _ := s.Indicators()
	for _, place := range r.Places {
		people, err := s.people(place, &r.Notes)
		if err != nil {
			return nil, err
		}
		deaths := reports.Deaths[place]
		if people == nil || len(deaths.Values) == 0 {
			r.Notes.Add(place, "no SMR, for want of its daily deaths or its population by age.")
			continue
		}
		// The groups are the reference's own, so these cannot fail.
		first, _ := standard.Expected(people, early)
		overall, _ := standard.Expected(people, late)
		r.set(place, First, standard.NewSMR(deaths.SoFar(r.FirstWaveEnd), first, standard.Exact))
		r.set(place, Later, standard.NewSMR(deaths.SoFar(c.End)-deaths.SoFar(r.FirstWaveEnd), overall-first, standard.Exact))
		r.set(place, Overall, standard.NewSMR(deaths.SoFar(c.End), overall, standard.Exact))
		if counted, ok := traits.young[place]; ok {
			below := slices.IndexFunc(people, func(g analysis.Count) bool { return g.Age.From == c.YoungBelow })
			expected, _ := standard.Expected(people[:max(below, 0)], late)
			r.set(place, young, standard.NewSMR(counted.young, expected, standard.Exact))
		}
	}
	for _, byPlace := range r.of {
		if smr, ok := byPlace[c.Reference]; ok {
			smr.Estimate = analysis.Estimate{Value: 1, Lower: math.NaN(), Upper: math.NaN()}
			byPlace[c.Reference] = smr
		}
	}
	return r, nil
}
