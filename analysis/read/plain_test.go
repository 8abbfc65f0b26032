package read_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func parseText(text string) (*analysis.Table, error) {
	return read.Parse(read.Input{Name: "t.csv", Content: []byte(text)})
}

func TestAPlainTableAsPeopleSaveIt(t *testing.T) {
	const clean = "place,sex,age,year,week,deaths\nNOR,female,85+,2020,53,1200\nNOR,female,85+,2021,1,30\n"
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if testenv.Must(w.Write([]byte(clean))); w.Close() != nil {
		t.Fatal("gzip failed")
	}
	book := excelize.NewFile()
	for i, row := range [][]any{{"Deaths in Norway"}, {}, {"Country", "Sex", "Age", "Week ending", "Deaths"}, {"Norway", "F", "85+", 44199, 1200}, {"Norway", "F", "85+", 44206, "30"}, {"Source: SSB"}} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	want := fmt.Sprint(testenv.Must(parseText(clean)).Series)
	for _, text := range []string{
		packed.String(), testenv.Must(book.WriteToBuffer()).String(),
		"Deaths by week\n\nCountry;Gender;Age group;Year-week;Number of deaths\r\nnorway;Women;85 and over;2021-W01;30\r\nNO;F;Y_GE85;2020W53;1.200\r\n\r\nSource: SSB\r\n",
		"week_start\tdeaths\tage\tsex\tplace\n28/12/2020\t1 200\t≥85\tf\tNOR\n04/01/2021\t30\t≥85\tf\tNOR\n",
		"place,sex,age,date,deaths\nNOR,female,85+,\"December 31, 2020\",\"1,200\"\nNOR,female,85+,7 Jan 2021,30\nTotal,,,,1230\n",
		clean + "NOR,female,85+,2020,Total,1200\nTotal,female,85+,2021,1,30\n",
	} {
		if table, err := parseText(text); err != nil || fmt.Sprint(table.Series) != want {
			t.Errorf("%.60q gave %v, %v", text, table, err)
		}
	}
}

func TestTheCalendarIsRecognised(t *testing.T) {
	for text, want := range map[string]string{
		"date,deaths\n2020-02-28,1\n2020-02-29,1\n":                         "daily 2020-02-28",
		"date,deaths\n2020-01-31,1\n2020-02-29,1\n":                         "monthly 2020-01",
		"year,month,deaths\n2020,March,1\n":                                 "monthly 2020-03",
		"month,deaths\n2020-03,1\n":                                         "monthly 2020-03",
		"year,week,deaths\n2020,1.2E+01,1\n":                                "iso 2020-W12",
		"year,deaths\n2020,1\n":                                             "annual 2020",
		"year,week,deaths\n2015,53,1\n":                                     "iso 2015-W53",
		"mmwr_year,mmwr_week,deaths\n2014,53,1\n":                           "mmwr 2014-W53",
		"week ending,deaths\n2015-01-03,1\n2015-01-10,1\n":                  "mmwr 2014-W53",
		"week_start,deaths\n2014-12-28,1\n2015-01-04,1\n":                   "mmwr 2014-W53",
		"date,deaths\n2016-01-03,1\n2016-01-10,1\n":                         "iso 2015-W53",
		"year,week,date,deaths\n2020,1,2020-01-01,1\n2020,1,2020-01-02,1\n": "daily 2020-01-01",
	} {
		table := testenv.Must(parseText(text))
		if got := string(table.Calendar) + " " + table.Calendar.Format(table.Series[0].Points[0].Time); got != want {
			t.Errorf("%q is %s, want %s", text, got, want)
		}
	}
	asked := testenv.Must(read.Parse(read.Input{Content: []byte("year,week,deaths\n2014,53,1\n"), Calendar: analysis.MMWRWeeks}))
	testenv.Near(t, "week 53 of 2014", asked.Series[0].Points[0].Deaths, 1, 0)
}

func TestWhatIsAmbiguousOrWrongIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"date,deaths\n01/02/2020,1\n01/03/2020,1\n": "t.csv:2: column date: \"01/02/2020\" could have the day or the " +
			"month first; write",
		"year,week,deaths\n2020,1,1\n2020,1,2\n": "t.csv:3: All places, total, total, 2020-W01 is given twice, " +
			"here and in line 2",
		"year,week,deaths\n2020,1,-1\n": "t.csv:2: column deaths: -1 is not a possible count",
		"year,week,deaths\n2014,53,1\n": "t.csv:2: column week: 2014 has no week 53 by ISO, " +
			"though it has if weeks run from Sunday",
		"year,age,deaths\n2020,0-15,1\n2020,15-64,1\n":           "t.csv:3: the ages 0-15 and 15-64 overlap",
		"year,age,deaths\n2020,65+,9\n2020,85+,1\n":              "t.csv:3: the ages 65+ and 85+ overlap",
		"year,age,deaths\n2020,0,1\n2020,01-Apr,1\n":             "t.csv:3: column age: \"01-Apr\" is a date: a spreadsheet",
		"year,age,deaths\n2020,0,1\n2020,43834,1\n":              "t.csv:3: column age: \"43834\" is a date",
		"year,deaths,Deaths\n2020,1,2\n":                         "t.csv:1: there are two columns",
		"week,deaths\n1,5\n":                                     "t.csv: nothing gives the year",
		"<!DOCTYPE html><table><tr><td>year</td></tr></table>\n": "t.csv: this is a web page",
	} {
		if _, err := parseText(text); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestBareAgesStartGroups(t *testing.T) {
	if got := testenv.Must(parseText("year,age,deaths\n2020,0,1\n2020,15,1\n2020,65,1\n")).Ages().Label(); got != "0–14, 15–64, ≥65" {
		t.Error(got)
	}
}

func TestSamplesAddUpToTheirTotals(t *testing.T) {
	for name, want := range map[string]struct {
		calendar analysis.Calendar
		stratum  analysis.Stratum
		note     string
	}{
		"cdc/deaths-by-sex-age-week.csv":  {calendar: analysis.MMWRWeeks, stratum: analysis.Stratum{Place: "USA"}},
		"eurostat/demo_r_mwk_20.xlsx":     {calendar: analysis.ISOWeeks, stratum: analysis.Stratum{Place: "DEU"}, note: "provisional"},
		"eurostat/demo_r_mwk_ts-2020.tsv": {calendar: analysis.ISOWeeks, stratum: analysis.Stratum{Place: "BEL"}, note: "provisional"},
		"ons/weekly-2020.xlsx":            {calendar: analysis.ISOWeeks, stratum: analysis.Stratum{Place: "GB-EAW"}, note: "short of its stated total by 9 deaths"},
		"r/xz-compressed.rds":             {calendar: analysis.Annual, stratum: analysis.Stratum{Place: "AUS"}, note: "taken as deaths"},
	} {
		table := testenv.Must(read.Files(testenv.Sample(t, name)))
		if notes := strings.Join(table.Notes.Lines(), " "); table.Calendar != want.calendar || !strings.Contains(notes, want.note) {
			t.Errorf("%s: calendar %s, notes %.300q", name, table.Calendar, notes)
		}
		// The widest strata that the file states are summed against its narrowest.
		var stated, parts float64
		// From 2024 Eurostat withholds some of Germany's young ages.
		own := table.Select(analysis.Selection{Places: []analysis.Place{want.stratum.Place}, Years: analysis.Years{First: 2000, Last: 2023}})
		hasSex := len(own.Select(analysis.Selection{Sexes: []analysis.Sex{analysis.Female}}).Series) > 0
		_, hasTotal := own.Find(analysis.Stratum{Place: want.stratum.Place, Sex: analysis.BothSexes, Age: analysis.AllAges})
		for _, s := range own.Series {
			deaths, _ := s.Total()
			if s.Sex == analysis.BothSexes && (s.Age == analysis.AllAges || !hasTotal) {
				stated += deaths
			} else if (s.Sex != analysis.BothSexes) == hasSex && (s.Age != analysis.AllAges || len(own.Ages()) == 0) {
				parts += deaths
			}
		}
		if !(stated > 0) || math.Abs(parts/stated-1) > 1e-4 {
			t.Errorf("%s: the parts sum to %.1f, and the total is %.1f", name, parts, stated)
		}
	}
}
