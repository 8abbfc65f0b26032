package islamexcess

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/stats/glm"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/internal/kept"
	"example.org/graunt/internal/parallel"
)

// Study runs the steps for one configuration. Each step is computed when it
// is first needed, and once. Do not change what a step returns.
type Study struct {
	config Config
	data   *study.Data

	history, source, deaths func() (*analysis.Table, error)
	baselines, detailed     func() (*Baselines, error)
	periodChange, modelFit  func() (*Changes, error)
}

// New returns the study. It reads nothing yet.
func New(data *study.Data, config Config) *Study {
	if config.Places = analysis.SortedByName(config.Places); len(config.Exposures) == 0 {
		config.Exposures = config.Deaths
	}
	if len(config.DetailedExposures) == 0 {
		config.DetailedExposures = config.Exposures
	}
	s := &Study{config: config, data: data}
	s.source = sync.OnceValues(func() (*analysis.Table, error) { return s.read(config.Deaths) })
	s.deaths = sync.OnceValues(func() (*analysis.Table, error) { return s.prepare(s.source, config.Exposures, config.Ages) })
	s.history = sync.OnceValues(s.readHistory)
	s.baselines = sync.OnceValues(s.fitMain)
	s.detailed = sync.OnceValues(s.fitDetailed)
	s.periodChange = sync.OnceValues(func() (*Changes, error) { return s.smooth(config.Period) })
	s.modelFit = sync.OnceValues(func() (*Changes, error) { return s.smooth(config.years()) })
	return s
}

// Deaths is step 1: the deaths of weeks 1–52 by place, sex and age, with each
// year's population put at week 26 and interpolated.
func (s *Study) Deaths() (*analysis.Table, error) { return s.deaths() }

// places are the configured ones, or else all that the files of deaths have.
func (s *Study) places() []analysis.Place {
	if source, err := s.source(); err == nil {
		return study.Places(s.config.Places, source)
	}
	return s.config.Places
}

func (s *Study) read(names []string) (*analysis.Table, error) {
	if err := s.config.validate(); err != nil {
		return nil, err
	}
	want := analysis.Selection{Places: s.config.Places, Sexes: study.Sexes, Years: s.config.years()}
	step := kept.Step{Name: "islam-excess deaths", Choices: want, Inputs: names}
	return kept.Result(s.data, step, func() (*analysis.Table, error) {
		table, err := s.data.WeeklyDeaths(names...)
		if err != nil {
			return nil, err
		}
		table = table.Select(want)
		table.Notes = check.WithoutGaps(table.Notes) // the table of data quality lists them
		return table, nil
	})
}

func (s *Study) prepare(source func() (*analysis.Table, error), exposures []string, ages analysis.AgeScale) (*analysis.Table, error) {
	deaths, err := source()
	if err != nil {
		return nil, err
	}
	annual, err := s.data.AnnualPopulation(exposures...)
	if err != nil {
		return nil, err
	}
	// Sweden reports undated deaths up to 2019 only, so sharing them out would raise its baseline alone.
	deaths = deaths.DropUndated().SpreadUnknown().Regroup(ages).Map(func(series analysis.Series) analysis.Series {
		series.Points = slices.DeleteFunc(slices.Clone(series.Points), func(p analysis.Point) bool { return p.Period > lastWeek })
		return series
	})
	prepared, err := population.Attach(deaths, annual.Select(analysis.Selection{Years: s.config.years()}), population.Week26)
	if err == nil && len(prepared.Series) > 0 && !prepared.HasPopulation() {
		return nil, s.data.Unfit(exposures, fmt.Sprintf("holds no population by sex for the study's places in %s, at the ages %s", s.config.years(), ages.Label()))
	}
	return prepared, err
}

// Baselines holds a baseline for each stratum.
type Baselines struct {
	// Places are those for which every stratum could be fitted, in order of name.
	Places []analysis.Place
	Notes  analysis.Notes

	byStratum map[analysis.Stratum]*excess.Baseline
}

// Of returns a stratum's baseline, or nil.
func (b *Baselines) Of(place analysis.Place, sex analysis.Sex, age analysis.AgeGroup) *excess.Baseline {
	return b.byStratum[analysis.Stratum{Place: place, Sex: sex, Age: age}]
}

// Baselines is step 2: a Poisson regression for each place, sex and age, on
// the training years less the dates left out.
func (s *Study) Baselines() (*Baselines, error) { return s.baselines() }

