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
	"slices"

	"example.org/graunt/internal/notebook/cell"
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

// Waiter is an [Output] that wants to know when a build takes long. It is told again when that is over.
type Waiter interface {
	Building(isOver bool)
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
	// libraryDir holds the source of the Graunt that runs the cells.
	libraryDir string
	env        []string
	args       []string
	memory     cell.Memory
	register   cell.Register
	// assignedIn has the cell that last assigned to each variable.
	assignedIn map[cell.Variable]int

	packages *packageIndex
	compiled *compiled
	// kept are the paths of the programs that were built alone, the latest last.
	kept []string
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
	s.assignedIn = map[cell.Variable]int{}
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
	s.args = nil
	limited := &limited{Output: out}
	waiter, _ := out.(Waiter)
	err := s.execute(ctx, c, limited, waiter, upcoming)
	limited.finish()
	if err != nil && ctx.Err() != nil {
		return &Failure{"Interrupted", fmt.Sprintf("cell %d was interrupted", c.Number)}
	}
	return err
}

func (s *Session) execute(ctx context.Context, c cell.Cell, out Output, waiter Waiter, upcoming []cell.Cell) error {
	directives, code := c.Split()
	if err := checkDirectives(c.Number, directives); err != nil {
		return err
	}
	for _, d := range directives {
		if err := actions[d.Name](ctx, s, d, out); err != nil {
			return &Failure{"DirectiveError", fmt.Sprintf("cell %d, line %d: %v", c.Number, d.Line, err)}
		}
	}
	memory, program, err := s.memory.With(s.register.Run(code, c.Number), code)
	if err != nil {
		return &Failure{"CompileError", s.register.Locate(err.Error())}
	}
	if program == nil {
		return nil
	}
	isOver := announce(waiter)
	built, err := s.link(ctx, program, memory, upcoming)
	isOver()
	if err != nil {
		return &Failure{"CompileError", err.Error()}
	}
	s.memory = memory
	s.noteLostAssignments(program, c.Number, out)
	if err := s.run(ctx, built, out); err != nil {
		return &Failure{"RuntimeError", fmt.Sprintf("cell %d: %v", c.Number, err)}
	}
	return nil
}

func (s *Session) noteLostAssignments(program *cell.Program, number int, out Output) {
	assigned, used := program.Variables()
	for _, v := range used {
		if earlier := s.assignedIn[v]; earlier > 0 && !slices.Contains(assigned, v) {
			out.Write(Stderr,
				fmt.Sprintf("Note: %s starts afresh in each cell, so what cell %d assigned to it is gone. "+
					"Give it its value where it is declared.\n", v.Name, earlier))
		}
	}
	for _, v := range assigned {
		s.assignedIn[v] = number
	}
}
