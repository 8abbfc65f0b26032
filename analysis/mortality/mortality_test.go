package mortality_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/testenv"
)

var year2020 = mortality.Excess{Train: "2015-2019", Period: "2020", By: "none", Model: "harmonic"}

func causes(t *testing.T) mortality.Data {
	t.Helper()
	return mortality.Open(testenv.WriteFile(t, "causes.csv", string(demo.CauseTable()))).SamePopulation("cause")
}

func first(t *testing.T, r interface{ Rows() tidy.Frame }) tidy.Row {
	t.Helper()
	if err := r.Rows().Err(); err != nil {
		t.Fatal(err)
	}
	return r.Rows().First()
}

func TestAMistakeTravelsToTheResultAndSaysWhatTheDataHave(t *testing.T) {
	d := causes(t)
	for want, wrong := range map[string]mortality.Data{
		"no such file":           mortality.Open("absent.csv"),
		`did you mean "Cancer"`:  d.Where("cause", "Cancre"),
		`did you mean "Cause"`:   d.Where("cuase", "Cancer"),
		`did you mean "Coast"`:   d.Where("place", "Cost"),
		"the sexes total":        d.Where("sex", "female"),
		"cut the group 65–74":    d.Where("age", "70+"),
		"cut the group 45–64":    d.Ages(50),
		"the files cover 2012":   d.Where("year", "1999"),
		"not rising":             d.Ages(85, 65),
		`there is no role "dth"`: d.Column("dth", "Deaths"),
		"start with":             {},
	} {
		result := wrong.Excess(year2020)
		_, errChart := result.Chart().Figure()
		for _, err := range []error{wrong.Err(), result.Err(), result.Rows().Err(), errChart} {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
		}
	}
	if err := mortality.Open("absent.csv").Excess(mortality.Excess{}).Err(); !errors.As(err, new(mortality.ChoiceError)) {
		t.Errorf("a question without its years gives %v", err)
	}
}

func TestAgesSumResultsAndFitAgesSumDeaths(t *testing.T) {
	d, q := causes(t).Where("age", "65+"), year2020
	q.By = "age"
	var apart float64
	for r := range d.Excess(q).Rows().Rows() {
		apart += r.Number("expected")
	}
	summed, pooled := first(t, d.Ages(65).Excess(q)), first(t, d.FitAges(65).Excess(q))
	testenv.Near(t, "expected", summed.Number("expected"), apart, 1e-9)
	if summed.Code("age") != "65+" || pooled.Number("observed") != summed.Number("observed") ||
		math.Abs(pooled.Number("expected")-apart) < 1 {
		t.Errorf("summed %v, and pooled %v", summed.Number("expected"), pooled.Number("expected"))
	}
}

func TestTheExcessPerPersonCountsPeopleOnceOverCauses(t *testing.T) {
	d := causes(t).Where("cause", "Cancer", "Respiratory")
	people := first(t, causes(t).Where("cause", "Cancer").Where("year", "2020").Sum("none")).Number("population")
	r := first(t, d.Excess(year2020))
	testenv.Near(t, "per_100k", r.Number("per_100k"), 1e5*r.Number("excess")/people, 1e-9)
	testenv.Near(t, "its limit", r.Estimate("per_100k").Lower, 1e5*r.Estimate("excess").Lower/people, 1e-9)
	testenv.Near(t, "the P-score's", r.Estimate("p_score").Upper, 100*r.Estimate("excess").Upper/r.Number("expected"), 1e-9)
}

func TestEachQuestionSaysWhatItAssumesOfAPopulationThatEnds(t *testing.T) {
	deaths, people := "age,year,deaths\n", "age,year,population\n"
	for year := 2014; year <= 2020; year++ {
		deaths += fmt.Sprintf("0-64,%d,%d\n65+,%[1]d,%d\n", year, 200+year%7, 900+year%11)
		if year < 2020 && year != 2016 {
			people += fmt.Sprintf("0-64,%d,90000\n65+,%[1]d,%d\n", year, 10*year)
		}
	}
	d := mortality.Open(testenv.WriteFile(t, "deaths.csv", deaths)).Population(testenv.WriteFile(t, "people.csv", people))
	rate := d.Excess(mortality.Excess{Train: "2015-2019", Period: "2020", Standard: "esp2013"}).Rows()
	for want, rows := range map[string]tidy.Frame{
		"2020 is extrapolated":                         rate,
		"2016 is interpolated":                         rate,
		"no population for 2016, 2020, and none is as": d.Standardise(mortality.Standardise{}).Rows(),
	} {
		if notes := fmt.Sprint(rows.Notes()); !strings.Contains(notes, want) {
			t.Errorf("%v: the notes %s lack %q", rows.Err(), notes, want)
		}
	}
}

func TestAJoinedYearHasNoComma(t *testing.T) {
	type own struct {
		Place   string
		Density float64
	}
	rows := tidy.Of([]own{{"Coast", 140}}).Join(causes(t).Where("year", "2020").Sum("place,year").Rows(), "place")
	if text := rows.View().Text(); !strings.Contains(text, " 2020 ") {
		t.Error(text)
	}
}

// meanOfTraining expects the training's mean in every period.
func meanOfTraining(s mortality.Series) []float64 {
	var sum, known float64
	for _, p := range s.Points {
		if !math.IsNaN(p.Deaths) {
			sum += p.Deaths
			known++
		}
	}
	expected := make([]float64, len(s.Points))
	for i := range expected {
		expected[i] = sum / known
	}
	return expected
}

// sure is a model with a variance of its own: 10,000 for each period.
type sure struct{}

func (sure) Fit(s analysis.Series) (*excess.Baseline, error) {
	variance := func(points []int) float64 { return 10_000 * float64(len(points)) }
	return &excess.Baseline{Series: s, Expected: meanOfTraining(s), Variance: variance}, nil
}

func TestAModelOfOnesOwn(t *testing.T) {
	d := causes(t).Where("place", "Lakes").Where("age", "85+").Where("cause", "Cancer")
	q := mortality.Excess{Train: "2015-2019", Period: "2020", Own: mortality.NewModel("flat", meanOfTraining)}
	trained := first(t, d.Where("year", "2015-2019").Sum("none")).Number("deaths")
	r := first(t, d.Excess(q))
	testenv.Near(t, "expected, which must not see 2020", r.Number("expected"), trained/5, 1e-9)
	if width := r.Estimate("excess").Upper - r.Number("excess"); r.Code("model") != "flat" ||
		width < analysis.Z95*math.Sqrt(1.2*trained/5) {
		t.Errorf("the model %s has the half-width %v", r.Code("model"), width)
	}

	q.Own = mortality.Model{Trained: func(analysis.Years) excess.Model { return sure{} }, HasOwnInterval: true}
	e := first(t, d.Excess(q)).Estimate("excess")
	testenv.Near(t, "its own half-width", e.Value-e.Lower, analysis.Z95*math.Sqrt(120_000), 1e-9)

	series := testenv.Must(d.Table()).Series[0]
	bare := &excess.Baseline{Series: series, Expected: meanOfTraining(series)}
	if result, err := excess.Sum(analysis.Year(2020).Span(), excess.LongRun, bare); err != nil ||
		!strings.Contains(fmt.Sprint(result.Notes), "only for chance") || math.IsNaN(result.Excess.Lower) {
		t.Errorf("a bare baseline gives %v, %v", result, err)
	}

	q.Own = mortality.NewModel("short", func(mortality.Series) []float64 { return []float64{1} })
	if err := d.Excess(q).Err(); err == nil || !strings.Contains(err.Error(), "1 expected values for 72 periods") {
		t.Error(err)
	}
}
