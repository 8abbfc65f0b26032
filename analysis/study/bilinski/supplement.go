package bilinski

import (
	"maps"
	"strconv"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
)

// Definition returns the study as the commands see it.
func Definition() study.Definition {
	c := Paper()
	return study.Configure(study.Definition{
		Name:    "bilinski",
		Inputs:  append([]string{c.Daily, c.Members, c.GDP, published[0].file, published[1].file}, c.Weekly...),
		Printed: printed,
	}, Default, func(data *study.Data, c Config) (*exhibit.Set, error) { return New(data, c).Supplement() })
}

// FindData returns the study's data, as [study.Definition.FindData] does.
func FindData(dir string) *study.Data { return Definition().FindData(dir) }

// Supplement returns every exhibit, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	set, err := s.data.Gather(
		study.One(s.Table1), study.One(s.Figure1), study.One(s.Table2), study.One(s.Figure2),
		study.One(s.RateRatios), study.One(s.ExcessRatios), study.One(s.TableS1), study.One(s.SoundRatios),
	)
	if err != nil {
		return nil, err
	}
	reported, _ := s.Reported()
	excess, _ := s.Excess()
	whole, one := exhibit.Fixed(0), exhibit.Fixed(1)
	maps.Copy(set.Values, map[string]string{
		"reference": s.config.Reference.Name(), "others": strconv.Itoa(len(reported.Places) - 1), "population": whole(reported.reference()[0].Population),
		"end": s.reportedDeaths().until, "last-week": s.excessDeaths().until, "year": strconv.Itoa(s.config.Year), "baseline": s.config.Baseline.String(),
		"onset":  strconv.FormatFloat(s.config.Onset, 'f', -1, 64),
		"deaths": whole(reported.reference()[0].Deaths), "rate": one(reported.reference()[0].Rate()),
		"excess": whole(excess.reference()[0].Deaths), "excess-rate": one(excess.reference()[0].Rate()),
	})
	return set, nil
}
