package check_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestNoYearOfHistoryIsRefusedOrAltered(t *testing.T) {
	if testenv.IsRaced {
		t.Skip("the other tests run the same code")
	}
	for pair := range slices.Chunk(testenv.Must(filepath.Glob(testenv.Data(t, "hmd")+"/*")), 2) {
		table := testenv.Must(read.Files(pair...))
		for year := range table.Years().All() {
			one := table.Select(analysis.Selection{Years: analysis.Year(year)})
			checked, err := check.Table(one)
			if err != nil {
				t.Errorf("%d: %v", year, err)
			} else if !slices.EqualFunc(checked.Series, one.Series,
				func(a, b analysis.Series) bool { return &a.Points[0] == &b.Points[0] }) {
				t.Errorf("%s, %d is altered", pair[0], year)
			}
		}
	}
}

func TestASpikeAndATinyTownAreLeftAlone(t *testing.T) {
	for name, deaths := range map[string]func(week int) float64{
		"a week of 600% more": func(week int) float64 {
			return map[bool]float64{true: 7000, false: 1000 + float64(week%7)}[week == 15]
		},
		"a tiny town": func(week int) float64 { return float64(min(week%3, 1) * min(40/week, 1)) },
		"a wave": func(week int) float64 {
			return math.Round(3000 * math.Exp(-math.Pow(float64(week-20)/8, 2)))
		},
	} {
		s := analysis.Series{Stratum: analysis.Stratum{Place: "Town", Sex: analysis.BothSexes, Age: analysis.AllAges},
			Calendar: analysis.ISOWeeks}
		for _, at := range s.Calendar.Periods(analysis.Year(2019)) {
			s.Points = append(s.Points,
				analysis.Point{Time: at, Deaths: deaths(at.Period), Population: 5000 * deaths(16)})
		}
		table, err := check.Table(&analysis.Table{Calendar: s.Calendar, Series: []analysis.Series{s}})
		if err != nil || fmt.Sprint(table.Series[0]) != fmt.Sprint(s) || len(table.Notes) > 0 {
			t.Errorf("%s: %v, %v", name, table, err)
		}
	}
}

func TestLossesHaveNotes(t *testing.T) {
	text := "year,week,deaths,population\n"
	for _, at := range analysis.ISOWeeks.Periods(analysis.Years{First: 2020, Last: 2021}) {
		if at.Period < 53 {
			text += fmt.Sprintf("%d,%d,20,%s\n", at.Year, at.Period, map[int]string{2020: "100000"}[at.Year])
		}
	}
	table := testenv.Must(read.Parse(read.Input{Content: []byte(text)}))
	notes := strings.Join(table.CalendarYears().Notes.Lines(), "\n")
	for _, want := range []string{"year 2020 is left out, as it lacks 2020-W53",
		"year 2021 is left out", "deaths of 2021 have no population"} {
		if !strings.Contains(notes, want) {
			t.Errorf("the notes lack %q:\n%s", want, notes)
		}
	}
	if notes := table.Select(analysis.Selection{Places: []analysis.Place{"Norway"}}).Notes; !strings.Contains(fmt.Sprint(notes), "the years 2020–2021") {
		t.Errorf("an empty selection has the notes %v", notes)
	}
}
