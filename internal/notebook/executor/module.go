package executor

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/notebook/library"
)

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
		return "", errors.New(s.register.Locate(message))
	}
	return stdout.String(), nil
}

const moduleName, libraryModule = "graunt_cells", "example.org/graunt"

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
	s.libraryDir = dir
	module, err := os.ReadFile(filepath.Join(s.buildDir, "go.mod"))
	if err != nil {
		return err
	}
	workspace := fmt.Sprintf("%s\nuse .\nuse %q\n", goVersion().Find(module), dir)
	return os.WriteFile(filepath.Join(s.buildDir, libraryWorkspace), []byte(workspace), 0o600)
}

var goVersion = lazy.Regexp(`(?m)^go .*$`)

// libraryWorkspace joins the cells' module and this Graunt's library.
const libraryWorkspace = "library.work"

// workspace returns the value of GOWORK. A notebook that sets up a workspace, or names a Graunt, keeps its own.
func (s *Session) workspace() string {
	path := filepath.Join(s.buildDir, libraryWorkspace)
	if exists(filepath.Join(s.buildDir, "go.work")) || !exists(path) || s.requiresGraunt() {
		return ""
	}
	return path
}

var requirement = lazy.Regexp(`example\.org/graunt v\d`)

func (s *Session) requiresGraunt() bool {
	module, _ := os.ReadFile(filepath.Join(s.buildDir, "go.mod"))
	return requirement().Match(module)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
