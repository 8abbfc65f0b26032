// Package testenv gives tests what lies outside the repository: the real data
// and other programs. A test that lacks one is skipped, except in CI, where it fails.
package testenv

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Data returns the path of a file or folder of the real data, under $GRAUNT_DATA.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("GRAUNT_DATA")
	if dir == "" {
		lack(t, "the real data: set GRAUNT_DATA to their folder")
	}
	return File(t, filepath.Join(dir, filepath.FromSlash(name)))
}

// File returns the path of a file that the system provides, such as a font.
func File(t testing.TB, path string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		lack(t, path)
	}
	return path
}

// Sample returns the path of a file in the folder samples, beside the real data.
func Sample(t testing.TB, name string) string {
	t.Helper()
	return Data(t, "../samples/"+name)
}

// Program returns the path of a program on the PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		lack(t, name+" on the PATH")
	}
	return path
}

func lack(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI must provide %s", what)
	}
	t.Skipf("needs %s", what)
}

// Near fails the test unless got is within tolerance of want: a relative
// tolerance for values above 1, an absolute one below. NaN is near only to NaN.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) && math.IsNaN(want) {
		return
	}
	if !(math.Abs(got-want) <= tolerance*max(1, math.Abs(want))) {
		t.Errorf("%s = %.12g, want %.12g within %g", what, got, want, tolerance)
	}
}

// Must returns value, and panics if err is not nil.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// WriteFile writes a file into a new temporary folder and returns its path.
func WriteFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}
