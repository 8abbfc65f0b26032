// Package safefile writes files so that no reader ever sees a part of one, and
// a failure leaves what was there before.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is a name, relative to a folder and with slashes, and its content.
type File struct {
	Name    string
	Content []byte
}

// Write replaces the file at path, and makes its folder if need be.
func Write(path string, content []byte) error {
	return WriteAll(filepath.Dir(path), File{filepath.Base(path), content})
}

// WriteAll first writes every file under a temporary name, and only when all
// are on disk gives them their own, in order.
func WriteAll(dir string, files ...File) error {
	var staged []string
	defer func() {
		for _, path := range staged {
			_ = os.Remove(path) // gone already, unless something failed
		}
	}()
	paths := make([]string, len(files))
	for i, file := range files {
		if !filepath.IsLocal(filepath.FromSlash(file.Name)) {
			return fmt.Errorf("%q is not a name inside %s", file.Name, dir)
		}
		paths[i] = filepath.Join(dir, filepath.FromSlash(file.Name))
		temporary, err := stage(paths[i], file.Content)
		staged = append(staged, temporary)
		if err != nil {
			return failed(paths[i], err)
		}
	}
	for i, path := range paths {
		if err := os.Rename(staged[i], path); err != nil {
			return failed(path, err)
		}
	}
	staged = nil
	return nil
}

func stage(path string, content []byte) (temporary string, err error) {
	mode := fs.FileMode(0o644)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return "", errors.New("it is there already, and is not an ordinary file")
		}
		mode = old.Mode().Perm()
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".graunt-*.tmp")
	if err != nil {
		return "", err
	}
	_, err = f.Write(content)
	return f.Name(), errors.Join(err, f.Close(), os.Chmod(f.Name(), mode))
}

func failed(path string, err error) error {
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		err = pathErr.Err // its path is the temporary one
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
