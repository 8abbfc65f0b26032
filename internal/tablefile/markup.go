package tablefile

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"golang.org/x/net/html"
)

// The most elements that an XML file may have, and how deep they may nest.
const (
	maxElements = 3_000_000
	maxDepth    = 256
)

// parseXML returns a tree with the local names of elements and attributes, as a web page has.
// It expands no entity but those of HTML, and fetches nothing.
func parseXML(source io.Reader) (*html.Node, error) {
	decoder := xml.NewDecoder(source)
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	root := &html.Node{Type: html.DocumentNode}
	for open, depth, count := root, 0, 0; ; count++ {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, err
		case count > 3*maxElements || depth > maxDepth:
			return nil, fmt.Errorf("it has over the limit of %d elements, or of %d levels", maxElements, maxDepth)
		}
		switch t := token.(type) {
		case xml.StartElement:
			n := &html.Node{Type: html.ElementNode, Data: t.Name.Local}
			for _, a := range t.Attr {
				n.Attr = append(n.Attr, html.Attribute{Key: a.Name.Local, Val: a.Value})
			}
			open.AppendChild(n)
			open, depth = n, depth+1
		case xml.EndElement:
			open, depth = open.Parent, depth-1
		case xml.CharData:
			open.AppendChild(&html.Node{Type: html.TextNode, Data: string(t)})
		}
	}
}

// child returns the element that some names lead to, one level each, or nil.
func child(n *html.Node, names ...string) *html.Node {
	for _, name := range names {
		if n == nil {
			return nil
		}
		next := n.FirstChild
		for next != nil && (next.Type != html.ElementNode || next.Data != name) {
			next = next.NextSibling
		}
		n = next
	}
	return n
}
