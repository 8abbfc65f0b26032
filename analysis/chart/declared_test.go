package chart_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/testenv"
)

// weekly has the men first, the weeks out of order, no week 53, and no week 2.
func weekly() tidy.Frame {
	type row struct {
		Place analysis.Place
		Sex   analysis.Sex
		Week  tidy.Period
		Rate  analysis.Estimate
		Count float64
	}
	var rows []row
	for _, place := range []analysis.Place{"NOR", "ITA"} {
		for _, sex := range []analysis.Sex{analysis.Male, analysis.Female} {
			for _, at := range []analysis.Time{{Year: 2021, Period: 3},
				{Year: 2020, Period: 52}, {Year: 2021, Period: 1}} {
				week := tidy.Period{Calendar: analysis.ISOWeeks, Time: at}
				rows = append(rows,
					row{place, sex, week, analysis.NormalEstimate(float64(at.Period), 1), float64(len(rows))})
			}
		}
	}
	return tidy.Of(rows)
}

func facetsOf(c chart.Declared) chart.Facets { return testenv.Must(c.Figure()).Drawing.(chart.Facets) }

func TestLinesAreInOrderAndBreakAtGaps(t *testing.T) {
	f := facetsOf(chart.Of(weekly()).X("week").Y("rate").LogY().Colour("sex").Facet("place").Bands().Lines())
	if len(f.Panels) != 2 || f.Panels[1].Title != "Italy" || !f.Y.Log || f.X.Min != 2020 || f.X.Max != 2022 {
		t.Fatalf("the facets are %+v", f)
	}
	line := f.Panels[0].Layers[2].(chart.Line)
	for i, want := range []float64{52, 1, math.NaN(), 3} {
		testenv.Near(t, "a point of the line", line.Y[i], want, 0)
	}
	key := f.Legend[1]
	if key.Label != "Female" || key.Style.Color != chart.OfSex(analysis.Female).Color ||
		key.Swatch != chart.LineSwatch|chart.BandSwatch {
		t.Errorf("the key is %+v", key)
	}
}

func TestNamesOnTheVerticalAxisTurnTheMarks(t *testing.T) {
	rows := weekly().Where("week", "2021-W03")
	f := facetsOf(chart.Of(rows).X("rate").Y("place").Colour("sex").Forest().ZeroLine())
	rule, whiskers := f.Panels[0].Layers[0].(chart.Rule), f.Panels[0].Layers[1].(chart.Whiskers)
	if !rule.Vertical || !whiskers.Horizontal || !slices.Equal(whiskers.At, []float64{0.15, -0.85}) {
		t.Errorf("the rule is %+v, and the whiskers %+v", rule, whiskers)
	}
	testenv.Near(t, "a lower limit", whiskers.Lower[0], 3-analysis.Z95, 1e-12)
}

func TestBarsStandSideBySide(t *testing.T) {
	f := facetsOf(chart.Of(weekly().Where("week", "2021-W03")).X("place").Y("count").Colour("sex").Bars())
	men, women := f.Panels[0].Layers[0].(chart.Bars), f.Panels[0].Layers[1].(chart.Bars)
	testenv.Near(t, "the distance of two bars", women.X[0]-men.X[0], men.Width, 1e-12)
	if !slices.Equal(women.Y, []float64{3, 9}) {
		t.Errorf("the women's bars are %v", women.Y)
	}
}

func TestAHeatMapHasRoundClasses(t *testing.T) {
	f := facetsOf(chart.Of(weekly()).X("week").Y("place").Facet("sex").Tiles("count", "Deaths"))
	var labels []string
	for _, key := range f.Legend {
		labels = append(labels, key.Label)
	}
	if got := strings.Join(labels, ", "); got != "Deaths, 0 to 2, 2 to 4, 4 to 6, 6 to 8, 8 to 10, 10 to 12" {
		t.Errorf("the legend is %s", got)
	}
}

func TestChartsThatShareRowsKeepThemAll(t *testing.T) {
	boxes := chart.Of(weekly()).X("sex").Y("count").Boxes()
	for _, c := range []chart.Declared{
		chart.Stack{{boxes.Where("place", "NOR")}, {boxes.Where("place", "ITA")}},
		chart.Beside{boxes.Where("place", "NOR"), boxes.Where("place", "ITA")},
	} {
		if f := testenv.Must(c.Figure()); len(f.Data.Rows) != 12 || !strings.Contains(f.SVG(), "Female") {
			t.Errorf("%T has %d rows", c, len(f.Data.Rows))
		}
	}
}

func TestMistakesInAChartSayWhatThereIs(t *testing.T) {
	c := chart.Of(weekly()).X("week").Y("count")
	for want, mistaken := range map[string]chart.Chart{
		`did you mean "place"`: c.Facet("plaze").Points(),
		"differ in sex":        c.Facet("place").Lines(),
		"differ in place":      c.Colour("sex").Bars(),
		"has no interval":      c.Bands(),
		"has no marks":         c.ZeroLine(),
		"NOR":                  c.Where("place", "Peru").Points(),
		"for a heat map":       c.Y("place").Points(),
		"need age groups":      c.Steps(),
	} {
		if _, err := mistaken.Figure(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	none := weekly().Filter(func(tidy.Row) bool { return false })
	if _, err := chart.Of(none).X("week").Y("count").Points().Figure(); !errors.Is(err, chart.ErrNoRows) {
		t.Errorf("without rows the error is %v", err)
	}
}
