package bilinski_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/bilinski"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

func TestEveryCellEqualsTheAuthors(t *testing.T) {
	data := study.Folder(testenv.Data(t, ""))
	set := testenv.Must(bilinski.Definition().Build(data))
	cells := 0
	for id, columns := range map[string][3][2]string{
		"1": {{"rate2020-02-01", "total2020-02-01"}, {"rate2020-05-10", "total2020-05-10"}, {"rate2020-06-07", "total2020-06-07"}},
		"2": {{"excess2", "total2"}, {"excess20", "total20"}, {"excess24", "total24"}},
	} {
		computed := studytest.Find(t, set, "table:"+id).Data
		err := data.Records("bilinski/published-table"+id+".csv", []string{"location_name"}, func(r read.Record) {
			for i, period := range []string{"start", "may10", "jun7"} {
				row, whole := string(r.Place("location_name"))+" "+period, exhibit.Fixed(0)
				got := fmt.Sprintf("%s %s (%s)", exhibit.Fixed(1)(computed.Lookup(row, "rate")), whole(computed.Lookup(row, "difference")), whole(computed.Lookup(row, "percent")))
				if want := exhibit.Fixed(1)(r.Number(columns[i][0])) + " " + strings.ReplaceAll(r.Text(columns[i][1]), "-", "−"); got != want {
					t.Errorf("Table %s, %s: %s, want %s", id, row, got, want)
				}
				cells += 3
			}
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	testenv.Near(t, "cells", float64(cells), 306, 0)
	studytest.Sound(t, set)
}

// testdata/glm.R wrote the answers.
func TestRegressionsAgreeWithR(t *testing.T) {
	set := testenv.Must(bilinski.Definition().Build(study.Folder(testenv.Data(t, ""))))
	answers := studytest.Printed(t, "testdata/glm.csv", 3)
	testenv.Near(t, "answers", float64(len(answers)), 3*(18+14+14), 0)
	for name, want := range answers {
		id, row, _ := strings.Cut(name, " ")
		got := studytest.Find(t, set, "table:"+id).Data
		testenv.Near(t, name, math.Log(got.Lookup(row, "ratio")), want["log_ratio"], 1e-6)
		testenv.Near(t, name+" dispersion", got.Lookup(row, "dispersion"), want["dispersion"], 1e-6)
		if id != "sound-ratios" {
			testenv.Near(t, name+" error", math.Log(got.Lookup(row, "upper")/got.Lookup(row, "ratio"))/analysis.Z95/want["se"], 1, 1e-6)
		}
	}
}

func TestTheReferenceIsConfiguration(t *testing.T) {
	data := study.Demonstration()
	c := bilinski.Default(data)
	c.Reference = "XAD"
	set := testenv.Must(bilinski.New(data, c).Supplement())
	studytest.Sound(t, set)
	table := studytest.Find(t, set, "table:1").Data
	testenv.Near(t, "its own difference", table.Lookup("XAD may10", "difference"), 0, 0)
	own, other := table.Lookup("XAD start", "rate"), table.Lookup("XAA start", "rate")
	testenv.Near(t, "percent", table.Lookup("XAA start", "percent"), 100*(1-other/own), 1e-9)

	c.Reference = "NOR"
	if _, err := bilinski.New(data, c).Table1(); err == nil || !strings.Contains(err.Error(), "Norway") {
		t.Errorf("a reference without data gave %v", err)
	}
}

func ExampleStudy_Places() {
	data := study.Demonstration()
	places, _ := bilinski.New(data, bilinski.Default(data)).Places()
	fmt.Println(len(places), places[0].Name())
	// Output: 6 Aldermark
}
