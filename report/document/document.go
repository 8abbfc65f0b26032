// Package document turns a Markdown template and a set of exhibits into a
// document that any format can be written from. docs/templates.md describes templates.
package document

import (
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/equation"
)

// Document is a composed report.
type Document struct {
	Title, Subtitle string
	// RunningTitle heads each page in place of the title, if it is set.
	RunningTitle string
	Authors      []Author
	Paper        Paper
	// HasLineNumbers asks for each line of prose to be numbered, for review.
	HasLineNumbers bool
	// Stamp is shown on every page.
	Stamp string
	// Front is what the template has before its first heading. It goes on the title page.
	Front, Body []Block
	// Exhibits are those placed, in order.
	Exhibits []exhibit.Exhibit
	// Sources are the author's own files that the template names.
	Sources []exhibit.Source
	// Warnings say what was typed, but is not set as it may have been meant.
	Warnings []string

	fallback *typeface.Font
	dresses  map[exhibit.Exhibit]*dress
}

// FontRemedy says how an author gets characters that the fonts lack.
const FontRemedy = `name a font that has them in the front matter, as in font = "FILE.ttf"`

// Letters returns what draws the document's characters, with its fall-back font.
func (d *Document) Letters() *vector.Letters { return &vector.Letters{Fallback: d.fallback} }

// Placed returns one of the document's exhibits with its heading and caption there.
func (d *Document) Placed(e exhibit.Exhibit) Placed { return Placed{e, d.dresses[e]} }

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
	// Equation is a display. One without a number has 0.
	Equation struct {
		Formula equation.Node
		Number  int
		Anchor  string
	}
	// Grid is a table typed in the template.
	Grid struct {
		exhibit.Grid
		styled *Table
	}
	// Placed is an exhibit. Its anchor is its [exhibit.Reference].
	Placed struct {
		exhibit.Exhibit
		dress *dress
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
	Script      Script
	// Note is set on the mark of a footnote, whose number is the text.
	Note *Note
}

// Script raises or lowers a span.
type Script int8

// The scripts. The zero value is on the line.
const (
	Subscript   Script = -1
	Superscript Script = 1
)

// Note is a footnote, at one of its marks.
type Note struct {
	Number int
	// Blocks are empty at every mark but the first.
	Blocks []Block
}

// Literal returns a text of one plain span, or of none.
func Literal(text string) Text {
	if text == "" {
		return nil
	}
	return Text{{Text: text}}
}

// Inert returns the text without its links and footnotes, to stand in a list of contents.
func (t Text) Inert() Text {
	var inert Text
	for _, span := range t {
		if span.Note == nil {
			span.URL, span.Target = "", ""
			inert = append(inert, span)
		}
	}
	return inert
}

// Readable returns one line without styles or footnotes, and with each formula as its symbols.
func (t Text) Readable() string {
	var b strings.Builder
	for _, span := range t.Inert() {
		if span.Formula != nil {
			span.Text = equation.Plain(span.Formula)
		}
		b.WriteString(strings.ReplaceAll(span.Text, "\n", " "))
	}
	return b.String()
}

// String returns the text without its styles.
func (t Text) String() string {
	var b strings.Builder
	for _, span := range t {
		b.WriteString(span.Text)
	}
	return b.String()
}
