package docx

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/document"
	"example.org/graunt/report/internal/columns"
)

// picture is a figure, and the name of the part that will hold it.
type picture struct {
	name   string
	figure *exhibit.Figure
}

// fit leaves a little room, since Word's fonts and roundings are not quite those that were measured.
func (w *writer) fit(t document.Table) *columns.Fitted {
	const slack = 1.015
	fitted := columns.Room{Upright: w.textWidth(false) / slack, Turned: w.textWidth(true) / slack}.Fit(t)
	for part := fitted; part != nil; part = part.Rest {
		floats.Scale(slack, part.Widths)
	}
	return fitted
}

func (w *writer) needsTurning(block document.Block) bool {
	switch b := block.(type) {
	case document.Grid:
		return w.fit(b.Table()).IsTurned
	case document.Placed:
		if figure, isFigure := b.Exhibit.(*exhibit.Figure); isFigure {
			width, height := figure.Size()
			return width.Points() > w.textWidth(false)+1 && width > height
		}
		table, _ := b.Table()
		return w.fit(table).IsTurned
	}
	return false
}

func (w *writer) exhibit(placed document.Placed) {
	w.paragraph(setting{style: "Caption"}, layout{}, w.caption(placed))
	w.styled("CaptionText", placed.Caption())
	if table, isTable := placed.Table(); isTable {
		w.table(w.fit(table))
	} else if figure, isFigure := placed.Exhibit.(*exhibit.Figure); isFigure {
		w.figure(figure, placed)
	}
	for i, note := range placed.Notes() {
		w.styled("ExhibitNote", document.Literal(fmt.Sprint(i+1, ".\t", note)))
	}
	if len(placed.Notes()) > 0 {
		w.paragraph(setting{style: "Gap"}, layout{}, "")
	}
}

func (w *writer) figure(figure *exhibit.Figure, placed document.Placed) {
	const wordsRoom, noteRoom = 110, 16
	_, pageHeight := w.pageSize(w.isTurned)
	room := pageHeight - 2*margin - wordsRoom
	room = max(room-noteRoom*float64(len(placed.Notes())), 0.75*room)
	figure = figure.Within(vg.Length(room))
	width, height := figure.Size()
	const unitsInPoint = 12700
	scale := unitsInPoint * min(1, w.textWidth(w.isTurned)/width.Points(), room/height.Points())
	extent := fmt.Sprintf(`cx="%.0f" cy="%.0f"`, scale*width.Points(), scale*height.Points())
	number := len(w.pictures) + 1
	name := fmt.Sprintf("media/figure%d.png", number)
	w.pictures = append(w.pictures, picture{name, figure})
	about := fmt.Sprintf(`id="%d" name="Figure %[1]d" descr="%s"`, number, escape(placed.Heading().Readable()))
	var own layout
	if len(placed.Notes()) > 0 {
		own.keep = keepNext
	}
	w.paragraph(setting{style: "Figure"}, own,
		`<w:r><w:drawing><wp:inline><wp:extent `+extent+`/><wp:docPr `+about+`/>`+
			`<a:graphic><a:graphicData uri="`+schemas+`drawingml/2006/picture"><pic:pic>`+
			`<pic:nvPicPr><pic:cNvPr `+about+`/><pic:cNvPicPr/></pic:nvPicPr><pic:blipFill>`+
			`<a:blip r:embed="`+w.out.relate(relations+"/image",
			name)+`"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>`+
			`<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext `+extent+`/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>`+
			`</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>`)
}

var alignments = map[document.Align]string{document.Centre: `<w:jc w:val="center"/>`,
	document.Right: `<w:jc w:val="right"/>`}

func (w *writer) startTable(style string, widths []float64, padding float64) {
	w.out.printf(`<w:tbl><w:tblPr><w:tblStyle w:val="%s"/><w:tblW w:w="%d" w:type="dxa"/><w:tblLayout w:type="fixed"/>`+
		`<w:tblCellMar><w:left w:w="%d" w:type="dxa"/><w:right w:w="%[3]d" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>`,
		style, twips(floats.Sum(widths)), twips(padding))
	for _, width := range widths {
		w.out.printf(`<w:gridCol w:w="%d"/>`, twips(width))
	}
	w.out.WriteString("</w:tblGrid>")
}

