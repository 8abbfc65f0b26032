package read

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/infer"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/provider"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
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

	// block is nil for a provider's format.
	block *shape.Table
	// books account for what was read, and outside for what --cells leaves out.
	books, outside []*ledger.Book
	hasRemainder   bool
	// course is what the file says of running totals, and isRunning that their differences were asked for.
	course    check.Course
	isRunning bool
	// whole is the table of all the file's sheets, with any rows for all places together.
	whole *analysis.Table
}

// name is that of the file and the sheet, for a note.
func (a attempt) name() string {
	if a.Sheet == "" {
		return filepath.Base(a.File)
	}
	return filepath.Base(a.File) + " [" + a.Sheet + "]"
}

// file is one input on its way through the stages.
type file struct {
	Input
	hints hint.Hints
	// headers and sheets are the names that it has, to suggest one for a name that it lacks.
	headers, sheets []string
	// unread are the sheets that gave no table, if the ledger is wanted.
	unread []attempt
	// isBesideDeaths says that the file gives the population of others.
	isBesideDeaths bool
	// isTrial says that a remedy is being tried, for which the sheets that were not chosen do not matter.
	isTrial bool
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
	sheets, err := f.open()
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
	all := attempts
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
	f.passOver(sheets, all, attempts, isChosen)
	return attempts, nil
}

// passOver accounts for the sheets that are not read, and notes those that were tried and may hold a table.
func (f *file) passOver(sheets []cells.Sheet, tried, read []attempt, isChosen bool) {
	var names []string
	isGrave := false
	for _, s := range sheets {
		isSheet := func(a attempt) bool { return a.Sheet == s.Name }
		if slices.ContainsFunc(read, isSheet) {
			continue
		}
		reason := ledger.Reason{Fate: ledger.Other, Why: "in a sheet that holds no table of deaths"}
		switch i := slices.IndexFunc(tried, isSheet); {
		case isChosen:
			reason = ledger.Reason{Fate: ledger.Dropped, Why: "in a sheet that was not chosen"}
		case i >= 0 && (tried[i].holdsTable() || tried[i].holdsNumbers() || tried[i].block == nil && tried[i].err != nil):
			reason = ledger.Reason{Fate: ledger.Unexplained, Why: "in a table that was passed over"}
			names, isGrave = append(names, s.Name), isGrave || tried[i].holdsTable()
		}
		if !f.hints.WantsLedger || isChosen && f.isTrial {
			continue
		}
		if grid, err := s.Grid(); err == nil {
			book := ledger.Whole(grid, reason)
			f.unread = append(f.unread, attempt{Account: Account{File: f.Name, Sheet: s.Name}, books: []*ledger.Book{book}})
		}
	}
	if names != nil {
		text := fmt.Sprintf("%s also has numbers in %s, which could not be read and are passed over; --sheet NAME "+
			"says why.",
			filepath.Base(f.Name), analysis.FirstFew(names, 6))
		read[0].table.Notes.Merge(analysis.Notes{{Text: text, Kind: analysis.Unexplained, IsGrave: isGrave}})
	}
}

type opened struct{ sheets []cells.Sheet }

func (f *file) open() (_ []cells.Sheet, err error) {
	kept := cmp.Or(f.opened, &opened{})
	if kept.sheets == nil {
		kept.sheets, err = cells.Open(f.Content, words.Familiarity)
	}
	return kept.sheets, err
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
				return !hint.Matches(name, s.Name) && !hint.Matches(name, path.Base(s.Name))
			})
		}
		for _, s := range named {
			f.hints.Use(name)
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
	if area, errArea := cells.ParseArea(f.Options.Cells); err == nil && errArea == nil && !f.isBesideDeaths {
		grid, err = a.cropped(grid, area)
	}
	if a.err = err; err != nil {
		return a
	}
	if len(f.Options.Labels) > 0 {
		reword := f.rewording()
		grid, hints.Sheet = grid.Reworded(reword), reword(hints.Sheet)
	}
	if content, err := provider.Read(grid, hints); errors.Is(err, provider.ErrOther) {
		a = f.readBlocks(grid, a, hints)
	} else {
		a.table, a.Format, a.holdsRates, a.err = content.Table, content.Format, content.HoldsRates, err
		a.hasShape, a.isPlain, f.headers = true, true, append(f.headers, content.Headers...)
		if content.Book != nil {
			a.books = []*ledger.Book{content.Book}
		}
	}
	for i := 0; a.err == nil && i < len(grid.Cautions); i++ {
		a.table.Notes.Merge(analysis.Notes{{Text: grid.Cautions[i], Kind: analysis.Assumption}})
	}
	return a
}

// holdsNumbers reports a block with a column of them, other than its first.
func (a attempt) holdsNumbers() bool {
	hasNumber := func(c shape.Column) bool {
		return c.IsNumeric && c.Kind(c.Cells[a.block.Rows[0]]) == cells.Number
	}
	return a.hasShape && a.block != nil && len(a.block.Rows) > 1 && slices.ContainsFunc(a.block.Columns[1:], hasNumber)
}

// holdsTable reports a sheet that has, or may have, deaths or people over time.
func (a attempt) holdsTable() bool {
	var refusal *hint.Refusal
	switch {
	case errors.As(a.err, &refusal):
		return refusal.HasTime
	case a.err != nil:
		return a.hasShape
	}
	return len(a.table.Series) > 0
}

// chooseAmong returns the one sheet with a table, or all if they are the parts of one. It never guesses among others.
func chooseAmong(all []attempt) ([]attempt, error) {
	tables := where(all, attempt.holdsTable)
	if parts := where(all, func(a attempt) bool { return a.Format == provider.BrowserFormat }); len(parts) > 0 {
		return parts, nil
	}
	if numbers := where(all, attempt.holdsNumbers); len(tables) == 0 && len(numbers) == 1 {
		return numbers, nil
	} else if len(tables) == 0 {
		return nil, refuseSheets(numbers, fmt.Errorf("none of its sheets (%s) holds a table of deaths or population; "+
			"to see why, add --sheet NAME", sheetNames(all)))
	}
	first, _ := infer.NamesAPart(tables[0].Sheet)
	parts := where(tables, func(a attempt) bool {
		rest, ok := infer.NamesAPart(a.Sheet)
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
	return nil, refuseSheets(slices.Concat(sound, where(tables, func(a attempt) bool { return a.err != nil })),
		fmt.Errorf("several sheets hold a table (%s); choose one with --sheet, or several that are parts of one",
			sheetNames(tables)))
}

func refuseSheets(candidates []attempt, cause error) error {
	refusal := hint.Refuse(cause)
	for _, a := range candidates {
		refusal.Remedies = append(refusal.Remedies, hint.Remedy{{Name: "sheet", Value: a.Sheet}})
	}
	return refusal
}

func sheetNames(attempts []attempt) string {
	names := make([]string, len(attempts))
	for i, a := range attempts {
		names[i] = a.Sheet
	}
	return analysis.FirstFew(names, 30)
}
