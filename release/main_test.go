package release_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

var freeze = flag.String("freeze", "", "record this checkout as the release of the given `name`")

// program is the path of the graunt that the tests run.
var program string

func TestMain(m *testing.M) {
	flag.Parse()
	dir := testenv.Must(os.MkdirTemp("", "graunt-release-"))
	program = filepath.Join(dir, "graunt.exe")
	status := 1
	if out, err := exec.Command("go", "build", "-o", program, "../cmd/graunt").CombinedOutput(); err != nil {
		fmt.Printf("%v\n%s", err, out)
	} else {
		status = m.Run()
	}
	_ = os.RemoveAll(dir) // the system clears what is left
	os.Exit(status)
}

// eachRelease checks every release. With -freeze it records the new one instead.
func eachRelease(t *testing.T, record, check func(t *testing.T, dir string)) {
	t.Helper()
	root := testenv.Must(filepath.Abs("testdata"))
	if *freeze != "" {
		dir := filepath.Join(root, *freeze)
		must(t, os.MkdirAll(dir, 0o755))
		record(t, dir)
		return
	}
	releases := testenv.Must(os.ReadDir(root))
	if len(releases) == 0 {
		t.Fatal("there is no release to check")
	}
	for _, release := range releases {
		t.Run(release.Name(), func(t *testing.T) { check(t, filepath.Join(root, release.Name())) })
	}
}

// graunt runs a command line in a folder, without real data unless it names them, and returns standard output.
func graunt(t *testing.T, dir string, args ...string) string {
	t.Helper()
	goCache := testenv.Must(exec.CommandContext(t.Context(), "go", "env", "GOCACHE").Output())
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	cmd.Env = append(os.Environ(),
		"GRAUNT_DATA=",
		"XDG_CACHE_HOME="+filepath.Join(dir, ".cache"),
		"GOCACHE="+strings.TrimSpace(string(goCache)))
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("graunt %s: %v\n%s%s", strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readFile(path ...string) string {
	return string(testenv.Must(os.ReadFile(filepath.Join(path...))))
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(content), 0o644))
}
