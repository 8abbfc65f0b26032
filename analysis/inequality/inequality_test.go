package inequality_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/inequality"
	"example.org/graunt/analysis/standard"
	"example.org/graunt/internal/testenv"
)

func group(rate, variance, people float64) inequality.Group {
	return inequality.Group{Rate: standard.Rate{Estimate: analysis.Estimate{Value: rate}, Variance: variance},
		PersonYears: people}
}

func TestTheCasesOfPublicHealthEngland(t *testing.T) {
	book := testenv.Must(excelize.OpenFile(testenv.Sample(t, "inequality/testdata_SII.xlsx")))
	at := func(column string, row int) float64 {
		x, _ := strconv.ParseFloat(testenv.Must(book.GetCellValue(book.GetSheetName(0), fmt.Sprint(column, row),
			excelize.Options{RawCellValue: true})), 64)
		return x
	}
	for _, first := range []int{2, 12, 72, 82, 92, 102} {
		var groups []inequality.Group
		for row := first; row < first+10; row++ {
			rate := at("I", row)
			if rate == 0 {
				rate = at("H", row) / at("G", row)
			}
			// The standard errors of rates are on the log scale, and those of proportions on the logit.
			scale := []float64{1, rate, rate * (1 - rate)}[int(at("J", first))]
			groups = append(groups, group(rate, math.Pow(at("M", row)*scale, 2), at("G", row)))
		}
		indices := testenv.Must(inequality.Of(groups))
		for columns, got := range map[string]analysis.Estimate{"PRS": indices.Slope, "QTU": indices.Relative} {
			lower, upper := at(columns[1:2], first), at(columns[2:], first)
			testenv.Near(t, "the estimate", got.Value/at(columns[:1], first), 1, 1e-9)
			testenv.Near(t, "the lower limit, which they simulate", got.Lower, lower, 0.006*(upper-lower))
			testenv.Near(t, "the upper limit", got.Upper, upper, 0.006*(upper-lower))
		}
	}
}

func TestReversingTheGroupsNegatesTheSlope(t *testing.T) {
	testenv.Property(t, func(t *rapid.T) {
		groups := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) inequality.Group {
			return group(rapid.Float64Range(1, 900).Draw(t, "rate"), 4, rapid.Float64Range(1e3, 1e6).Draw(t, "people"))
		}), 3, 12).Draw(t, "groups")
		forward := testenv.Must(inequality.Of(groups))
		slices.Reverse(groups)
		if backward := testenv.Must(inequality.Of(groups)); math.Abs(forward.Slope.Lower+backward.Slope.Upper) > 1e-6 {
			t.Fatal(forward.Slope, backward.Slope)
		}
	})
}
