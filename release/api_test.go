package release_test

import (
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.org/graunt/internal/testenv"
)

func apidiff(t *testing.T, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "apidiff"), append(args, "example.org/graunt")...)
	cmd.Dir = ".."
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("apidiff: %v\n%s", err, &stderr)
	}
	return string(out)
}

func TestThePublicPackagesKeepTheirAPI(t *testing.T) {
	record := func(t *testing.T, dir string) {
		t.Helper()
		apidiff(t, "-m", "-w", filepath.Join(dir, "api"))
	}
	check := func(t *testing.T, dir string) {
		t.Helper()
		if breaks := apidiff(t, "-m", "-incompatible", filepath.Join(dir, "api")); breaks != "" {
			t.Errorf("these changes break programs written against the release:\n%s", breaks)
		}
	}
	eachRelease(t, record, check)
}

var (
	// The longest name has a single space after it.
	commandInHelp = regexp.MustCompile(`(?m)^  ([a-z]+) +[A-Z]`)
	flagInHelp    = regexp.MustCompile(`(?m)^ +(-\w, )?(--[a-z-]+).*?(\(default ["\[]?[\w,-]+["\]]?\))?$`)
)

// flagsOf returns a line for each flag of a command and of those under it, with the flag's default.
func flagsOf(t *testing.T, command ...string) []string {
	t.Helper()
	help := graunt(t, t.TempDir(), append(slices.Clone(command), "--help")...)
	about, flags, _ := strings.Cut(help, "\nFlags:\n")
	var lines []string
	for _, match := range flagInHelp.FindAllStringSubmatch(flags, -1) {
		words := slices.Concat([]string{"graunt"}, command, []string{match[1] + match[2], match[3]})
		lines = append(lines, strings.TrimSpace(strings.Join(words, " ")))
	}
	_, commands, _ := strings.Cut(about, "\nAvailable Commands:\n")
	for _, match := range commandInHelp.FindAllStringSubmatch(commands, -1) {
		lines = append(lines, flagsOf(t, append(slices.Clone(command), match[1])...)...)
	}
	return lines
}

func TestCommandsKeepTheirFlagsAndDefaults(t *testing.T) {
	record := func(t *testing.T, dir string) {
		t.Helper()
		writeFile(t, filepath.Join(dir, "flags.txt"), strings.Join(flagsOf(t), "\n")+"\n")
	}
	check := func(t *testing.T, dir string) {
		t.Helper()
		current := flagsOf(t)
		for line := range strings.Lines(readFile(dir, "flags.txt")) {
			if !slices.Contains(current, strings.TrimSpace(line)) {
				t.Errorf("this is gone, or has another default: %s", line)
			}
		}
	}
	eachRelease(t, record, check)
}
