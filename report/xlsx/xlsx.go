// Package xlsx writes a document's tables as a workbook: a sheet of contents with
// their titles, captions and notes, and a sheet of unrounded numbers for each. No cell is a formula.
package xlsx

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/document"
)

const contents = "Contents"

// workbook gathers errors, so that its steps need not each be checked.
type workbook struct {
	*excelize.File
	bold, wrapped int
	failures      []error
	warnings      []string
}

func (w *workbook) check(errs ...error) { w.failures = append(w.failures, errs...) }

// Render returns the workbook.
func Render(doc *document.Document) ([]byte, error) {
	content, _, err := RenderWith(doc, Options{})
	return content, err
}

// Options are the choices for one workbook.
type Options struct {
	// Date goes into the metadata, if it is set.
	Date time.Time
}

// RenderWith is [Render] with options, and with a warning for each text that a cell cannot hold.
func RenderWith(doc *document.Document, options Options) ([]byte, []string, error) {
	properties := &excelize.DocProperties{Title: doc.Title, Creator: "Graunt"}
	if !options.Date.IsZero() {
		properties.Created = options.Date.UTC().Format(time.RFC3339)
		properties.Modified = properties.Created
	}
	w := &workbook{File: excelize.NewFile()}
	var errBold, errWrapped error
	w.bold, errBold = w.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	w.wrapped, errWrapped = w.NewStyle(&excelize.Style{Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
	w.check(errBold, errWrapped, w.SetSheetName("Sheet1", contents), w.SetDocProps(properties))
	index := []exhibit.Row{exhibit.Keys("Sheet", "Title", "Caption", "Notes")}
	for _, e := range doc.Exhibits {
		if info := e.About(); e.Kind() == exhibit.TableKind && info.Data != nil {
			name := w.addSheet(info.ID)
			w.fill(name, append([]exhibit.Row{exhibit.Keys(info.Data.Columns...)}, info.Data.Rows...), 16)
			placed := doc.Placed(e)
			caption := strings.TrimSpace(placed.Caption().Readable() + "\n" + info.Stamp)
			index = append(index,
				exhibit.Keys(name, placed.Heading().Readable(), caption, strings.Join(placed.Notes(), "\n")))
		}
	}
	w.check(w.SetColStyle(contents, "A:D", w.wrapped))
	w.fill(contents, index, 60)
	w.check(w.SetColWidth(contents, "A", "A", 26))
	content, err := w.WriteToBuffer()
	if err := errors.Join(append(w.failures, err, w.Close())...); err != nil {
		return nil, nil, fmt.Errorf("writing the workbook: %w", err)
	}
	return content.Bytes(), w.warnings, nil
}

// addSheet shortens an id to what a sheet's name allows, and keeps names distinct.
func (w *workbook) addSheet(id string) string {
	runes := []rune(id)
	stem := string(runes[:min(len(runes), 27)])
	name := stem
	for n := 2; slices.ContainsFunc(w.GetSheetList(), func(taken string) bool { return strings.EqualFold(taken, name) }); n++ {
		name = fmt.Sprint(stem, " ", n)
	}
	_, err := w.NewSheet(name)
	w.check(err)
	return name
}

// fill leaves the cell of a missing number empty. The first row is the header.
func (w *workbook) fill(sheet string, rows []exhibit.Row, width float64) {
	for i, row := range rows {
		for j, value := range row {
			cell, err := excelize.CoordinatesToCellName(j+1, i+1)
			if len(utf16.Encode([]rune(value.Text))) > excelize.TotalCellChars {
				w.warnings = append(w.warnings, fmt.Sprintf("in the workbook, %s of the sheet %s is cut to the %d "+
					"characters that a cell holds; the other formats have it whole", cell, sheet, excelize.TotalCellChars))
			}
			if w.check(err); !value.IsNumber {
				w.check(w.SetCellStr(sheet, cell, value.Text))
			} else if !math.IsNaN(value.Number) && !math.IsInf(value.Number, 0) {
				w.check(w.SetCellFloat(sheet, cell, value.Number, -1, 64))
			}
		}
	}
	last, err := excelize.ColumnNumberToName(len(rows[0]))
	w.check(err, w.SetCellStyle(sheet, "A1", last+"1", w.bold), w.SetColWidth(sheet, "A", last, width),
		w.SetPanes(sheet, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}
