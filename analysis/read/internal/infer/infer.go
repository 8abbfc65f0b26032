// Package infer is the third stage of reading. Its rules weigh a block's headers and values, and give a layout
// in which each role has its ground. Where two readings remain it refuses, with the flags for each.
package infer

import (
	"fmt"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/read/internal/hint"
	"example.org/graunt/analysis/read/internal/layout"
	"example.org/graunt/analysis/read/internal/shape"
	"example.org/graunt/analysis/read/internal/words"
)

// Role is what a column stands for.
type Role = hint.Role

// The roles, which this package names on most lines.
const (
	Place      = hint.Place
	Sex        = hint.Sex
	Age        = hint.Age
	Stratum    = hint.Stratum
	Ignore     = hint.Ignore
	Year       = hint.Year
	Quarter    = hint.Quarter
	Month      = hint.Month
	Week       = hint.Week
	Day        = hint.Day
	Date       = hint.Date
	Deaths     = hint.Deaths
	Population = hint.Population
	Exposure   = hint.Exposure
	Birth      = hint.Birth

	// These are never the user's to give.
	parent   Role = "larger place"
	calendar Role = "calendar"
	measure  Role = "what is counted"
	compound Role = "several labels"
)

var (
	byFlag   = layout.Known("as asked")
	byHeader = layout.Known("by its header")
	byValues = layout.Assumed("by its values")
)

// reader holds one attempt at a block. Its labels lie along two axes: beside the rows, and above the numbers.
type reader struct {
	*shape.Table
	hints        hint.Hints
	down, across axis
	// candidates are the columns of numbers, and columns those of them that are read.
	candidates, columns []*valueColumn
	// pins confine this attempt to the rows that count one thing.
	pins []pin

	// around is the part of the time that a flag, the sheet's name or a title gives.
	around words.When
	titles words.Phrase
	// hasOtherNumbers says that columns whose headers are not understood stand beside the chosen ones.
	hasOtherNumbers bool
	// spellings has the first spelling of each label in a line list, by its field and its folded form.
	spellings map[spelling]string
	// out is the layout so far.
	out layout.Layout
}

// rules run in order. The first ones say what each column is, and suffice for a sketch.
func (r *reader) rules() (ofColumns, others []func() error) {
	ofColumns = []func() error{r.applyHints, r.nameFields, r.splitNested, r.splitCompounds, r.chooseColumns, r.chooseTime}
	others = []func() error{r.ageFromBirth, r.findStrata, r.tellNamesakesApart, r.labelsFromAround}
	return ofColumns, others
}

func follow(rules ...func() error) error {
	for _, rule := range rules {
		if err := rule(); err != nil {
			return err
		}
	}
	return nil
}

func newReader(block *shape.Table, hints hint.Hints, pins []pin) *reader {
	r := &reader{Table: block, hints: hints, pins: pins, down: downAxis(block)}
	for _, f := range r.down.fields {
		f.axis = &r.down
	}
	return r
}

// Layouts returns that of a block, or one for its rows of deaths and one for its rows of people.
func Layouts(block *shape.Table, hints hint.Hints) ([]*layout.Layout, error) {
	return newReader(block, hints, nil).layouts()
}

func (r *reader) layouts() ([]*layout.Layout, error) {
	ofColumns, others := r.rules()
	if err := follow(append(ofColumns, others...)...); err != nil {
		return nil, err
	}
	if f := r.measureField(); f != nil {
		return r.eachMeasure(f)
	}
	if err := follow(r.settleKinds, r.readCodes, r.placeRows, r.settlePeople, r.accountForColumns); err != nil {
		return nil, err
	}
	return []*layout.Layout{&r.out}, nil
}

// Sketch returns a layout with only its columns and slots, from the first rows of a table that is long.
func Sketch(head *shape.Table, hints hint.Hints) (*layout.Layout, bool) {
	r := newReader(head, hints, nil)
	ofColumns, _ := r.rules()
	if follow(ofColumns...) != nil {
		return nil, false
	}
	r.describeBands()
	return &r.out, true
}

// assume records, for the user, something that no header states outright.
func (r *reader) assume(what string) { r.out.Assumptions = append(r.out.Assumptions, what) }

// note adds one on an assumption that changes numbers.
func (r *reader) note(format string, args ...any) {
	r.out.Notes.Merge(analysis.Notes{{Text: fmt.Sprintf(format, args...), Kind: analysis.Assumption}})
}
