package study

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
	"example.org/graunt/internal/parallel"
	"example.org/graunt/internal/pinned"
	"example.org/graunt/internal/provenance"
)

// record adds an input to the sources, with its provider if the hash or the name is a pinned one.
func (d *Data) record(name, hash string) error {
	source := exhibit.Source{Name: name, SHA256: hash}
	pin, isPinned := pinned.Named(name)
	same, isKnown := pinned.Find(func(f pinned.File) bool { return f.SHA256 == hash })
	switch {
	case isPinned && isKnown && same.Name != name:
		return &read.Error{File: d.Path(name),
			Cause: fmt.Errorf("this is the wrong file: it is a copy of %s", same.Name)}
	case isKnown:
		source.Provider, source.Terms = same.Provider, same.Terms
	case isPinned:
		source.Provider, source.Terms, source.OtherVintage = pin.Provider, pin.Terms, true
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.sources == nil {
		d.sources = map[string]exhibit.Source{}
	}
	d.sources[name] = source
	return nil
}

// Sources returns the files read so far, in order of name.
func (d *Data) Sources() []exhibit.Source {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return slices.SortedFunc(maps.Values(d.sources), func(a, b exhibit.Source) int { return strings.Compare(a.Name, b.Name) })
}

// Fingerprint returns a text that changes with the inputs' content and with how
// they are to be read. It records them among the sources, and parses nothing.
func (d *Data) Fingerprint(names ...string) (string, error) {
	parts, err := parallel.Map(names, func(name string) (string, error) {
		hash, err := d.hash(name)
		return fmt.Sprintf("%q %s %#v", d.Path(name), hash, d.options[name]), err
	})
	return strings.Join(parts, "\n"), err
}

func (d *Data) hash(name string) (string, error) {
	d.mutex.Lock()
	known := d.sources[name].SHA256
	d.mutex.Unlock()
	if known != "" {
		return known, nil
	}
	if info, err := os.Stat(d.Path(name)); err != nil || !info.Mode().IsRegular() {
		return "", errors.Join(err, fmt.Errorf("%s is not a plain file", d.Path(name)))
	}
	file, err := os.Open(d.Path(name))
	if err != nil {
		return "", err
	}
	h := sha256.New()
	_, err = io.Copy(h, file)
	if err = errors.Join(err, file.Close()); err != nil {
		return "", err
	}
	hash := fmt.Sprintf("%x", h.Sum(nil))
	provenance.Record(filepath.Base(file.Name()), hash)
	return hash, d.record(name, hash)
}
