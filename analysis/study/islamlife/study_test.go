package islamlife_test

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/islamlife"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

func TestThePaperIsReproduced(t *testing.T) {
	set := testenv.Must(islamlife.Definition().Build(study.Folder(testenv.Data(t, ""))))
	s2, s3 := studytest.Find(t, set, "table:S2").Data, studytest.Find(t, set, "table:S3").Data
	printed := studytest.Printed(t, "printed/S2.csv", 2)
	studytest.AtLeast(t, "observed within 0.15", 96, 111, printed, func(row string, p map[string]float64) bool {
		return math.Abs(s2.Lookup(row, "observed")-p["observed"]) <= 0.15
	})
	studytest.AtLeast(t, "expected within 0.1", 92, 111, printed, func(row string, p map[string]float64) bool {
		return math.Abs(s2.Lookup(row, "expected")-p["expected"]) <= 0.1
	})
	studytest.AtLeast(t, "difference inside the printed interval", 96, 111, printed, func(row string, p map[string]float64) bool {
		return p["lower"] <= s2.Lookup(row, "difference") && s2.Lookup(row, "difference") <= p["upper"]
	})
	studytest.AtLeast(t, "years lost within 2%", 92, 111, studytest.Printed(t, "printed/S3.csv", 2), func(row string, p map[string]float64) bool {
		return math.Abs(s3.Lookup(row, "observed")/p["observed"]-1) <= 0.02
	})
	testenv.Near(t, "rows of Figure S2", float64(len(studytest.Find(t, set, "figure:S2").Data.Rows)), 2232, 0)
	t.Log(set.Values["widening"], set.Values["total-widening"])
	studytest.Sound(t, set)
}

func demonstration() *exhibit.Set {
	return testenv.Must(islamlife.Definition().Build(study.Demonstration()))
}

func TestTheDemonstration(t *testing.T) {
	set := demonstration()
	studytest.Sound(t, set)
	s2, parts := studytest.Find(t, set, "table:S2").Data, studytest.Find(t, set, "figure:decomposition").Data
	var sum float64
	for _, age := range islamlife.Paper().Ages {
		sum += parts.Lookup("XAA male "+age.String(), "years")
	}
	testenv.Near(t, "the decomposition's sum", sum, s2.Lookup("XAA male", "difference"), 1e-9)
	if hit, spared := s2.Lookup("XAA total", "difference"), s2.Lookup("XAF total", "difference"); !(hit < -0.5 && spared > 0) {
		t.Errorf("the country with a large wave changes by %v, and that with a deficit by %v", hit, spared)
	}
}

func TestDrawsDoNotDependOnTheCores(t *testing.T) {
	many := studytest.Find(t, demonstration(), "table:sound-intervals").Data
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if one := studytest.Find(t, demonstration(), "table:sound-intervals").Data; fmt.Sprint(one) != fmt.Sprint(many) {
		t.Error("the intervals differ")
	}
}

// Finland's annual files have 2020, so ending them early shows what the road through weeks costs.
func TestAYearFromWeeksIsCloseToTheAnnualOne(t *testing.T) {
	config := islamlife.Paper()
	config.Places = []analysis.Place{"FIN"}
	whole := testenv.Must(islamlife.New(study.Folder(testenv.Data(t, "")), config).TableS2())
	for i, name := range []string{"FIN.Deaths_5x1.txt", "FIN.Exposures_5x1.txt"} {
		early, _, _ := strings.Cut(string(testenv.Must(os.ReadFile(testenv.Data(t, "hmd/"+name)))), "  2020 ")
		config.Annual = append(config.Annual[:i], testenv.WriteFile(t, name, early))
	}
	fromWeeks := testenv.Must(islamlife.New(study.Folder(testenv.Data(t, "")), config).TableS2())
	testenv.Near(t, "difference", fromWeeks.Data.Lookup("FIN total", "observed")-whole.Data.Lookup("FIN total", "observed"), 0, 0.05)
	if !strings.Contains(strings.Join(fromWeeks.Notes, " "), "summed from weeks") {
		t.Errorf("notes = %q", fromWeeks.Notes)
	}
}

func Example() {
	data := study.Demonstration()
	table, err := islamlife.New(data, islamlife.Default(data)).TableS2()
	fmt.Println(table.Title, len(table.Data.Rows), err)
	// Output: Observed and expected life expectancy in 2020 18 <nil>
}
