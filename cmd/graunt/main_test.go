package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"example.org/graunt/internal/testenv"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"graunt": main}) }

// scriptCommands are added to those of testscript.
var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){
	// status N ARG… runs graunt, and wants that exit status.
	"status": func(ts *testscript.TestScript, _ bool, args []string) {
		got := "0"
		if err := ts.Exec("graunt", args[1:]...); err != nil {
			got = strings.TrimPrefix(err.Error(), "exit status ")
		}
		if got != args[0] {
			ts.Fatalf("exit status %s, want %s", got, args[0])
		}
	},
	// copydata DIR fills a folder with links to the real data, which a script may replace.
	"copydata": func(ts *testscript.TestScript, _ bool, args []string) {
		for _, path := range testenv.Must(filepath.Glob(filepath.Join(ts.Getenv("DATA"), "*", "*"))) {
			dir := ts.MkAbs(filepath.Join(args[0], filepath.Base(filepath.Dir(path))))
			ts.Check(os.MkdirAll(dir, 0o700))
			ts.Check(os.Symlink(path, filepath.Join(dir, filepath.Base(path))))
		}
	},
	// shorten FILE N replaces a file, or a link to one, by its first N bytes.
	"shorten": func(ts *testscript.TestScript, _ bool, args []string) {
		content := ts.ReadFile(args[0])
		ts.Check(os.Remove(ts.MkAbs(args[0])))
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(content[:testenv.Must(strconv.Atoi(args[1]))]), 0o600))
	},
}

func runScripts(t *testing.T, dir string, variables ...string) {
	t.Helper()
	// Notebooks call the go command, which keeps its caches, its flags and its proxy.
	var goEnv map[string]string
	if err := json.Unmarshal(testenv.Must(exec.CommandContext(t.Context(), "go", "env", "-json", "CGO_ENABLED", "GOCACHE", "GOFLAGS", "GOMODCACHE", "GOPROXY").Output()), &goEnv); err != nil {
		t.Fatal(err)
	}
	for name, value := range goEnv {
		variables = append(variables, name+"="+value)
	}
	variables = append(variables, "CHECKOUT="+testenv.Must(filepath.Abs("../..")))
	testscript.Run(t, testscript.Params{Dir: dir, Cmds: scriptCommands, Setup: func(env *testscript.Env) error {
		env.Vars = append(env.Vars, variables...)
		env.Setenv("XDG_CACHE_HOME", filepath.Join(env.WorkDir, ".cache"))
		return nil
	}})
}

func TestScripts(t *testing.T) { runScripts(t, "testdata") }

func TestScriptsOnRealData(t *testing.T) {
	testenv.Program(t, "pdfcpu")
	testenv.Program(t, "pdftotext")
	runScripts(t, "testdata/real", "DATA="+testenv.Must(filepath.Abs(testenv.Data(t, ""))))
}

func TestLifetableOnEveryHMDCountryAndYear(t *testing.T) {
	paths := testenv.Must(filepath.Glob(testenv.Data(t, "hmd") + "/*"))
	for pair := range slices.Chunk(paths, 2) {
		var stdout, stderr strings.Builder
		status := run(t.Context(), append([]string{"lifetable", "--format", "csv"}, pair...), &stdout, &stderr)
		if out := stdout.String(); status != 0 || !strings.Contains(out, ",2015,0,") || strings.Contains(out, ",,") || strings.Contains(out, ",\n") || strings.Contains(out, "Inf") {
			t.Errorf("%s: exit status %d, or a number is missing\n%s", pair[0], status, &stderr)
		}
		if strings.Contains(pair[0], "BEL") && !strings.Contains(stderr.String(), "no life table for sex female in 1914 to 1918") {
			t.Errorf("Belgium's missing years have no note:\n%s", &stderr)
		}
	}
}
