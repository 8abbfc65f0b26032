package read

import (
	"errors"
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/build"
	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/infer"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/settle"
	"example.org/graunt/analysis/read/internal/shape"
)

// readBlocks takes a grid through the stages. Blocks that fit together are one table.
func (f *file) readBlocks(grid *cells.Grid, a attempt, hints hint.Hints) attempt {
	blocks := shape.Find(grid)
	all := make([]attempt, len(blocks))
	for i, block := range blocks {
		all[i] = f.readBlock(block, a, hints, nil)
	}
	tables := where(all, func(a attempt) bool { return a.hasShape })
	if len(tables) == 0 {
		return all[0]
	}
	chosen, isWhole := joined(tables)
	if !isWhole {
		chosen = chooseBlock(tables)
	}
	for _, other := range all {
		if chosen.err == nil && (!other.hasShape || !isWhole && other.block != chosen.block) {
			chosen.passOverBlock(other)
		}
	}
	return chosen
}

func (f *file) readBlock(block shape.Block, a attempt, hints hint.Hints, usual *bulk.Rows) attempt {
	if a.block, a.err = block.Table, block.Err; block.HasNone() {
		a.err = errNoTable(block.Grid)
		return a
	}
	if a.hasShape = true; a.err != nil {
		return a
	}
	for _, column := range block.Columns {
		f.headers = append(f.headers, column.Headers...)
	}
	layouts, err := infer.Layouts(block.Table, hints)
	tables := make([]*analysis.Table, len(layouts))
	for i := 0; err == nil && i < len(layouts); i++ {
		if tables[i], err = build.Table(block.Table, layouts[i], usual); err == nil {
			tables[i], err = settle.Table(tables[i], block.Table, layouts[i])
		}
	}
	if a.err = err; err != nil {
		return a
	}
	if a.table = tables[0]; len(tables) > 1 {
		if a.table, a.err = analysis.Merge(tables...); a.err != nil {
			return a
		}
	}
	a.describe(layouts)
	book := build.Ledger(block.Table, layouts, hints.WantsLedger)
	a.books = []*ledger.Book{book}
	a.noteRemainder(book, layouts[0])
	return a
}

func errNoTable(grid *cells.Grid) error {
	if last := grid.Rows - 1; last >= 0 && last < 5 && grid.Filled(last) > 1 && grid.Kind(last, 1) == cells.Text {
		return errors.New("the file has a header but no data")
	}
	return fmt.Errorf("not a known table of deaths or population: %w", shape.ErrNoTable)
}

// noteRemainder says which rows and numbers of a block were not read, though nothing accounts for them.
func (a *attempt) noteRemainder(book *ledger.Book, l *layout.Layout) {
	grid := a.block.Grid
	strays := book.Strays(len(l.Columns))
	a.hasRemainder = strays.Count > 0 || len(a.block.Unfit) > 0
	switch {
	case l.IsLineList && len(a.block.Unfit) > 0:
		a.table.Notes.Warn(analysis.Unexplained, "In %s, some rows have too few values or start with #, "+
			"and are not counted (rows: %d, the first in %s).", a.name(), len(a.block.Unfit),
			grid.Position(int(a.block.Unfit[0])))
	case strays.Count > 0:
		text := fmt.Sprintf("In %s, the numbers in %s stand beside the table and are left out, "+
			"and nothing says what they are (numbers: %d).", a.name(), strays.Area, strays.Count)
		isAmongRows := strays.Area.Top < grid.Top+int(a.block.Rows[len(a.block.Rows)-1])
		a.table.Notes.Merge(analysis.Notes{{Text: text, Kind: analysis.Unexplained, IsGrave: isAmongRows &&
			strays.Count > 1}})
	}
	hiddenRows := where(grid.Hidden.Rows, func(row int) bool {
		_, isRead := slices.BinarySearch(l.Rows, int32(row-grid.Top))
		return isRead
	})
	hiddenColumns := where(grid.Hidden.Columns, func(column int) bool {
		return column >= grid.Left && column-grid.Left < len(l.Columns) && l.Columns[column-grid.Left].Role.IsMeasure()
	})
	if n := len(hiddenRows) + len(hiddenColumns); n > 0 {
		a.table.Notes.Merge(analysis.Notes{{Kind: analysis.Assumption, Text: fmt.Sprintf(
			"%s has hidden rows or columns, and they are counted with the others (hidden: %d); --drop leaves some out.",
			a.name(), n)}})
	}
}

// joined returns the blocks as one, if all can be read and they have the same parts and no count in common.
func joined(blocks []attempt) (all attempt, ok bool) {
	if all = blocks[0]; len(blocks) == 1 {
		return all, true
	}
	var tables []*analysis.Table
	for i, b := range blocks {
		if b.err != nil || !slices.Equal(analysis.OwnNames(b.table.Places()...), analysis.OwnNames(all.table.Places()...)) {
			return all, false
		}
		if tables = append(tables, b.table); i > 0 {
			all.books, all.guesses = slices.Concat(all.books, b.books), slices.Concat(all.guesses, b.guesses)
		}
	}
	all.table, all.err = analysis.Merge(tables...)
	all.guesses = append(all.guesses, fmt.Sprint("its ", len(blocks), " blocks as parts of one table"))
	all.isPlain = false
	return all, all.err == nil
}

// chooseBlock takes the only one that can be read, or the first if it is also the largest, and else asks.
func chooseBlock(blocks []attempt) attempt {
	size := func(a attempt) int { return len(a.block.Rows) * len(a.block.Columns) }
	first, sound := blocks[0], where(blocks, func(a attempt) bool { return a.err == nil })
	isLargest := func(chosen attempt) bool {
		return !slices.ContainsFunc(blocks, func(a attempt) bool {
			return a.block != chosen.block && a.holdsTable() && size(a) >= size(chosen)
		})
	}
	switch {
	case isLargest(first) && first.holdsTable(), len(sound) == 1 && first.err == nil, len(sound) == 0:
		return first
	case len(sound) == 1 && isLargest(sound[0]):
		return sound[0]
	}
	var areas []string
	refusal := hint.Refuse(nil)
	for _, a := range blocks {
		areas = append(areas, a.block.Grid.Area().String())
		refusal.Remedies = append(refusal.Remedies, hint.Remedy{{Name: "cells", Value: areas[len(areas)-1]}})
	}
	refusal.Cause = fmt.Errorf("the sheet has several tables that are not parts of one, in %s; choose one with --cells",
		analysis.FirstFew(areas, 8))
	first.err = refusal
	return first
}

func (a *attempt) passOverBlock(other attempt) {
	book := ledger.Whole(other.block.Grid, ledger.Reason{Fate: ledger.Unexplained, Why: "in another block of the sheet"})
	a.books = append(a.books, book)
	if strays := book.Strays(0); strays.Count > 0 {
		text := fmt.Sprintf("In %s, another table, in %s, is passed over; --cells chooses it.", a.name(), strays.Area)
		a.table.Notes.Merge(analysis.Notes{{Text: text, Kind: analysis.Unexplained, IsGrave: other.holdsTable()}})
	}
}

func where[T any](items []T, holds func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !holds(item) })
}
