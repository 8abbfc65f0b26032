//go:build unix

package notebooks_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/study"
	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/testenv"
)

func all() []string { return testenv.Must(filepath.Glob("*.ipynb")) }

func stored(path string) []headless.Shown {
	return testenv.Must(headless.Exhibits(testenv.Must(headless.Open(path))))
}

func TestNotebooksAreSmallAndHoldNoPathOrTime(t *testing.T) {
	trace := regexp.MustCompile(`/(home|Users|tmp|root|work|var)/|\d{4}-\d\d-\d\dT\d\d:|"output_type": "error"`)
	picture := regexp.MustCompile(`"image/png": ".*`)
	for _, path := range all() {
		content := testenv.Must(os.ReadFile(path))
		if found := trace.Find(picture.ReplaceAll(content, nil)); len(content) > 3_000_000 || found != nil {
			t.Errorf("%s has %d bytes, and holds %q", path, len(content), found)
		}
	}
}

func TestAStudysNotebookWorksByHandOnRealData(t *testing.T) {
	onlyShows := regexp.MustCompile(`^%%(\nnb\.Show\(s\.\w+\(\)\))+$`)
	for _, name := range catalog.Names() {
		working := 0
		for _, c := range testenv.Must(headless.Open(name + ".ipynb")).Cells {
			if c.IsCode() && len(c.Outputs) > 0 && !onlyShows.MatchString(c.Source) {
				working++
			}
		}
		shown := stored(name + ".ipynb")
		i := slices.IndexFunc(shown, func(s headless.Shown) bool { return s.Exhibit == "table:check" })
		if working < 5 || i < 0 || shown[i].Inputs["demonstration data"] != "" {
			t.Errorf("%s has %d cells that work, and its check at %d", name, working, i)
		}
	}
}

func TestATeachingNotebookTakesTheOneRoad(t *testing.T) {
	imported := regexp.MustCompile(`"example\.org/graunt/[\w/]+"`)
	for _, name := range []string{"tutorial", "office", "event", "life-expectancy", "explore", "catching-up"} {
		var source strings.Builder
		for _, c := range testenv.Must(headless.Open(name + ".ipynb")).Cells {
			source.WriteString(c.Source)
		}
		paths := imported.FindAllString(source.String(), -1)
		if len(paths) > 5 || !slices.Contains(paths, `"example.org/graunt/analysis/mortality"`) {
			t.Errorf("%s imports %v", name, paths)
		}
	}
}

func TestEveryNotebookGivesItsStoredNumbers(t *testing.T) {
	options := headless.Options{Variables: []string{"GRAUNT_DATA=" + testenv.Must(filepath.Abs(testenv.Data(t, "")))}}
	for _, path := range all() {
		if verdict, err := headless.Check(t.Context(), path, options); err != nil || !verdict.Holds() {
			t.Errorf("%s: %v, %+v", path, err, verdict)
		}
	}
}

func TestWithoutRealDataEveryNotebookRendersWithTheTablesOfItsStudy(t *testing.T) {
	graunt := buildGraunt(t)
	// The cells' own cache folder is empty, while Go keeps the one it has.
	goCache := testenv.Must(exec.CommandContext(t.Context(), "go", "env", "GOCACHE").Output())
	t.Setenv("GOCACHE", strings.TrimSpace(string(goCache)))
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("GRAUNT_DATA", "")
	ofTheReportAlone := regexp.MustCompile(`/(configuration|agreement|differences|tolerances|conclusions|causes)\.csv`)
	rendered, reported := t.TempDir(), t.TempDir()
	run(t, graunt, append([]string{"report", "--out", rendered}, all()...)...)
	run(t, graunt, "report", "--out", reported, "--format", "html")
	tables := testenv.Must(filepath.Glob(reported + "/*/tables/*.csv"))
	for _, path := range tables {
		own, _ := os.ReadFile(strings.Replace(path, reported, rendered, 1))
		if !bytes.Equal(own, testenv.Must(os.ReadFile(path))) && !ofTheReportAlone.MatchString(path) {
			t.Errorf("%s differs in the notebook", path)
		}
	}
	if pdfs := testenv.Must(filepath.Glob(rendered + "/*/supplement.pdf")); len(pdfs) != len(all()) ||
		len(tables) < 40 {
		t.Errorf("there are %d tables, and the documents %v", len(tables), pdfs)
	}
	for _, path := range testenv.Must(filepath.Glob(rendered + "/*/*/*.csv")) {
		head, _, _ := strings.Cut(string(testenv.Must(os.ReadFile(path))), "\n")
		if !strings.HasSuffix(head, ",data") && !strings.Contains(path, "villani") {
			t.Errorf("%s is simulated, and does not say so", path)
		}
	}
}

