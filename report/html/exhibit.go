package html

import (
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/vector"
	"example.org/graunt/report/document"
)

// smallSize is that of an exhibit's text, in pixels.
const smallSize = 13

// exhibit uses the classes of [exhibit.Style], so that it looks as in a notebook.
func (p *page) exhibit(placed document.Placed) {
	p.printf(`<section%s><div class="graunt">`, id(exhibit.Reference(placed)))
	if heading := placed.Heading(); len(heading) > 0 {
		p.printf("<p><b>%s</b></p>", p.textOfSize(heading, smallSize))
	}
	table, isTable := placed.Table()
	if stamp := placed.About().Stamp; isTable && stamp != "" {
		p.printf(`<p class="stamp">%s</p>`, escape(stamp))
	}
	if caption := placed.Caption(); len(caption) > 0 {
		p.printf("<p>%s</p>", p.textOfSize(caption, smallSize))
	}
	if figure, isFigure := placed.Exhibit.(*exhibit.Figure); isFigure {
		canvas := vector.Record(figure)
		const pixelsInPoint = 1.5 // a little over its size in print
		p.printf(`<div style="max-width:%.0fpx">%s</div>`,
			pixelsInPoint*canvas.Width, canvas.SVGWith(p.letters, placed.Heading().Readable()))
	} else if isTable {
		p.table(table)
	}
	if notes := placed.Notes(); len(notes) > 0 {
		p.WriteString("<ol>")
		for _, note := range notes {
			p.printf("<li>%s</li>", escape(note))
		}
		p.WriteString("</ol>")
	}
	p.WriteString("</div></section>")
}

var classes = map[document.Align]string{document.Right: ` class="n"`, document.Centre: ` class="c"`}

func (p *page) table(t document.Table) {
	p.WriteString(`<div class="scroll"><table><thead>`)
	for _, spans := range t.Spans {
		p.WriteString("<tr>")
		t.EachSpan(spans, func(text string, from, to int) {
			if text = escape(text); text != "" {
				text = "<div>" + strings.ReplaceAll(text, "\n", "<br>") + "</div>"
			}
			p.printf(`<th colspan="%d">%s</th>`, to-from, text)
		})
		p.WriteString("</tr>")
	}
	p.WriteString("<tr>")
	for _, column := range t.Columns {
		p.printf("<th%s>%s</th>", classes[column.Align], p.textOfSize(column.Heading, smallSize))
	}
	p.WriteString("</tr></thead><tbody>")
	for _, row := range t.Rows {
		if row.Strong {
			p.WriteString(`<tr class="strong">`)
		} else {
			p.WriteString("<tr>")
		}
		for j, cell := range row.Cells {
			content := p.textOfSize(cell.Text, smallSize)
			if cell.Below != "" {
				content += "<small>" + escape(cell.Below) + "</small>"
			}
			p.printf("<td%s>%s</td>", classes[t.Columns[j].Align], content)
		}
		p.WriteString("</tr>")
	}
	p.WriteString("</tbody></table></div>")
}
