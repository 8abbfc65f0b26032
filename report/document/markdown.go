package document

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tableast "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/report/equation"
)

func parseMarkdown(source []byte) ast.Node {
	return goldmark.New(goldmark.WithExtensions(extension.Table), goldmark.WithParserOptions(
		parser.WithInlineParsers(util.Prioritized(inlineMathParser{}, 150)),
		parser.WithBlockParsers(util.Prioritized(displayMathParser{}, 150)),
	)).Parser().Parse(text.NewReader(source))
}

// converter turns goldmark's tree into blocks. The first error sticks.
type converter struct {
	*composer
	source    []byte
	equations map[*displayMath]Equation
	headings  int
	err       error
}

func (c *composer) convert(markdown string) ([]Block, error) {
	v := &converter{composer: c, source: []byte(markdown), equations: map[*displayMath]Equation{}}
	root := parseMarkdown(v.source)
	if nestsTooDeep(root, maxNesting) {
		return nil, fmt.Errorf("%s: a list, quotation or emphasis nests over the limit of %d levels", c.Name, maxNesting)
	}
	// Equations are numbered first, since the text may refer to a later one.
	_ = ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if m, ok := n.(*displayMath); ok && entering {
			v.number(m)
		}
		return ast.WalkContinue, nil
	})
	blocks := v.blocks(root)
	return blocks, v.err
}

func (v *converter) fail(err error) {
	if v.err == nil {
		v.err = err
	}
}

var labelPattern = regexp.MustCompile(`\\label\{([^}]*)\}`)

func (v *converter) number(m *displayMath) {
	if !m.isClosed() {
		v.fail(v.errorNear(strings.Trim(m.source, "$"), errors.New("this equation has no closing $$ at the end of a line")))
		return
	}
	source := m.source[2 : len(m.source)-2]
	e := Equation{Number: len(v.equations) + 1}
	if label := labelPattern.FindStringSubmatch(source); label != nil {
		if e.Anchor = "eq:" + label[1]; v.anchors[e.Anchor] != "" {
			v.fail(v.errorNear(label[0], fmt.Errorf("two equations have the label %q", label[1])))
		}
		v.anchors[e.Anchor] = fmt.Sprint("equation ", e.Number)
	}
	e.Formula = v.formula(source)
	v.equations[m] = e
}

func (v *converter) formula(source string) equation.Node {
	filled, err := v.expand(labelPattern.ReplaceAllString(source, ""), Span{})
	v.fail(err)
	formula, err := equation.Parse(filled.String())
	if err != nil {
		v.fail(v.errorNear(source, err))
	}
	return formula
}

func (v *converter) blocks(parent ast.Node) []Block {
	var blocks []Block
	for n := parent.FirstChild(); n != nil && v.err == nil; n = n.NextSibling() {
		blocks = append(blocks, v.block(n)...)
	}
	return blocks
}

func (v *converter) block(node ast.Node) []Block {
	switch n := node.(type) {
	case *ast.Heading:
		v.headings++
		return []Block{Heading{n.Level, v.text(n, Span{}), fmt.Sprint("section:", v.headings)}}
	case *ast.Paragraph, *ast.TextBlock:
		switch in := v.insertOf(strings.TrimSpace(v.lines(n))); {
		case in.bibliography:
			return []Block{v.bibliography()}
		case in.blocks != nil:
			return in.blocks
		}
		return []Block{Paragraph{v.text(n, Span{})}}
	case *ast.List:
		list := List{}
		if n.IsOrdered() {
			list.Start = max(n.Start, 1)
		}
		for item := n.FirstChild(); item != nil; item = item.NextSibling() {
			list.Items = append(list.Items, Item{Blocks: v.blocks(item)})
		}
		return []Block{list}
	case *ast.Blockquote:
		return []Block{Quote{v.blocks(n)}}
	case *ast.CodeBlock, *ast.FencedCodeBlock:
		return []Block{Code{strings.TrimRight(v.literal(v.lines(n), Span{}).String(), "\n")}}
	case *ast.HTMLBlock:
		if n.HTMLBlockType != ast.HTMLBlockType2 { // other than a comment, HTML is shown as typed
			return []Block{Paragraph{v.literal(strings.TrimSpace(v.lines(n)), Span{})}}
		}
	case *displayMath:
		return []Block{v.equations[n]}
	case *tableast.Table:
		return []Block{v.grid(n)}
	}
	return nil
}

func (v *converter) lines(n ast.Node) string { return string(n.Lines().Value(v.source)) }

func (v *converter) bibliography() List {
	list := List{Start: 1}
	for _, key := range v.cited {
		entry := &converter{composer: v.composer, source: []byte(v.references[key])}
		list.Items = append(list.Items, Item{entry.blocks(parseMarkdown(entry.source)), "cite:" + key})
		v.fail(entry.err)
	}
	return list
}

func (v *converter) grid(table *tableast.Table) Grid {
	var g exhibit.Grid
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		var texts []string
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			texts = append(texts, v.text(cell, Span{}).String())
		}
		if g.Columns != nil {
			g.AddLine(texts...)
			continue
		}
		g.Columns = exhibit.TextColumns(texts...)
		for j := range min(len(texts), len(table.Alignments)) {
			g.Columns[j].Numeric = table.Alignments[j] == tableast.AlignRight
		}
	}
	return Grid{g}
}

func (v *converter) literal(source string, style Span) Text {
	text, err := v.expand(source, style)
	v.fail(err)
	return text
}

func (v *converter) text(parent ast.Node, style Span) Text {
	var text Text
	for n := parent.FirstChild(); n != nil; n = n.NextSibling() {
		text = append(text, v.inline(n, style)...)
	}
	return text
}

var apostrophe = regexp.MustCompile(`(\pL)'`)

func (v *converter) inline(node ast.Node, style Span) Text {
	switch n := node.(type) {
	case *ast.Text:
		value := n.Value(v.source)
		if !style.Code {
			value = util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(value)))
			value = apostrophe.ReplaceAll(value, []byte("${1}’"))
		}
		switch {
		case n.HardLineBreak():
			return v.literal(string(value)+"\n", style)
		case n.SoftLineBreak():
			return v.literal(string(value)+" ", style)
		}
		return v.literal(strings.ReplaceAll(string(value), "\n", " "), style)
	case *ast.Emphasis:
		style.Bold, style.Italic = style.Bold || n.Level == 2, style.Italic || n.Level == 1
	case *ast.CodeSpan:
		style.Code = true
	case *ast.Link:
		style.URL = safeURL(string(n.Destination))
	case *ast.AutoLink:
		style.URL = safeURL(string(n.URL(v.source)))
		return v.literal(string(n.Label(v.source)), style)
	case *ast.RawHTML:
		if raw := string(n.Segments.Value(v.source)); !strings.HasPrefix(raw, "<!--") {
			return v.literal(raw, style)
		}
	case *ast.Image:
		v.fail(v.errorNear(string(n.Destination), errors.New("a template cannot hold images; figures are exhibits")))
	case *inlineMath:
		return Text{{Text: n.source, Formula: v.formula(n.source)}}
	}
	return v.text(node, style)
}

// safeURL drops an address that would run or open something on the reader's machine.
func safeURL(url string) string {
	for _, scheme := range []string{"https://", "http://", "mailto:"} {
		if strings.HasPrefix(strings.ToLower(url), scheme) {
			return url
		}
	}
	return ""
}
