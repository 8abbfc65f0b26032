// Package cache keeps derived bytes on disk under a hash of what they came
// from. It is only ever an optimisation: whatever goes wrong is a miss.
package cache

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"example.org/graunt"
	"example.org/graunt/internal/safefile"
)

// sizeLimit is the total at which the entries least recently used are dropped.
const sizeLimit = 512 << 20

const extension = ".parsed"

// Key is a SHA-256 hash.
type Key [32]byte

// Folder returns $GRAUNT_CACHE, or graunt/parsed in the user's cache folder. It
// is empty if the variable is "off" or there is no such folder.
func Folder() string {
	switch dir := os.Getenv("GRAUNT_CACHE"); {
	case dir == "off":
		return ""
	case dir != "":
		return dir
	}
	base, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(base, "graunt", "parsed")
}

func (k Key) path() string { return filepath.Join(Folder(), hex.EncodeToString(k[:])+extension) }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// checksum covers the key too, so an entry under another's name is damaged.
func (k Key) checksum(content []byte) []byte {
	return binary.LittleEndian.AppendUint32(nil, crc32.Update(crc32.Checksum(k[:], castagnoli), castagnoli, content))
}

// Get returns the entry, if it is there and undamaged.
func Get(key Key) ([]byte, bool) {
	if Folder() == "" {
		return nil, false
	}
	stored, err := os.ReadFile(key.path())
	end := len(stored) - crc32.Size
	if err != nil || end < 0 || !bytes.Equal(stored[end:], key.checksum(stored[:end])) {
		return nil, false
	}
	_ = os.Chtimes(key.path(), time.Time{}, time.Now())
	return stored[:end], true
}

// Put stores an entry, and may append to content. Other processes see all of it or none.
func Put(key Key, content []byte) {
	// Parsed inputs may be confidential, so only their owner may look inside the folder.
	if Folder() == "" || os.MkdirAll(Folder(), 0o700) != nil {
		return
	}
	if safefile.Write(key.path(), append(content, key.checksum(content)...)) == nil {
		trim(Folder(), sizeLimit)
	}
}

func trim(dir string, limit int64) {
	entries, _ := os.ReadDir(dir)
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && filepath.Ext(entry.Name()) == extension {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for _, info := range files {
		if limit -= info.Size(); limit < 0 {
			_ = os.Remove(filepath.Join(dir, info.Name()))
		}
	}
}

// Code returns a hash of the library's source. Every key starts with it, so that no result outlives the code that
// made it. It takes in every package there is, and none has to ask for that.
var Code = sync.OnceValue(func() []byte { return hashCode(graunt.Source) })

func hashCode(source fs.FS) []byte {
	h := sha256.New()
	for _, root := range []string{"analysis", "internal"} {
		_ = fs.WalkDir(source, root, func(path string, entry fs.DirEntry, err error) error {
			// These differ between the command and a notebook's copy of the library, which share the cache.
			if err != nil || entry.Name() == "testdata" || path == "internal/notebook" {
				return fs.SkipDir
			}
			if entry.IsDir() || strings.HasSuffix(path, "_test.go") {
				return nil
			}
			content, _ := fs.ReadFile(source, path) // it is in memory
			_, _ = fmt.Fprintln(h, path, len(content))
			h.Write(content)
			return nil
		})
	}
	return h.Sum(nil)
}
