package document

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"example.org/graunt/internal/lazy"
)

// The goldmark extension for mathematics: inline between $…$ or \(…\), and
// displayed between $$…$$, \[…\], or the \begin and \end of an environment.

var inlineMathKind, displayMathKind = ast.NewNodeKind("InlineMath"), ast.NewNodeKind("DisplayMath")

type inlineMath struct {
	ast.BaseInline
	// typed is the source with its delimiters.
	source, typed string
}

func (*inlineMath) Kind() ast.NodeKind              { return inlineMathKind }
func (m *inlineMath) Dump(source []byte, level int) { ast.DumpHelper(m, source, level, nil, nil) }

type inlineMathParser struct{}

func (inlineMathParser) Trigger() []byte { return []byte{'$', '\\'} }

// lookAhead is the most bytes of an inline formula.
const lookAhead = 2000

func (inlineMathParser) Parse(_ ast.Node, block text.Reader, _ parser.Context) ast.Node {
	before := block.PrecendingCharacter()
	line, position := block.Position()
	var ahead []byte
	for len(ahead) < lookAhead {
		next, _ := block.PeekLine()
		if len(next) == 0 {
			break
		}
		ahead = append(ahead, next[:min(len(next), lookAhead)]...)
		block.AdvanceLine()
	}
	block.SetPosition(line, position)
	source, size := formulaAt(string(ahead), before)
	if size == 0 {
		return nil
	}
	block.Advance(size)
	return &inlineMath{source: source, typed: string(ahead[:size])}
}

var (
	// mathSign is what no sentence has, and prose a word beside another word or a number.
	mathSign = lazy.Regexp(`[\\^_=<>]`)
	prose    = lazy.Regexp(`\pL\p{Ll}{2}[,.;:)]*\s+[(\pL\d]|[\pL\d)][,.;:]?\s+\(?\p{Ll}{3}|^\d\S*\s+\(?\pL{2}`)
	// notAFormula starts or ends as the text between two currency signs does, or holds Markdown.
	notAFormula = lazy.Regexp("^([)\\],;:?!/\\s]|\\.\\D|\\*+\\s)|\\s$|\\pL[/(\\[]$|\\d[-–/]\\pL{0,3}$|\\*\\*|`")
)

func readsAsProse(source string) bool {
	return !mathSign.MatchString(source) && prose.MatchString(source)
}

// formulaAt returns the formula that a text starts with, and its size with the delimiters. That is 0 if there is none.
func formulaAt(text string, before rune) (source string, size int) {
	for _, pair := range [][2]string{{"$$", "$$"}, {`\(`, `\)`}, {`\[`, `\]`}} {
		if rest, isOpen := strings.CutPrefix(text, pair[0]); isOpen {
			source, _, isClosed := strings.Cut(rest, pair[1])
			// Markdown's own \[1\] is a 1 in brackets.
			isEscape := pair[0] == `\[` && !mathSign.MatchString(source)
			if !isClosed || isEscape || strings.TrimSpace(source) == "" || readsAsProse(source) {
				return "", 0
			}
			return source, len(source) + 4
		}
	}
	end := closingDollar(text)
	if text[0] != '$' || end < 2 {
		return "", 0
	}
	source = text[1:end]
	// After a letter or a digit the sign is one of money, as in US$, unless TeX follows, as in CO$_2$.
	isMoney := (unicode.IsLetter(before) || unicode.IsDigit(before)) && !mathSign.MatchString(source[:1]) &&
		(len(source) > 2 || strings.ContainsAny(source, " \n"))
	isBeforeAmount := end+1 < len(text) && unicode.IsDigit(rune(text[end+1])) && !mathSign.MatchString(source[:1])
	if isMoney || isBeforeAmount || notAFormula.MatchString(source) || readsAsProse(source) {
		return "", 0
	}
	return source, end + 1
}

// closingDollar passes over one that is escaped, or within the braces of \text.
func closingDollar(text string) int {
	depth, first := 0, -1
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			depth--
		case '$':
			if depth <= 0 {
				return i
			} else if first < 0 {
				first = i
			}
		}
	}
	return first
}

type displayMath struct {
	ast.BaseBlock
	// typed is the source with its delimiters.
	typed, opener, closer string
}

func (*displayMath) Kind() ast.NodeKind              { return displayMathKind }
func (*displayMath) IsRaw() bool                     { return true }
func (m *displayMath) Dump(source []byte, level int) { ast.DumpHelper(m, source, level, nil, nil) }

func (m *displayMath) isClosed() bool { return strings.HasSuffix(m.typed[len(m.opener):], m.closer) }

// source returns the formula of one that is closed.
func (m *displayMath) source() string {
	if strings.HasPrefix(m.opener, `\begin`) {
		return m.typed
	}
	return m.typed[len(m.opener) : len(m.typed)-len(m.closer)]
}

func (m *displayMath) take(reader text.Reader) {
	line, _ := reader.PeekLine()
	m.typed = strings.TrimSpace(m.typed + "\n" + string(line))
	reader.AdvanceToEOL()
}

type displayMathParser struct{}

func (displayMathParser) Trigger() []byte                             { return []byte{'$', '\\'} }
func (displayMathParser) CanInterruptParagraph() bool                 { return true }
func (displayMathParser) CanAcceptIndentedLine() bool                 { return false }
func (displayMathParser) Close(ast.Node, text.Reader, parser.Context) {}

var displayOpener = lazy.Regexp(`^(\$\$|\\\[|\\begin\{[A-Za-z]+\*?\})`)

func (displayMathParser) Open(_ ast.Node, reader text.Reader, _ parser.Context) (ast.Node, parser.State) {
	peeked, _ := reader.PeekLine()
	line := strings.TrimSpace(string(peeked))
	opener := displayOpener.FindString(line)
	node := &displayMath{opener: opener, closer: strings.NewReplacer("[", "]", `\begin`, `\end`).Replace(opener)}
	inside, after, _ := strings.Cut(line[len(opener):], node.closer)
	isEscape := opener == `\[` && inside != "" && inside[0] != ' ' && !mathSign.MatchString(inside)
	if opener == "" || after != "" && len(opener) == 2 || isEscape {
		return nil, parser.NoChildren
	}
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
