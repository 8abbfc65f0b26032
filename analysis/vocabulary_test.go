package analysis_test

import (
	"slices"
	"testing"
	"time"

	"example.org/graunt/analysis"
)

func TestParsePlace(t *testing.T) {
	for want, spellings := range map[analysis.Place][]string{
		"DEU":    {"DEU", "DE", "DEUTNP", "germany "},
		"GRC":    {"EL", "GR", "Greece"},
		"GBR":    {"UK", "GBR_NP"},
		"GB-EAW": {"GBRTENW", "GB-EAW", "England & Wales", "ENW"},
		"GB-SCT": {"GBR_SCO", "Scotland"},
		"KOR":    {"Republic of Korea", "South Korea", "KR"},
		"USA":    {"The United States of America", "US"},
		"TUR":    {"Türkiye", "Turkiye", "Turkey"},
		"NAM":    {"NA"},
		"AUS":    {"AUS2"},
	} {
		for _, s := range spellings {
			if got, err := analysis.ParsePlace(s); got != want || err != nil {
				t.Errorf("ParsePlace(%q) = %q, %v; want %q", s, got, err, want)
			}
		}
	}
	for _, s := range []string{"a", "", "Atlantis"} {
		if got, err := analysis.ParsePlace(s); err == nil {
			t.Errorf("ParsePlace(%q) = %q, want an error", s, got)
		}
	}
	if got := analysis.Place("NZL").HMDCode(); got != "NZL_NP" {
		t.Errorf("HMD code of NZL = %q", got)
	}
	if got := analysis.Place("Bavaria").Name(); got != "Bavaria" {
		t.Errorf("an unknown place is named %q", got)
	}
}

func TestParseAge(t *testing.T) {
	for s, want := range map[string]string{
		"0": "0", "1-4": "1-4", "1 – 4 years": "1-4", "[15,65)": "15-64", "<15": "0-14", "85+": "85+",
		"≥85": "85+", "85 and over": "85+", "[85,Inf)": "85+", "TOT": "total", "UNK": "unknown", "0_14": "0-14",
	} {
		if got, err := analysis.ParseAge(s); err != nil || got.String() != want {
			t.Errorf("ParseAge(%q) = %v, %v; want %s", s, got, err, want)
		}
	}
	for _, s := range []string{"", "04-Jan", "9-5", "2020", "500", "<0", "-1"} {
		if got, err := analysis.ParseAge(s); err == nil {
			t.Errorf("ParseAge(%q) = %v, want an error", s, got)
		}
	}
}

func TestTileBacksOutOfADeadEnd(t *testing.T) {
	scale := analysis.AgeScale{{From: 0, To: 15}, {From: 0, To: 20}, {From: 15, To: 65}}
	if got, ok := scale.Tile(analysis.AgeGroup{From: 0, To: 65}); !ok || !slices.Equal(got, []int{0, 2}) {
		t.Errorf("Tile = %v, %v", got, ok)
	}
	if _, ok := scale.Tile(analysis.AgeGroup{From: 0, To: 45}); ok {
		t.Error("tiled a group that has no boundary at 45")
	}
}

func TestScaleLabel(t *testing.T) {
	if got, want := analysis.OpenScale(0, 1, 5, 10, 15, 20, 25).Label(), "0, 1–4, 5–9, …, 20–24, ≥25"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestISOWeeksAgreeWithTheStandardLibrary(t *testing.T) {
	for day := analysis.Date(1990, 1, 1); day.Year() < 2040; day = day.AddDate(0, 0, 1) {
		year, week := day.ISOWeek()
		if got := analysis.ISOWeeks.TimeOf(day); got != (analysis.Time{Year: year, Period: week}) {
			t.Fatalf("%v is in %v, want %d-W%d", day, got, year, week)
		}
	}
}

func TestEveryDayLiesInItsOwnPeriod(t *testing.T) {
	for _, c := range []analysis.Calendar{analysis.ISOWeeks, analysis.MMWRWeeks, analysis.Daily, analysis.Monthly, analysis.Annual} {
		for day := analysis.Date(2003, 1, 1); day.Year() < 2027; day = day.AddDate(0, 0, 1) {
			if at := c.TimeOf(day); !c.Dates(at).Contains(day) || at.Period > c.PeriodsIn(at.Year) {
				t.Fatalf("%s: %v is put in %v, which is %v", c, day, at, c.Dates(at))
			}
		}
	}
}

func TestWeek53DiffersBetweenCalendars(t *testing.T) {
	for calendar, want := range map[analysis.Calendar][]int{
		analysis.ISOWeeks:  {2009, 2015, 2020, 2026},
		analysis.MMWRWeeks: {2008, 2014, 2020, 2025},
	} {
		var long []int
		for year := 2005; year <= 2026; year++ {
			if calendar.PeriodsIn(year) == 53 {
				long = append(long, year)
			}
		}
		if !slices.Equal(long, want) {
			t.Errorf("%s years of 53 weeks = %v, want %v", calendar, long, want)
		}
	}
	if end := analysis.MMWRWeeks.Dates(analysis.Time{Year: 2020, Period: 53}).Last; !end.Equal(analysis.Date(2021, time.January, 2)) {
		t.Errorf("MMWR 2020-W53 ends on %v", end)
	}
}

func TestNotesShareALine(t *testing.T) {
	var notes analysis.Notes
	notes.Add("AUT", "late.")
	notes.Add("", "General.")
	notes.Add("EST", "late.")
	notes.Add("EST", "late.")
	if got, want := notes.Lines(), []string{"Austria, Estonia: late.", "General."}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := notes.For("EST"); len(got) != 2 {
		t.Errorf("notes for Estonia = %v", got)
	}
}
