package kept

import (
	"os"
	"path/filepath"
	"testing"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/testenv"
)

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

	code = func() string { return "another" }
	expect("another library", 11, true)
}
