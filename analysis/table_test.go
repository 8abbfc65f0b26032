package analysis_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/internal/testenv"
)

type row struct {
	sex    analysis.Sex
	age    string
	week   int
	deaths float64
}

func week(n int) analysis.Time { return analysis.Time{Year: 2020, Period: n} }

func stratum(sex analysis.Sex, age string) analysis.Stratum {
	return analysis.Stratum{Place: "NOR", Sex: sex, Age: testenv.Must(analysis.ParseAge(age))}
}

func build(rows ...row) (*analysis.Table, error) {
	b := analysis.NewBuilder(analysis.ISOWeeks)
	for _, r := range rows {
		b.Add(stratum(r.sex, r.age), analysis.Point{Time: week(r.week), Deaths: r.deaths, Population: math.NaN()})
	}
	return b.Table()
}

func expect(t *testing.T, table *analysis.Table, rows ...row) {
	t.Helper()
	for _, r := range rows {
		s, _ := table.Find(stratum(r.sex, r.age))
		testenv.Near(t, fmt.Sprint(r), s.At(week(r.week)).Deaths, r.deaths, 1e-12)
	}
}

const f, m, both = analysis.Female, analysis.Male, analysis.BothSexes

func TestRegroupJoinsByBoundsWhenTheScaleChanges(t *testing.T) {
	table := testenv.Must(build(
		row{f, "65+", 1, 100}, row{f, "15-64", 1, 10}, row{f, "0-14", 1, 1}, row{f, "total", 1, 111},
		row{f, "0-44", 2, 5}, row{f, "45-64", 2, 7}, row{f, "65+", 2, 90},
		row{f, "0-14", 3, math.NaN()}, row{f, "15-64", 3, 9}, row{f, "65+", 3, 80},
	))
	expect(t, table.Regroup(analysis.OpenScale(0, 65)), row{f, "0-64", 1, 11}, row{f, "0-64", 2, 12}, row{f, "0-64", 3, math.NaN()})
	expect(t, table.Regroup(analysis.OpenScale(0, 15)), row{f, "15+", 1, 110}, row{f, "15+", 2, math.NaN()})
	expect(t, table.Regroup(analysis.OpenScale(0)), row{f, "total", 1, 111}, row{f, "total", 2, 102})
}

func TestWithBothSexesCountsNothingTwice(t *testing.T) {
	table := testenv.Must(build(row{f, "0", 1, 2}, row{m, "0", 1, 3}, row{both, "0", 1, 5}, row{f, "0", 2, 1}, row{m, "0", 2, 1},
		row{both, "0", 3, 9}, row{f, "0", 4, 1}))
	expect(t, table.WithBothSexes(), row{both, "0", 1, 5}, row{both, "0", 2, 2}, row{both, "0", 3, 9}, row{both, "0", 4, math.NaN()}, row{m, "0", 1, 3})
}

func TestSpreadUnknown(t *testing.T) {
	table := testenv.Must(build(
		row{f, "0-64", 1, 10}, row{f, "65+", 1, 30}, row{f, "unknown", 1, 4}, row{f, "total", 1, 44},
		row{f, "0-64", 2, 11}, row{f, "65+", 2, 33}, row{f, "total", 2, 44},
		row{f, "0-64", analysis.UnknownPeriod, 2}, row{f, "total", analysis.UnknownPeriod, 2},
		row{m, "0-64", 1, 0}, row{m, "unknown", 1, 3},
	))
	spread := table.SpreadUnknown()
	expect(t, spread, row{f, "0-64", 1, 12}, row{f, "65+", 1, 33}, row{f, "total", 1, 45}, row{f, "unknown", 1, math.NaN()})
	expect(t, table, row{f, "0-64", 1, 10})
	expect(t, table.DropUndated(), row{f, "0-64", 1, 10}, row{f, "0-64", analysis.UnknownPeriod, math.NaN()})
	notes := strings.Join(spread.Notes.Lines(), "\n")
	for _, want := range []string{"4 deaths of unknown age", "2 deaths of unknown week", "3 deaths of unknown age or date are dropped"} {
		if !strings.Contains(notes, want) {
			t.Errorf("notes %q lack %q", notes, want)
		}
	}
}

