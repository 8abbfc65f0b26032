package population_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/population"
	"example.org/graunt/internal/testenv"
)

func annual(age analysis.AgeGroup, first int, values ...float64) analysis.Series {
	s := analysis.Series{Stratum: analysis.Stratum{Place: "NOR", Sex: analysis.Male, Age: age}, Calendar: analysis.Annual}
	for i, v := range values {
		s.Points = append(s.Points, analysis.Point{Time: analysis.Time{Year: first + i, Period: 1}, Deaths: math.NaN(), Population: v})
	}
	return s
}

func TestAttachSumsAgesInterpolatesAndExtrapolates(t *testing.T) {
	fine := analysis.OpenScale(0, 15, 65)
	source := &analysis.Table{Calendar: analysis.Annual, Series: []analysis.Series{
		annual(fine[0], 2017, 100, 100, 100), annual(fine[1], 2017, 900, 952, 1056), annual(fine[2], 2017, 1, 1, 1),
	}}
	want := map[analysis.Time]float64{{Year: 2017, Period: 1}: 975, {Year: 2018, Period: 26}: 1052, {Year: 2018, Period: 36}: 1072, {Year: 2020, Period: 26}: 1260}
	b := analysis.NewBuilder(analysis.ISOWeeks)
	young := analysis.Stratum{Place: "NOR", Sex: analysis.Male, Age: analysis.AgeGroup{From: 0, To: 65}}
	for at := range want {
		b.Add(young, analysis.MissingPoint(at))
	}
	b.Add(analysis.Stratum{Place: "NOR", Sex: analysis.Male, Age: analysis.OpenScale(70)[0]}, analysis.MissingPoint(analysis.Time{Year: 2018, Period: 1}))
	table := testenv.Must(population.Attach(testenv.Must(b.Table()), source, population.Week26))
	for at, value := range want {
		testenv.Near(t, fmt.Sprint(at), table.Series[0].At(at).Population, value, 1e-12)
	}
	testenv.Near(t, "an age without a boundary", table.Series[1].Points[0].Population, math.NaN(), 0)
	if notes := strings.Join(table.Notes.Lines(), " "); !strings.Contains(notes, "2020 is extrapolated") || !strings.Contains(notes, "no population for sex male, age ≥70") {
		t.Errorf("notes = %q", notes)
	}
}

func TestAPopulationIsNeverNegative(t *testing.T) {
	at := population.Interpolate(annual(analysis.AllAges, 2018, 10, 4), population.MidYear)
	testenv.Near(t, "2020", at(population.MidYear(2020)), math.NaN(), 0)
}

func ExampleInterpolate() {
	at := population.Interpolate(annual(analysis.AllAges, 2018, 1000, 1100), population.MidYear)
	fmt.Printf("%.0f\n", at(analysis.Date(2019, 1, 1)))
	// Output: 1050
}

func TestAStationaryPopulationProjectsToItself(t *testing.T) {
	const m = 0.02
	var counts analysis.Counts
	for _, age := range analysis.OpenScale(0, 1, 5, 10, 15, 20, 25, 30) {
		counts = append(counts, analysis.Count{Age: age, Exposure: 1e5 * (math.Exp(-m*float64(age.From)) - math.Exp(-m*float64(age.To)))})
	}
	rates := slices.Repeat([]float64{m}, len(counts))
	for i, c := range testenv.Must(population.Project(counts, rates, rates)) {
		testenv.Near(t, c.Age.String(), c.Exposure, counts[i].Exposure, 0.002)
	}
}

func ExampleNewYear() {
	january := analysis.Series{Calendar: analysis.Annual, Points: []analysis.Point{
		{Time: analysis.Time{Year: 2020, Period: 1}, Population: 1000}, {Time: analysis.Time{Year: 2021, Period: 1}, Population: 1366},
	}}
	fmt.Printf("%.0f\n", population.Interpolate(january, population.NewYear)(analysis.Date(2020, 2, 1)))
	// Output: 1031
}
