package graunt_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

// layers returns the row of each package in the table of docs/architecture.md.
// A name that ends in /… covers those below it.
func layers(t *testing.T) map[string]int {
	t.Helper()
	page := string(testenv.Must(os.ReadFile("docs/architecture.md")))
	_, table, _ := strings.Cut(page, "| Packages | Job |\n|---|---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	rows := map[string]int{}
	for i, line := range strings.Split(table, "\n") {
		for _, name := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(strings.Split(line, "|")[1], -1) {
			rows[name[1]] = i
		}
	}
	return rows
}

func TestImportsPointDownTheListOfTheManual(t *testing.T) {
	rows := layers(t)
	rowOf := func(path string) int {
		path = strings.TrimPrefix(strings.Replace(path, "example.org/graunt", ".", 1), "./")
		if row, ok := rows[path]; ok {
			return row
		}
		for above := path; ; above = above[:strings.LastIndex(above, "/")] {
			if row, ok := rows[above+"/…"]; ok {
				return row
			}
			if !strings.Contains(above, "/") {
				t.Fatalf("the manual has no row for %s", path)
			}
		}
	}
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")
	checked := 0
	for line := range strings.Lines(string(testenv.Must(list.Output()))) {
		paths := strings.Fields(line)
		own := rowOf(paths[0])
		for _, imported := range paths[1:] {
			if !strings.HasPrefix(imported, "example.org/graunt") {
				continue
			}
			if checked++; rowOf(imported) < own {
				t.Errorf("%s imports %s, which is above it", paths[0], imported)
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d imports were found", checked)
	}
}
