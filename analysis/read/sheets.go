package read

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/meaning"
	"example.org/graunt/analysis/read/internal/provider"
	"example.org/graunt/analysis/read/internal/shape"
)

// attempt is the outcome of reading one sheet.
type attempt struct {
	Account
	table      *analysis.Table
	holdsRates bool
	// isPlain says that a provider's format, or the headers themselves, say what the table holds.
	isPlain bool
	// hasShape says that it has a block of numbers, whatever they mean.
	hasShape bool
	guesses  []string
	err      error
}

// file is one input on its way through the stages.
type file struct {
	Input
	hints meaning.Hints
	// headers and sheets are the names that it has, to suggest one for a name that it lacks.
	headers, sheets []string
}

// readSheets returns the tables of the sheets that the user named, or else of those that the file is about.
func (f *file) readSheets() ([]attempt, error) {
	if f.unloaded != "" {
		if a, ok := f.readFromDisk(); ok {
			f.sheets = []string{""}
			return []attempt{a}, nil
		}
		loaded, err := Load(f.unloaded)
		if err != nil {
			return nil, err
		}
		f.Content = loaded.Content
	}
	sheets, err := cells.Open(f.Content)
	if err != nil {
		return nil, inFile(f.Name, err)
	}
	for _, s := range sheets {
		f.sheets = append(f.sheets, s.Name)
	}
	chosen := f.namedSheets(sheets)
	isChosen := len(chosen) > 0
	if i := slices.IndexFunc(sheets, func(s cells.Sheet) bool { return provider.IsWhole(s.Name) }); !isChosen &&
		i >= 0 {
		chosen = sheets[i : i+1]
	} else if !isChosen {
		chosen = sheets
	}
	attempts := make([]attempt, len(chosen))
	for i, s := range chosen {
		attempts[i] = f.readSheet(s, len(chosen) > 1)
		if attempts[i].err != nil && (len(sheets) > 1 || s.Member != "") {
			attempts[i].err = inFile(f.Name+" ["+s.Name+"]", attempts[i].err)
		}
	}
	if !isChosen && len(attempts) > 1 {
		if attempts, err = chooseAmong(attempts); err != nil {
			return nil, inFile(f.Name, err)
		}
	}
	for _, a := range attempts {
		if a.err != nil {
			return nil, inFile(f.Name, a.err)
		}
	}
	return attempts, nil
}

func (f *file) namedSheets(sheets []cells.Sheet) []cells.Sheet {
	var chosen []cells.Sheet
	byName, isChosen := map[string][]cells.Sheet{}, map[string]bool{}
	for _, s := range sheets {
		byName[s.Name] = append(byName[s.Name], s)
	}
	for _, name := range f.Options.Sheets {
		named := byName[name]
		if named == nil {
			named = slices.DeleteFunc(slices.Clone(sheets), func(s cells.Sheet) bool {
				return !meaning.Matches(name, s.Name) && !meaning.Matches(name, path.Base(s.Name))
			})
		}
		for _, s := range named {
			f.hints.Found(name)
			if !isChosen[s.Name] {
				chosen, isChosen[s.Name] = append(chosen, s), true
			}
		}
	}
	return chosen
}

func (f *file) readSheet(s cells.Sheet, isOneOfSeveral bool) attempt {
	a := attempt{Account: Account{File: f.Name, Sheet: s.Name}}
	hints := f.hints
	hints.Sheet, hints.File, hints.IsOneOfSeveral = s.Name, cmp.Or(s.Member, f.Name), isOneOfSeveral
	if s.Member == s.Name {
		hints.Sheet = strings.TrimSuffix(path.Base(s.Name), path.Ext(s.Name))
	}
	whole := io.NewSectionReader(strings.NewReader(s.Text), 0, int64(len(s.Text)))
	if long, ok := f.readLong(s.Text, whole, a, hints); ok {
		return long
	}
	grid, err := s.Grid()
	if err != nil {
		a.err = err
		return a
	}
	if content, err := provider.Read(grid, hints); !errors.Is(err, provider.ErrOther) {
		a.table, a.Format, a.holdsRates, a.isPlain, a.err = content.Table, content.Format, content.HoldsRates, true, err
		a.hasShape = true
		f.headers = append(f.headers, content.Headers...)
		return a
	}
	return f.readTable(grid, a, hints)
}

