package report_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/analysis/chart"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
)

const awkward = "Türkiye ≥85 2015–19"

func template(body string) report.Template {
	return report.Template{Name: "t.md", Source: "+++\nformat = 1\ntitle = 'Title'\n+++\n# Results\n\n" + body}
}

func sample() *exhibit.Set {
	long := exhibit.NewData("row", "")
	for j := range 40 {
		long.Columns = append(long.Columns, fmt.Sprint("column", j))
	}
	for i := range 70 {
		row := exhibit.Keys(fmt.Sprint("row", i))
		for j := range 40 {
			row = row.Int(100*i + j)
		}
		long.Add(row)
	}
	return &exhibit.Set{Stamp: "Stamped", Exhibits: []exhibit.Exhibit{
		exhibit.NewTable(exhibit.Info{ID: "1", Title: "Wide and long", Data: long}),
		&exhibit.Figure{Info: exhibit.Info{ID: "2", Title: "Drawn"}, Drawing: chart.Facets{Panels: []chart.Panel{{Title: awkward}}}},
	}}
}

func build(body string) *report.Report {
	return testenv.Must(report.Build(template(body), sample(), report.Options{}))
}

const everything = `{{exhibit "table:1"}} {{exhibit "figure:2"}}`

func TestThePDFIsValidAndItsTextComesBack(t *testing.T) {
	dir := t.TempDir()
	if err := build(everything).Write(dir); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(dir, "supplement.pdf")
	text := string(testenv.Must(exec.CommandContext(t.Context(), testenv.Program(t, "pdftotext"), "-layout", path, "-").Output()))
	pages := strings.Split(strings.TrimSuffix(text, "\f"), "\f")
	for want, count := range map[string]int{awkward: 1, "6,939": 1, "Stamped": len(pages), "Contents": 1} {
		if got := strings.Count(text, want); got != count {
			t.Errorf("%q is in the text %d times, want %d", want, got, count)
		}
	}
	for i, page := range pages {
		if strings.Contains(page, " row") && !strings.Contains(page, "column") {
			t.Errorf("page %d has rows of the table but not its header", i+1)
		}
	}
	if out, err := exec.CommandContext(t.Context(), testenv.Program(t, "pdfcpu"), "validate", "--conf", "disable", path).CombinedOutput(); err != nil {
		t.Errorf("pdfcpu: %v\n%s", err, out)
	}
}

func TestTheSameInputGivesTheSameBytes(t *testing.T) {
	first, _ := build(everything).File("manifest.json")
	if second, _ := build(everything).File("manifest.json"); !bytes.Equal(first, second) {
		t.Errorf("the manifests, with each output's hash, differ:\n%s\n%s", first, second)
	}
}

func TestACharacterThatTheFontsLackGivesAWarning(t *testing.T) {
	if got := build("東京 😀").Warnings; len(got) != 1 || !strings.Contains(got[0], "東 (U+6771)") {
		t.Errorf("warnings = %q", got)
	}
}

func TestWritingAgainRemovesOnlyWhatGrauntLeft(t *testing.T) {
	dir := t.TempDir()
	if err := build(everything).Write(dir); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"mine.txt", "tables/1.csv"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("edited"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if err := build("Nothing.").Write(dir); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]bool{"mine.txt": true, "tables/1.csv": true, "figures/2.svg": false} {
		if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAFailedWriteLeavesTheEarlierReport(t *testing.T) {
	dir := t.TempDir()
	earlier := build("Nothing.")
	if err := earlier.Write(dir); err != nil {
		t.Fatal(err)
	}
	if err := os.MkdirAll(filepath.Join(dir, "figures", "2.svg"), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := build(everything).Write(dir); err == nil {
		t.Fatal("wrote a file over a folder")
	}
	want, _ := earlier.File("supplement.pdf")
	left := testenv.Must(filepath.Glob(filepath.Join(dir, ".graunt-*")))
	if !bytes.Equal(testenv.Must(os.ReadFile(filepath.Join(dir, "supplement.pdf"))), want) || len(left) > 0 {
		t.Errorf("the earlier PDF changed, or %v were left", left)
	}
}

func TestAnIDCannotLeaveTheFolder(t *testing.T) {
	set := sample()
	set.Exhibits[0].About().ID = "../../x"
	if _, err := report.Build(template(`{{exhibit "table:../../x"}}`), set, report.Options{}); err == nil {
		t.Error("took the id")
	}
}

func ExampleBuild() {
	data := exhibit.NewData("year", "deaths")
	data.Add(exhibit.Keys("2020").Numbers(1234))
	set := &exhibit.Set{Exhibits: []exhibit.Exhibit{exhibit.NewTable(exhibit.Info{ID: "1", Title: "Deaths", Data: data})}}
	built, _ := report.Build(template(`{{exhibit "table:1"}}`), set, report.Options{})
	csv, _ := built.File("tables/1.csv")
	fmt.Print(string(csv))
	// Output:
	// year,deaths
	// 2020,1234
}

func pagesOf(t *testing.T, r *report.Report) []string {
	t.Helper()
	content, _ := r.File("supplement.pdf")
	toText := exec.CommandContext(t.Context(), testenv.Program(t, "pdftotext"), "-layout", "-", "-")
	toText.Stdin = bytes.NewReader(content)
	return strings.Split(string(testenv.Must(toText.Output())), "\f")
}

func TestWhatIsNotPrintedKeepsItsFiles(t *testing.T) {
	set := sample()
	set.Configuration = "lag = 3\n"
	set.Exhibits[1].About().Unprinted = true
	set.Exhibits[1].About().Data = exhibit.NewData("week", "z")
	body := `See {{ref "table:1"}}. {{attach "table:1"}} {{exhibit "figure:2"}}`
	r := testenv.Must(report.Build(template(body), set, report.Options{}))
	for name, want := range map[string]string{
		"tables/1.csv": "row69", "figures/2.csv": "week,z", "configuration.toml": "lag = 3",
	} {
		if content, _ := r.File(name); !strings.Contains(string(content), want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
	if text := strings.Join(pagesOf(t, r), ""); strings.Contains(text, "row69") || strings.Contains(text, "Drawn") {
		t.Errorf("the PDF prints them:\n%s", text)
	}
}

func TestNoPageHasOnlyAFewRows(t *testing.T) {
	for rows := 48; rows <= 60; rows += 2 {
		data := exhibit.NewData("name", "n")
		for i := range rows {
			data.Add(exhibit.Keys(fmt.Sprint("row", i)).Int(i))
		}
		set := &exhibit.Set{Exhibits: []exhibit.Exhibit{exhibit.NewTable(exhibit.Info{ID: "1", Data: data})}}
		r := testenv.Must(report.Build(template(`A line. {{exhibit "table:1"}}`), set, report.Options{}))
		for _, page := range pagesOf(t, r) {
			n := strings.Count(page, "row")
			if n > 0 && n < 9 || strings.Contains(page, "Results") && n == 0 {
				t.Errorf("of %d rows, a page has %d:\n%s", rows, n, page)
			}
		}
	}
}
