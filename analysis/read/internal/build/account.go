package build

import (
	"cmp"
	"slices"

	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/shape"
)

// Ledger returns the book of a block. Unless it is wanted in full, it leaves out the cells that are read,
// and serves only to find the others.
func Ledger(block *shape.Table, layouts []*layout.Layout, inFull bool) *ledger.Book {
	book := ledger.New(block.Grid, block.Rows)
	book.IsPrivate = layouts[0].IsLineList
	book.Rows(ledger.Reason{Fate: ledger.Label, Why: "a header or a heading"}, block.Labels...)
	book.Rows(ledger.Reason{Fate: ledger.Label, Why: "in a title or a footnote"}, block.Remarks...)
	for i, band := range layouts[0].Columns {
		if band.Fate == "" || block.Columns[i].IsSection {
			continue
		}
		why := band.Why
		if band.Role != "" && band.Fate == ledger.Label {
			why = string(band.Role) + ", " + why
		}
		book.Column(ledger.Reason{Fate: band.Fate, Why: band.Name + ": " + why}, i)
	}
	hasDeaths := false
	for _, l := range layouts {
		for _, aside := range l.Asides {
			book.Rows(aside.Reason, aside.Rows...)
		}
		hasDeaths = hasDeaths || slices.ContainsFunc(l.Slots, func(s layout.Slot) bool { return s.Deaths.Factor != 0 })
	}
	for _, l := range layouts {
		if book.IsPrivate {
			book.Records = len(l.Rows)
		} else if inFull {
			claimCells(book, l, hasDeaths)
		}
	}
	return book
}

func claimCells(book *ledger.Book, l *layout.Layout, hasDeaths bool) {
	for _, s := range l.Slots {
		for i, row := range l.Rows {
			beside, above, m := &l.Beside[l.StratumOf[i]], &l.Above[s.Stratum], l.Moments[s.Time][l.TimeOf[i]]
			aside := cmp.Or(m.Aside, beside.Aside, above.Aside)
			count := ledger.Count{Stratum: l.StratumAt(beside, above), Year: m.Year, IsOfYear: m.Extent == layout.Sum}
			if count.IsOfYear && (m.Stated.Month != 0 || m.Stated.Quarter != 0) {
				aside = ledger.Reason{Fate: ledger.Total, Why: "a total over a month or a quarter"}
			}
			if s.Deaths.Factor != 0 {
				book.Cell(cmp.Or(aside, ledger.Deaths), count, int(row), s.Deaths.Column)
			}
			if s.People.Factor != 0 && hasDeaths {
				book.Cell(cmp.Or(aside, ledger.Denominator), ledger.Count{}, int(row), s.People.Column)
			} else if s.People.Factor != 0 {
				book.Cell(cmp.Or(aside, ledger.People), count, int(row), s.People.Column)
			}
		}
	}
}
