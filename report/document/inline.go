package document

import (
	"slices"
	"strconv"
	"strings"

	"github.com/yuin/goldmark/ast"
	extended "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/util"

	"example.org/graunt/internal/lazy"
)

func (v *converter) literal(source string, style Span) Text {
	text, err := v.expand(source, style)
	v.fail(err)
	return text
}

func (v *converter) text(parent ast.Node, style Span) Text {
	return v.textBetween(parent.FirstChild(), nil, style)
}

var footnoteMark = lazy.Regexp(`\[\^[\pL\d_-]+\]`)

// prose returns the text without its code and formulas.
func (t Text) prose() string {
	return slices.DeleteFunc(slices.Clone(t), func(s Span) bool { return s.Code || s.Formula != nil }).String()
}

var scripts = map[string]Script{"sub": Subscript, "sup": Superscript}

// textBetween converts the nodes from one up to a later sibling, or with nil to the last.
func (v *converter) textBetween(from, end ast.Node, style Span) Text {
	var text Text
	for n := from; n != end; n = n.NextSibling() {
		if script, ok := scripts[v.tag(n)]; ok && style.Script == 0 {
			if closer := v.closerOf(n, end); closer != nil {
				inner := style
				inner.Script = script
				text = append(text, v.textBetween(n.NextSibling(), closer, inner)...)
				n = closer
				continue
			}
		}
		text = append(text, v.inline(n, style)...)
	}
	if mark := footnoteMark.FindString(text.prose()); mark != "" {
		v.warn(mark, "%s has no footnote, and is printed as typed; add a line that starts with %[1]s:", mark)
	}
	return text
}

// tag returns the name in a tag that works, with the slash of a closing one.
func (v *converter) tag(n ast.Node) string {
	if raw, ok := n.(*ast.RawHTML); ok {
		if match := workingTag().FindSubmatch(raw.Segments.Value(v.source)); match != nil {
			return strings.ToLower(string(match[1]))
		}
	}
	return ""
}

func (v *converter) closerOf(opener, end ast.Node) ast.Node {
	name := v.tag(opener)
	for n := opener.NextSibling(); n != end && v.tag(n) != name; n = n.NextSibling() {
		if v.tag(n) == "/"+name {
			return n
		}
	}
	return nil
}

var apostrophe = lazy.Regexp(`(\pL)'`)

func unescaped(typed []byte) []byte {
	return util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(typed)))
}

func (v *converter) inline(node ast.Node, style Span) Text {
	switch n := node.(type) {
	case *ast.Text:
		value := n.Value(v.source)
		if !style.Code {
			value = apostrophe().ReplaceAll(unescaped(value), []byte("${1}’"))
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
		v.linked = append(v.linked, string(n.Destination))
		style.URL = v.address(string(unescaped(n.Destination)))
	case *ast.AutoLink:
		address := string(n.URL(v.source))
		if n.AutoLinkType == ast.AutoLinkEmail {
			address = "mailto:" + strings.TrimPrefix(address, "mailto:")
		}
		style.URL = v.address(address)
		return v.literal(string(n.Label(v.source)), style)
	case *ast.RawHTML:
		if v.tag(n) == "br" {
			return v.literal("\n", style)
		} else if raw := string(n.Segments.Value(v.source)); !strings.HasPrefix(raw, "<!--") {
			return v.literal(raw, style)
		}
	case *ast.Image:
		v.failNear(string(n.Destination), "a picture or a table from a file must stand in a paragraph, "+
			"outside cells, headings, links and emphasis")
	case *extended.FootnoteLink:
		return Text{v.footnote(n)}
	case *inlineMath:
		source := n.source
		if isInCell(n) {
			source = strings.ReplaceAll(source, `\|`, "|") // the escape is the table's
		}
		return Text{{Text: v.filled(source), Formula: v.formula(source, n.typed), URL: style.URL, Script: style.Script}}
	}
	return v.text(node, style)
}

func isInCell(n ast.Node) bool {
	for ; n != nil; n = n.Parent() {
		if n.Kind() == extended.KindTableCell {
			return true
		}
	}
	return false
}

func (v *converter) footnote(mark *extended.FootnoteLink) Span {
	note := &Note{Number: slices.Index(v.marked, mark.Index) + 1}
	if v.within != "" {
		v.failNear(v.lineAt(mark), "%s cannot hold a footnote", v.within)
	} else if note.Number == 0 {
		v.marked = append(v.marked, mark.Index)
		note.Number = len(v.marked)
		v.within = "a footnote"
		if note.Blocks = v.blocks(v.footnotes[mark.Index]); len(note.Blocks) == 0 {
			note.Blocks = []Block{Paragraph{}}
		}
		v.within = ""
	}
	return Span{Text: strconv.Itoa(note.Number), Script: Superscript, Note: note}
}

func (v *converter) address(typed string) string {
	address := safeURL(v.literal(typed, Span{}).String())
	if address == "" && typed != "" {
		v.warn(typed, "the link to %.60s is left out; an address must start with https://, http:// or mailto:", typed)
	}
	return address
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
