package read_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

const stmfInput = `PopCode,Area,Year,Week,Sex,Age,AgeInterval,Deaths,Type,Access
NOR,1,2020,1,f,0,65,12.5,O,O
NOR,1,2020,1,f,65,+,1300,O,O
NOR,1,2020,1,f,TOT,,1312.5,O,O
NOR,1,2020,2,f,0,65,,O,O
NOR,1,2020,2,f,65,+,310,O,O
NOR,1,2020,UNK,f,UNK,,3,O,O
`

const stmfOutput = `#Short-term Mortality Fluctuations, pooled
#Invented numbers
CountryCode,Year,Week,Sex,D0_14,D15_64,D65_74,D75_84,D85p,DTotal,R0_14,R15_64,R65_74,R75_84,R85p,RTotal,Split,SplitSex,Forecast
DEUTNP,2020,1,f,2,10,20,30,40,102,0.00052,0.001,0.01,0.04,0.16,0.006,0,0,1
DEUTNP,2020,2,f,0,10,20,30,40,100,0,0.001,0.01,0.04,0.16,0.0059,0,0,1
`

const hmdDeaths = `Norway, Deaths (period 5x1), 	Last modified: 01 Jan 2021

  Year      Age     Female      Male     Total
  2019        0      10.00     12.00     22.00
  2019    1-109     900.50         .         .
  2019     110+       1.00      0.00      1.00
  2020        0      11.00     13.00     24.00
  2020    1-109     950.00    990.00   1940.00
  2020     110+       2.00      0.00      2.00
`

func input(name, content string) read.Input { return read.Input{Name: name, Content: []byte(content)} }

func point(table *analysis.Table, place analysis.Place, sex analysis.Sex, age string, year, period int) analysis.Point {
	s, _ := table.Find(analysis.Stratum{Place: place, Sex: sex, Age: testenv.Must(analysis.ParseAge(age))})
	return s.At(analysis.Time{Year: year, Period: period})
}

func TestSTMFInput(t *testing.T) {
	table := testenv.Must(read.Parse(input("x.csv", stmfInput)))
	testenv.Near(t, "deaths", point(table, "NOR", analysis.Female, "0-64", 2020, 1).Deaths, 12.5, 0)
	testenv.Near(t, "an empty cell", point(table, "NOR", analysis.Female, "0-64", 2020, 2).Deaths, math.NaN(), 0)
	testenv.Near(t, "unknown", point(table, "NOR", analysis.Female, "unknown", 2020, analysis.UnknownPeriod).Deaths, 3, 0)
	if len(table.Notes) > 0 {
		t.Errorf("a sound file has the notes %v", table.Notes)
	}
}

func TestSTMFInputBlemishes(t *testing.T) {
	table := testenv.Must(read.Parse(input("x.csv", `PopCode,Year,Week,Sex,Age,AgeInterval,Deaths
RUS,2020,1,f,1,5,2
RUS,2020,1,f,0,5,7
RUS,2020,1,f,5,5,30
RUS,2020,1,f,TOT,,39
a,2020,1,f,90,5,117
NOR,2020,1,f,0,5,1
NOR,2020,1,f,5,5,1
NOR,2020,1,f,TOT,,50
`)))
	for age, want := range map[string]float64{"0": 7, "1-4": 2, "5+": 30} {
		testenv.Near(t, age, point(table, "RUS", analysis.Female, age, 2020, 1).Deaths, want, 0)
	}
	testenv.Near(t, "the last group of a week that lacks rows", point(table, "NOR", analysis.Female, "5-9", 2020, 1).Deaths, 1, 0)
	notes := strings.Join(table.Notes.Lines(), "\n")
	for _, want := range []string{`code "a" in line 6`, "0-4 is read as 0,", "fall short of its stated total by 48"} {
		if !strings.Contains(notes, want) {
			t.Errorf("notes lack %q:\n%s", want, notes)
		}
	}
}

func TestSTMFOutputGivesExposure(t *testing.T) {
	table := testenv.Must(read.Parse(input("stmf.csv", stmfOutput)))
	for week := 1; week <= 2; week++ {
		testenv.Near(t, "exposure", point(table, "DEU", analysis.Female, "0-14", 2020, week).Population, 200000, 1e-12)
	}
	testenv.Near(t, "deaths", point(table, "DEU", analysis.Female, "85+", 2020, 2).Deaths, 40, 0)
}

