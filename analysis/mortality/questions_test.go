package mortality_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/testenv"
)

func checkEstimate(t *testing.T, rows tidy.Frame, column string, value, halfWidth float64) {
	t.Helper()
	if rows.Err() != nil || rows.Len() != 1 {
		t.Fatal(rows.Err(), rows.Len())
	}
	got := rows.First().Estimate(column)
	testenv.Near(t, column, got.Value, value, 1e-5)
	testenv.Near(t, "its half-width", (got.Upper-got.Lower)/2, halfWidth, 1e-5)
}

func TestTheFallInLifeExpectancyOfMenInTheUnitedStates(t *testing.T) {
	text := "sex,year,age,cause,deaths,population\n"
	input := read.Input{Name: "us.rda",
		Content: testenv.Must(os.ReadFile(testenv.Sample(t, "decomposition/US_data_CoD.rda")))}
	if err := read.Records(input, []string{"mxc"}, func(r read.Record) {
		if r.Text("sex") == "Male" && r.Number("year") >= 2019 {
			text += fmt.Sprintf("male,%s,%s,%s,%f,1000000\n", r.Text("year"), strings.Replace(r.Text("age"), "100",
				"100+", 1), r.Text("cause_id"), 1e6*r.Number("mxc"))
		}
	}); err != nil {
		t.Fatal(err)
	}
	men := mortality.Open(testenv.WriteFile(t, "men.csv", text)).SamePopulation("cause")
	by := func(parts string) tidy.Frame {
		return men.Decompose(mortality.Decompose{From: "year=2019", To: "year=2020", By: parts}).Rows()
	}
	checkEstimate(t, by("none"), "contribution", -2.101101, 0.045238)
	checkEstimate(t, by("cause").Where("cause", "U00-U99"), "contribution", -1.276310, 0.007620)
	checkEstimate(t, by("age").Where("age", "2"), "contribution", 0, 0.003260)
	checkEstimate(t, by("age,cause").Where("age", "2").Where("cause", "V01-Y89"), "contribution", -0.000967, 0.002413)
	testenv.Near(t, "disparity", men.LifeTable(mortality.LifeTable{By: "sex"}).Rows().First().Number("disparity"),
		12.534619, 1e-6)

	all := mortality.Open(testenv.Data(t, "hmd/USA.Deaths_5x1.txt"), testenv.Data(t, "hmd/USA.Exposures_5x1.txt"))
	checkEstimate(t, all.Decompose(mortality.Decompose{From: "sex=male", To: "sex=female", Year: 2019, By: "none"}).Rows(),
		"contribution", 5.015352, 0.032517)
}

func TestContributionsAddUpAndOnlyChangeSignWithTheSides(t *testing.T) {
	testenv.Property(t, func(r *rapid.T) {
		text := "place,year,age,cause,deaths,population\n"
		for _, place := range []string{"East", "West"} {
			// A place without deaths at the oldest ages has a table that closes earlier.
			closesEarly := rapid.Bool().Draw(r, "closes early")
			for i, age := range strings.Fields("0 1-4 5-44 45-64 65-74 75-79 80-84 85+") {
				for _, cause := range []string{"Heart", "Cancer", "Injury"} {
					deaths := rapid.IntRange(1+i*i*i/4, 6+i*i*i).Draw(r, "deaths")
					if closesEarly && age == "85+" {
						deaths = 0
					}
					text += fmt.Sprintf("%s,2019,%s,%s,%d,4000\n", place, age, cause, deaths)
				}
			}
		}
		deaths := mortality.Open(testenv.WriteFile(t, "d.csv", text)).SamePopulation("cause")
		forward, _, err := deaths.Differences(mortality.Decompose{From: "place=East", To: "place=West", By: "age,cause"})
		backward, _, _ := deaths.Differences(mortality.Decompose{From: "place=West", To: "place=East", By: "age,cause"})
		if err != nil {
			r.Fatal(err)
		}
		if d := forward[0]; !(math.Abs(d.Total().Value-d.Expectancies[1]+d.Expectancies[0]) < 1e-9) {
			r.Fatal(d.Total(), d.Expectancies)
		}
		for i, part := range forward[0].Parts {
			if other := backward[0].Parts[i]; math.Abs(part.Years+other.Years) > 1e-9 ||
				math.Abs(part.Variance-other.Variance) > 1e-12 {
				r.Fatal(part, other)
			}
		}
	})
}

