package islamexcess

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/view"
)

// TableS1 lists the places and who provides their deaths.
func (s *Study) TableS1() (*exhibit.Table, error) {
	t := &exhibit.Table{Info: exhibit.Info{ID: "S1", Title: "Sources of the weekly deaths",
		Caption: "As the configuration credits them. Nothing here is computed.", Data: exhibit.NewData("place", "name source")}}
	t.Grid.Columns = exhibit.TextColumns("Code", "Country", "Source")
	for _, place := range s.places() {
		t.Data.Add(exhibit.Keys(string(place), place.Name(), s.config.Providers[place]))
		t.Grid.AddLine(string(place), place.Name(), cmp.Or(s.config.Providers[place], exhibit.Missing))
	}
	s.data.Finish(t, nil)
	return t, nil
}

// TableS2 lists the dates that the baselines are not trained on.
func (s *Study) TableS2() (*exhibit.Table, error) {
	t := &exhibit.Table{Info: exhibit.Info{ID: "S2", Title: "Dates left out of the baseline",
		Caption: "These are choices of the configuration, and inputs to the model. A week is left out if its last day lies among the dates.",
		Data:    exhibit.NewData("place first", "last")}}
	t.Grid.Columns = exhibit.TextColumns("Countries", "Dates")
	var choices []string
	sharing := map[string][]string{}
	for _, place := range s.places() {
		var ranges []string
		for _, r := range s.config.LeaveOut[place] {
			t.Data.Add(exhibit.Keys(string(place), r.First.Format(time.DateOnly), r.Last.Format(time.DateOnly)))
			ranges = append(ranges, strings.ReplaceAll(r.String(), " ", "\u00a0"))
		}
		choice := cmp.Or(strings.Join(ranges, "\n"), "none")
		if sharing[choice] == nil {
			choices = append(choices, choice)
		}
		sharing[choice] = append(sharing[choice], place.Name())
	}
	for _, choice := range choices {
		t.Grid.AddLine(strings.Join(sharing[choice], ", "), choice)
	}
	s.data.Finish(t, nil)
	return t, nil
}

// DataQuality gives the weeks that each place's deaths cover, their gaps and their age scale.
func (s *Study) DataQuality() (*exhibit.Table, error) {
	source, err := s.source()
	if err != nil {
		return nil, err
	}
	weeks := slices.DeleteFunc(source.Calendar.Periods(s.config.years()), func(t analysis.Time) bool { return t.Period > lastWeek })
	t := view.Quality(source, s.places(), weeks)
	t.Caption = "Weeks 1–52 of " + s.config.years().String() + ". " + t.Caption
	s.data.Finish(t, source.Notes)
	return t, nil
}
