//go:build unix

package notebooks_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"example.org/graunt/analysis/stats"
	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/executor"
	"example.org/graunt/internal/notebook/headless"
	"example.org/graunt/internal/notebook/wire"
	"example.org/graunt/internal/testenv"
)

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

type discard struct{}

func (discard) Write(executor.Stream, string) {}
func (discard) Display(wire.Display)          {}

const bareCell = `package main

import (
	"example.org/graunt/analysis/study/islamlife"
	"example.org/graunt/notebooks/nb"
)

func main() { nb.Show(islamlife.New(islamlife.FindData("%d"), islamlife.Paper()).TableS2()) }
`

// BenchmarkCell times each cell of islam-life that shows something, edited
// and then unchanged, as a ratio to the median go build of such a cell.
func BenchmarkCell(b *testing.B) {
	b.Setenv("GRAUNT_DATA", testenv.Must(filepath.Abs(testenv.Data(b, ""))))
	root, bare := testenv.Must(filepath.Abs("..")), b.TempDir()
	run(b, "go", "-C", bare, "mod", "init", "bare")
	run(b, "go", "-C", bare, "work", "init", ".", root)
	session := testenv.Must(executor.New(b.Context(), "."))
	defer func() { _ = session.Close() }()
	timed := func(work func()) float64 {
		start := time.Now()
		work()
		return time.Since(start).Seconds()
	}
	var builds, edited, unchanged []float64
	for b.Loop() {
		for i, c := range testenv.Must(headless.Open("islam-life.ipynb")).Cells {
			source := c.Source
			execute := func() {
				if err := session.Execute(b.Context(), cell.Cell{Number: i, Source: source}, discard{}); err != nil {
					b.Fatal(err)
				}
			}
			if c.IsCode() {
				execute()
			}
			if len(c.Outputs) == 0 {
				continue
			}
			edit := time.Now().UnixNano()
			source += fmt.Sprintf("\nfmt.Print(%d)", edit)
			edited = append(edited, timed(execute))
			unchanged = append(unchanged, timed(execute))
			if err := os.WriteFile(filepath.Join(bare, "main.go"),
				fmt.Appendf(nil, bareCell, edit), 0o600); err != nil {
				b.Fatal(err)
			}
			builds = append(builds, timed(func() { run(b, "go", "-C", bare, "build") }))
		}
	}
	build := stats.Median(builds)
	b.ReportMetric(build, "s/build")
	b.ReportMetric(stats.Median(edited)/build, "edited-median")
	b.ReportMetric(slices.Max(edited)/build, "edited-worst")
	b.ReportMetric(stats.Median(unchanged)/build, "unchanged-median")
	b.ReportMetric(slices.Max(unchanged)/build, "unchanged-worst")
}
