package build_test

import (
	"fmt"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/build"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/internal/testenv"
)

// byHand lays out two rows against their headers, to show that building follows the layout and nothing else.
func byHand(secondYear int) (*shape.Table, *layout.Layout) {
	block := shape.Find(testenv.Must(cells.TextGrid("year,births\n2019,5\n2020,7\n")))[0].Table
	year := func(n int) layout.Moment {
		return layout.Moment{Time: analysis.Time{Year: n, Period: 1}, Calendar: analysis.Annual}
	}
	return block, &layout.Layout{
		Columns: make([]layout.Band, 2), Calendar: analysis.Annual, Fixed: analysis.Stratum{Sex: analysis.Male},
		Rows: block.Rows, StratumOf: []int32{0, 0}, TimeOf: []int32{0, 1},
		Beside: make([]layout.Labels, 1), Above: make([]layout.Labels, 1),
		Moments: [][]layout.Moment{{year(1900), year(secondYear)}},
		Slots:   []layout.Slot{{Deaths: layout.Measure{Column: 1, Factor: 10, Cells: block.Columns[1].Column}}},
	}
}

func TestBuildingFollowsTheLayout(t *testing.T) {
	block, l := byHand(1901)
	s := testenv.Must(build.Table(block, l, nil)).Series[0]
	if got := fmt.Sprint(s.Sex, s.Points); got != "male[{{1900 1} 50 NaN} {{1901 1} 70 NaN}]" {
		t.Error(got)
	}
}

func TestAPointTwiceIsRefusedUnlessItsLabelsAdd(t *testing.T) {
	block, l := byHand(1900)
	if _, err := build.Table(block, l, nil); err == nil || !strings.Contains(err.Error(), "here and in line 2") {
		t.Error(err)
	}
	l.Beside[0].Adds = true
	if deaths := testenv.Must(build.Table(block, l, nil)).Series[0].Points[0].Deaths; deaths != 120 {
		t.Error(deaths)
	}
}
