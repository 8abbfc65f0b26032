package smallarea_test

import (
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/smallarea"
	"example.org/graunt/internal/testenv"
)

func TestScotlandsLipCancers(t *testing.T) {
	var areas []smallarea.Area
	input := read.Input{Name: "lip.rda",
		Content: testenv.Must(os.ReadFile(testenv.Sample(t, "small-areas/scotland_sf.rda")))}
	if err := read.Records(input, []string{"cases", "expected"}, func(r read.Record) {
		areas = append(areas, smallarea.Area{Observed: r.Number("cases"), Expected: r.Number("expected")})
	}); err != nil {
		t.Fatal(err)
	}
	prior, funnel := testenv.Must(smallarea.Fit(areas)), smallarea.NewFunnel(areas)
	skye, exceedance := prior.Smooth(smallarea.Area{Observed: 9, Expected: 1.4})
	for what, pair := range map[string][2]float64{
		"shape": {prior.Shape, 1.8794900}, "rate": {prior.Shape / prior.Mean, 1.3216671},
		"Skye": {skye.Value, 3.997362}, "lower": {skye.Lower, 1.986486}, "upper": {skye.Upper, 6.699496},
		"chance":     {exceedance, 0.999847},
		"dispersion": {funnel.Dispersion, 3.8907533}, "variance": {funnel.Variance, 0.0800304},
		"funnel's floor": {funnel.Limits(10, 0.95).Lower, 0.133084}, "its ceiling": {funnel.Limits(10, 0.95).Upper,
			2.673856},
	} {
		testenv.Near(t, what, pair[0], pair[1], 1e-6)
	}
}

func TestASmoothedRatioLiesBetweenItsOwnAndTheMean(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		areas := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) smallarea.Area {
			return smallarea.Area{Observed: float64(rapid.IntRange(0, 60).Draw(t, "o")),
				Expected: rapid.Float64Range(0.5, 40).Draw(t, "e")}
		}), 5, 15).Draw(t, "areas")
		prior := testenv.Must(smallarea.Fit(areas))
		for _, a := range areas {
			if smoothed, _ := prior.Smooth(a); !((smoothed.Value-prior.Mean)*(smoothed.Value-a.Observed/a.Expected) <= 1e-12) {
				t.Fatal(a, prior, smoothed)
			}
		}
	})
}

func TestAreasThatDoNotVaryGetTheirCommonRatio(t *testing.T) {
	areas := []smallarea.Area{{Observed: 20, Expected: 10}, {Observed: 41, Expected: 20}, {Observed: 59, Expected: 30},
		{Observed: 80, Expected: 40}, {Observed: 100, Expected: 50}}
	if smoothed, chance := testenv.Must(smallarea.Fit(areas)).Smooth(areas[1]); smoothed.Value != 2 || !math.IsNaN(chance) {
		t.Error(smoothed, chance)
	}
}
