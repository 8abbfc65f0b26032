// Package meaning is the third stage of reading. It gives each column of a table a role, from its values
// first and its header second, and makes the table of deaths and population. Where two readings remain it refuses.
package meaning

import (
	"slices"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/bulk"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
)

// Role is what a column stands for.
type Role string

// The roles.
const (
	Place      Role = "place"
	Sex        Role = "sex"
	Age        Role = "age"
	Year       Role = "year"
	Week       Role = "week"
	Month      Role = "month"
	Date       Role = "date"
	Deaths     Role = "deaths"
	Population Role = "population"
	Exposure   Role = "exposure"
	Day        Role = "day"
	Quarter    Role = "quarter"
	Birth      Role = "birth"
	Stratum    Role = "stratum"
	Ignore     Role = "ignore"

	// These are never the user's to give.
	parent   Role = "larger place"
	calendar Role = "calendar"
	measure  Role = "what is counted"
)

// Roles returns those that the user can give.
func Roles() []Role {
	return []Role{Place, Sex, Age, Year, Week, Month, Date, Deaths,
		Population, Exposure, Day, Quarter, Birth, Stratum, Ignore}
}

func (r Role) isTime() bool    { return slices.Contains([]Role{Year, Quarter, Month, Week, Day, Date}, r) }
func (r Role) isMeasure() bool { return r == Deaths || r == Population || r == Exposure }

// Two names stand for more than one column in the user's hints.
const (
	// AllColumns is the headers of the numbers as labels, or as a measure the numbers under them.
	AllColumns = "columns"
	// AllRows as the deaths says that each row is one.
	AllRows = "rows"
)

// Assignment gives the column with a header a role.
type Assignment struct {
	Role   Role
	Header string
}

// Filter keeps the rows with a value under a header.
type Filter struct {
	Header, Value string
}

// Hints are what the user, and the file around a table, say of it.
type Hints struct {
	Columns []Assignment
	Where   []Filter
	// Strata name columns to keep apart even where the rows do not need them.
	Strata   []string
	Calendar analysis.Calendar
	// Expect is what numbers are if nothing says.
	Expect      Role
	Sheet, File string
	// AsCounted keeps a population of 1 January or 31 December as it is.
	AsCounted bool
	// IsOneOfSeveral says that the sheet's name tells it from others of its kind.
	IsOneOfSeveral bool
	// Bulk has the rows that were read apart, for which some of the table's stand in.
	Bulk *bulk.Rows
	// Found is told each header of Columns and Where that the table has.
	Found func(header string)
}

// Use says what became of a column.
type Use struct {
	Column string
	// Role is empty for a column that was passed over.
	Role Role
	Why  string
}

// Reading is a table with an account of how it was understood.
type Reading struct {
	Table *analysis.Table
	Uses  []Use
	// Guesses are what no header stated outright.
	Guesses []string
	// IsPlain says that headers name the time and the measure.
	IsPlain bool
	// IsLineList says that each row is one death.
	IsLineList bool
}

// reader holds one attempt at a table. Its labels lie along two
// axes: beside the rows, and above the columns of numbers.
type reader struct {
	*shape.Table
	hints        Hints
	down, across axis
	columns      []*valueColumn
	// pins are the values of columns that say what is counted, to which this attempt is confined.
	pins []pin

	// around and fixed are the parts of the time and of the stratum that the sheet's name or a title gives.
	around words.When
	fixed  analysis.Stratum
	titles words.Phrase

	// isAssumed says that nothing states that the numbers are deaths.
	isLineList, isAssumed bool
	// hasOtherNumbers says that columns whose headers are not understood stand beside the chosen ones.
	hasOtherNumbers bool
	// listed has the places in the order of their rows.
	listed []analysis.Place
	// spellings has the first spelling of each label in a line list, by its field and its folded form.
	spellings map[spelling]string
	notes     analysis.Notes
	guesses   []string
}

type pin struct {
	field int
	value string
}

// Read understands a table.
func Read(table *shape.Table, hints Hints) (Reading, error) { return readPinned(table, hints, nil) }

func readPinned(table *shape.Table, hints Hints, pins []pin) (Reading, error) {
	r := &reader{Table: table, hints: hints, pins: pins}
	r.down = downAxis(table)
	for _, step := range []func() error{r.applyHints, r.nameFields, r.chooseColumns,
		r.chooseTime, r.ageFromBirth, r.findStrata, r.labelsFromAround} {
		if err := step(); err != nil {
			return Reading{}, err
		}
	}
	if f := r.measureField(); f != nil {
		if hints.Bulk != nil {
			return Reading{}, errNotBulk
		}
		return r.readEachMeasure(f)
	}
	if err := r.settleKinds(); err != nil {
		return Reading{}, err
	}
	built, err := r.build()
	if err != nil {
		return Reading{}, err
	}
	if built, err = r.finish(built); err != nil {
		return Reading{}, err
	}
	built = built.Declare(r.hierarchy())
	built.Notes.Merge(r.notes)
	return Reading{Table: built, Uses: r.uses(), Guesses: r.guesses,
		IsPlain: len(r.guesses) == 0, IsLineList: r.isLineList}, nil
}