func TestHMDFilesJoin(t *testing.T) {
	_, untitled, _ := strings.Cut(hmdDeaths, "\n\n")
	exposures := input("NOR.Exposures_5x1.txt", strings.NewReplacer("110+", "110",
		"950.00", "95000.00", "990.00", "99000.00", "1940.00", "194000.00").Replace(untitled))
	table := testenv.Must(read.Parse(input("any.txt", hmdDeaths), exposures))
	if p := point(table, "NOR", analysis.Female, "110+", 2020, 1); p.Deaths != 2 || p.Population != 2 {
		t.Errorf("joined point = %v", p)
	}
	testenv.Near(t, "a dot", point(table, "NOR", analysis.Male, "1-109", 2019, 1).Deaths, math.NaN(), 0)
	fromRates := testenv.Must(read.Parse(input("NOR/STATS/Mx_5x1.txt",
		"Year Age Female Male Total\n2020 0 0.5 0.25 0.375\n2020 1-109 0.01 0.01 0.01\n2020 110+ 1 . 1\n"), exposures))
	testenv.Near(t, "rate × exposure", point(fromRates, "NOR", analysis.Male, "0", 2020, 1).Deaths, 3.25, 0)
	januaries := testenv.Must(read.Parse(input("NOR.Population5.txt", untitled)))
	testenv.Near(t, "mean population", point(januaries, "NOR", analysis.Male, "0", 2019, 1).Population, 12.5, 0)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	testenv.Must(w.Write([]byte(stmfInput)))
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	want := fmt.Sprint(testenv.Must(read.Parse(input("x", stmfInput))))
	for name, content := range map[string]string{
		"gzip":          zipped.String(),
		"BOM and CRLF":  "\ufeff" + strings.ReplaceAll(stmfInput, "\n", "\r\n"),
		"Windows-1252":  "D\xe9c\xe8s\n" + stmfInput,
		"CR":            strings.ReplaceAll(stmfInput, "\n", "\r"),
		"UTF-16":        testenv.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(stmfInput)),
		"continental":   strings.NewReplacer(",", ";", ".", ",", "1300", "1.300").Replace(stmfInput),
		"thousands":     strings.ReplaceAll(stmfInput, "1300", `"1,300"`),
		"padded":        strings.ReplaceAll(strings.ToUpper(stmfInput), ",", " ,\u00a0"),
		"title, footer": "Deaths by week, Norway\n\n" + stmfInput + ",,,\nSource: the statistical office, 2021\n",
	} {
		if got, err := read.Parse(input("x", content)); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestErrorsNameFileLineAndCause(t *testing.T) {
	change := func(old, with string) string { return strings.Replace(stmfInput, old, with, 1) }
	for _, c := range []struct{ name, content, want string }{
		{"x.csv", change("310", "-3"), "x.csv:6: column Deaths: -3 is not a possible count"},
		{"x.csv", change("310", "3l0"), `x.csv:6: column Deaths: "3l0" is not a number`},
		{"x.csv", change("2020,2,f,65", "2020,54,f,65"), `x.csv:6: column Week: "54" is not a whole number from 1 to 53`},
		{"x.csv", change("2020,2,f,65", "2020,1,f,65"), "x.csv:6: Norway, female, 65+, 2020-W01 is given twice, here and in line 3"},
		{"x.csv", change("1,f,0", "1,2,0"), `x.csv:2: column Sex: "2" is not a sex`},
		{"x.csv", stmfInput[:len(stmfInput)-12], "x.csv:7: 5 values under a header of 10: the file seems cut short"},
		{"x.csv", stmfInput + "NO", "x.csv:8: 1 values under a header of 10: the file seems cut short"},
		{"x.csv", "PopCode;Year;Week;Sex;Age;AgeInterval;Deaths\nNOR;2020;1;f;0;+;1.234\n", `x.csv:2: column Deaths: "1.234" could hold`},
		{"x.csv", "<!DOCTYPE html><html>", "x.csv: this is a web page"},
		{"x.csv", "", "x.csv: the file is empty"},
		{"x.csv", change("NOR", "\xcc\xee\xf1\xea\xe2\xe0"), "x.csv: line 2 is in an encoding other than"},
		{"x.csv", "a,b\n1,2\n", `x.csv: not a known table`},
		{"x.txt", strings.Split(hmdDeaths, "  2020     110+")[0], "x.txt:8: 2020 lacks the age 110+"},
		{"SWE.Deaths_5x1.txt", hmdDeaths, "name and its title disagree"},
		{"x.txt", strings.Replace(hmdDeaths, "Deaths", "Death rates", 1), "x.txt: the file holds death rates"},
	} {
		if _, err := read.Parse(input(c.name, c.content)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("error = %v\n want %s", err, c.want)
		}
	}
	if _, err := read.Files("absent.csv"); err == nil || !strings.HasPrefix(err.Error(), "absent.csv: ") {
		t.Errorf("error = %v", err)
	}
}

func sumOfDeaths(table *analysis.Table) (sum float64) {
	for _, s := range table.Series {
		for _, p := range s.Points {
			if !math.IsNaN(p.Deaths) {
				sum += p.Deaths
			}
		}
	}
	return sum
}

func TestRealSTMFFilesSumAsInR(t *testing.T) {
	for name, want := range map[string]float64{
		"stmf/output-2021-05.RData": 143626968,   // sum(mocy$deaths, na.rm = TRUE)
		"stmf/input-2023-02.rds":    692872694.8, // sum(x$Deaths[x$PopCode != "a"])
		"stmf/USAstmfout.csv":       132579724,   // sum(read.csv(file)[, 5:10])
	} {
		table := testenv.Must(read.Files(testenv.Data(t, name)))
		testenv.Near(t, name, sumOfDeaths(table), want, 1e-10)
	}
}

func TestEveryRealSTMFInputAndHMDFileLoads(t *testing.T) {
	for _, path := range testenv.Must(filepath.Glob(testenv.Sample(t, "stmf-input") + "/*")) {
		if table, err := read.Files(path); err != nil || len(table.Places()) != 1 {
			t.Errorf("%s: %v", path, err)
		}
	}
	hmd := testenv.Must(read.Files(testenv.Must(filepath.Glob(testenv.Data(t, "hmd") + "/*"))...))
	for _, place := range hmd.Places() {
		all := hmd.Select(analysis.Selection{Places: []analysis.Place{place}, Years: analysis.Year(2015)}).Regroup(analysis.OpenScale(0))
		if p := point(all, place, analysis.Female, "total", 2015, 1); !(p.Deaths/p.Population > 0.004 && p.Deaths/p.Population < 0.016) {
			t.Errorf("%s: %v", place, p)
		}
	}
	if len(hmd.Places()) != 37 {
		t.Errorf("%d places, want 37", len(hmd.Places()))
	}
}

func ExampleParse() {
	table, err := read.Parse(read.Input{Name: "NORstmf.csv", Content: []byte(stmfInput)})
	fmt.Println(table.Places(), table.Ages(), err)
	// Output: [NOR] [0-64 65+] <nil>
}
