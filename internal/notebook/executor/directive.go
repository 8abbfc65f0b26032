package executor

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"example.org/graunt/internal/notebook/cell"
)

type action func(context.Context, *Session, cell.Directive, Output) error

var actions = map[string]action{
	"%%": setArgs, "%args": setArgs, "%env": setEnv, "%cd": changeDir,
	"%goworkfix": fixWorkspace, "%reset": reset, "!": shell, "!*": shell,
}

// keepsBuilds reports that a directive cannot change how later cells compile.
func keepsBuilds(d cell.Directive) bool { return d.Name == "%%" || d.Name == "%args" }

// checkDirectives comes before any runs, so that an unknown one leaves nothing half done.
func checkDirectives(number int, directives []cell.Directive) error {
	for _, d := range directives {
		if actions[d.Name] == nil {
			return &Failure{"DirectiveError", fmt.Sprintf("cell %d, line %d: Graunt does not have the directive %s; use GoNB for it (https://github.com/janpfeifer/gonb)",
				number, d.Line, d.Name)}
		}
	}
	return nil
}

func (s *Session) forgetBuilds() { s.packages, s.compiled, s.linked = nil, nil, nil }

func setArgs(_ context.Context, s *Session, d cell.Directive, _ Output) error {
	s.args = d.Arguments()
	return nil
}

func setEnv(_ context.Context, s *Session, d cell.Directive, _ Output) error {
	words := d.Arguments()
	if len(words) == 1 {
		words = strings.SplitN(words[0], "=", 2)
	}
	if len(words) != 2 || words[0] == "" {
		return errors.New("write %env NAME value, with quotes around a value that has spaces")
	}
	s.env = append(s.env, words[0]+"="+words[1])
	s.forgetBuilds()
	return nil
}

func changeDir(_ context.Context, s *Session, d cell.Directive, out Output) error {
	dir := strings.Join(d.Arguments(), " ")
	if dir == "" {
		out.Write(Stdout, s.workDir+"\n")
		return nil
	}
	if home, err := os.UserHomeDir(); err == nil && (dir == "~" || strings.HasPrefix(dir, "~/")) {
		dir = home + dir[1:]
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(s.workDir, dir)
	}
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return fmt.Errorf("there is no folder %s", d.Text)
	}
	s.workDir, s.env = dir, append(s.env, "GONB_DIR="+dir)
	return nil
}

func reset(ctx context.Context, s *Session, d cell.Directive, _ Output) error {
	switch d.Text {
	case "":
		s.memory = cell.Memory{}
	case "go.mod":
	default:
		return errors.New("write %reset, or %reset go.mod")
	}
	s.forgetBuilds()
	return s.resetModule(ctx)
}

// fixWorkspace repeats go.work's modules as replacements in go.mod, which go get needs.
func fixWorkspace(ctx context.Context, s *Session, _ cell.Directive, _ Output) error {
	s.forgetBuilds()
	listed, err := s.goTool(ctx, "list", "-m", "-json=Path,Dir")
	if err != nil {
		return err
	}
	hasGraunt := false
	for modules := json.NewDecoder(strings.NewReader(listed)); modules.More(); {
		var m struct{ Path, Dir string }
		if err := modules.Decode(&m); err != nil {
			return err
		}
		if hasGraunt = hasGraunt || m.Path == libraryModule; m.Path == moduleName {
			continue
		}
		if _, err := s.goTool(ctx, "mod", "edit", "-replace", m.Path+"="+m.Dir); err != nil {
			return err
		}
	}
	if hasGraunt || !exists(filepath.Join(s.buildDir, "go.work")) || s.requiresGraunt() {
		return nil
	}
	// A notebook that was copied out of a clone looks for Graunt in vain, and gets the one that runs it.
	_, err = s.goTool(ctx, "work", "use", s.libraryDir)
	return err
}

// shell goes on after a command that fails, as GoNB does.
func shell(ctx context.Context, s *Session, d cell.Directive, out Output) error {
	s.forgetBuilds()
	dir := s.workDir
	if d.Name == "!*" {
		dir = s.buildDir
	}
	interpreter := "bash"
	if _, err := exec.LookPath(interpreter); err != nil {
		interpreter = "sh"
	}
	err := newRelay(out, &s.register).run(s.command(ctx, dir, interpreter, "-c", d.Text))
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) && ctx.Err() == nil {
		out.Write(Stderr, exit.Error()+"\n")
		return nil
	}
	return err
}
