package cells

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// element is a start tag, with its names less their namespaces.
type element struct {
	name       string
	attributes []xml.Attr
}

func (e element) get(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// count returns a positive whole number, or else the usual one.
func (e element) count(name string, usual int) int {
	if n, err := strconv.Atoi(e.get(name)); err == nil && n > 0 {
		return min(n, MaxRows+1)
	}
	return usual
}

func (e element) isSet(name string) bool { return e.get(name) == "1" || e.get(name) == "true" }

// walker has what to do at each part of an XML document. text and end may be nil.
type walker struct {
	start func(element)
	// text is given the name of the element that the text is in.
	text func(in, text string)
	end  func(name string) error
	// skipped are the elements that are passed over, with all that they hold.
	skipped []string
}

var errCutXML = errors.New("its XML is damaged or cut short")

func (w walker) walk(r io.Reader) error {
	const deepest = 200
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var open []string
	skippedFrom, hasRoot := deepest+1, false
	for {
		token, err := decoder.RawToken()
		switch {
		case errors.Is(err, io.EOF) && len(open) == 0 && hasRoot:
			return nil
		case errors.Is(err, io.EOF), len(open) > deepest:
			return errCutXML
		case err != nil:
			return fmt.Errorf("%w: %w", errCutXML, err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			open, hasRoot = append(open, t.Name.Local), true
			if slices.Contains(w.skipped, t.Name.Local) {
				skippedFrom = min(skippedFrom, len(open))
			}
			if len(open) < skippedFrom {
				w.start(element{t.Name.Local, t.Attr})
			}
		case xml.CharData:
			if w.text != nil && len(open) > 0 && len(open) < skippedFrom {
				w.text(open[len(open)-1], string(t))
			}
		case xml.EndElement:
			if len(open) == 0 || open[len(open)-1] != t.Name.Local {
				return errCutXML
			}
			if len(open) == skippedFrom {
				skippedFrom = deepest + 1
			} else if w.end != nil && len(open) < skippedFrom {
				err = w.end(t.Name.Local)
			}
			open = open[:len(open)-1]
		}
		if err != nil {
			return err
		}
	}
}
