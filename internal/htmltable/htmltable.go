// Package htmltable finds the tables of a web page. It runs no script and fetches nothing.
package htmltable

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"example.org/graunt/internal/raised"
)

// Table is one that holds no other.
type Table struct {
	// Caption is its own, or else the heading or paragraph just before it.
	Caption string
	// Cells are in the order of reading.
	Cells []Cell
	Node  *html.Node
}

// Cell is a text at a position from 0, with the rows and columns that it spans.
type Cell struct {
	Row, Column, Rows, Columns int
	Text                       string
	Node                       *html.Node
}

// Parse returns the tree of a page, and an error if the page breaks off inside a table.
func Parse(page string) (*html.Node, error) {
	lower := strings.ToLower(page)
	if strings.LastIndex(lower, "<table") > max(strings.LastIndex(lower, "</table"), strings.LastIndex(lower, "</html")) {
		return nil, errors.New("the page ends inside a table, so it is cut short; download or save it again")
	}
	return html.Parse(strings.NewReader(page))
}

// Find returns the tables under a node. Together their cells may span at most mostCells positions.
func Find(root *html.Node, mostCells int) ([]Table, error) {
	var tables []Table
	var before string
	room := mostCells
	for n := range root.Descendants() {
		switch {
		case Is(n, "h1", "h2", "h3", "h4", "h5", "h6", "p"):
			before = Text(n)
		case Is(n, "table") && First(n, "table") == nil:
			table := Table{Caption: before, Node: n, Cells: cellsOf(n, &room)}
			if room < 0 {
				return nil, fmt.Errorf("its tables span over the limit of %d cells; split it", mostCells)
			}
			if caption := First(n, "caption"); caption != nil {
				table.Caption = Text(caption)
			}
			tables = append(tables, table)
		}
	}
	return tables, nil
}

// cellsOf places each cell in the first position of its row that no cell above reaches into.
func cellsOf(table *html.Node, room *int) []Cell {
	var cells []Cell
	var coveredUntil []int
	row, column := -1, 0
	for n := range table.Descendants() {
		if Is(n, "tr") {
			row, column = row+1, 0
		}
		if !Is(n, "td", "th") || row < 0 {
			continue
		}
		from := column
		for column < len(coveredUntil) && coveredUntil[column] > row {
			column++
		}
		cell := Cell{Row: row, Column: column, Rows: span(n, "rowspan"), Columns: span(n, "colspan"), Text: Text(n),
			Node: n}
		if *room -= column - from + cell.Columns; *room < 0 {
			return nil
		}
		for range cell.Columns {
			if column == len(coveredUntil) {
				coveredUntil = append(coveredUntil, 0)
			}
			coveredUntil[column] = row + cell.Rows
			column++
		}
		cells = append(cells, cell)
	}
	return cells
}

func span(n *html.Node, name string) int {
	const most = 1000 // as in browsers
	count, _ := strconv.Atoi(strings.TrimSpace(Attribute(n, name)))
	return min(max(count, 1), most)
}

// Is reports an element with one of the names.
func Is(n *html.Node, names ...string) bool {
	for _, name := range names {
		if n.Type == html.ElementNode && n.Data == name {
			return true
		}
	}
	return false
}

// First returns the first element with one of the names under a node, or nil.
func First(root *html.Node, names ...string) *html.Node {
	for n := range root.Descendants() {
		if Is(n, names...) {
			return n
		}
	}
	return nil
}

// Attribute returns the value of one, or nothing.
func Attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

// Text returns what a node shows, on one line, with superscript in raised characters.
func Text(n *html.Node) string {
	return strings.Join(strings.Fields(Shown(n)), " ")
}

// Shown is [Text] with its blanks as they were typed.
func Shown(n *html.Node) string {
	isHidden := strings.Contains(strings.ReplaceAll(Attribute(n, "style"), " ", ""), "display:none")
	switch {
	case n.Type == html.TextNode:
		return n.Data
	case Is(n, "script", "style", "del", "s", "strike", "tex-math") || isHidden && !Is(n, "td", "th"):
		return ""
	}
	var text strings.Builder
	for child := range n.ChildNodes() {
		text.WriteString(Shown(child))
	}
	switch {
	case Is(n, "sup"):
		return raised.Text(text.String())
	case Is(n, "br", "break", "p", "div", "li", "title", "label", "fn"):
		return " " + text.String() + " "
	}
	return text.String()
}
