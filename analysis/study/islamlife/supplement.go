package islamlife

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/view"
)

// Definition returns the study as the commands see it.
func Definition() study.Definition {
	return study.Configure(study.Definition{
		Name:    "islam-life",
		Inputs:  slices.Concat(Paper().Annual, Paper().Weekly),
		Printed: printed,
	}, Default, func(data *study.Data, c Config) (*exhibit.Set, error) { return New(data, c).Supplement() })
}

// FindData returns the study's data, as [study.Definition.FindData] does.
func FindData(dir string) *study.Data { return Definition().FindData(dir) }

// Supplement returns every exhibit, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	set, err := s.data.Gather(
		study.One(s.TableS1), study.One(s.TableS2), study.One(s.TableS3), study.One(s.TableS4), study.One(s.SoundIntervals), study.One(s.PanelI),
		study.One(s.FigureS1), study.One(s.FigureS2), study.One(s.FigureS3), study.Several(s.FigureS4), study.One(s.Decomposition),
	)
	if err != nil {
		return nil, err
	}
	results, _ := s.Results()
	var totals []Result
	var bySex, inTotal []float64
	var fell, surelyFell int
	for _, r := range results.List {
		if r.Sex != analysis.BothSexes {
			bySex = append(bySex, r.Expectancy.widening())
			continue
		}
		totals, inTotal = append(totals, r), append(inTotal, r.Expectancy.widening())
		if r.Expectancy.Difference().Upper < 0 {
			fell++
		}
		if r.Expectancy.SoundDifference().Upper < 0 {
			surelyFell++
		}
	}
	worst := slices.MinFunc(totals, func(a, b Result) int {
		return cmp.Compare(a.Expectancy.Difference().Value, b.Expectancy.Difference().Value)
	})
	maps.Copy(set.Values, map[string]string{
		"year": strconv.Itoa(s.config.Year), "train": s.config.Train.String(), "ages": s.config.Ages.Label(), "draws": exhibit.Fixed(0)(float64(s.config.Draws)),
		"adjustment": strings.ReplaceAll(string(cmp.Or(s.config.Adjustment, leecarter.LifeExpectancy)), "-", " "), "jump-off": string(cmp.Or(s.config.JumpOff, leecarter.FittedRates)),
		"places": strconv.Itoa(len(totals)), "fell": strconv.Itoa(fell), "surely-fell": strconv.Itoa(surelyFell),
		"worst-place": worst.Place.Name(), "worst-change": exhibit.Fixed(2)(worst.Expectancy.Difference().Value),
		"widening": exhibit.Fixed(1)(stats.Median(bySex)), "total-widening": exhibit.Fixed(1)(stats.Median(inTotal)),
	})
	set.Values[study.LaterVintage] = strings.Join(view.Names(s.config.laterVintage()), ", ")
	return set, nil
}
