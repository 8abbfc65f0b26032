package analysis_test

import (
	"testing"

	"example.org/graunt/analysis"
)

func TestAYearsWeeksEndWhereTheNextYearsStart(t *testing.T) {
	for _, calendar := range []analysis.Calendar{analysis.ISOWeeks, analysis.MMWRWeeks} {
		for year := 1700; year < 2200; year++ {
			last := calendar.Dates(analysis.Time{Year: year, Period: calendar.PeriodsIn(year)}).Last
			if next := calendar.Dates(analysis.Time{Year: year + 1, Period: 1}).First; !last.AddDate(0,
				0, 1).Equal(next) {
				t.Errorf("%s: %d ends on %v, and the next year starts on %v", calendar, year, last, next)
			}
		}
	}
}
