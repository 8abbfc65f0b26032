package cells

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.org/graunt/internal/lazy"
)

var jsonStart = lazy.Regexp(`\A(\{\s*"|\[\s*[\[{])`)

func isJSON(start string) bool { return jsonStart.MatchString(start) }

// node is a JSON value that keeps the order of its keys. A list has items and no keys.
type node struct {
	keys   []string
	items  []node
	text   string
	number float64
	kind   nodeKind
}

type nodeKind uint8

const (
	jsonText nodeKind = iota // with null as the empty one
	jsonNumber
	jsonList
	jsonObject
)

func (n node) get(key string) node {
	if i := slices.Index(n.keys, key); i >= 0 {
		return n.items[i]
	}
	return node{}
}

func (n node) cell(c *Column) Cell {
	if n.kind == jsonNumber {
		return c.NumberCell(n.number)
	}
	return c.TextCell(Trim(n.text))
}

// maxJSON is the size of the largest JSON file, whose values take some twenty times that in memory.
const maxJSON = 128 << 20

func parseNode(d *json.Decoder, depth int) (n node, err error) {
	const deepest = 50
	token, err := d.Token()
	switch t := token.(type) {
	case string:
		n.text = t
	case bool:
		n.text = strings.ToUpper(strconv.FormatBool(t))
	case float64:
		n.kind, n.number = jsonNumber, t
	case json.Delim:
		if n.kind = jsonList; t == '{' {
			n.kind = jsonObject
		}
		if depth > deepest {
			return n, fmt.Errorf("it is nested over the limit of %d deep", deepest)
		}
		for err == nil && d.More() {
			err = n.parseItem(d, depth+1)
		}
		if err == nil {
			_, err = d.Token()
		}
	}
	return n, err
}

func (n *node) parseItem(d *json.Decoder, depth int) error {
	if n.kind == jsonObject {
		key, err := parseNode(d, depth)
		if err != nil {
			return err
		}
		n.keys = append(n.keys, key.text)
	}
	item, err := parseNode(d, depth)
	n.items = append(n.items, item)
	return err
}

// openJSON reads JSON-stat, or records in lists or on a line each.
func openJSON(text string) ([]Sheet, error) {
	if len(text) > maxJSON {
		return nil, errors.New("the JSON is over the limit of 128 MiB; save it as CSV")
	}
	decoder, lines := json.NewDecoder(strings.NewReader(text)), node{kind: jsonList}
	for decoder.More() {
		if err := lines.parseItem(decoder, 0); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errCutShort
		} else if err != nil {
			line := 1 + strings.Count(text[:decoder.InputOffset()], "\n")
			return nil, &Fault{Line: line, Cause: fmt.Errorf("the JSON is damaged or cut short (%w)", err)}
		}
	}
	root := lines
	if len(lines.items) == 1 {
		root = lines.items[0]
	}
	if sheets := jsonStatSheets(root); len(sheets) > 0 {
		return sheets, nil
	}
	return recordSheets(root)
}
