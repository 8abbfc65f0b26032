// Package html writes a document as one web page that needs no other file, and runs no script.
package html

import (
	"encoding/base64"
	"fmt"
	stdhtml "html"
	"strings"
	"time"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/typeface"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
)

const head = `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:">
<style>
body{margin:0;color:#222;background:#fff;font:17px/1.5 "Liberation Serif","Times New Roman",serif}
main{max-width:58rem;margin:0 auto;padding:2rem 1rem 4rem}
main .graunt.graunt td,main .graunt.graunt th{padding:.2em .28em}main .graunt.graunt th.n{white-space:normal}
h1,h2,h3,h4,nav,.subtitle,.banner,.authors,.affiliation{font-family:"Liberation Sans",Arial,Helvetica,sans-serif}
h1,h2{color:#048;line-height:1.2}h2{margin-top:2.2em}a{color:#048}[id]{scroll-margin-top:2.5rem}
.subtitle{color:#555;font-size:1.15em;border-bottom:2px solid #048;padding-bottom:1em}
.banner{position:sticky;top:0;z-index:1;background:#c8324a;color:#fff;text-align:center;font-weight:bold;padding:.2em}
blockquote{margin:1em 0;padding-left:1em;border-left:3px solid #048}pre{overflow-x:auto;font-size:.8em;tab-size:4}
.affiliation{margin:0;color:#555;font-size:.75em}sub,sup{line-height:0}.footnotes{margin-top:3em;border-top:1px solid #ccc;font-size:.85em}
main .graunt.graunt .c{text-align:center}main .graunt.graunt .math svg{width:100%;height:100%;max-width:none}
nav{font-size:14px}nav a{display:block;text-decoration:none;padding:.1em 0}nav .level1{font-weight:bold;margin-top:.5em}nav .level2,nav .level3{padding-left:1.2em}
section{margin:1.8em 0}.math{display:inline-block}.math svg{display:block;width:100%;height:100%}
.equation{display:flex;align-items:center;gap:1em;margin:1em 0;overflow-x:auto}.equation .math{flex:none;margin:auto}
@media(min-width:90rem){nav{position:fixed;top:2rem;bottom:0;left:1rem;width:calc(50% - 31rem);max-width:22rem;overflow-y:auto;font-size:12px}}
@media print{nav{position:static}.break{break-after:page}}
</style>`

// fontSize is that of the text, in pixels.
const fontSize = 17

var escape = stdhtml.EscapeString

type page struct {
	strings.Builder
	letters *vector.Letters
	notes   []*document.Note
}

func (p *page) printf(format string, args ...any) { fmt.Fprintf(&p.Builder, format, args...) }

// Render returns the page. All text from the template and the data is escaped.
func Render(doc *document.Document) []byte { return RenderWith(doc, Options{}) }

// Options are the choices for one page.
type Options struct {
	// Date goes into the metadata, if it is set.
	Date time.Time
}

// RenderWith is [Render] with options.
func RenderWith(doc *document.Document, options Options) []byte {
	p := page{letters: doc.Letters()}
	p.printf("%s%s%s<title>%s</title>", head, exhibit.Style, fonts(), escape(doc.Title))
	if !options.Date.IsZero() {
		p.printf(`<meta name="dcterms.created" content="%s">`, options.Date.UTC().Format(time.RFC3339))
	}
	p.WriteString("</head><body>\n")
	if doc.Stamp != "" {
		p.printf(`<div class="banner">%s</div>`, escape(doc.Stamp))
	}
	p.printf("<main><h1>%s</h1><p class=\"subtitle\">%s</p>\n", escape(doc.Title), escape(doc.Subtitle))
	if names, details := doc.Byline(); len(names) > 0 {
		p.printf(`<p class="authors">%s</p>`, p.text(names))
		for _, line := range details {
			p.printf(`<p class="affiliation">%s</p>`, p.text(line))
		}
	}
	p.blocks(doc.Front)
	p.contents(doc.Body)
	p.blocks(doc.Body)
	p.footnotes()
	p.WriteString("</main></body></html>\n")
	return []byte(p.String())
}

// fonts embeds those that equations and figures were laid out in; in others their letters would collide.
func fonts() string {
	css := "<style>"
	for _, face := range []typeface.Face{typeface.Serif, typeface.SerifItalic, typeface.Sans, typeface.SansBold} {
		var style string
		if face.IsItalic() {
			style = "font-style:italic;"
		} else if face.IsBold() {
			style = "font-weight:bold;"
		}
		css += fmt.Sprintf(`@font-face{font-family:"Liberation %s";%ssrc:url(data:font/ttf;base64,%s)}`, face.Variant(), style, base64.StdEncoding.EncodeToString(face.TTF()))
	}
	return css + "</style>"
}

