package mortality_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/mortality"
	"example.org/graunt/internal/testenv"
)

func london(t *testing.T, q mortality.Excess) excess.Estimate {
	t.Helper()
	q.Train, q.Period, q.Model = "1998-2002", "2003-08", "harmonic"
	return testenv.Must(mortality.Open(testenv.Sample(t, "covariates/london.csv")).Excess(q).Estimates())[0]
}

// The values are those of R's glm(death ~ t + waves + term, quasipoisson), with stats::filter(tmean,
// rep(1/4, 4), sides = 1) as the lag.
func TestCovariatesAgreeWithR(t *testing.T) {
	for covariate, want := range map[string][3]float64{
		"tmean":                   {2.105701, 4262.202, 4244.408},
		"tmean:spline=0/10/18/25": {2.065849, 4444.029, 4244.291},
	} {
		e := london(t, mortality.Excess{Covariate: covariate})
		testenv.Near(t, covariate+": dispersion", e.Baselines[0].Dispersion(), want[0], 1e-6)
		testenv.Near(t, covariate+": at observed values", e.Expected, want[1], 1e-3)
		testenv.Near(t, covariate+": at usual values", e.Usual.Expected, want[2], 1e-3)
	}
	lagged := london(t, mortality.Excess{Covariate: "tmean:lag=3"})
	testenv.Near(t, "lagged coefficient", lagged.Baselines[0].Regression.Coefficients[6], -0.002793406767, 1e-9)
	testenv.Near(t, "lagged expectation", lagged.Expected, 4212.609732, 1e-4)
}

func TestAGapInACovariateIsNoZero(t *testing.T) {
	random, text := rand.New(rand.NewPCG(1, 1)), "date,heat\n"
	for day := analysis.Date(1998, 1, 1); day.Year() < 2004; day = day.AddDate(0, 0, 1) {
		if day.Month() != 8 || day.Day() != 10 {
			text += fmt.Sprintf("%s,%.1f\n", day.Format("2006-01-02"), random.NormFloat64())
		}
	}
	e := london(t, mortality.Excess{Covariate: "heat", Covariates: testenv.WriteFile(t, "heat.csv", text)})
	if e.Parts()[0].Periods != 30 || !strings.Contains(fmt.Sprint(e.Notes), "leaves out 2003-08-10") {
		t.Error(e.Parts(), e.Notes)
	}
}

// monthsOf writes the deaths of 2008 to 2019 for each sex, about 3,000 a month times a factor.
func monthsOf(t *testing.T, factor func(year, month int) float64) mortality.Data {
	t.Helper()
	random, text := rand.New(rand.NewPCG(2, 6)), "sex,year,month,deaths\n"
	for i := range 2 * 12 * 12 {
		year, month := 2008+i/24, i/2%12+1
		mean := 3000 * factor(year, month) * float64(analysis.Monthly.Dates(analysis.Time{Year: year,
			Period: month}).Days()) / 30.44
		text += fmt.Sprintf("%s,%d,%d,%.0f\n", []string{"f", "m"}[i%2], year, month,
			mean+random.NormFloat64()*math.Sqrt(mean))
	}
	return mortality.Open(testenv.WriteFile(t, "deaths.csv", text))
}

func hasNote(e excess.Estimate, kind analysis.NoteKind, isGrave bool) bool {
	return slices.ContainsFunc(e.Notes, func(n analysis.Note) bool { return n.Kind == kind && n.IsGrave == isGrave })
}

func TestAShockIsFoundWhereverItLiesInTheTraining(t *testing.T) {
	for _, years := range []analysis.Years{{First: 2013, Last: 2013}, {First: 2014, Last: 2015},
		{First: 2016, Last: 2018}, {}} {
		deaths := monthsOf(t, func(year, _ int) float64 {
			return map[bool]float64{true: 1.15, false: 1}[years.Contains(year)]
		})
		q := mortality.Excess{Train: "2013-2018", Period: "2019", By: "none"}
		auto := testenv.Must(deaths.Excess(q).Estimates())[0]
		q.Model = "harmonic"
		harmonic := testenv.Must(deaths.Excess(q).Estimates())[0]
		hasShock := years.First > 0
		if math.Abs(auto.PScore) > 2.5 || hasNote(auto, analysis.Shock, false) != hasShock ||
			hasNote(harmonic, analysis.Shock, true) != hasShock {
			t.Errorf("%s: P-score %.1f, notes %v and %v", years, auto.PScore, auto.Notes, harmonic.Notes)
		}
	}
}

