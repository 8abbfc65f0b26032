package exhibit

import (
	"fmt"
	"html"
	"strings"
)

// Style is the CSS that [Exhibit.HTML] begins with. It takes its colours from
// the page, so it suits a dark notebook too.
const Style = `<style>.graunt{margin:.8em 0;max-width:100%;font:13px/1.4 "Liberation Sans",Arial,Helvetica,sans-serif;text-align:left}` +
	`.graunt.graunt p{margin:.3em 0;max-width:60em;text-align:left}.graunt .stamp{color:#c8324a;font-weight:bold}.graunt .scroll{overflow-x:auto}` +
	`.graunt.graunt table{border-collapse:collapse;border:0;border-top:1.5px solid;border-bottom:1.5px solid;margin:.5em 0;table-layout:auto;font-size:12px;font-variant-numeric:tabular-nums}` +
	`.graunt.graunt tr{background:none}.graunt.graunt td,.graunt.graunt th{border:0;padding:.2em .5em;text-align:left;vertical-align:top}` +
	`.graunt.graunt th{vertical-align:bottom}.graunt.graunt thead{border-bottom:1px solid}.graunt.graunt .n{text-align:right;white-space:nowrap}` +
	`.graunt th div{border-bottom:1px solid;text-align:center}.graunt .strong{font-weight:bold}.graunt small{display:block;opacity:.7;font-size:10px}` +
	`.graunt svg{width:100%;max-width:52em;height:auto}.graunt.graunt ol{margin:.3em 0;padding-left:1.6em;font-size:11px;max-width:70em}</style>`

// HTML implements [Exhibit].
func (t *Table) HTML() string { return framedHTML(t, t.Stamp, t.Grid.HTML()) }

// HTML implements [Exhibit]. The drawing is inline SVG, and carries the stamp.
func (f *Figure) HTML() string { return framedHTML(f, "", f.SVG()) }

// CaptionHTML returns the heading and the caption alone, for a page that shows the SVG itself.
func (f *Figure) CaptionHTML() string {
	return framedHTML(&Figure{Info: Info{ID: f.ID, Title: f.Title, Caption: f.Caption}}, "", "")
}

// NotesHTML returns the notes alone. It is empty if there are none.
func (f *Figure) NotesHTML() string {
	if len(f.Notes) == 0 {
		return ""
	}
	return framedHTML(&Figure{Info: Info{Notes: f.Notes}}, "", "")
}

func framedHTML(e Exhibit, stamp, body string) string {
	var b strings.Builder
	b.WriteString(Style + `<div class="graunt">`)
	if heading := Heading(e); heading != "" {
		b.WriteString("<p><b>" + html.EscapeString(heading) + "</b></p>")
	}
	if stamp != "" {
		b.WriteString(`<p class="stamp">` + html.EscapeString(stamp) + "</p>")
	}
	if caption := e.About().Caption; caption != "" {
		b.WriteString("<p>" + html.EscapeString(caption) + "</p>")
	}
	b.WriteString(body)
	if notes := e.About().Notes; len(notes) > 0 {
		b.WriteString("<ol>")
		for _, note := range notes {
			b.WriteString("<li>" + html.EscapeString(note) + "</li>")
		}
		b.WriteString("</ol>")
	}
	return b.String() + "</div>"
}

// HTML returns the grid as a table element.
func (g Grid) HTML() string {
	var b strings.Builder
	cell := func(tag string, column int, content string) {
		class := ""
		if column < len(g.Columns) && g.Columns[column].Numeric {
			class = ` class="n"`
		}
		b.WriteString("<" + tag + class + ">" + content + "</" + tag + ">")
	}
	b.WriteString(`<div class="scroll"><table><thead>`)
	for _, spans := range g.Spans {
		b.WriteString("<tr>")
		for _, span := range spans {
			content := ""
			if span.Text != "" {
				content = "<div>" + html.EscapeString(span.Text) + "</div>"
			}
			fmt.Fprintf(&b, `<th colspan="%d">%s</th>`, span.Columns, content)
		}
		b.WriteString("</tr>")
	}
	b.WriteString("<tr>")
	for j, c := range g.Columns {
		cell("th", j, linesHTML(c.Heading))
	}
	b.WriteString("</tr></thead><tbody>")
	for _, line := range g.Lines {
		if line.Strong {
			b.WriteString(`<tr class="strong">`)
		} else {
			b.WriteString("<tr>")
		}
		for j, c := range line.Cells {
			content := linesHTML(c.Text)
			if c.Below != "" {
				content += "<small>" + html.EscapeString(c.Below) + "</small>"
			}
			if c.Tint != "" {
				content = `<div style="color:#000;padding:0 .3em;background:` + html.EscapeString(c.Tint) + `">` +
					content + "</div>"
			}
			cell("td", j, content)
		}
		b.WriteString("</tr>")
	}
	return b.String() + "</tbody></table></div>"
}

func linesHTML(text string) string { return strings.ReplaceAll(html.EscapeString(text), "\n", "<br>") }
