package analysis

import (
	"fmt"
	"slices"
)

// Note is a warning that travels with a result, such as a missing week.
type Note struct {
	// Place is empty if the note concerns the whole result.
	Place Place
	// Years are those that the note concerns, or zero for all.
	Years Years
	Text  string
	// Kind is empty for most notes. Code that must tell notes apart goes by it, and never by their text.
	Kind NoteKind
	// IsGrave says that it could change a conclusion.
	IsGrave bool
}

// NoteKind is what a [Note] is about.
type NoteKind string

// The kinds of note.
const (
	// Assumption is what a file does not state, and was taken to be as is usual.
	Assumption NoteKind = "assumption"
	// Unexplained is numbers in a file that were not read, and that nothing accounts for.
	Unexplained NoteKind = "unexplained"
	// Gap is periods for which a file has no row.
	Gap NoteKind = "gap"
	// Skipped is periods that an estimate leaves out, for lack of deaths or population.
	Skipped NoteKind = "skipped"
	// OneCause is a file whose deaths may all be of one cause.
	OneCause NoteKind = "one cause"
	// Shock is a year among those of the training that has far more deaths than the others.
	Shock NoteKind = "shock"
	// Unfinished is periods at the end of the data whose deaths are not all reported yet.
	Unfinished NoteKind = "unfinished"
	// SteepTrend is one that is far from the usual.
	SteepTrend NoteKind = "steep trend"
	// WeakInterval is one that is known to be too wide or too narrow for the question.
	WeakInterval NoteKind = "weak interval"
	// Sparse is strata with too few deaths for their model.
	Sparse NoteKind = "sparse"
	// Suppressed is counts that an office withholds because they are small.
	Suppressed NoteKind = "suppressed"
	// Lacking is strata that a total leaves out.
	Lacking NoteKind = "lacking"
	// Uncalibrated is an interval for which there were too few earlier forecasts.
	Uncalibrated NoteKind = "uncalibrated"
	// FarAhead is a straight trend that is carried over two years ahead.
	FarAhead NoteKind = "far ahead"
)

// Notes are the warnings of one result.
type Notes []Note

// Add appends a note unless it is there already.
func (n *Notes) Add(place Place, format string, args ...any) {
	n.AddIn(place, Years{}, format, args...)
}

// AddIn is [Notes.Add] for a note that concerns some years only.
func (n *Notes) AddIn(place Place, years Years, format string, args ...any) {
	n.Merge(Notes{{Place: place, Years: years, Text: fmt.Sprintf(format, args...)}})
}

// Warn appends a grave note on the whole result.
func (n *Notes) Warn(kind NoteKind, format string, args ...any) {
	n.Merge(Notes{{Text: fmt.Sprintf(format, args...), Kind: kind, IsGrave: true}})
}

// Merge appends the notes that are not there already. Each call goes through
// all of n, so in a loop over many places, append to a list and merge that once.
func (n *Notes) Merge(others Notes) {
	// Results share their inputs' notes, so never append in place.
	merged := slices.Clip(*n)
	if len(others) <= 8 {
		for _, note := range others {
			if !slices.Contains(merged, note) {
				merged = append(merged, note)
			}
		}
	} else {
		seen := map[Note]bool{}
		for _, note := range merged {
			seen[note] = true
		}
		for _, note := range others {
			if !seen[note] {
				merged, seen[note] = append(merged, note), true
			}
		}
	}
	*n = merged
}

// For returns the general notes and those on the given places.
func (n Notes) For(places ...Place) Notes {
	isWanted := setOf(places)
	return slices.DeleteFunc(slices.Clone(n), func(note Note) bool {
		return note.Place != "" && !isWanted[note.Place.key()] && !isWanted[note.Place.Base()]
	})
}

// In returns the notes that concern any of the years.
func (n Notes) In(years Years) Notes {
	return slices.DeleteFunc(slices.Clone(n), func(note Note) bool {
		return note.Years != Years{} && (note.Years.Last < years.First || years.Last < note.Years.First)
	})
}

// mostNames lets a note name every country of a study, and not every county of a nation.
const mostNames = 50

// Lines returns the notes for print, each once. Places with the same note share a line.
func (n Notes) Lines() []string {
	var lines []string
	names, named := map[string][]string{}, map[[2]string]bool{}
	for _, note := range n {
		if _, seen := names[note.Text]; !seen {
			lines, names[note.Text] = append(lines, note.Text), nil
		}
		if key := [2]string{note.Text, note.Place.Name()}; note.Place != "" && !named[key] {
			names[note.Text], named[key] = append(names[note.Text], note.Place.Name()), true
		}
	}
	for i, text := range lines {
		if places := names[text]; len(places) > 0 {
			lines[i] = FirstFew(places, mostNames) + ": " + text
		}
	}
	return lines
}
