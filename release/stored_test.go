//go:build unix

package release_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"example.org/graunt/analysis/study/catalog"
	"example.org/graunt/internal/testenv"
)

// The configuration that init writes when it finds the real data is kept under this name.
const realConfiguration = "graunt-real.toml"

// restore copies a stored folder to a new one. Its notebook gets today's library in place of the released copy.
func restore(t *testing.T, stored string) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.CopyFS(filepath.Join(dir, "mine"), os.DirFS(stored)))
	must(t, os.Symlink(testenv.Must(filepath.Abs("..")), filepath.Join(dir, "mine", ".graunt")))
	return dir
}

func recordProject(t *testing.T, study, stored string) {
	t.Helper()
	dir := t.TempDir()
	graunt(t, dir, "init", "mine", "--from", study)
	graunt(t, dir, "init", "real", "--from", study, "--data", testenv.Data(t, ""))
	writeFile(t, filepath.Join(stored, realConfiguration), readFile(dir, "real", "graunt.toml"))
	recordMine(t, dir, stored)
}

// recordMine stores the project in the folder mine, with a sample of each of its exhibits.
func recordMine(t *testing.T, dir, stored string) {
	t.Helper()
	for _, name := range []string{"graunt.toml", "supplement.md", "notebook.ipynb"} {
		writeFile(t, filepath.Join(stored, name), readFile(dir, "mine", name))
	}
	graunt(t, dir, "report", "mine")
	out := filepath.Join(dir, "out", "mine")
	var archive txtar.Archive
	for _, path := range testenv.Must(filepath.Glob(out + "/*/*.csv")) {
		name := testenv.Must(filepath.Rel(out, path))
		archive.Files = append(archive.Files, txtar.File{Name: name, Data: sampleText(readFile(path))})
	}
	writeFile(t, filepath.Join(stored, "exhibits.txtar"), string(txtar.Format(&archive)))
}

// checkMine reports the project in the folder mine, and runs its notebook.
func checkMine(t *testing.T, dir, stored string) {
	t.Helper()
	graunt(t, dir, "report", "mine")
	for _, file := range testenv.Must(txtar.ParseFile(filepath.Join(stored, "exhibits.txtar"))).Files {
		for _, difference := range differences(string(file.Data), readFile(dir, "out", "mine", file.Name)) {
			t.Errorf("%s: %s", file.Name, difference)
		}
	}
	graunt(t, dir, "notebook", "run", "mine/notebook.ipynb")
}

func checkProject(t *testing.T, stored string) {
	t.Helper()
	dir := restore(t, stored)
	checkMine(t, dir, stored)
	writeFile(t, filepath.Join(dir, "mine", "graunt.toml"), readFile(stored, realConfiguration))
	graunt(t, dir, "report", "mine", "--format", "html", "--data", testenv.Must(filepath.Abs(testenv.Data(t, ""))))
}

func TestProjectsOpenAndRun(t *testing.T) {
	record := func(t *testing.T, dir string) {
		t.Helper()
		for _, study := range catalog.Names() {
			recordProject(t, study, filepath.Join(dir, "projects", study))
		}
	}
	check := func(t *testing.T, dir string) {
		t.Helper()
		for _, project := range testenv.Must(os.ReadDir(filepath.Join(dir, "projects"))) {
			t.Run(project.Name(), func(t *testing.T) {
				checkProject(t, filepath.Join(dir, "projects", project.Name()))
			})
		}
	}
	eachRelease(t, record, check)
}

// ownProjects are the flags of init for the projects on a user's own files that a new release records.
var ownProjects = map[string]string{
	"weekly": "--input stmf.csv",
	"causes": "--input causes.csv --population people.csv --same-population cause --by place,cause,year " +
		"--train 2015-2019 --period 2020-W10..2020-W52 --model drift",
}

func TestProjectsOnOwnFilesOpenAndRun(t *testing.T) {
	record := func(t *testing.T, stored string) {
		t.Helper()
		for name, flags := range ownProjects {
			dir := demonstrationFiles(t)
			graunt(t, dir, append([]string{"init", "mine"}, strings.Fields(flags)...)...)
			recordMine(t, dir, filepath.Join(stored, "own", name))
		}
	}
	check := func(t *testing.T, release string) {
		t.Helper()
		// The first release had no such projects.
		for _, stored := range testenv.Must(filepath.Glob(filepath.Join(release, "own", "*"))) {
			t.Run(filepath.Base(stored), func(t *testing.T) {
				dir := restore(t, stored)
				must(t, os.CopyFS(dir, os.DirFS(demonstrationFiles(t))))
				checkMine(t, dir, stored)
			})
		}
	}
	eachRelease(t, record, check)
}

func TestANotebooksRecordsStillHold(t *testing.T) {
	record := func(t *testing.T, dir string) {
		t.Helper()
		work := t.TempDir()
		graunt(t, work, "init", "mine", "--from", "bilinski")
		graunt(t, work, "notebook", "run", "mine/notebook.ipynb")
		for _, name := range []string{"graunt.toml", "notebook.ipynb"} {
			writeFile(t, filepath.Join(dir, "records", name), readFile(work, "mine", name))
		}
	}
	check := func(t *testing.T, dir string) {
		t.Helper()
		out := graunt(t, restore(t, filepath.Join(dir, "records")), "notebook", "check", "mine/notebook.ipynb")
		if !strings.Contains(out, "exhibits agree") {
			t.Error(out)
		}
	}
	eachRelease(t, record, check)
}

// A report reads the manifest before it, to remove the files that it no longer writes.
func TestAManifestIsReadAndKeepsItsFields(t *testing.T) {
	record := func(t *testing.T, dir string) {
		t.Helper()
		work := t.TempDir()
		graunt(t, work, "report", "bilinski")
		writeFile(t, filepath.Join(dir, "output", "manifest.json"), readFile(work, "out", "bilinski", "manifest.json"))
		writeFile(t, filepath.Join(dir, "output", "tables", "1.csv"),
			readFile(work, "out", "bilinski", "tables", "1.csv"))
	}
	check := func(t *testing.T, dir string) {
		t.Helper()
		work := t.TempDir()
		out := filepath.Join(work, "out", "islam-excess")
		must(t, os.CopyFS(out, os.DirFS(filepath.Join(dir, "output"))))
		graunt(t, work, "report", "islam-excess", "--format", "html")
		if _, err := os.Stat(filepath.Join(out, "tables", "1.csv")); err == nil {
			t.Error("a file that only the released manifest lists is still there")
		}
		current := manifestFields(t, readFile(out, "manifest.json"))
		for _, field := range manifestFields(t, readFile(dir, "output", "manifest.json")) {
			if !slices.Contains(current, field) {
				t.Errorf("the manifest has lost the field %s", field)
			}
		}
	}
	eachRelease(t, record, check)
}

func manifestFields(t *testing.T, manifest string) []string {
	t.Helper()
	var top map[string]json.RawMessage
	must(t, json.Unmarshal([]byte(manifest), &top))
	var outputs []map[string]string
	must(t, json.Unmarshal(top["outputs"], &outputs))
	var fields []string
	for name := range top {
		fields = append(fields, name)
	}
	for name := range outputs[0] {
		fields = append(fields, "outputs."+name)
	}
	return fields
}
