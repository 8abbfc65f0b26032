package provider

import (
	"math"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/ledger"
)

var (
	dropped = ledger.Reason{Fate: ledger.Dropped, Why: "left out by a flag"}
	unused  = ledger.Reason{Fate: ledger.Other, Why: "by the provider's format, it is not one of the counts"}
	inRow   = ledger.Reason{Fate: ledger.Label, Why: "by the provider's format, a label or a flag of its row"}
)

// openBook starts the ledger, if it is wanted. A format knows every column, so what it leaves is not unexplained.
func (s *sheet) openBook() {
	if !s.hints.WantsLedger {
		return
	}
	s.book = ledger.Whole(s.grid, unused)
	for row := range s.headerAt {
		s.claimRow(ledger.Reason{Fate: ledger.Label, Why: "in a title or a header"}, row)
	}
}

func (s *sheet) claimRow(r ledger.Reason, row int) {
	if s.book != nil {
		s.book.Rows(r, int32(row))
	}
}

// claimLabel records a cell that was read as part of a stratum or a time.
func (sc *scanner) claimLabel(column int) {
	if book := sc.sheet.book; book != nil {
		book.Cell(inRow, ledger.Count{}, sc.row, column)
	}
}

func (sc *scanner) willClaim(column int) {
	if sc.sheet.book != nil {
		sc.counts = append(sc.counts, column)
	}
}

// claim records the cells of a point. The first that was read for it has its deaths, if it has any.
func (sc *scanner) claim(stratum analysis.Stratum, p analysis.Point) {
	for i, column := range sc.counts {
		reason := ledger.Denominator
		if last := i == len(sc.counts)-1; last && math.IsNaN(p.Deaths) {
			reason = ledger.People
		} else if i == 0 && !math.IsNaN(p.Deaths) {
			reason = ledger.Deaths
		}
		sc.sheet.book.Cell(reason, ledger.Count{Stratum: stratum, Year: p.Year}, sc.row, column)
	}
	sc.counts = sc.counts[:0]
}

func (sc *scanner) claiming(add emit) emit {
	if sc.sheet.book == nil {
		return add
	}
	return func(stratum analysis.Stratum, p analysis.Point) {
		sc.claim(stratum, p)
		add(stratum, p)
	}
}