func TestASteepRiseIsFollowedAndIsNoShock(t *testing.T) {
	deaths := monthsOf(t, func(year, month int) float64 {
		return math.Exp(0.07 * (float64(year-2019) + float64(month)/12))
	})
	e := testenv.Must(deaths.Excess(mortality.Excess{Train: "2014-2018", Period: "2019", By: "none"}).Estimates())[0]
	if math.Abs(e.PScore) > 1.5 || !hasNote(e, analysis.SteepTrend, false) || hasNote(e, analysis.Shock, false) {
		t.Error(e.PScore, e.Notes)
	}
}

func TestOneSexHasOneAnswerAloneOrBesideTheOther(t *testing.T) {
	deaths := monthsOf(t, func(year, month int) float64 {
		return map[[2]int]float64{{2019, 12}: -0.5}[[2]int{year, month}] + 1
	})
	q := mortality.Excess{Train: "2014-2018", Period: "2019"}
	both, alone := testenv.Must(deaths.Excess(q).Estimates()),
		testenv.Must(deaths.Where("sex", "male").Excess(q).Estimates())
	if both[1].Excess != alone[0].Excess || both[1].Parts()[0].Periods != 11 ||
		!hasNote(both[1], analysis.Unfinished, false) {
		t.Error(both[1].Result, alone[0].Result)
	}
}

func TestEachEventHasRowsAndIsLeftOutOfTheTraining(t *testing.T) {
	deaths := monthsOf(t, func(year, month int) float64 {
		return map[[2]int]float64{{2016, 7}: 1, {2019, 2}: 0.5}[[2]int{year, month}] + 1
	})
	events := testenv.WriteFile(t, "events.csv", "name,from,to\nHeat,2016-07,2016-07\nFlu,2019-02,2019-02\n")
	for _, model := range []string{"auto", "mean"} {
		e := testenv.Must(deaths.Excess(mortality.Excess{Train: "2014-2018", Events: events, By: "none",
			Model: model}).Estimates())
		if len(e) != 2 || e[0].Event != "Heat" || math.Abs(e[0].PScore-100) > 8 || math.Abs(e[1].PScore-50) > 6 {
			t.Errorf("%s: %+v", model, e)
		}
	}
}

func TestSuppressedCountsBoundTheExcess(t *testing.T) {
	text := "year,month,deaths\n"
	for i := range 72 {
		text += fmt.Sprintf("%d,%d,%s\n", 2015+i/12, i%12+1, map[bool]string{true: "<5", false: "20"}[i >= 70])
	}
	q := mortality.Excess{Train: "2015-2019", Period: "2020", Model: "mean"}
	e := testenv.Must(mortality.Open(testenv.WriteFile(t, "d.csv", text)).Excess(q).Estimates())[0]
	if !strings.Contains(e.Lacking(), "2 suppressed counts, with which the excess lies from -41 to -33") ||
		!hasNote(e, analysis.Suppressed, true) {
		t.Error(e.Lacking(), e.Notes)
	}
}

func TestANowcastReplacesItsWeeksAndWidensTheInterval(t *testing.T) {
	history := "year,week,deaths\n"
	for _, at := range analysis.ISOWeeks.Periods(analysis.Years{First: 2015, Last: 2019}) {
		history += fmt.Sprintf("%d,%d,%d\n", at.Year, at.Period,
			map[bool]int{true: 400, false: 1000}[at == analysis.Time{Year: 2019, Period: 52}])
	}
	with := func(limits string) excess.Estimate {
		nowcast := "place,year,week,release,reported,deaths,lower,upper,sex,age\ntotal,2019,52,2020-01-03,400,1100," +
			limits + ",total,total\n"
		deaths := mortality.Open(testenv.WriteFile(t, "d.csv", history), testenv.WriteFile(t, "n.csv", nowcast))
		return testenv.Must(deaths.Excess(mortality.Excess{Train: "2015-2018", Period: "2019-W52"}).Estimates())[0]
	}
	sure, unsure := with("1100,1100"), with("800,1400")
	testenv.Near(t, "observed", unsure.Observed, 1100, 0)
	testenv.Near(t, "half-width", unsure.Excess.Upper-unsure.Excess.Value,
		math.Hypot(sure.Excess.Upper-sure.Excess.Value, 300), 1e-6)
}

func TestAutoHoldsInOrdinaryYears(t *testing.T) {
	deaths := mortality.Open(testenv.Data(t, "stmf/output-2021-05.RData"))
	for weeks, widest := range map[string]float64{"": 7, "10-22": 10.5} {
		for row := range deaths.Backtest(mortality.Backtest{Years: "2015-2019", Model: "auto",
			Weeks: weeks}).Rows().Rows() {
			if coverage := row.Number("coverage"); coverage < 0.94 || coverage > 0.985 ||
				!(row.Number("median_half_width_pct") <= widest) {
				t.Errorf("weeks %q: coverage %v at %v", weeks, coverage, row.Number("median_half_width_pct"))
			}
		}
	}
}
