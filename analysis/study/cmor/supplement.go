package cmor

import (
	"maps"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
)

// Definition returns the study as the commands see it.
func Definition() study.Definition {
	def := study.Configure(study.Definition{
		Name:    "cmor",
		Inputs:  Paper().inputs(),
		Printed: printed,
	}, Default, func(data *study.Data, c Config) (*exhibit.Set, error) { return New(data, c).Supplement() })
	// The remarks compare the choices with the paper's, which a user's own supplement does not.
	def.Settings = func(data *study.Data) (string, error) {
		own := Default(data)
		for i := range own.Countries {
			own.Countries[i].Remark, own.Countries[i].FigureRemark = "", ""
		}
		return study.Encode(own)
	}
	return def
}

// FindData returns the study's data, as [study.Definition.FindData] does.
func FindData(dir string) *study.Data { return Definition().FindData(dir) }

// Supplement returns every exhibit, and the values of the template's text.
func (s *Study) Supplement() (*exhibit.Set, error) {
	set, err := s.data.Gather(
		study.Several(s.Figures1To4), study.Several(s.ExcessFigures), study.One(s.Figure6), study.One(s.Table1), study.One(s.Table2),
		study.One(s.TableS1), study.One(s.TableS2), study.One(s.TableS3), study.Several(s.TablesS4S5), study.One(s.TableS6), study.Several(s.TablesS7S8),
		study.One(s.TableS9), study.Several(s.TablesS10S11), study.One(s.TableS12), study.One(s.CrudeScores),
		study.One(s.AnnualScores),
		study.Several(s.BagPlots), study.Several(s.VaryingFigures), study.One(s.FigureS27), study.One(s.SoundIntervals), study.One(s.Backtest), study.One(s.ClusteredErrors),
	)
	if err != nil {
		return nil, err
	}
	baselines, _ := s.Baselines()
	alone, _, _, err := s.associations()
	var significant, still, raised int
	for _, a := range alone {
		if a.P < 0.05 {
			significant++
		}
		if a.clustered.P < 0.05 {
			still++
		}
	}
	for _, place := range baselines.Places {
		if baselines.rates[total(place)].Average(s.config.Period.Span()).Excess().Lower > 0 {
			raised++
		}
	}
	set.Groups = map[string][]string{"figure:varying": nil}
	for _, e := range set.Exhibits {
		if strings.HasPrefix(e.About().Title, varyingTitle) {
			set.Groups["figure:varying"] = append(set.Groups["figure:varying"], exhibit.Reference(e))
		}
	}
	maps.Copy(set.Values, map[string]string{
		"train": s.config.Train.String(), "period": s.config.Period.String(), "lag": strconv.Itoa(s.config.Lag), "highest-z": exhibit.Fixed(0)(s.config.HighestZ),
		"countries": strconv.Itoa(len(s.config.Countries)), "places": strconv.Itoa(len(baselines.Places)), "raised": strconv.Itoa(raised),
		"indicators": strconv.Itoa(len(indicators)), "significant": strconv.Itoa(significant), "still-significant": strconv.Itoa(still),
	})
	return set, err
}
