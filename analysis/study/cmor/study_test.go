package cmor_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/cmor"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/internal/testenv/studytest"
)

func TestThePaperIsReproduced(t *testing.T) {
	set := testenv.Must(cmor.Definition().Build(study.Folder(testenv.Data(t, ""))))
	printed := map[string]map[string]float64{}
	for _, id := range []string{"S4", "S5"} {
		computed := studytest.Find(t, set, "table:"+id).Data
		for place, row := range studytest.Printed(t, "printed/"+id+".csv", 1) {
			if row["own expected"], row["own p_score"] = computed.Lookup(place, "expected"), computed.Lookup(place, "p_score"); !math.IsNaN(row["own p_score"]) {
				printed[id+place] = row
			}
		}
	}
	studytest.AtLeast(t, "P-score within 1 point", 25, 34, printed, func(_ string, r map[string]float64) bool { return math.Abs(r["own p_score"]-r["p_score"]) <= 1 })
	studytest.AtLeast(t, "expected within 2%", 29, 34, printed, func(_ string, r map[string]float64) bool { return math.Abs(r["own expected"]/r["expected"]-1) <= 0.02 })
	s4 := studytest.Find(t, set, "table:S4")
	for column, want := range map[string]string{"observed": "521.7", "expected": "439.9", "expected_lower": "433.7", "expected_upper": "446.3"} {
		if got := exhibit.Fixed(1)(s4.Data.Lookup("ESP", column)); got != want {
			t.Errorf("Spain's %s = %s, want %s", column, got, want)
		}
	}
	if !strings.HasPrefix(s4.Notes[0], "Brazil, Cyprus, Georgia, Kazakhstan, Mauritius, Peru, Ukraine: absent") {
		t.Errorf("notes = %q", s4.Notes)
	}
	testenv.Near(t, "rows of crude P-scores", float64(len(studytest.Find(t, set, "table:crude-p-scores").Data.Rows)), 14, 0)
	testenv.Near(t, "Israel from 65", studytest.Find(t, set, "table:S10").Data.Lookup("ISR 65+", "observed"), math.NaN(), 0)
	studytest.Sound(t, set)
}

// R, on the CSV of Weeks: lmer(z ~ scale(incidence) * scale(vaccinated) + scale(stringency) + (1 | place), w[w$year == 2021 & w$z <= 15, ])
func TestTheMixedModelAgreesWithLme4OnTheSameRows(t *testing.T) {
	want := []float64{1.8449456, 1.2854643, -0.44197644, 0.18239389, -0.48475687,
		0.30622795, 0.062319471, 0.10404198, 0.09254261, 0.055140341, 1.5507509, 2.2223748}
	fit := testenv.Must(cmor.New(study.Folder(testenv.Data(t, "")), cmor.Paper()).MixedModel(2021))
	for j, term := range fit.Terms {
		testenv.Near(t, term.Name, term.Estimate, want[j], 1e-5)
		testenv.Near(t, term.Name+" error", term.StandardError, want[5+j], 1e-5)
	}
	testenv.Near(t, "group variance", fit.GroupVariance, want[10], 1e-4)
	testenv.Near(t, "residual variance", fit.ResidualVariance, want[11], 1e-5)
}

func TestAnAbsentCountryIsAddedByConfigurationAlone(t *testing.T) {
	config := cmor.Paper()
	config.Keep("BRA", "ESP")
	own := strings.ReplaceAll(string(demo.STMFOutput("XAB")), "XAB", "BRA")
	config.Country("BRA").Deaths, config.Country("BRA").Ages = []string{testenv.WriteFile(t, "brazil.csv", own)}, analysis.OpenScale(0, 15, 65)
	set := testenv.Must(cmor.New(study.Folder(testenv.Data(t, "")), config).Supplement())
	if s4 := studytest.Find(t, set, "table:S4"); !(s4.Data.Lookup("BRA", "p_score") > 4) || len(s4.Notes) > 0 {
		t.Errorf("P-score %v, notes %q", s4.Data.Lookup("BRA", "p_score"), s4.Notes)
	}
}

func TestTheDemonstration(t *testing.T) {
	set := testenv.Must(cmor.Definition().Build(study.Demonstration()))
	studytest.Sound(t, set)
	if incidence := studytest.Find(t, set, "table:2").Data.Lookup("2020 incidence", "lower"); !(incidence > 0) {
		t.Errorf("cases lead deaths in the simulation, but their interval starts at %v", incidence)
	}
	sound := studytest.Find(t, set, "table:sound-intervals").Data
	testenv.Near(t, "the sound interval's middle", (sound.Lookup("XAA 2020", "lower")+sound.Lookup("XAA 2020", "upper"))/2, sound.Lookup("XAA 2020", "excess"), 1e-6)
}

func Example() {
	data := study.Demonstration()
	table, err := cmor.New(data, cmor.Default(data)).TableS6()
	fmt.Println(table.Title, len(table.Data.Rows), err)
	// Output: Observed and expected age-standardised mortality in 2020–2021 5 <nil>
}
