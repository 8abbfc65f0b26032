package islamexcess

import (
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// Total is the excess of all ages and both sexes, with two intervals.
type Total struct {
	// Result has the paper's interval.
	excess.Result
	// Sound allows for overdispersion, for correlation between weeks and between
	// strata, and for the uncertainty of the baseline.
	Sound analysis.Estimate
}

// Totals is step 7: the excess of each place and, last, of all together.
func (s *Study) Totals() ([]Total, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	var totals []Total
	for i := range len(baselines.Places) + 1 {
		places := baselines.Places
		if i < len(places) {
			places = places[i : i+1]
		}
		var parts []*excess.Baseline
		for _, stratum := range strata(places, s.config.Ages) {
			parts = append(parts, baselines.byStratum[stratum])
		}
		published, err := excess.Sum(weeksOf(s.config.Period), excess.Poisson, parts...)
		if err != nil {
			return nil, err
		}
		sound, err := excess.Sum(weeksOf(s.config.Period), excess.LongRun, parts...)
		if err != nil {
			return nil, err
		}
		totals = append(totals, Total{published, sound.Excess})
	}
	totals[len(totals)-1].Place = analysis.AllPlaces
	return totals, nil
}

// widening is how many times as wide the sound interval is as the paper's.
func (t Total) widening() float64 {
	return (t.Sound.Upper - t.Sound.Lower) / (t.Excess.Upper - t.Excess.Lower)
}

// SoundIntervals puts the sound interval of each place's excess beside the paper's.
func (s *Study) SoundIntervals() (*exhibit.Table, error) {
	totals, err := s.Totals()
	if err != nil {
		return nil, err
	}
	baselines, _ := s.Baselines()
	type row struct {
		Place              analysis.Place
		Observed, Expected float64
		Excess             analysis.Estimate `tidy:"excess,paper_lower,paper_upper"`
		Sound              analysis.Estimate `tidy:"sound,lower,upper"`
		PScore, Widening   float64
	}
	var list []row
	notes := baselines.Notes
	for _, t := range totals {
		notes.Merge(t.Notes)
		list = append(list, row{t.Place, t.Observed, t.Expected, t.Excess, t.Sound, t.PScore, t.widening()})
	}
	rows := tidy.Of(list).Export("place", "observed expected excess p_score paper_lower paper_upper lower upper")
	const intervals = "95% interval of the excess"
	layout := table.Layout{
		Cells: []table.Cell{
			{Column: "place", Heading: "Place"},
			{Column: "observed", Format: exhibit.Fixed(0)},
			{Column: "expected", Format: rounded},
			{Column: "excess", Format: rounded, Marks: study.Daggers("excess", "sound", 0)},
			{Column: "p_score", Format: exhibit.Fixed(1)},
			{Column: "excess", Span: intervals, Heading: "Poisson", Format: rounded, Interval: table.Alone},
			{Column: "sound", Span: intervals, Heading: "Long-run variance", Format: rounded, Interval: table.Alone},
			{Column: "widening", Span: intervals, Heading: "Times as wide", Format: exhibit.Fixed(1)},
		},
		Strong: func(r tidy.Row) bool { return analysis.Place(r.Code("place")) == analysis.AllPlaces },
	}
	return s.data.Tabulate(s.text(soundIntervals), layout, rows, notes)
}

// readHistory returns the study's strata in every year that the
// files have, with the population that goes with the deaths.
func (s *Study) readHistory() (*analysis.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	deaths, _ := s.data.WeeklyDeaths(s.config.Deaths...)
	deaths = deaths.Select(analysis.Selection{Places: baselines.Places, Sexes: study.Sexes})
	deaths = deaths.DropUndated().SpreadUnknown().Regroup(s.config.Ages)
	if deaths.HasPopulation() {
		return deaths, nil
	}
	annual, _ := s.data.AnnualPopulation(s.config.Exposures...)
	return population.Attach(deaths, annual, population.Week26)
}

// Backtest says how often each interval held in the years before the period.
func (s *Study) Backtest() (*exhibit.Table, error) {
	history, err := s.history()
	if err != nil {
		return nil, err
	}
	return s.data.Backtest(history, s.config.Train)
}

// Calibrated gives each place's excess by Graunt's default method.
func (s *Study) Calibrated() (*exhibit.Table, error) {
	history, err := s.history()
	if err != nil {
		return nil, err
	}
	train := analysis.Years{First: min(s.config.Train.First, s.config.Train.Last-4), Last: s.config.Train.Last}
	plan := excess.Plan{Train: train, Period: s.config.Period}
	estimates, err := plan.Estimate(excess.Groups(history, excess.By{Place: true}))
	if err != nil {
		return nil, err
	}
	slices.SortFunc(estimates, func(a, b excess.Estimate) int {
		return strings.Compare(a.Place.Name(), b.Place.Name())
	})
	t := view.Estimates(estimates...)
	s.text(calibrated).With("trained", train).Label(t)
	s.data.Finish(t, nil)
	return t, nil
}
