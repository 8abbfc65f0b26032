package read

import (
	"cmp"
	"fmt"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/ledger"
)

// describe fills in the account from the layouts of the attempt's block.
func (a *attempt) describe(layouts []*layout.Layout) {
	first := layouts[0]
	if a.Footnotes = len(a.block.Footers); !first.IsLineList { // a row of a list may have been taken for a title
		a.Titles = a.block.Titles
	}
	a.Columns = usesOf(first)
	for _, l := range layouts {
		a.guesses = append(a.guesses, l.Assumptions...)
		if l.Course != check.Unstated {
			a.course = l.Course
		}
	}
	a.isPlain = len(a.guesses) == 0
	for _, aside := range first.Asides {
		if aside.Fate == ledger.Dropped {
			a.LeftOut = append(a.LeftOut, fmt.Sprintf("Some rows of %s are %s, as asked (rows: %d).", a.name(),
				aside.Why, len(aside.Rows)))
		}
	}
	var names []string
	for i, band := range first.Columns {
		if band.Fate == ledger.Dropped && a.block.Columns[i].IsNumeric {
			names = append(names, band.Name)
		}
	}
	if names != nil {
		a.LeftOut = append(a.LeftOut, fmt.Sprintf("The numbers under %s are left out, as asked.",
			analysis.FirstFew(names, 4)))
	}
}

// usesOf says what became of each column. A run of columns with one fate takes one line.
func usesOf(l *layout.Layout) (uses []Use) {
	var run []string
	for _, band := range slices.Concat(l.Columns, l.Headers) {
		use := Use{Column: fmt.Sprintf("%.60s", band.Name), Role: Role(band.Role), Why: cmp.Or(band.Why, "by its values")}
		if band.Role == hint.Ignore {
			use.Role = ""
		} else if band.Stratum != "" {
			use.Role += Role(" " + band.Stratum)
		}
		last := len(uses) - 1
		if last < 0 || uses[last].Role != use.Role || uses[last].Why != use.Why {
			uses, run = append(uses, use), []string{use.Column}
		} else if run = append(run, use.Column); len(run) > 3 {
			uses[last].Column = fmt.Sprintf("%s … %s (%d columns)", run[0], use.Column, len(run))
		} else {
			uses[last].Column = analysis.FirstFew(run, 3)
		}
	}
	return uses
}
