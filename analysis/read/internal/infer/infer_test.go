package infer_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"example.org/graunt/analysis/read/internal/build"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/infer"
	"example.org/graunt/analysis/read/internal/settle"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/internal/testenv"
)

var update = flag.Bool("update", false, "store what each input gives as what is wanted")

// TestLayouts holds each input of testdata, with its roles by flag, to a layout and a table.
func TestLayouts(t *testing.T) {
	for _, path := range testenv.Must(filepath.Glob("testdata/*.txtar")) {
		archive := testenv.Must(txtar.ParseFile(path))
		var hints hint.Hints
		for line := range strings.Lines(string(archive.Files[0].Data)) {
			role, header, _ := strings.Cut(strings.TrimSpace(line), "=")
			hints.Columns = append(hints.Columns, hint.Assignment{Role: hint.Role(role), Header: header})
		}
		got, want := describe(string(archive.Files[1].Data), hints), &archive.Files[2].Data
		if *update {
			*want = []byte(got)
			if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
				t.Fatal(err)
			}
		} else if got != string(*want) {
			t.Errorf("%s gives\n%s", path, got)
		}
	}
}

func describe(input string, hints hint.Hints) string {
	block := shape.Find(testenv.Must(cells.TextGrid(input)))[0].Table
	layouts, err := infer.Layouts(block, hints)
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return "refused: " + cause + "\n"
	}
	var text strings.Builder
	for _, l := range layouts {
		for _, band := range append(l.Columns, l.Headers...) {
			ground := map[bool]string{true: "assumed", false: "known"}[band.IsAssumed]
			fmt.Fprintf(&text, "%s: role %q, %s: %s\n", band.Name, band.Role, ground, band.Why)
		}
		table := testenv.Must(settle.Table(testenv.Must(build.Table(block, l, nil)), block, l))
		for _, s := range table.Series {
			fmt.Fprintf(&text, "  %s: %v\n", s.Stratum, s.Points)
		}
	}
	return text.String()
}
