package leecarter_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/leecarter"
	"example.org/graunt/analysis/lifetable"
	"example.org/graunt/analysis/read"
	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/testenv"
)

var training = analysis.Years{First: 2005, Last: 2019}

func TestEachAdjustmentMatchesWhatItNames(t *testing.T) {
	table := demo.Annual()
	counts := table.Counts("XAB", analysis.Male, analysis.Time{Year: 2019, Period: 1})
	for adjustment, measure := range map[leecarter.Adjustment]func(*leecarter.Fit, []float64) float64{
		leecarter.TotalDeaths: func(_ *leecarter.Fit, rates []float64) float64 {
			return testenv.Must(counts.AtRates(rates).Regroup(analysis.OpenScale(0)))[0].Deaths
		},
		leecarter.DeathsByAge: func(f *leecarter.Fit, rates []float64) (score float64) {
			for x, c := range counts.AtRates(rates) {
				score += f.B[x] * c.Deaths
			}
			return score
		},
		leecarter.LifeExpectancy: func(f *leecarter.Fit, rates []float64) float64 {
			return lifetable.Expectancy(f.Ages, rates, f.LifeTable)
		},
	} {
		f := testenv.Must(leecarter.Model{Train: training, Adjustment: adjustment}.Fit(table, "XAB", analysis.Male))
		testenv.Near(t, string(adjustment), measure(f, f.Rates(f.K[14])), measure(f, counts.Rates()), 1e-9)
	}
	f := testenv.Must(leecarter.Model{Train: training, Adjustment: leecarter.NoAdjustment, JumpOff: leecarter.ObservedRates}.Fit(table, "XAB", analysis.Male))
	testenv.Near(t, "sum of unadjusted k", floats.Sum(f.K), 0, 1e-9)
	testenv.Near(t, "observed jump-off", testenv.Must(f.Forecast(2021)).Mean[15]/counts[15].Rate(), math.Exp(2*f.Drift*f.B[15]), 1e-12)
}

func TestSharedDrawsGiveTheIntervalOfTheIndex(t *testing.T) {
	f := testenv.Must(testenv.Must(leecarter.Model{Train: training}.Fit(demo.Annual(), "XAA", analysis.Female)).Forecast(2020))
	expectancy := func(rates []float64) float64 { return lifetable.Expectancy(f.Ages, rates, f.LifeTable) }
	shared := f.Shared().Simulate(20000, 1, expectancy)[0]
	testenv.Near(t, "lower limit", shared.Lower-expectancy(f.Rates(f.K[14]+f.Drift+analysis.Z95*f.IndexError)), 0, 0.01)
	if apart := leecarter.Independent(f.Mean, f.StandardErrors()).Simulate(2000, 1, expectancy)[0]; apart.Upper-apart.Lower > (shared.Upper-shared.Lower)/2 {
		t.Errorf("independent draws give %v, and shared ones %v", apart, shared)
	}
}

func TestForecastsAgreeWithTheAuthors(t *testing.T) {
	answers := testenv.Must(csv.NewReader(testenv.Must(os.Open(testenv.Sample(t, "answers/lee-carter-forecast-2020.csv")))).ReadAll())[1:]
	table := testenv.Must(read.Files(testenv.Must(filepath.Glob(testenv.Data(t, "hmd") + "/*"))...)).Select(analysis.Selection{Years: training}).Regroup(demo.Annual().Ages())
	model := leecarter.Model{Train: training, LifeTable: lifetable.Options{Infant: lifetable.CoaleDemeny, Share: 0.52}}
	gaps, errorGaps := map[analysis.Place][]float64{}, []float64{}
	for block := range slices.Chunk(answers, 22) {
		place, sex := testenv.Must(analysis.ParsePlace(block[0][0])), testenv.Must(analysis.ParseSex(block[0][1]))
		fit, err := model.Fit(table, place, sex)
		if err != nil || sex == analysis.BothSexes {
			continue // the files lack the place, or end early
		}
		forecast := testenv.Must(fit.Forecast(2020))
		for x, row := range block {
			gaps[place] = append(gaps[place], math.Abs(forecast.Mean[x]/testenv.Must(strconv.ParseFloat(row[5], 64))-1))
			errorGaps = append(errorGaps, math.Abs(forecast.StandardErrors()[x]/testenv.Must(strconv.ParseFloat(row[6], 64))-1))
		}
	}
	agreeing := 0
	for _, own := range gaps {
		if stats.Median(own) < 1e-4 {
			agreeing++
		}
	}
	t.Logf("%d of %d countries agree to 0.01%%; standard errors differ by a median of %.2g", agreeing, len(gaps), stats.Median(stats.Known(errorGaps)))
	if agreeing < 15 || !(stats.Median(stats.Known(errorGaps)) < 0.01) {
		t.Fail()
	}
}

func ExampleModel_Fit() {
	fit, _ := leecarter.Model{Train: analysis.Years{First: 2005, Last: 2019}}.Fit(demo.Annual(), "XAA", analysis.Female)
	fmt.Println("mortality falls:", fit.Drift < 0)
	// Output: mortality falls: true
}

func TestOnlySingleYearsAreFitted(t *testing.T) {
	everyFifth := demo.Annual().Map(func(s analysis.Series) analysis.Series {
		s.Points = slices.DeleteFunc(slices.Clone(s.Points), func(p analysis.Point) bool { return p.Year%5 != 0 })
		return s
	})
	for want, table := range map[string]*analysis.Table{"five-year periods": everyFifth, "week": demo.Weekly()} {
		_, err := leecarter.Model{Train: training}.Fit(table, "XAA", analysis.Female)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one that names %q", err, want)
		}
	}
}