// Baseline returns the baseline of one stratum. age is written as in CSV, such as 85+.
func (s *Study) Baseline(place analysis.Place, sex analysis.Sex, age string) (*excess.Baseline, error) {
	group, err := analysis.ParseAge(age)
	if err != nil {
		return nil, err
	}
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	if b := baselines.Of(place, sex, group); b != nil {
		return b, nil
	}
	return nil, fmt.Errorf("the study has no stratum %s, %s, %s", place.Name(), sex, group)
}

func (s *Study) fitMain() (*Baselines, error) {
	deaths, err := s.Deaths()
	if err != nil {
		return nil, err
	}
	baselines := s.fit(deaths, s.config.Ages, false)
	if len(baselines.Places) == 0 {
		return nil, s.data.Unfit(s.config.Deaths, fmt.Sprintf("has no place of the study with deaths for %s, by sex and the ages %s", s.config.years(), s.config.Ages.Label()))
	}
	return baselines, nil
}

func (s *Study) fitDetailed() (*Baselines, error) {
	source := func() (*analysis.Table, error) { return s.read(s.config.DetailedDeaths) }
	deaths, err := s.prepare(source, s.config.DetailedExposures, s.config.DetailedAges)
	if err != nil {
		return nil, err
	}
	return s.fit(deaths, s.config.DetailedAges, true), nil
}

// fit leaves out, with a note, each place that has a stratum it cannot fit.
func (s *Study) fit(deaths *analysis.Table, ages analysis.AgeScale, needsEveryWeek bool) *Baselines {
	fitted, reasons := make([][]*excess.Baseline, len(s.places())), make([]string, len(s.places()))
	parallel.Each(len(fitted), func(i int) { fitted[i], reasons[i] = s.fitPlace(deaths, s.places()[i], ages, needsEveryWeek) })
	all := &Baselines{byStratum: map[analysis.Stratum]*excess.Baseline{}}
	var notes analysis.Notes
	for i, place := range s.places() {
		if reasons[i] != "" {
			all.Notes.Add(place, "left out, as %s.", reasons[i])
			continue
		}
		all.Places = append(all.Places, place)
		for _, b := range fitted[i] {
			all.byStratum[b.Stratum] = b
			notes.Merge(b.Notes)
		}
	}
	all.Notes.Merge(append(deaths.Notes.For(all.Places...), notes...))
	return all
}

func (s *Study) fitPlace(deaths *analysis.Table, place analysis.Place, ages analysis.AgeScale, needsEveryWeek bool) (fitted []*excess.Baseline, whyNot string) {
	model := excess.Harmonic{Train: s.config.Train, LeaveOut: s.config.LeaveOut[place], Harmonics: s.config.Harmonics, Family: glm.Poisson, ByWeekNumber: true}
	for _, stratum := range strata([]analysis.Place{place}, ages) {
		series, _ := deaths.Find(stratum)
		weeks := usableWeeks(series.In(s.config.Period))
		switch {
		case len(series.Points) > 0 && math.IsNaN(series.MedianPopulation()):
			return nil, "the data lack its population at these ages"
		case weeks == 0 || len(series.In(s.config.Train).Points) == 0 || needsEveryWeek && weeks < lastWeek*s.config.Period.Len():
			return nil, fmt.Sprintf("the data lack deaths by sex at these ages for some or all of %s", s.config.years())
		}
		b, err := model.Fit(series)
		if err != nil {
			return nil, fmt.Sprintf("no baseline could be fitted (%v)", err)
		}
		fitted = append(fitted, b)
	}
	return fitted, ""
}

func usableWeeks(s analysis.Series) (n int) {
	for _, p := range s.Points {
		if !math.IsNaN(p.Deaths + p.Population) {
			n++
		}
	}
	return n
}

func strata(places []analysis.Place, ages analysis.AgeScale) []analysis.Stratum {
	var all []analysis.Stratum
	for _, place := range places {
		for _, sex := range study.Sexes {
			for _, age := range ages {
				all = append(all, analysis.Stratum{Place: place, Sex: sex, Age: age})
			}
		}
	}
	return all
}

// Excess is step 3: each stratum's observed less expected deaths over the
// period, with the paper's interval of ±1.96 √expected.
func (s *Study) Excess() ([]excess.Result, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	return s.excessOf(baselines, s.config.Ages)
}

func (s *Study) excessOf(baselines *Baselines, ages analysis.AgeScale) ([]excess.Result, error) {
	return parallel.Map(strata(baselines.Places, ages), func(stratum analysis.Stratum) (excess.Result, error) {
		return excess.Sum(weeksOf(s.config.Period), excess.Poisson, baselines.byStratum[stratum])
	})
}
