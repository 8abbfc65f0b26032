// Package pdf sets a document on pages: a title page, linked contents,
// bookmarks, vector figures, and tables that turn landscape when wide.
package pdf

import (
	"time"
	"unicode/utf16"
	"unicode/utf8"

	"codeberg.org/go-pdf/fpdf"

	"example.org/graunt/internal/version"
	"example.org/graunt/report/document"
)

// Options are the choices for one PDF.
type Options struct {
	// Date goes into the file's metadata. If zero it is 1 January 1970, so that
	// the same document always gives the same bytes.
	Date time.Time
	// Attachments are carried inside the PDF.
	Attachments []Attachment
}

// Render returns the PDF, and a warning that names any characters that its fonts lack.
func Render(doc *document.Document, options Options) (content []byte, warnings []string, err error) {
	f := newFile(doc.Title, options.Date)
	if len(doc.Authors) > 0 {
		f.SetAuthor(withSurrogates(doc.AuthorNames()), true)
	}
	pages := layOut(doc)
	targets := map[string]int{}
	for i, p := range pages {
		for _, a := range p.anchors {
			targets[a.name] = f.AddLink()
			f.SetLink(targets[a.name], max(a.y-8, 0), i+1)
		}
	}
	pen := newPen(f, doc.Letters())
	for _, p := range pages {
		pen.drawPage(p.sheet, p.marks)
		addNavigation(f, p, targets, pages[len(pages)-1].sheet.height)
	}
	if content, err = pen.finish(options.Attachments); err != nil {
		return nil, nil, err
	}
	return content, pen.letters.Warnings(document.FontRemedy), nil
}

// withSurrogates writes each character beyond the first plane as two, since fpdf takes three bytes at most for one.
func withSurrogates(text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		if utf16.IsSurrogate(rune(unit)) {
			b = append(b, 0xe0|byte(unit>>12), 0x80|byte(unit>>6&0x3f), 0x80|byte(unit&0x3f))
		} else {
			b = utf8.AppendRune(b, rune(unit))
		}
	}
	return string(b)
}

func newFile(title string, date time.Time) *fpdf.Fpdf {
	f := fpdf.New("P", "pt", "A4", "")
	if date.IsZero() {
		date = time.Unix(0, 0)
	}
	f.SetCreationDate(date.UTC())
	f.SetModificationDate(date.UTC())
	f.SetCatalogSort(true)
	f.SetAutoPageBreak(false, 0)
	f.SetTitle(withSurrogates(title), true)
	f.SetCreator("Graunt "+version.Number, true)
	f.SetLang("en")
	return f
}

func addNavigation(f *fpdf.Fpdf, p *page, targets map[string]int, lastHeight float64) {
	for _, l := range p.links {
		if id, ok := targets[l.target]; ok {
			f.Link(l.x, l.y, l.width, l.height, id)
		} else if l.url != "" {
			f.LinkString(l.x, l.y, l.width, l.height, l.url)
		}
	}
	for _, a := range p.anchors {
		if len(a.title) > 0 {
			// fpdf measures every bookmark against the height of the last page.
			f.Bookmark(withSurrogates(a.title.Readable()), a.level, max(a.y-8, 0)+lastHeight-p.sheet.height)
		}
	}
}
