package tablefile

import (
	"errors"
	"fmt"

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
		for j, text := range row {
			at, _ := excelize.CoordinatesToCellName(j+1, i+1) // they come from the sheet
			if text != "" {
				row[j] = shown(book, name, at, text)
				continue
			}
			formula, _ := book.GetCellFormula(name, at)
			if kind, _ := book.GetCellType(name, at); formula != "" && kind != excelize.CellTypeFormula {
				return Table{}, fmt.Errorf("the formula in %s has no stored result", at)
			}
		}
		rows[i] = cellsOf(row)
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
	return tableOf(name, rows)
}
