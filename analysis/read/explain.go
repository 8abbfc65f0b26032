package read

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/provider"
	"example.org/graunt/internal/suggest"
)

// Reading is the table of some files, with an account of how each was understood.
type Reading struct {
	// Table is that of the files together, less any that were given as the population, which make up Population.
	Table, Population *analysis.Table
	Accounts          []Account

	// attempts are kept only for the ledger.
	attempts []attempt
}

// Account says how one table of a file was understood.
type Account struct {
	File, Sheet string
	// Format names a provider's. It is empty for any other table, which has the rest.
	Format string
	// Titles are the lines above the table, and Footnotes counts those below it.
	Titles    []string
	Footnotes int
	Columns   []Use
	// LeftOut says, in sentences, what the options leave out.
	LeftOut []string
}

// Use says what became of a column, or of a run of them.
type Use struct {
	Column string
	// Role is empty for one that was passed over.
	Role Role
	Why  string
}

// Explain is [Parse] that also says how it read each file.
func Explain(inputs ...Input) (*Reading, error) {
	reading, err := explain(inputs, forTable)
	return reading, withRemedies(err, inputs)
}

// purpose is what a reading is for.
type purpose uint8

const (
	forTable purpose = iota
	forLedger
	forTrial
)

func explain(inputs []Input, why purpose) (*Reading, error) {
	if len(inputs) == 0 {
		return nil, errors.New("no file to read")
	}
	besidePopulation := slices.ContainsFunc(inputs, func(in Input) bool { return in.IsPopulation })
	found := map[string]bool{}
	files, attempts := make([]*file, len(inputs)), make([][]attempt, len(inputs))
	var failure error
	for i, input := range inputs {
		if err := input.Options.Validate(); err != nil {
			return nil, err
		}
		files[i] = &file{Input: input, hints: input.hints(besidePopulation), isTrial: why == forTrial}
		files[i].hints.Used, files[i].hints.WantsLedger = found, why != forTable
		files[i].isBesideDeaths = input.IsPopulation && len(inputs) > 1
		var err error
		if attempts[i], err = files[i].readSheets(); failure == nil {
			failure = err
		}
	}
	// A misspelt name is the true cause of whatever else went wrong.
	if err := cmp.Or(errUnfound(files, found, failure != nil), failure); err != nil {
		return nil, err
	}
	var main, people joiner
	reading := &Reading{}
	for i, f := range files {
		into := &main
		if f.IsPopulation {
			into = &people
		}
		if err := into.add(f, attempts[i]); err != nil {
			return nil, inFile(f.Name, err)
		}
		for _, a := range attempts[i] {
			reading.Accounts = append(reading.Accounts, a.Account)
		}
		if why != forTable {
			reading.attempts = slices.Concat(reading.attempts, attempts[i], f.unread)
		}
	}
	var errMain, errPeople error
	reading.Table, errMain = main.finish()
	reading.Population, errPeople = people.finish()
	if err := cmp.Or(errMain, errPeople); err != nil {
		return nil, err
	}
	return reading, nil
}

// errUnfound reports a header or a sheet that the user named, and that no file has.
func errUnfound(files []*file, found map[string]bool, hasFailed bool) error {
	var headers, sheets []string
	for _, f := range files {
		headers, sheets = append(headers, f.headers...), append(sheets, f.sheets...)
		if len(f.sheets) == 0 || len(f.headers) == 0 && len(f.Options.Sheets) == 0 && hasFailed {
			return nil // the file was not read so far
		}
	}
	known := func(names []string) []string {
		return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(names))), func(name string) bool {
			return name == ""
		})
	}
	for _, f := range files {
		for _, name := range f.Options.Sheets {
			if !found[name] {
				return inFile(f.Name, fmt.Errorf("there is no sheet %q; %s", name, suggest.Hint(name, known(sheets))))
			}
		}
		var names []string
		for _, c := range f.hints.Columns {
			names = append(names, c.Header)
		}
		for _, filter := range f.hints.Filters {
			names = append(names, filter.Header)
		}
		for _, name := range names {
			isThere := slices.ContainsFunc(headers, func(header string) bool { return hint.Matches(name, header) })
			if !found[name] && (!hasFailed || !isThere && !strings.HasPrefix(name, hint.AllColumns)) {
				return inFile(f.Name, fmt.Errorf("there is no column %q; %s", name, suggest.Hint(name, known(headers))))
			}
		}
		if err := f.errUnused(found); err != nil && !hasFailed {
			return inFile(f.Name, err)
		}
	}
	return nil
}

// errUnused reports an option that changed nothing, and so was not understood as it was meant.
func (f *file) errUnused(found map[string]bool) error {
	for _, s := range f.Options.Set {
		if !found[hint.SetName(hint.Role(s.Role))] {
			return fmt.Errorf("the file states its own %s, so it cannot be set; --where keeps one, and --label "+
				"renames one", s.Role)
		}
	}
	for _, l := range f.Options.Labels {
		if !found[hint.Label{Old: l.Old}.Name()] {
			return fmt.Errorf("no cell has the label %q; for a number, name its column, as in HEADER:9=unknown", l.Old)
		}
	}
	for _, filter := range f.hints.Filters {
		if filter.Drops && !found[filter.Name()] {
			return fmt.Errorf("no row has %q under %s, so there is nothing to drop", filter.Value, filter.Header)
		}
	}
	return nil
}

