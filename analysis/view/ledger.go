package view

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/read"
)

// Ledger lists the ranges of cells in some files, with what became of their numbers.
func Ledger(l *read.Ledger) *exhibit.Table {
	data := exhibit.NewData("file sheet cells", "fate count sum reason")
	t := &exhibit.Table{Info: exhibit.Info{ID: "ledger", Title: "What became of each number", Data: data}}
	t.Grid.Columns = exhibit.TextColumns("Sheet", "Cells", "Fate")
	t.Grid.AddNumeric("Numbers", "Sum")
	t.Grid.Columns = append(t.Grid.Columns, exhibit.TextColumns("Reason")...)
	whole := exhibit.Fixed(0)
	for _, e := range l.Entries {
		data.Add(exhibit.Keys(e.File, e.Sheet, e.Cells, string(e.Fate)).Int(e.Count).Numbers(e.Sum).Texts(e.Reason))
		t.Grid.AddLine(sheetName(e.File, e.Sheet), e.Cells, string(e.Fate), whole(float64(e.Count)), whole(e.Sum), e.Reason)
	}
	return t
}

func sheetName(file, sheet string) string {
	if sheet == "" {
		return filepath.Base(file)
	}
	return filepath.Base(file) + " [" + sheet + "]"
}

// tints are pale forms of the figures' palette.
var tints = map[read.Fate]string{
	read.Counted: "#bfe3d3", read.Total: "#c4def0", read.Labelling: "#f7efb8",
	read.Other: "#ead3e2", read.Dropped: "#d9d9d9", read.Unexplained: "#f4b48a",
}

// Corner shows the top left of a sheet. Each number has its fate as a colour, and as a word where it changes.
func Corner(c read.Corner) *exhibit.Table {
	data := exhibit.NewData("cell", "text fate reason")
	t := &exhibit.Table{Info: exhibit.Info{ID: "corner", Title: "The corner of " + sheetName(c.File, c.Sheet), Data: data,
		Caption: "Each number is coloured by what became of it, which is written under the first of its kind in a column."}}
	t.Grid.Columns = exhibit.TextColumns(slices.Concat([]string{""}, c.Columns)...)
	last := make([]read.Fate, len(c.Columns))
	for i, row := range c.Rows {
		number := strconv.Itoa(c.FirstRow + i)
		line := exhibit.Line{Cells: exhibit.Cells(number)}
		for column, own := range row {
			cell := exhibit.Cell{Text: fmt.Sprintf("%.28s", own.Text), Tint: tints[own.Fate]}
			if own.Fate != "" {
				data.Add(exhibit.Keys(c.Columns[column]+number, own.Text, string(own.Fate), own.Reason))
			}
			if own.Fate != "" && own.Fate != last[column] {
				cell.Below, last[column] = string(own.Fate), own.Fate
			}
			line.Cells = append(line.Cells, cell)
		}
		t.Grid.Lines = append(t.Grid.Lines, line)
	}
	return t
}
