package provider

import (
	"fmt"
	"math"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
)

func isWorldMortality(h header) bool { return h.has("iso3c", "year", "time", "timeunit", "deaths") }

// readWorldMortality reads the World Mortality Dataset, in which some countries are weekly and others monthly.
func readWorldMortality(s *sheet) (Content, error) {
	h := s.header
	place, year, period, unit, deaths := h.column("iso3c"), h.column("year"), h.column("time"), h.column("timeunit"), h.column("deaths")
	var parts []*analysis.Table
	var notes analysis.Notes
	for _, own := range []struct {
		unit     string
		calendar analysis.Calendar
		last     int
	}{{"weekly", analysis.ISOWeeks, 53}, {"monthly", analysis.Monthly, 12}} {
		table, _, err := collect(s, own.calendar, func(sc *scanner, add emit) {
			switch text := strings.ToLower(sc.text(unit)); {
			case text == "quarterly" || sc.float(year) == 0:
				notes.Add(sc.place(place), "rows by quarter, or without a year, are left out.")
			case text == own.unit:
				add(analysis.Stratum{Place: sc.place(place), Sex: analysis.BothSexes, Age: analysis.AllAges}, analysis.Point{
					Time: analysis.Time{Year: sc.year(year), Period: sc.integer(period, 1, own.last)}, Deaths: sc.count(deaths), Population: math.NaN()})
			case text != "weekly" && text != "monthly":
				sc.check(unit, fmt.Errorf("%s is neither weekly nor monthly", cells.Quote(text)))
			}
		})
		if err != nil {
			return Content{}, err
		}
		parts = append(parts, table)
	}
	table, err := analysis.Merge(parts...)
	if err != nil {
		return Content{}, s.errorAt(0, err)
	}
	table.Notes.Merge(notes)
	return Content{Table: table}, nil
}
