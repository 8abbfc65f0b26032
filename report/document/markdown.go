package document

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	extended "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"example.org/graunt/analysis/exhibit"
	"example.org/graunt/internal/lazy"
	"example.org/graunt/report/equation"
)

// htmlBlockParser leaves a line that starts with one of the tags that work to the paragraph.
type htmlBlockParser struct{ parser.BlockParser }

var workingTag = lazy.Regexp(`(?i)^\s*<(/?su[bp]|br)\s*/?>`)

func (p htmlBlockParser) Open(parent ast.Node, reader text.Reader, context parser.Context) (ast.Node, parser.State) {
	if line, _ := reader.PeekLine(); workingTag().Match(line) {
		return nil, parser.NoChildren
	}
	return p.BlockParser.Open(parent, reader, context)
}

// parseMarkdown leaves the footnotes where they were typed, since goldmark would drop those that have no mark.
func parseMarkdown(source []byte) ast.Node {
	blocks := parser.DefaultBlockParsers()
	for i, block := range blocks {
		if html := parser.NewHTMLBlockParser(); block.Value == html {
			blocks[i].Value = htmlBlockParser{html}
		}
	}
	return goldmark.New(goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(append(blocks,
			util.Prioritized(displayMathParser{}, 150), util.Prioritized(extension.NewFootnoteBlockParser(), 999))...),
		parser.WithInlineParsers(append(parser.DefaultInlineParsers(),
			util.Prioritized(inlineMathParser{}, 150), util.Prioritized(extension.NewFootnoteParser(), 101))...),
		parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
	)), goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
}

// converter turns goldmark's tree into blocks. The first error sticks.
type converter struct {
	*composer
	source []byte
	// own has the author's exhibits, by the node that gives each.
	own map[ast.Node]exhibit.Exhibit
	// footnotes are by goldmark's index, and marked has those of them that have had a mark, in order.
	footnotes map[int]ast.Node
	marked    []int
	printed   []exhibit.Exhibit
	// linked has the addresses of the links so far.
	linked              []string
	headings, equations int
	// within names what the text in hand is part of, if that cannot hold everything.
	within          string
	hasBibliography bool
	err             error
}

// convert goes through the text twice, since a reference may point forwards.
func (c *composer) convert(markdown string) ([]Block, error) {
	source := []byte(markdown)
	root := parseMarkdown(source)
	if nestsTooDeep(root, maxNesting) {
		return nil, fmt.Errorf("%s: a list, quotation or emphasis nests over the limit of %d levels", c.Name, maxNesting)
	}
	draft := &converter{composer: c, source: source, own: map[ast.Node]exhibit.Exhibit{}, footnotes: map[int]ast.Node{}}
	for _, note := range descendants[*extended.Footnote](root) {
		draft.footnotes[note.Index] = note
	}
	final := *draft
	c.isDraft = true
	if draft.blocks(root); draft.err != nil {
		return nil, draft.err
	}
	c.isDraft = false
	c.number(draft.printed)
	blocks := final.blocks(root)
	blocks = append(blocks, final.leftOver(root)...)
	return blocks, final.err
}

func descendants[N ast.Node](root ast.Node) []N {
	var found []N
	_ = ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if wanted, ok := n.(N); ok && entering {
			found = append(found, wanted)
		}
		return ast.WalkContinue, nil
	})
	return found
}

// leftOver returns what was typed or cited and has had no place, so that no text is lost.
func (v *converter) leftOver(root ast.Node) []Block {
	var blocks []Block
	for _, note := range descendants[*extended.Footnote](root) {
		if label := "[^" + string(note.Ref) + "]:"; !slices.Contains(v.marked, note.Index) {
			v.warn(label, "the footnote %s has no mark in the text, or is given twice, so it is set at the end",
				label[:len(label)-1])
			blocks = slices.Concat(blocks, []Block{Paragraph{v.literal(label, Span{})}}, v.blocks(note))
		}
	}
	for _, definition := range descendants[*ast.LinkReferenceDefinition](root) {
		label, address := "["+string(definition.Label)+"]:", string(definition.Destination)
		if !slices.Contains(v.linked, address) && address != "#" && address != "" {
			v.warn(label, "Markdown takes %s %s for the address of a link, and prints nothing; start the line with \\",
				label, address)
		}
	}
	if len(v.cited) > 0 && !v.hasBibliography && v.front.Bibliography != "" {
		return append(blocks, Heading{1, Literal("References"), "section:references"}, v.bibliography())
	} else if len(v.cited) > 0 && !v.hasBibliography {
		v.warn("{{cite", "references are cited but never listed; add {{references}}")
	}
	return blocks
}

