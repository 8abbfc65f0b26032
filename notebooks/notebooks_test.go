//go:build unix

package notebooks_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
	trace := regexp.MustCompile(`/(home|Users|tmp|root|work|var)/|\d{4}-\d\d-\d\dT\d\d:|Demonstration data: |"output_type": "error"`)
	for _, path := range all() {
		content := testenv.Must(os.ReadFile(path))
		if found := trace.Find(content); len(content) > 3_000_000 || found != nil {
			t.Errorf("%s has %d bytes, and holds %q", path, len(content), found)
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

func TestEveryNotebookRunsWithoutRealData(t *testing.T) {
	// The cells' own cache folder is empty, while Go keeps the one it has.
	goCache := testenv.Must(exec.CommandContext(t.Context(), "go", "env", "GOCACHE").Output())
	options := headless.Options{Variables: []string{"GRAUNT_DATA=", "XDG_CACHE_HOME=" + t.TempDir(), "GOCACHE=" + string(goCache[:len(goCache)-1])}}
	for _, path := range all() {
		n := testenv.Must(headless.Open(path))
		if err := headless.Run(t.Context(), path, n, options); err != nil {
			t.Error(err)
		}
		for _, shown := range testenv.Must(headless.Exhibits(n)) {
			if shown.Inputs["demonstration data"] != "" && !slices.Contains(shown.Columns, "data") {
				t.Errorf("%s: %s is simulated, and does not say so", path, shown.Exhibit)
			}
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
	run(t, buildGraunt(t), "kernel", "install", "--prefix", prefix)
	t.Setenv("JUPYTER_PATH", filepath.Join(prefix, "share", "jupyter"))
	if verdict := headless.Compare(stored("tutorial.ipynb"), stored(nbconvert(t, "graunt", "tutorial.ipynb"))); !verdict.Holds() || verdict.Values == 0 {
		t.Errorf("%+v", verdict)
	}
}

// The second half needs GoNB installed as Jupyter's kernel gonb.
func BenchmarkRun(b *testing.B) {
	b.Setenv("GRAUNT_DATA", testenv.Must(filepath.Abs(testenv.Data(b, ""))))
	graunt := buildGraunt(b)
	kernels, _ := exec.CommandContext(b.Context(), "jupyter", "kernelspec", "list").Output()
	for _, path := range all() {
		b.Run(path+"/headless", func(b *testing.B) {
			for b.Loop() {
				run(b, graunt, "notebook", "run", path, "--out", b.TempDir())
			}
		})
		b.Run(path+"/gonb", func(b *testing.B) {
			if !regexp.MustCompile(`\bgonb\b`).Match(kernels) {
				b.Skip("needs GoNB")
			}
			for b.Loop() {
				nbconvert(b, "gonb", path)
			}
		})
	}
}
