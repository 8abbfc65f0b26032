package lifetable

import (
	"errors"

	"example.org/graunt/analysis"
)

// Labelled is a life table that knows whose it is.
type Labelled struct {
	Place analysis.Place
	Sex   analysis.Sex
	Year  int
	*Table
}

var errOneCause = errors.New("the deaths are of one cause, and a life table needs all causes together; " +
	"sum them, as with --by place,sex")

// All returns the life table of each place, sex and year of an annual table.
// Notes name those that have none, and why: the deaths of one cause have none. The options' sex is ignored.
func All(table *analysis.Table, options Options) ([]Labelled, analysis.Notes) {
	var tables []Labelled
	causeOf := table.OneCause()
	notes := table.EachYear("life table", func(place analysis.Place, sex analysis.Sex, year int, counts analysis.Counts) error {
		if causeOf(place) != "" {
			return errOneCause
		}
		options.Sex = sex
		t, err := New(counts, options)
		if err == nil {
			tables = append(tables, Labelled{place, sex, year, t})
		}
		return err
	})
	return tables, notes
}
