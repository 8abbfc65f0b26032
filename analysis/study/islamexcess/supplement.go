package islamexcess

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study"
)

// Definition returns the study as the commands see it.
func Definition() study.Definition {
	paper := Paper()
	return study.Configure(study.Definition{
		Name:    "islam-excess",
		Inputs:  slices.Concat(paper.Deaths, paper.Exposures, paper.DetailedDeaths, paper.DetailedExposures),
		Printed: printed,
	}, Default, func(data *study.Data, c Config) (*exhibit.Set, error) { return New(data, c).Supplement() })
}

// FindData returns the study's data, as [study.Definition.FindData] does.
func FindData(dir string) *study.Data { return Definition().FindData(dir) }

// Supplement returns every exhibit, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	makers := []study.Maker{study.One(s.TableS3)}
	if len(s.config.DetailedDeaths) > 0 {
		// Early, since it has the largest file to read.
		makers = append(makers, study.One(s.FigureS6))
	}
	set, err := s.data.Gather(append(makers,
		study.One(s.TableS1), study.One(s.TableS2), study.One(s.TableS4), study.One(s.DataQuality), study.One(s.SoundIntervals),
		study.One(s.Backtest), study.One(s.Calibrated),
		study.Several(s.FigureS1), study.Several(s.FigureS2), study.Several(s.FigureS3), study.Several(s.FigureS4), study.Several(s.FigureS5),
	)...)
	if err != nil {
		return nil, err
	}
	totals, err := s.Totals()
	if err != nil {
		return nil, err
	}
	all, places := totals[len(totals)-1], totals[:len(totals)-1]
	widenings := make([]float64, len(places))
	for i, t := range places {
		widenings[i] = t.widening()
	}
	paperPlaces := ""
	if slices.Equal(s.config.Places, Paper().Places) {
		paperPlaces = "yes"
	}
	where := fmt.Sprintf("the %d places", len(places))
	if len(places) == 1 {
		where = totals[0].Place.Name()
	}
	maps.Copy(set.Values, map[string]string{
		"train": s.config.Train.String(), "period": s.config.Period.String(), "years": s.config.years().String(),
		"ages": s.config.Ages.Label(), "harmonics": strconv.Itoa(s.config.Harmonics), "knots": strconv.Itoa(s.config.KnotsPerYear),
		"places": strconv.Itoa(len(places)), "paper-places": paperPlaces, "where": where,
		"excess": rounded(all.Excess.Value), "p-score": exhibit.Fixed(1)(all.PScore),
		"paper-interval": rounded.Range(all.Excess.Lower, all.Excess.Upper), "sound-interval": rounded.Range(all.Sound.Lower, all.Sound.Upper),
		"widening": exhibit.Fixed(1)(stats.Median(widenings)),
	})
	return set, nil
}
