// Package read loads files of deaths and population as their providers ship
// them. The format is recognised from the content, and may be compressed.
//
// A table goes through five stages. Package cells gives any file as typed cells, shape finds the blocks of numbers
// and their labels, infer gives each block a layout, build follows it to a table and a ledger, and check
// looks for what is not as it seems. Package provider has the formats with rules of their own.
// docs/reading.md and docs/formats.md are the manual.
package read

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/internal/provenance"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/unpack"
)

// Error says what is wrong with a file, and where.
type Error struct {
	File string
	// Line counts from 1, and is 0 if no one line is at fault. In a file that
	// has no lines, such as an R data frame, Row is set instead.
	Line, Row int
	Cause     error
}

func (e *Error) Error() string {
	switch {
	case e.Line > 0:
		return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Cause)
	case e.Row > 0:
		return fmt.Sprintf("%s, row %d: %v", e.File, e.Row, e.Cause)
	}
	return fmt.Sprintf("%s: %v", e.File, e.Cause)
}

func (e *Error) Unwrap() error { return e.Cause }

// inFile returns the error with the file's name, and with its position if it has one.
func inFile(name string, err error) error {
	var fault *cells.Fault
	switch {
	case err == nil || errors.As(err, new(*Error)):
		return err
	case errors.As(err, &fault):
		return &Error{File: name, Line: fault.Line, Row: fault.Row, Cause: fault.Cause}
	}
	return &Error{File: name, Cause: err}
}

// Input is a file's name and content.
type Input struct {
	// Name appears in errors. An HMD file without its title is known by it.
	Name    string
	Content []byte
	// Calendar is that of a plain table's weeks. If empty it is ISO, unless the table itself says otherwise.
	Calendar analysis.Calendar
	Options  Options
	// IsPopulation says that the file gives the denominators of the
	// others, so that numbers with no name in it are people.
	IsPopulation bool

	hash string
	// unloaded is the path of a file whose content is still on disk.
	unloaded string
	// opened, if set, keeps the sheets from one reading for the next.
	opened *opened
}

// SHA256 returns the hash of the content, in hexadecimal.
func (in Input) SHA256() string {
	if in.hash != "" {
		return in.hash
	}
	if in.unloaded != "" {
		in.Content, _ = safefile.Read(in.unloaded, unpack.MaxSize) // reading it reports the fault
	}
	return fmt.Sprintf("%x", sha256.Sum256(in.Content))
}

// Load returns the file at path as an input. The path - is standard input.
func Load(path string) (Input, error) {
	if path == "-" {
		return loadStandardInput()
	}
	content, err := safefile.Read(path, unpack.MaxSize)
	if pathErr := (*fs.PathError)(nil); errors.As(err, &pathErr) {
		return Input{}, &Error{File: path, Cause: pathErr.Err}
	}
	input := Input{Name: path, Content: content}
	if provenance.IsWanted() {
		input.hash = input.SHA256()
		provenance.Record(filepath.Base(path), input.hash)
	}
	return input, err
}

func loadStandardInput() (Input, error) {
	const name, limit = "standard input", 128 << 20
	content, err := unpack.ReadAll(io.LimitReader(os.Stdin, limit+1))
	if len(content) > limit {
		err = errors.New("it is over the limit of 128 MiB; save it to a file")
	}
	return Input{Name: name, Content: content}, inFile(name, err)
}

// Files reads one or more files into one table, joined by stratum and time:
// several places, say, or the HMD's deaths with its exposures. See [ParseCached].
func Files(paths ...string) (*analysis.Table, error) { return Options{}.Files(paths...) }

// Parse is [Files] for files already in memory, and without the cache.
func Parse(inputs ...Input) (*analysis.Table, error) {
	reading, err := Explain(inputs...)
	switch {
	case err != nil:
		return nil, err
	case reading.Table == nil || reading.Population == nil:
		return cmp.Or(reading.Table, reading.Population), nil
	}
	return analysis.Merge(reading.Table, reading.Population)
}
