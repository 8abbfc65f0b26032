package docx

import (
	"fmt"
	"strings"
)

// The fonts have the metrics of those of the PDF, and are on every machine that has Word.
const (
	serif = `<w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman" w:cs="Times New Roman"/>`
	sans  = `<w:rFonts w:ascii="Arial" w:hAnsi="Arial" w:cs="Arial"/>`
	mono  = `<w:rFonts w:ascii="Courier New" w:hAnsi="Courier New" w:cs="Courier New"/>`
	blue  = `<w:color w:val="004488"/>`
	grey  = `<w:color w:val="555555"/>`

	keepNext   = "<w:keepNext/>"
	unnumbered = "<w:suppressLineNumbers/>"
)

func size(points float64) string { return fmt.Sprintf(`<w:sz w:val="%d"/>`, int(2*points)) }

func spacing(before, after float64) string {
	return fmt.Sprintf(`<w:spacing w:before="%d" w:after="%d"/>`, twips(before), twips(after))
}

func leftIndent(points float64) string { return fmt.Sprintf(`<w:ind w:left="%d"/>`, twips(points)) }

func border(side, colour string, eighths int) string {
	return fmt.Sprintf(`<w:%s w:val="single" w:sz="%d" w:space="0" w:color="%s"/>`, side, eighths, colour)
}

// styles has Word's own names where it has one, so that its lists of contents and of figures find them.
func styles() string {
	var b strings.Builder
	b.WriteString("<w:docDefaults><w:rPrDefault><w:rPr>" + serif + size(10.5) + `<w:lang w:val="en-GB"/>` +
		"</w:rPr></w:rPrDefault></w:docDefaults>" +
		`<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>` +
		"<w:pPr><w:widowControl/>" + spacing(0, 6) + "</w:pPr></w:style>" +
		`<w:style w:type="table" w:default="1" w:styleId="TableNormal"><w:name w:val="Normal Table"/></w:style>` +
		`<w:style w:type="table" w:styleId="Table"><w:name w:val="Table"/><w:basedOn w:val="TableNormal"/><w:tblPr>` +
		"<w:tblBorders>" + border("top", "000000", 8) +
		border("bottom", "000000", 8) + "</w:tblBorders></w:tblPr></w:style>")
	paragraph := func(id, name, layout, letters string) {
		fmt.Fprintf(&b, `<w:style w:type="paragraph" w:styleId="%s"><w:name w:val="%s"/><w:basedOn w:val="Normal"/>`+
			"<w:qFormat/><w:pPr>%s</w:pPr><w:rPr>%s</w:rPr></w:style>", id, name, layout, letters)
	}
	paragraph("Title", "Title", unnumbered+spacing(100, 10), sans+"<w:b/>"+blue+size(23))
	paragraph("Subtitle", "Subtitle", unnumbered+spacing(0, 14), sans+grey+size(13))
	paragraph("Author", "Author", unnumbered, sans+size(11))
	paragraph("Affiliation", "Affiliation", unnumbered+spacing(0, 1), sans+grey+size(8.5))
	for level, letters := range []string{"<w:b/>" + blue + size(14), "<w:b/>", "<w:i/>", "<w:i/>", "<w:i/>", "<w:i/>"} {
		layout := keepNext + spacing(max(12, 18-4*float64(level)), 5) + fmt.Sprintf(`<w:outlineLvl w:val="%d"/>`, level)
		paragraph(fmt.Sprint("Heading", level+1), fmt.Sprint("heading ", level+1), layout, sans+letters)
	}
	paragraph("TOCHeading", "TOC Heading", keepNext+"<w:pageBreakBefore/>"+unnumbered, sans+"<w:b/>"+blue+size(14))
	paragraph("TOC1", "toc 1", unnumbered+spacing(4, 0), "<w:b/>"+size(9.5))
	paragraph("TOC2", "toc 2", unnumbered+spacing(0, 0)+leftIndent(12), size(9.5))
	paragraph("Caption", "caption", keepNext+unnumbered+spacing(14, 2), sans+"<w:b/>"+size(9.5))
	paragraph("CaptionText", "Caption Text", keepNext+unnumbered+spacing(0, 5), sans+grey+size(8))
	paragraph("Figure", "Figure", unnumbered+spacing(0, 4)+`<w:jc w:val="center"/>`, "")
	paragraph("TableText", "Table Text", unnumbered+spacing(1.5, 1.5), sans+size(8))
	paragraph("ExhibitNote", "Exhibit Note",
		unnumbered+spacing(2, 0)+`<w:ind w:left="260" w:hanging="260"/>`, sans+grey+size(7))
	paragraph("Gap", "Gap", unnumbered+spacing(0, 0), size(4))
	paragraph("Quote", "Quote",
		"<w:pBdr>"+strings.Replace(border("left", "004488", 16), `space="0"`, `space="8"`, 1)+"</w:pBdr>", "")
	paragraph("ListParagraph", "List Paragraph", spacing(0, 3), "")
	paragraph("Code", "Code", "", mono+size(8.5))
	paragraph("Equation", "Equation", "", "")
	paragraph("FootnoteText", "footnote text", spacing(0, 2), size(8.5))
	paragraph("Header", "header", unnumbered+"<w:pBdr>"+border("bottom", "CCCCCC", 4)+"</w:pBdr>", sans+grey+size(7.5))
	paragraph("Footer", "footer", unnumbered+`<w:jc w:val="right"/>`, sans+grey+size(7.5))
	for _, s := range [][3]string{
		{"Hyperlink", "Hyperlink", blue},
		{"FootnoteReference", "footnote reference", `<w:vertAlign w:val="superscript"/>`},
	} {
		fmt.Fprintf(&b, `<w:style w:type="character" w:styleId="%s"><w:name w:val="%s"/><w:rPr>%s</w:rPr></w:style>`,
			s[0], s[1], s[2])
	}
	return b.String()
}

// list is one that Word numbers, or gives bullets if start is 0.
type list struct {
	start  int
	indent float64
}

// numbering gives each list a definition of its own, so that none continues another.
func numbering(lists []list) string {
	var definitions, instances strings.Builder
	for i, l := range lists {
		format, text := "decimal", "%1."
		if l.start == 0 {
			format, text = "bullet", "•"
		}
		fmt.Fprintf(&definitions, `<w:abstractNum w:abstractNumId="%d"><w:lvl w:ilvl="0"><w:start w:val="%d"/>`+
			`<w:numFmt w:val="%s"/><w:lvlText w:val="%s"/><w:lvlJc w:val="left"/>`+
			`<w:pPr><w:ind w:left="%d" w:hanging="%d"/></w:pPr></w:lvl></w:abstractNum>`,
			i, max(l.start, 1), format, text, twips(l.indent), twips(indentStep))
		fmt.Fprintf(&instances, `<w:num w:numId="%d"><w:abstractNumId w:val="%d"/></w:num>`, i+1, i)
	}
	return definitions.String() + instances.String()
}
