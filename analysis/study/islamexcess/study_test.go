package islamexcess_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/islamexcess"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

func TestThePaperIsReproduced(t *testing.T) {
	set := testenv.Must(islamexcess.Definition().Build(study.Folder(testenv.Data(t, ""))))
	s3, s4 := studytest.Find(t, set, "table:S3").Data, studytest.Find(t, set, "table:S4").Data
	studytest.AtLeast(t, "S3 inside the printed interval", 285, 290, studytest.Printed(t, "printed/S3.csv", 3), func(row string, printed map[string]float64) bool {
		return printed["lower"] <= s3.Lookup(row, "excess") && s3.Lookup(row, "excess") <= printed["upper"]
	})
	studytest.AtLeast(t, "S4 within 0.002", 55, 58, studytest.Printed(t, "printed/S4.csv", 2), func(row string, printed map[string]float64) bool {
		return math.Abs(s4.Lookup(row, "mad")-printed["mad"]) <= 0.002
	})
	// An independent script in R gave 983,393.
	testenv.Near(t, "total", studytest.Find(t, set, "table:sound-intervals").Data.Lookup("total", "excess"), 983393, 1e-5)
	testenv.Near(t, "countries of Figure S6", float64(len(studytest.Find(t, set, "figure:S6").Data.Rows)/10), 22, 0)
	studytest.Sound(t, set)
}

func demonstration() *islamexcess.Study {
	data := study.Demonstration()
	return islamexcess.New(data, islamexcess.Default(data))
}

func TestTheTrueExcessIsRecovered(t *testing.T) {
	weeks := analysis.Span{First: analysis.Time{Year: 2020, Period: 1}, Last: analysis.Time{Year: 2020, Period: 52}}
	totals := testenv.Must(demonstration().Totals())
	var all float64
	for _, total := range totals[:len(totals)-1] {
		truth := demo.TrueExcess(total.Stratum, weeks)
		all += truth
		t.Logf("%s: %.0f (%.0f to %.0f), truth %.0f", total.Place, total.Sound.Value, total.Sound.Lower, total.Sound.Upper, truth)
		if math.Abs(total.Excess.Value-truth) > 0.03*total.Expected {
			t.Errorf("%s: the estimate %.0f is over 3%% of expected deaths from the truth, %.0f", total.Place, total.Excess.Value, truth)
		}
	}
	sum := totals[len(totals)-1].Sound
	t.Logf("all: %.0f (%.0f to %.0f), truth %.0f", sum.Value, sum.Lower, sum.Upper, all)
	if !sum.Covers(all) {
		t.Errorf("the interval of the total, %v, misses the truth, %.0f", sum, all)
	}
}

func TestTheDemonstrationHasEveryExhibit(t *testing.T) {
	set := testenv.Must(demonstration().Supplement())
	studytest.Sound(t, set)
	if len(set.Exhibits) != 8+20 || set.Stamp == "" {
		t.Errorf("%d exhibits, stamped %q", len(set.Exhibits), set.Stamp)
	}
	testenv.Near(t, "missing weeks", studytest.Find(t, set, "table:data-quality").Data.Lookup("XAC", "missing"), 2, 0)
	testenv.Near(t, "the rate of a year with a gap", studytest.Find(t, set, "figure:S4A").Data.Lookup("XAC male 0-14 2018", "rate"), math.NaN(), 0)
	if notes := strings.Join(studytest.Find(t, set, "figure:S6").Notes, " "); !strings.Contains(notes, "Far Austrel: left out") {
		t.Errorf("notes of Figure S6 = %q", notes)
	}
	// The months of Figure S1 add up to the year of Table S3, but for the population's growth.
	var months float64
	for month := 1; month <= 12; month++ {
		months += studytest.Find(t, set, "figure:S1E").Data.Lookup(fmt.Sprint("XAA male 85+ 2020 ", month), "rate")
	}
	s3 := studytest.Find(t, set, "table:S3").Data
	crude := studytest.Find(t, set, "figure:S4E").Data.Lookup("XAA male 85+ 2020", "rate")
	testenv.Near(t, "sum of months", months, crude*s3.Lookup("XAA male 85+", "excess")/s3.Lookup("XAA male 85+", "observed"), 0.005)
}

