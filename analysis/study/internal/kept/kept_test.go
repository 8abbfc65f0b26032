package kept

import (
	"embed"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/cache"
	"example.org/graunt/internal/testenv"
)

//go:embed kept.go
var moreSource embed.FS

func TestAChangedInputChoiceOrLibraryMisses(t *testing.T) {
	t.Setenv("GRAUNT_CACHE", t.TempDir())
	path := testenv.WriteFile(t, "deaths.csv", "year,deaths\n2020,10\n")
	step := Step{Name: "sum", Choices: analysis.Year(2020), Inputs: []string{"deaths.csv"}}
	expect := func(what string, want float64, wantsComputed bool) {
		t.Helper()
		data, isComputed := study.Folder(filepath.Dir(path)), false
		got := testenv.Must(Result(data, step, func() (float64, error) {
			isComputed = true
			deaths, _ := testenv.Must(data.Table("deaths.csv")).Series[0].Total()
			return deaths, nil
		}))
		if got != want || isComputed != wantsComputed || len(data.Sources()) != 1 {
			t.Errorf("%s: %v, computed: %v, from %v", what, got, isComputed, data.Sources())
		}
	}
	expect("at first", 10, true)
	expect("again", 10, false)

	was := testenv.Must(os.Stat(path)).ModTime()
	if os.WriteFile(path, []byte("year,deaths\n2020,11\n"), 0o600) != nil || os.Chtimes(path, was, was) != nil {
		t.Fatal("the file could not be changed")
	}
	expect("another content of the same size and date", 11, true)
	step.Choices = analysis.Year(2021)
	expect("another choice", 11, true)
	expect("that again", 11, false)

	cache.Methods = append(cache.Methods, moreSource)
	code = codeNow
	expect("another library", 11, true)
}

// The kept steps of islam-life call the most packages. A step that calls another must be added here.
func TestEveryPackageBelowAKeptStepIsInTheKey(t *testing.T) {
	list := []string{"list", "-deps", "-f", "{{.ImportPath}} {{.Dir}}"}
	for _, file := range []string{"steps.go", "results.go"} {
		for line := range strings.Lines(string(testenv.Must(os.ReadFile("../../islamlife/" + file)))) {
			path := strings.Trim(line, "\t\n\"")
			if strings.HasPrefix(path, "example.org/graunt/analysis") && !strings.Contains(path, "/study") {
				list = append(list, path)
			}
		}
	}
	checked := 0
	for line := range strings.Lines(string(testenv.Must(exec.CommandContext(t.Context(), "go", list...).Output()))) {
		if path, dir, _ := strings.Cut(strings.TrimSpace(line),
			" "); strings.HasPrefix(path, "example.org/graunt/analysis") {
			if source, _ := os.ReadFile(filepath.Join(dir, "source.go")); !strings.Contains(string(source),
				"append(cache.") {
				t.Errorf("%s does not add its source to the cache's keys", path)
			}
			checked++
		}
	}
	if checked < 5 {
		t.Errorf("only %d packages were found", checked)
	}
}
