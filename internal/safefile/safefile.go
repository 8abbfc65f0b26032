// Package safefile writes files so that no reader ever sees a part of one, and
// a failure leaves what was there before.
package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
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
// are on disk gives them their own, in order. A symbolic link stays, and its target is written.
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
		paths[i] = target(filepath.Join(dir, filepath.FromSlash(file.Name)))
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

// target follows symbolic links to the file that they name, which need not exist.
func target(path string) string {
	const mostLinks = 40 // a circle of links then fails when it is opened
	for range mostLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if dir, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(dir, next)
		}
		path = next
	}
	return path
}

const temporaryPattern = ".graunt-*.tmp"

// RemoveTemporaries deletes what a write that was killed left in a folder. Call it only under [Lock].
func RemoveTemporaries(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if isTemporary, _ := filepath.Match(temporaryPattern, entry.Name()); isTemporary {
			_ = os.Remove(filepath.Join(dir, entry.Name())) // one that stays does no harm
		}
	}
}

// FreeName returns a path like the given one that nothing has yet: notes.kept-1.txt for notes.txt and the word kept.
func FreeName(path, word string) string {
	ending := filepath.Ext(path)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		ending = ""
	}
	for n := 1; ; n++ {
		free := fmt.Sprintf("%s.%s-%d%s", strings.TrimSuffix(path, ending), word, n, ending)
		if _, err := os.Lstat(free); err != nil {
			return free
		}
	}
}

// IsSame reports whether two paths lead to one file.
func IsSame(a, b string) bool {
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

func stage(path string, content []byte) (temporary string, err error) {
	mode := fs.FileMode(0o644)
	if old, err := os.Lstat(path); err == nil {
		if !old.Mode().IsRegular() {
			return "", errors.New("it is there already, and is not an ordinary file")
		}
		mode = old.Mode().Perm()
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	f, err := os.CreateTemp(filepath.Dir(path), temporaryPattern)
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
