// Package library gives notebooks the source of the Graunt that runs them.
package library

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt"
	"example.org/graunt/internal/safefile"
)

// Files returns the module without its tests, under a folder.
func Files(folder string) ([]safefile.File, error) {
	var files []safefile.File
	err := fs.WalkDir(graunt.Source, ".", func(name string, entry fs.DirEntry, err error) error {
		isLeftOut := strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") || isOfRunner(name)
		if err != nil || entry.IsDir() || isLeftOut {
			return err
		}
		content, err := graunt.Source.ReadFile(name)
		files = append(files, safefile.File{Name: path.Join(folder, name), Content: content})
		return err
	})
	return files, err
}

// Unpack returns a folder that holds the module. It lies in the user's cache under a hash of its files, so that
// Go's build cache serves every notebook and no other version is ever taken for it. Failing that it lies in spare.
func Unpack(spare string) (string, error) {
	files, err := Files("")
	if err != nil {
		return "", err
	}
	hash := sha256.New()
	for _, f := range files {
		_, _ = fmt.Fprintf(hash, "%s %d %s", f.Name, len(f.Content), f.Content)
	}
	if base, err := os.UserCacheDir(); err == nil {
		dir := filepath.Join(base, "graunt", "library", fmt.Sprintf("%.8x", hash.Sum(nil)))
		if isWhole(dir, files) || safefile.WriteAll(dir, files...) == nil {
			return dir, nil
		}
	}
	return spare, safefile.WriteAll(spare, files...)
}

// isWhole also finds a file that a cleaner removed, or that someone edited on following a definition.
func isWhole(dir string, files []safefile.File) bool {
	for _, f := range files {
		if content, err := os.ReadFile(filepath.Join(dir, f.Name)); err != nil || !bytes.Equal(content, f.Content) {
			return false
		}
	}
	return true
}

// isOfRunner reports a file of the packages that run notebooks, which no cell can import.
func isOfRunner(name string) bool {
	pkg, isOfNotebooks := strings.CutPrefix(path.Dir(name), "internal/notebook/")
	return isOfNotebooks && !slices.Contains([]string{"wire", "record", "carried"}, pkg)
}
