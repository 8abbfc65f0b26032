// Package executor runs notebook cells as GoNB does: each cell is compiled
// with the declarations before it, and runs as a process of its own.
package executor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"example.org/graunt/internal/notebook/cell"
	"example.org/graunt/internal/notebook/library"
	"example.org/graunt/internal/notebook/wire"
)

// Stream is stdout or stderr.
type Stream string

// The streams, as Jupyter names them.
const (
	Stdout Stream = "stdout"
	Stderr Stream = "stderr"
)

// Output receives what a cell shows, one call at a time.
type Output interface {
	Write(Stream, string)
	Display(wire.Display)
}

// Failure is why a cell did not finish.
type Failure struct {
	// Kind is CompileError, RuntimeError, DirectiveError or Interrupted.
	Kind    string
	Message string
}

func (f *Failure) Error() string { return f.Message }

// Session holds what carries over between cells. It is not safe for concurrent use.
type Session struct {
	// buildDir holds the cells' module, programs and pipes.
	buildDir string
	workDir  string
	env      []string
	args     []string
	memory   cell.Memory

	packages *packageIndex
	// linked holds the programs that were built ahead, by their source.
	linked map[string]*executable
}

// New starts a session whose cells run in workDir, with the given variables
// added to the environment. Close it to remove its files.
func New(ctx context.Context, workDir string, variables ...string) (*Session, error) {
	if err := CheckPlatform(); err != nil {
		return nil, err
	}
	if _, err := exec.LookPath("go"); err != nil {
		return nil, errors.New("cells are compiled with Go, and the go command is not on the PATH; see https://go.dev/dl")
	}
	workDir, err := filepath.Abs(workDir)
	if err != nil {
		return nil, err
	}
	buildDir, err := os.MkdirTemp("", "graunt-cells-")
	if err != nil {
		return nil, err
	}
	s := &Session{buildDir: buildDir, workDir: workDir, env: append(os.Environ(), variables...)}
	s.env = append(s.env, "GONB_TMP_DIR="+buildDir, "GONB_DIR="+workDir, "GOTMPDIR="+buildDir, "GOWORK=")
	if err := s.resetModule(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close removes the session's files.
func (s *Session) Close() error { return os.RemoveAll(s.buildDir) }

// Execute runs one cell: first its directives, then its code. The error is a
// [*Failure]. If the cells to come are known, they are linked into the same
// program, which spares each of them the linker's seconds.
func (s *Session) Execute(ctx context.Context, c cell.Cell, out Output, upcoming ...cell.Cell) error {
	err := s.execute(ctx, c, out, upcoming)
	if err != nil && ctx.Err() != nil {
		return &Failure{"Interrupted", fmt.Sprintf("cell %d was interrupted", c.Number)}
	}
	return err
}

func (s *Session) execute(ctx context.Context, c cell.Cell, out Output, upcoming []cell.Cell) error {
	directives, code := c.Split()
	if err := checkDirectives(c.Number, directives); err != nil {
		return err
	}
	for _, d := range directives {
		if err := actions[d.Name](ctx, s, d, out); err != nil {
			return &Failure{"DirectiveError", fmt.Sprintf("cell %d, line %d: %v", c.Number, d.Line, err)}
		}
	}
	memory, program, err := s.memory.With(c.Number, code)
	if err != nil {
		return &Failure{"CompileError", err.Error()}
	}
	if program == nil {
		return nil
	}
	source := s.source(ctx, program)
	if _, tried := s.linked[source]; !tried && len(upcoming) > 0 {
		s.linkTogether(ctx, append([]string{source}, s.sourcesAhead(ctx, memory, upcoming)...))
	}
	built := s.linked[source]
	if built == nil {
		if built, err = s.build(ctx, source); err != nil {
			return &Failure{"CompileError", err.Error()}
		}
	}
	s.memory = memory
	if err := s.run(ctx, built, out); err != nil {
		return &Failure{"RuntimeError", fmt.Sprintf("cell %d: %v", c.Number, err)}
	}
	return nil
}

// executable is a built cell.
type executable struct {
	path string
	// selector picks the cell in a program that holds several.
	selector string
}

func (s *Session) build(ctx context.Context, source string) (*executable, error) {
	if err := os.WriteFile(filepath.Join(s.buildDir, "main.go"), []byte(source), 0o600); err != nil {
		return nil, err
	}
	built := &executable{path: filepath.Join(s.buildDir, "cell")}
	return built, s.compile(ctx, built.path, ".")
}

func (s *Session) compile(ctx context.Context, output, pattern string) error {
	// Leaving out the symbol table halves the linker's time, and a panic keeps its lines.
	_, err := s.goTool(ctx, "build", "-buildvcs=false", "-ldflags=-s -w", "-o", output, pattern)
	return err
}

// goTool runs the go command on the cells' module, and returns its standard output.
func (s *Session) goTool(ctx context.Context, args ...string) (string, error) {
	var stdout, stderr strings.Builder
	cmd := s.command(ctx, s.buildDir, "go", args...)
	if workspace := s.workspace(); workspace != "" && args[0] != "mod" {
		cmd.Env = append(cmd.Env, "GOWORK="+workspace)
	}
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := runGroup(cmd); err != nil {
		message := strings.TrimPrefix(strings.TrimSpace(stderr.String()), "# "+moduleName+"\n")
		if message == "" {
			return "", fmt.Errorf("go %s: %w", args[0], err)
		}
		return "", errors.New(cell.Locate(message))
	}
	return stdout.String(), nil
}

const moduleName = "graunt_cells"

func (s *Session) resetModule(ctx context.Context) error {
	if err := os.RemoveAll(filepath.Join(s.buildDir, "go.mod")); err != nil {
		return err
	}
	if _, err := s.goTool(ctx, "mod", "init", moduleName); err != nil {
		return err
	}
	dir, err := library.Unpack(filepath.Join(s.buildDir, "_library"))
	if err != nil {
		return err
	}
	module, err := os.ReadFile(filepath.Join(s.buildDir, "go.mod"))
	if err != nil {
		return err
	}
	workspace := fmt.Sprintf("%s\nuse .\nuse %q\n", goVersion.Find(module), dir)
	return os.WriteFile(filepath.Join(s.buildDir, libraryWorkspace), []byte(workspace), 0o600)
}

var goVersion = regexp.MustCompile(`(?m)^go .*$`)

// libraryWorkspace joins the cells' module and this Graunt's library.
const libraryWorkspace = "library.work"

// workspace returns the value of GOWORK. A notebook that sets up a workspace, or names a Graunt, keeps its own.
func (s *Session) workspace() string {
	path := filepath.Join(s.buildDir, libraryWorkspace)
	module, _ := os.ReadFile(filepath.Join(s.buildDir, "go.mod"))
	if exists(filepath.Join(s.buildDir, "go.work")) || !exists(path) || requiresGraunt.Match(module) {
		return ""
	}
	return path
}

var requiresGraunt = regexp.MustCompile(`example\.org/graunt v\d`)

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
