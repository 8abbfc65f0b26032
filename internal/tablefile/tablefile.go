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
}

// Cell is a text. One that a merged cell covers has the text of none, and says where that cell lies.
type Cell struct {
	Text                  string
	JoinsLeft, JoinsAbove bool
}

var errTooLarge = fmt.Errorf("the table has over the limit of %d cells; split it", MaxCells)

// Read returns the tables of a CSV file, an xlsx workbook or a docx document.
func Read(content []byte) ([]Table, error) {
	switch {
	case isWord(content):
		return readWord(content)
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		return readWorkbook(content)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is a file of Office 97–2003; save it in today's format")
	}
	text, err := textfile.Lines(content)
	if err != nil {
		return nil, err
	}
	if strings.ContainsRune(text, 0) {
		return nil, errors.New("this is neither text nor a workbook")
	}
	rows, err := readText(text)
	if err != nil {
		return nil, err
	}
	table, err := tableOf("", rows)
	return []Table{table}, err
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
	}
	return row
}

func isFilled(c Cell) bool { return c != Cell{} }

// tableOf drops the empty rows and columns at the edges, and pads short rows.
func tableOf(name string, rows [][]Cell) (Table, error) {
	isUsed := func(row []Cell) bool { return slices.ContainsFunc(row, isFilled) }
	for len(rows) > 0 && !isUsed(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	if len(rows) == 0 {
		return Table{Name: name}, nil
	}
	rows = rows[slices.IndexFunc(rows, isUsed):]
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
	return Table{name, rows}, nil
}
