package islamexcess

import (
	"slices"
	"strings"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
)

// TableS1 lists the places and who provides their deaths.
func (s *Study) TableS1() (*exhibit.Table, error) {
	type row struct {
		Place        analysis.Place
		Name, Source string
	}
	var rows []row
	for _, place := range s.places() {
		rows = append(rows, row{place, place.Name(), s.provider(place)})
	}
	layout := table.Layout{Cells: []table.Cell{
		{Column: "place", Heading: "Code", Text: func(r tidy.Row) string { return r.Code("place") }},
		{Column: "name", Heading: "Place"},
		{Column: "source"},
	}}
	return s.data.Tabulate(tableS1, layout, tidy.Of(rows).Export("place", "name source"), nil)
}

// provider is the configuration's. A credit left over from the paper does not pass to files that the user has put in.
func (s *Study) provider(place analysis.Place) string {
	credit := s.config.Providers[place]
	isUsers := func(name string) bool { return !strings.HasPrefix(name, "stmf/") && name != study.DemoWeekly }
	if isLeftOver := credit == paperProviders[place] || credit == simulated; !isLeftOver && credit != "" {
		return credit
	}
	if slices.ContainsFunc(s.config.Deaths, isUsers) {
		return strings.Join(s.config.Deaths, ", ")
	}
	return credit
}

// TableS2 lists the dates that the baselines are not trained on.
func (s *Study) TableS2() (*exhibit.Table, error) {
	type row struct {
		Place       analysis.Place
		First, Last time.Time
		Dates       string
	}
	var rows []row
	var whole []string
	for _, place := range s.places() {
		for _, r := range s.config.LeaveOut[place] {
			rows = append(rows, row{place, r.First, r.Last, strings.ReplaceAll(r.String(), " ", "\u00a0")})
		}
		if len(s.config.LeaveOut[place]) == 0 {
			whole = append(whole, place.Name())
		}
	}
	var notes analysis.Notes
	if len(whole) > 0 {
		notes.Add("", "No dates are left out for %s.", strings.Join(whole, ", "))
	}
	layout := table.Layout{
		Cells: []table.Cell{{Column: "place", Heading: "Places"}, {Column: "dates"}},
		Print: func(rows tidy.Frame) tidy.Frame {
			byPlace := rows.GroupBy("place").Summarise(tidy.List("dates", "\n"))
			return byPlace.GroupBy("dates").Summarise(tidy.List("place", ", "))
		},
	}
	return s.data.Tabulate(tableS2, layout, tidy.Of(rows).Export("place first", "last"), notes)
}

// DataQuality gives the weeks that each place's deaths cover, their gaps and their age scale.
func (s *Study) DataQuality() (*exhibit.Table, error) {
	source, err := s.source()
	if err != nil {
		return nil, err
	}
	weeks := slices.DeleteFunc(source.Calendar.Periods(s.config.years()), func(t analysis.Time) bool {
		return t.Period > lastWeek
	})
	t := view.Quality(source, s.places(), weeks)
	t.Caption = "Weeks 1–52 of " + s.config.years().String() + ". " + t.Caption
	s.data.Finish(t, source.Notes)
	return t, nil
}