func TestANotebookShowsEveryExhibitOfItsReportWithTheSameNumbers(t *testing.T) {
	for _, def := range catalog.All() {
		shown := stored(def.Name + ".ipynb")
		for _, e := range testenv.Must(def.Build(study.Folder(testenv.Data(t, "")))).Exhibits {
			name, data := exhibit.Reference(e), e.About().Data
			i := slices.IndexFunc(shown, func(s headless.Shown) bool { return s.Exhibit == name })
			if i < 0 {
				if name != "table:inputs" {
					t.Errorf("%s.ipynb does not show %s", def.Name, name)
				}
				continue
			}
			if !slices.Equal(shown[i].Columns, data.Columns) || len(shown[i].Values[0]) != len(data.Rows) {
				t.Fatalf("%s, %s: the shapes differ", def.Name, name)
			}
			for r, row := range data.Rows {
				for j, v := range row {
					if text := shown[i].Values[j][r]; v.IsNumber && text != "" {
						testenv.Near(t, name+" "+data.RowName(row), testenv.Must(strconv.ParseFloat(text, 64)), v.Number, 1e-6)
					} else if text != v.String() {
						t.Errorf("%s, %s: %q in the notebook, %q in the report", def.Name, name, text, v)
					}
				}
			}
		}
	}
}

// The model of the notebook explore is in no package of this module.
func TestAModelFromOutsideGetsAnExcessABacktestAndAPlaceInAReport(t *testing.T) {
	dir := t.TempDir()
	copied := testenv.WriteFile(t, "explore.ipynb", string(testenv.Must(os.ReadFile("explore.ipynb"))))
	run(t, buildGraunt(t), "report", copied, "--out", dir, "--format", "html")
	withInterval := regexp.MustCompile(`(?m)^total,total,total,(-?[\d.]+,){6}last two years,`)
	var hasExcess, hasBacktest bool
	for _, path := range testenv.Must(filepath.Glob(dir + "/explore/tables/*.csv")) {
		rows := testenv.Must(os.ReadFile(path))
		hasExcess = hasExcess || withInterval.Match(rows)
		hasBacktest = hasBacktest || bytes.Contains(rows, []byte("\nlast two years,calibrated,false,60,"))
	}
	page := testenv.Must(os.ReadFile(dir + "/explore/supplement.html"))
	if !hasExcess || !hasBacktest || !bytes.Contains(page, []byte(">last two years<")) {
		t.Errorf("an excess: %v; a backtest: %v; or the page lacks the model", hasExcess, hasBacktest)
	}
}

func buildGraunt(t testing.TB) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "graunt")
	run(t, "go", "build", "-o", program, "../cmd/graunt")
	return program
}

func run(t testing.TB, name string, args ...string) {
	t.Helper()
	if out, err := exec.CommandContext(t.Context(), name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", name, err, out)
	}
}

func nbconvert(t testing.TB, kernel, path string) string {
	t.Helper()
	out := t.TempDir()
	run(t, testenv.Program(t, "jupyter-nbconvert"), "--to", "notebook", "--execute", "--ExecutePreprocessor.kernel_name="+kernel, "--output-dir", out, path)
	return filepath.Join(out, path)
}

func TestJupyterWithTheBuiltInKernelGivesTheSameExhibits(t *testing.T) {
	t.Setenv("GRAUNT_DATA", testenv.Must(filepath.Abs(testenv.Data(t, ""))))
	testenv.Program(t, "jupyter-nbconvert")
	prefix := t.TempDir()
	graunt := buildGraunt(t)
	run(t, graunt, "kernel", "install", "--prefix", prefix)
	t.Setenv("JUPYTER_PATH", filepath.Join(prefix, "share", "jupyter"))
	if verdict := headless.Compare(stored("tutorial.ipynb"), stored(nbconvert(t, "graunt", "tutorial.ipynb"))); !verdict.Holds() || verdict.Values == 0 {
		t.Errorf("%+v", verdict)
	}

	// Jupyter's own Python has its client and nbformat.
	launcher := string(testenv.Must(os.ReadFile(testenv.Program(t, "jupyter-nbconvert"))))
	python := strings.Fields(strings.TrimPrefix(strings.SplitN(launcher, "\n", 2)[0], "#!"))
	sparse := testenv.WriteFile(t, "sparse.ipynb", `{"nbformat": 4, "nbformat_minor": 5, "cells": [
		{"cell_type": "code", "source": "", "outputs": [{"output_type": "stream", "name": "stdout", "text": ""},
			{"output_type": "execute_result", "execution_count": null}, {"output_type": "error", "ename": ""}]}]}`)
	run(t, graunt, "notebook", "run", sparse)
	run(t, graunt, "init", filepath.Join(prefix, "a"), "--example")
	run(t, graunt, "init", filepath.Join(prefix, "b"), "--from", "cmor")
	written := slices.Concat(all(), []string{sparse}, testenv.Must(filepath.Glob(prefix+"/?/notebook.ipynb")))
	run(t, python[0], slices.Concat(python[1:], []string{"testdata/client.py"}, written)...)
}
