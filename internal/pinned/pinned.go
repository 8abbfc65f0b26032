// Package pinned lists the real inputs of the studies, by hash and address.
package pinned

import (
	_ "embed"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// File is one pinned input.
type File struct {
	// Name is relative to the data folder, with slashes.
	Name            string
	Studies         []string
	Provider, Terms string
	Size            int64
	SHA256, Address string
}

//go:embed files.tsv
var filesTSV string

// All returns every pinned file, in order of name. Do not change the result.
var All = sync.OnceValue(func() []File {
	var files []File
	_, rows, _ := strings.Cut(filesTSV, "\n")
	for row := range strings.Lines(rows) {
		f := strings.Split(strings.TrimRight(row, "\r\n"), "\t")
		size, _ := strconv.ParseInt(f[4], 10, 64)
		files = append(files, File{f[0], strings.Fields(f[1]), f[2], f[3], size, f[5], f[6]})
	}
	return files
})

// Find returns the first file for which match holds.
func Find(match func(File) bool) (File, bool) {
	if i := slices.IndexFunc(All(), match); i >= 0 {
		return All()[i], true
	}
	return File{}, false
}

// Named returns the file with the given name.
func Named(name string) (File, bool) {
	return Find(func(f File) bool { return f.Name == name })
}

// NamesUnder returns the names that start with prefix.
func NamesUnder(prefix string) []string {
	var names []string
	for _, f := range All() {
		if strings.HasPrefix(f.Name, prefix) {
			names = append(names, f.Name)
		}
	}
	return names
}

// CacheFolder returns where the files are looked for when no folder is named.
// It is empty if the system has no cache folder.
func CacheFolder() string {
	cache, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(cache, "graunt", "data")
}
