package mortality

import (
	"errors"
	"slices"
	"strings"
	"sync"

	"example.org/graunt/analysis"
	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/analysis/tidy"
)

// Result is the answer to a question. It is worked out once, when it is first used.
// nb.Show prints it, and nb.Set and nb.Named give it a place in a report.
type Result struct {
	answer func() (answer, error)
}

// answer makes each form only when it is wanted.
type answer struct {
	table func() *exhibit.Table
	// numbers, if set, is the table without its print, which is slow to lay out for many rows.
	numbers func() (*exhibit.Table, error)
	figure  func() (*exhibit.Figure, error)
	// notes are on the data, and come before the table's own.
	notes []string
}

func resultOf(work func() (answer, error)) Result { return Result{sync.OnceValues(work)} }

func (r Result) get() (answer, error) {
	if r.answer == nil {
		return answer{}, errors.New("there is no result; ask a question of some data first")
	}
	return r.answer()
}

// Err returns the first mistake on the way to the result.
func (r Result) Err() error {
	_, err := r.get()
	return err
}

// Table returns the result as it is printed, with its numbers and notes.
func (r Result) Table() (*exhibit.Table, error) {
	a, err := r.get()
	if err != nil {
		return nil, err
	}
	return a.noted(a.table()), nil
}

// Numbers is [Result.Table] without the print: its Data are the rows of the command's CSV.
func (r Result) Numbers() (*exhibit.Table, error) {
	a, err := r.get()
	if err != nil || a.numbers == nil {
		return r.Table()
	}
	t, err := a.numbers()
	if err != nil {
		return nil, err
	}
	return a.noted(t), nil
}

func (a answer) noted(t *exhibit.Table) *exhibit.Table {
	t.Notes = slices.Concat(a.notes, t.Notes)
	return t
}

// Rows returns the result as tidy rows, with the columns of its CSV and its notes. A mistake travels in them.
func (r Result) Rows() tidy.Frame {
	t, err := r.Numbers()
	if err != nil {
		return tidy.Failed(err)
	}
	notes := make(analysis.Notes, len(t.Notes))
	for i, line := range t.Notes {
		notes[i].Text = line
	}
	return tidy.FromData(t.Data).WithNotes(notes)
}

// Exhibit is [Result.Table], for whatever shows exhibits of any kind.
func (r Result) Exhibit() (exhibit.Exhibit, error) { return r.Table() }

// Chart returns the figure that suits the result.
func (r Result) Chart() Chart { return Chart{r} }

// Chart is the figure of a result.
type Chart struct {
	of Result
}

// Figure draws it.
func (c Chart) Figure() (*exhibit.Figure, error) {
	a, err := c.of.get()
	if err != nil {
		return nil, err
	}
	return a.figure()
}

// errNothing is the error of a question that no stratum could answer. The notes say why.
func errNothing(what string, notes []string) error {
	return errors.New(strings.Join(append([]string{what}, notes...), "\n"))
}

// Progress is told how many of a question's steps are done. It is called concurrently.
type Progress func(done, total int)
