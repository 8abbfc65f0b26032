// Package audit checks the tables of any manuscript against themselves, with no data and no configuration.
//
// It applies the rules of package verify. A printed number stands for all values that round to it. A header may
// mean several things, so each rule is tried under every reasonable reading. Numbers that fit none are a conflict only if
// the table's own words state what they are. Where that is assumed, or missing data or an adjustment could explain
// them, they are a query.
package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/internal/declared"
	"example.org/graunt/analysis/table"
	"example.org/graunt/analysis/tidy"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/internal/safefile"
	"example.org/graunt/internal/tablefile"
)

// Verdict is what became of a cell.
type Verdict string

// The verdicts.
const (
	Conflict  Verdict = "conflict"
	Query     Verdict = "query"
	Holds     Verdict = "holds"
	Unchecked Verdict = "unchecked" // which never counts as passed
)

// Finding is the verdict on one cell.
type Finding struct {
	File, Table, Row, Column string
	// Published is the cell's text.
	Published string
	Verdict   Verdict
	Reason    string
}

// Audit holds the checked tables of some files.
type Audit struct {
	sheets []*sheet
	prose  []string
}

// Files audits CSV, xlsx, docx, JATS XML and HTML files. columns settle doubtful headers.
func Files(columns []Column, paths ...string) (*Audit, error) {
	a := &Audit{}
	for _, path := range paths {
		content, err := safefile.Read(path, tablefile.MaxSize)
		if err == nil {
			err = a.Add(path, content, columns)
		}
		if err != nil {
			return nil, err
		}
	}
	return a, a.unmatched(columns)
}

// Add audits a file that is in memory.
func (a *Audit) Add(name string, content []byte, columns []Column) error {
	doc, err := tablefile.ReadDocument(content)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	a.prose = append(a.prose, doc.Prose...)
	count := 0
	for _, t := range doc.Tables {
		for i, s := range sheetsOf(t, columns) {
			count++
			s.file, s.name = name, cmp.Or(t.Name, strconv.Itoa(count))
			// An article may have several tables under one label.
			for n := max(i, 1) + 1; a.has(s); n++ {
				s.name = fmt.Sprintf("%s (%d)", cmp.Or(t.Name, strconv.Itoa(count)), n)
			}
			a.sheets = append(a.sheets, s)
		}
	}
	if count == 0 && len(doc.Prose) == 0 {
		return fmt.Errorf("%s: there is no table with numbers in it; a picture of a table cannot be read", name)
	}
	return nil
}

func (a *Audit) has(s *sheet) bool {
	return slices.ContainsFunc(a.sheets, func(other *sheet) bool { return other.file == s.file && other.name == s.name })
}

func sheetsOf(t tablefile.Table, columns []Column) (sheets []*sheet) {
	blocks := [][][]tablefile.Cell{t.Rows}
	if t.HeaderRows == 0 {
		blocks = blocksOf(t.Rows)
	}
	for _, t.Rows = range blocks {
		if s := bestReading(t, columns); s != nil {
			sheets = append(sheets, s)
		}
	}
	return sheets
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func hasComma(t tablefile.Table) bool {
	return slices.ContainsFunc(t.Rows, func(row []tablefile.Cell) bool {
		return slices.ContainsFunc(row, func(c tablefile.Cell) bool { return commaInNumber.MatchString(c.Text) })
	})
}

var commaInNumber = lazy.Regexp(`\d,\d|\d\.\d{3}\b`)

// bestReading takes a decimal point or a decimal comma, whichever reads more cells and then makes more of them hold.
func bestReading(block tablefile.Table, columns []Column) *sheet {
	var best *sheet
	var bestScore []int
	for _, n := range notations {
		s := newSheet(block, n, columns)
		if s == nil {
			continue
		}
		s.check()
		counts := map[Verdict]int{}
		read := 0
		for e := range s.entries() {
			verdict, _ := e.verdict()
			counts[verdict]++
			read += min(len(e.numbers()), 1)
		}
		if score := []int{read, counts[Holds], -counts[Conflict]}; slices.Compare(score, bestScore) > 0 {
			best, bestScore = s, score
		}
		if !hasComma(block) {
			break
		}
	}
	return best
}

// Findings returns one for each cell with a digit in it, in the order of the files.
func (a *Audit) Findings() []Finding {
	var all []Finding
	for _, s := range a.sheets {
		for e := range s.entries() {
			verdict, reason := e.verdict()
			all = append(all, Finding{s.file, s.name, e.at.Row, e.at.Column, e.text, verdict, reason})
		}
	}
	return all
}

// List returns a table with a row for each finding.
func List(findings []Finding) *exhibit.Table {
	const keys, others = "file table row column", "published verdict reason"
	return declared.Table("audit", table.Layout{Cells: table.Columns(strings.Fields(keys + " " + others)...)},
		tidy.Of(findings).Export(keys, others))
}
