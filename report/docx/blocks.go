package docx

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/document"
	"example.org/graunt/report/equation"
)

// The margins and the step of an indent, in points.
const (
	margin     = 56.5
	indentStep = 20.0
)

// writer turns blocks into WordprocessingML.
type writer struct {
	doc             *document.Document
	body, footnotes story
	// out is the story in hand.
	out            *story
	header, footer string
	// isTurned says that the section in hand has landscape pages.
	isTurned  bool
	lists     []list
	pictures  []picture
	bookmarks map[string]int
	marked    map[string]bool
	series    map[string]*series
}

func newWriter(doc *document.Document) *writer {
	w := &writer{doc: doc, bookmarks: map[string]int{}, marked: map[string]bool{}, series: map[string]*series{}}
	w.out = &w.body
	w.header = w.body.relate(relations+"/header", "header.xml")
	w.footer = w.body.relate(relations+"/footer", "footer.xml")
	return w
}

// setting is how the paragraphs in hand are set.
type setting struct {
	style  string
	indent float64
	// first, if it is not used up, is for the first paragraph of an item or a footnote.
	first *opening
}

// opening is the number of a list, and what comes before the text.
type opening struct {
	list   int
	prefix string
}

// layout holds a paragraph's own properties, which Word wants in a fixed order.
type layout struct {
	keep, align string
}

func (w *writer) paragraph(s setting, own layout, content string) {
	properties := `<w:pStyle w:val="` + cmp.Or(s.style, "Normal") + `"/>` + own.keep
	var first opening
	if s.first != nil {
		first, *s.first = *s.first, opening{}
	}
	if first.list > 0 {
		properties += fmt.Sprintf(`<w:numPr><w:ilvl w:val="0"/><w:numId w:val="%d"/></w:numPr>`, first.list)
	}
	if s.indent > 0 && first.list == 0 {
		properties += leftIndent(s.indent)
	}
	w.out.printf("<w:p><w:pPr>%s%s</w:pPr>%s%s</w:p>", properties, own.align, first.prefix, content)
}

func (w *writer) styled(style string, text document.Text) {
	if len(text) > 0 {
		w.paragraph(setting{style: style}, layout{}, w.text(text, ""))
	}
}

func (w *writer) document() {
	w.styled("Title", document.Literal(w.doc.Title))
	w.styled("Subtitle", document.Literal(w.doc.Subtitle))
	names, details := w.doc.Byline()
	w.styled("Author", names)
	for _, line := range details {
		w.styled("Affiliation", line)
	}
	if len(details) > 0 {
		w.paragraph(setting{style: "Author"}, layout{}, "")
	}
	w.blocks(w.doc.Front, setting{})
	w.turn(false)
	w.contents()
	w.endSection()
	w.blocks(w.doc.Body, setting{})
	w.out.WriteString(w.section())
}

// contents links to each heading and exhibit. It is Word's own field, which gains page numbers when it is updated.
func (w *writer) contents() {
	type entry struct {
		style, anchor string
		text          document.Text
	}
	var entries []entry
	for _, block := range w.doc.Body {
		if h, ok := block.(document.Heading); ok && h.Level <= 2 {
			entries = append(entries, entry{fmt.Sprint("TOC", h.Level), h.Anchor, h.Text})
		} else if placed, ok := block.(document.Placed); ok {
			entries = append(entries, entry{"TOC2", exhibit.Reference(placed), placed.Heading()})
		}
	}
	const fewest = 4
	if len(entries) < fewest {
		return
	}
	w.styled("TOCHeading", document.Literal("Contents"))
	sign := func(kind string) string { return `<w:r><w:fldChar w:fldCharType="` + kind + `"/></w:r>` }
	for i, e := range entries {
		content := w.linkTo(e.anchor, w.text(e.text.Inert(), ""))
		if i == 0 {
			content = sign("begin") + `<w:r><w:instrText xml:space="preserve"> TOC \o "1-2" \h \z \t "Caption,2" ` +
				"</w:instrText></w:r>" + sign("separate") + content
		}
		if i == len(entries)-1 {
			content += sign("end")
		}
		w.paragraph(setting{style: e.style}, layout{}, content)
	}
}

// pageSize returns that of a page, upright or turned.
func (w *writer) pageSize(isTurned bool) (width, height float64) {
	if width, height = w.doc.Paper.Size(); isTurned {
		return height, width
	}
	return width, height
}

