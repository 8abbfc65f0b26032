package tablefile

import (
	"strings"
	"unicode"

	"example.org/graunt/internal/lazy"
)

// Document is what a file shows.
type Document struct {
	Tables []Table
	// Prose has the paragraphs outside the tables.
	Prose []string
}

// flow makes a document of paragraphs and tables in their order, where only that order says which is whose caption.
type flow struct {
	Document
	// caption waits for its table, and notes is how many more paragraphs may be the last table's footnotes.
	caption string
	notes   int
}

var tableLabel = lazy.Regexp(`(?i)^(?:\pL+ )?e?table[\s\x{a0}]*[A-Z]?(?:\d+[A-Za-z]?|[IVX]+)\b`)

// mentionsTable is a sentence that only starts with a table's label, as in "Table 2 shows".
var mentionsTable = lazy.Regexp(`^\s+[a-z]`)

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

func (f *flow) addParagraph(text string) {
	if text = oneLine(text); text == "" {
		return
	}
	f.Prose = append(f.Prose, text)
	const longestCaption, longestNote = 600, 1500
	switch label := tableLabel.FindString(text); {
	case label != "" && (f.caption == "" || !mentionsTable.MatchString(text[len(label):])):
		f.caption, f.notes = text, 0
	case f.caption != "" && len(f.caption)+len(text) < longestCaption:
		f.caption += " " + text
	case f.notes > 0 && len(text) < longestNote:
		last := &f.Tables[len(f.Tables)-1]
		last.Notes, f.notes = strings.TrimSpace(last.Notes+" "+text), f.notes-1
	default:
		f.notes = 0
	}
}

func (f *flow) addTable(t Table) error {
	if t.Caption == "" {
		t.Caption = f.caption
	}
	if t.Name == "" {
		t.Name = oneLine(tableLabel.FindString(t.Caption))
	}
	t, err := t.trimmed()
	const mostNotes = 4
	f.Tables, f.caption, f.notes = append(f.Tables, t), "", mostNotes
	return err
}

// cellOfText counts the blanks that indent a text. Wide ones count double.
func cellOfText(text string) Cell {
	cell := Cell{Text: oneLine(text)}
	for _, r := range text {
		if !unicode.IsSpace(r) || cell.Text == "" {
			break
		}
		if cell.Indent++; r == '\u2003' || r == '\t' {
			cell.Indent++
		}
	}
	return cell
}
