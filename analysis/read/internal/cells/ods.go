package cells

import (
	"errors"
	"io"
	"strings"

	"example.org/graunt/internal/xlsxfile"
)

func isFlatOpenDocument(start string) bool {
	return strings.HasPrefix(start, "<") && strings.Contains(start, "<office:document")
}

func openDocument(p parts) (sheets []Sheet, err error) {
	errPart := p.read("content.xml", func(content io.Reader) error {
		sheets, err = openDocumentSheets(content)
		return nil
	})
	xlsxfile.Explain(&errPart)
	return sheets, errors.Join(err, errPart)
}

// document reads an OpenDocument spreadsheet, in which equal neighbours are one row or cell that repeats.
type document struct {
	book
	raisedStyles map[string]bool
	style        string
	// rows is how often the current row repeats, and described counts the columns that have had their element.
	rows, described int
	cell            element
	value           richText
	isInParagraph   bool
}

func openDocumentSheets(content io.Reader) (sheets []Sheet, err error) {
	defer xlsxfile.Explain(&err)
	d := &document{raisedStyles: map[string]bool{}}
	w := walker{start: d.start, text: d.text, end: d.end, skipped: []string{"annotation", "shapes", "frame", "dde-links"}}
	if err := w.walk(content); err != nil {
		return nil, err
	}
	if len(d.sheets) == 0 {
		return nil, errors.New("it has no sheet")
	}
	return d.sheets, nil
}

func (d *document) start(e element) {
	isHidden := e.get("visibility") == "collapse" || e.get("visibility") == "filter"
	switch e.name {
	case "style":
		d.style = e.get("name")
	case "text-properties":
		position := e.get("text-position")
		d.raisedStyles[d.style] = position != "" && !strings.HasPrefix(position, "0") &&
			!strings.HasPrefix(position, "sub") && !strings.HasPrefix(position, "-")
	case "table":
		d.name, d.described = e.get("name"), 0
	case "table-column":
		count := e.count("number-columns-repeated", 1)
		if isHidden {
			d.hideColumns(d.described, count)
		}
		d.described += count
	case "table-row":
		d.rows, d.column = e.count("number-rows-repeated", 1), 0
		if isHidden {
			d.hideRows(d.row, d.rows)
		}
	case "table-cell", "covered-table-cell":
		d.cell = e
	case "p":
		d.isInParagraph = true
	case "s", "tab", "line-break":
		d.value.add(" ")
	case "span":
		d.value.isRaised = d.raisedStyles[e.get("style-name")]
	}
}

func (d *document) text(_, text string) {
	if d.isInParagraph {
		d.value.add(text)
	}
}

func (d *document) end(name string) error {
	switch name {
	case "span":
		d.value.isRaised = false
	case "p":
		d.isInParagraph = false
		d.value.add("\n")
	case "table-cell", "covered-table-cell":
		d.endCell(Trim(d.value.take()))
	case "table-row":
		d.row += d.rows
	case "table":
		d.endSheet()
	}
	return d.err
}

func (d *document) endCell(shown string) {
	row, first, columns := d.row, d.column, d.cell.count("number-columns-repeated", 1)
	kind := d.cell.get("value-type")
	if shown == "" && kind == "" && d.cell.get("formula") != "" {
		shown = Uncomputed
	}
	isFilled := shown != "" || kind != "" && kind != "string"
	for i := 0; isFilled && i < d.rows*columns && d.err == nil; i++ {
		d.row, d.column = row+i/columns, first+i%columns
		switch kind {
		case "float", "currency":
			d.setWritten(d.cell.get("value"), asNumber, false)
		case "percentage":
			d.setWritten(d.cell.get("value"), asPercent, false)
		case "date":
			d.setText(dayOf(d.cell.get("date-value")))
		case "boolean":
			d.setTruth(d.cell.isSet("boolean-value"))
		default:
			d.setText(shown)
		}
	}
	d.row, d.column = row, first+columns
}
