package islamlife

import (
	"hash/fnv"
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/parallel"
)

// Comparison is an observed value and its forecast, with two intervals.
type Comparison struct {
	Observed float64
	// Expected has the paper's interval, from ages drawn independently. Sound has the model's own.
	Expected, Sound analysis.Estimate
}

// Difference returns observed less expected, with the paper's interval.
func (c Comparison) Difference() analysis.Estimate { return c.Expected.SubtractedFrom(c.Observed) }

// SoundDifference returns observed less expected, with the sound interval.
func (c Comparison) SoundDifference() analysis.Estimate { return c.Sound.SubtractedFrom(c.Observed) }

func (c Comparison) widening() float64 {
	return (c.Sound.Upper - c.Sound.Lower) / (c.Expected.Upper - c.Expected.Lower)
}

// Result holds one place and sex.
type Result struct {
	Place analysis.Place
	Sex   analysis.Sex
	// Expectancy is at the first age, in years. Lost is per 100,000 people.
	Expectancy, Lost Comparison
	// LostByBand is per 100,000 people of each of the configuration's bands.
	LostByBand []Comparison
}

// Results are in order of place, with the total before the sexes.
type Results struct {
	List  []Result
	Notes analysis.Notes
}

// Results is step 3: life expectancy and years of life lost, observed and expected.
func (s *Study) Results() (*Results, error) { return s.results() }

func (s *Study) simulate() (*Results, error) {
	countries, err := s.Countries()
	if err != nil {
		return nil, err
	}
	byCountry, err := parallel.Map(countries.List, func(c *Country) (*Results, error) {
		own := &Results{}
		for _, sex := range study.SexesAndTotal {
			if err := s.compare(c, sex, own); err != nil {
				return nil, err
			}
		}
		return own, nil
	})
	all := &Results{Notes: countries.Notes}
	for _, own := range byCountry {
		all.List = append(all.List, own.List...)
		all.Notes.Merge(own.Notes)
	}
	return all, err
}

func (s *Study) compare(c *Country, sex analysis.Sex, results *Results) error {
	counts := c.Observed[sex]
	table, err := lifetable.New(counts, tableOptions(sex))
	if err != nil {
		return err
	}
	for _, note := range table.Notes {
		results.Notes.Add(c.Place, "%s", note.Text)
	}
	observed := []float64{table.Rows[0].E.Value}
	statistics := []func([]float64) float64{func(rates []float64) float64 { return lifetable.Expectancy(s.config.Ages, rates, tableOptions(sex)) }}
	for _, band := range append(analysis.AgeScale{analysis.AllAges}, s.config.Bands...) {
		loss := lifetable.NewLoss(counts, band, lifetable.WHO())
		observed, statistics = append(observed, loss.At(counts.Rates())), append(statistics, loss.At)
	}
	published, sound, err := c.samplers(sex)
	if err != nil {
		return err
	}
	// Each stratum has a random state of its own, so its interval does not depend on which others are studied.
	name := fnv.New64a()
	name.Write([]byte(string(c.Place) + string(sex)))
	seed := s.config.Seed ^ name.Sum64()
	expected, wider := published.Simulate(s.config.Draws, seed, statistics...), sound.Simulate(s.config.Draws, seed, statistics...)
	comparisons := make([]Comparison, len(observed))
	for j := range comparisons {
		comparisons[j] = Comparison{observed[j], expected[j], wider[j]}
	}
	results.List = append(results.List, Result{c.Place, sex, comparisons[0], comparisons[1], comparisons[2:]})
	return nil
}

func (c *Country) samplers(sex analysis.Sex) (published, sound leecarter.Sampler, err error) {
	if f := c.Forecasts[sex]; f != nil {
		return leecarter.Independent(f.Mean, f.StandardErrors()), f.Shared(), nil
	}
	female, male := c.Forecasts[analysis.Female], c.Forecasts[analysis.Male]
	share, errors, maleErrors := make([]float64, len(female.Mean)), female.StandardErrors(), male.StandardErrors()
	for x, both := range c.Observed[analysis.BothSexes] {
		if share[x] = 0.5; both.Exposure > 0 {
			share[x] = c.Observed[analysis.Female][x].Exposure / both.Exposure
		}
		// The paper adds the sexes' variances without their weights.
		errors[x] = math.Hypot(errors[x], maleErrors[x])
	}
	sound, err = leecarter.Mixed(female, male, share)
	return leecarter.Independent(sound.Mean, errors), sound, err
}