// readTable takes a grid through the stages of shape and meaning.
func (f *file) readTable(grid *cells.Grid, a attempt, hints meaning.Hints) attempt {
	table, err := shape.Find(grid)
	if errors.Is(err, shape.ErrNoTable) {
		err = errNoTable(grid)
	}
	if err != nil {
		a.err = err
		return a
	}
	a.hasShape = true
	for _, column := range table.Columns {
		f.headers = append(f.headers, column.Headers...)
	}
	reading, err := meaning.Read(table, hints)
	a.table, a.isPlain, a.guesses, a.err = reading.Table, reading.IsPlain, reading.Guesses, err
	a.Titles, a.Footnotes = table.Titles, len(table.Footers)
	if reading.IsLineList {
		a.Titles = nil // in case a row of the list was taken for one
	}
	for _, use := range reading.Uses {
		a.Columns = append(a.Columns, Use{use.Column, Role(use.Role), use.Why})
	}
	return a
}

func errNoTable(grid *cells.Grid) error {
	if last := grid.Rows - 1; last >= 0 && last < 5 && grid.Filled(last) > 1 && grid.Kind(last, 1) == cells.Text {
		return errors.New("the file has a header but no data")
	}
	return fmt.Errorf("not a known table of deaths or population: %w", shape.ErrNoTable)
}

// holdsTable reports a sheet that has, or may have, deaths or people over time.
func (a attempt) holdsTable() bool {
	var undecided *meaning.Undecided
	switch {
	case errors.As(a.err, &undecided):
		return undecided.HasTime
	case a.err != nil:
		return a.hasShape
	}
	return len(a.table.Series) > 0
}

// chooseAmong returns the one sheet with a table, or all if they are the parts of one. It never guesses among others.
func chooseAmong(all []attempt) ([]attempt, error) {
	where := func(attempts []attempt, holds func(attempt) bool) []attempt {
		return slices.DeleteFunc(slices.Clone(attempts), func(a attempt) bool { return !holds(a) })
	}
	tables := where(all, attempt.holdsTable)
	if parts := where(all, func(a attempt) bool { return a.Format == provider.BrowserFormat }); len(parts) > 0 {
		return parts, nil
	}
	if len(tables) == 0 {
		return nil, fmt.Errorf("none of its sheets (%s) holds a table of deaths or population; to see why, "+
			"add --sheet NAME", sheetNames(all))
	}
	first, _ := meaning.NamesAPart(tables[0].Sheet)
	parts := where(tables, func(a attempt) bool {
		rest, ok := meaning.NamesAPart(a.Sheet)
		return ok && rest == first
	})
	if len(parts) == len(tables) || len(tables) == 1 {
		return tables, nil
	}
	// Beside a plain table, a sheet that cannot be read as it is holds notes or workings.
	sound := where(tables, func(a attempt) bool { return a.err == nil })
	if len(sound) == 1 && sound[0].isPlain {
		sound[0].guesses = []string{"the sheet " + sound[0].Sheet}
		return sound, nil
	}
	return nil, fmt.Errorf("several sheets hold a table (%s); choose one, as with %s, or several that are parts of one",
		sheetNames(tables), meaning.Flag("sheet", tables[0].Sheet))
}

func sheetNames(attempts []attempt) string {
	names := make([]string, len(attempts))
	for i, a := range attempts {
		names[i] = a.Sheet
	}
	return analysis.FirstFew(names, 30)
}
