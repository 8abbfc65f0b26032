package villani

import (
	"maps"
	"strconv"
	"sync"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats/rank"
	"example.org/graunt/analysis/study"
)

// Definition returns the study as the commands see it.
func Definition() study.Definition {
	c := Paper()
	def := study.Configure(study.Definition{
		Name:          "villani",
		Inputs:        append([]string{c.Deaths, c.ReferenceAges}, c.Population...),
		SelfContained: true,
		Printed:       printed,
	}, Default, func(data *study.Data, c Config) (*exhibit.Set, error) { return New(data, c).Supplement() })
	// A user's own configuration takes computed SMRs, if there are files to compute them from.
	def.Settings = func(data *study.Data) (string, error) {
		own := Paper()
		own.UsePrinted = !data.HasFolder()
		return study.Encode(own)
	}
	return def
}

// FindData returns the study's data, as [study.Definition.FindData] does.
func FindData(dir string) *study.Data { return Definition().FindData(dir) }

// Recomputed repeats Table 2, the figures and the trees on the computed SMRs.
// It returns nothing if they take those already, or if there are no files to compute them from.
func (s *Study) Recomputed() ([]exhibit.Exhibit, error) {
	if !s.config.UsePrinted || !s.data.HasFolder() {
		return nil, nil
	}
	const suffix = ", on the recomputed SMRs"
	correlations := sync.OnceValues(func() (*Correlations, error) { return s.correlate(s.computed) })
	all, err := correlations()
	if err != nil {
		return nil, err
	}
	text := table2
	text.ID, text.Title = "recomputed-correlations", "Correlations with each indicator"+suffix
	again, err := s.correlationTable(text, all)
	if err != nil {
		return nil, err
	}
	exhibits := []exhibit.Exhibit{again}
	for _, draw := range []func() (*exhibit.Figure, error){
		func() (*exhibit.Figure, error) { return s.waveScatter("recomputed-waves", suffix, s.computed) },
		func() (*exhibit.Figure, error) { return s.ageScatter("recomputed-ages", suffix, s.computed) },
		func() (*exhibit.Figure, error) {
			return s.treeFigure("recomputed-first-tree", suffix, First, correlations)
		},
		func() (*exhibit.Figure, error) {
			return s.treeFigure("recomputed-later-tree", suffix, Later, correlations)
		},
	} {
		f, err := draw()
		if err != nil {
			return nil, err
		}
		exhibits = append(exhibits, f)
	}
	return exhibits, nil
}

// Supplement returns every exhibit, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	set, err := s.data.Gather(
		study.One(s.Table1), study.One(s.Table2), study.One(s.Figure1),
		study.One(s.Figure2), study.One(s.Figure3), study.One(s.Figure4),
		study.One(s.TableS1), study.One(s.TableS2), study.One(s.TableS3), study.One(s.TableS4),
		study.One(s.PairedDifferences), study.One(s.SplitStability), s.Recomputed,
	)
	if err != nil {
		return nil, err
	}
	smrs, _ := s.SMRs()
	input, _ := s.input()
	maps.Copy(set.Values, map[string]string{
		"reference":      s.config.Reference.Name(),
		"places":         strconv.Itoa(len(smrs.Places)),
		"ages":           s.config.Ages.Label(),
		"draws":          exhibit.Fixed(0)(float64(s.config.Draws)),
		"first-wave-end": smrs.FirstWaveEnd.Format(dateLayout),
		"end":            s.config.End.Format(dateLayout),
		"trough":         "",
		"printed-input":  "",
		"rho":            two(rank.Spearman(input.column(First), input.column(Later)).Rho),
		"tree-p":         strconv.FormatFloat(s.config.TreeP, 'f', -1, 64),
	})
	if !smrs.Trough.IsZero() {
		set.Values["trough"] = smrs.Trough.Format(dateLayout)
	}
	if input.IsPrinted {
		set.Values["printed-input"] = "yes"
	}
	return set, nil
}