func TestDuplicatesAreRefused(t *testing.T) {
	var duplicate *analysis.DuplicateError
	if _, err := build(row{f, "0", 1, 2}, row{f, "0", 2, 2}, row{f, "0", 1, 2}); !errors.As(err, &duplicate) || duplicate.Time != week(1) {
		t.Errorf("error = %v", err)
	}
	one, other := testenv.Must(build(row{f, "0", 1, 2})), testenv.Must(build(row{f, "0", 1, 3}))
	if _, err := analysis.Merge(one, other); err == nil {
		t.Error("merged tables that disagree")
	}
	expect(t, testenv.Must(analysis.Merge(one, testenv.Must(build(row{f, "0", 2, 7})))), row{f, "0", 1, 2}, row{f, "0", 2, 7})
}

func TestCoverageFindsGaps(t *testing.T) {
	table := testenv.Must(build(
		row{f, "0-64", 1, 1}, row{f, "65+", 1, 1}, row{f, "0-64", 2, 1}, row{f, "65+", 2, math.NaN()},
		row{f, "0-44", 4, 1}, row{f, "45+", 4, 1},
	))
	c := table.Coverage("NOR", analysis.ISOWeeks.Periods(analysis.Year(2020))[:5])
	if got, want := c.Calendar.FormatRuns(c.Gaps), "2020-W02 to 2020-W03, 2020-W05"; got != want || len(c.Scales) != 2 {
		t.Errorf("gaps = %q in %d scales, want %q in 2", got, len(c.Scales), want)
	}
}

func ExampleTable_Regroup() {
	b := analysis.NewBuilder(analysis.Annual)
	for i, age := range analysis.OpenScale(0, 15, 65, 85) {
		b.Add(analysis.Stratum{Place: "NOR", Sex: analysis.Female, Age: age},
			analysis.Point{Time: analysis.Time{Year: 2020, Period: 1}, Deaths: float64(10 * (i + 1)), Population: 1000})
	}
	table, _ := b.Table()
	for _, s := range table.Regroup(analysis.OpenScale(0, 65)).Series {
		fmt.Println(s.Stratum, s.Points[0].Deaths, s.Points[0].Population)
	}
	// Output:
	// Norway, female, 0-64 30 2000
	// Norway, female, 65+ 70 2000
}

func TestCalendarYearsSplitTheStraddlingWeeks(t *testing.T) {
	var rows []row
	for w := 1; w <= 53; w++ {
		rows = append(rows, row{f, "0", w, 7}, row{m, "0", w, 7})
	}
	annual := testenv.Must(build(append(rows[:len(rows)-1], row{f, "0", analysis.UnknownPeriod, 4})...)).CalendarYears()
	expect(t, annual, row{f, "0", 1, 366 + 4}, row{m, "0", 1, math.NaN()})
}

func TestCountsUseTheBoundsThatDeathsAndPopulationShare(t *testing.T) {
	b := analysis.NewBuilder(analysis.Annual)
	for _, age := range []string{"0", "1-4", "5-9", "10+", "total"} {
		b.Add(stratum(f, age), analysis.Point{Time: week(1), Deaths: 1, Population: math.NaN()})
	}
	for _, age := range []string{"0-4", "5-14", "15+"} {
		b.Add(stratum(f, age), analysis.Point{Time: week(1), Deaths: math.NaN(), Population: 10})
	}
	if got := fmt.Sprint(testenv.Must(b.Table()).Counts("NOR", f, week(1))); got != "[{0-4 2 10} {5+ 2 20}]" {
		t.Errorf("counts = %s", got)
	}
}
