package kernel

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"

	"example.org/graunt/internal/safefile"
)

// Name is the kernel's name in Jupyter.
const Name = "graunt"

// Install registers the kernel under PREFIX/share/jupyter or, if prefix is
// empty, for the user, and returns its folder. The running program is copied
// there, since under go run it would soon be gone. It must serve when given
// the arguments and then a connection file.
func Install(prefix string, serveArguments ...string) (string, error) {
	dir, err := dataFolder(prefix)
	if err != nil {
		return "", err
	}
	if dir, err = filepath.Abs(filepath.Join(dir, "kernels", Name)); err != nil {
		return "", err
	}
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	copied := filepath.Join(dir, Name)
	spec, err := json.MarshalIndent(fields{
		"argv":         append(append([]string{copied}, serveArguments...), "{connection_file}"),
		"display_name": "Go (Graunt)", "language": "go", "interrupt_mode": "message",
	}, "", " ")
	if err != nil {
		return "", err
	}
	if err := safefile.WriteAll(dir, safefile.File{Name: Name, Content: program}, safefile.File{Name: "kernel.json", Content: spec}); err != nil {
		return "", err
	}
	return dir, os.Chmod(copied, 0o755)
}

// dataFolder follows jupyter --data-dir.
func dataFolder(prefix string) (string, error) {
	if prefix != "" {
		return filepath.Join(prefix, "share", "jupyter"), nil
	}
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	if runtime.GOOS == "darwin" {
		return filepath.Join(home, "Library", "Jupyter"), err
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "jupyter"), err
}