// endTable adds a paragraph, without which Word would join the next table to this one.
func (w *writer) endTable() {
	w.out.WriteString("</w:tbl>")
	w.paragraph(setting{style: "Gap"}, layout{}, "")
}

func (w *writer) cell(width float64, span int, properties string, content func()) {
	if span > 1 {
		properties = fmt.Sprintf(`<w:gridSpan w:val="%d"/>`, span) + properties
	}
	w.out.printf(`<w:tc><w:tcPr><w:tcW w:w="%d" w:type="dxa"/>%s</w:tcPr>`, twips(width), properties)
	content()
	w.out.WriteString("</w:tc>")
}

func bold(text document.Text) document.Text {
	text = slices.Clone(text)
	for i := range text {
		text[i].Bold = true
	}
	return text
}

func (w *writer) table(t *columns.Fitted) {
	if len(t.Columns) == 0 {
		return
	}
	w.startTable("Table", t.Widths, 0.9*columns.Padding*t.Size)
	w.headings(t)
	for i, row := range t.Rows {
		// A few rows stay with the header, and a short table on one page.
		const shortTable, leastRows = 12, 5
		isKept := i+1 < len(t.Rows) && (len(t.Rows) <= shortTable || i < leastRows || t.Rows[i+1].Continues)
		w.row(t, row, isKept)
	}
	w.endTable()
	if t.Rest != nil {
		w.table(t.Rest)
	}
}

// headings writes the rows that Word repeats on each page.
func (w *writer) headings(t *columns.Fitted) {
	const start, low = "<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>", `<w:vAlign w:val="bottom"/>`
	ruled := "<w:tcBorders>" + border("bottom", "000000", 4) + "</w:tcBorders>" + low
	heading := func(text document.Text, align document.Align, inset float64) func() {
		return func() {
			w.paragraph(setting{style: "TableText", indent: inset},
				layout{keepNext, alignments[align]}, w.text(bold(text), size(t.Size)))
		}
	}
	for _, spans := range t.Spans {
		w.out.WriteString(start)
		t.EachSpan(spans, func(text string, from, to int) {
			properties := ruled
			if text == "" {
				properties = low
			}
			w.cell(floats.Sum(t.Widths[from:to]), to-from, properties,
				heading(document.Literal(text), document.Centre, 0))
		})
		w.out.WriteString("</w:tr>")
	}
	w.out.WriteString(start)
	for j, column := range t.Columns {
		w.cell(t.Widths[j], 1, ruled, heading(column.Heading, column.Align, t.Inset(j)))
	}
	w.out.WriteString("</w:tr>")
}

func (w *writer) row(t *columns.Fitted, row document.Row, isKept bool) {
	// Word cuts off a row that may not split, if it is taller than a page.
	isLong := slices.ContainsFunc(row.Cells, func(c document.Cell) bool {
		text := c.Text.String()
		return len(text)+20*strings.Count(text, "\n") > 200
	})
	var own layout
	w.out.WriteString("<w:tr>")
	if !isLong {
		w.out.WriteString("<w:trPr><w:cantSplit/></w:trPr>")
	}
	if isKept && !isLong {
		own.keep = keepNext
	}
	for j, cell := range row.Cells {
		if row.Strong {
			cell.Text = bold(cell.Text)
		}
		own.align = alignments[t.Columns[j].Align]
		content := w.text(cell.Text, size(t.Size))
		if cell.Below != "" {
			content += run("\n"+cell.Below, grey+size(t.SmallSize()))
		}
		w.cell(t.Widths[j], 1, "", func() {
			w.paragraph(setting{style: "TableText", indent: t.Inset(j)}, own, content)
		})
	}
	w.out.WriteString("</w:tr>")
}
