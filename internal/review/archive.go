// Package review lets a reviewer compute a supplement again, and see what differs between two.
//
// A bundle is a zip file:
//
//	README.txt   a page for a reader who has no Graunt
//	bundle.json  the format, what kind of source it has, and the hash of each input and member
//	source/      the configuration, the template or notebook, their pictures and references, and the inputs
//	results/     what graunt report wrote
//
// It comes from a stranger, so nothing in it is trusted to be a safe path or a true size.
package review

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"example.org/graunt/internal/safefile"
)

// Format is the version of a bundle.
const Format = 1

// The names in a bundle.
const (
	BundleName   = "bundle.zip"
	indexName    = "bundle.json"
	readmeName   = "README.txt"
	sourceDir    = "source/"
	resultsDir   = "results/"
	templateName = "supplement.md"
)

// The limits of a bundle, unpacked.
const (
	maxMember  = 512 << 20
	maxTotal   = 1 << 30
	maxMembers = 10_000
)

// Kind is what a supplement is computed from.
type Kind string

// The kinds. Files of deaths make a project.
const (
	Project  Kind = "project"
	Paper    Kind = "paper"
	Notebook Kind = "notebook"
)

// index is the content of bundle.json.
type index struct {
	Format int    `json:"format"`
	Graunt string `json:"graunt"`
	Kind   Kind   `json:"kind"`
	Study  string `json:"study,omitempty"`
	// Notebook is its name under source.
	Notebook    string `json:"notebook,omitempty"`
	ShowsCode   bool   `json:"shows_code,omitempty"`
	IsSimulated bool   `json:"simulated,omitempty"`
	// Inputs have their places under source, whether or not they are there.
	Inputs  []Input           `json:"inputs"`
	Members map[string]string `json:"members"`
}

// Input is a file of data.
type Input struct {
	Name       string `json:"name"`
	SHA256     string `json:"sha256"`
	IsIncluded bool   `json:"included"`
}

// Bundle is one in memory.
type Bundle struct {
	index
	members map[string][]byte
}

func hash(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// isSafe reports a path that stays within a folder on every system.
func isSafe(name string) bool {
	return fs.ValidPath(name) && filepath.IsLocal(name) && name != "." && !strings.ContainsAny(name, "\\:\x00")
}

// Bytes returns the zip file. The same members give the same bytes.
func (b *Bundle) Bytes() ([]byte, error) {
	b.Members = map[string]string{}
	total := 0
	for name, content := range b.members {
		b.Members[name] = hash(content)
		if total += len(content); len(content) > maxMember || total > maxTotal {
			return nil, fmt.Errorf("with %s the bundle is over its limit of %d MiB, or of %d MiB a file; "+
				"leave the data out with --bundle-inputs=false", name, maxTotal>>20, maxMember>>20)
		}
	}
	members := maps.Clone(b.members)
	listing, err := json.MarshalIndent(b.index, "", "  ")
	if err != nil {
		return nil, err
	}
	members[indexName] = append(listing, '\n')
	var file bytes.Buffer
	packer := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		w, err := packer.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate,
			Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err == nil {
			_, err = w.Write(members[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err = packer.Close()
	return file.Bytes(), err
}

// Open reads a bundle, and refuses one that is damaged, unsafe or of a later format.
func Open(path string) (*Bundle, error) {
	content, err := safefile.Read(path, maxTotal)
	if err != nil {
		return nil, err
	}
	b, err := Parse(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return b, nil
}

// Parse is [Open] for a file in memory.
func Parse(content []byte) (*Bundle, error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("this is no bundle, or a damaged one (%w); graunt report --bundle writes one", err)
	}
	if err := checkMembers(archive.File); err != nil {
		return nil, err
	}
	b := &Bundle{members: map[string][]byte{}}
	for _, f := range archive.File {
		if f.Mode().IsDir() {
			continue
		}
		if b.members[f.Name], err = unpack(f); err != nil {
			return nil, fmt.Errorf("the bundle is damaged: %s cannot be unpacked (%w); ask for it again", f.Name, err)
		}
	}
	return b, b.readIndex()
}

func checkMembers(files []*zip.File) error {
	var total uint64
	isSeen := map[string]bool{}
	for _, f := range files {
		name := strings.TrimSuffix(f.Name, "/")
		total += min(f.UncompressedSize64, maxTotal+1)
		switch {
		case !isSafe(name):
			return fmt.Errorf("the bundle is refused: the path %q leads out of its folder", f.Name)
		case !f.Mode().IsRegular() && !f.Mode().IsDir():
			return fmt.Errorf("the bundle is refused: %s is a link, or some other thing than a file", f.Name)
		case isSeen[name]:
			return fmt.Errorf("the bundle is refused: it has %s twice", f.Name)
		case f.UncompressedSize64 > maxMember || total > maxTotal || len(files) > maxMembers:
			return fmt.Errorf("the bundle is refused: with %s it is over the limit of %d MiB, of %d MiB a file, or of "+
				"%d files", f.Name, maxTotal>>20, maxMember>>20, maxMembers)
		}
		isSeen[name] = true
	}
	return nil
}

// unpack relies on package zip, which fails a member that is longer than its header says.
func unpack(f *zip.File) ([]byte, error) {
	r, err := f.Open()
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(r)
	return content, errors.Join(err, r.Close())
}

func (b *Bundle) readIndex() error {
	content, ok := b.members[indexName]
	if !ok {
		return fmt.Errorf("this is no bundle, since it has no %s; graunt report --bundle writes one", indexName)
	}
	delete(b.members, indexName)
	// A later format may give a field another type, so its version is looked at first.
	var head struct{ Format int }
	if json.Unmarshal(content, &head) == nil && head.Format > Format {
		return fmt.Errorf("the bundle has format %d, and this Graunt reads up to %d; install a later one", head.Format,
			Format)
	}
	if err := json.Unmarshal(content, &b.index); err != nil || b.Format < 1 ||
		!slices.Contains([]Kind{Project, Paper, Notebook}, b.Kind) {
		return fmt.Errorf("the bundle is damaged: %s cannot be read; ask for it again", indexName)
	}
	for _, input := range b.Inputs {
		if !isSafe(input.Name) {
			return fmt.Errorf("the bundle is refused: the input %q lies outside its folder", input.Name)
		}
	}
	if b.Kind == Notebook && !isSafe(b.Notebook) {
		return fmt.Errorf("the bundle is refused: the notebook %q lies outside its folder", b.Notebook)
	}
	for _, name := range slices.Sorted(maps.Keys(b.Members)) {
		if _, isThere := b.members[name]; !isThere {
			return fmt.Errorf("the bundle is damaged: it lacks %s; ask for it again", name)
		}
	}
	return nil
}

// Edited returns the members that are not as they were when the bundle was made.
func (b *Bundle) Edited() (names []string) {
	for _, name := range slices.Sorted(maps.Keys(b.members)) {
		if hash(b.members[name]) != b.Members[name] {
			names = append(names, name)
		}
	}
	return names
}

// under returns the members of a folder, by their names within it.
func (b *Bundle) under(dir string) (files []safefile.File) {
	for _, name := range slices.Sorted(maps.Keys(b.members)) {
		if rest, isWithin := strings.CutPrefix(name, dir); isWithin {
			files = append(files, safefile.File{Name: rest, Content: b.members[name]})
		}
	}
	return files
}