// writeAsProvider writes the pinned tables again in the layout of STMF's own output.
func writeAsProvider(t *testing.T, places ...analysis.Place) *study.Data {
	t.Helper()
	paper := islamexcess.Paper()
	deaths := testenv.Must(read.Files(testenv.Data(t, paper.Deaths[0])))
	exposures := testenv.Must(read.Files(testenv.Data(t, paper.Exposures[0])))
	var b strings.Builder
	b.WriteString("#Title\n#Title\nCountryCode,Year,Week,Sex,D0_14,D15_64,D65_74,D75_84,D85p,DTotal,R0_14,R15_64,R65_74,R75_84,R85p,RTotal\n")
	for _, place := range places {
		for _, sex := range study.Sexes {
			for _, week := range analysis.ISOWeeks.Periods(analysis.Years{First: 2016, Last: 2020}) {
				var counts, rates string
				for _, age := range paper.Ages {
					d, _ := deaths.Find(analysis.Stratum{Place: place, Sex: sex, Age: age})
					e, _ := exposures.Find(d.Stratum)
					counts += fmt.Sprint(d.At(week).Deaths, ",")
					rates += fmt.Sprint(52*d.At(week).Deaths/e.At(analysis.Time{Year: week.Year, Period: 1}).Population, ",")
				}
				fmt.Fprintf(&b, "%s,%d,%d,%c,%s,%s\n", place.HMDCode(), week.Year, week.Period, sex[0], counts, rates)
			}
		}
	}
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "stmf"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, islamexcess.ProviderFile), []byte(b.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	return study.Folder(dir)
}

func TestTheProvidersCSVServesInPlaceOfTheRTables(t *testing.T) {
	data := writeAsProvider(t, "EST", "DEU")
	got := testenv.Must(islamexcess.New(data, islamexcess.Default(data)).TableS3())
	want := testenv.Must(islamexcess.New(study.Folder(testenv.Data(t, "")), islamexcess.Paper()).TableS3())
	for _, row := range got.Data.Rows {
		name := got.Data.RowName(row)
		testenv.Near(t, name, got.Data.Lookup(name, "excess"), want.Data.Lookup(name, "excess"), 1e-8)
	}
	if len(got.Data.Rows) != 20 || !strings.Contains(strings.Join(got.Notes, " "), "Austria, Belgium") {
		t.Errorf("%d rows, with the notes %q", len(got.Data.Rows), got.Notes)
	}
}

func TestOtherPlacesAndYears(t *testing.T) {
	config := islamexcess.Paper()
	config.Deaths, config.Exposures, config.DetailedDeaths = []string{"stmf/USAstmfout.csv"}, []string{"stmf/USAstmfout.csv"}, nil
	config.Places, config.Period = []analysis.Place{"USA"}, analysis.Years{First: 2022, Last: 2023}
	set := testenv.Must(islamexcess.New(study.Folder(testenv.Data(t, "")), config).Supplement())
	studytest.Sound(t, set)
	if score := studytest.Find(t, set, "table:sound-intervals").Data.Lookup("USA", "p_score"); !(score > 2 && score < 20) {
		t.Errorf("P-score = %v", score)
	}
}

func TestAConfigurationThatCannotWorkIsRefused(t *testing.T) {
	data := study.Demonstration()
	for want, change := range map[string]func(*islamexcess.Config){
		"must come before": func(c *islamexcess.Config) { c.Train.Last = 2020 },
		"no files":         func(c *islamexcess.Config) { c.Deaths = nil },
		"has no place":     func(c *islamexcess.Config) { c.Places = []analysis.Place{"NOR"} },
		"no weekly deaths": func(c *islamexcess.Config) { c.Deaths = c.Exposures },
	} {
		config := islamexcess.Default(data)
		change(&config)
		if _, err := islamexcess.New(data, config).Supplement(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error = %v, want one with %q", err, want)
		}
	}
}

func Example() {
	data := study.Demonstration()
	config := islamexcess.Default(data)
	config.Places = config.Places[:2]
	table, err := islamexcess.New(data, config).TableS3()
	fmt.Println(table.Title, len(table.Data.Rows), err)
	// Output: Excess deaths in 2020, by age and sex 20 <nil>
}