func (w *writer) textWidth(isTurned bool) float64 {
	width, _ := w.pageSize(isTurned)
	return width - 2*margin
}

func (w *writer) section() string {
	var orientation, lineNumbers string
	if w.isTurned {
		orientation = ` w:orient="landscape"`
	}
	if w.doc.HasLineNumbers {
		lineNumbers = `<w:lnNumType w:countBy="1" w:restart="continuous"/>`
	}
	width, height := w.pageSize(w.isTurned)
	return fmt.Sprintf(`<w:sectPr><w:headerReference w:type="default" r:id="%s"/><w:footerReference w:type="default" r:id="%s"/>`+
		`<w:pgSz w:w="%d" w:h="%d"%s/><w:pgMar w:top="%d" w:right="%[6]d" w:bottom="%[6]d" w:left="%[6]d" `+
		`w:header="560" w:footer="480" w:gutter="0"/>%s</w:sectPr>`,
		w.header, w.footer, twips(width), twips(height), orientation, twips(margin), lineNumbers)
}

func (w *writer) endSection() {
	w.body.printf(`<w:p><w:pPr><w:pStyle w:val="Gap"/>%s</w:pPr></w:p>`, w.section())
}

// turn starts a section if the pages must lie the other way.
func (w *writer) turn(isTurned bool) {
	if isTurned != w.isTurned && w.out == &w.body {
		w.endSection()
		w.isTurned = isTurned
	}
}

func (w *writer) blocks(blocks []document.Block, s setting) {
	for i, block := range blocks {
		// Headings go on the page of what they head, whichever way it lies.
		rest := blocks[i:]
		headed := slices.IndexFunc(rest, func(b document.Block) bool {
			_, isHeading := b.(document.Heading)
			return !isHeading
		})
		_, isBreak := block.(document.PageBreak)
		if isTurned := headed >= 0 && w.needsTurning(rest[headed]); !isBreak {
			w.turn(isTurned)
		} else if i+1 < len(blocks) && w.needsTurning(blocks[i+1]) != w.isTurned {
			continue // the new section breaks the page
		}
		w.block(block, s)
	}
}

func (w *writer) block(block document.Block, s setting) {
	switch b := block.(type) {
	case document.Heading:
		s.style = fmt.Sprint("Heading", min(b.Level, 6))
		w.paragraph(s, layout{}, w.bookmark(b.Anchor, w.text(b.Text, "")))
	case document.Paragraph:
		w.paragraph(s, layout{}, w.text(b.Text, ""))
	case document.List:
		w.list(b, s)
	case document.Quote:
		s.style = "Quote"
		w.blocks(b.Blocks, w.deeper(s))
	case document.Code:
		s.style = "Code"
		w.paragraph(w.deeper(s), layout{}, run(b.Text, ""))
	case document.Equation:
		w.equation(b, s)
	case document.Grid:
		w.useUp(s)
		w.table(w.fit(b.Table()))
	case document.Placed:
		w.useUp(s)
		w.exhibit(b)
	case document.PageBreak:
		w.paragraph(setting{style: "Gap"}, layout{}, `<w:r><w:br w:type="page"/></w:r>`)
	}
}

// deeper stops indenting where the line would get too short.
func (w *writer) deeper(s setting) setting {
	s.indent = min(s.indent+indentStep, w.textWidth(false)*2/3)
	return s
}

// useUp writes a list's marker or a footnote's number on a line of its own, unless a paragraph has taken it.
func (w *writer) useUp(s setting) {
	if s.first != nil && *s.first != (opening{}) {
		w.paragraph(s, layout{}, "")
	}
}

func (w *writer) list(l document.List, s setting) {
	w.useUp(s)
	s = w.deeper(s)
	s.style = cmp.Or(s.style, "ListParagraph")
	w.lists = append(w.lists, list{l.Start, s.indent})
	number := len(w.lists)
	for _, item := range l.Items {
		s.first = &opening{number, w.bookmark(item.Anchor, "")}
		w.blocks(item.Blocks, s)
		w.useUp(s)
	}
}

