package tablefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"example.org/graunt/internal/xlsxfile"
)

// readWorkbook returns each sheet that is shown and not empty, with its numbers in their formats.
func readWorkbook(content []byte) (tables []Table, err error) {
	defer xlsxfile.Explain(&err)
	book, err := xlsxfile.Open(content, false)
	if err != nil {
		return nil, err
	}
	for _, name := range book.GetSheetList() {
		if isShown, _ := book.GetSheetVisible(name); !isShown {
			continue
		}
		table, err := readSheet(book, name)
		if err != nil {
			return nil, fmt.Errorf("sheet %s: %w", name, err)
		}
		if len(table.Rows) > 0 {
			tables = append(tables, table)
		}
	}
	return tables, nil
}

func readSheet(book *excelize.File, name string) (Table, error) {
	texts, err := book.GetRows(name)
	if err != nil {
		return Table{}, err
	}
	rows := make([][]Cell, len(texts))
	cells := 0
	for i, row := range texts {
		if cells += len(row); cells > MaxCells {
			return Table{}, errTooLarge
		}
		if rows[i], err = readRow(book, name, i+1, row); err != nil {
			return Table{}, err
		}
	}
	merged, err := book.GetMergeCells(name, true)
	if err != nil {
		return Table{}, err
	}
	for _, area := range merged {
		left, top, errStart := excelize.CellNameToCoordinates(area.GetStartAxis())
		right, bottom, errEnd := excelize.CellNameToCoordinates(area.GetEndAxis())
		if err := errors.Join(errStart, errEnd); err != nil {
			return Table{}, err
		}
		bottom = min(bottom, len(rows))
		if cells += max(0, bottom-top+1) * right; cells > 10*MaxCells {
			return Table{}, errTooLarge
		}
		for i := top - 1; i < bottom; i++ {
			rows[i] = append(rows[i], make([]Cell, max(0, right-len(rows[i])))...)
			for j := left - 1; j < right; j++ {
				if i >= top || j >= left {
					rows[i][j] = Cell{JoinsLeft: j >= left, JoinsAbove: i >= top}
				}
			}
		}
	}
	markHidden(book, name, rows)
	return Table{Name: name, Rows: rows}.trimmed()
}

func readRow(book *excelize.File, sheet string, number int, texts []string) ([]Cell, error) {
	row := cellsOf(texts)
	for j, text := range texts {
		at, _ := excelize.CoordinatesToCellName(j+1, number) // they come from the sheet
		if text == "" {
			formula, _ := book.GetCellFormula(sheet, at)
			if kind, _ := book.GetCellType(sheet, at); formula != "" && kind != excelize.CellTypeFormula {
				return nil, fmt.Errorf("the formula in %s has no stored result", at)
			}
			continue
		}
		x := storedNumber(book, sheet, at)
		row[j].Text = strings.TrimSpace(shown(book, sheet, at, text))
		if printsAs(x, row[j].Text) {
			row[j].Number, row[j].IsNumber = x, true
		}
	}
	if len(row) > 0 {
		row[0].Indent += indentIn(book, sheet, number)
	}
	return row, nil
}

func storedNumber(book *excelize.File, sheet, at string) float64 {
	kind, _ := book.GetCellType(sheet, at)
	raw, _ := book.GetCellValue(sheet, at, excelize.Options{RawCellValue: true})
	x, err := strconv.ParseFloat(raw, 64)
	if err != nil || kind != excelize.CellTypeNumber && kind != excelize.CellTypeUnset {
		return math.NaN()
	}
	return x
}

// printsAs reports a text that is the number, rounded. A date, a percentage or a mask such as <5 is not.
func printsAs(x float64, text string) bool {
	text = strings.ReplaceAll(strings.TrimSpace(text), ",", "")
	printed, err := strconv.ParseFloat(text, 64)
	_, decimals, _ := strings.Cut(text, ".")
	return err == nil && math.Abs(printed-x) <= 0.5001*math.Pow10(-len(decimals))
}

func indentIn(book *excelize.File, sheet string, row int) int {
	id, _ := book.GetCellStyle(sheet, "A"+strconv.Itoa(row))
	if style, err := book.GetStyle(id); err == nil && style.Alignment != nil {
		const spacesInLevel = 3
		return spacesInLevel * style.Alignment.Indent
	}
	return 0
}

// markHidden pads the rows to one width, so that a hidden row or column is hidden from end to end.
func markHidden(book *excelize.File, sheet string, rows [][]Cell) {
	var hiddenColumns []bool
	for _, row := range rows {
		for j := len(hiddenColumns); j < len(row); j++ {
			name, _ := excelize.ColumnNumberToName(j + 1)
			isShown, _ := book.GetColVisible(sheet, name)
			hiddenColumns = append(hiddenColumns, !isShown)
		}
	}
	for i := range rows {
		isShown, _ := book.GetRowVisible(sheet, i+1)
		if isShown && !slices.Contains(hiddenColumns, true) || len(rows)*len(hiddenColumns) > 10*MaxCells {
			continue
		}
		rows[i] = append(rows[i], make([]Cell, len(hiddenColumns)-len(rows[i]))...)
		for j := range rows[i] {
			rows[i][j].IsHidden = !isShown || hiddenColumns[j]
		}
	}
}
