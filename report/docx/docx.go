// Package docx writes a document for Word (ECMA-376): real tables, styles, footnotes, links and editable equations.
package docx

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"strings"
	"time"

	"example.org/graunt/internal/parallel"
	"example.org/graunt/internal/version"
	"example.org/graunt/report/document"
	"example.org/graunt/report/figure"
)

// Options are the choices for one file.
type Options struct {
	// Date goes into the metadata, if it is set.
	Date time.Time
	// DPI is the resolution of the figures. It is [figure.UsualDPI] if zero.
	DPI int
}

const (
	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	relations   = schemas + "officeDocument/2006/relationships"
	namespaces  = ` xmlns:w="` + schemas + `wordprocessingml/2006/main" xmlns:r="` + relations + `"` +
		` xmlns:m="` + schemas + `officeDocument/2006/math"` +
		` xmlns:wp="` + schemas + `drawingml/2006/wordprocessingDrawing" xmlns:a="` + schemas + `drawingml/2006/main"` +
		` xmlns:pic="` + schemas + `drawingml/2006/picture"`
)

// story is a part with text, and the other parts and addresses that it refers to.
type story struct {
	strings.Builder
	relationships []string
}

func (s *story) printf(format string, args ...any) { fmt.Fprintf(&s.Builder, format, args...) }

// relate returns the id of a new relationship.
func (s *story) relate(kind, target string) string {
	id, mode := fmt.Sprint("rId", len(s.relationships)+1), ""
	if strings.HasSuffix(kind, "/hyperlink") {
		mode = ` TargetMode="External"`
	}
	s.relationships = append(s.relationships,
		fmt.Sprintf(`<Relationship Id="%s" Type="%s" Target="%s"%s/>`, id, kind, escape(target), mode))
	return id
}

func (s *story) relationshipPart() []byte {
	return []byte(declaration + `<Relationships xmlns="` + schemas + `package/2006/relationships">` +
		strings.Join(s.relationships, "") + "</Relationships>")
}

// escape also replaces the characters that XML cannot hold.
func escape(text string) string {
	var b strings.Builder
	_ = xml.EscapeText(&b, []byte(text)) // a Builder does not fail
	return b.String()
}

// twips converts points to Word's twentieths.
func twips(points float64) int { return int(math.Round(20 * points)) }

type part struct {
	name    string
	content []byte
}

func wordPart(name, root, content string) part {
	return part{"word/" + name + ".xml",
		[]byte(declaration + "<w:" + root + namespaces + ">" + content + "</w:" + root + ">")}
}

// Render returns the file, and a warning that names any characters that its figures lack.
func Render(doc *document.Document, options Options) (content []byte, warnings []string, err error) {
	w := newWriter(doc)
	w.document()
	painter := figure.Writer{Letters: doc.Letters(), DPI: cmp.Or(options.DPI, figure.UsualDPI)}
	pictures, err := parallel.Map(w.pictures, func(p picture) (part, error) {
		content, err := painter.File(p.figure, figure.PNG, "")
		return part{"word/" + p.name, content}, err
	})
	if err != nil {
		return nil, nil, err
	}
	for _, name := range []string{"styles", "numbering", "settings", "footnotes"} {
		w.body.relate(relations+"/"+name, name+".xml")
	}
	var root story
	root.relate(relations+"/officeDocument", "word/document.xml")
	root.relate(schemas+"package/2006/relationships/metadata/core-properties", "docProps/core.xml")
	parts := []part{
		{"[Content_Types].xml", contentTypes()},
		{"_rels/.rels", root.relationshipPart()},
		{"docProps/core.xml", properties(doc, options.Date)},
		wordPart("document", "document", "<w:body>"+w.body.String()+"</w:body>"),
		{"word/_rels/document.xml.rels", w.body.relationshipPart()},
		wordPart("footnotes", "footnotes", separators+w.footnotes.String()),
		{"word/_rels/footnotes.xml.rels", w.footnotes.relationshipPart()},
		wordPart("styles", "styles", styles()),
		wordPart("numbering", "numbering", numbering(w.lists)),
		wordPart("settings", "settings", settings),
		wordPart("header", "hdr", `<w:p><w:pPr><w:pStyle w:val="Header"/></w:pPr>`+run(doc.Head(), "")+"</w:p>"),
		wordPart("footer", "ftr", footer(doc.Stamp)),
	}
	content, err = archive(append(parts, pictures...))
	return content, painter.Letters.Warnings(document.FontRemedy), err
}

func archive(parts []part) ([]byte, error) {
	var file bytes.Buffer
	packer := zip.NewWriter(&file)
	for _, p := range parts {
		header := &zip.FileHeader{Name: p.name, Method: zip.Deflate,
			Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
		w, err := packer.CreateHeader(header)
		if err == nil {
			_, err = w.Write(p.content)
		}
		if err != nil {
			return nil, fmt.Errorf("writing the Word file: %w", err)
		}
	}
	err := packer.Close()
	return file.Bytes(), err
}

func contentTypes() []byte {
	const types = "application/vnd.openxmlformats-"
	list := `<Default Extension="rels" ContentType="` + types + `package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/><Default Extension="png" ContentType="image/png"/>` +
		`<Override PartName="/docProps/core.xml" ContentType="` + types + `package.core-properties+xml"/>`
	for _, kind := range []string{"document.main", "styles", "numbering", "settings", "footnotes", "header", "footer"} {
		list += fmt.Sprintf(`<Override PartName="/word/%s.xml" ContentType="%sofficedocument.wordprocessingml.%s+xml"/>`,
			strings.TrimSuffix(kind, ".main"), types, kind)
	}
	return []byte(declaration + `<Types xmlns="` + schemas + `package/2006/content-types">` + list + "</Types>")
}

func properties(doc *document.Document, date time.Time) []byte {
	var created string
	if !date.IsZero() {
		created = `<dcterms:created xsi:type="dcterms:W3CDTF">` + date.UTC().Format(time.RFC3339) + "</dcterms:created>"
	}
	return []byte(declaration + `<cp:coreProperties xmlns:cp="` + schemas + `package/2006/metadata/core-properties"` +
		` xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"` +
		` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><dc:title>` + escape(doc.Title) + "</dc:title>" +
		"<dc:creator>" + escape(cmp.Or(doc.AuthorNames(), "Graunt "+version.Number)) + "</dc:creator>" + created +
		"</cp:coreProperties>")
}

const (
	separators = `<w:footnote w:type="separator" w:id="-1"><w:p><w:r><w:separator/></w:r></w:p></w:footnote>` +
		`<w:footnote w:type="continuationSeparator" w:id="0"><w:p><w:r><w:continuationSeparator/></w:r></w:p></w:footnote>`
	settings = `<w:footnotePr><w:footnote w:id="-1"/><w:footnote w:id="0"/></w:footnotePr><w:compat>` +
		`<w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/>` +
		`</w:compat><m:mathPr><m:mathFont m:val="Cambria Math"/></m:mathPr>`
)

func footer(stamp string) string {
	return `<w:p><w:pPr><w:pStyle w:val="Footer"/></w:pPr>` + run(stamp, `<w:b/><w:color w:val="A51C30"/>`) +
		run("    ", "") + `<w:fldSimple w:instr="PAGE">` + run("1", "") + "</w:fldSimple></w:p>"
}
