// Package tablefile reads tables as their author sees them: every cell is its text, and nothing is interpreted.
package tablefile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.org/graunt/internal/textfile"
)

// MaxSize is the most bytes that a file may have, and MaxCells the most cells of one table.
const (
	MaxSize  = 32 << 20
	MaxCells = 200_000
)

// Table has rows of equal length, and none that is empty at its edges.
type Table struct {
	// Name is that of the sheet, or the label in a document's caption. It may be empty.
	Name string
	Rows [][]Cell
	// Caption and Notes are the text above and below it. HeaderRows is zero if the file marks no row as a header.
	Caption, Notes string
	HeaderRows     int
}

// Shown returns the table without its hidden rows and columns.
func (t Table) Shown() Table {
	var rows [][]Cell
	for _, row := range t.Rows {
		if row = slices.DeleteFunc(slices.Clone(row), func(c Cell) bool { return c.IsHidden }); len(row) > 0 {
			rows = append(rows, row)
		}
	}
	t.Rows = rows
	t, _ = t.trimmed() // it has not grown
	return t
}

// Cell is a text. One that a merged cell covers has the text of none, and says where that cell lies.
type Cell struct {
	Text                  string
	JoinsLeft, JoinsAbove bool
	// Indent is about how many spaces stand before the text.
	Indent int
	// Number is a workbook's own, where the text is only that number, rounded.
	Number             float64
	IsNumber, IsHidden bool
}

var errTooLarge = fmt.Errorf("the table has over the limit of %d cells; split it", MaxCells)

// Read returns the tables of [ReadDocument].
func Read(content []byte) ([]Table, error) {
	doc, err := ReadDocument(content)
	return doc.Tables, err
}

// ReadDocument reads a CSV file, an xlsx workbook, a docx document, an article in JATS XML, or a web page.
func ReadDocument(content []byte) (Document, error) {
	switch {
	case isWord(content):
		return readWord(content)
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		tables, err := readWorkbook(content)
		return Document{Tables: tables}, err
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return Document{}, errors.New("this is a file of Office 97–2003; save it in today's format")
	case bytes.HasPrefix(content, []byte("%PDF-")):
		return Document{}, errors.New("this is a PDF file, which has no cells; get the article as XML, HTML or Word")
	}
	text, err := textfile.Lines(content)
	switch {
	case err != nil:
		return Document{}, err
	case strings.ContainsRune(text, 0):
		return Document{}, errors.New("this is neither text nor a workbook")
	case isArticle(text):
		return readArticle(text)
	case startsPage.MatchString(text):
		return readPage(text)
	}
	rows, err := readText(text)
	if err != nil {
		return Document{}, err
	}
	table, err := Table{Rows: rows}.trimmed()
	return Document{Tables: []Table{table}}, err
}

// readText takes the separator that cuts most lines into equally many cells.
func readText(text string) ([][]Cell, error) {
	separators := "\t;,"
	if hint, rest, _ := strings.Cut(text, "\n"); len(hint) == len("sep=;") && strings.HasPrefix(hint, "sep=") {
		separators, text = hint[len("sep="):], "\n"+rest
	}
	var best [][]Cell
	var failure error
	bestScore := -1
	for _, separator := range separators {
		rows, err := split(text, separator)
		counts := map[int]int{}
		score := 0
		for _, row := range rows {
			if counts[len(row)]++; len(row) > 1 {
				score = max(score, counts[len(row)])
			}
		}
		if score > bestScore || score == bestScore && failure != nil && err == nil && score == 0 {
			best, bestScore, failure = rows, score, err
		}
	}
	return best, failure
}

func split(text string, separator rune) ([][]Cell, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord = separator, -1
	reader.TrimLeadingSpace = separator != '\t'
	var rows [][]Cell
	for cells := 0; cells <= MaxCells; {
		record, err := reader.Read()
		var fault *csv.ParseError
		switch {
		case errors.Is(err, io.EOF):
			return rows, nil
		case errors.Is(err, csv.ErrBareQuote) && !reader.LazyQuotes:
			// A quotation mark inside a cell that did not start with one is only text.
			reader = csv.NewReader(strings.NewReader(text))
			reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
			rows, cells = nil, 0
			continue
		case errors.As(err, &fault):
			return rows, fmt.Errorf("line %d: a quotation mark is never closed, or stands alone", fault.StartLine)
		case err != nil:
			return rows, err
		}
		rows = append(rows, cellsOf(record))
		cells += len(record)
	}
	return rows, errTooLarge
}

func cellsOf(texts []string) []Cell {
	row := make([]Cell, len(texts))
	for j, text := range texts {
		row[j].Text = strings.TrimSpace(text)
		if j == 0 {
			row[j].Indent = cellOfText(text).Indent
		}
	}
	return row
}

func isFilled(c Cell) bool { return c.Text != "" || c.JoinsLeft || c.JoinsAbove }

// trimmed drops the empty rows and columns at the edges, and pads short rows.
func (t Table) trimmed() (Table, error) {
	rows := t.Rows
	isUsed := func(row []Cell) bool { return slices.ContainsFunc(row, isFilled) }
	for len(rows) > 0 && !isUsed(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	if len(rows) == 0 {
		return Table{Name: t.Name}, nil
	}
	first := slices.IndexFunc(rows, isUsed)
	rows, t.HeaderRows = rows[first:], max(0, t.HeaderRows-first)
	from, to := MaxCells, 0
	for _, row := range rows {
		for j, cell := range row {
			if isFilled(cell) {
				from, to = min(from, j), max(to, j+1)
			}
		}
	}
	if len(rows)*(to-from) > MaxCells {
		return Table{}, errTooLarge
	}
	for i, row := range rows {
		rows[i] = make([]Cell, to-from)
		copy(rows[i], row[min(from, len(row)):])
	}
	t.Rows, t.HeaderRows = rows, min(t.HeaderRows, len(rows))
	return t, nil
}