func (v *converter) fail(err error) {
	if v.err == nil {
		v.err = err
	}
}

func (v *converter) failNear(text, format string, args ...any) {
	v.fail(v.errorNear(text, fmt.Errorf(format, args...)))
}

func (v *converter) warn(near, format string, args ...any) {
	const most = 50
	if v.isDraft || len(v.warnings) >= most {
		return
	}
	if warning := v.errorNear(near, fmt.Errorf(format, args...)).Error(); !slices.Contains(v.warnings, warning) {
		v.warnings = append(v.warnings, warning)
	}
}

// aside converts Markdown that is not part of the body.
func (v *converter) aside(markdown string) []Block {
	inner := &converter{composer: v.composer, source: []byte(markdown), within: "this text"}
	root := parseMarkdown(inner.source)
	if nestsTooDeep(root, maxNesting) {
		v.failNear(markdown, "the text nests over the limit of %d levels", maxNesting)
		return nil
	}
	blocks := inner.blocks(root)
	v.fail(inner.err)
	return blocks
}

var (
	labelPattern = lazy.Regexp(`\\label\{([^}]*)\}`)
	noNumber     = lazy.Regexp(`\\(nonumber|notag)\b`)
)

func (v *converter) display(m *displayMath) Equation {
	if !m.isClosed() {
		v.failNear(m.typed, "this equation has no closing %s at the end of a line", m.closer)
		return Equation{}
	}
	e := Equation{Formula: v.formula(m.source(), m.typed)}
	labels := labelPattern.FindAllStringSubmatch(m.typed, -1)
	isStarred := m.opener == `\[` || strings.HasSuffix(m.opener, "*}")
	if len(labels) == 0 && (isStarred || noNumber.MatchString(m.typed) && !strings.Contains(m.typed, `\\`)) {
		return e
	}
	v.equations++
	e.Number = v.equations
	for _, label := range labels {
		name := "eq:" + strings.TrimPrefix(label[1], "eq:")
		if _, isTaken := v.anchors[name]; isTaken && v.isDraft {
			v.failNear(label[0], "two equations have the label %q", label[1])
		}
		if e.Anchor == "" {
			e.Anchor = name
		}
		v.name(name, anchor{fmt.Sprint("equation ", e.Number), e.Anchor})
		v.name("eq:"+label[1], v.anchors[name])
	}
	return e
}

// filled returns a formula's source with its values, and without its labels.
func (v *converter) filled(source string) string {
	return v.literal(noNumber.ReplaceAllString(labelPattern.ReplaceAllString(source, ""), ""), Span{}).String()
}

func (v *converter) formula(source, typed string) equation.Node {
	filled := v.filled(source)
	formula, err := equation.Parse(filled)
	var fault *equation.Error
	if errors.As(err, &fault) && strings.Contains(v.Source, typed) {
		lines := strings.Count(strings.TrimRight(filled[:fault.Offset], " \n"), "\n")
		v.fail(v.errorAt(v.lineOf(typed)+lines, err))
	} else if err != nil {
		v.fail(v.errorNear(typed, err))
	}
	return formula
}

func (v *converter) blocks(parent ast.Node) []Block {
	var blocks []Block
	for n := parent.FirstChild(); n != nil && v.err == nil; n = n.NextSibling() {
		var own []Block
		if words, ok := v.captionIn(n); ok {
			own = v.captioned(words, n.NextSibling())
			if n.NextSibling() != nil {
				n = n.NextSibling()
			}
		} else {
			own = v.block(n)
		}
		for _, block := range own {
			v.admit(block, n)
		}
		blocks = append(blocks, own...)
	}
	return blocks
}

// admit notes the order of the exhibits, and refuses what a footnote has no room for.
func (v *converter) admit(block Block, n ast.Node) {
	if placed, ok := block.(Placed); ok {
		v.printed = append(v.printed, placed.Exhibit)
	}
	switch block.(type) {
	case Placed, Grid, Heading, PageBreak:
		if v.within == "a footnote" {
			v.failNear(v.lineAt(n), "a footnote cannot hold a heading, a table or a figure")
		}
	}
}

// lineAt returns the source from a node to the end of its line.
func (v *converter) lineAt(n ast.Node) string {
	line, _, _ := strings.Cut(string(v.source[max(0, n.Pos()):min(len(v.source), n.Pos()+lookAhead)]), "\n")
	return line
}

