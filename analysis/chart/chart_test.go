package chart_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg/draw"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/internal/testenv/legible"
	"example.org/graunt/internal/vector"
)

func TestAnyNumberOfPanelsIsLegible(t *testing.T) {
	for _, n := range []int{0, 1, 2, 6, 29, 37, 60} {
		for _, free := range []bool{false, true} {
			f := chart.Facets{X: chart.DateAxis(analysis.Years{First: 2005, Last: 2020}), Y: chart.Axis{Label: "Deaths", Free: free},
				Legend: []chart.Key{{Label: "Female", Style: chart.Series(1), Swatch: chart.LineSwatch}}}
			for i := range n {
				f.Panels = append(f.Panels, chart.Panel{Title: "Saint Vincent and the Grenadines", Layers: []chart.Layer{
					chart.Line{X: []float64{2005, 2020}, Y: []float64{-1, math.Pow10(i%7 - 2)}, Style: chart.Series(i)},
				}})
			}
			if faults := legible.Faults(f); len(faults) > 0 {
				t.Errorf("%d panels, free %v: %s", n, free, strings.Join(faults[:1], "; "))
			}
		}
	}
}

func TestGapsAndZerosOnALogAxisBreakTheLine(t *testing.T) {
	style := chart.Series(0)
	f := chart.Facets{Y: chart.Axis{Log: true}, Panels: []chart.Panel{{Layers: []chart.Layer{
		chart.Line{X: []float64{1, 2, 3, 4, 5, 6, 7, 8}, Y: []float64{1, 2, 0, 3, 4, math.NaN(), 50, 60}, Style: style},
	}}}}
	canvas := vector.New(f.Size())
	f.Draw(draw.New(canvas))
	pieces := 0
	for _, m := range canvas.Marks {
		if m.Color == style.Color {
			pieces++
		}
	}
	if pieces != 3 {
		t.Errorf("the line is in %d pieces, want 3", pieces)
	}
}

func TestTheFirstTwoColoursDifferInGrey(t *testing.T) {
	grey := func(s chart.Style) float64 {
		return 0.299*float64(s.Color.R) + 0.587*float64(s.Color.G) + 0.114*float64(s.Color.B)
	}
	if gap := math.Abs(grey(chart.Series(0)) - grey(chart.Series(1))); gap < 80 {
		t.Errorf("the greys differ by %.0f of 255", gap)
	}
}

func ExampleFacets() {
	var rate chart.Estimates
	rate.Add(2019, analysis.NormalEstimate(910, 8))
	rate.Add(2020, analysis.NormalEstimate(1020, 9))
	f := chart.Facets{
		Panels: []chart.Panel{{Title: "Aldermark", Layers: rate.Dots(chart.Series(0))}},
		X:      chart.YearAxis(analysis.Years{First: 2019, Last: 2020}),
		Y:      chart.Axis{Label: "Deaths per 100,000"},
	}
	fmt.Println(f.Size())
	// Output: 482 247
}
