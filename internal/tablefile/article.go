package tablefile

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"example.org/graunt/internal/htmltable"
	"example.org/graunt/internal/lazy"
)

var (
	startsArticle = lazy.Regexp(`(?s)^\s*(?:<[?!].*?>\s*)*<(?:article|pmc-articleset|book-part-wrapper|table-wrap)[\s>]`)
	startsPage    = lazy.Regexp(`(?i)^\s*<(?:[!?]|html|head|body|table|div|meta|p>|h\d|section|main|figure)`)
)

// isArticle reports JATS XML. A web page may start with an element article too, and has none of these.
func isArticle(text string) bool {
	const start = 4096
	return startsArticle.MatchString(text[:min(len(text), start)]) &&
		(strings.Contains(text, "<table-wrap") || strings.Contains(text, "<front"))
}

// readArticle reads JATS, in which a table-wrap holds a label, a caption, tables and footnotes.
func readArticle(text string) (doc Document, err error) {
	root, err := parseXML(strings.NewReader(text))
	if err != nil {
		return doc, fmt.Errorf("this article's XML is damaged or cut short: %w", err)
	}
	textOf := func(n *html.Node) string {
		if n == nil {
			return ""
		}
		return htmltable.Text(n)
	}
	for _, wrap := range within(root, "table-wrap") {
		found, err := htmltable.Find(wrap, MaxCells)
		if err != nil {
			return doc, err
		}
		for _, one := range found {
			t := Table{Name: strings.TrimRight(textOf(child(wrap, "label")), ".: "),
				Caption: textOf(child(wrap, "caption"))}
			for _, foot := range within(wrap, "table-wrap-foot") {
				t.Notes += textOf(foot) + " "
			}
			if t, err = withCells(t, one); err == nil {
				t, err = t.trimmed()
			}
			if err != nil {
				return doc, err
			}
			doc.Tables = append(doc.Tables, t)
		}
		wrap.Parent.RemoveChild(wrap)
	}
	for _, p := range within(root, "p") {
		doc.Prose = append(doc.Prose, textOf(p))
	}
	return doc, nil
}

func readPage(text string) (Document, error) {
	root, err := htmltable.Parse(text)
	if err != nil {
		return Document{}, err
	}
	found, err := htmltable.Find(root, 10*MaxCells)
	if err != nil {
		return Document{}, err
	}
	tables := map[*html.Node]htmltable.Table{}
	for _, t := range found {
		tables[t.Node] = t
	}
	var f flow
	err = f.readNodes(root, tables)
	return f.Document, err
}

var blocks = strings.Fields("p div table section figure figcaption header footer ul ol li h1 h2 h3 h4 h5 h6 body td")

func (f *flow) readNodes(parent *html.Node, tables map[*html.Node]htmltable.Table) error {
	var line strings.Builder
	for n := range parent.ChildNodes() {
		found, isTable := tables[n]
		if !htmltable.Is(n, blocks...) && len(within(n, "table", "p", "div")) == 0 {
			if !htmltable.Is(n, "head", "svg", "nav") {
				line.WriteString(htmltable.Shown(n))
			}
			continue
		}
		f.addParagraph(line.String())
		line.Reset()
		if !isTable {
			if err := f.readNodes(n, tables); err != nil {
				return err
			}
			continue
		}
		var t Table
		if child(n, "caption") != nil {
			t.Caption = found.Caption
		}
		t, err := withCells(t, found)
		if err == nil {
			err = f.addTable(t)
		}
		if err != nil {
			return err
		}
	}
	f.addParagraph(line.String())
	return nil
}

var padding = lazy.Regexp(`(?:padding-left|margin-left|text-indent) ?: ?([\d.]+)(r?em)?`)

// withCells lays a table's cells out in rows. A foot that is one cell wide goes to its notes.
func withCells(t Table, found htmltable.Table) (Table, error) {
	var cells []htmltable.Cell
	height, width := 0, 0
	for _, c := range found.Cells {
		isAlone := len(within(c.Node.Parent, "td", "th")) == 1
		if htmltable.Is(c.Node.Parent.Parent, "tfoot") && isAlone {
			t.Notes += c.Text + " "
			continue
		}
		cells, height, width = append(cells, c), max(height, c.Row+1), max(width, c.Column+c.Columns)
	}
	if height*width > MaxCells {
		return t, errTooLarge
	}
	t.Rows = make([][]Cell, height)
	for i := range t.Rows {
		t.Rows[i] = make([]Cell, width)
	}
	for _, c := range cells {
		for i := c.Row; i < min(c.Row+c.Rows, height); i++ {
			for j := c.Column; j < c.Column+c.Columns; j++ {
				t.Rows[i][j] = Cell{JoinsLeft: j > c.Column, JoinsAbove: i > c.Row}
			}
		}
		t.Rows[c.Row][c.Column] = Cell{Text: c.Text, Indent: indentOf(c.Node)}
		if htmltable.Is(c.Node.Parent.Parent, "thead") {
			t.HeaderRows = max(t.HeaderRows, c.Row+1)
		}
	}
	return t, nil
}

// indentOf counts the blanks that a browser keeps, and any padding.
func indentOf(cell *html.Node) int {
	indent := cellOfText(strings.TrimLeft(htmltable.Shown(cell), " \t\r\n")).Indent
	if m := padding.FindStringSubmatch(htmltable.Attribute(cell, "style")); m != nil {
		size, _ := strconv.ParseFloat(m[1], 64)
		if m[2] != "" {
			size *= 16
		}
		const pixelsInSpace, most = 4, 100
		indent += int(min(size/pixelsInSpace, most))
	}
	return indent
}
