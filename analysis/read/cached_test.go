package read_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/testenv"
)

func TestTheCacheIsKeyedByContentAndSurvivesDamage(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("GRAUNT_CACHE", dir)
	padded := stmfOutput + strings.Repeat("# large enough to be cached\n", 5000)
	check := func(content string) {
		want := fmt.Sprint(testenv.Must(read.Parse(input("x.csv", content))))
		if got, err := read.ParseCached(input("x.csv", content)); err != nil || fmt.Sprint(got) != want {
			t.Errorf("cached table = %v, %v", got, err)
		}
	}
	var readers sync.WaitGroup
	for range 8 {
		readers.Go(func() { check(padded) })
	}
	readers.Wait()
	entries := testenv.Must(filepath.Glob(filepath.Join(dir, "*")))
	if len(entries) != 1 {
		t.Fatalf("the cache holds %v", entries)
	}
	sound := testenv.Must(os.ReadFile(entries[0]))
	flipped := []byte(string(sound))
	flipped[len(flipped)-9] ^= 1
	for _, damaged := range [][]byte{sound, nil, sound[:len(sound)/2], flipped} {
		if err := os.WriteFile(entries[0], damaged, 0o600); err != nil {
			t.Fatal(err)
		}
		check(padded)
		if string(testenv.Must(os.ReadFile(entries[0]))) != string(sound) {
			t.Error("a damaged entry was not rebuilt")
		}
	}
	check(strings.Replace(padded, ",2,10,", ",3,10,", 1))
}

// With a warm cache these are all that a cell can spend on loading.
func BenchmarkWarmLoad(b *testing.B) {
	b.Setenv("GRAUNT_CACHE", b.TempDir())
	for _, pattern := range []string{"stmf/output*", "stmf/exposures*", "stmf/input*", "hmd/*"} {
		paths := testenv.Must(filepath.Glob(filepath.Join(testenv.Data(b, ""), pattern)))
		testenv.Must(read.Files(paths...))
		b.Run(pattern, func(b *testing.B) {
			for b.Loop() {
				testenv.Must(read.Files(paths...))
			}
		})
	}
}