func (p *page) contents(blocks []document.Block) {
	const entry = `<a class="level%d" href="#%s">%s</a>`
	p.WriteString(`<nav aria-label="Contents">`)
	for _, block := range blocks {
		switch b := block.(type) {
		case document.Heading:
			p.printf(entry, min(b.Level, 3), escape(b.Anchor), p.text(b.Text.Inert()))
		case document.Placed:
			p.printf(entry, 2, escape(exhibit.Reference(b.Exhibit)), p.text(b.Heading().Inert()))
		}
	}
	p.WriteString("</nav>\n")
}

func (p *page) blocks(blocks []document.Block) {
	for _, block := range blocks {
		p.block(block)
		p.WriteString("\n")
	}
}

func (p *page) block(block document.Block) {
	switch b := block.(type) {
	case document.Heading:
		p.printf(`<h%d%s>%s</h%[1]d>`, min(b.Level+1, 6), id(b.Anchor), p.text(b.Text))
	case document.Paragraph:
		p.printf("<p>%s</p>", p.text(b.Text))
	case document.Code:
		p.printf("<pre>%s</pre>", escape(b.Text))
	case document.Quote:
		p.WriteString("<blockquote>")
		p.blocks(b.Blocks)
		p.WriteString("</blockquote>")
	case document.List:
		p.list(b)
	case document.Equation:
		p.equation(b)
	case document.Grid:
		p.WriteString(`<div class="graunt">`)
		p.table(b.Table())
		p.WriteString("</div>")
	case document.Placed:
		p.exhibit(b)
	case document.PageBreak:
		p.WriteString(`<div class="break"></div>`)
	}
}

func (p *page) equation(e document.Equation) {
	p.printf(`<div class="equation"%s>%s`, id(e.Anchor), p.formula(e.Formula, fontSize, true))
	if e.Number > 0 {
		p.printf("<span>(%d)</span>", e.Number)
	}
	p.WriteString("</div>")
}

func (p *page) footnotes() {
	if len(p.notes) == 0 {
		return
	}
	p.WriteString(`<ol class="footnotes">`)
	for _, note := range p.notes {
		p.printf(`<li id="note:%d" value="%[1]d">`, note.Number)
		p.blocks(note.Blocks)
		p.WriteString("</li>")
	}
	p.WriteString("</ol>\n")
}

func (p *page) list(list document.List) {
	open, end := "<ul>", "</ul>"
	if list.Start > 0 {
		open, end = fmt.Sprintf(`<ol start="%d">`, list.Start), "</ol>"
	}
	p.WriteString(open)
	for _, item := range list.Items {
		p.printf("<li%s>", id(item.Anchor))
		p.blocks(item.Blocks)
		p.WriteString("</li>")
	}
	p.WriteString(end)
}

func id(anchor string) string {
	if anchor == "" {
		return ""
	}
	return ` id="` + escape(anchor) + `"`
}

func (p *page) text(spans document.Text) string { return p.textOfSize(spans, fontSize) }

func (p *page) textOfSize(spans document.Text, size float64) string {
	var b strings.Builder
	for _, span := range spans {
		content := strings.ReplaceAll(escape(span.Text), "\n", "<br>")
		if span.Formula != nil {
			content = p.formula(span.Formula, size, false)
		}
		if span.Note != nil {
			span.Target = fmt.Sprint("note:", span.Note.Number)
		}
		if span.Note != nil && len(span.Note.Blocks) > 0 {
			p.notes = append(p.notes, span.Note)
		}
		wrap := func(when bool, tag, attributes string) {
			if when {
				content = "<" + tag + attributes + ">" + content + "</" + tag + ">"
			}
		}
		wrap(span.Code, "code", "")
		wrap(span.Italic, "em", "")
		wrap(span.Bold, "strong", "")
		wrap(span.Target != "", "a", ` href="#`+escape(span.Target)+`"`)
		wrap(span.Target == "" && span.URL != "", "a", ` href="`+escape(span.URL)+`"`)
		wrap(span.Script == document.Subscript, "sub", "")
		wrap(span.Script == document.Superscript, "sup", "")
		b.WriteString(content)
	}
	return b.String()
}

// formula is drawn by the typesetter of the PDF, so the two look the same.
func (p *page) formula(node equation.Node, size float64, display bool) string {
	const pad = 1.5
	box := equation.Typeset(node, size, display)
	canvas := vector.Canvas{Width: box.Width + 2*pad, Height: box.Ascent + box.Descent + 2*pad, Marks: vector.Moved(box.Marks, 1, pad, box.Ascent+pad)}
	return fmt.Sprintf(`<span class="math" style="width:%.1fpx;height:%.1fpx;vertical-align:%.1fpx">%s</span>`,
		canvas.Width, canvas.Height, -box.Descent-pad, canvas.SVGWith(p.letters, equation.Plain(node)))
}