func TestEnglandsDecilesOfDeprivation(t *testing.T) {
	men := mortality.Open(testenv.Sample(t, "inequality/mort.csv")).Population(testenv.Sample(t, "inequality/pop.csv")).
		Where("year", "2016").Where("sex", "male")
	q := mortality.Inequality{Groups: "imd10", Standard: "esp2013"}
	checkEstimate(t, men.Inequality(q).Rows().Where("measure", "difference").Where("group", "10"), "estimate",
		-497.33015, 14.10702)
	q.Order = "10,9,8,7,6,5,4,3,2,1"
	checkEstimate(t, men.Inequality(q).Rows().Where("measure", "sii"), "estimate", 493.81749, 10.52864)
	checkEstimate(t, men.Inequality(q).Rows().Where("measure", "rii"), "estimate", 3.7581244, (3.8861478-3.6343186)/2)
	q.Standard = "us2000"
	testenv.Near(t, "with us2000", men.Inequality(q).Rows().Where("measure", "sii").First().Number("estimate"),
		355.97566, 1e-5)
}

func TestCrudeAndReadyRatesOfDrugDeaths(t *testing.T) {
	nation := mortality.Open(testenv.Sample(t, "trend/drug_deaths_1999_2019.csv")).Where("place", "USA")
	average := func(d mortality.Data) float64 {
		return d.Trend(mortality.Trend{}).Rows().Where("segment", "all").First().Number("apc")
	}
	testenv.Near(t, "crude", average(nation), 6.584, 0.0005)
	testenv.Near(t, "ready", average(nation.Column("rate", "adj_rate").Column("se", "adj_rate_se")), 6.647, 0.0005)
}

func TestInputThatCannotSupportAMethodGivesNoNumber(t *testing.T) {
	text := "group,year,age,cause,deaths,population\n"
	for i := range 3 * 2 * 2 {
		for k, cause := range []string{"All causes", "Heart", "Diabetes"} {
			text += fmt.Sprintf("%s,%d,%s,%s,%d,%d\n", []string{"Red", "Green", "Blue"}[i/4], 2019+i/2%2,
				[]string{"0-64", "65+"}[i%2], cause, (30+500*(i%2)+7*i)*(5-k)/5, 9000+100*(i/4))
		}
	}
	deaths := mortality.Open(testenv.WriteFile(t, "d.csv", text)).SamePopulation("cause")
	rates := mortality.Open(testenv.WriteFile(t, "r.csv",
		"sex,year,r,e\nf,2018,9,1\nf,2019,8,1\nm,2018,7,1\nm,2019,6,1\n")).Column("rate", "r").Column("se", "e")
	years := mortality.Decompose{From: "year=2019", To: "year=2020", By: "cause"}
	for want, err := range map[string]error{
		"2 years are too few": deaths.Trend(mortality.Trend{}).Err(),
		"cannot be summed":    rates.Trend(mortality.Trend{By: "none"}).Err(),
		"needs counts":        rates.LifeTable(mortality.LifeTable{}).Err(),
		"so they overlap":     deaths.Decompose(years).Err(),
		"of one cause":        deaths.Where("cause", "Heart").Decompose(years).Err(),
		"choose one with":     deaths.Decompose(mortality.Decompose{From: "group=Red", To: "group=Blue"}).Err(),
		"they are no groups":  deaths.Inequality(mortality.Inequality{Groups: "cause"}).Err(),
		"must name each once": deaths.Inequality(mortality.Inequality{Groups: "group", Order: "Red,Blue"}).Err(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	rows := deaths.Inequality(mortality.Inequality{Groups: "group"}).Rows()
	if len(rows.Groups("measure")) != 3 || !strings.Contains(fmt.Sprint(rows.Notes()), "have no order") {
		t.Error(rows.Groups("measure"), rows.Notes())
	}
}

func TestHalfAYearIsNotedWhicheverCausesAreAskedFor(t *testing.T) {
	text := "place,year,cause,deaths,population\n"
	for year := 2012; year <= 2021; year++ {
		for i, cause := range []string{"Cancer", "Stroke"} {
			deaths := (2000 + 700*i + 37*(year%4)) / (1 + year/2021)
			text += fmt.Sprintf("Town,%d,%s,%d,500000\n", year, cause, deaths)
		}
	}
	data := mortality.Open(testenv.WriteFile(t, "deaths.csv", text))
	for name, c := range map[string]struct {
		data    mortality.Data
		isNoted bool
	}{
		"each cause":     {data, true},
		"one cause":      {data.Where("cause", "Cancer"), true},
		"complete years": {data.Where("year", "2012-2020"), false},
	} {
		_, notes, err := c.data.Trends(mortality.Trend{By: "place,cause"})
		isOnEnd := func(n analysis.Note) bool { return n.Kind == analysis.Unfinished && n.IsGrave }
		if err != nil || slices.ContainsFunc(notes, isOnEnd) != c.isNoted {
			t.Errorf("%s: %v, %v", name, notes.Lines(), err)
		}
	}
}
