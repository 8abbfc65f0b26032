package report

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/safefile"
)

// Write puts the report into a folder, and destroys nobody's work.
// If it fails, an earlier report there is left as it was.
//
// The earlier manifest tells Graunt's untouched files from the rest. Those are replaced, or removed if this report
// lacks them. Any other file that is in the way is first copied to another name, and so is a whole report of another
// [Options.Origin]; a warning says where. It is an error if one of the report's own inputs is in the way.
func (r *Report) Write(dir string) error {
	unlock, err := safefile.Lock(dir)
	if err != nil {
		return err
	}
	defer unlock()
	f := folder{dir: dir, earlier: readManifest(dir), report: r}
	theirs, err := f.inTheWay()
	if err != nil {
		return err
	}
	if f.holdsAnother() {
		if err := f.keepEarlier(); err != nil {
			return err
		}
	}
	for _, file := range theirs {
		if err := f.keep(file); err != nil {
			return err
		}
	}
	for _, sub := range []string{".", "tables", "figures"} {
		safefile.RemoveTemporaries(filepath.Join(dir, sub))
	}
	if err := safefile.WriteAll(dir, r.files...); err != nil {
		return err
	}
	return f.removeStale()
}

// folder is one that a report is about to be written to.
type folder struct {
	dir     string
	earlier manifest
	report  *Report
}

func (f folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// read reports false if there is no ordinary file of that name.
func (f folder) read(name string) (content []byte, ok bool, err error) {
	if info, _ := os.Stat(f.path(name)); info == nil || !info.Mode().IsRegular() || !filepath.IsLocal(name) {
		return nil, false, nil
	}
	content, err = os.ReadFile(f.path(name))
	return content, err == nil, err
}

func (f folder) isInput(sum string) bool {
	return slices.ContainsFunc(f.report.manifest.Inputs, func(s exhibit.Source) bool { return s.SHA256 == sum })
}

// inTheWay returns the files that the report would replace, and that are not as Graunt left them.
func (f folder) inTheWay() (theirs []safefile.File, err error) {
	written := map[string]string{}
	for _, old := range f.earlier.Outputs {
		written[old.Name] = old.SHA256
	}
	for _, file := range f.report.files {
		content, exists, err := f.read(file.Name)
		if err != nil {
			return nil, err
		}
		if !exists || bytes.Equal(content, file.Content) || file.Name == manifestName && f.earlier.Graunt != "" {
			continue
		}
		switch sum := hash(content); {
		case f.isInput(sum):
			return nil, fmt.Errorf("%s is an input of the report, which would replace it; "+
				"choose another folder with --out", f.path(file.Name))
		case sum != written[file.Name]:
			theirs = append(theirs, safefile.File{Name: file.Name, Content: content})
		}
	}
	return theirs, nil
}

func (f folder) keep(file safefile.File) error {
	kept := safefile.FreeName(f.path(file.Name), "kept")
	f.report.warn([]string{fmt.Sprintf("%s was edited, or is not Graunt's, and is kept as %s", f.path(file.Name), kept)})
	return copyPrivately(f.path(file.Name), kept, file.Content)
}

// copyPrivately gives the copy the permissions of the original, which may have been closed to others.
func copyPrivately(from, to string, content []byte) error {
	info, err := os.Stat(from)
	if err != nil {
		return err
	}
	if err := safefile.Write(to, content); err != nil {
		return err
	}
	return os.Chmod(to, info.Mode().Perm())
}

// holdsAnother reports other results from another origin. A manifest that names none is taken to be from this one.
func (f folder) holdsAnother() bool {
	own := f.report.manifest
	return f.earlier.Origin != "" && own.Origin != "" && f.earlier.Origin != own.Origin &&
		!slices.Equal(f.earlier.Outputs, own.Outputs)
}

func (f folder) keepEarlier() error {
	whole, err := filepath.Abs(f.dir)
	if err != nil {
		return err
	}
	kept := safefile.FreeName(whole, "kept")
	for _, old := range append(slices.Clip(f.earlier.Outputs), output{Name: manifestName}) {
		content, exists, err := f.read(old.Name)
		if exists {
			err = copyPrivately(f.path(old.Name), filepath.Join(kept, filepath.FromSlash(old.Name)), content)
		}
		if err != nil {
			return err
		}
	}
	f.report.warn([]string{fmt.Sprintf("%s held the report of another source, which is kept as %s; "+
		"give each its own folder with --out", f.dir, filepath.Join(f.dir, "..", filepath.Base(kept)))})
	return nil
}

func (f folder) removeStale() error {
	for _, old := range f.earlier.Outputs {
		if _, isCurrent := f.report.File(old.Name); isCurrent {
			continue
		}
		// A link is the author's, and so is a file that cannot be read to see that it is not.
		info, err := os.Lstat(f.path(old.Name))
		content, exists, _ := f.read(old.Name)
		if err != nil || !info.Mode().IsRegular() || !exists || hash(content) != old.SHA256 || f.isInput(old.SHA256) {
			continue
		}
		if err := os.Remove(f.path(old.Name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
