// Package provider reads the formats that have rules of their own: those of the Human Mortality Database and
// its STMF series, of Eurostat and of a few others. They take their cells from package cells, and share the checks.
package provider

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/ledger"
)

// Content is what one table holds.
type Content struct {
	Table  *analysis.Table
	Format string
	// Headers are those of its columns.
	Headers []string
	// HoldsRates says that the table's Deaths are deaths per person-year.
	HoldsRates bool
	// Book is nil unless the ledger is wanted.
	Book *ledger.Book
}

// ErrOther says that a table has none of the providers' formats.
var ErrOther = errors.New("not a provider's format")

// format is one layout of table, known by its header.
type format struct {
	name    string
	matches func(header) bool
	read    func(*sheet) (Content, error)
}

// formats are tried in order on each row that might be a header.
var formats = []format{
	{"STMF input", isSTMFInput, readSTMFInput},
	{"STMF output", isSTMFOutput, readSTMFOutput},
	{"the R table mocy", isSTMFFrame, readSTMFFrame},
	{"the R table of STMF exposures", isSTMFExposureFrame, readSTMFExposureFrame},
	{"HMD text", isHMD, readHMD},
	{"the World Mortality Dataset", isWorldMortality, readWorldMortality},
	{"the UN's World Population Prospects", isWPPFrame, readWPPFrame},
	{"the UN's World Population Prospects, from Gapminder", isGapminderWPP, readGapminderWPP},
	{"the World Bank's populations", isWorldBank, readWorldBank},
	{"Eurostat's SDMX-CSV", isEurostatSDMX, readEurostatSDMX},
	{"Eurostat's bulk TSV", isEurostatBulk, readEurostatBulk},
	{"Bilinski and Emanuel's weekly deaths", isCompiledWeeks, readCompiledWeeks},
	{NowcastFormat, isNowcast, readNowcast},
}

func formatOf(h header) int {
	return slices.IndexFunc(formats, func(f format) bool { return f.matches(h) })
}

// Read reads a grid that has a provider's format. It leaves to the general reader one whose columns the user has named.
func Read(grid *cells.Grid, hints hint.Hints) (Content, error) {
	switch {
	case len(hints.Columns) == 0 && onsSheet.MatchString(hints.Sheet):
		return readONS(grid, hints)
	case len(hints.Columns) == 0 && timeRow(grid) >= 0:
		return readEurostatBrowser(grid, hints)
	}
	s := findSheet(grid, hints, func(h header) bool { return formatOf(h) >= 0 })
	if s == nil || slices.ContainsFunc(hints.Columns,
		func(a hint.Assignment) bool { return s.header.named(a.Header) >= 0 }) {
		return Content{}, ErrOther
	}
	if err := s.filter(); err != nil {
		return Content{}, err
	}
	f := formats[formatOf(s.header)]
	content, err := f.read(s)
	content.Format, content.Headers, content.Book = f.name, s.header.written, s.book
	return content, err
}

// Knows reports whether a text's header is that of a provider's format.
func Knows(grid *cells.Grid) bool {
	return findSheet(grid, hint.Hints{}, func(h header) bool { return formatOf(h) >= 0 }) != nil
}

// IsWhole reports a sheet that stands for its workbook, whose others hold something else.
func IsWhole(sheet string) bool { return onsSheet.MatchString(sheet) }

// open finds the one table of a file whose header matches. name says what that is, for errors.
func open(file string, content []byte, name string, matches func(header) bool) (*sheet, error) {
	sheets, err := cells.Open(content, nil)
	if err != nil {
		return nil, err
	}
	var found []*sheet
	var names []string
	var start string
	for _, one := range sheets {
		grid, err := one.Grid()
		if err != nil && len(sheets) == 1 {
			return nil, err
		} else if err != nil {
			continue
		}
		if s := findSheet(grid, hint.Hints{File: file}, matches); s != nil {
			found, names = append(found, s), append(names, one.Name)
		} else if start == "" && grid.Rows > 0 {
			start = cmp.Or(strings.Join(grid.Names, ", "), grid.Line(0))
		}
	}
	switch len(found) {
	case 0:
		return nil, fmt.Errorf("not a known %s; it starts with %s", name, cells.Quote(start))
	case 1:
		return found[0], nil
	}
	return nil, fmt.Errorf("the file holds several such tables (%s); save the one that you want on its own",
		strings.Join(names, ", "))
}
