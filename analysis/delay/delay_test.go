package delay_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/delay"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/parallel"
	"example.org/graunt/internal/testenv"
)

var byRelease = read.Options{Calendar: analysis.MMWRWeeks, Strata: []string{delay.Release}}

// simulated has so many releases of 800 deaths a week, of which a half are known at lag 0 and three quarters at lag 1.
func simulated(releases int) *analysis.Table {
	text := "year,week,release,deaths\n"
	for newest := 31; newest < 31+releases; newest++ {
		release := analysis.MMWRWeeks.Dates(analysis.Time{Year: 2019, Period: newest}).Last.AddDate(0, 0, 6)
		for week := 1; week <= newest; week++ {
			text += fmt.Sprintf("2019,%d,%s,%d\n", week, release.Format(time.DateOnly), min(400+200*(newest-week), 800))
		}
	}
	return testenv.Must(read.Parse(read.Input{Name: "t.csv", Content: []byte(text), Options: byRelease}))
}

func TestASteadyDelayIsUndone(t *testing.T) {
	weeks, _, err := delay.Plan{}.Nowcast(simulated(4))
	if err != nil || len(weeks) != 26 || weeks[25].Reported != 400 {
		t.Fatalf("the weeks are %v, and the error %v", weeks, err)
	}
	for _, w := range weeks {
		testenv.Near(t, fmt.Sprint("week ", w.Period), w.Deaths.Value, 800, 1e-9)
	}
}

func TestRefusals(t *testing.T) {
	for want, plan := range map[string]delay.Plan{
		"too few releases":          {Release: analysis.Date(2019, 8, 23)},
		"one near it is 2019-08-23": {Release: analysis.Date(2019, 8, 25)},
	} {
		if _, _, err := plan.Nowcast(simulated(6)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestTheReleasesOfTheUnitedStates(t *testing.T) {
	if testenv.IsRaced {
		t.Skip("it repeats one computation for each release")
	}
	table := testenv.Must(byRelease.Files(testenv.Sample(t, "vintages/us-weekly-deaths.csv")))
	final := table.Series[len(table.Series)-1]
	lastRelease := testenv.Must(time.Parse(time.DateOnly, final.Place.Value(delay.Release)))
	newest := testenv.Must(parallel.Map(table.Places(), func(place analysis.Place) (delay.Week, error) {
		release := testenv.Must(time.Parse(time.DateOnly, place.Value(delay.Release)))
		recent := table.Select(analysis.Selection{Years: analysis.Years{First: release.Year() - 2,
			Last: release.Year()}})
		weeks, _, err := delay.Plan{Release: release}.Nowcast(recent)
		if err != nil {
			//nolint:nilerr // the first have too few before them
			return delay.Week{Deaths: analysis.MissingEstimate()}, nil
		}
		return weeks[len(weeks)-1], nil
	}))

	w := newest[slices.IndexFunc(newest, func(w delay.Week) bool {
		return w.Release.Equal(analysis.Date(2019, 3, 15))
	})]
	testenv.Near(t, "reported", w.Reported, 37796, 0)
	testenv.Near(t, "corrected", w.Deaths.Value, 59277.97, 0.005)
	testenv.Near(t, "lower", w.Deaths.Lower, 47256.02, 0.005)
	testenv.Near(t, "upper", w.Deaths.Upper, 74358.30, 0.005)

	var misses []float64
	covered := 0
	for _, w := range newest {
		if math.IsNaN(w.Deaths.Value) || w.Calendar.Dates(w.Time).Last.AddDate(0, 0, 52*7).After(lastRelease) {
			continue
		}
		truth := final.At(w.Time).Deaths
		misses = append(misses, 100*math.Abs(w.Deaths.Value/truth-1))
		if w.Deaths.Covers(truth) {
			covered++
		}
	}
	median, coverage := stats.Median(misses), 100*float64(covered)/float64(len(misses))
	t.Logf("%d newest weeks: median error %.1f%%, coverage %.1f%%", len(misses), median, coverage)
	if len(misses) < 80 || median > 7 || coverage < 85 {
		t.Fail()
	}
}
