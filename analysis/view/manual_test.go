package view_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/demo"
	"example.org/graunt/analysis/excess"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/analysis/view"
	"example.org/graunt/internal/testenv"
)

var redraw = flag.Bool("redraw", false, "write the pictures of docs/exhibits.md")

const docs = "../../docs/"

func estimatesBy(by excess.By) []excess.Estimate {
	deaths := demo.Weekly().Select(analysis.Selection{Places: []analysis.Place{"XAA", "XAB", "XAC"}})
	plan := excess.Plan{Train: analysis.Years{First: 2015, Last: 2019}, Period: analysis.Year(2020)}
	plan.KeepBaselines = true
	return testenv.Must(plan.Estimate(excess.Groups(deaths.Regroup(analysis.OpenScale(0, 65, 85)), by)))
}

// examples returns the exhibits of the manual, by the code that it prints.
func examples() (map[string]*exhibit.Figure, *exhibit.Table) {
	byAge := estimatesBy(excess.By{Place: true, Age: true})
	bySex := estimatesBy(excess.By{Place: true, Sex: true})

	rows := tidy.Of(byAge)

	printed, err := table.Layout{
		Down:   []string{"place"},
		Across: []string{"age"},
		Cells:  []table.Cell{{Column: "excess", Interval: table.Below, Format: exhibit.Fixed(0)}},
	}.Of(rows)

	monthly := view.CourseRows(bySex...).
		Where("year", "2020").
		DerivePeriod(analysis.Monthly, "period").
		GroupBy("place", "sex", "month").
		Summarise(tidy.Sum("excess"), tidy.Sum("expected")).
		Derive("p_score", func(r tidy.Row) float64 { return 100 * r.Number("excess") / r.Number("expected") })

	bars := chart.Of(monthly).
		X("month").
		Y("p_score", "P-score (%)").
		Colour("sex").
		Facet("place").Columns(3).
		Bars().ZeroLine()

	forest := chart.Of(rows).X("excess", "Excess deaths").Y("age").Colour("place").Forest().ZeroLine()

	heat := chart.Of(monthly).X("month").Y("place").Facet("sex").Tiles("p_score", "P-score (%)")

	figures := map[string]*exhibit.Figure{}
	for name, c := range map[string]chart.Chart{"bars": bars, "forest": forest, "heat": heat} {
		figures[name] = testenv.Must(c.Figure())
	}
	return figures, testenv.Must(printed, err)
}

func TestTheManualsExhibits(t *testing.T) {
	page := string(testenv.Must(os.ReadFile(docs + "exhibits.md")))
	tight := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	source := tight(string(testenv.Must(os.ReadFile("manual_test.go"))))
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(blocks) < 4 {
		t.Errorf("the page has %d examples", len(blocks))
	}
	for _, block := range blocks {
		if !strings.Contains(source, tight(block[1])) {
			t.Errorf("this example is not run:\n%s", block[1])
		}
	}
	figures, printed := examples()
	if text := printed.Grid.Text(); !strings.Contains(page, text) {
		t.Errorf("the page lacks the table:\n%s", text)
	}
	// Coordinates may differ in their last digit between processors, so the pictures' words are compared.
	words := func(svg string) string { return fmt.Sprint(regexp.MustCompile(`>[^<>\n]+<`).FindAllString(svg, -1)) }
	for name, figure := range figures {
		path := docs + "exhibits/" + name + ".svg"
		if *redraw {
			if err := os.WriteFile(path, []byte(figure.SVG()), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if words(string(testenv.Must(os.ReadFile(path)))) != words(figure.SVG()) {
			t.Errorf("%s is out of date; run this test with -redraw", path)
		}
	}
}