// joiner merges the tables of several files.
type joiner struct {
	tables []*analysis.Table
	names  []string
	// stated is what the options say of the strata.
	stated analysis.Hierarchy
	// nowcasts stand in for what the other files have of their weeks.
	nowcasts []attempt
	// rates wait for their exposures.
	rates []attempt
}

func (j *joiner) add(f *file, attempts []attempt) error {
	var tables []*analysis.Table
	var guesses []string
	var course check.Course
	isGuessed := map[string]bool{}
	for _, a := range attempts {
		if a.holdsRates {
			j.rates = append(j.rates, a)
			continue
		}
		if a.Format == provider.NowcastFormat {
			j.nowcasts = append(j.nowcasts, a)
			continue
		}
		if course = max(course, a.course); !f.Options.KeepTotal && !f.hints.WantsLedger {
			a.table = a.table.WithoutAllPlaces()
		}
		tables = append(tables, a.table)
		for _, guess := range a.guesses {
			if !isGuessed[guess] {
				guesses, isGuessed[guess] = append(guesses, guess), true
			}
		}
	}
	if len(tables) == 0 {
		return nil
	}
	switch {
	case f.Options.RunningTotals:
		course = check.Running
	case f.Options.NotRunningTotals:
		course = check.Separate
	}
	table, err := f.checked(tables, course)
	if err != nil {
		return err
	}
	whole := settledAfresh(table, table.Hierarchy())
	for i := range attempts {
		attempts[i].whole, attempts[i].isRunning = whole, course == check.Running
	}
	if len(guesses) > 0 {
		text := fmt.Sprintf("%s is read with %s; `graunt read` shows how.",
			filepath.Base(f.Name), analysis.FirstFew(guesses, 6))
		table.Notes = append(analysis.Notes{{Text: text, Kind: analysis.Assumption}}, table.Notes...)
	}
	j.tables = append(j.tables, table)
	j.names = append(j.names, f.Name)
	j.stated.OmitsZeros = j.stated.OmitsZeros || f.Options.Zeros
	return nil
}

// merged names the first file that does not fit the others, if they cannot be joined.
func (j *joiner) merged() (*analysis.Table, error) {
	switch len(j.tables) {
	case 0:
		return nil, nil
	case 1:
		return j.tables[0], nil
	}
	table, err := analysis.Merge(j.tables...)
	if err == nil {
		return table, nil
	}
	first := sort.Search(len(j.tables), func(last int) bool {
		_, err := analysis.Merge(j.tables[:last+1]...)
		return err != nil
	})
	_, err = analysis.Merge(j.tables[:first+1]...)
	return nil, inFile(j.names[first], fmt.Errorf("does not fit the files before it: %w", err))
}

// checked joins the sheets of one file, and takes them through the last stage.
func (f *file) checked(sheets []*analysis.Table, course check.Course) (table *analysis.Table, err error) {
	if table, err = analysis.Merge(sheets...); err != nil {
		refusal := hint.Refuse(fmt.Errorf("its sheets are not parts of one table (%w); choose one with --sheet", err))
		for i := 0; f.Options.Sheets == nil && i < len(f.sheets); i++ {
			refusal.Remedies = append(refusal.Remedies, hint.Remedy{{Name: "sheet", Value: f.sheets[i]}})
		}
		return nil, refusal
	}
	if len(table.Series) == 0 {
		return nil, errors.New("the file has a header but no data")
	}
	// Providers number some countries' MMWR weeks as if they were ISO weeks.
	if asked := f.Options.Calendar; asked != "" && table.Calendar.IsWeekly() {
		table.Calendar = asked
		for i := range table.Series {
			table.Series[i].Calendar = asked
		}
	}
	if f.Options.Zeros && table.HasDeaths() {
		table = check.WithZeros(table)
	}
	if table, err = course.Table(table); errors.Is(err, check.ErrMayBeRunning) {
		err = hint.Refuse(err, hint.Flag{Name: "running-totals"}, hint.Flag{Name: "running-totals", Value: "false"})
	}
	return table, err
}

func (j *joiner) finish() (*analysis.Table, error) {
	table, err := j.merged()
	if err != nil {
		return nil, err
	}
	for _, a := range j.rates {
		if table, err = withDeathsFromRates(table, a.table); err != nil {
			return nil, inFile(a.File, err)
		}
	}
	for _, a := range j.nowcasts {
		if table, err = withNowcast(table, a.table); err != nil {
			return nil, inFile(a.File, err)
		}
	}
	if table == nil {
		return nil, nil
	}
	table = settledAfresh(table, table.Hierarchy()).Declare(j.stated)
	if len(j.names) < 2 {
		return table, nil
	}
	notes, err := check.Rates(table)
	table.Notes.Merge(notes)
	return table, inFile(analysis.FirstFew(j.names, 2), err)
}

// settledAfresh returns the table with a hierarchy that rests on all of it, and not on the sheets that it was made of.
func settledAfresh(table *analysis.Table, stated analysis.Hierarchy) *analysis.Table {
	return (&analysis.Table{Calendar: table.Calendar, Series: table.Series, Notes: table.Notes}).Declare(stated)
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
