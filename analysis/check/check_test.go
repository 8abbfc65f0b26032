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

func readText(t *testing.T, text string) (*analysis.Table, error) {
	t.Helper()
	return read.Files(testenv.WriteFile(t, "deaths.csv", text))
}

func TestALastYearThatIsHalfReportedIsNoted(t *testing.T) {
	for name, c := range map[string]struct {
		causes  []string
		deaths  []int
		isNoted bool
	}{
		"half a year":           {nil, []int{9000, 9100, 9050, 10400, 4700}, true},
		"half a year, by cause": {[]string{"Cancer", "Stroke"}, []int{9000, 9100, 9050, 10400, 4700}, true},
		"after a pandemic":      {nil, []int{9000, 9100, 13000, 14000, 8800}, false},
		"a village":             {nil, []int{20, 24, 22, 25, 10}, false},
		"one cause":             {[]string{"Influenza"}, []int{9000, 9100, 9050, 10400, 900}, false},
		"too few years":         {nil, []int{9000, 9100, 4700}, false},
	} {
		text := "place,year,deaths\n"
		if c.causes != nil {
			text = "place,year,deaths,cause\n"
		}
		for i, deaths := range c.deaths {
			row := fmt.Sprintf("Town,%d,%d", 2022-len(c.deaths)+i, deaths)
			if c.causes == nil {
				text += row + "\n"
			}
			for _, cause := range c.causes {
				text += row + "," + cause + "\n"
			}
		}
		notes := check.PartYears(testenv.Must(readText(t, text)))
		if isNoted := len(notes) == 1 && notes[0].IsGrave && notes[0].Years == analysis.Year(2021); isNoted != c.isNoted {
			t.Errorf("%s has the notes %v", name, notes)
		}
	}
}

func TestNoYearOfHistoryIsTakenForAPartOfOne(t *testing.T) {
	for pair := range slices.Chunk(testenv.Must(filepath.Glob(testenv.Data(t, "hmd")+"/*")), 2) {
		sums := testenv.Must(read.Files(pair...)).Sums(false, false)
		table := &analysis.Table{Calendar: analysis.Annual, Series: []analysis.Series{sums[0].Series}}
		for year := range table.Years().All() {
			upTo := table.Select(analysis.Selection{Years: analysis.Years{First: table.Years().First, Last: year}})
			if notes := check.PartYears(upTo); len(notes) > 0 {
				t.Errorf("%s: %v", pair[0], notes.Lines())
			}
		}
	}
}

func TestRowsThatOnlyASmallStratumLacksMayBeZerosThoughItsCountsAreRounded(t *testing.T) {
	for young, isWarned := range map[int]bool{6: true, 60: false} {
		text := "year,month,age,deaths\n"
		for i := range 36 {
			text += fmt.Sprintf("%d,%d,65+,%d\n", 2017+i/12, 1+i%12, 300+3*(i%5))
			if i%4 != 2 {
				text += fmt.Sprintf("%d,%d,0-64,%d\n", 2017+i/12, 1+i%12, young*(i%2))
			}
		}
		isOnZeros := func(n analysis.Note) bool { return n.IsGrave && strings.Contains(n.Text, "--zeros") }
		if notes := testenv.Must(readText(t, text)).Notes; slices.ContainsFunc(notes, isOnZeros) != isWarned {
			t.Errorf("with counts of %d the notes are %v", young, notes.Lines())
		}
	}
}

func TestTheUnitThatARefusalProposesReadsTheFile(t *testing.T) {
	for unit, people := range map[string]string{"thousands": "17400", "millions": "17.4"} {
		row := "2019,151885," + people + "\n"
		_, err := readText(t, "year,deaths,population\n"+row)
		if err == nil || !strings.Contains(err.Error(), "population ("+unit+")") {
			t.Errorf("a population in %s gives %v", unit, err)
		}
		table := testenv.Must(readText(t, "year,deaths,population ("+unit+")\n"+row))
		testenv.Near(t, unit, table.Series[0].Points[0].Population, 17.4e6, 1e-9)
	}
}
