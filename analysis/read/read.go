// Package read loads files of deaths and population as their providers ship
// them. The format is recognised from the content, and may be compressed.
// docs/formats.md lists the formats and what is done about their blemishes.
package read

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"slices"

	"example.org/graunt/analysis"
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

// Input is a file's name and content.
type Input struct {
	// Name appears in errors. An HMD file without its title is known by it.
	Name    string
	Content []byte
	// Calendar is that of a plain table's weeks. If empty it is ISO, unless the table itself says otherwise.
	Calendar analysis.Calendar

	hash string
}

// SHA256 returns the hash of the content, in hexadecimal.
func (in Input) SHA256() string {
	if in.hash != "" {
		return in.hash
	}
	return fmt.Sprintf("%x", sha256.Sum256(in.Content))
}

// Load returns the file at path as an input.
func Load(path string) (Input, error) {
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

// Files reads one or more files into one table, joined by stratum and time:
// several places, say, or the HMD's deaths with its exposures. See [ParseCached].
func Files(paths ...string) (*analysis.Table, error) {
	inputs := make([]Input, len(paths))
	for i, path := range paths {
		var err error
		if inputs[i], err = Load(path); err != nil {
			return nil, err
		}
	}
	return ParseCached(inputs...)
}

// Parse is [Files] for files already in memory, and without the cache.
func Parse(inputs ...Input) (*analysis.Table, error) {
	var table *analysis.Table
	var rates []content
	for _, input := range inputs {
		c, err := parse(input)
		switch {
		case err != nil:
			return nil, err
		case c.holdsRates:
			rates = append(rates, c)
		case table == nil:
			table = c.table
		default:
			if table, err = analysis.Merge(table, c.table); err != nil {
				return nil, &Error{File: input.Name, Cause: fmt.Errorf("does not fit the files before it: %w", err)}
			}
		}
	}
	for _, c := range rates {
		var err error
		if table, err = withDeathsFromRates(table, c.table); err != nil {
			return nil, &Error{File: c.file, Cause: err}
		}
	}
	if table == nil {
		return nil, errors.New("no file to read")
	}
	return table, nil
}

// content is what one file holds.
type content struct {
	file  string
	table *analysis.Table
	// holdsRates says that the table's Deaths are deaths per person-year.
	holdsRates bool
}

func parse(input Input) (content, error) {
	c, err := recognise(input)
	if err != nil {
		return content{}, err
	}
	if len(c.table.Series) == 0 {
		return content{}, &Error{File: input.Name, Cause: errors.New("the file has a header but no data")}
	}
	if !c.holdsRates {
		c.table.Notes.Merge(c.table.CheckTotals())
	}
	c.file = input.Name
	return c, nil
}

func withDeathsFromRates(exposures, rates *analysis.Table) (*analysis.Table, error) {
	errNoExposure := errors.New("the file holds death rates; give the file of exposures with it")
	if exposures == nil {
		return nil, errNoExposure
	}
	deaths := rates.Map(func(s analysis.Series) analysis.Series {
		exposure, _ := exposures.Find(s.Stratum)
		s.Points = slices.Clone(s.Points)
		for i, p := range s.Points {
			at := exposure.At(p.Time).Population
			if s.Points[i].Deaths *= at; at == 0 && math.IsNaN(p.Deaths) {
				s.Points[i].Deaths = 0 // with nobody at risk the rate is undefined, but nobody died
			}
		}
		return s
	})
	if !deaths.HasDeaths() {
		return nil, errNoExposure
	}
	return analysis.Merge(exposures, deaths)
}
