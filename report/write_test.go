package report_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"example.org/graunt/internal/testenv"
	"example.org/graunt/report"
)

func TestReportsAtOnceLeaveOneWholeReport(t *testing.T) {
	reports := make([]*report.Report, 6)
	for i := range reports {
		set := sample()
		set.Exhibits[0].About().Data.Columns[0] = fmt.Sprint("run", i)
		options := report.Options{Formats: []report.Format{report.HTML, report.TeX}}
		reports[i] = testenv.Must(report.Build(template(fmt.Sprint(everything, "\n\nRun ", i)), set, options))
	}
	for range 10 {
		dir := t.TempDir()
		var writers sync.WaitGroup
		for _, r := range reports {
			writers.Go(func() {
				if err := r.Write(dir); err != nil {
					t.Error(err)
				}
			})
		}
		writers.Wait()
		isWhole := func(r *report.Report) bool {
			names := []string{"manifest.json", "supplement.html", "tables/1.csv"}
			return !slices.ContainsFunc(names, func(name string) bool {
				content, _ := r.File(name)
				return !bytes.Equal(content, testenv.Must(os.ReadFile(filepath.Join(dir, name))))
			})
		}
		kept := testenv.Must(filepath.Glob(filepath.Join(dir, "*.kept-*")))
		if !slices.ContainsFunc(reports, isWhole) || len(kept) > 0 {
			t.Fatalf("the folder mixes several reports, and has %v", kept)
		}
	}
}

func TestWhatAKilledReportLeftIsRemoved(t *testing.T) {
	left := testenv.WriteFile(t, ".graunt-123.tmp", "half a file")
	if err := build(everything).Write(filepath.Dir(left)); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(left); err == nil {
		t.Error("the temporary file stays")
	}
}

func TestAManifestOfTheAuthorsOwnIsKept(t *testing.T) {
	const theirs = `{"name": "a web page"}`
	dir := filepath.Dir(testenv.WriteFile(t, "manifest.json", theirs))
	if err := build(everything).Write(dir); err != nil {
		t.Fatal(err)
	}
	if kept, _ := os.ReadFile(filepath.Join(dir, "manifest.kept-1.json")); string(kept) != theirs {
		t.Errorf("kept %q", kept)
	}
}
