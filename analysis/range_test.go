package analysis_test

import (
	"strings"
	"testing"

	"example.org/graunt/analysis"
)

func TestRangesOnEachCalendar(t *testing.T) {
	for _, c := range []struct {
		text     string
		calendar analysis.Calendar
		want     string
	}{
		// 1 March 2020 is the Sunday of week 9, and 31 May that of week 22.
		{"2020-03..2020-05", analysis.ISOWeeks, "2020-W10..2020-W22"},
		{"2020-W10..2020-w22", analysis.MMWRWeeks, "2020-W10..2020-W22"},
		{"2020-01-02..2020-01-08", analysis.ISOWeeks, "2020-W01..2020-W01"},
		{"2020-02", analysis.Daily, "2020-02-01..2020-02-29"},
		{"2020-03-01..2020-04-30", analysis.Monthly, "2020-03..2020-04"},
		{"2020-03-02..2020-04-30", analysis.Monthly, "cuts one; give whole months"},
		{"2020-03..2020-05", analysis.Annual, "give whole years"},
		{"2020-01-03..2020-01-05", analysis.ISOWeeks, "no week has its middle day"},
		{"2020-05..2020-03", analysis.Monthly, "ends before it starts"},
		{"2020-03..2020-W22", analysis.Monthly, "is not a range"},
		{"2011-12", analysis.Monthly, "a month or two years"},
	} {
		r, err := analysis.ParseRange(c.text)
		var span analysis.Span
		if err == nil {
			span, err = r.On(c.calendar)
		}
		got := analysis.Range{Calendar: c.calendar, Span: span}.String()
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s by %s: got %q, want %q", c.text, c.calendar, got, c.want)
		}
	}
}
