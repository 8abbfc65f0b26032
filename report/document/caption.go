package document

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/yuin/goldmark/ast"
	extended "github.com/yuin/goldmark/extension/ast"

	"example.org/graunt/analysis/exhibit"
)

// caption is what an author typed for an exhibit.
type caption struct {
	id          string
	title, rest Text
	// typed is for finding its line.
	typed string
}

// captionOf takes bold words at the start for the title, if others follow them. Otherwise all is title.
func captionOf(text Text) caption {
	text = trimmed(text)
	bold := slices.IndexFunc(text, func(s Span) bool { return !s.Bold && s.Formula == nil && s.Note == nil })
	if bold <= 0 || !text[0].Bold {
		return caption{title: text}
	}
	for i := range text[:bold] {
		text[i].Bold = false // a title is bold wherever it should be
	}
	return caption{title: text[:bold], rest: trimmed(text[bold:])}
}

func trimmed(text Text) Text {
	for len(text) > 0 && text[0].Formula == nil {
		if text[0].Text = strings.TrimLeft(text[0].Text, " "); text[0].Text != "" {
			break
		}
		text = text[1:]
	}
	return text
}

// captionIn returns the words of a paragraph that starts with the action caption.
func (v *converter) captionIn(n ast.Node) (caption, bool) {
	first, isText := n.FirstChild().(*ast.Text)
	if !isText || n.Kind() != ast.KindParagraph {
		return caption{}, false
	}
	token := tokenPattern().Find(first.Value(v.source))
	id := v.insertOf(string(token)).caption
	if id == nil || !strings.HasPrefix(v.lines(n), string(token)) {
		return caption{}, false
	}
	whole := first.Segment
	first.Segment.Start += len(token)
	words := captionOf(v.text(n, Span{}))
	first.Segment = whole
	words.id, words.typed = *id, v.lines(n)
	return words, true
}

// captioned returns the exhibit that a caption stands before.
func (v *converter) captioned(words caption, next ast.Node) []Block {
	if table, ok := next.(*extended.Table); ok {
		return v.typedTable(table, words)
	}
	if next != nil && next.Kind() == ast.KindParagraph {
		if image, ok := next.FirstChild().(*ast.Image); ok && next.ChildCount() == 1 {
			return v.fromFile(image, words)
		}
		if blocks := v.insertOf(strings.TrimSpace(v.lines(next))).blocks; len(blocks) == 1 {
			if placed, ok := blocks[0].(Placed); ok {
				return placed.with(words)
			}
		}
	}
	v.failNear(words.typed, "a caption must stand before one table, picture or exhibit, with a blank line between")
	return nil
}

// with keeps the exhibit's own title or caption where the author gave none.
func (p Placed) with(words caption) []Block {
	if len(words.title) > 0 {
		p.dress.title = words.title
	}
	if len(words.rest) > 0 {
		p.dress.caption = words.rest
	}
	return []Block{p}
}

func (v *converter) typedTable(n *extended.Table, words caption) []Block {
	table := v.table(n)
	if v.isDraft {
		grid := table.grid()
		id := fmt.Sprint("typed-", len(v.own)+1)
		v.adopt(n, &exhibit.Table{Info: exhibit.Info{ID: id, Data: dataOf(grid)}, Grid: grid}, words)
	}
	if v.err != nil {
		return nil
	}
	placed := Placed{v.own[n], v.dresses[v.own[n]]}
	placed.dress.table = &table
	return placed.with(words)
}

func (v *converter) fromFile(n *ast.Image, given caption) []Block {
	words := captionOf(v.text(n, Span{}))
	if len(n.Title) > 0 {
		words.rest = append(words.rest, v.literal(string(unescaped(n.Title)), Span{})...)
	}
	if len(given.title) > 0 {
		words = given
	}
	words.id, words.typed = given.id, string(n.Destination)
	v.linked = append(v.linked, words.typed)
	if v.within != "" {
		v.failNear(words.typed, "%s cannot hold a picture or a table", v.within)
	} else if v.isDraft {
		address := string(unescaped(n.Destination))
		if decoded, err := url.PathUnescape(address); err == nil {
			address = decoded
		}
		if e, err := v.loadExhibit(v.literal(address, Span{}).String()); err != nil {
			v.fail(v.errorNear(words.typed, err))
		} else {
			v.adopt(n, e, words)
		}
	}
	if v.err != nil {
		return nil
	}
	return Placed{v.own[n], v.dresses[v.own[n]]}.with(words)
}

// adopt makes an author's own exhibit one of the document's.
func (v *converter) adopt(n ast.Node, e exhibit.Exhibit, words caption) {
	info := e.About()
	info.ID = cmp.Or(strings.TrimPrefix(words.id, string(e.Kind())+":"), info.ID)
	info.Title, info.Caption = words.title.Readable(), words.rest.Readable()
	// Some systems take two names that differ in case for one file.
	isSame := func(other exhibit.Exhibit) bool {
		return strings.EqualFold(exhibit.Reference(other), exhibit.Reference(e))
	}
	if v.own == nil || slices.ContainsFunc(v.placed, isSame) {
		v.failNear(words.typed,
			`there is already a %s; give this one another id with {{caption "ID"}}`, exhibit.Reference(e))
		return
	}
	v.own[n] = e
	v.placed = append(v.placed, e)
	v.dresses[e] = dressOf(e)
}
