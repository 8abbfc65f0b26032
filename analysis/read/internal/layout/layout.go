// Package layout has the plain value that inference gives and that building follows. It says of every row and
// column of a block what it stands for, and on what ground.
package layout

import (
	"cmp"
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/check"
	"example.org/graunt/analysis/read/internal/cells"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/ledger"
	"example.org/graunt/analysis/read/internal/words"
)

// Ground is what a choice rests on. What could be read in two ways has none, and is refused.
type Ground struct {
	// IsAssumed says that it is usual and nothing speaks against it. Otherwise it is stated or proved.
	IsAssumed bool
	Why       string
}

// Known returns the ground of what the file or a flag states, or what arithmetic proves.
func Known(why string) Ground { return Ground{Why: why} }

// Assumed returns the ground of what is only usual.
func Assumed(why string) Ground { return Ground{true, why} }

// Band is a column of a block, or a row of its headers.
type Band struct {
	// Name is the header, and Flagged the name by which a flag reaches it alone.
	Name, Flagged string
	// Role is empty for a column that is passed over. Stratum is the name of one of the user's own.
	Role    hint.Role
	Stratum string
	Ground
	// Fate is that of a column's numbers. It is empty if they are read.
	Fate ledger.Fate
	// IsPrivate says that its values may be about one person, and are never shown.
	IsPrivate bool
}

// Layout says how to read a block, or those of its rows that count one thing.
type Layout struct {
	// Columns has a band for each of the block's, and Headers one for each row of labels above the numbers.
	Columns, Headers []Band
	// Assumptions sums up, for the user, what no header states outright.
	Assumptions []string
	Notes       analysis.Notes

	// Rows are those of the grid that are read. StratumOf and TimeOf give each its position in Beside and Moments.
	Rows, StratumOf, TimeOf []int32
	// Asides are the other rows of the block.
	Asides []Aside
	// Beside has the labels of the rows, and Above those of the slots. Fixed holds where both are silent.
	Beside, Above []Labels
	Fixed         analysis.Stratum
	// Moments has, for each time that the headers give, one for each time of the rows.
	Moments [][]Moment
	Slots   []Slot

	Calendar analysis.Calendar
	// InQuarters says that pieces are the quarters of a year, and CutsWeeks that they are weeks cut at New Year.
	InQuarters, CutsWeeks bool
	// IsLineList says that each row is one death, and HasSexes that it gives them.
	IsLineList, HasSexes bool
	// HasValues says that the deaths stand for any measured values, which may be negative.
	HasValues bool
	// Undated counts the rows of a line list that have no date.
	Undated int
	// AgesStartGroups says that each age stands for those up to the next, and the last for all above it.
	AgesStartGroups bool
	// NeedsEveryRow says that some choice rests on the counts, so that a sample of the rows cannot make it.
	NeedsEveryRow bool
	Course        check.Course
	People        People
	// Hierarchy is what the headers say about causes.
	Hierarchy analysis.Hierarchy
}

// Aside is rows that are not read.
type Aside struct {
	ledger.Reason
	Rows []int32
}

// Labels are the parts of a stratum that a row or a slot gives. Those that it does not are zero.
type Labels struct {
	analysis.Stratum
	Own []analysis.Own
	// Adds says that other labels have the same stratum, as the days and months of infancy do.
	Adds bool
	// Aside is why the numbers are not read, if they are not.
	Aside ledger.Reason
}

// StratumAt returns that of a row's labels with a slot's.
func (l *Layout) StratumAt(beside, above *Labels) analysis.Stratum {
	stratum := analysis.Stratum{
		Place: cmp.Or(beside.Place, above.Place, l.Fixed.Place, analysis.AllPlaces),
		Sex:   cmp.Or(beside.Sex, above.Sex, l.Fixed.Sex, analysis.BothSexes),
		Age:   cmp.Or(beside.Age, above.Age, l.Fixed.Age, analysis.AllAges),
	}
	for _, own := range slices.Concat(beside.Own, above.Own) {
		stratum.Place = stratum.Place.With(own.Name, own.Value)
	}
	return stratum
}

// Extent is how much time the numbers of a moment cover.
type Extent uint8

// The extents.
const (
	// Period is one of the calendar.
	Period Extent = iota
	// Piece is part of a period: a quarter of a year, or the days of a week that lie in another year.
	Piece
	// Sum is over the periods of a year, a quarter or a month, and serves as a check.
	Sum
	// None is for numbers that are not read.
	None
)

// SeveralYears is why the numbers of a period such as 2015-2019 are not read.
const SeveralYears = "a period of several years"

// Moment is a time on the calendar.
type Moment struct {
	analysis.Time
	Calendar analysis.Calendar
	Extent   Extent
	// Stated is the time as its labels have it.
	Stated words.When
	// Aside is the reason of the extent None.
	Aside ledger.Reason
}

// Measure is a column of counts, with the unit that they are in. Factor is 0 if there is none.
type Measure struct {
	Column int
	Factor float64
	// Cells are the column's, with the user's labels followed.
	Cells *cells.Column
}

// Slot is the columns of deaths and of people that have the same labels: positions in Above and in Moments.
type Slot struct {
	Deaths, People Measure
	Stratum, Time  int
}

// People says what the column of a population counts.
type People struct {
	// DaysInUnit are those in a unit of person-time, and 0 for a number of people.
	DaysInUnit float64
	// CountedOn is empty for the mean of a period.
	CountedOn check.CountedOn
}
