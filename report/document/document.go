// Package document turns a Markdown template and a set of exhibits into a
// document that any format can be written from. docs/templates.md describes templates.
package document

import (
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/equation"
)

// Document is a composed report.
type Document struct {
	Title, Subtitle string
	// Stamp is shown on every page.
	Stamp string
	// Front is what the template has before its first heading. It goes on the title page.
	Front, Body []Block
	// Exhibits are those placed, in order.
	Exhibits []exhibit.Exhibit
}

// Block is one of the types below.
type Block interface{ isBlock() }

type (
	// Heading starts a section. Level counts from 1.
	Heading struct {
		Level  int
		Text   Text
		Anchor string
	}
	// Paragraph is running text.
	Paragraph struct {
		Text Text
	}
	// List has bullets, or numbers from Start if that is positive.
	List struct {
		Start int
		Items []Item
	}
	// Quote is set off from the text around it.
	Quote struct {
		Blocks []Block
	}
	// Code is shown as typed.
	Code struct {
		Text string
	}
	// Equation is a numbered display.
	Equation struct {
		Formula equation.Node
		Number  int
		Anchor  string
	}
	// Grid is a table typed in the template.
	Grid struct {
		exhibit.Grid
	}
	// Placed is an exhibit. Its anchor is its [exhibit.Reference].
	Placed struct {
		exhibit.Exhibit
	}
	// PageBreak starts a new page.
	PageBreak struct{}
)

func (Heading) isBlock()   {}
func (Paragraph) isBlock() {}
func (List) isBlock()      {}
func (Quote) isBlock()     {}
func (Code) isBlock()      {}
func (Equation) isBlock()  {}
func (Grid) isBlock()      {}
func (Placed) isBlock()    {}
func (PageBreak) isBlock() {}

// Item is one entry of a list.
type Item struct {
	Blocks []Block
	Anchor string
}

// Text is a sequence of spans.
type Text []Span

// Span is a piece of text in one style, or an inline formula. A newline in it breaks the line.
type Span struct {
	// Text is the source, if Formula is set.
	Text               string
	Formula            equation.Node
	Bold, Italic, Code bool
	// URL is an address to link to, and Target an anchor in the document.
	URL, Target string
}

// String returns the text without its styles.
func (t Text) String() string {
	var b strings.Builder
	for _, span := range t {
		b.WriteString(span.Text)
	}
	return b.String()
}