// equation sets a numbered display in a table without rules, since Word makes one that shares its paragraph inline.
func (w *writer) equation(e document.Equation, s setting) {
	w.useUp(s)
	display := "<m:oMathPara>" + equation.OfficeMath(e.Formula) + "</m:oMathPara>"
	centred := layout{align: alignments[document.Centre]}
	if e.Number == 0 {
		w.paragraph(setting{style: "Equation"}, centred, display)
		return
	}
	const numberRoom = 36
	widths := []float64{w.textWidth(false) - numberRoom, numberRoom}
	w.startTable("TableNormal", widths, 0)
	w.out.WriteString("<w:tr>")
	w.cell(widths[0], 1, `<w:vAlign w:val="center"/>`, func() {
		w.paragraph(setting{style: "Equation"}, centred, display)
	})
	w.cell(widths[1], 1, `<w:vAlign w:val="center"/>`, func() {
		number := w.bookmark(e.Anchor, run(fmt.Sprintf("(%d)", e.Number), ""))
		w.paragraph(setting{style: "Equation"}, layout{align: alignments[document.Right]}, number)
	})
	w.out.WriteString("</w:tr>")
	w.endTable()
}

// bookmarkOf returns a number for an anchor. Word's names allow few characters, and 40 at most.
func (w *writer) bookmarkOf(anchor string) int {
	if w.bookmarks[anchor] == 0 {
		w.bookmarks[anchor] = len(w.bookmarks) + 1
	}
	return w.bookmarks[anchor]
}

func (w *writer) bookmark(anchor, content string) string {
	if anchor == "" || w.marked[anchor] {
		return content
	}
	w.marked[anchor] = true
	return fmt.Sprintf(`<w:bookmarkStart w:id="%d" w:name="_Ref%[1]d"/>%s<w:bookmarkEnd w:id="%[1]d"/>`,
		w.bookmarkOf(anchor), content)
}

func (w *writer) linkTo(anchor, content string) string {
	return fmt.Sprintf(`<w:hyperlink w:anchor="_Ref%d">%s</w:hyperlink>`, w.bookmarkOf(anchor), content)
}

// run returns text in one style, with its tabs and breaks.
func run(text, properties string) string {
	if text == "" {
		return ""
	}
	const open, end = `<w:t xml:space="preserve">`, "</w:t>"
	content := strings.NewReplacer("&#xA;", end+"<w:br/>"+open, "&#x9;", end+"<w:tab/>"+open).Replace(escape(text))
	if properties != "" {
		properties = "<w:rPr>" + properties + "</w:rPr>"
	}
	return "<w:r>" + properties + open + content + end + "</w:r>"
}

// text takes any colour and size that the paragraph's style does not give.
func (w *writer) text(text document.Text, colourAndSize string) string {
	var b strings.Builder
	for _, span := range text {
		content := run(span.Text, lettersOf(span, colourAndSize))
		switch {
		case span.Formula != nil:
			content = equation.OfficeMath(span.Formula)
		case span.Note != nil && len(span.Note.Blocks) > 0:
			content = w.footnote(span.Note)
		case span.Target != "":
			content = w.reference(span, content)
		case span.URL != "":
			id := w.out.relate(relations+"/hyperlink", strings.ReplaceAll(span.URL, " ", "%20"))
			content = `<w:hyperlink r:id="` + id + `">` + content + "</w:hyperlink>"
		}
		b.WriteString(content)
	}
	return b.String()
}

func lettersOf(span document.Span, colourAndSize string) string {
	var properties string
	add := func(when bool, property string) {
		if when {
			properties += property
		}
	}
	add(span.URL != "" || span.Target != "", `<w:rStyle w:val="Hyperlink"/>`)
	add(span.Code, mono)
	add(span.Bold, "<w:b/>")
	add(span.Italic, "<w:i/>")
	add(true, colourAndSize)
	add(span.Script == document.Subscript, `<w:vertAlign w:val="subscript"/>`)
	add(span.Script == document.Superscript, `<w:vertAlign w:val="superscript"/>`)
	return properties
}

// footnote writes the note, and returns its mark.
func (w *writer) footnote(note *document.Note) string {
	const mark = `<w:r><w:rPr><w:rStyle w:val="FootnoteReference"/></w:rPr>%s</w:r>`
	w.out = &w.footnotes
	w.out.printf(`<w:footnote w:id="%d">`, note.Number)
	s := setting{style: "FootnoteText", first: &opening{prefix: fmt.Sprintf(mark, "<w:footnoteRef/>") + run(" ", "")}}
	w.blocks(note.Blocks, s)
	w.out.WriteString("</w:footnote>")
	w.out = &w.body
	return fmt.Sprintf(mark, fmt.Sprintf(`<w:footnoteReference w:id="%d"/>`, note.Number))
}
