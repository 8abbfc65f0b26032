// Package exhibit holds tables and figures as values: an id, a caption, the
// unrounded numbers and the notes. A notebook cell and a report show the same value.
package exhibit

import (
	"fmt"
	"strings"
)

// Kind is table or figure.
type Kind string

// The kinds, as templates write them.
const (
	TableKind  Kind = "table"
	FigureKind Kind = "figure"
)

// Exhibit is a [*Table] or a [*Figure].
type Exhibit interface {
	Kind() Kind
	// About gives the parts that both kinds have.
	About() *Info
	// HTML returns a fragment of a web page, with all text escaped.
	HTML() string
	// Text returns the exhibit for a terminal.
	Text() string
}

// Info is what tables and figures have in common.
type Info struct {
	// ID is the paper's own number, such as 1, S3 or S1A, or a word such as data-quality.
	ID string
	// Title names the exhibit in a line, and Caption says how to read it.
	Title, Caption string
	// Notes are warnings, shown numbered under the exhibit.
	Notes []string
	// Stamp is shown wherever the exhibit is. It marks simulated data.
	Stamp string
	// Data are the numbers shown, tidy and unrounded.
	Data *Data
	// Unprinted keeps an exhibit that has nothing to show off the page. A report still writes its CSV file.
	Unprinted bool
	// NotesOn, if set, gives the notes of some of the rows alone, for an exhibit that is made from those.
	NotesOn func(rows *Data) []string `json:"-"`
}

// About implements [Exhibit].
func (i *Info) About() *Info { return i }

// Reference returns the name by which templates refer to the exhibit: table:S3.
func Reference(e Exhibit) string { return string(e.Kind()) + ":" + e.About().ID }

// Label returns Table S3 or Figure 1. It is empty if the id is a word.
func Label(e Exhibit) string { return e.Kind().Label(e.About().ID) }

// Label returns the printed name of an exhibit with the given id. It is empty if the id is a word.
func (k Kind) Label(id string) string {
	if id == "" || id[0] >= 'a' && id[0] <= 'z' {
		return ""
	}
	return strings.ToUpper(string(k[:1])) + string(k[1:]) + " " + id
}

// Heading returns the label and the title.
func Heading(e Exhibit) string {
	if label := Label(e); label != "" {
		return label + ". " + e.About().Title
	}
	return e.About().Title
}

// framed puts the heading above a body of plain text, and the notes below.
func framed(e Exhibit, body string) string {
	var b strings.Builder
	info := e.About()
	for _, line := range []string{Heading(e), info.Stamp, info.Caption} {
		if line != "" {
			b.WriteString(line + "\n")
		}
	}
	b.WriteString(body)
	for i, note := range info.Notes {
		fmt.Fprintf(&b, "[%d] %s\n", i+1, note)
	}
	return b.String()
}
