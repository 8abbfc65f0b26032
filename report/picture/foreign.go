package picture

import (
	"encoding/xml"
	"slices"
	"strings"

	"example.org/graunt/internal/fault"
)

// drawSwitch draws the first choice that a browser would, except that plain text stands in for a web page's.
// Drawing programs cut that text to one line of its box, so one that differs from the label is refused.
func (p *painter) drawSwitch(e *element, c context) {
	var label *element
	for _, choice := range e.children {
		switch {
		case choice.name == "" || choice.attributes["requiredExtensions"] != "" && choice.name != "foreignObject":
		case choice.name == "foreignObject":
			label = choice
		case label != nil && choice.name == "text" && !slices.Equal(lettersOf(label), lettersOf(choice)):
			fault.Raise("the label %q is a piece of web page, and its plain copy is cut short; export the picture as PNG, "+
				"or with plain text (in draw.io, turn off Word Wrap and Formatted Text, or convert labels to SVG)",
				strings.Join(strings.Fields(label.text), " "))
		default:
			p.draw(choice, c)
			return
		}
	}
}

func lettersOf(e *element) []rune {
	letters := []rune(strings.Join(strings.Fields(e.text), ""))
	for _, child := range e.children {
		letters = append(letters, lettersOf(child)...)
	}
	return letters
}

// foreignText is all the text within an element of another language.
type foreignText string

// UnmarshalXML implements [xml.Unmarshaler].
func (f *foreignText) UnmarshalXML(decoder *xml.Decoder, _ xml.StartElement) error {
	var text strings.Builder
	for depth := 1; depth > 0; {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			text.WriteString(" ")
		case xml.EndElement:
			depth--
		case xml.CharData:
			text.Write(t)
		}
	}
	*f = foreignText(text.String())
	return nil
}
