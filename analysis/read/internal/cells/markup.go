package cells

import (
	"errors"
	"fmt"
	"strings"

	"example.org/graunt/internal/htmltable"
	"example.org/graunt/internal/xlsxfile"
)

func isSpreadsheetML(start string) bool {
	return strings.HasPrefix(start, "<") && strings.Contains(start, "urn:schemas-microsoft-com:office:spreadsheet") &&
		!isHTML(start)
}

// openSpreadsheetML reads Excel 2003's XML, in which the row or cell after empty ones states its position.
func openSpreadsheetML(text string) (sheets []Sheet, err error) {
	defer xlsxfile.Explain(&err)
	b := &spreadsheetML{}
	w := walker{start: b.start, text: b.text, end: b.end, skipped: []string{"Comment", "WorksheetOptions"}}
	if err := w.walk(strings.NewReader(text)); err != nil {
		return nil, err
	}
	if len(b.sheets) == 0 {
		return nil, errors.New("it has no sheet")
	}
	return b.sheets, nil
}

type spreadsheetML struct {
	book
	cell element
	// kind is the type of the data that are being read, and empty outside them.
	kind  string
	value richText
}

func (b *spreadsheetML) start(e element) {
	switch e.name {
	case "Worksheet":
		b.name, b.row = e.get("Name"), 0
	case "Row":
		b.row, b.column = e.count("Index", b.row+1)-1, 0
		if e.isSet("Hidden") {
			b.hideRows(b.row, 1)
		}
	case "Cell":
		b.cell, b.column = e, e.count("Index", b.column+1)-1
		if e.get("Formula") != "" {
			b.setText(Uncomputed) // until its data come
		}
	case "Data":
		b.kind = e.get("Type")
	case "Sup":
		b.value.isRaised = true
	}
}

func (b *spreadsheetML) text(_, text string) {
	if b.kind != "" {
		b.value.add(text)
	}
}

func (b *spreadsheetML) end(name string) error {
	switch name {
	case "Sup":
		b.value.isRaised = false
	case "Data":
		switch value := b.value.take(); b.kind {
		case "Number":
			b.setWritten(value, asNumber, false)
		case "DateTime":
			b.setText(dayOf(value))
		case "Boolean":
			b.setTruth(value == "1")
		default:
			b.setText(value)
		}
		b.kind = ""
	case "Cell":
		b.column += 1 + b.cell.count("MergeAcross", 0)
	case "Row":
		b.row++
	case "Worksheet":
		b.endSheet()
	}
	return b.err
}

func isHTML(start string) bool {
	start = strings.ToLower(start)
	has := func(tag string) bool { return strings.Contains(start, tag) }
	return strings.HasPrefix(start, "<") && (has("<!doctype html") || has("<html") || has("<table") && !has("<workbook"))
}

// openHTML makes a sheet of each table of a page that has numbers.
func openHTML(page string) ([]Sheet, error) {
	root, err := htmltable.Parse(page)
	if err != nil {
		return nil, err
	}
	tables, err := htmltable.Find(root, xlsxfile.MaxCells)
	if err != nil {
		return nil, err
	}
	var b book
	for _, table := range tables {
		figures := 0
		for _, cell := range table.Cells {
			b.row, b.column = cell.Row, cell.Column
			b.setText(cell.Text)
			if isFigure(cell.Text) {
				figures++
			}
		}
		if figures < 2 {
			b.spreadsheet = spreadsheet{}
			continue
		}
		if b.name = fmt.Sprint("table ", len(b.sheets)+1); table.Caption != "" {
			b.grid.Titles = []string{table.Caption}
		}
		if b.endSheet(); b.err != nil {
			return nil, b.err
		}
	}
	if len(b.sheets) == 0 {
		return nil, errors.New("this is a web page without a table of numbers, perhaps a login page; " +
			"download the file itself")
	}
	return b.sheets, nil
}
