// Package pdf sets a document on A4 pages: a title page, linked contents,
// bookmarks, vector figures, and tables that turn landscape when wide.
package pdf

import (
	"bytes"
	"fmt"
	"time"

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

// Render returns the PDF, and a warning if it holds characters that its fonts lack.
func Render(doc *document.Document, options Options) (content []byte, warnings []string, err error) {
	f := newFile(doc.Title, options.Date)
	pages := layOut(doc)
	targets := map[string]int{}
	for i, p := range pages {
		for _, a := range p.anchors {
			targets[a.name] = f.AddLink()
			f.SetLink(targets[a.name], max(a.y-8, 0), i+1)
		}
	}
	pen := newPen(f)
	_, lastHeight := pages[len(pages)-1].orientation.size()
	for _, p := range pages {
		pen.drawPage(p)
		addNavigation(f, p, targets, lastHeight)
	}
	var out bytes.Buffer
	if err := f.Output(&out); err != nil {
		return nil, nil, fmt.Errorf("writing the PDF: %w", err)
	}
	if content, err = attach(out.Bytes(), options.Attachments); err != nil {
		return nil, nil, err
	}
	if pen.unprintable != "" {
		warnings = append(warnings, fmt.Sprintf("the PDF's fonts lack characters of %q, and show them as □; the other outputs have them", pen.unprintable))
	}
	return content, warnings, nil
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
	f.SetTitle(title, true)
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
	_, height := p.orientation.size()
	for _, a := range p.anchors {
		if a.title != "" {
			// fpdf measures every bookmark against the height of the last page.
			f.Bookmark(bodyFont.face.Printable(a.title), a.level, max(a.y-8, 0)+lastHeight-height)
		}
	}
}
