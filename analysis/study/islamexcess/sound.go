package islamexcess

import (
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/population"
	"example.org/graunt/analysis/study"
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
	t := &exhibit.Table{Info: exhibit.Info{ID: "sound-intervals", Title: fmt.Sprintf("Excess deaths in %s, with the paper's interval and a wider one", s.config.Period),
		Caption: "All ages and both sexes. The P-score is the excess in percent of expected deaths. A dagger marks an excess or deficit that only the paper's interval sets apart from zero.",
		Data:    exhibit.NewData("place", "observed expected excess p_score paper_lower paper_upper lower upper")}}
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 5}, {Text: "95% interval of the excess", Columns: 3}}}
	t.Grid.Columns = exhibit.TextColumns("Country")
	t.Grid.AddNumeric("Observed", "Expected", "Excess", "P-score", "Paper's method", "Long-run variance", "Times as wide")
	notes := baselines.Notes
	for _, r := range totals {
		notes.Merge(r.Notes)
		t.Data.Add(exhibit.Keys(r.Place).Numbers(r.Observed, r.Expected, r.Excess.Value, r.PScore, r.Excess.Lower, r.Excess.Upper, r.Sound.Lower, r.Sound.Upper))
		t.Grid.Lines = append(t.Grid.Lines, exhibit.Line{Strong: r.Place == analysis.AllPlaces, Cells: exhibit.Cells(r.Place.Name(), exhibit.Fixed(0)(r.Observed), rounded(r.Expected),
			study.Dagger(r.Excess, r.Sound)+rounded(r.Excess.Value), exhibit.Fixed(1)(r.PScore), rounded.Range(r.Excess.Lower, r.Excess.Upper),
			rounded.Range(r.Sound.Lower, r.Sound.Upper), exhibit.Fixed(1)(r.widening()))})
	}
	s.data.Finish(t, notes)
	return t, nil
}

// readHistory returns the study's strata in every year that the files have, with the population that goes with the deaths.
func (s *Study) readHistory() (*analysis.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	table, _ := s.data.WeeklyDeaths(s.config.Deaths...)
	table = table.Select(analysis.Selection{Places: baselines.Places, Sexes: study.Sexes}).DropUndated().SpreadUnknown().Regroup(s.config.Ages)
	if table.HasPopulation() {
		return table, nil
	}
	annual, _ := s.data.AnnualPopulation(s.config.Exposures...)
	return population.Attach(table, annual, population.Week26)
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
	estimates, err := excess.Plan{Train: train, Period: s.config.Period}.Estimate(excess.Groups(history, excess.By{Place: true}))
	if err != nil {
		return nil, err
	}
	slices.SortFunc(estimates, func(a, b excess.Estimate) int { return strings.Compare(a.Place.Name(), b.Place.Name()) })
	t := view.Estimates(estimates...)
	t.ID, t.Title = "calibrated", fmt.Sprintf("Excess deaths in %s, with a calibrated interval", s.config.Period)
	t.Caption = fmt.Sprintf("The baseline is trained on all of %s, severe winters included, and any week 53 counts. So the estimates differ from the paper's method too.", train)
	s.data.Finish(t, nil)
	return t, nil
}