func (v *converter) block(node ast.Node) []Block {
	switch n := node.(type) {
	case *ast.Heading:
		v.headings++
		return []Block{Heading{n.Level, v.text(n, Span{}), fmt.Sprint("section:", v.headings)}}
	case *ast.Paragraph, *ast.TextBlock:
		return v.paragraph(n)
	case *ast.List:
		return []Block{v.list(n)}
	case *ast.Blockquote:
		return []Block{Quote{v.blocks(n)}}
	case *ast.CodeBlock, *ast.FencedCodeBlock:
		return []Block{Code{strings.TrimRight(v.literal(v.lines(n), Span{}).String(), "\n")}}
	case *ast.HTMLBlock:
		return v.html(n)
	case *displayMath:
		return []Block{v.display(n)}
	case *extended.Table:
		table := v.table(n)
		return []Block{Grid{table.grid(), &table}}
	}
	return nil
}

func (v *converter) lines(n ast.Node) string { return string(n.Lines().Value(v.source)) }

// paragraph gives each picture or table from a file a block of its own, between the text around it.
func (v *converter) paragraph(n ast.Node) []Block {
	switch in := v.insertOf(strings.TrimSpace(v.lines(n))); {
	case in.bibliography:
		return []Block{v.bibliography()}
	case in.blocks != nil:
		return in.blocks
	}
	var blocks []Block
	from := n.FirstChild()
	addTextBefore := func(end ast.Node) {
		if text := v.textBetween(from, end, Span{}); strings.TrimSpace(text.String()) != "" {
			blocks = append(blocks, Paragraph{text})
		}
	}
	for child := from; child != nil; child = child.NextSibling() {
		if image, ok := child.(*ast.Image); ok {
			addTextBefore(image)
			blocks = append(blocks, v.fromFile(image, caption{})...)
			from = image.NextSibling()
		}
	}
	addTextBefore(nil)
	return blocks
}

func (v *converter) list(n *ast.List) List {
	var list List
	if n.IsOrdered() {
		list.Start = max(n.Start, 1)
	}
	if n.IsOrdered() && n.Start == 0 {
		v.warn(v.lineAt(n), "a list is numbered from 1 at the least")
	}
	for item := n.FirstChild(); item != nil; item = item.NextSibling() {
		list.Items = append(list.Items, Item{Blocks: v.blocks(item)})
	}
	return list
}

// html shows a block as typed, other than a comment.
func (v *converter) html(n *ast.HTMLBlock) []Block {
	typed := v.lines(n)
	if n.HasClosure() {
		typed += string(n.ClosureLine.Value(v.source))
	}
	if n.HTMLBlockType != ast.HTMLBlockType2 {
		return []Block{Paragraph{v.literal(strings.TrimSpace(typed), Span{})}}
	}
	_, after, isClosed := strings.Cut(typed, "-->")
	if !isClosed {
		v.failNear(typed, "this comment has no closing -->")
	}
	if len(after) > lookAhead { // each further comment in it would be another level
		return []Block{Paragraph{v.literal(strings.TrimSpace(after), Span{})}}
	}
	return v.aside(strings.TrimSpace(after))
}

func (v *converter) table(n *extended.Table) Table {
	var t Table
	for row := n.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []Cell
		for cell := row.FirstChild(); cell != nil; cell = cell.NextSibling() {
			cells = append(cells, Cell{Text: v.text(cell, Span{})})
		}
		if t.Columns != nil {
			v.refuseFurtherCells(row)
			t.Rows = append(t.Rows, Row{Cells: cells})
			continue
		}
		aligns := map[extended.Alignment]Align{extended.AlignRight: Right, extended.AlignCenter: Centre}
		for j, cell := range cells {
			t.Columns = append(t.Columns, Column{cell.Text, aligns[n.Alignments[j]]})
		}
	}
	return t
}

// refuseFurtherCells looks past a row's last cell, where Markdown would drop the text.
func (v *converter) refuseFurtherCells(row ast.Node) {
	last := row.LastChild().Lines()
	if last.Len() == 0 {
		return
	}
	rest, _, _ := bytes.Cut(v.source[last.At(0).Stop:], []byte("\n"))
	if len(bytes.Trim(rest, "| \t")) > 0 {
		v.failNear(v.lineAt(row), `this row has more cells than the header; for a bar within a cell write \|`)
	}
}
