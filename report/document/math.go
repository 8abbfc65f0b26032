package document

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// The goldmark extension for $inline$ and $$display$$ mathematics.

var inlineMathKind, displayMathKind = ast.NewNodeKind("InlineMath"), ast.NewNodeKind("DisplayMath")

type inlineMath struct {
	ast.BaseInline
	source string
}

func (*inlineMath) Kind() ast.NodeKind              { return inlineMathKind }
func (m *inlineMath) Dump(source []byte, level int) { ast.DumpHelper(m, source, level, nil, nil) }

type inlineMathParser struct{}

func (inlineMathParser) Trigger() []byte { return []byte{'$'} }

// Parse follows pandoc's rule, which leaves "$5 and $10" alone: no space
// inside either dollar sign, and no digit after the second.
func (inlineMathParser) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	line, _ := block.PeekLine()
	end := bytes.IndexByte(line[1:], '$') + 1
	if end < 2 || line[1] == ' ' || line[end-1] == ' ' || end+1 < len(line) && unicode.IsDigit(rune(line[end+1])) {
		return nil
	}
	block.Advance(end + 1)
	return &inlineMath{source: string(line[1:end])}
}

type displayMath struct {
	ast.BaseBlock
	source string // with its dollar signs
}

func (*displayMath) Kind() ast.NodeKind              { return displayMathKind }
func (*displayMath) IsRaw() bool                     { return true }
func (m *displayMath) Dump(source []byte, level int) { ast.DumpHelper(m, source, level, nil, nil) }

func (m *displayMath) isClosed() bool { return len(m.source) >= 4 && strings.HasSuffix(m.source, "$$") }

func (m *displayMath) take(reader text.Reader) {
	line, _ := reader.PeekLine()
	m.source = strings.TrimSpace(m.source + "\n" + string(line))
	reader.AdvanceToEOL()
}

type displayMathParser struct{}

func (displayMathParser) Trigger() []byte                             { return []byte{'$'} }
func (displayMathParser) CanInterruptParagraph() bool                 { return true }
func (displayMathParser) CanAcceptIndentedLine() bool                 { return false }
func (displayMathParser) Close(ast.Node, text.Reader, parser.Context) {}

func (displayMathParser) Open(_ ast.Node, reader text.Reader, _ parser.Context) (ast.Node, parser.State) {
	if line, _ := reader.PeekLine(); !bytes.HasPrefix(bytes.TrimSpace(line), []byte("$$")) {
		return nil, parser.NoChildren
	}
	node := &displayMath{}
	node.take(reader)
	return node, parser.NoChildren
}

func (displayMathParser) Continue(node ast.Node, reader text.Reader, _ parser.Context) parser.State {
	m := node.(*displayMath)
	if line, _ := reader.PeekLine(); m.isClosed() || len(bytes.TrimSpace(line)) == 0 {
		return parser.Close
	}
	m.take(reader)
	return parser.Continue | parser.NoChildren
}
