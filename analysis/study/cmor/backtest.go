package cmor

import (
	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
)

// Backtest says how often each interval held in the years before the period, on the deaths of each country's age groups.
func (s *Study) Backtest() (*exhibit.Table, error) {
	strata, err := s.history()
	if err != nil {
		return nil, err
	}
	return s.data.Backtest(strata, s.config.Train)
}

// history returns the deaths of each country's age groups, in all the years that its files have.
func (s *Study) history() (*analysis.Table, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	strata := &analysis.Table{}
	for _, place := range baselines.Places {
		c := s.config.Country(place)
		table, err := s.data.Table(c.Deaths...)
		if err != nil {
			return nil, err
		}
		own := table.Select(analysis.Selection{Places: []analysis.Place{place}}).DropUndated().SpreadUnknown().Regroup(c.Ages)
		strata.Series = append(strata.Series, excess.Finest(own, s.config.Train).Series...)
	}
	return strata, nil
}
