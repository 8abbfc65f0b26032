package report_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
)

func TestUsersTextStaysTextInEveryFormat(t *testing.T) {
	const markup, formula = `<script>alert("x")</script>`, "=1+1"
	data := exhibit.NewData("place", "deaths")
	data.Add(exhibit.Keys(formula).Numbers(1.5))
	data.Add(exhibit.Keys(markup).Numbers(math.NaN()))
	set := &exhibit.Set{Exhibits: []exhibit.Exhibit{
		exhibit.NewTable(exhibit.Info{ID: "1", Title: markup, Notes: []string{markup}, Data: data}),
		&exhibit.Figure{Info: exhibit.Info{ID: "1", Title: markup}, Drawing: chart.Facets{Panels: []chart.Panel{{Title: markup}}}},
	}}
	build := func() *report.Report {
		return testenv.Must(report.Build(template(markup+"\n\n[A link](javascript:x), $a_1$\n\n{{exhibit \"table:1\"}}\n\n{{exhibit \"figure:1\"}}\n"), set,
			report.Options{Formats: []report.Format{report.HTML, report.XLSX, report.PDF}}))
	}
	built := build()
	file := func(r *report.Report, name string) string {
		content, _ := r.File(name)
		return string(content)
	}
	for _, name := range []string{"supplement.html", "figures/1.svg"} {
		if page := file(built, name); strings.Contains(page, "<script") || strings.Contains(page, "javascript:") || !strings.Contains(page, "&lt;script") {
			t.Errorf("%s does not show the text as text", name)
		}
	}
	if !strings.Contains(file(built, "tables/1.csv"), "'"+formula) {
		t.Error("the CSV file has a live formula")
	}
	book := testenv.Must(excelize.OpenReader(bytes.NewReader([]byte(file(built, "supplement.xlsx")))))
	if rows := testenv.Must(book.GetRows("1")); rows[1][0] != formula || rows[1][1] != "1.5" || len(rows[2]) != 1 || testenv.Must(book.GetCellFormula("1", "A2")) != "" {
		t.Errorf("the sheet holds %q", rows)
	}
	if file(built, "manifest.json") != file(build(), "manifest.json") {
		t.Error("a second build has other bytes")
	}
}
