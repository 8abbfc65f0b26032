package villani_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/villani"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

func TestSMRsAreReproduced(t *testing.T) {
	set := testenv.Must(villani.Definition().Build(study.Folder(testenv.Data(t, ""))))
	computed, two := studytest.Find(t, set, "table:1").Data, exhibit.Fixed(2)
	cells := map[string]map[string]float64{}
	for place, row := range studytest.Printed(t, "printed/1.csv", 1) {
		for _, wave := range []string{"first", "later", "overall"} {
			if place != "ITA" {
				cells[place+wave] = map[string]float64{"printed": row[wave], "own": computed.Lookup(place, wave)}
			}
		}
	}
	studytest.AtLeast(t, "SMR equal", 88, 90, cells, func(_ string, c map[string]float64) bool { return two(c["own"]) == two(c["printed"]) })
	young := studytest.Find(t, set, "table:S4").Data
	studytest.AtLeast(t, "SMR at 0–69 equal", 15, 16, studytest.Printed(t, "printed/S4.csv", 1), func(place string, c map[string]float64) bool {
		return two(young.Lookup(place, "smr_young")) == two(c["smr_young"])
	})
	if !strings.HasSuffix(set.Values["trough"], "August 2020") {
		t.Errorf("the trough is %s", set.Values["trough"])
	}
	if notes := studytest.Find(t, set, "table:recomputed-correlations").Notes; strings.Contains(strings.Join(notes, ""), "not recomputed") {
		t.Errorf("notes = %q", notes)
	}
	studytest.Sound(t, set)
}

func TestWithoutAnyFile(t *testing.T) {
	set := testenv.Must(villani.Definition().Build(study.NoFiles()))
	studytest.Sound(t, set)
	table := studytest.Find(t, set, "table:2").Data
	studytest.AtLeast(t, "rho within 0.015", 28, 30, studytest.Printed(t, "printed/2.csv", 2), func(row string, c map[string]float64) bool {
		return math.Abs(table.Lookup(row, "rho")-c["rho"]) <= 0.015
	})
	later := studytest.Find(t, set, "figure:4").Data
	if got := fmt.Sprintf("%s %.2f, %s %.3f: %.3f %.3f %.3f", later.Rows[0][1], later.Lookup("1", "threshold"), later.Rows[2][1], later.Lookup("3", "threshold"),
		later.Lookup("2", "mean"), later.Lookup("6", "mean"), later.Lookup("7", "mean")); got != "Life expectancy 80.15, HDI 0.935: 1.755 0.989 0.463" || len(later.Rows) != 5 {
		t.Errorf("the later waves' tree is %s", got)
	}
	for _, id := range []string{"table:1", "table:2", "table:S4", "figure:1", "figure:2", "figure:3", "figure:4"} {
		if notes := studytest.Find(t, set, id).Notes; !strings.Contains(notes[0], "not recomputed") || set.Stamp != "" {
			t.Errorf("%s does not say that it rests on printed SMRs: %q", id, notes)
		}
	}
}

func TestANamedFolderNeverFallsBack(t *testing.T) {
	if _, err := villani.Definition().Build(study.Folder(t.TempDir())); err == nil {
		t.Error("an empty folder was accepted")
	}
}

func ExampleStudy_Correlations() {
	all, _ := villani.New(study.NoFiles(), villani.Paper()).Correlations()
	fmt.Printf("%.2f %.2f\n", all.Of[villani.First]["hdi"].Rho, all.Of[villani.Later]["hdi"].Rho)
	// Output: 0.41 -0.67
}
