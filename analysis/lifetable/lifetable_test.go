package lifetable_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func anyAges(t *rapid.T) analysis.AgeScale {
	starts := []int{0}
	for _, width := range rapid.SliceOfN(rapid.SampledFrom([]int{1, 1, 4, 5, 10, 25}), 0, 25).Draw(t, "widths") {
		starts = append(starts, starts[len(starts)-1]+width)
	}
	return analysis.OpenScale(starts...)
}

func anyTable(t *rapid.T, ages analysis.AgeScale) *lifetable.Table {
	var counts analysis.Counts
	for _, age := range ages {
		counts = append(counts, analysis.Count{Age: age, Deaths: float64(rapid.IntRange(0, 300).Draw(t, "deaths")), Exposure: rapid.Float64Range(1, 1e5).Draw(t, "exposure")})
	}
	counts[0].Deaths++
	infant := rapid.SampledFrom([]lifetable.Infant{lifetable.AndreevKingkade, lifetable.CoaleDemeny}).Draw(t, "infant")
	return testenv.Must(lifetable.New(counts, lifetable.Options{Infant: infant}))
}

func TestSurvivorsNeverRiseAndDeathsSumToTheRadix(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		table := anyTable(t, anyAges(t))
		alive, deaths := float64(lifetable.Radix), 0.0
		for _, r := range table.Rows {
			if !(r.L <= alive && r.L >= 0 && r.Q >= 0 && r.Q <= 1 && r.E.Lower <= r.E.Value && r.E.Value <= r.E.Upper) {
				t.Fatalf("after %v survivors: %+v", alive, r)
			}
			alive, deaths = r.L, deaths+r.D
		}
		if first := table.Rows[0]; math.Abs(deaths-lifetable.Radix) > 1e-6 || math.Abs(first.Left/lifetable.Radix/first.E.Value-1) > 1e-9 {
			t.Fatalf("%v deaths, and the first row %+v", deaths, first)
		}
	})
}

func TestTheDecompositionSumsToTheChange(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		ages := anyAges(t)
		from, to := anyTable(t, ages), anyTable(t, ages)
		rest := to.Rows[0].E.Value - from.Rows[0].E.Value
		for _, part := range testenv.Must(lifetable.Arriaga(from, to)) {
			rest -= part.Years
		}
		if !(math.Abs(rest) < 1e-6) {
			t.Fatalf("%v years are not accounted for", rest)
		}
	})
}

func three(deaths, exposures [3]float64) analysis.Counts {
	var counts analysis.Counts
	for i, age := range analysis.OpenScale(0, 80, 90) {
		counts = append(counts, analysis.Count{Age: age, Deaths: deaths[i], Exposure: exposures[i]})
	}
	return counts
}

func TestOnlyTheAgeThatChangesContributes(t *testing.T) {
	exposures := [3]float64{1e4, 1e3, 100}
	from, to := testenv.Must(lifetable.New(three([3]float64{50, 80, 30}, exposures), lifetable.Options{})), testenv.Must(lifetable.New(three([3]float64{50, 120, 30}, exposures), lifetable.Options{}))
	for i, want := range []float64{0, to.Rows[0].E.Value - from.Rows[0].E.Value, 0} {
		testenv.Near(t, fmt.Sprint("group ", i), testenv.Must(lifetable.Arriaga(from, to))[i].Years, want, 1e-12)
	}
}

func TestChiangsIntervalIsTheDeltaMethods(t *testing.T) {
	counts := three([3]float64{50, 80, 30}, [3]float64{1e4, 1e3, 100})
	table := testenv.Must(lifetable.New(counts, lifetable.Options{}))
	var variance float64
	for i, c := range counts {
		// Binomial deaths give a rate the variance m²(1 − q)/(D·(dlog q/dlog m)²); the open group's are Poisson.
		rates, r := counts.Rates(), table.Rows[i]
		rates[i] *= 1 + 1e-7
		slope := (lifetable.Expectancy(counts.Ages(), rates, lifetable.Options{}) - table.Rows[0].E.Value) / 1e-7
		if c.Age.IsOpen() {
			variance += slope * slope / c.Deaths
		} else {
			variance += (1 - r.Q) / c.Deaths * math.Pow(slope*(1+(float64(c.Age.Width())-r.A)*r.M), 2)
		}
	}
	testenv.Near(t, "half-width", table.Rows[0].E.Upper-table.Rows[0].E.Value, analysis.Z95*math.Sqrt(variance), 1e-5)
}

func TestSparseOldAges(t *testing.T) {
	for name, counts := range map[string]analysis.Counts{
		"no deaths":        three([3]float64{50, 80, 0}, [3]float64{1e4, 990, 10}),
		"no exposure":      three([3]float64{50, 79, 1}, [3]float64{1e4, 1e3, 0}),
		"missing exposure": three([3]float64{50, 80, 3}, [3]float64{1e4, 1e3, math.NaN()}),
	} {
		table := testenv.Must(lifetable.New(counts, lifetable.Options{}))
		testenv.Near(t, name, table.Expectancy(80).Value, 12.5, 1e-12)
		if len(table.Rows) != 2 || len(table.Notes) == 0 {
			t.Errorf("%s: %d rows, notes %v", name, len(table.Rows), table.Notes)
		}
	}
	if _, err := lifetable.New(three([3]float64{math.NaN(), 1, 1}, [3]float64{1, 1, 1}), lifetable.Options{}); !errors.Is(err, lifetable.ErrIncomplete) {
		t.Errorf("missing deaths of the young: %v", err)
	}
}

func TestLithuaniaAgreesWithTheHMD(t *testing.T) {
	data := testenv.Must(read.Files(testenv.Data(t, "hmd/LTU.Deaths_5x1.txt"), testenv.Data(t, "hmd/LTU.Exposures_5x1.txt")))
	var compared, worst float64
	for sex, name := range map[analysis.Sex]string{analysis.Female: "hmd/LTU.fltper_5x1.txt", analysis.Male: "hmd/LTU.mltper_5x1.txt"} {
		for line := range strings.Lines(string(testenv.Must(os.ReadFile(testenv.Sample(t, name))))) {
			f := strings.Fields(line)
			if len(f) != 10 || f[1] != "0" || f[0] < "1990" {
				continue
			}
			table := testenv.Must(lifetable.New(data.Counts("LTU", sex, analysis.Time{Year: testenv.Must(strconv.Atoi(f[0])), Period: 1}), lifetable.Options{Sex: sex}))
			compared, worst = compared+1, max(worst, math.Abs(table.Rows[0].E.Value-testenv.Must(strconv.ParseFloat(f[9], 64))))
			testenv.Near(t, "a0 in "+f[0], table.Rows[0].A, testenv.Must(strconv.ParseFloat(f[4], 64)), 0.0051)
		}
	}
	t.Logf("the largest of %v differences is %.3f years", compared, worst)
	if compared != 62 || !(worst <= 0.1) {
		t.Fail()
	}
}

func ExampleYearsLost() {
	counts := analysis.Counts{{Age: analysis.AgeGroup{From: 70, To: 75}, Deaths: 20, Exposure: 1000}}
	fmt.Printf("%.0f\n", lifetable.YearsLost(counts, analysis.AllAges, lifetable.WHO()))
	// Output: 41700
}
