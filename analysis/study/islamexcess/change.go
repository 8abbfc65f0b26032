package islamexcess

import (
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/parallel"
)

// Changes holds the smoothed percent change of each stratum.
type Changes struct {
	*Baselines
	changes map[analysis.Stratum]*excess.Change
}

// Of returns a stratum's change, or nil.
func (c *Changes) Of(place analysis.Place, sex analysis.Sex, age analysis.AgeGroup) *excess.Change {
	return c.changes[analysis.Stratum{Place: place, Sex: sex, Age: age}]
}

// PeriodChange is step 4: the percent change, by a spline over the period alone.
func (s *Study) PeriodChange() (*Changes, error) { return s.periodChange() }

// ModelFit is step 5: the percent change by one spline over all the years. In
// the training years it shows how well the baseline fits.
func (s *Study) ModelFit() (*Changes, error) { return s.modelFit() }

func (s *Study) smooth(years analysis.Years) (*Changes, error) {
	baselines, err := s.Baselines()
	if err != nil {
		return nil, err
	}
	all := strata(baselines.Places, s.config.Ages)
	smoothed, _ := parallel.Map(all, func(stratum analysis.Stratum) (*excess.Change, error) {
		change, err := baselines.byStratum[stratum].Smooth(years, s.config.KnotsPerYear)
		if err != nil {
			change = &excess.Change{Stratum: stratum, Calendar: baselines.byStratum[stratum].Calendar}
			change.Notes.Add("", "No curve is drawn for %v.", err)
		}
		return change, nil
	})
	changes := &Changes{baselines, map[analysis.Stratum]*excess.Change{}}
	for i, stratum := range all {
		changes.changes[stratum] = smoothed[i]
	}
	return changes, nil
}

// TableS4 gives the spread of the smoothed change in the training years.
func (s *Study) TableS4() (*exhibit.Table, error) {
	changes, err := s.ModelFit()
	if err != nil {
		return nil, err
	}
	t := &exhibit.Table{Info: exhibit.Info{ID: "S4", Title: fmt.Sprintf("Median absolute deviation of the model, %s", s.config.Train),
		Caption: "The scaled median absolute deviation of the smoothed relative change, over all ages and weeks; 0.050 is 5% of expected deaths. " +
			"Small populations have larger values by chance alone.",
		Data: exhibit.NewData("place sex", "mad")}}
	t.Grid.Spans = [][]exhibit.Span{{{Columns: 1}, {Text: "Median absolute deviation", Columns: 2}}}
	t.Grid.Columns = exhibit.TextColumns("Country")
	t.Grid.AddNumeric("Female", "Male")
	notes := changes.Notes
	for _, place := range changes.Places {
		line := []string{place.Name()}
		for _, sex := range study.Sexes {
			var values []float64
			for _, age := range s.config.Ages {
				change := changes.Of(place, sex, age)
				notes.Merge(change.Notes)
				for _, p := range change.Points {
					if s.config.Train.Contains(p.Year) {
						values = append(values, p.Change)
					}
				}
			}
			mad := stats.MAD(values)
			t.Data.Add(exhibit.Keys(string(place), string(sex)).Numbers(mad))
			line = append(line, exhibit.Fixed(3)(mad))
		}
		t.Grid.AddLine(line...)
	}
	s.data.Finish(t, notes)
	return t, nil
}

func changeData() *exhibit.Data {
	return exhibit.NewData("place sex age year week", "percent lower upper")
}

// ribbon draws a change over the given years, and records its numbers.
func ribbon(change *excess.Change, years analysis.Years, data *exhibit.Data) []chart.Layer {
	var curve chart.Estimates
	for _, week := range change.Calendar.Periods(years) {
		if week.Period > lastWeek {
			continue
		}
		percent := change.At(week).Percent()
		curve.Add(change.Calendar.DecimalYear(week), percent)
		data.Add(view.StratumKeys(change.Stratum).Int(week.Year).Int(week.Period).Numbers(percent.Value, percent.Lower, percent.Upper))
	}
	return curve.Ribbon(view.SexStyle(change.Sex))
}

// FigureS2 draws the smoothed percent change of the period, a figure for each age group.
func (s *Study) FigureS2() ([]*exhibit.Figure, error) {
	changes, err := s.PeriodChange()
	if err != nil {
		return nil, err
	}
	var figures []*exhibit.Figure
	for i, age := range s.config.Ages {
		data, notes := changeData(), changes.Notes
		facets := chart.Facets{X: chart.DateAxis(s.config.Period), Y: chart.Axis{Label: "Change from expected deaths (%)"},
			Legend: view.SexLegend(chart.LineSwatch|chart.BandSwatch, study.Sexes...)}
		facets.Panels = view.PlacePanels(changes.Places, func(place analysis.Place) []chart.Layer {
			layers := []chart.Layer{chart.Rule{}}
			for _, sex := range study.Sexes {
				change := changes.Of(place, sex, age)
				notes.Merge(change.Notes)
				layers = append(layers, ribbon(change, s.config.Period, data)...)
			}
			return layers
		})
		caption := "Lines are the spline's estimates, and bands their pointwise 95% intervals."
		if facets.Y.Free = facets.IsLopsided(); facets.Y.Free {
			caption += " The vertical scale differs between panels, as the smallest populations would otherwise flatten the rest."
		}
		figures = append(figures, s.data.Figure("S2"+study.Letter(i), fmt.Sprintf("Percent change in weekly deaths in %s, age %s", s.config.Period, age.Label()),
			caption, data, facets, notes))
	}
	return figures, nil
}

// FigureS5 draws the smoothed percent change of the training years, all ages
// together, a figure for each sex.
func (s *Study) FigureS5() ([]*exhibit.Figure, error) {
	changes, err := s.ModelFit()
	if err != nil {
		return nil, err
	}
	var figures []*exhibit.Figure
	for i, sex := range study.Sexes {
		data, notes := changeData(), changes.Notes
		facets := chart.Facets{X: chart.DateAxis(s.config.Train), Y: chart.Axis{Label: "Change from expected deaths (%)"},
			Legend: append(view.SexLegend(chart.LineSwatch|chart.BandSwatch, sex), chart.Key{Label: "Dates left out of training", Swatch: chart.ShadeSwatch})}
		for _, place := range changes.Places {
			var byAge []*excess.Change
			for _, age := range s.config.Ages {
				byAge = append(byAge, changes.Of(place, sex, age))
			}
			combined, err := excess.Combine(byAge...)
			if err != nil {
				return nil, err
			}
			notes.Merge(combined.Notes)
			layers := slices.Concat(view.Shades(s.config.LeaveOut[place]), []chart.Layer{chart.Rule{}}, ribbon(combined, s.config.Train, data))
			facets.Panels = append(facets.Panels, chart.Panel{Title: place.Name(), Layers: layers})
		}
		figures = append(figures, s.data.Figure("S5"+study.Letter(i), fmt.Sprintf("Percent change in weekly deaths in %s, %s", s.config.Train, sex),
			"The age groups are averaged with their expected deaths as weights. Bands are pointwise 95% intervals. "+
				"A baseline that fits keeps the line near zero outside the grey dates.", data, facets, notes))
	}
	return figures, nil
}
