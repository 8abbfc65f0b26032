package islamexcess

import (
	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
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
	type row struct {
		Place analysis.Place
		Sex   analysis.Sex
		MAD   float64
	}
	var rows []row
	notes := changes.Notes
	for _, place := range changes.Places {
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
			rows = append(rows, row{place, sex, stats.MAD(values)})
		}
	}
	layout := table.Layout{
		Down:   []string{"place"},
		Stub:   []string{"Place"},
		Across: []string{"sex"},
		Cells:  []table.Cell{{Column: "mad", Heading: "Median absolute deviation", Format: exhibit.Fixed(3)}},
	}
	return s.data.Tabulate(s.text(tableS4), layout, tidy.Of(rows), notes)
}

// curves draws changes in weeks 1–52 of the years, and adds their notes to those given.
func curves(changes []*excess.Change, years analysis.Years, notes *analysis.Notes) chart.Chart {
	type row struct {
		analysis.Stratum
		Week    tidy.Period
		Percent analysis.Estimate `tidy:"percent,lower,upper"`
	}
	var rows []row
	for _, c := range changes {
		notes.Merge(c.Notes)
		for _, week := range c.Calendar.Periods(years) {
			if week.Period <= lastWeek {
				rows = append(rows, row{c.Stratum, tidy.Period{Calendar: c.Calendar, Time: week}, c.At(week).Percent()})
			}
		}
	}
	return chart.Of(tidy.Of(rows)).
		X("week").
		Y("percent", changeLabel).
		Colour("sex").
		Facet("place").
		Bands().Lines().ZeroLine()
}

// FigureS2 draws the smoothed percent change of the period, a figure for each age group.
func (s *Study) FigureS2() ([]*exhibit.Figure, error) {
	changes, err := s.PeriodChange()
	if err != nil {
		return nil, err
	}
	return study.Each(s.config.Ages, func(i int, age analysis.AgeGroup) (*exhibit.Figure, error) {
		var ofAge []*excess.Change
		for _, stratum := range strata(changes.Places, analysis.AgeScale{age}) {
			ofAge = append(ofAge, changes.changes[stratum])
		}
		notes := changes.Notes
		lines := curves(ofAge, s.config.Period, &notes).FreeYIfLopsided(ownScales)
		return s.data.Draw(s.textOfAge(figureS2, i), lines, notes)
	})
}

// FigureS5 draws the smoothed percent change of the training years, all ages
// together, a figure for each sex.
func (s *Study) FigureS5() ([]*exhibit.Figure, error) {
	changes, err := s.ModelFit()
	if err != nil {
		return nil, err
	}
	leftOut := func(r tidy.Row) []analysis.DateRange { return s.config.LeaveOut[analysis.Place(r.Code("place"))] }
	return study.Each(study.Sexes, func(i int, sex analysis.Sex) (*exhibit.Figure, error) {
		var ofSex []*excess.Change
		for _, place := range changes.Places {
			var byAge []*excess.Change
			for _, age := range s.config.Ages {
				byAge = append(byAge, changes.Of(place, sex, age))
			}
			combined, err := excess.Combine(byAge...)
			if err != nil {
				return nil, err
			}
			ofSex = append(ofSex, combined)
		}
		notes := changes.Notes
		lines := curves(ofSex, s.config.Train, &notes).Shade("Dates left out of training", leftOut)
		return s.data.Draw(s.text(figureS5).With("part", study.Letter(i)).With("sex", sex), lines, notes)
	})
}
