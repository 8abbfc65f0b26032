package settle_test

import (
	"math"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/settle"
	"example.org/graunt/internal/testenv"
)

func TestADateLongAfterAListDoesNotFillTheGapWithZeros(t *testing.T) {
	builder := analysis.NewBuilder(analysis.Daily)
	all := analysis.Stratum{Place: analysis.AllPlaces, Sex: analysis.BothSexes, Age: analysis.AllAges}
	for day := 1; day <= 365; day++ {
		builder.Add(all, analysis.Point{Time: analysis.Time{Year: 2019, Period: day}, Deaths: 3, Population: math.NaN()})
	}
	builder.Add(all, analysis.Point{Time: analysis.Time{Year: 2091, Period: 5}, Deaths: 1, Population: math.NaN()})
	table := testenv.Must(settle.Table(testenv.Must(builder.Table()), nil, &layout.Layout{IsLineList: true}))
	if table.Years() != analysis.Year(2019) || !strings.Contains(table.Notes.Lines()[0], "not counted (rows: 1)") {
		t.Error(table.Years(), table.Notes)
	}
}
