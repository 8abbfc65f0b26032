package study_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/analysis/study"
	"example.org/graunt/internal/pinned"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/testenv"
)

const pinnedName = "hmd/NOR.Deaths_5x1.txt"

func folderWith(t *testing.T, dir string, content []byte) *study.Data {
	t.Helper()
	if err := safefile.WriteAll(dir, safefile.File{Name: pinnedName, Content: content}); err != nil {
		t.Fatal(err)
	}
	return study.Folder(dir)
}

func TestWhereDataAreLookedFor(t *testing.T) {
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
	t.Setenv("GRAUNT_DATA", "")
	def := study.Definition{Inputs: []string{pinnedName}}
	if !def.FindData("").IsDemonstration() {
		t.Error("an empty cache did not give the demonstration data")
	}
	folderWith(t, pinned.CacheFolder(), nil)
	found := func(flag string) string { return def.FindData(flag).Path("x") }
	if got := found(""); got != filepath.Join(pinned.CacheFolder(), "x") {
		t.Errorf("with a full cache: %s", got)
	}
	t.Setenv("GRAUNT_DATA", "variable")
	if found("") != filepath.Join("variable", "x") || found("flag") != filepath.Join("flag", "x") {
		t.Errorf("with the variable: %s; with the flag too: %s", found(""), found("flag"))
	}
}

func TestAnotherVintageIsUsedAndNamed(t *testing.T) {
	data := folderWith(t, t.TempDir(), []byte("Year Age Female Male Total\n2020 0 1 2 3\n2020 1+ 1 2 3\n"))
	testenv.Must(data.Table(pinnedName))
	if got := testenv.Must(data.Gather()).Values["other-vintage"]; got != pinnedName {
		t.Errorf("other vintage = %q", got)
	}
}

func TestAPinnedFileUnderAnotherNameIsRefused(t *testing.T) {
	data := folderWith(t, t.TempDir(), testenv.Must(os.ReadFile(testenv.Data(t, "hmd/POL.Deaths_1x1.txt"))))
	if _, err := data.Table(pinnedName); err == nil || !strings.Contains(err.Error(), "a copy of hmd/POL") {
		t.Errorf("error = %v", err)
	}
}

func TestEveryPinMatchesItsFile(t *testing.T) {
	data := study.Folder(testenv.Data(t, ""))
	for _, f := range pinned.All() {
		testenv.Near(t, f.Name, float64(len(testenv.Must(data.Load(f.Name)).Content)), float64(f.Size), 0)
	}
	if got := testenv.Must(data.Gather()).Values["other-vintage"]; got != "" {
		t.Errorf("hashes differ for %s", got)
	}
}

func ExampleDemonstration() {
	table, _ := study.Demonstration().Table(study.DemoAnnual)
	fmt.Println(table.Places())
	// Output: [XAA XAB XAC XAD XAE XAF]
}
